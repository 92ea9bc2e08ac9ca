"""`{...}` and `dif/2` as one of a kanren state's constraint stores, which kanren consults at every unification."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from kanren.constraints import ConstrainedState, ConstraintStore

from genesis.logic.constraints.store import Store
from genesis.logic.on_kanren.values import State, as_term, as_value
from genesis.logic.substitution import Substitution
from genesis.logic.terms import Ref, fresh_variables, make_list


class _Bindings(Substitution):
    """For the solver alone, under an engine's limits."""

    def __init__(self, poll: Callable[[], None]) -> None:
        super().__init__()
        self._poll = poll

    def poll(self) -> None:
        self._poll()


class _KanrenStore(ConstraintStore):  # type: ignore[misc]
    op_str = "{}"

    def __init__(self, store: Store | None, poll: Callable[[], None]) -> None:
        super().__init__()
        self.store = store
        self._poll = poll

    def copy(self) -> _KanrenStore:
        return _KanrenStore(self.store, self._poll)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _KanrenStore) and other.store is self.store

    def pre_unify_check(self, *_: Any) -> bool:
        return True

    def post_unify_check(self, bindings: State, *_: Any, old_state: Any) -> bool:
        """Tells the solver what has been bound, and binds what that determines. `old_state` is the new state."""
        bound = [variable for variable in (self.store.variables if self.store else ()) if variable in bindings]
        if not (self.store and bound):
            return True
        copies: dict[Any, Ref] = {}
        copy_of, solver = fresh_variables(copies), _Bindings(self._poll)
        solver.use_store(self.store.renamed(copy_of))
        if not solver.unify(as_term(bound, bindings, copy_of), make_list(map(copy_of, bound))):
            return False
        original_of = fresh_variables({copy: old for old, copy in copies.items() if old not in bindings})
        implied = {old: copy for old, copy in copies.items() if copy.value is not None and old not in bindings}
        old_state.data.update({old: as_value(copy, original_of) for old, copy in implied.items()})
        self.store = solver.store and solver.store.renamed(original_of)
        others = [each for each in old_state.constraints.values() if implied and each is not self]
        return all(each.post_unify_check(old_state.data, old_state=old_state) for each in others)


def store_in(state: State) -> Store | None:
    held = state.constraints.get(_KanrenStore) if isinstance(state, ConstrainedState) else None
    return held.store if held else None


def with_store(state: State, store: Store | None, poll: Callable[[], None]) -> State:
    constrained = state.copy() if isinstance(state, ConstrainedState) else ConstrainedState(state)
    constrained.constraints[_KanrenStore] = _KanrenStore(store, poll)
    return constrained
