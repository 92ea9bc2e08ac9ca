"""`Plugin`: a named set of declarations, which any number of grammars may take."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from genesis.logic.errors import GenesisError, Source, did_you_mean
from genesis.logic.primitives import Key, Section, anything
from genesis.logic.syntax.writer import write, write_atom
from genesis.logic.values import to_term
from genesis.plugins.predicates import Signature, define
from genesis.plugins.user_code import Function, Line, argument_names, blaming
from genesis.relations.values import plain_term

F = TypeVar("F", bound=Function)


class Plugin:
    """Rules, predicates and parameters in Python. A saved design records `name`, and asks for it in order to go on.

    `libraries` are those of `use_module(library(Name))`, and the other keywords those of `run_option/2`.
    """

    def __init__(self, name: str, *, libraries: Iterable[str] = (), **run_options: Any) -> None:
        line = Line.of_caller()
        if not isinstance(name, str) or not name:
            raise GenesisError(f"a plugin's name is a word, not {name!r}", line.site)
        self.name = name
        self.source: Source | None = None  # if it was read from a file, or from the text of one
        self.path: Path | None = None
        self.clauses: list[tuple[Line, str]] = []
        self.primitives: list[Callable[[Section], object]] = []
        self.rules: dict[str, Line] = {}
        self.predicates: dict[Key, Line] = {}
        self.actions: list[Function] = []  # the right-hand sides and `initial`
        for library in [libraries] if isinstance(libraries, str) else libraries:
            self.clauses.append((line, f":- use_module(library({_text(library, line)}))."))
        for option, value in run_options.items():
            self.clauses.append((line, f"run_option({write_atom(option)}, {_text(value, line)})."))

    def __repr__(self) -> str:
        return f"<plugin {self.name}>"

    def parameter(
        self,
        name: str,
        default: Any,
        doc: str = "",
        *,
        range: tuple[float, float] | None = None,
        choices: Sequence[Any] | None = None,
        integer: bool = False,
    ) -> None:
        """As `param/3` declares one."""
        line = Line.of_caller()
        options = [f"doc({_text(doc, line)})", *(["integer"] if integer else [])]
        options += [] if range is None else [f"range({_text(range, line).strip('[]')})"]
        options += [] if choices is None else [f"choices({_text(choices, line)})"]
        self.clauses.append((line, f"param({_text(name, line)}, {_text(default, line)}, [{', '.join(options)}])."))

    def rule(self, lhs: Function) -> Callable[[F], F]:
        """Decorates an rhs, whose name and docstring are the rule's.

        `lhs(r, ...)` gets the relations and a fresh variable for each further argument, and returns a kanren goal or
        a list of goals. `rhs(g, ...)` gets the operations, and the values of those variables that it names.
        """
        line = Line.of_caller()

        def declare(rhs: F) -> F:
            name = getattr(rhs, "__name__", "")
            names = argument_names(lhs, f"the lhs of {name}", line)
            shared = argument_names(rhs, f"the rhs of {name}", line)
            if not name.isidentifier() or name in self.rules:
                raise GenesisError(f"each rule needs a function with a name of its own, not {name!r}", line.site)
            for each in shared:
                if each not in names:
                    cause = f"the rhs of {name} takes {each}, but its lhs does not{did_you_mean(each, names)}"
                    raise GenesisError(cause, line.site)
            from genesis.plugins.rules import left_side  # it imports kanren, which is slow

            body = self._action(f"rhs of {name}", rhs, "Shared", line)
            left, matches = f"lhs of {name}", left_side(lhs, names, shared, line.of(lhs))
            signature = f"{left}(-Shared, -Shown)"
            self.primitives.append(lambda section: section.relation(signature, many=True, reads=anything)(matches))
            self.rules[name], atom = line, write_atom(name)
            self.clauses += [
                (line, f"description({atom}, {write_atom(' '.join((rhs.__doc__ or '').split()))})."),
                (line.of(lhs), f"lhs({atom}, Shared, Shown) :- {write_atom(left)}(Shared, Shown)."),
                (line.of(rhs), f"rhs({atom}, Shared) :- {body}."),
            ]
            return rhs

        return declare

    def initial(self, function: F) -> F:
        """Decorates `function(g)`, which makes the initial solid as an rhs would."""
        line = Line.of_caller()
        if argument_names(function, "initial", line):
            raise GenesisError("initial takes only the handle", line.site)
        self._claim(("initial", 0), line)
        self.clauses.append((line, f"initial :- {self._action('initial in Python', function, '[]', line)}."))
        return function

    def predicate(self, signature: str, *, many: bool = False, pure: bool = False) -> Callable[[F], F]:
        """Decorates a function from the `+` arguments to the `-` ones. None is failure.

        With `many` it gives an iterable of answers, as a generator does anyway. `pure` promises that they depend on
        the arguments alone, so that matching need not ask again after each step.
        """
        line = Line.of_caller()
        with blaming(line):
            read = Signature.read(signature)

        def declare(function: F) -> F:
            with blaming(line):
                read.check(function)
            self._claim(read.key, line)
            several = many or inspect.isgeneratorfunction(function)
            self.primitives.append(
                partial(define, signature=read, function=function, line=line.of(function), many=several, pure=pure)
            )
            return function

        return declare

    def _claim(self, key: Key, line: Line) -> None:
        if key in self.predicates:
            raise GenesisError(f"{key[0]}/{key[1]} is also defined at line {self.predicates[key].number}", line.site)
        self.predicates[key] = line

    def _action(self, name: str, function: Function, shared: str, line: Line) -> str:
        """Declares an operation, and returns the body of a clause that calls it."""
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise GenesisError(f"the {name} must be a plain function, without yield or async", line.site)
        from genesis.plugins.rules import SUCCEEDED, right_side

        perform = right_side(function, line.of(function))
        self.actions.append(function)
        self.primitives.append(lambda section: section.operation(f"{name}(+Shared, -Outcome:atom)")(perform))
        return f"{write_atom(name)}({shared}, Outcome), Outcome == {SUCCEEDED}"


def _text(value: Any, line: Line) -> str:
    with blaming(line):
        return write(to_term(value, plain_term))
