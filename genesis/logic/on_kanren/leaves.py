"""A goal that the machine runs, as a kanren goal: a relation, a recursive helper, or the likes of `findall`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import kanren

from genesis.logic.errors import Site
from genesis.logic.goals import machine
from genesis.logic.goals.templates import Values
from genesis.logic.on_kanren.constraint_store import store_in, with_store
from genesis.logic.on_kanren.values import Goal, State, as_term, as_value
from genesis.logic.terms import Ref, fresh_variables

if TYPE_CHECKING:
    from genesis.logic.engine import Engine


def leaf(engine: Engine, goal: machine.Goal, slots: Mapping[int, Any], depth: int, site: Site | None) -> Goal:
    """The machine works on copies of the state's variables, and kanren then unifies each with what its copy became."""

    def leaf_goal(state: State) -> Iterator[State]:
        copies: dict[Any, Ref] = {}
        copy_of = fresh_variables(copies)
        values: Values = [None] * (max(slots, default=-1) + 1)
        for place, value in slots.items():
            values[place] = as_term(value, state, copy_of)
        store = store_in(state) if copies else None
        originals: dict[Ref, Any] = {}

        def answers() -> Iterator[State]:
            for _ in machine.Machine(engine).run(goal, machine.Frame(values, 0, depth, site)):
                original_of = fresh_variables(dict(originals))
                bound = {old: as_value(copy, original_of) for old, copy in copies.items() if copy.value is not None}
                extended = state
                if copies and (store or engine.store):
                    extended = with_store(state, engine.store and engine.store.renamed(original_of), engine.poll)
                yield from kanren.eq(list(bound), list(bound.values()))(extended) if bound else (extended,)

        given = store and store.renamed(copy_of)
        originals.update((copy, old) for old, copy in copies.items())
        return engine.apart(answers(), given)

    return leaf_goal
