"""A tree of boxes that is divided only where it is asked about (a lazy bounding volume hierarchy).

Most of a model is never asked about, and an R-tree library takes longer to load and fill than a house's questions
take to answer. A branch that has changed as often as it had members is joined again, which keeps the tree balanced.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

from brep.geometry.boxes import Box, box_around

K = TypeVar("K", bound=Hashable)

_LEAF = 24  # boxes, which are quicker to go through than to divide


class _Division(NamedTuple):
    """A box belongs to the first half if the sum of its ends on the axis is less than `middle`."""

    axis: int
    middle: float
    halves: tuple[BoxTree, BoxTree]  # type: ignore[type-arg]


class BoxTree(Generic[K]):
    __slots__ = ("_bounds", "_changes_left", "_division", "_members")

    def __init__(self, members: dict[K, Box]) -> None:
        """It takes over the dictionary."""
        self._members = members
        self._division: _Division | None = None
        self._bounds: Box | None = None
        self._changes_left = 0

    def add(self, key: K, box: Box) -> None:
        self._leaf_to_change(box)[key] = box

    def remove(self, key: K, box: Box) -> None:
        del self._leaf_to_change(box)[key]

    def bounds(self) -> Box | None:
        """The least box around all; None if there are none."""
        if self._bounds is None:
            if self._division is None:
                boxes = list(self._members.values())
            else:
                boxes = [box for half in self._division.halves if (box := half.bounds())]
            if boxes:
                self._bounds = box_around(chain.from_iterable(boxes))
        return self._bounds

    def meeting(self, box: Box) -> Iterator[K]:
        """In no set order. The tree must not change meanwhile."""
        (left, front, bottom), (right, back, top) = box
        waiting = [self]
        while waiting:
            node = waiting.pop()
            if (bounds := node._bounds or node.bounds()) is None:
                continue
            (x0, y0, z0), (x1, y1, z1) = bounds
            if not (x0 <= right and x1 >= left and y0 <= back and y1 >= front and z0 <= top and z1 >= bottom):
                continue
            if len(node._members) > _LEAF:
                node._divide()
            if node._division is not None:
                waiting += node._division.halves
                continue
            for key, ((x0, y0, z0), (x1, y1, z1)) in node._members.items():
                if x0 <= right and x1 >= left and y0 <= back and y1 >= front and z0 <= top and z1 >= bottom:
                    yield key

    def _leaf_to_change(self, box: Box) -> dict[K, Box]:
        node = self
        while True:
            node._bounds = None
            node._changes_left -= 1
            if node._division is not None and node._changes_left < 0:
                node._members, node._division = dict(node._items()), None
            if node._division is None:
                return node._members
            axis, middle, halves = node._division
            node = halves[box[0][axis] + box[1][axis] >= middle]

    def _items(self) -> list[tuple[K, Box]]:
        if self._division is None:
            return list(self._members.items())
        return [item for half in self._division.halves for item in half._items()]

    def _divide(self) -> None:
        """At the median of a sample, on the axis where that leaves the fewest boxes within reach of both halves."""
        boxes = list(self._members.values())
        sample = boxes[:: len(boxes) // _LEAF]
        choices = [choice for axis in range(3) if (choice := _median(sample, axis))]
        if not choices:
            return
        *_, axis, middle = min(choices)
        first: dict[K, Box] = {}
        second: dict[K, Box] = {}
        for key, box in self._members.items():
            (first if box[0][axis] + box[1][axis] < middle else second)[key] = box
        self._division = _Division(axis, middle, (BoxTree(first), BoxTree(second)))
        self._members, self._changes_left = {}, len(boxes)


def _median(boxes: list[Box], axis: int) -> tuple[float, int, float] | None:
    """How long the boxes are beside the spread of their centres, the axis, and where to divide it."""
    centres = sorted([low[axis] + high[axis] for low, high in boxes])
    middle = next((centre for centre in centres[len(centres) // 2 :] if centre > centres[0]), None)
    if middle is None:
        return None
    return sum([high[axis] - low[axis] for low, high in boxes]) / (centres[-1] - centres[0]), axis, middle
