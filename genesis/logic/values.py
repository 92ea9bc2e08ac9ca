"""Terms as plain Python values and back: how labels are stored, and how Python sees answers."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from genesis.logic.errors import LimitError
from genesis.logic.syntax.writer import write
from genesis.logic.terms import NIL, Ref, Term, deref, split_list

MAX_DEPTH = 200
_NUMBERS = {int, float}


@dataclass(frozen=True)
class Compound:
    """A term such as `door(north, 2)`."""

    name: str
    arguments: tuple[Any, ...]

    def __str__(self) -> str:
        return write(to_term(self))


def to_value(term: Term, sequence: Callable[[Any], Any] = tuple, depth: int = 0) -> Any:
    """A list becomes a `sequence`, any other compound a `Compound`; the rest stay as they are."""
    if type(term) is Ref:
        term = deref(term)
    if type(term) is not tuple:
        return sequence(()) if term == NIL else term
    if depth > MAX_DEPTH:
        raise LimitError(f"a value nests more than {MAX_DEPTH} deep, which is the limit")
    if term[0] == "." and len(term) == 3:
        items, tail = split_list(term)
        if tail == NIL:
            return sequence([each if type(each) in _NUMBERS else to_value(each, sequence, depth + 1) for each in items])
    return Compound(term[0], tuple([to_value(part, sequence, depth + 1) for part in term[1:]]))


def to_term(value: Any, other: Callable[[Any], Term] | None = None) -> Term:
    """The inverse. `other` converts whatever is not a sequence or a compound."""
    if type(value) is tuple or type(value) is list:
        items: Term = NIL
        for item in reversed(value):
            items = (".", item if type(item) in _NUMBERS else to_term(item, other), items)
        return items
    if type(value) is Compound:
        return (value.name, *[to_term(part, other) for part in value.arguments])
    return other(value) if other else value


def plain(value: Any) -> Term:
    """Truth values become atoms, and NumPy's numbers and arrays Python's. Anything else stays as it is."""
    if type(value) in (str, int, float):
        return value
    if hasattr(value, "tolist"):
        return to_term(value.tolist(), plain)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if value is None:
        raise TypeError("None is not a number, an atom, an element, a list or a Compound")
    return value
