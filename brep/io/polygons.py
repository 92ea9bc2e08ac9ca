"""Solids as arrays of coloured polygons, and arrays as lines of text."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Indices
from brep.elements import Solid
from brep.io.appearance import Color, face_colors
from brep.io.indexed import indexed_solids
from brep.io.mesh import Mesh

_BATCH = 8192


class Painted(NamedTuple):
    mesh: Mesh
    paints: Indices  # each polygon's place in `palette`
    palette: list[Color | None]

    def cut(self, most: int) -> "Painted":
        """The polygons in pieces of at most so many corners. All share the first, which sees the whole."""
        mesh, step = self.mesh, most - 2
        if (mesh.sizes <= most).all():
            return self
        counts = -((2 - mesh.sizes) // step)
        polygons = np.repeat(np.arange(len(counts)), counts)
        skipped = step * (np.arange(len(polygons)) - (np.cumsum(counts) - counts)[polygons])
        places = skipped[:, None] + np.arange(most)
        places[:, 0] = 0
        within = places < mesh.sizes[polygons, None]
        corners = mesh.corners[(mesh.firsts[polygons, None] + places)[within]]
        return Painted(Mesh(mesh.points, corners, within.sum(axis=1), polygons), self.paints[polygons], self.palette)


def painted_polygons(solids: list[Solid]) -> Painted:
    """All the solids as one mesh."""
    points, corners, sizes, paints = array("d"), array("q"), array("q"), array("q")
    palette: dict[Color | None, int] = {}
    for solid, (own_points, layout) in zip(solids, indexed_solids(solids), strict=True):
        if layout.sizes:
            before, colors = len(points) // 3, face_colors(solid)
            points.extend(chain.from_iterable(own_points))
            corners.fromlist([before + corner for corner in layout.corners])
            sizes.fromlist(layout.sizes)
            paints.fromlist([palette.setdefault(colors[source], len(palette)) for source in layout.sources])
    mesh = Mesh(np.asarray(points).reshape(-1, 3), np.asarray(corners), np.asarray(sizes), np.arange(len(sizes)))
    return Painted(mesh, np.asarray(paints), list(palette))


def text_rows(template: str, rows: NDArray[Any]) -> Iterator[bytes]:
    """Each row through a `%` template, a batch at a time."""
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        yield (template * len(batch) % tuple(batch.ravel().tolist())).encode()


def face_lines(mesh: Mesh, paints: Indices, endings: Sequence[str]) -> Iterator[bytes]:
    """For each polygon: its size, its corners, and the ending that goes with its paint."""
    for start in range(0, len(mesh.sizes), _BATCH):
        sizes, first = mesh.sizes[start : start + _BATCH].tolist(), mesh.firsts[start]
        lines = zip(sizes, paints[start : start + _BATCH].tolist(), strict=True)
        template = "".join([f"{size}{' %d' * size}{endings[paint]}\n" for size, paint in lines])
        yield (template % tuple(mesh.corners[first : first + sum(sizes)].tolist())).encode()
