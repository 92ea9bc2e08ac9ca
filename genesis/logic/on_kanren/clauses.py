"""Compiled clauses as kanren goals: heads and `=` by kanren's unification, control by the ordered combinators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from genesis.logic.constraints.store import Store
from genesis.logic.errors import Site
from genesis.logic.fusion.survey import slots_of
from genesis.logic.goals import control, machine
from genesis.logic.goals.calls import CallClauses
from genesis.logic.goals.templates import Template, instantiate, is_evaluated, slots_in
from genesis.logic.on_kanren.combinators import all_of, any_of, equal, if_then_else, with_cut
from genesis.logic.on_kanren.constraint_store import store_in
from genesis.logic.on_kanren.leaves import leaf
from genesis.logic.on_kanren.values import Goal, State, as_term, as_value, walk
from genesis.logic.program import Clause, Predicate
from genesis.logic.terms import Ref, Term, fresh_variables

if TYPE_CHECKING:
    from genesis.logic.engine import Engine


@dataclass(slots=True)
class _Call:
    """One call of a clause."""

    variables: list[Any]
    cut: Goal
    depth: int
    site: Site | None  # the nearest call in the user's own text


class KanrenGoals:
    """Makes the goals of one engine's program."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._slots: dict[machine.Goal, list[int]] = {}

    def call(self, predicate: Predicate, arguments: Sequence[Any], depth: int = 0, site: Site | None = None) -> Goal:
        """A predicate's clauses in order. The arguments are as a state holds them."""

        def call_goal(state: State) -> Iterator[State]:
            self._engine.spend()
            clauses = predicate.candidates([_outermost(each, state) for each in arguments[:1]])
            return with_cut(lambda cut: any_of(*(clause_goal(clause, cut) for clause in clauses)))(state)

        def clause_goal(clause: Clause, cut: Goal) -> Goal:
            def renamed_goal(state: State) -> Iterator[State]:
                code = clause.code
                call = _Call([Ref() for _ in range(code.size)], cut, depth + 1, site)
                head = [as_value(instantiate(template, call.variables)) for template in code.head]
                # Constraints wake only when the whole head has been unified.
                matching = [equal(head, list(arguments))] if store_in(state) else map(equal, head, arguments)
                return all_of(*matching, self._goal(code.body, call))(state)

            return renamed_goal

        return call_goal

    def answers(self, predicate: Predicate, given: Sequence[Term]) -> Iterator[tuple[list[Term], Store | None]]:
        """Copies of the arguments after those given, and the constraints that are left on their variables."""
        unknowns = [Ref() for _ in range(predicate.key[1] - len(given))]
        for state in self.call(predicate, [*map(as_value, given), *unknowns])({}):
            copy_of = fresh_variables(copies := dict[Any, Ref]())
            values = [as_term(each, state, copy_of) for each in unknowns]
            yield values, store.renamed(copy_of) if copies and (store := store_in(state)) else None

    def _goal(self, goal: machine.Goal, call: _Call) -> Goal:
        match goal:
            case control.Conjunction() | control.Succeed():
                return all_of(*(self._goal(part, call) for part in goal.parts()))
            case control.Disjunction() | control.Fail():
                return any_of(*(self._goal(part, call) for part in goal.parts()))
            case control.Cut():
                return call.cut
            case control.IfThenElse() | control.SoftIf():
                branches = self._goal(goal.then, call), self._goal(goal.otherwise, call)
                return if_then_else(self._opaque(goal.condition, call), *branches, type(goal) is control.SoftIf)
            case control.Opaque():
                return self._opaque(goal.goal, call)
            case control.Unify():
                return equal(*(as_value(instantiate(side, call.variables)) for side in (goal.left, goal.right)))
            case CallClauses() if self._is_shallow(goal.predicate):
                return lambda state: self._calling(goal, call, state)(state)
        if goal not in self._slots:
            self._slots[goal] = [slot.index for slot in slots_of([goal])]
        return leaf(
            self._engine, goal, {place: call.variables[place] for place in self._slots[goal]}, call.depth, call.site
        )

    def _opaque(self, goal: machine.Goal, call: _Call) -> Goal:
        return with_cut(lambda cut: self._goal(goal, replace(call, cut=cut)))

    def _is_shallow(self, predicate: Predicate) -> bool:
        """kanren copies its state at each binding, so recursion, which may be long, is left to the machine."""
        return not predicate.is_table and predicate not in self._engine.program.effects.reach(predicate)

    def _calling(self, goal: CallClauses, call: _Call, state: State) -> Goal:
        engine, site = self._engine, machine.blamed(goal.site, call.site)
        try:
            if call.depth >= engine.limits.depth:
                raise engine.limits.too_deep()
            arguments = [_argument(template, call.variables, state) for template in goal.arguments]
        except engine.expected_errors as problem:
            error = engine.translate(problem)
            error.locate(site)
            raise error from None
        return self.call(goal.predicate, arguments, call.depth, site)


def _argument(template: Template, variables: list[Any], state: State) -> Any:
    """Arithmetic that is written in an argument is evaluated now, so a compound needs its variables' values."""
    if not is_evaluated(template):
        return as_value(instantiate(template, variables))
    known: dict[Any, Ref] = {}
    values = list(variables)
    for slot in slots_in(template):
        values[slot.index] = as_term(variables[slot.index], state, fresh_variables(known))
    return as_value(instantiate(template, values), {fresh: old for old, fresh in known.items()}.__getitem__)


def _outermost(value: Any, state: State) -> Term:
    """As much of an argument as the index of clauses looks at."""
    value = walk(value, state)
    return as_term(value, state, lambda _: Ref()) if type(value) in (str, int, float) else Ref()
