"""The kinds of argument that primitives take and give: how each passes between term and Python value."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from genesis.logic.arithmetic import evaluate
from genesis.logic.iso_errors import domain_error, instantiation_error, type_error
from genesis.logic.terms import NIL, Ref, Term, deref, is_ground, make_list, split_list

if TYPE_CHECKING:
    from genesis.logic.engine import Engine

_NUMBERS = {int, float}


class Kind:
    """By default a ground term that is its own value."""

    enumerable = False
    # The rest is what fusion needs to know in order to skip conversions and checks.
    converts = False  # `write` is not the identity
    reads_anew = False  # nor is `read`
    always_ground = False  # results hold no variables, and are compared by `match`
    perishable = False  # values are the host's own: equal only to themselves, and an operation may kill them
    exact = False  # `guard` fails only where `read` raises
    unifies = False  # `match` with a term that holds a variable is unification, where a list is held as a tuple
    item: Kind | None = None  # for a kind that is written as a list
    length: int | None = None

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def sizable(self) -> bool:
        """Whether a value may be of any size."""
        return not (self.perishable or self.length or isinstance(self, Number | Integer))

    def is_bound(self, term: Term) -> bool:
        """Whether the term says enough to be read. A ground term always does."""
        return is_ground(term)

    def read(self, engine: Engine, term: Term) -> Any:
        """The value of a bound term. Raises if it is not of this kind."""
        return term

    def write(self, value: Any) -> Term:
        return value

    def match(self, engine: Engine, value: Any, term: Term) -> bool:
        """Unify a result with whatever the caller put in its place."""
        return engine.unify(self.write(value), term)

    def every(self, engine: Engine) -> Iterable[Any]:
        """All values, if the kind is `enumerable`."""
        raise TypeError(f"{self.name} is not enumerable")

    def takes(self, other: Kind) -> bool:
        """Whether writing a result of the other kind and reading it as this one would change nothing."""
        return other is self

    def guard(self, code: str, constant: Callable[[object], str]) -> str | None:
        """A Python test under which the term `code` is its own value."""
        return None

    def written(self, code: str, constant: Callable[[object], str]) -> str:
        """Python for what `write` gives of the variable `code`."""
        return f"{constant(self)}.write({code})"

    def sound(self, code: str) -> str | None:
        """The same, for a perishable value that is known to be of this kind."""
        return None


class Structure(Kind):
    """Any term but a variable. As a result it is ground if the inputs were; `any` promises nothing."""

    def takes(self, other: Kind) -> bool:
        return not other.converts

    def is_bound(self, term: Term) -> bool:
        return type(term) is not Ref


class Compared(Kind):
    """A result that, when the caller gives it, is read and then compared by value."""

    reads_anew = always_ground = True

    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        return value == given

    def match(self, engine: Engine, value: Any, term: Term) -> bool:
        term = deref(term)
        if type(term) is not Ref and self.is_bound(term):
            return self.same(engine, value, self.read(engine, term))
        return engine.unify(self.write(value), term)


class Number(Compared):
    def read(self, engine: Engine, term: Term) -> Any:
        return evaluate(term)

    def takes(self, other: Kind) -> bool:
        return isinstance(other, Number | Integer)

    def guard(self, code: str, constant: Callable[[object], str]) -> str:
        return f"type({code}) is float or type({code}) is int"


class Integer(Compared):
    def read(self, engine: Engine, term: Term) -> Any:
        number = evaluate(term)
        if type(number) is float and not number.is_integer():
            raise type_error("integer", number)
        return int(number)

    def guard(self, code: str, constant: Callable[[object], str]) -> str:
        return f"type({code}) is int and {code} >= 0"


class Count(Integer):
    def read(self, engine: Engine, term: Term) -> Any:
        number = super().read(engine, term)
        if number < 0:
            raise domain_error("not_less_than_zero", number, "a number that is not negative")
        return number


class Atom(Compared):
    def is_bound(self, term: Term) -> bool:
        return type(term) is not Ref

    def read(self, engine: Engine, term: Term) -> Any:
        if type(term) is not str:
            raise type_error("atom", term)
        return term


class ListOf(Kind):
    converts = reads_anew = True
    item: Kind

    def __init__(self, item: Kind, name: str = "") -> None:
        super().__init__(name or f"list({item.name})")
        self.item = item
        self.always_ground = item.always_ground

    def takes(self, other: Kind) -> bool:
        return isinstance(other, ListOf) and not self.item.perishable and self.item.takes(other.item)

    def is_bound(self, term: Term) -> bool:
        items, tail = split_list(term)
        return type(tail) is not Ref and (self.item is TERM or all(map(self.item.is_bound, items)))

    def read(self, engine: Engine, term: Term) -> Any:
        items = proper_list(term)
        if self.item is TERM or (isinstance(self.item, Number) and _NUMBERS.issuperset(map(type, items))):
            return items
        return [self.item.read(engine, item) for item in items]

    def write(self, value: Any) -> Term:
        return make_list(map(self.item.write, value) if self.item.converts else value)

    def match(self, engine: Engine, value: Any, term: Term) -> bool:
        if self.always_ground:
            return match_each(engine, self.item, list(value), term)
        return engine.unify(self.write(value), term)


def proper_list(term: Term) -> list[Term]:
    items, tail = split_list(term)
    if type(tail) is Ref:
        raise instantiation_error("a list is unfinished where a whole one is needed")
    if tail != NIL:
        raise type_error("list", term)
    return items


def match_each(engine: Engine, kind: Kind, values: list[Any], term: Term) -> bool:
    """Match values with a list that may be partly given."""
    given, tail = split_list(term)
    return (
        len(given) <= len(values)
        and engine.unify(make_list(map(kind.write, values[len(given) :])), tail)
        and all(kind.match(engine, value, item) for value, item in zip(values, given, strict=False))
    )


TERM = Structure("term")
ANY = Structure("any")
NUMBER = Number("number")
INTEGER = Integer("integer")
STANDARD_KINDS = (TERM, ANY, NUMBER, INTEGER, Count("count"), Atom("atom"), Kind("atomic"))
