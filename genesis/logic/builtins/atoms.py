"""Atoms as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from genesis.logic.argument_kinds import proper_list
from genesis.logic.builtins.library import BUILTINS
from genesis.logic.errors import GenesisError, Source
from genesis.logic.iso_errors import domain_error, error, instantiation_error, type_error
from genesis.logic.syntax.reader import read_term
from genesis.logic.syntax.tokens import is_character_code, tokenize
from genesis.logic.syntax.writer import write, write_number
from genesis.logic.terms import CELL_BYTES, MAX_SIZE, Ref, Term, is_number, make_list, subterms, too_large

if TYPE_CHECKING:
    from genesis.logic.engine import Engine

relation = BUILTINS.section("Atoms").relation


def text_of(term: Term) -> str:
    """An atom, a number or an element as text."""
    if type(term) is Ref:
        raise instantiation_error()
    if type(term) is tuple:
        raise type_error("atomic", term, "an atom or a number")
    return term if type(term) is str else write_number(term) if is_number(term) else write(term)


def _joined(parts: Iterable[Term], separator: str = "") -> str:
    texts, size = [], 0
    for part in parts:
        texts.append(text := text_of(part))
        size += len(text) + len(separator)
        if size > MAX_SIZE:
            raise too_large("an atom")
    return separator.join(texts)


def _character(term: Term) -> str:
    if type(term) is not str or len(term) != 1:
        raise instantiation_error() if type(term) is Ref else type_error("character", term)
    return term


def _from_code(code: Term) -> str:
    if type(code) is not int:
        raise instantiation_error() if type(code) is Ref else type_error("integer", code)
    if not is_character_code(code):
        raise error(("representation_error", "character_code"), f"{code} is not the code of a character")
    return chr(code)


def parse_number(text: str) -> float | None:
    try:
        tokens = list(tokenize(Source("", text)))[:-1]
    except GenesisError:
        return None
    if not tokens or tokens[-1].kind != "number" or tokens[-1].stop != len(text):
        return None
    sign = {"": 1, "+": 1, "-": -1}.get(text[: tokens[-1].start].lstrip())
    return sign and sign * tokens[-1].value


def _number(text: str) -> float:
    number = parse_number(text)
    if number is None:
        raise error(("syntax_error", "illegal_number"), f"{write(text)} is not a number")
    return number


def _define_spelling(unit: str, encode: Callable[[str], Term], decode: Callable[[Term], str]) -> None:
    def spell(engine: Engine, term: Term) -> Term:
        text = text_of(term)
        engine.reserve(len(text) * CELL_BYTES)
        return make_list(map(encode, text))

    def join(items: Term) -> str:
        return "".join(map(decode, proper_list(items)))

    def spell_number(engine: Engine, term: Term) -> Term:
        if not is_number(term):
            raise type_error("number", term)
        return spell(engine, term)

    relation(f"atom_{unit}(+Atom, -List)", f"List holds the {unit} of Atom.")(spell)
    relation(f"atom_{unit}(-, +)")(join)
    relation(f"number_{unit}(+Number, -List)", f"List holds the {unit} of Number.")(spell_number)
    relation(f"number_{unit}(-, +)")(lambda items: _number(join(items)))


_define_spelling("chars", str, _character)
_define_spelling("codes", ord, _from_code)
relation("char_code(+Char, -Code:integer)", "Code is the Unicode number of Char.")(lambda c: ord(_character(c)))
relation("char_code(-, +)")(_from_code)
relation("atom_length(+Atom:atom, -Length:count)", "Atom has this many characters.")(len)
relation("atom_number(+Atom:atom, -Number:number)", "Atom spells Number.")(parse_number)
relation("atom_number(-, +)")(text_of)
relation("upcase_atom(+Atom, -Upper)", "Upper is Atom in capitals.")(lambda atom: text_of(atom).upper())
relation("downcase_atom(+Atom, -Lower)", "Lower is Atom in small letters.")(lambda atom: text_of(atom).lower())


@relation("term_to_atom(+Term, -Atom:atom)")
def spell_term(term: Term) -> str:
    """Atom spells Term."""
    return write(of_writable_size(term))


def of_writable_size(term: Term) -> Term:
    """A small term may name one long atom very many times."""
    names = (part[0] if type(part) is tuple else part for part in subterms(term))
    if sum(len(name) for name in names if type(name) is str) > MAX_SIZE:
        raise too_large("an atom")
    return term


@relation("term_to_atom(-:any, +)")
def parse_term(text: str) -> Term:
    try:
        return read_term(text).term
    except GenesisError as problem:
        raise error(("syntax_error", problem.cause), f"in {write(text)}: {problem.cause}") from None


@relation("atom_concat(+A, +B, -Whole:atom)")
def concatenate(start: Term, end: Term) -> str:
    """Whole is A followed by B."""
    return _joined((start, end))


@relation("atom_concat(+:atom, -:atom, +:term)")
def after_prefix(start: str, whole: Term) -> str | None:
    text = text_of(whole)
    return text.removeprefix(start) if text.startswith(start) else None


@relation("atom_concat(-:atom, +:atom, +:term)")
def before_suffix(end: str, whole: Term) -> str | None:
    text = text_of(whole)
    return text.removesuffix(end) if text.endswith(end) else None


@relation("atom_concat(-:atom, -:atom, +:term)", many=True)
def splits(whole: Term) -> Iterator[tuple[str, str]]:
    text = text_of(whole)
    return ((text[:place], text[place:]) for place in range(len(text) + 1))


def _places(text: str, part: str) -> Iterator[int]:
    place = -1
    while (place := text.find(part, place + 1)) >= 0:
        yield place


@relation("sub_atom(+Atom:atom, ?Before, ?Length, ?After, ?Part)", many=True)
def sub_atoms(text: str, *given: Term) -> Iterator[tuple[int, int, int, str]]:
    """Part is the Length characters of Atom that have Before ahead of them and After behind."""
    for term, expected in zip(given, (int, int, int, str), strict=True):
        if type(term) not in (Ref, expected):
            raise type_error("integer" if expected is int else "atom", term)
    before, length, after, part = (None if type(term) is Ref else term for term in given)
    length = length if part is None else len(part)
    if before is None and length is not None and after is not None:
        before = len(text) - length - after
    for start in _places(text, part or "") if before is None else [before]:
        room = len(text) - start
        for size in [length] if length is not None else range(room + 1) if after is None else [room - after]:
            if start >= 0 and 0 <= size <= room:
                yield start, size, room - size, text[start : start + size]


@relation("atomic_list_concat(+Parts:list(atomic), -Whole:atom)")
def concatenate_all(parts: list[Term]) -> str:
    """Whole is the atoms and numbers of Parts, one after another."""
    return _joined(parts)


@relation("atomic_list_concat(+Parts:list(atomic), +Separator, -Whole:atom)")
def join_all(parts: list[Term], separator: Term) -> str:
    """Whole is Parts with Separator between them. Given Whole, splits it."""
    return _joined(parts, text_of(separator))


@relation("atomic_list_concat(-, +, +)")
def split_all(engine: Engine, separator: Term, whole: str) -> list[str]:
    if separator == "":
        raise domain_error("non_empty_atom", separator, "a separator to split at")
    engine.reserve(whole.count(text_of(separator)) * CELL_BYTES)
    return whole.split(text_of(separator))
