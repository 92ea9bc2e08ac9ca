"""Evaluation: the standard kind, and the thesis's CLP(R) habits for what is written as arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from math import isclose, pi
from typing import TYPE_CHECKING, Any

from genesis.logic.errors import did_you_mean
from genesis.logic.iso_errors import error, instantiation_error, type_error
from genesis.logic.math_functions import CONSTANTS, FUNCTIONS, check_operand, checked
from genesis.logic.terms import MAX_SIZE, Ref, Term, deref, is_compound, is_number, too_large

if TYPE_CHECKING:
    from genesis.logic.substitution import Substitution

_NUMBERS = {int, float}
_SHALLOW = 8


def is_arithmetic(term: Term) -> bool:
    return type(term) is tuple and (term[0], len(term) - 1) in FUNCTIONS


def postorder(term: Term) -> list[Term]:
    """An expression's parts, each after its operands. Whatever is not a function is a leaf."""
    parts: list[Term] = []
    pending = [term]
    for _ in range(MAX_SIZE):
        if not pending:
            return parts[::-1]
        part = deref(pending.pop())
        parts.append(part)
        if is_arithmetic(part):
            pending += part[1:]
    raise too_large()


def fold(parts: list[Term], leaf: Callable[[Term], Any], apply: Callable[..., Any]) -> Any:
    values: list[Any] = []
    for part in parts:
        if is_arithmetic(part):
            arity = len(part) - 1
            values[-arity:] = [apply(part[0], *values[-arity:])]
        else:
            values.append(leaf(part))
    return values[0]


def _apply(name: str, *numbers: float) -> float:
    return check_operand(FUNCTIONS[name, len(numbers)](*numbers))


def _leaf(term: Term) -> float:
    if is_number(term):
        return term
    if type(term) is Ref:
        raise instantiation_error("a variable is unbound where a number is needed")
    if type(term) is str and term in CONSTANTS:
        return CONSTANTS[term]
    if type(term) is not tuple or is_compound(term, ".", 2):
        raise type_error("evaluable", ("/", term, 0) if type(term) is str else term, "a number", shown=term)
    function = f"{term[0]}/{len(term) - 1}"
    hint = did_you_mean(function, (f"{name}/{arity}" for name, arity in FUNCTIONS))
    raise error(("type_error", "evaluable", ("/", term[0], len(term) - 1)), f"unknown function {function}{hint}")


def _value(term: Term, depth: int = _SHALLOW) -> float:
    """What `fold` would give. Recursion is several times as quick, but only so deep."""
    if type(term) is Ref:
        term = deref(term)
    if type(term) is not tuple or (function := FUNCTIONS.get((term[0], len(term) - 1))) is None:
        return term if type(term) in _NUMBERS else _leaf(term)
    if not depth:
        return fold(postorder(term), _leaf, _apply)
    first = _value(term[1], depth - 1)
    return check_operand(function(first) if len(term) == 2 else function(first, _value(term[2], depth - 1)))


def evaluate(term: Term) -> float:
    if type(term) is float or type(term) is int:
        return term
    if type(term) is tuple and len(term) == 3 and type(term[1]) in _NUMBERS and type(term[2]) in _NUMBERS:
        function = FUNCTIONS.get((term[0], 2))  # much the commonest case, as in [X + 1, Y, Z]
        if function:
            return function(term[1], term[2])
    return _value(term)


def _is_numeric(part: Term) -> bool:
    return is_number(part) or is_arithmetic(part) or part == "pi"


def reduce(term: Term) -> Term:
    """The value of a written expression whose leaves are numbers; otherwise the term itself."""
    parts = postorder(term)
    return checked(fold(parts, _leaf, _apply)) if all(map(_is_numeric, parts)) else term


def same_value(a: float, b: float) -> bool:
    """Equal but for rounding."""
    return a == b or (float in (type(a), type(b)) and isclose(a, b, rel_tol=1e-12))


def equate(substitution: Substitution, plain: Term, written: Term, both_written: bool = False) -> bool:
    """`=` where one side, or both, is written as arithmetic."""
    plain = deref(plain)
    if type(plain) is tuple and not both_written:
        return substitution.unify(plain, written)  # a pair such as 1-2 is being taken apart or compared
    left, right = reduce(plain) if both_written else plain, reduce(written)
    if is_number(left) and is_number(right):
        return same_value(left, right)
    if type(left) is Ref and is_number(right):
        return substitution.unify(left, right)
    parts = postorder(("-", left, right))
    others = [part for part in parts if not _is_numeric(part)]
    unknown = others[0]
    if type(unknown) is Ref and all(part is unknown for part in others):
        line = fold(parts, lambda leaf: (1, 0) if leaf is unknown else (0, pi if leaf == "pi" else leaf), _linear)
        if line is not None:
            slope, offset = line
            if not slope:
                return offset == 0
            exact = type(slope) is int and type(offset) is int and offset % slope == 0
            return substitution.unify(unknown, -offset // slope if exact else checked(-offset / slope + 0.0))
    return substitution.unify(plain, written)


_Line = tuple[float, float]  # slope and offset in the one unknown


def _linear(name: str, *lines: _Line | None) -> _Line | None:
    """A function of lines as a line; None if it is not one."""
    if None in lines:
        return None
    slopes, offsets = zip(*lines, strict=True)
    if not any(slopes):
        return 0, _apply(name, *offsets)
    if name in ("+", "-"):
        return _apply(name, *slopes), _apply(name, *offsets)
    if name == "*" and not all(slopes):
        return slopes[0] * offsets[1] + slopes[1] * offsets[0], offsets[0] * offsets[1]
    if name == "/" and not slopes[1]:
        return slopes[0] / offsets[1], offsets[0] / offsets[1]
    return None
