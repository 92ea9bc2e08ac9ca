"""The one thread that touches the derivation."""

from collections.abc import Callable
from threading import Condition, Thread

Job = Callable[[], object]

_REST = 0.3  # seconds


class Worker:
    """Gives each job in turn to `perform`, and calls `idle` now and then while there is none."""

    def __init__(self, perform: Callable[[Job], None], idle: Job) -> None:
        self._perform, self._idle = perform, idle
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
            return self._changed.wait_for(lambda: not (self._jobs or self._busy), seconds)

    def close(self) -> None:
        self._closed = True
        self._thread.join(5)

    def _work(self) -> None:
        while not self._closed:
            with self._changed:
                self._busy = self._changed.wait_for(lambda: bool(self._jobs), _REST)
                job = self._jobs.pop(next(iter(self._jobs))) if self._busy else None
            if job is None:
                self._idle()
                continue
            self._perform(job)
            with self._changed:
                self._busy = False
                self._changed.notify_all()
