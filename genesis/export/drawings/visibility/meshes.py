"""The triangles and edges of many parts at once, from the few shapes that they are copies of."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Floats, Indices
from genesis.export.building.instances import Shape
from genesis.export.building.parts import Boxes, Part, numbered
from genesis.export.drawings.likeness import in_steps


class Meshes:
    """A row for each part."""

    def __init__(self, parts: Sequence[Part], boxes: Boxes) -> None:
        self.boxes = boxes
        self.shapes, self.shape_of = numbered([part.body.shape for part in parts])

    @cached_property
    def triangle_counts(self) -> Indices:
        return np.array([len(shape.triangles) for shape in self.shapes], np.intp)[self.shape_of]

    @cached_property
    def is_box(self) -> NDArray[np.bool_]:
        return np.array([shape.volume > (1 - 1e-9) * shape.size.prod() for shape in self.shapes])[self.shape_of]

    def likenesses(self, fineness: float) -> Indices:
        """A number for each row, the same where shapes differ by less than this."""
        return numbered(_likeness(shape, fineness) for shape in self.shapes)[1][self.shape_of]

    def copies(self, rows: Indices) -> Iterator[tuple[Shape, Indices]]:
        """Each shape among the rows, as they first come, with the rows that have it."""
        numbers = self.shape_of[rows]
        order = np.argsort(numbers, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if len(rows) else []
        for places in sorted(groups, key=lambda places: places[0]):
            yield self.shapes[numbers[places[0]]], rows[places]

    def corners(self, rows: Indices, origin: Floats) -> Floats:
        """Of the triangles of these rows, from an origin, in single precision."""
        corners = []
        for shape, own in self.copies(rows):
            points = shape.points @ self.boxes.axes[own].mT + (self.boxes.centres[own] - origin)[:, None]
            corners.append(points.astype(np.float32)[:, shape.triangles].reshape(-1, 3, 3))
        return np.concatenate(corners)


def _likeness(shape: Shape, fineness: float) -> Hashable:
    """By its edges, since rounding chooses the diagonals of its faces."""
    edges = np.sort(np.sort(shape.creases[0]) @ [len(shape.points), 1])
    lengths = np.append(shape.points, shape.volume / shape.size.max() ** 2)
    return edges.tobytes(), in_steps(lengths, fineness).tobytes()
