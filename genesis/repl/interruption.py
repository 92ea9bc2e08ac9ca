"""Ctrl-C, made to land where the model can be put back."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

from brep.model import Model
from genesis.derivation.history import History

# Stopped half way, these would leave a model or a history that nothing can mend.
_DELICATE = {
    function.__code__
    for function in (Model.rollback, Model.revert, Model.commit, History.goto, History.add, History.keep_only_current)
}


class Interruption:
    """The first Ctrl-C asks the derivation to stop. A second one insists."""

    def __init__(self, ask_to_stop: Callable[[], None]) -> None:
        self._ask_to_stop = ask_to_stop
        self._insist = False

    @contextmanager
    def handled(self) -> Iterator[None]:
        self._insist = False
        before = signal.signal(signal.SIGINT, self._on_signal)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """For work that does not change the session's model, and so has no need of a safe point."""
        before, self._insist = self._insist, True
        try:
            yield
        finally:
            self._insist = before

    def _on_signal(self, _: int, frame: FrameType | None) -> None:
        if self._insist and not any(caller.f_code in _DELICATE for caller, _ in walk_stack(frame)):
            raise KeyboardInterrupt
        self._insist = True
        self._ask_to_stop()


@contextmanager
def uninterrupted() -> Iterator[None]:
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
