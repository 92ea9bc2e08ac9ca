"""Terms.

    atom       str                     compound   (name, argument, ...)
    number     int or float            list       ('.', head, tail), ending in '[]'
    variable   Ref                     other      a host's value, such as a face, equal only to itself

Nothing here recurses, and compounds are never hashed or compared by Python, which would: a list is as deep
as it is long.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

from genesis.logic.errors import LimitError

Term = Any
NIL = "[]"
MAX_SIZE = 5_000_000
"""Most parts in a term. There is no occurs check, so this is also what stops a walk round a cyclic one."""
CELL_BYTES = 100
"""About what one more item of a list takes, or one more argument that is a fresh variable."""

_ages = count(1)


class Ref:
    """A variable that can hold its own binding, for the machine and for fused code.

    `on_kanren` registers it as a kanren variable. As a subclass, it would make every command wait for kanren's import.
    """

    __slots__ = ("__weakref__", "_age", "value")

    def __init__(self) -> None:
        self.value: Term | None = None

    @property
    def token(self) -> int:
        """A number for printing and ordering, given when first needed."""
        if not hasattr(self, "_age"):
            self._age = next(_ages)
        return self._age

    def __repr__(self) -> str:
        return f"~{self.token}"


def too_large(what: str = "a term") -> LimitError:
    return LimitError(f"{what} has more than {MAX_SIZE:,} parts, which is the limit (or it contains itself)")


def deref(term: Term) -> Term:
    while type(term) is Ref and term.value is not None:
        term = term.value
    return term


def is_number(term: Term) -> bool:
    return type(term) is float or type(term) is int


def is_compound(term: Term, name: str, arity: int) -> bool:
    return type(term) is tuple and term[0] == name and len(term) == arity + 1


def make_list(items: Iterable[Term], tail: Term = NIL) -> Term:
    for item in reversed(items if type(items) is list else list(items)):
        tail = (".", item, tail)
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The leading items and whatever follows them: '[]' for a proper list."""
    items: list[Term] = []
    while len(items) < MAX_SIZE:  # only by way of a variable can a list hold itself
        while type(term) is tuple and term[0] == "." and len(term) == 3:
            _, item, term = term
            items.append(deref(item) if type(item) is Ref else item)
        if type(term) is not Ref or term.value is None:
            return items, term
        term = term.value
    raise too_large("a list")


def split_operator(term: Term, name: str) -> list[Term]:
    """The operands of a chain such as (a, b, c)."""
    parts = []
    while is_compound(term := deref(term), name, 2):
        parts.append(deref(term[1]))
        term = term[2]
    return [*parts, term]


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, depth first from the left."""
    pending = [term]
    for _ in range(MAX_SIZE):
        if not pending:
            return
        term = pending.pop()
        if type(term) is Ref:
            term = deref(term)
        yield term
        if type(term) is tuple:
            pending += term[:0:-1]
    raise too_large()


def variables(term: Term) -> list[Ref]:
    return list(dict.fromkeys(part for part in subterms(term) if type(part) is Ref))


def is_ground(term: Term) -> bool:
    term = deref(term)
    if type(term) is not tuple:
        return type(term) is not Ref
    return Ref not in map(type, subterms(term))


def substitute(term: Term, unbound: Callable[[Ref], Term]) -> Term:
    """The term with bindings filled in and each unbound variable replaced. Unchanged parts are shared."""
    term = deref(term)
    if type(term) is not tuple:
        return unbound(term) if type(term) is Ref else term
    above: list[tuple[Term, list[Term], bool]] = []
    parts, changed = [term[0]], False
    for _ in range(2 * MAX_SIZE):
        if len(parts) < len(term):
            part = term[len(parts)]
            if type(part) is Ref:
                part, changed = deref(part), True
                if type(part) is Ref:
                    parts.append(unbound(part))
                    continue
            if type(part) is tuple:
                above.append((term, parts, changed))
                term, parts, changed = part, [part[0]], False
            else:
                parts.append(part)
            continue
        built, was_changed = (tuple(parts) if changed else term), changed
        if not above:
            return built
        term, parts, changed = above.pop()
        parts.append(built)
        changed |= was_changed
    raise too_large()


def resolve(term: Term) -> Term:
    """The term as it stands now, unaffected by the undoing of its bindings."""
    return substitute(term, lambda variable: variable)


def fresh_variables(known: dict[Any, Ref]) -> Callable[[Any], Ref]:
    """Gives each variable a new one, and notes it in `known`."""
    return lambda variable: known.get(variable) or known.setdefault(variable, Ref())


def copy(term: Term) -> Term:
    """The term as it stands now, with fresh variables."""
    return substitute(term, fresh_variables({}))


def _rank(term: Term) -> tuple[Any, ...]:
    if type(term) is Ref:
        return (0, term.token)
    if type(term) is float or type(term) is int:
        return (1, term, type(term) is int)
    if type(term) is str:
        return (2, term)
    if type(term) is tuple:
        return (4, len(term), term[0])
    return (3, term.kind, term.id)


def compare(left: Term, right: Term) -> int:
    """The standard order: variables, numbers, atoms, the host's values, compounds."""
    pending: list[tuple[Term, Term]] = []
    for _ in range(MAX_SIZE):
        if type(left) is Ref or type(right) is Ref:
            left, right = deref(left), deref(right)
        if left is right:
            pass
        elif type(left) is tuple and type(right) is tuple and 1 < len(left) == len(right) and left[0] == right[0]:
            pending += ((left[2], right[2]),) if len(left) == 3 else zip(left[:1:-1], right[:1:-1], strict=True)
            left, right = left[1], right[1]
            continue
        elif (one := _rank(left)) != (other := _rank(right)):
            return -1 if one < other else 1
        if not pending:
            return 0
        left, right = pending.pop()
    raise too_large()


def identical(left: Term, right: Term) -> bool:
    if type(left) is Ref or type(right) is Ref:
        left, right = deref(left), deref(right)
    if left is right or type(left) is not type(right):
        return left is right
    return compare(left, right) == 0 if type(left) is tuple else left == right


def order_key(term: Term) -> list[tuple[Any, ...]]:
    """A key that sorts in the standard order, and is equal for identical terms."""
    term = deref(term)
    return list(map(_rank, subterms(term))) if type(term) is tuple else [_rank(term)]
