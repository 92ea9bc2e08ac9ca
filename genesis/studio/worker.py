"""The one thread that touches the derivation."""

import gc
from collections.abc import Callable, Iterator
from threading import Condition, Thread

Job = Callable[[], object]

_REST = 0.3  # seconds


def _collect_early() -> None:
    """A collection of garbage that is nearly due is better made between jobs than in the next one."""
    (young, passes, _), (most_young, most_passes, _) = gc.get_count(), gc.get_threshold()
    if gc.isenabled() and young > most_young // 2:
        gc.collect(1 if passes > most_passes else 0)


class Worker:
    """Gives each job in turn to `perform`, and calls `idle` now and then while there is none.

    Before it first rests, it takes the turns of `preparing`. A job waits for no more than one of them.
    """

    def __init__(self, perform: Callable[[Job], None], idle: Job, preparing: Iterator[str] | None = None) -> None:
        self._perform, self._idle, self._preparing = perform, idle, preparing
        self._jobs: dict[object, Job] = {}
        self._changed = Condition()
        self._busy = self._closed = False
        self._thread = Thread(target=self._work, name="studio", daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def has_waiting(self) -> bool:
        return bool(self._jobs)

    def submit(self, job: Job, key: object = None) -> None:
        """A job takes the place of a waiting one with the same key, so that a dragged slider builds no backlog."""
        with self._changed:
            self._jobs.pop(key, None)
            self._jobs[object() if key is None else key] = job
            self._changed.notify_all()

    def cancel(self, interrupt: Job) -> None:
        with self._changed:
            self._jobs.clear()
            if self._busy:
                interrupt()

    def wait(self, seconds: float) -> bool:
        """Whether everything was done in time."""
        with self._changed:
            return self._changed.wait_for(lambda: not (self._jobs or self._busy or self._preparing), seconds)

    def close(self) -> None:
        self._closed = True
        self._thread.join(5)

    def _work(self) -> None:
        while not self._closed:
            if self._preparing and not self._jobs:
                if next(self._preparing, None) is None:
                    with self._changed:
                        self._preparing = None
                        self._changed.notify_all()
                continue
            with self._changed:
                self._busy = self._changed.wait_for(lambda: bool(self._jobs), _REST)
                job = self._jobs.pop(next(iter(self._jobs))) if self._busy else None
            if job is None:
                self._idle()
                continue
            self._perform(job)
            if not self._jobs:
                _collect_early()
            with self._changed:
                self._busy = False
                self._changed.notify_all()
