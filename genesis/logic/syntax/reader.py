"""Tokens as terms, with the position of every part."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from genesis.logic.errors import Site, Source
from genesis.logic.syntax.operators import Operators
from genesis.logic.syntax.tokens import Token, syntax_error, tokenize
from genesis.logic.terms import NIL, Ref, Term, make_list

MAX_NESTING = 200


@dataclass
class Sentence:
    """One term as it was written."""

    term: Term
    site: Site
    variables: dict[str, Ref] = field(default_factory=dict)
    mentions: list[tuple[str, int]] = field(default_factory=list)  # each named variable, and where
    offsets: dict[int, list[int]] = field(default_factory=dict)  # of its arguments, by a compound's id

    def argument_site(self, compound: Term, index: int) -> Site | None:
        """Where `compound[index]` stands."""
        offsets = self.offsets.get(id(compound))
        return Site(self.site.source, offsets[index - 1]) if offsets else None


class Reader:
    """Reads sentence by sentence, so that a directive can change the syntax of what follows."""

    def __init__(self, source: Source, operators: Operators | None = None) -> None:
        self.operators = operators or Operators()
        self.double_quotes = "atom"
        self.meaning: Callable[[str], Term] = str  # of a name that stands alone, without quotes
        self.source = source
        self._nesting = 0
        self.seek(0)

    @property
    def is_standard(self) -> bool:
        """Whether no directive has changed the syntax."""
        return self.operators.is_standard and self.double_quotes == "atom"

    @property
    def offset(self) -> int:
        """Where the next sentence starts."""
        return self._next.start

    def seek(self, offset: int) -> None:
        self._tokens = tokenize(self.source, offset)
        self._next = next(self._tokens)

    def __iter__(self) -> Iterator[Sentence]:
        while self._next.kind != "eof":
            sentence = self._read()
            if self._next.kind != "end":
                self._unexpected("a comma, an operator or a full stop")
            self._take()
            yield sentence

    def only(self) -> Sentence:
        """The text as one term, whose full stop is optional."""
        sentence = self._read()
        if self._next.kind == "end":
            self._take()
        if self._next.kind != "eof":
            self._unexpected("a comma, an operator or the end")
        return sentence

    def _read(self) -> Sentence:
        self._sentence = Sentence(None, Site(self.source, self._next.start))
        self._sentence.term = self._term(1200)
        return self._sentence

    def _take(self) -> Token:
        token, self._next = self._next, next(self._tokens, self._next)
        return token

    def _at(self, mark: str) -> bool:
        return self._next.kind == "punct" and self._next.value == mark

    def _close(self, mark: str, expected: str) -> None:
        if not self._at(mark):
            self._unexpected(expected)
        self._take()

    def _unexpected(self, expected: str) -> NoReturn:
        token, text = self._next, self.source.text
        start = text.rfind("\n", 0, token.start) + 1
        if comment := _FOREIGN_COMMENT.search(text[start : token.stop]):
            cause = f"{comment[1]} does not begin a comment; write % in its place"
            raise syntax_error(cause, self.source, start + comment.start(1))
        found = {"eof": "the end of the text", "end": "the full stop"}.get(token.kind)
        found = found or self.source.text[token.start : token.stop][:40]
        if token.kind == "name" and token.value in self.operators.infix:
            found += ", which needs brackets here"
        elif token.kind == "name" and token.value in _MISSPELT:
            found += f" (write {_MISSPELT[token.value]})"
        elif text.startswith("!=", token.start):
            found += "= (write =\\= for numbers, or \\= for other terms)"
        elif point := _BARE_POINT.search(text[max(start, token.start - 2) : token.stop]):
            found += f" (write 0{point[1]})"
        raise syntax_error(f"expected {expected}, found {found}", self.source, token.start)

    def _compound(self, name: str, arguments: list[tuple[Term, int]]) -> Term:
        term = (name, *[argument for argument, _ in arguments])
        self._sentence.offsets[id(term)] = [offset for _, offset in arguments]
        return term

    def _term(self, limit: int, argument: bool = False) -> Term:
        """A term of at most the given priority. In an `argument`, a comma or a bar ends it."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise syntax_error(f"terms nest more than {MAX_NESTING} deep", self.source, self._next.start)
        # Operators that await their right operand are stacked, so a long body needs no recursion.
        waiting: list[tuple[Term, int, str, int, int]] = []
        start = self._next.start
        left, priority = self._primary(limit, argument)
        while True:
            token = self._next
            usable = token.kind == "name" or (token.kind == "punct" and not argument)
            infix = self.operators.infix.get(token.value) if usable else None
            postfix = self.operators.postfix.get(token.value) if usable else None
            if infix and infix.priority <= limit and priority <= infix.left:
                self._take()
                waiting.append((left, start, ";" if token.value == "|" else token.value, infix.priority, limit))
                start, limit = self._next.start, infix.right
                left, priority = self._primary(limit, argument)
            elif postfix and postfix.priority <= limit and priority <= postfix.left:
                left, priority = self._compound(self._take().value, [(left, start)]), postfix.priority
            elif waiting:
                right = (left, start)
                left, start, name, priority, limit = waiting.pop()
                left = self._compound(name, [(left, start), right])
            else:
                self._nesting -= 1
                return left

    def _primary(self, limit: int, argument: bool) -> tuple[Term, int]:
        token = self._next
        if token.kind in ("end", "eof") or (token.kind == "punct" and token.value not in "([{"):
            self._unexpected("a term")
        self._take()
        match token.kind, token.value:
            case "number", number:
                return number, 0
            case "variable", "_":
                return Ref(), 0
            case "variable", name:
                self._sentence.mentions.append((name, token.start))
                return self._sentence.variables.setdefault(name, Ref()), 0
            case "string", text if self.double_quotes != "atom":
                return make_list(map(ord, text) if self.double_quotes == "codes" else list(text)), 0
            case "punct", "(":
                term = self._term(1200)
                self._close(")", "an operator or )")
                return term, 0
            case "punct", "[":
                return self._list(), 0
            case "punct", "{":
                term = "{}" if self._at("}") else ("{}", self._term(1200))
                self._close("}", "an operator or }")
                return term, 0
        return self._name(token, limit, argument)

    def _name(self, token: Token, limit: int, argument: bool) -> tuple[Term, int]:
        name, following = token.value, self._next
        touching = following.start == token.stop
        if touching and self._at("("):
            self._take()
            arguments = self._arguments()
            self._close(")", "a comma or )")
            return self._compound(name, arguments), 0
        if token.kind != "name":
            return name, 0
        if name == "-" and touching and following.kind == "number":
            return -self._take().value, 0
        prefix = self.operators.prefix.get(name)
        if prefix and self._starts_term():
            operand = self._term(min(prefix.right, max(limit, 999)), argument)
            return self._compound(name, [(operand, following.start)]), min(prefix.priority, limit)
        return self.meaning(name), 0

    def _starts_term(self) -> bool:
        token = self._next
        if token.kind == "name" and token.value in self.operators.infix:
            return token.value in self.operators.prefix or self.source.text.startswith("(", token.stop)
        return token.value in "([{" if token.kind == "punct" else token.kind not in ("end", "eof")

    def _arguments(self) -> list[tuple[Term, int]]:
        arguments = []
        while True:
            start = self._next.start
            arguments.append((self._term(1200, argument=True), start))
            if not self._at(","):
                return arguments
            self._take()

    def _list(self) -> Term:
        items = [] if self._at("]") else self._arguments()
        tail = NIL
        if self._at("|"):
            self._take()
            tail = self._term(1200, argument=True)
        self._close("]", "a comma or ]")
        return make_list([item for item, _ in items], tail)


_FOREIGN_COMMENT = re.compile(r"""^(?:[^'"%]*?(?:[.,]|:-))??\s*(//|#)""")
_BARE_POINT = re.compile(r"\D(\.\d+)$")
_MISSPELT = {"<=": "=<", "=>": ">=", "&&": "a comma"}


def read_term(text: str, name: str = "<text>", operators: Operators | None = None) -> Sentence:
    return Reader(Source(name, text), operators).only()
