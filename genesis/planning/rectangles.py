"""Rectangles in bulk. `Boxes` has four rows, of the west, south, east and north walls, and a column for each room."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Floats, Indices

Boxes = Floats
Flags = NDArray[np.bool_]


def centres(boxes: Boxes) -> Floats:
    return (boxes[:2] + boxes[2:]) / 2


def sizes(boxes: Boxes) -> Floats:
    return boxes[2:] - boxes[:2]


def bounds(boxes: Boxes) -> Floats:
    return np.concatenate([boxes[:2].min(axis=1), boxes[2:].max(axis=1)])


def overlaps(these: Boxes, those: Boxes) -> Floats:
    """Along X and along Y, of each of these with each of those. A gap is negative."""
    return np.minimum(these[2:, :, None], those[2:, None]) - np.maximum(these[:2, :, None], those[:2, None])


def gaps(overlap: Floats) -> Floats:
    apart = np.minimum(overlap, 0)
    return np.sqrt(apart[0] ** 2 + apart[1] ** 2)


class Contacts(NamedTuple):
    """How each of some rectangles meets each of some others."""

    overlap: Floats
    shared: Floats  # the length of wall
    by_side: Floats  # the same, under the side of the first rectangle that it is on

    @classmethod
    def between(cls, these: Boxes, those: Boxes) -> "Contacts":
        overlap = overlaps(these, those)
        meets = these[:, :, None] == those[[2, 3, 0, 1], None]
        by_side = meets * np.maximum(overlap, 0)[[1, 0, 1, 0]]
        return cls(overlap, by_side.sum(axis=0), by_side)


def side_lengths(boxes: Boxes) -> Floats:
    return sizes(boxes)[[1, 0, 1, 0]]


def jogs(these: Boxes, those: Boxes, overlap: Floats, least: float) -> Flags:
    """For each pair, whether a piece of wall or a gap between them is shorter than `least`."""
    misses = np.abs(np.concatenate([these[:, :, None] - those[:, None], overlap]))
    return ((misses > 0) & (misses < least)).any(axis=0) & (overlap.min(axis=0) > -least)


def slots(overlap: Floats, width: float) -> Floats:
    """For each pair, the length over which they face each other across a gap narrower than `width`."""
    across, along = overlap.min(axis=0), overlap.max(axis=0)
    return np.maximum(along, 0) * ((across < 0) & (across > -width))


def groups_of(linked: Flags) -> Indices:
    """For each room, the first room that a chain of links joins it to."""
    group = np.arange(len(linked))
    while True:
        lowest = np.minimum(group, np.where(linked, group, len(group)).min(axis=1, initial=len(group)))
        if (lowest == group).all():
            return group
        group = lowest[lowest]


class Outline:
    """Of rectangles that do not overlap. It turns wherever an odd number of their corners meet."""

    def __init__(self, boxes: Boxes) -> None:
        points, counts = np.unique(boxes[[0, 2, 2, 0]] + 1j * boxes[[1, 1, 3, 3]], return_counts=True)
        turns = points[counts % 2 == 1]
        self.corners = np.array([turns.real, turns.imag])  # by X and then Y, so each pair is an edge along Y
        self._by_rows = np.lexsort(self.corners)

    @property
    def edges(self) -> Boxes:
        ends = np.concatenate([self.corners, self.corners[:, self._by_rows]], axis=1)
        return np.concatenate([ends[:, ::2], ends[:, 1::2]])

    def corners_of(self, boxes: Boxes) -> Indices:
        """How many of each rectangle's corners are the outline's too."""
        x, y = self.corners[:, :, None]
        return (((x == boxes[0]) | (x == boxes[2])) & ((y == boxes[1]) | (y == boxes[3]))).sum(axis=0)

    def loops(self) -> int:
        along_x = np.empty_like(self._by_rows)
        along_x[self._by_rows] = self._by_rows[np.arange(len(along_x)) ^ 1]
        following, count = dict(enumerate(along_x.tolist())), 0
        while following:
            corner, count = next(iter(following)), count + 1
            while corner in following:
                del following[(reached := following.pop(corner))]
                corner = reached ^ 1
        return count
