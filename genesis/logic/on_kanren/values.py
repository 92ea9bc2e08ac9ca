"""Terms as kanren's states hold them: lists are Python lists, and other compounds are `Compound`s.

kanren hashes and compares what it walks, which our nested tuples are too deep for. Its variables and our `Ref`s are
both variables here, and neither is ever bound in place.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from kanren import Var
from kanren.constraints import ConstrainedState
from unification.core import _reify, _unify, construction_sentinel

from genesis.logic.terms import NIL, Ref, Term, deref, make_list, split_list
from genesis.logic.values import Compound, plain

State = Mapping[Any, Any]
Goal = Callable[[State], Iterator[State]]

Var.register(Ref)


def as_value(term: Term, variable: Callable[[Ref], Any] = lambda same: same) -> Any:
    """`variable` says what stands for each unbound one."""
    term = deref(term)
    if type(term) is not tuple:
        return variable(term) if type(term) is Ref else [] if term == NIL else term
    items, tail = split_list(term)
    if not items:
        return Compound(term[0], tuple([as_value(part, variable) for part in term[1:]]))
    values = [as_value(item, variable) for item in items]
    if tail == NIL:
        return values
    partial = as_value(tail, variable)
    for value in reversed(values):
        partial = Compound(".", (value, partial))
    return partial


def as_term(value: Any, state: State, variable: Callable[[Var], Term]) -> Term:
    """The value with the state's bindings filled in. `variable` says what stands for each unbound one."""
    value = walk(value, state)
    kind = type(value)
    if kind is list or kind is tuple:
        return make_list([as_term(item, state, variable) for item in value])
    if kind is Compound:
        return (value.name, *[as_term(part, state, variable) for part in value.arguments])
    return variable(value) if isinstance(value, Var) else plain(value)


def walk(value: Any, state: State) -> Any:
    bindings = state.data if isinstance(state, ConstrainedState) else state
    while isinstance(value, Var) and value in bindings:
        value = bindings[value]
    return value


# kanren learns new kinds of term by generators that yield their parts' results.


def _unify_compounds(left: Compound, right: Compound, state: State) -> Iterator[Any]:
    yield left.name == right.name and _unify(left.arguments, right.arguments, state)


def _unify_partial_list(partial: Compound, items: list[Any], state: State) -> Iterator[Any]:
    yield partial.name == "." and bool(items) and _unify(partial.arguments, (items[0], items[1:]), state)


def _reify_compound(compound: Compound, state: State) -> Any:
    parts = yield _reify(compound.arguments, state)
    yield construction_sentinel
    is_list = compound.name == "." and len(parts) == 2 and type(parts[1]) is list
    yield [parts[0], *parts[1]] if is_list else Compound(compound.name, parts)


_unify.add((Compound, Compound, Mapping), _unify_compounds)
_unify.add((Compound, list, Mapping), _unify_partial_list)
_unify.add((list, Compound, Mapping), lambda items, partial, state: _unify_partial_list(partial, items, state))
_reify.add((Compound, Mapping), _reify_compound)
