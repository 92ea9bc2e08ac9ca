"""The matches of a grammar's rules, in order or at random."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from math import log

from brep.elements import Element
from brep.model import Model
from genesis.grammar.rules import WEIGHT, Match, Rule
from genesis.logic.arithmetic import evaluate
from genesis.logic.engine import Engine
from genesis.logic.errors import GenesisError
from genesis.logic.goals.calls import CallPrimitive
from genesis.logic.goals.control import conjuncts
from genesis.logic.primitives import Key
from genesis.logic.procedure import Procedure
from genesis.logic.syntax.writer import brief
from genesis.logic.terms import Term, is_number
from genesis.matching.agenda import FAILURES_BEFORE_SUSPENDING, Agenda
from genesis.matching.profile import Profile
from genesis.matching.scans import Scanner

_NO_MATCHES: Iterator[Match] = iter(())
_SHORT_SEARCHES = 64  # after which an lhs is worth compiling again without scans


def _states_of(rule: Rule) -> set[str] | None:
    """The only states in which a rule can match, if each of its left-hand sides begins by naming one."""
    states = set()
    for clause in rule.lhs.clauses:
        match conjuncts(clause.code.body)[:1]:
            case [CallPrimitive(primitive, [str(state)])] if primitive.key == ("state", 1):
                states.add(state)
            case _:
                return None
    return states


class Matcher:
    """An iterator of matches is valid while the model is unchanged, or has been restored to the same state."""

    def __init__(
        self, engine: Engine, model: Model, rules: list[Rule], profile: Profile | None, now: Callable[[], object]
    ) -> None:
        self._now = now
        self._profile = profile
        self._engine = engine
        self._rules = rules
        self._agenda = Agenda(engine, model)
        self._plain: dict[Rule, Procedure] = {}
        self._scanning: dict[Rule, Procedure] = {}
        weights = engine.program.main.predicates.get(WEIGHT)
        self._model = model
        self._states = cache(_states_of)
        self._fixed_weights: dict[Rule, float]
        self._fixed_weights = {rule: 1 for rule in rules if not (weights and weights.candidates([rule.term]))}
        self._measures: dict[Key, Procedure] = {}
        self._revision = engine.program.revision

    def in_order(self, rules: list[Rule] | None = None) -> Iterator[Match]:
        self._update_agenda()
        return chain.from_iterable(map(self._of, self._rules if rules is None else rules))

    def likeliest_first(self, rule: Rule, elements: Sequence[Element]) -> Iterator[Match]:
        """All of a rule's matches, some perhaps twice, beginning with those found by way of these live elements."""
        matches = self.in_order([rule])
        while True:
            self._agenda.likely = elements
            try:
                match = next(matches, None)
            finally:
                self._agenda.likely = ()
            if match is None:
                return
            yield match

    def at_random(self) -> Iterator[Match]:
        """Rules come in random order. Each gives a sample of its matches, then all of them if the caller wants more."""
        self._update_agenda()
        agenda, generator = self._agenda, self._engine.chance
        for rule in self._by_weight():
            agenda.sample_seed, agenda.partial = generator.below(2**53), False
            try:
                agenda.found = 0
                matches = list(self._of(rule))
            finally:
                agenda.sample_seed = None
            sampled = agenda.partial
            yield from self._shuffled(matches)
            if matches and sampled:
                yield from self._shuffled(list(self._of(rule)))

    def with_probability(self, probability: float) -> Iterator[Match]:
        """The thesis's random search: matches in order, each taken with this probability. The rest come after."""
        passed_over = []
        for match in self.in_order():
            if self._engine.chance.uniform() < probability * self._weight(match.rule):
                yield match
            elif self._weight(match.rule):
                passed_over.append(match)
        yield from self._shuffled(passed_over)

    def number(self, key: Key, *given: Term) -> float | None:
        """The last argument in the first answer of one of the grammar's predicates, which must be a number."""
        predicate = self._engine.program.main.predicates.get(key)
        if predicate is None:
            return None
        if key not in self._measures:
            self._measures[key] = self._engine.procedure(predicate, len(given))
        for (value,) in self._measures[key].answers(given, f"{key[0]}/{key[1]}"):
            try:
                return evaluate(value)
            except (GenesisError, ArithmeticError):
                site = predicate.clauses[0].sentence.site
                raise GenesisError(f"{key[0]}/{key[1]} must give a number, not {brief(value)}", site) from None
        return None

    def _weight(self, rule: Rule) -> float:
        if rule in self._fixed_weights:
            return self._fixed_weights[rule]
        found = self.number(WEIGHT, rule.term)
        weight = 1 if found is None else max(found, 0)
        first = self._engine.program.main.predicates[WEIGHT].candidates([rule.term])[0].sentence.term
        if first[:2] == (WEIGHT[0], rule.term) and is_number(first[2]):
            self._fixed_weights[rule] = weight
        return weight

    def _by_weight(self) -> list[Rule]:
        """A weighted shuffle: among any rules, each comes first with a probability in proportion to its weight."""
        if len(self._rules) == 1 and WEIGHT not in self._engine.program.main.predicates:
            return self._rules
        uniform, fixed = self._engine.chance.uniform, self._fixed_weights.get
        keys = {rule: -log(1 - uniform()) / w for rule in self._rules if (w := fixed(rule) or self._weight(rule))}
        return sorted(keys, key=keys.__getitem__)

    def _shuffled(self, matches: list[Match]) -> Iterator[Match]:
        for count in range(len(matches), 0, -1):
            place = self._engine.chance.below(count)
            matches[place], matches[count - 1] = matches[count - 1], matches[place]
            yield matches[count - 1]

    def _of(self, rule: Rule) -> Iterator[Match]:
        states, matches = self._states(rule), _NO_MATCHES
        if states is None or self._model.state in states:
            lhs = self._lhs(rule)
            found = partial(self._match, rule, lhs, self._now(), self._engine.chance.draws)
            matches = map(found, lhs.answers((rule.term,), "an lhs"))
        return self._profile.searching(rule, matches) if self._profile else matches

    def _lhs(self, rule: Rule) -> Procedure:
        """With scans, unless its searches are in order and have all been too short for the agenda to save anything."""
        if (scanning := self._scanning.get(rule)) is None:
            rewritten = Scanner(self._engine, self._agenda, rule.name).lhs(rule.lhs)
            scanning = self._scanning[rule] = self._engine.procedure(rewritten, 1, watched=True, is_lhs=True)
        if scanning.searches < _SHORT_SEARCHES or self._agenda.sample_seed is not None or self._agenda.likely:
            return scanning
        if (plain := self._plain.get(rule)) is None:
            plain = self._plain[rule] = self._engine.procedure(rule.lhs, 1, is_lhs=True)
        return plain if max(scanning.most_spent, plain.most_spent) <= FAILURES_BEFORE_SUSPENDING else scanning

    def _match(self, rule: Rule, lhs: Procedure, now: object, draws: int, answer: Sequence[Term]) -> Match:
        self._agenda.found += 1
        return Match(rule, answer[0], answer[1], lhs.ground, now, draws, lhs.constraints)

    def _update_agenda(self) -> None:
        if self._revision != self._engine.program.revision:
            self._revision = self._engine.program.revision
            self._agenda.forget()
        self._agenda.resume_changed()
