"""A b-graph (thesis Definition 7.4), and the journal that takes its changes back."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar
from weakref import ref

from brep.changes import BACKLOG, ChangeFeed, Recording
from brep.elements import ALIVE, DEAD, KINDS, UNBORN, EdgeHalf, Element, Face, Loop, Shell, Solid, Vertex
from brep.errors import DeadElementError, PreconditionError
from brep.labels import Label, Labels
from brep.units import MICRONS, unit_named

if TYPE_CHECKING:
    from brep.instances import Instance

E = TypeVar("E", bound=Element)


class Table(Generic[E]):
    """The live elements of one kind, in order of creation."""

    __slots__ = ("_holes", "_model", "entries", "kind")

    def __init__(self, model: Model, kind: type[E]) -> None:
        self._model = model
        self.kind = kind
        self._holes = 1
        self.entries: list[Any] = [None]
        """By id: the element, None, or the `Instance` that has yet to make it."""

    @property
    def slots(self) -> list[E | None]:
        """By id: the element, or None."""
        if self._model.unexpanded and self.kind is not Solid:
            for instance in list(self._model.unexpanded):
                instance.expand()
        return self.entries

    @property
    def next_id(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[E]:
        return filter(None, self.slots)

    def __len__(self) -> int:
        return len(self.entries) - self._holes

    def add(self, element: E) -> None:
        slots = self.entries
        element.id = len(slots)
        element.labels = ()
        element.model = model = self._model
        slots.append(element)
        model.log((element, self, UNBORN))

    def remove(self, element: E) -> None:
        element.model = self.entries[element.id] = None
        self._holes += 1
        self._model.log((element, self, ALIVE))

    def restore(self, element: E, status: int) -> int:
        """Put an element in the given status and return the one it had. Unborn, it gives back its id."""
        slots = self.entries
        element.model = self._model if status == ALIVE else None
        if status == UNBORN:
            slots.pop()
        elif status == DEAD:
            slots[element.id] = None
            self._holes += 1
        elif element.id == len(slots):
            slots.append(element)
            return UNBORN
        else:
            slots[element.id] = element
            self._holes -= 1
            return DEAD
        return ALIVE

    def restore_run(self, start: int, members: list[Any], status: int) -> None:
        """Make the entries from one id on alive or dead."""
        if start == len(self.entries):
            self.entries += members
        else:
            self.entries[start : start + len(members)] = [None] * len(members) if status == DEAD else members
            self._holes += len(members) if status == DEAD else -len(members)

    def exchange(self, slots: list[E | None]) -> list[E | None]:
        """Hold these elements, each at its id, and return those held before, which count as dead meanwhile."""
        before = self.slots[:]
        for element in self:
            element.model = None
        self.fill(slots)
        for element in self:
            element.model = self._model
        return before

    def fill(self, slots: list[E | None]) -> None:
        self.entries[:], self._holes = slots, slots.count(None)


class Contents(NamedTuple):
    """All that a model holds, while it is set aside. The default is an empty model's."""

    slots: tuple[list[Any], ...] = ([None],) * len(KINDS)
    labels: dict[Hashable, dict[int, Label]] | None = None
    next_serial: int = 0
    state: str = "start"
    units: str | None = None


class Model:
    """Solids, their labels, their units and a state.

    While a mark is held, each change appends `target, field, old value` to the flat list `journal`. The
    field is an attribute's name, or the table, label index, instance or model whose `restore` takes the change back.
    """

    def __init__(self) -> None:
        self.journal: list[Any] = []
        # Until something follows the model, this tells only that something changed.
        self._unrecorded = deque[Any](maxlen=1)
        self.log: Callable[[Iterable[Any]], None] = self._unrecorded.extend
        self.recording = False
        self._feeds: list[ref[ChangeFeed]] = []
        self._recordings: list[ref[Recording]] = []
        self._epoch = 0
        self.state = "start"
        self.units: str | None = None
        self.solids = Table(self, Solid)
        self.shells = Table(self, Shell)
        self.faces = Table(self, Face)
        self.loops = Table(self, Loop)
        self.halves = Table(self, EdgeHalf)
        self.vertices = Table(self, Vertex)
        tables: tuple[Table[Any], ...]
        tables = (self.solids, self.shells, self.faces, self.loops, self.halves, self.vertices)
        self.tables: dict[type[Element], Table[Any]] = dict(zip(KINDS, tables, strict=True))
        self.part_tables: tuple[Table[Any], ...] = tables[1:]
        self.unexpanded: dict[Instance, None] = {}
        self.labels = Labels(self)

    def require(self, *elements: Element | None) -> None:
        """Refuse any element that is not alive in this model."""
        for element in elements:
            if element is not None and element.model is not self:
                fate = "no longer exists" if element.model is None else "belongs to another model"
                raise DeadElementError(f"{element.kind} {element} {fate}")

    def set(self, target: object, field: str, value: object) -> None:
        self.log((target, field, getattr(target, field)))
        setattr(target, field, value)

    def set_state(self, state: str) -> None:
        self.set(self, "state", state)

    def set_units(self, spelling: str) -> None:
        """Say what a length of 1 stands for. No coordinate changes."""
        units = unit_named(spelling)
        if units is None:
            raise PreconditionError(f"unknown units {spelling!r}; use one of {', '.join(MICRONS)}")
        self.set(self, "units", units)

    def kill(self, element: Element) -> None:
        """Remove an element and its labels. The caller has already unlinked it."""
        for label in element.labels:
            self.labels.remove(element, label.attribute, label.value)
        self.tables[type(element)].remove(element)

    def exchange(self, contents: Contents) -> Contents:
        """Hold other elements and labels, as one change, and return those held before."""
        before = self.restore(self, contents)
        self.log((self, self, before))
        return before

    def restore(self, _: Model, contents: Contents) -> Contents:
        """Take back an `exchange`."""
        slots = tuple(table.exchange(each) for table, each in zip(self.tables.values(), contents.slots, strict=True))
        labels = self.labels.exchange(contents.labels or {})
        before = Contents(slots, labels, self.labels.next_serial, self.state, self.units)
        self.labels.next_serial, self.state, self.units = contents.next_serial, contents.state, contents.units
        for feed in self._followers():
            feed.lose_track()
        return before

    @property
    def revision(self) -> tuple[int, int]:
        """Equal at two times only if nothing changed between them."""
        if self._unrecorded:
            self.flush()
        return self._epoch, len(self.journal)

    def flush(self) -> None:
        """Pass on the changes that were made with no mark held."""
        if self._unrecorded:
            entries = list(self._unrecorded)
            self._unrecorded.clear()
            self._add_to_recordings(entries)
            self._epoch += 1
            for feed in self._followers():
                feed.lose_track() if len(entries) == self._unrecorded.maxlen else feed.add(entries)

    def record(self) -> Recording:
        """A recording of the changes from now on, for as long as it is referred to."""
        self.flush()
        recording = Recording(self)
        self._recordings = [*(link for link in self._recordings if link()), ref(recording)]
        self._hold_unrecorded(None)
        return recording

    def _hold_unrecorded(self, most: int | None) -> None:
        self._unrecorded = deque(maxlen=most)
        if not self.recording:
            self.log = self._unrecorded.extend

    def _add_to_recordings(self, entries: Iterable[Any]) -> None:
        for link in self._recordings:
            if recording := link():
                recording.entries += entries

    def follow(self) -> ChangeFeed:
        """A feed of the changes from now on."""
        feed = ChangeFeed(self)
        if self._unrecorded.maxlen == 1:
            self._hold_unrecorded(BACKLOG)
        self._feeds = [*map(ref, self._followers()), ref(feed)]
        return feed

    def _followers(self) -> list[ChangeFeed]:
        return [feed for link in self._feeds if (feed := link())] if self._feeds else []

    def mark(self) -> int:
        """Name the present, so that `rollback` can return to it. Changes are recorded until `commit`."""
        self.recording, self.log = True, self.journal.extend
        return len(self.journal)

    def rollback(self, mark: int) -> None:
        """Take back everything since the mark, exactly: ids and orders are as they were."""
        for feed in self._followers():
            feed.before_rollback(mark)
        journal = self.journal
        pop = journal.pop
        self._epoch += 1
        while len(journal) > mark:
            old, field, target = pop(), pop(), pop()
            if type(field) is str:
                setattr(target, field, old)
            else:
                field.restore(target, old)

    def revert(self, changes: list[Any]) -> list[Any]:
        """Take back journal entries that were the last to be committed. Reverting the result makes them again."""
        if self.recording:
            raise PreconditionError("committed changes cannot be reverted while a mark is held")
        self.flush()
        inverse: list[Any] = []
        for old, field, target in zip(changes[::-3], changes[-2::-3], changes[-3::-3], strict=True):
            if type(field) is str:
                inverse += (target, field, getattr(target, field))
                setattr(target, field, old)
            else:
                inverse += (target, field, field.restore(target, old))
        self._epoch += 1
        for feed in self._followers():
            feed.after_revert(changes)
        self._add_to_recordings(inverse)
        return inverse

    def commit(self) -> None:
        """Keep what was done, drop every mark and stop recording."""
        for link in self._feeds:
            if feed := link():
                feed.before_commit()
        if self._recordings:
            if self._unrecorded:
                self.flush()
            self._add_to_recordings(self.journal)
        self.journal.clear()
        self._epoch += 1
        self.recording, self.log = False, self._unrecorded.extend

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Roll the block back however it ends."""
        with self.atomic():
            mark = self.mark()
            yield
            self.rollback(mark)

    def atomic(self) -> _Atomic:
        """A block that is rolled back if it raises."""
        return _Atomic(self)


class _Atomic:
    __slots__ = ("_mark", "_model", "_outermost")

    def __init__(self, model: Model) -> None:
        self._model = model

    def __enter__(self) -> None:
        self._outermost = not self._model.recording
        self._mark = self._model.mark()

    def __exit__(self, raised: object, *_: object) -> None:
        if raised is not None:
            self._model.rollback(self._mark)
        if self._outermost:
            self._model.commit()
