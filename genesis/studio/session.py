"""What the panels share: the derivation, the canvas, the worker, and a place for messages."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any
from weakref import WeakKeyDictionary

import viser

from brep.elements import Face
from brep.errors import ModelError
from genesis import Derivation, GenesisError
from genesis.storage.chaining import start_again
from genesis.studio.live_view import status_of
from genesis.studio.preloading import preload
from genesis.studio.rederiving import catch_up, start_with
from genesis.studio.scene.canvas import Canvas
from genesis.studio.widgets import Text, buttons, on_change
from genesis.studio.worker import Job, Worker

_FRAME = 0.25  # seconds between pictures of a run, at least
_FIRST_RUN = 30  # seconds, since some grammars never end
_ALARM = "color:#c92a2a;font-family:monospace"


class Session:
    """`design` belongs to the worker. A job may return a message. The `options` are those of `Derivation`."""

    def __init__(self, server: viser.ViserServer, design: Derivation, options: Mapping[str, Any]) -> None:
        self.server, self.gui, self.design, self.options = server, server.gui, design, options
        self.canvas = Canvas(server)
        self.worker = Worker(self._perform, self._watch_files, preload(design))
        self.refreshers: list[Job] = []
        self.finishers: list[Job] = []  # slower, and so only when a page is open and no job waits
        self.made_rules: dict[str, bytes] = {}  # by demonstration, each as its zip
        self._chosen: WeakKeyDictionary[Derivation, set[int]] = WeakKeyDictionary()
        self.previewing = False  # the canvas shows a step that has been taken back
        self._status, self._message = Text(self.gui), Text(self.gui, "color:#1864ab;min-height:3.2em")
        self._error, self._broken = Text(self.gui, _ALARM), Text(self.gui, _ALARM)
        self._next_frame = 0.0
        self._stamps = self._last_look = self._read_stamps()
        server.on_client_connect(lambda _: self.worker.submit(self._finish))

    def buttons(self, label: str, jobs: Mapping[str, Job]) -> Any:
        return buttons(self.gui, label, {name: partial(self.worker.submit, job) for name, job in jobs.items()})

    def on_change(self, handle: Any, job: Callable[[Any], object]) -> None:
        on_change(handle, lambda value: self.worker.submit(partial(job, value), id(handle)))

    def stop(self) -> None:
        """From any thread."""
        self.worker.cancel(lambda: self.design.interrupt())

    def say(self, message: str) -> None:
        self._message.say(message or " ")  # it keeps its room, so that buttons stay under the pointer

    def progress(self, _: object = None) -> None:
        """Show a run now and then, spending at most a fifth of the time on that."""
        started = perf_counter()
        if started >= self._next_frame:
            self.canvas.mark([])
            self._draw()
            self._next_frame = perf_counter() + max(_FRAME, 4 * (perf_counter() - started))

    def first_run(self) -> str:
        self.say("Deriving...")
        deadline = perf_counter() + _FIRST_RUN

        def watch(_: object) -> None:
            self.progress()
            if perf_counter() > deadline:
                self.design.interrupt()

        self.design.run(on_step=watch)
        return "Derived. Drag the Timeline back to see how, or try New seed."

    def face_at(self, origin: Sequence[float], direction: Sequence[float]) -> Face | None:
        self.canvas.show(self.design)  # in place of any preview
        number = self.canvas.face_at(origin, direction)
        return None if number is None else self.design.model.faces.slots[number]

    def keep_choices(self, steps: Iterable[int]) -> None:
        """These steps, by their counts, are not left to the grammar when it is saved."""
        self._chosen.setdefault(self.design, set()).update(steps)

    def restart(self, seed: int | None = None, settings: Mapping[str, Any] | None = None) -> None:
        self.design = start_again(self.design, seed, settings, **self.options)

    def take_up(self, design: Derivation) -> None:
        self.design = design
        self._stamps = self._read_stamps()
        self._broken.say()

    def _draw(self) -> None:
        self.canvas.show(self.design)
        self._status.say(status_of(self.design))

    def _perform(self, job: Job) -> None:
        if job != self._finish:
            self._perform_and_show(job)
        self._finish()

    def _finish(self) -> None:
        for finish in self.finishers:
            if self.server.get_clients() and not (self.worker.has_waiting or self.previewing):
                self._attempt(finish)

    def _perform_and_show(self, job: Job) -> None:
        self.previewing = False
        self._error.say()
        self.say("")
        message = self._attempt(job)
        with suppress(KeyboardInterrupt):  # one that came too late must not stop what comes next
            self.design.engine.check_interruption()
        if not self.previewing:
            for refresh in (self._draw, *self.refreshers):
                message = self._attempt(refresh) or message
        self.say(message)  # last, so that it is true of what is shown

    def _attempt(self, job: Job) -> str:
        try:
            message = job()
            return message if isinstance(message, str) else ""
        except KeyboardInterrupt:
            return "Stopped."
        except Exception as error:  # unsaved work must outlive even a fault of ours
            known = isinstance(error, GenesisError | ModelError)
            self._error.say(self._without_folders(error) if known else f"a fault in Genesis itself: {error!r}")
            return ""

    def _without_folders(self, error: Exception) -> str:
        text, folders = str(error), {f"{path.parent}{os.sep}" for path in self.design.grammar.files if path.parent.name}
        for folder in sorted(folders, key=len, reverse=True):
            text = text.replace(folder, "")
        return text

    def _read_stamps(self) -> list[object]:
        return list(map(_stamp, self.design.grammar.files))

    def _watch_files(self) -> None:
        """A file must rest from one look to the next, or it could be read while an editor has half written it."""
        before, stamps = self._last_look, self._read_stamps()
        self._last_look = stamps
        if before == stamps != self._stamps:
            self._stamps = stamps
            self.worker.submit(self._reload)

    def _reload(self) -> str:
        old = self.design
        chosen = self._chosen.get(old, set())
        self.say("Deriving again...")
        try:
            self.design = start_with(old.grammar.reloaded(), old, **self.options)
            lost = catch_up(self.design, old, chosen, self.progress)
        except BaseException as error:
            self.design = old
            if not isinstance(error, GenesisError | ModelError):
                raise
            self._broken.say(self._without_folders(error))
            return "The last good grammar stays in use, with its design."
        self._broken.say()
        self.keep_choices(chosen)
        missed = f" {lost:,} of your choices could not be made again, so the grammar chose." if lost else ""
        return f"Reloaded the grammar, and derived again to step {self.design.steps:,}.{missed}"


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
