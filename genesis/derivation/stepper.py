"""Applying a grammar's rules to a model, one match at a time, and moving through the steps taken."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from io import StringIO
from numbers import Integral
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal, TextIO, get_args

from brep import io, outlines
from brep.garbage_collection import seldom_collecting
from brep.model import Model
from genesis.derivation.budget import NoDerivationError
from genesis.derivation.history import History, Step
from genesis.derivation.landmarks import landmarks_of
from genesis.derivation.origin import Origin, snapshot
from genesis.derivation.typed_goals import read_goal
from genesis.derivation.validation import fault_since
from genesis.grammar.grammar import Grammar
from genesis.grammar.rules import Match, Rule
from genesis.logic.engine import Engine
from genesis.logic.errors import GenesisError, Site
from genesis.logic.limits import Limits
from genesis.logic.program import Predicate
from genesis.logic.random_generator import Chance
from genesis.logic.syntax.reader import Sentence
from genesis.logic.syntax.writer import write
from genesis.logic.terms import Term
from genesis.logic.values import to_value
from genesis.matching.matcher import Matcher
from genesis.matching.profile import Profile
from genesis.relations import World
from genesis.relations.values import elements_in
from genesis.render.options import View

if TYPE_CHECKING:
    from genesis.relations.kanren_goals import Relations

Keep = Literal["changes", "steps", "nothing"]


class Stepper:
    """What searches and replays work with. `genesis.Derivation` adds those, and says what the arguments mean."""

    def __init__(
        self,
        grammar: Grammar,
        model: Model | None = None,
        *,
        seed: int | Chance = 0,
        keep: Keep = "changes",
        limits: Limits | None = None,
        output: TextIO | None = None,
        fuse: bool = True,
        validate: bool = False,
        profile: Profile | None = None,
        resume: list[Step] | None = None,
        origin: Origin | None = None,
    ) -> None:
        if keep not in get_args(Keep):
            raise GenesisError(f"keep is one of {', '.join(get_args(Keep))}, not {keep!r}")
        if not isinstance(seed, Integral | Chance):
            raise GenesisError(f"a seed is a whole number, not {seed!r}")
        self.model = model or Model()
        self.chance = seed if isinstance(seed, Chance) else Chance(int(seed))
        self.keep = keep
        has_input = len(self.model.solids.slots) > 1
        self.origin = origin or Origin(snapshot(self.model) if has_input and keep != "nothing" else None)
        self.limits = limits or Limits()
        self.world = World(self.model, self.model.solids)
        self._validate = validate
        self._profile = profile
        self.on_attempt: Callable[[Match, int, list[Any] | None], None] | None = None
        """Is told each match that is tried, the draws before it, and its journal, or None if its rhs failed."""
        self._latest_changes: list[Any] = []
        self._new_engine: Callable[[], Engine]
        self._new_engine = lambda: Engine(self.grammar.program, self.world, self.chance, self.limits, output, fuse)
        self.adopt(grammar.copy())
        self.history = History(self.model, resume[0] if resume else self.begin())
        for step in (resume or [])[1:]:
            self.history.add(step)
        self.chance.draws = self.history.current.draws[1]
        self.loaded = self.history.current if resume else None  # the last step that came from a file
        self.dead_end: tuple[object, ...] | None = None  # a step, and the key of a match not to take from it

    def use(self, grammar: Grammar) -> None:
        """Go on with another grammar, or another reading of this one. The model and its history stay."""
        carried: dict[int, Mapping[str, Term]] = {}
        grammar = grammar.copy()
        for step, values in [(step, step.values) for step in (*self.history.steps.values(), self.history.current)]:
            if id(values) not in carried:
                carried[id(values)] = grammar.carried_over(values, self.grammar)
            step.values = carried[id(values)]
        grammar.assign(self.history.current.values)
        self.adopt(grammar)

    def adopt(self, grammar: Grammar) -> None:
        """`use`, leaving the parameters that history holds as they are."""
        self.grammar = grammar
        self.engine = self._new_engine()
        self.matcher = Matcher(self.engine, self.model, grammar.rules, self._profile, self._now)
        self._rhs = {rule: self.engine.procedure(rule.rhs, 2) for rule in grammar.rules}

    def _now(self) -> Step:
        return self.history.current

    def _read(self, goal: str, name: str) -> Sentence:
        return read_goal(goal, name, self.grammar, self.model)

    @property
    def steps(self) -> int:
        """The rule applications that led to the model as it is."""
        return self.history.current.applications

    @property
    def view(self) -> View | None:
        """The view that the grammar names, or else the last grammar before it to name one."""
        return self.grammar.view or self.origin.view

    # Asking

    @cached_property
    def relations(self) -> Relations:
        """The grammar's conditions as kanren goals."""
        from genesis.relations.kanren_goals import Relations

        return Relations(lambda: self.engine)

    def solve(self, goal: str, name: str = "<goal>") -> Iterator[dict[str, Term]]:
        """The answers to a goal, as terms. Its operations last only until the next answer is asked for."""
        with self.model.trial(), self._without_drawing():
            yield from self.engine.answers(self._read(goal, name))

    def query(self, goal: str) -> list[dict[str, Any]]:
        """All answers to a goal, each giving its variables as Python values. The model is left as it was."""
        return [{name: to_value(term, list) for name, term in answer.items()} for answer in self.solve(goal)]

    def number(self, name: str) -> float | None:
        """The first answer of one of the grammar's measures, such as `score/1`."""
        with self._without_drawing():
            return self.matcher.number((name, 1))

    def matches(self, rule: Rule | str | None = None) -> Iterator[Match]:
        """A rule's matches, or every rule's, in order. Each is good for the model as it is now."""
        self.history.note_edits()
        self.grammar.require_plugins()
        rules = None if rule is None else [self.grammar.rule(rule)]
        draws = self.chance.draws
        for match in self.matcher.in_order(rules):
            draws, self.chance.draws = self.chance.draws, draws
            yield match
            draws, self.chance.draws = self.chance.draws, draws
        self.chance.draws = draws

    @contextmanager
    def _without_drawing(self) -> Iterator[None]:
        """Merely looking must not advance the random generator."""
        draws = self.chance.draws
        try:
            yield
        finally:
            self.chance.draws = draws

    # Changing

    def apply(self, match: Match) -> bool:
        """Run a match's right-hand side. If that fails or raises, the model is as it was.

        A match that was found before the model last changed is refused, unless its left-hand side still holds.
        """
        history, rule = self.history, match.rule
        history.note_edits()
        if match.found_at is not history.current or rule not in self._rhs:
            match = self._found_again(match)
            rule = match.rule
        if not rule.rhs.clauses:
            raise GenesisError(f"rule {rule.name} has no rhs", rule.lhs.clauses[0].sentence.site)
        if self.dead_end and self.dead_end == (history.current, match.key):
            return False
        started, draws = perf_counter() if self._profile else 0, self.chance.draws
        step = Step(rule.name, match.shared, applications=history.current.applications + 1)
        if self.keep != "nothing":
            step.landmarks = landmarks_of(elements_in(match.shared))
        action = partial(self._rhs[rule].perform, (rule.term, match.shared), match.ground, match.constraints)
        applied = self._take(step, action, rule.rhs.clauses[0].sentence.site)
        if self._profile:
            self._profile.note_application(rule, applied, perf_counter() - started)
        if applied:
            self._record(step)
        if self.on_attempt:
            self.on_attempt(match, draws, self._latest_changes if applied else None)
        return applied

    def _found_again(self, match: Match) -> Match:
        key, elements = match.key[1:], elements_in(match.shared)
        with self._without_drawing():
            self.chance.draws = match.draws
            for fresh in self.matcher.in_order([self.grammar.rule(match.rule)]):
                if fresh.key[1:] == key and elements_in(fresh.shared) == elements:
                    return fresh
        raise GenesisError(f"the match {match!r} no longer holds: the model has changed since it was found")

    def do(self, goal: str, name: str = "<goal>") -> dict[str, Term] | None:
        """Run a goal to its first answer, and keep what it does as a step. None if it has no answer."""
        self.history.note_edits()
        sentence, first = self._read(goal, name), None
        answers = self.engine.answers(sentence)
        step = Step(goal=goal, applications=self.steps, landmarks=landmarks_of(elements_in(sentence.term)))

        def find() -> bool:
            nonlocal first
            first = next(answers, None)
            return first is not None

        if self._take(step, find):
            self._record(step)
        return first

    def operates(self, goal: str, name: str = "<goal>") -> bool:
        """Whether a goal's first answer changes the model. The goal prints nothing meanwhile."""
        output, self.engine.output = self.engine.output, StringIO()
        try:
            with self.model.trial(), self._without_drawing():
                mark = self.model.mark()
                answer = next(self.engine.answers(self._read(goal, name)), None)
                return answer is not None and len(self.model.journal) > mark
        finally:
            self.engine.output = output

    def read(self, path: str) -> None:
        """Read a mesh or outlines into the model, as a step. `input/1` gives its solids too."""
        self.history.note_edits()
        step = Step(goal=f"load {path}", applications=self.steps)

        def add() -> bool:
            reader = outlines if str(path).lower().endswith(tuple(outlines.READABLE)) else io
            self.world.inputs += reader.read(self.model, path)
            return True

        self._take(step, add)
        self._record(step)

    def note_settings(self, names: Iterable[str]) -> None:
        """Record as a step that these parameters have just been set."""
        goal = "set " + " ".join(f"{name}={write(self.grammar.values[name])}" for name in names)
        step = Step(goal=goal, applications=self.steps)
        self._take(step, lambda: True)
        self._record(step)

    def set_henceforth(self, settings: Mapping[str, Any]) -> None:
        """Give parameters new values from here on, as a step. Before any other step, `initial` runs again."""
        self.history.note_edits()
        self.grammar.require_plugins()
        before, root = self.grammar.values, self.history.current
        self.grammar.configure(settings)
        if self.history.made or root.changes is None:
            return self.note_settings(settings)
        undone, self.chance.draws = self.model.revert(root.changes), root.draws[0]
        try:
            self.history = History(self.model, self.begin())
        except BaseException:
            root.changes, self.chance.draws = self.model.revert(undone), root.draws[1]
            self.history.claim_changes()
            self.grammar.assign(before)
            raise

    def begin(self) -> Step:
        """Run `initial`, for a history to start with."""
        self.grammar.require_plugins()
        initial, step = self.grammar.program.main.predicates.get(("initial", 0)), Step()
        site = initial.clauses[0].sentence.site if initial and initial.clauses else None

        def start() -> bool:
            self._set_out()
            return not (initial and site) or self.engine.procedure(initial, 0).perform(())

        draws = self.chance.draws
        with seldom_collecting():
            if not self._take(step, start, site) and initial:
                raise self._failure_of(initial, draws)
        return step

    def _set_out(self) -> None:
        self.model.set_state("start")
        if self.grammar.units and not self.model.units:
            self.model.set_units(self.grammar.units)

    def _failure_of(self, initial: Predicate, draws: int) -> NoDerivationError:
        return NoDerivationError("`initial` failed", initial.clauses[0].sentence.site)

    def _take(self, step: Step, action: Callable[[], bool], site: Site | None = None) -> bool:
        model, draws = self.model, self.chance.draws
        self.engine.check_interruption()
        outermost, mark = not model.recording, model.mark()
        try:
            if not action():
                model.rollback(mark)
                return False
            if self._validate and (fault := fault_since(model, mark)):
                culprit = f"step {step.applications}, by rule {step.rule}," if step.rule else f"`{step}`"
                raise GenesisError(f"{culprit} broke the model: {fault}", site)
            if self.keep == "changes":
                step.changes = model.journal[mark:]
            if self.on_attempt:
                self._latest_changes = step.changes or model.journal[mark:]
        except BaseException:
            model.rollback(mark)
            self.chance.draws = draws
            raise
        finally:
            if outermost:
                model.commit()
        step.draws, step.values = (draws, self.chance.draws), self.grammar.values
        return True

    def _record(self, step: Step) -> None:
        self.history.claim_changes()
        if self.keep == "nothing":
            self.history.current = step
        else:
            self.history.add(step)

    # Moving through history

    def goto(self, step: Step | int) -> None:
        """Restore the model, parameters and random generator to just after a step. New steps then branch from it."""
        self.history.note_edits()
        step = self.history.numbered(step) if isinstance(step, int) else step
        self.history.goto(step)
        self.chance.draws = step.draws[1]
        self.grammar.assign(step.values)

    def undo(self) -> bool:
        """False if there is nothing to undo."""
        self.history.note_edits()
        parent = self.history.current.parent
        if parent:
            self.goto(parent)
        return parent is not None

    def redo(self) -> bool:
        """Take the step that was last undone from here. False if there is none."""
        self.history.note_edits()
        children = self.history.current.children
        if not children:
            return False
        self.goto(children[-1])
        return True

    def interrupt(self) -> None:
        """From a signal handler or another thread: raise `KeyboardInterrupt` in what is running, where that is safe."""
        self.engine.interrupted = True
