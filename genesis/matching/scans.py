"""A rule's lhs, rewritten so that its long enumerations go through the agenda."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from genesis.logic.argument_kinds import TERM
from genesis.logic.engine import Engine
from genesis.logic.fusion.survey import has_cut, slots_of
from genesis.logic.goals.calls import CallClauses, CallPrimitive
from genesis.logic.goals.compiler import Code
from genesis.logic.goals.control import Conjunction, Disjunction, IfThenElse, conjoin, conjuncts
from genesis.logic.goals.effects import within
from genesis.logic.goals.machine import Goal
from genesis.logic.goals.templates import Slot, Template, slots_in
from genesis.logic.primitives import Mode, Primitive
from genesis.logic.program import Clause, Predicate, Rewriting
from genesis.logic.terms import Ref, Term, subterms
from genesis.matching.agenda import Agenda


class Scanner:
    """Only goals whose failure means that there is no match are rewritten: none under negation or `findall`."""

    def __init__(self, engine: Engine, agenda: Agenda, rule_name: str) -> None:
        self._engine = engine
        self._agenda = agenda
        self._rewriting = Rewriting(rule_name, [])

    def lhs(self, predicate: Predicate) -> Predicate:
        return self._predicate(predicate, given=[0], in_order=False, helper=False) or predicate

    def _predicate(self, predicate: Predicate, given: list[int], in_order: bool, helper: bool) -> Predicate | None:
        """The rewritten predicate, or None if it has no scan. A helper gains a last argument: its callers' bindings."""
        clauses, changed = [], False
        for clause in predicate.clauses:
            code = clause.code
            context = [Slot(code.size)] if helper else []
            known = [*context, *(slot for place in given for slot in slots_in(code.head[place]))]
            shared = {*context, *(slot for each in code.head for slot in slots_in(each)), *_shared_slots(code.body)}
            body = self._body(code.body, known, shared, in_order or has_cut(code.body))
            changed |= body is not code.body
            clauses.append(Clause(clause.sentence, clause.module))
            clauses[-1].code = Code([*code.head, *context], body, code.size + len(context), code.names)
        if not changed:
            return None
        rewritten = Predicate((predicate.key[0], predicate.key[1] + helper), predicate.module, clauses)
        rewritten.rewriting = self._rewriting
        self._rewriting.parts.append(rewritten)
        return rewritten

    def _body(self, body: Goal, known: list[Slot], shared: set[Slot], in_order: bool) -> Goal:
        goals = []
        for goal in conjuncts(body):
            goals.append(self._goal(goal, known, shared, in_order))
            known = _extended(known, goal, shared)
        return body if tuple(goals) == conjuncts(body) else conjoin(*goals)

    def _goal(self, goal: Goal, known: list[Slot], shared: set[Slot], in_order: bool) -> Goal:
        if isinstance(goal, Disjunction):
            left, right = (self._body(part, known, shared, in_order) for part in goal.parts())
            return goal if (left, right) == goal.parts() else Disjunction(left, right)
        if isinstance(goal, IfThenElse):
            then = self._body(goal.then, _extended(known, goal.condition, shared), shared, in_order)
            parts = (goal.condition, then, self._body(goal.otherwise, known, shared, in_order))
            return goal if parts == goal.parts() else IfThenElse(*parts)
        if not isinstance(goal, CallPrimitive | CallClauses):
            return goal
        new = [place for place, template in enumerate(goal.arguments) if set(slots_in(template)) - set(known)]
        context: Template = ["bound", 0, *known]
        if isinstance(goal, CallPrimitive):
            return self._primitive(goal, new, context, in_order) if new else goal
        if not new or not self._may_scan(goal.predicate):
            return goal
        given = [place for place in range(len(goal.arguments)) if place not in new]
        # What is known of a partly given argument comes in with the context.
        helper = self._predicate(goal.predicate, given, in_order, helper=True)
        return CallClauses(helper, [*goal.arguments, context], goal.site) if helper else goal

    def _may_scan(self, predicate: Predicate) -> bool:
        goals = (goal for clause in predicate.clauses for goal in within(clause.code.body))
        calls = any(isinstance(goal, CallPrimitive | CallClauses) for goal in goals)
        return calls and predicate not in self._engine.program.effects.reach(predicate)

    def _primitive(self, goal: CallPrimitive, new: list[int], context: Template, in_order: bool) -> Goal:
        primitive = goal.primitive
        mode, missing = primitive.choose(lambda _, place: place not in new)
        if missing and primitive.can_enumerate(mode, missing):
            every = self._engine.program.library.primitives.get((mode.kinds[missing[0]].name, 1))
            if every is None:
                return goal
            enumeration = CallPrimitive(every, [goal.arguments[missing[0]]], goal.site)
            return conjoin(self._primitive(enumeration, [0], context, in_order), goal)
        if missing or mode.source is None:
            return goal
        return CallPrimitive(self._scanning(primitive, mode, in_order), [*goal.arguments, context], goal.site)

    def _scanning(self, primitive: Primitive, scanned: Mode, in_order: bool) -> Primitive:
        """The same relation with a context as its last argument."""
        site, make_source = object(), scanned.source
        assert make_source is not None

        def scan(*inputs: Any) -> Iterator[Any]:
            source = make_source(*inputs[:-1])
            return self._agenda.scan(lambda: (site, source.identity, *_flattened(inputs[-1])), source, in_order)

        def ignoring_context(function: Callable[..., Any]) -> Callable[..., Any]:
            return lambda *inputs: function(*inputs[:-1])

        modes = [
            replace(
                mode,
                signs=mode.signs + "@",
                kinds=[*mode.kinds, TERM],
                function=scan if mode is scanned else ignoring_context(mode.function),
                reads=None if mode is scanned or mode.reads is None else ignoring_context(mode.reads),
            )
            for mode in primitive.modes
        ]
        scanning = replace(primitive, parameters=[*primitive.parameters, "Context"], modes=modes)
        self._rewriting.parts.append(scanning)
        return scanning


def _shared_slots(body: Goal) -> list[Slot]:
    """Those that are in more than one goal. A condition, as under negation, counts as one goal."""
    goals, pending = [], [body]
    while pending:
        match goal := pending.pop():
            case IfThenElse():
                goals.append(goal.condition)
                pending += goal.then, goal.otherwise
            case Conjunction() | Disjunction():
                pending += goal.parts()
            case _:
                goals.append(goal)
    counts = Counter(slot for goal in goals for slot in set(slots_of([goal])))
    return [slot for slot, count in counts.items() if count > 1]


def _extended(known: list[Slot], goal: Goal, shared: set[Slot]) -> list[Slot]:
    """One goal's own variables cannot matter to later ones. Unbound in their context, they would hinder fusion."""
    return list(dict.fromkeys([*known, *(slot for slot in slots_of([goal]) if slot in shared)]))


def _flattened(context: Term) -> list[Any]:
    """A key that is equal only for terms that are the same but for their variables."""
    kinds = list(map(type, context))
    if tuple not in kinds and Ref not in kinds:
        return [*context, *kinds]
    return [
        None if type(part) is Ref else (part[0], len(part)) if type(part) is tuple else (part, type(part))
        for part in subterms(context)
    ]
