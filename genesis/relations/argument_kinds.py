"""The kinds of argument that geometry adds: elements, vectors, and numbers compared within tolerance."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from math import dist, hypot, isclose
from typing import TYPE_CHECKING, Any

from brep import elements
from brep.elements import EdgeHalf, Element
from brep.geometry.tolerance import RELATIVE, ROUNDING
from genesis.logic.argument_kinds import NUMBER, Compared, Kind, ListOf, Number, match_each
from genesis.logic.arithmetic import evaluate
from genesis.logic.iso_errors import type_error
from genesis.logic.terms import NIL, Ref, Term, deref, is_number, split_list
from genesis.logic.values import to_value
from genesis.relations.label_terms import LabelTerms

if TYPE_CHECKING:
    from genesis.logic.engine import Engine


_NUMBERS = {int, float}


class ElementKind(Compared):
    enumerable = perishable = exact = True

    def __init__(self, name: str, node: type[Element]) -> None:
        super().__init__(name)
        self.node = node

    def is_bound(self, term: Term) -> bool:
        return type(term) is not Ref

    def read(self, engine: Engine, term: Term) -> Any:
        if not isinstance(term, self.node):
            raise type_error(self.name, term)
        engine.services["model"].require(term)
        return term

    def every(self, engine: Engine) -> Iterable[Any]:
        tables = engine.services["model"].tables
        return chain(*tables.values()) if self.node is Element else tables[self.node]

    def takes(self, other: Kind) -> bool:
        return isinstance(other, ElementKind) and issubclass(other.node, self.node)

    def guard(self, code: str, constant: Callable[[object], str]) -> str:
        node = constant(self.node)
        test = f"isinstance({code}, {node})" if self.node is Element else f"type({code}) is {node}"
        return f"{test} and {self.sound(code)}"

    def sound(self, code: str) -> str:
        return f"{code}.model is model"


class HalfOrNull(ElementKind):
    """The atom `null` stands for the edge-half that a lone vertex lacks."""

    exact = False

    def read(self, engine: Engine, term: Term) -> Any:
        return None if term == "null" else super().read(engine, term)


class Measure(Number):
    """An area, a volume or a pure number."""

    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        return isclose(value, given, rel_tol=RELATIVE, abs_tol=ROUNDING)


class Ratio(Number):
    """A number whose natural size is 1, or an angle."""

    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        return isclose(value, given, rel_tol=RELATIVE, abs_tol=RELATIVE)


class Length(Number):
    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        return isclose(value, given, rel_tol=ROUNDING) or abs(value - given) <= engine.services["world"].tolerance


class Vector(Compared):
    """[X, Y, Z]. Any of the three may be left open in a result."""

    converts = True
    length = 3
    item: Number

    def __init__(self, name: str, component: Number) -> None:
        super().__init__(name)
        self.item = component

    def takes(self, other: Kind) -> bool:
        return isinstance(other, Vector)

    def read(self, engine: Engine, term: Term) -> Any:
        try:
            a, x, (b, y, (c, z, end)) = term
        except (TypeError, ValueError):
            end = None
        if end == NIL and a == b == c == ".":
            if type(x) in _NUMBERS and type(y) in _NUMBERS and type(z) in _NUMBERS:
                return (x, y, z)
            return (evaluate(x), evaluate(y), evaluate(z))
        items, tail = split_list(term)
        if len(items) != 3 or tail != NIL:
            raise type_error("vector", term, "a list of three numbers")
        return (evaluate(items[0]), evaluate(items[1]), evaluate(items[2]))

    def write(self, value: Any) -> Term:
        return (".", value[0], (".", value[1], (".", value[2], NIL)))

    def written(self, code: str, constant: Callable[[object], str]) -> str:
        return f"('.', {code}[0], ('.', {code}[1], ('.', {code}[2], {NIL!r})))"

    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        (x, y, z), (a, b, c), same = value, given, self.item.same
        return (x == a or same(engine, x, a)) and (y == b or same(engine, y, b)) and (z == c or same(engine, z, c))

    def match(self, engine: Engine, value: Any, term: Term) -> bool:
        term = deref(term)
        if type(term) is Ref or self.is_bound(term):
            return super().match(engine, value, term)
        return match_each(engine, self.item, list(value), term)


class Place(Vector):
    """A point, or an element that stands for its vertices."""

    def read(self, engine: Engine, term: Term) -> Any:
        return ELEMENT.read(engine, term) if isinstance(term, Element) else super().read(engine, term)


class Solids(ListOf):
    """A list of solids, or just one."""

    def read(self, engine: Engine, term: Term) -> Any:
        return super().read(engine, term) if term == NIL or type(term) is tuple else [self.item.read(engine, term)]


def _plain_matrix(term: Term) -> tuple[tuple[Term, ...], ...]:
    """The rows, if the term is just four lists of four numbers; none for anything else."""
    rows: list[tuple[Term, ...]] = []
    try:
        while len(rows) < 4:
            link, (w, a, (x, b, (y, c, (z, d, end)))), term = term
            if not (link == w == x == y == z == "." and end == NIL):
                return ()
            rows.append((a, b, c, d))
    except (TypeError, ValueError):
        return ()
    return tuple(rows) if term == NIL and _NUMBERS.issuperset(map(type, chain(*rows))) else ()


def _four(term: Term) -> list[Term]:
    items, tail = split_list(term)
    if len(items) != 4 or tail != NIL:
        raise type_error("matrix", term, "a list of four rows of four numbers")
    return items


class MatrixRow(ListOf):
    length = 4

    def read(self, engine: Engine, term: Term) -> Any:
        return tuple(map(evaluate, _four(term)))


class Matrix(Compared):
    converts = unifies = True
    length = 4
    item: Kind = MatrixRow(NUMBER, "matrix row")
    _last: tuple[Term, Any] = (None, None)  # one frame is often used many times in a row

    def read(self, engine: Engine, term: Term) -> Any:
        last, matrix = self._last
        if term is last:
            return matrix
        if matrix := _plain_matrix(term):
            self._last = (term, matrix)
            return matrix
        return tuple([self.item.read(engine, row) for row in _four(term)])

    def write(self, value: Any) -> Term:
        term: Term = NIL
        for a, b, c, d in reversed(value):
            term = (".", (".", a, (".", b, (".", c, (".", d, NIL)))), term)
        self._last = (term, value)
        return term

    def same(self, engine: Engine, value: Any, given: Any) -> bool:
        ours, theirs = list(chain(*value)), list(chain(*given))
        return dist(ours, theirs) <= RELATIVE * hypot(*ours)


class Value(Compared):
    """Any ground term, as a label holds it. Numbers in it compare by value."""

    converts = unifies = True
    _terms = LabelTerms()

    def read(self, engine: Engine, term: Term) -> Any:
        return to_value(term)

    def guard(self, code: str, constant: Callable[[object], str]) -> str:
        return f"type({code}) is not tuple and {code} != {constant(NIL)}"

    def write(self, value: Any) -> Term:
        return self._terms.term(value)

    def written(self, code: str, constant: Callable[[object], str]) -> str:
        plain = " or ".join(f"type({code}) is {kind}" for kind in ("str", "int", "float"))
        return f"({code} if {plain} else {super().written(code, constant)})"


LENGTH, RATIO = Length("length"), Ratio("ratio")
ELEMENT = ElementKind("element", Element)


class PartOfRegions(ListOf):
    """Regions are four lists deep, which is easily miscounted."""

    def read(self, engine: Engine, term: Term) -> Any:
        if is_number(deref(term)):
            raise type_error("list", term, "regions, which are four lists deep, as in [[[[0, 0], [4, 0], [0, 3]]]]")
        return super().read(engine, term)


class Pairs(ListOf):
    """A list of lists of numbers, which as a rule are points [X, Y]."""

    def read(self, engine: Engine, term: Term) -> Any:
        points = _pairs(term)
        if points is None:
            return super().read(engine, term)
        return [
            [x, y] if type(x) in _NUMBERS and type(y) in _NUMBERS else [evaluate(x), evaluate(y)] for x, y in points
        ]


def _pairs(term: Term) -> list[tuple[Term, Term]] | None:
    """None unless the term is just a list of lists of two."""
    pairs = []
    try:
        while term != NIL:
            link, (a, x, (b, y, end)), term = term
            if not (link == a == b == "." and end == NIL):
                return None
            pairs.append((x, y))
    except (TypeError, ValueError):
        return None
    return pairs


class Outline(Pairs, PartOfRegions):
    """A loop of points."""

    def write(self, value: Any) -> Term:
        term: Term = NIL
        for x, y in reversed(value):
            term = (".", (".", x, (".", y, NIL)), term)
        return term


KINDS: list[Kind] = [
    *(ElementKind(node.kind, node) for node in elements.KINDS),
    ELEMENT,
    Solids(ElementKind("solid", elements.Solid), "solids"),
    Place("place", LENGTH),
    HalfOrNull("edge_half_or_null", EdgeHalf),
    Measure("measure"),
    LENGTH,
    RATIO,
    Vector("vector", LENGTH),
    Vector("direction", RATIO),
    Matrix("matrix"),
    Value("value"),
    Pairs(ListOf(NUMBER)),
    ListOf(PartOfRegions(Outline(PartOfRegions(NUMBER))), "regions"),
]
