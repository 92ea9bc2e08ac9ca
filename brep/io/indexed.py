"""Solids as indexed polygons that are watertight, both as they are and once a reader has cut them as fans.

A few solids need no NumPy, which takes longer to load than a small OBJ file takes to write.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from brep.elements import Face, Point, Solid, Vertex
from brep.faces.triangle_quality import Corners
from brep.io.convex_pieces import fan_polygons
from brep.io.layout import Layout
from brep.io.nonmanifold_edges import split_repeated_edges
from brep.walk import solid_faces

Indexed = tuple[list[Point], Layout]

_WORTH_ARRAYS, _WORTH_LOADING = 30, 600  # solids
_BATCH = 8192


def indexed_solids(solids: Sequence[Solid]) -> Iterator[Indexed]:
    """`indexed_polygons` of each."""
    if len(solids) < (_WORTH_ARRAYS if "numpy" in sys.modules else _WORTH_LOADING):
        yield from map(indexed_polygons, solids)
        return
    from brep.io.alike_layouts import alike_layouts

    for start in range(0, len(solids), _BATCH):
        found = alike_layouts(batch := solids[start : start + _BATCH])
        yield from (found.get(solid) or indexed_polygons(solid) for solid in batch)


def indexed_polygons(solid: Solid) -> Indexed:
    """The points are the vertex uses that some polygon has, in order of creation, and then any that were added."""
    corners: list[Vertex] = []
    layout = Layout()
    for source, face in enumerate(solid_faces(solid)):
        for polygon in fan_polygons(face):
            corners += polygon
            layout.sizes.append(len(polygon))
            layout.sources.append(source)
    vertices = sorted(set(corners), key=attrgetter("id"))
    place_of = {vertex: place for place, vertex in enumerate(vertices)}
    layout.corners = list(map(place_of.__getitem__, corners))
    if layout.repeats_an_edge(len(vertices)):
        return _split(layout, vertices, list(solid_faces(solid)))
    return [vertex.point for vertex in vertices], layout


def _fan(polygon: list[int]) -> list[Corners]:
    return [(polygon[0], b, c) for b, c in pairwise(polygon[1:])]


def _split(layout: Layout, vertices: list[Vertex], faces: list[Face]) -> Indexed:
    """A polygon that gains a vertex becomes triangles. The others stay whole."""
    fans = list(map(_fan, layout.polygons()))
    triangles = [(each, faces[source]) for fan, source in zip(fans, layout.sources, strict=True) for each in fan]
    points, pieces = split_repeated_edges(vertices, dict(enumerate(triangles)))
    split = Layout()
    start = 0
    for polygon, fan, source in zip(layout.polygons(), fans, layout.sources, strict=True):
        cut = [piece for row, triangle in enumerate(fan, start) for piece in pieces.get(row, [triangle])]
        start += len(fan)
        for part in cut if len(cut) > len(fan) else [tuple(polygon)]:
            split.add(part, source)
    return [vertex.point for vertex in vertices] + points, split
