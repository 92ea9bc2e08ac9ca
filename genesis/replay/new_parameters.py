"""The same choices with other parameters: a derivation as a parametric model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from brep.elements import Element
from brep.errors import ModelError
from genesis.derivation.history import ReplayError, Step
from genesis.derivation.landmarks import landmarks_of
from genesis.derivation.stepper import Stepper
from genesis.derivation.typed_goals import element_named, element_names, renamed
from genesis.grammar.rules import Match, Rule
from genesis.logic.errors import GenesisError
from genesis.logic.terms import Term, identical, is_ground
from genesis.relations.values import elements_in
from genesis.replay.parameters_read import ParametersRead
from genesis.replay.rebuilding import regain_history
from genesis.replay.renumbered_elements import Counterparts
from genesis.replay.repeating import repeat_step, repeating, restore_generator
from genesis.replay.same_choice import Numbers, alike, exactly, numbers, same_choice
from genesis.replay.tracking_elements import Creations, ElementOrigin, made_by, with_elements, with_owners

_MOST_OFFSETS = 2000  # positions in the random sequence at which to look for the draws of an lhs


def set_parameters(derivation: Stepper, settings: Mapping[str, Any], forget: bool = False) -> int:
    """See `Derivation.set`."""
    history = derivation.history
    history.note_edits()
    if not history.made and history.current.changes is not None:
        derivation.set_henceforth(settings)
        return 0
    old, replayed = history.current.line(), replay(derivation, settings)
    derivation.grammar.configured |= settings.keys()
    if forget and replayed:
        history.drop(old[-replayed])
    return replayed


def replay(derivation: Stepper, settings: Mapping[str, Any]) -> int:
    """Returns how many steps were taken again. If none read what changed, the setting is a step of its own."""
    plan, line = Replay(derivation, settings), derivation.history.current.line()
    if plan.first is None and line[0].is_initial and not line[0].applications:
        derivation.grammar.assign(derivation.grammar.values_with(settings))
        with repeating(derivation):
            derivation.note_settings(settings)
        return 0
    if any(step.changes is None for step in line[plan.first or 0 :]):
        regain_history(derivation)
    plan.run()
    return len(line) - (plan.first or 0)


class Replay:
    """Goes back along the line to the first step that read a changed parameter, noting the origins of the elements
    that later steps name. Then it goes forward on a new branch."""

    def __init__(self, derivation: Stepper, settings: Mapping[str, Any]) -> None:
        self._derivation, self._grammar = derivation, derivation.grammar
        self._seed = derivation.chance.seed
        self._reading = ParametersRead(self._grammar)
        self._rules = {rule.name: rule for rule in self._grammar.rules}
        self._line = derivation.history.current.line()
        self._values: dict[Step, Mapping[str, Term]] = {}
        self._changed: dict[Step, set[str]] = {}
        self._plan(settings)
        readers = (place for place, step in enumerate(self._line) if self._changed[step] & self._reading.by(step))
        self.first = next(readers, None)
        """The place in the line of the first step to take again, if any."""
        self._marks: dict[Step, dict[Element, ElementOrigin]] = {}
        self._successors: dict[Element, Element | Step] = {}  # or the step that no longer makes one
        self._remade: dict[Element, Element] = {}  # for those of a saved model, what its steps made when taken again
        self._named: dict[Step, dict[str, Element]] = {}
        self._offered: dict[Step, list[Numbers]] = {}
        self._lhs_draws: dict[Step, int] = {}

    def _plan(self, settings: Mapping[str, Any]) -> None:
        """Values differ along the line only across steps that set them: other differences were never read."""
        new = former = None
        changed: set[str] = set()
        for step in reversed(self._line):
            if new is None:
                new, former = self._grammar.values_with(settings, step.values), None
            if step.values is not former:
                former = step.values
                changed = {name for name, value in new.items() if not identical(value, former.get(name))}
            self._values[step], self._changed[step] = new, changed
            if step.settings:
                new = None

    def run(self) -> None:
        """If a step cannot be replayed, no trace is left."""
        derivation, history = self._derivation, self._derivation.history
        end, made, draws, inputs = history.current, history.made, derivation.chance.draws, derivation.world.inputs[:]
        places = range(self.first or 0, len(self._line))
        with repeating(derivation):
            try:
                self._rewind(places)
                self._go_forward(places)
            except BaseException:
                derivation.goto(end)
                history.keep_only_current(made)
                derivation.chance.draws, derivation.world.inputs = draws, inputs
                raise

    def _go_forward(self, places: range) -> None:
        for place in places:
            self._take(place)

    def _note_before(self, step: Step) -> None:
        """Is called on the way back, with the model as it was before each step."""

    def _rewind(self, places: range) -> None:
        derivation = self._derivation
        wanted: set[Element] = set()
        for place in reversed(places):
            step = self._line[place]
            with self._as_taken(step, wanted):
                made = made_by(step)
                if named := [element for element in made if element in wanted]:
                    creations = Creations(made)
                    self._marks[step] = {element: creations.mark(element) for element in named}
            derivation.history.goto(step.parent)
            self._note_before(step)
            if step.rule in self._rules:
                wanted.update(elements_in(step.shared))
                self._record_alternatives(place, self._rules[step.rule])
            else:
                words = ((word, element_named(derivation.model, word)) for word in element_names(step, self._grammar))
                self._named[step] = {word: each for word, each in words if each}
                wanted.update(self._named[step].values())

    @contextmanager
    def _as_taken(self, step: Step, wanted: set[Element]) -> Iterator[None]:
        """The last of the loaded steps ends in the saved model. Within this, the model is what those steps made."""
        model, changes = self._derivation.model, step.changes or []
        if not changes or changes[-2] is not model:
            yield
            return
        saved = sorted((element for element in wanted if element.model), key=lambda each: (each.kind, each.id))
        counterparts, landmarks = Counterparts(model) if saved else None, landmarks_of(saved)
        exchange = model.revert(changes[-3:])
        try:
            if counterparts:
                self._remade = {element: counterparts.element(element, landmarks) for element in saved}
                wanted.update(self._remade.values())
            yield
        finally:
            changes[-3:] = model.revert(exchange)
            self._derivation.history.claim_changes()

    def _record_alternatives(self, place: int, rule: Rule) -> None:
        """With the model as it was before a step: where its lhs drew random numbers, and what else it offered."""
        step = self._line[place]
        self._grammar.assign(step.values)
        if self._reading.of(rule.lhs).draws_random:
            for start in range(self._line[place - 1].draws[1], step.draws[0])[:_MOST_OFFSETS]:
                self._lhs_draws[step] = start
                if exactly(step.shared, self._matches(place, rule)) or self._derivation.chance.draws == start:
                    break
            else:
                self._lhs_draws[step] = -1 if step in self._lhs_draws else step.draws[0]
        if not self._likely_unchanged(step, rule):
            self._offered[step] = list(alike(step.shared, self._matches(place, rule)))

    def _likely_unchanged(self, step: Step, rule: Rule) -> bool:
        """Then the first equal match will do, and the rest need not be found."""
        values = numbers(step.shared)
        reads_change = self._changed[step] & self._reading.of(rule.lhs).parameters
        return not values or (not reads_change and all(type(value) is int for value in values))

    def _matches(self, place: int, rule: Rule, likely: Sequence[Element] = ()) -> Iterator[Match]:
        step = self._line[place]
        restore_generator(self._derivation, self._seed, place, max(self._lhs_draws.get(step, step.draws[0]), 0))
        matcher = self._derivation.matcher
        return matcher.likeliest_first(rule, likely) if likely else matcher.in_order([rule])

    def _exactly(self, place: int, rule: Rule, shared: Term) -> Match | None:
        """Going through all the matches before it, at each step, would make a replay quadratic."""
        if not self._reading.of(rule.lhs).draws_random and is_ground(shared):
            with suppress(GenesisError, ModelError):  # perhaps from a candidate that comes after the match
                return exactly(shared, self._matches(place, rule, with_owners(elements_in(shared))))
        return exactly(shared, self._matches(place, rule))

    def _take(self, place: int) -> None:
        derivation, step = self._derivation, self._line[place]
        self._grammar.assign(self._values[step])
        try:
            match = self._match(place) if step.rule else None
            goal = renamed(
                step, {word: self._successor(element) for word, element in self._named.get(step, {}).items()}
            )
            restore_generator(derivation, self._seed, place, step.draws[0])
            taken = repeat_step(derivation, step, match, goal)
        except (GenesisError, ModelError) as error:
            raise ReplayError(f"cannot replay {step.title}: {getattr(error, 'cause', error)}") from None
        self._follow(step, taken)

    def _follow(self, step: Step, taken: Step) -> None:
        """Note what a step that stands for an old one has made in place of its elements."""
        if step in self._marks:
            creations = Creations(made_by(taken))
            self._successors |= {element: creations.find(mark) or step for element, mark in self._marks[step].items()}

    def _successor(self, element: Element) -> Element:
        remade = self._remade.get(element, element)
        successor = self._successors.get(remade, remade)
        if isinstance(successor, Step):
            raise GenesisError(
                f"{successor.title} no longer makes the {element.kind} {element}, or none that is clearly it"
            )
        return successor

    def _match(self, place: int) -> Match:
        derivation, step = self._derivation, self._line[place]
        rule = self._rules.get(step.rule or "") or self._grammar.rule(step.rule or "")
        if self._lhs_draws.get(step) == -1:
            raise GenesisError("the random numbers that its lhs drew cannot be drawn again; draw them in the rhs")
        shared = with_elements(step.shared, self._successor)
        if step not in self._offered and (match := self._exactly(place, rule, shared)):
            return match
        now = alike(shared, self._matches(place, rule))
        if now and step not in self._offered:
            here = derivation.history.current
            derivation.history.goto(step.parent)
            self._grammar.assign(step.values)
            self._offered[step] = list(alike(step.shared, self._matches(place, rule)))
            derivation.history.goto(here)
            self._grammar.assign(self._values[step])
        return same_choice(rule, numbers(shared), self._offered.get(step, ()), now)
