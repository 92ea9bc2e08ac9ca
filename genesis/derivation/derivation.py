"""A derivation: a grammar's rules applied to a model, one match at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any, TextIO

from brep.collector import seldom_collecting
from brep.model import Model
from genesis.derivation.grammar import STRATEGIES, Grammar
from genesis.derivation.matching import Matcher
from genesis.derivation.profile import Profile
from genesis.derivation.rules import Match, Rule
from genesis.logic.chance import Chance
from genesis.logic.engine import Engine
from genesis.logic.errors import GenesisError, LimitError
from genesis.logic.limits import Limits
from genesis.logic.reader import read_term
from genesis.logic.terms import Term, order_key
from genesis.relations import World
from genesis.relations.kanren_goals import Relations
from genesis.relations.values import to_value

_MEMORY_CHECK_STEPS = 256


class NoDerivationError(GenesisError):
    """The grammar is sound, but it has no design to give."""


class Derivation:
    """Starts from the solids already in `model`, if any, and runs the grammar's `initial`."""

    def __init__(
        self,
        grammar: Grammar,
        model: Model | None = None,
        *,
        seed: int | Chance = 0,
        limits: Limits | None = None,
        output: TextIO | None = None,
        fuse: bool = True,
        profile: Profile | None = None,
    ) -> None:
        self.grammar = grammar
        self.model = model or Model()
        self.steps = 0
        self._profile = profile
        self.chance = seed if isinstance(seed, Chance) else Chance(seed)
        self.limits = limits or Limits()
        world = World(self.model, self.model.solids)
        self.engine = Engine(grammar.program, world, self.chance, self.limits, output, fuse)
        self.relations = Relations(lambda: Engine(grammar.program, world, self.chance, self.limits, output, fuse))
        self._matcher = Matcher(self.engine, self.model, grammar.rules, profile)
        self._rhs = {rule: self.engine.procedure(rule.rhs, 2) for rule in grammar.rules}
        self.model.set_state("start")
        initial = grammar.program.main.predicates.get(("initial", 0))
        if initial and initial.clauses:
            with self.model.atomic(), seldom_collecting():
                if not self.engine.procedure(initial, 0).perform(()):
                    raise NoDerivationError("`initial` failed", initial.clauses[0].sentence.site)

    def solve(self, goal: str, name: str = "<goal>") -> Iterator[dict[str, Term]]:
        """The answers to a goal, as terms. Its operations last only until the next answer is asked for."""
        query = read_term(goal, name, self.grammar.program.operators)
        with self.model.trial():
            yield from self.engine.answers(query)

    def query(self, goal: str) -> list[dict[str, Any]]:
        """All answers to a goal, each giving its variables as Python values. The model is left as it was."""
        return [{name: to_value(term, list) for name, term in answer.items()} for answer in self.solve(goal)]

    def matches(self, rule: Rule) -> Iterator[Match]:
        return self._matcher.in_order([rule])

    def apply(self, match: Match) -> bool:
        """Run a match's right-hand side. If that fails or raises, the model is as it was."""
        rule = match.rule
        if not rule.rhs.clauses:
            raise GenesisError(f"rule {rule.name} has no rhs", rule.lhs.clauses[0].sentence.site)
        started = perf_counter()
        with self.model.atomic():
            applied = self._rhs[rule].perform((rule.term, match.shared), match.ground)
        if self._profile:
            self._profile.note_application(rule, applied, perf_counter() - started)
        self.steps += applied
        return applied

    def step(self, strategy: str | None = None) -> Match | None:
        """Apply one match, chosen by the strategy. None if there is none that succeeds."""
        strategy = strategy or self.grammar.strategy
        if strategy not in STRATEGIES:
            raise GenesisError(f"unknown strategy {strategy}; use one of {', '.join(STRATEGIES)}")
        failed: set[tuple[object, ...]] = set()
        for match in self._matcher.in_order() if strategy == "first" else self._matcher.at_random():
            if failed and (match.rule, *order_key(match.shared)) in failed:
                continue
            if self.apply(match):
                return match
            failed.add((match.rule, *order_key(match.shared)))
        return None

    @seldom_collecting()
    def run(
        self,
        steps: int | None = None,
        *,
        until: str | None = None,
        strategy: str | None = None,
        on_step: Callable[[Match], None] | None = None,
    ) -> str:
        """Apply matches, and say why that stopped: `done`, `state`, `steps` or `no_match`."""
        steps = self.grammar.steps if steps is None else steps
        first = self.steps
        while True:
            if self.model.state in ("done", until):
                return "done" if self.model.state == "done" else "state"
            if self.steps - first == steps:
                return "steps"
            match = self.step(strategy)
            if match is None:
                return "no_match"
            if steps is None and self.steps - first > self.limits.steps:
                raise LimitError(
                    f"the grammar has not stopped after {self.limits.steps:,} steps (the last by rule "
                    f"{match.rule.name}); give --steps, or raise the limit with --max-steps"
                )
            if self.steps % _MEMORY_CHECK_STEPS == 0:
                self.limits.check_memory()
            if on_step:
                on_step(match)
