"""`Derivation`: what programs and every front end work through."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from brep.garbage_collection import seldom_collecting
from brep.model import Model
from genesis.derivation.budget import Budget, NoDerivationError, Stop
from genesis.derivation.history import Step
from genesis.derivation.stepper import Stepper
from genesis.derivation.strategies import Strategy
from genesis.grammar.rules import Match
from genesis.inspection.summary import measure
from genesis.logic.program import Predicate
from genesis.render.thumbnail import thumbnail

if TYPE_CHECKING:  # most runs replay nothing, so `genesis.replay` loads on use
    from genesis.replay.adapting import Adaptation


class Derivation(Stepper):
    """Starts from the solids already in `model`, if any, and runs the grammar's `initial`.

    `keep` is what `history` holds: enough to undo, only enough to save, or nothing. With `resume`, the model is
    taken to be the outcome of those steps, from `initial` on, and nothing is run.

    It has its own copy of the grammar, and so its own parameters. Edits made to `model` directly become a step.
    """

    def _failure_of(self, initial: Predicate, draws: int) -> NoDerivationError:
        from genesis.inspection.why import where_it_fails

        with self.model.trial():
            self._set_out()
            place, site = where_it_fails(self, initial, [], draws)
        return NoDerivationError(f"`initial` failed{place}; each of its goals must hold", site)

    # Running

    def step(self, strategy: str | None = None) -> Match | None:
        """Apply one match: at random, or else the first. None if there is none that succeeds."""
        self.history.note_edits()
        return Strategy(self, strategy or self.origin.strategy).step()

    def run(
        self,
        steps: int | None = None,
        *,
        until: str | None = None,
        strategy: str | None = None,
        probability: float | None = None,
        seconds: float | None = None,
        on_step: Callable[[Match], None] | None = None,
    ) -> Stop:
        """Derive a design, and say why that stopped. A search that finds none raises `NoDerivationError`."""
        self.history.note_edits()
        planned = self.grammar.steps
        if steps is None and planned is not None:
            steps = planned - self.steps if self.steps < planned else planned
        if strategy is None and probability is None:
            strategy, probability = self.origin.strategy, self.origin.probability
        budget = Budget(self.limits, steps, seconds, on_step)
        search = partial(Strategy(self, strategy, probability).run, until, budget)
        with seldom_collecting():
            if self.history.current is not self.loaded:
                return search()
            from genesis.replay.search_after_load import backing_up

            return backing_up(self, search, budget)

    def designs(
        self, strategy: str = "dfs", *, until: str | None = None, steps: int | None = None, seconds: float | None = None
    ) -> Iterator[Model]:
        """The grammar's language, each design once. The model is at a design only until the next is asked for."""
        self.history.note_edits()
        for _ in Strategy(self, strategy).designs(until, Budget(self.limits, steps, seconds)):
            design = self.history.current
            yield self.model
            self.goto(design)  # the search goes on from what it found, whatever was done to that meanwhile

    # Parameters

    def set(self, settings: Mapping[str, Any], *, forget: bool = False) -> int:
        """Give parameters new values, and make the same choices again. Returns the number of steps replayed.

        The old line stays in the history, unless you `forget` it. On `ReplayError` nothing has changed.
        """
        from genesis.replay.new_parameters import set_parameters

        self.grammar.require_plugins()
        with seldom_collecting():
            return set_parameters(self, settings, forget)

    def adapt(self, settings: Mapping[str, Any], *, forget: bool = False) -> Adaptation:
        """As `set`, but keep only the choices that still apply, and derive the rest anew."""
        from genesis.replay.adapting import adapt

        self.grammar.require_plugins()
        with seldom_collecting():
            return adapt(self, settings, forget)

    def carry_over(self, tip: Step | int | None = None) -> Adaptation:
        """After going back and taking another match, make again those of the later choices that still apply.

        They are the steps that led to `tip`: by default, the end of the branch that was left.
        """
        from genesis.replay.adapting import carry_over

        self.grammar.require_plugins()
        return carry_over(self, self.history.numbered(tip) if isinstance(tip, int) else tip)

    def seek(self, measure: str, target: float, *, by: str, tolerance: float = 1e-6) -> float:
        """`set` the parameter `by` to a value in its range that brings a measure to a target, and return that value."""
        from genesis.replay.goal_seeking import Seeker

        self.grammar.require_plugins()
        self.history.note_edits()
        return Seeker(self, measure, target, by, tolerance).seek()

    def measure(self, name: str) -> float:
        """One of the grammar's `measure(Name, Value)`, or else `volume` or `area`."""
        return measure(self, name)

    # Loaded steps

    def regain_history(self) -> None:
        """Make loaded steps undoable, by taking them again. The model stays as it is."""
        from genesis.replay.rebuilding import regain_history

        regain_history(self)

    def goto(self, step: Step | int) -> None:
        step = self.history.numbered(step) if isinstance(step, int) else step
        if self.loaded and self.loaded.changes is None and step.number < self.loaded.number:
            self.regain_history()
        super().goto(step)

    def _repr_png_(self) -> bytes | None:
        """How Jupyter displays a design."""
        return thumbnail(self.model, self.view)
