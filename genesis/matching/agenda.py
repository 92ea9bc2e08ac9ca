"""Finding the next match without looking again at what has not changed.

A *scan* is a goal of an lhs that enumerates faces, labels or the like. When the goals after a scan fail for some
candidate, the candidate is *suspended*: the agenda records which parts of the model those goals read (their *topics*),
and later scans skip it. When one of those parts changes, it is *resumed*. This only saves time: which matches are
found, and which one is chosen at random, never depend on what is suspended.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain
from typing import Any

from sortedcontainers import SortedList

from brep.changes import ChangeFeed
from brep.elements import Element
from brep.model import Model
from genesis.logic.engine import Engine
from genesis.logic.primitives import VOLATILE
from genesis.relations.dependencies import REGROUPED, topics_of
from genesis.relations.enumerations import Source

Key = Callable[[], Hashable]

FAILURES_BEFORE_SUSPENDING = 16  # failures in one scan that are cheaper to repeat than to remember
_DRAWS = 32  # random tries at a match; a source no longer than this is scanned in order
_SAMPLE_SIZE = 16  # matches to choose among when those tries fail


class Cursor:
    """The state of one scan. Every candidate up to `frontier` is either in `active` or suspended."""

    __slots__ = ("active", "frontier")

    def __init__(self) -> None:
        self.active = SortedList()
        self.frontier = -1

    def candidates(self, source: Source, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, Any]]:
        if new := [position for position, _ in source.after(self.frontier)]:
            self.active.update(new)
            self.frontier = new[-1]
        while (position := next(self.active.irange(start), None)) is not None and (stop is None or position < stop):
            start = position + 1
            candidate = source.at(position)
            if candidate is None:
                self.active.remove(position)
            else:
                yield position, candidate


def _fixed_topics(*topics: Hashable) -> tuple[Hashable, ...]:
    return topics


class Agenda:
    def __init__(self, engine: Engine, model: Model) -> None:
        self.found = 0
        """The number of matches so far. The caller adds one for each answer that it takes from an lhs."""
        self.sample_seed: int | None = None
        """While set, scans give a random sample of their candidates, and this seeds it."""
        self.partial = False
        """Whether a scan has left candidates out because it was sampling."""
        self.likely: Sequence[Element] = ()
        """Scans whose order is free try these first, and then every candidate as usual."""
        self._reads = engine.reads
        self._model = model
        self._feed: ChangeFeed | None = None
        self.forget()

    def forget(self) -> None:
        self._cursors: dict[Hashable, Cursor] = {}
        self._suspended: dict[Hashable, list[tuple[Cursor, int]]] = {}
        self._entries = 0

    def resume_changed(self) -> None:
        """Resume the candidates that depend on anything that has changed since the last call."""
        self._reads.clear()
        if self._feed is None:
            return
        went_back = self._feed.went_back
        changes = self._feed.drain()
        topics = topics_of(changes or [])
        # A resumed candidate stays listed under its other topics, so all entries are dropped when there are too many.
        too_many = self._entries > 100_000 + 64 * len(self._model.halves)
        if changes is None or went_back or too_many or not topics.isdisjoint(REGROUPED):
            self.forget()
            self._feed = None
            return
        pending = list(self._suspended.keys() & topics)
        while pending:
            for cursor, position in self._suspended.pop(pending.pop(), ()):
                if position not in cursor.active:
                    cursor.active.add(position)
                    pending.append(cursor)  # resuming in a nested scan resumes the outer candidate too

    def scan(self, key: Key, source: Source, in_order: bool) -> Iterator[Any]:
        """The candidates worth trying. `key()` identifies the goal in the lhs and the bindings made before it."""
        self._reads.append((_fixed_topics, source.topic))
        if self.likely and not in_order:
            return chain(source.among(self.likely), self._in_order(key, source))
        if self.sample_seed is None or in_order or len(source) <= _DRAWS:
            return self._in_order(key, source)
        return self._at_random(key, source, self.sample_seed + self.found)

    def _in_order(self, key: Key, source: Source, start: int = 0, stop: int | None = None) -> Iterator[Any]:
        cursor, reads = self._cursors.get(key()) if self._cursors else None, self._reads
        if cursor is None:
            failures = 0
            for position, candidate in source.after(-1):
                found = self.found
                yield candidate
                failures += self.found == found
                if failures > FAILURES_BEFORE_SUSPENDING:
                    cursor, start = self._open(key), position + 1
                    break
            else:
                return
        reads.append((_fixed_topics, cursor))
        for position, candidate in cursor.candidates(source, start, stop):
            found, first_read = self.found, len(reads)
            yield candidate
            if self.found == found:
                self._suspend(cursor, position, first_read)

    def _at_random(self, key: Key, source: Source, seed: int) -> Iterator[Any]:
        """Draw candidates until one matches, which is a uniform choice. If none does, scan from a random position."""
        self.partial = True
        found, size = self.found, len(source)
        for _ in range(_DRAWS + 1):
            seed = (seed * 6364136223846793005 + 1442695040888963407) % 2**64
            position = source.position(seed * size >> 64)
            candidate = source.at(position)
            if candidate is not None:
                yield candidate
                if self.found > found:
                    return
        if key() not in self._cursors:
            self._open(key)
        for start, stop in ((position, None), (0, position)):
            for candidate in self._in_order(key, source, start, stop):
                if self.found - found >= _SAMPLE_SIZE:
                    return
                yield candidate

    def _open(self, key: Key) -> Cursor:
        self._feed = self._feed or self._model.follow()
        self._entries += 1000
        cursor = self._cursors[key()] = Cursor()
        return cursor

    def _suspend(self, cursor: Cursor, position: int, first_read: int) -> None:
        topics: set[Hashable] = set()
        reads = self._reads[first_read:]
        del self._reads[first_read:]
        for scope, *inputs in reads:
            more = scope(*inputs)
            if more is None:
                self._reads.append(VOLATILE)
                return
            topics.update(more)
        cursor.active.discard(position)
        self._entries += len(topics)
        entry = (cursor, position)
        for topic in topics:
            self._suspended.setdefault(topic, []).append(entry)
