"""The lines and rings of many figures at once, and their points as text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.drawings.primitives import Figure, Mark


class Stroke(NamedTuple):
    coordinates: list[float]  # X and Y in turn, without a ring's return to its start
    closed: bool
    hole: bool

    @property
    def size(self) -> int:
        return len(self.coordinates) // 2


def strokes_of(marks: Sequence[Mark], placed: Callable[[Floats], Floats]) -> list[list[Stroke]]:
    """For each mark, its rings or else its lines, with their points as they are `placed`. Only figures have any."""
    geometries = np.array([mark.geometry if isinstance(mark, Figure) else None for mark in marks], object)
    parts, owners = shapely.get_parts(geometries, return_index=True)
    rings, polygons = shapely.get_rings(parts, return_index=True)
    lines = ~np.isin(owners, owners[polygons])
    strokes, owners = np.concatenate([rings, parts[lines]]), np.concatenate([owners[polygons], owners[lines]])
    holes = set(np.flatnonzero(np.diff(polygons, prepend=-1) == 0).tolist())
    coordinates, start = placed(shapely.get_coordinates(strokes)).ravel().tolist(), 0
    ends = 2 * shapely.get_num_coordinates(strokes).cumsum()
    found: list[list[Stroke]] = [[] for _ in marks]
    for place, (owner, end) in enumerate(zip(owners.tolist(), ends.tolist(), strict=True)):
        if end - start > 2:
            closed = place < len(rings)
            found[owner].append(Stroke(coordinates[start : end - 2 * closed], closed, place in holes))
        start = end
    return found


def written(stroke: Stroke, point: str, between: str = "") -> str:
    """Its points, each by a `%` format of two numbers."""
    return ((point + between) * (stroke.size - 1) + point) % tuple(stroke.coordinates)
