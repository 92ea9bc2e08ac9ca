"""How much a run may do, and the ways that it can end."""

from collections.abc import Callable
from time import monotonic
from typing import Literal

from genesis.derivation.rules import Match
from genesis.logic.errors import GenesisError, LimitError
from genesis.logic.limits import Limits

Stop = Literal["done", "state", "steps", "time", "no_match"]

_MEMORY_CHECK_STEPS = 256


class NoDerivationError(GenesisError):
    """The grammar is sound, but it has no design to give."""


class Budget:
    """Counts every application, those that a search takes back included."""

    def __init__(
        self,
        limits: Limits,
        steps: int | None = None,
        seconds: float | None = None,
        on_step: Callable[[Match], None] | None = None,
    ) -> None:
        self.applied = 0
        self._limits = limits
        self._steps = steps
        self._deadline = None if seconds is None else monotonic() + seconds
        self._on_step = on_step

    def exhausted(self) -> Stop | None:
        if self.applied == self._steps:
            return "steps"
        return "time" if self._deadline is not None and monotonic() >= self._deadline else None

    def charge(self, match: Match) -> None:
        self.applied += 1
        if self._steps is None and self.applied > self._limits.steps:
            raise LimitError(
                f"the grammar has not stopped after {self._limits.steps:,} steps (the last by rule "
                f"{match.rule.name}); give --steps, or raise the limit with --max-steps"
            )
        if self.applied % _MEMORY_CHECK_STEPS == 0:
            self._limits.check_memory()
        if self._on_step:
            self._on_step(match)
