"""Triangulate a face with holes or many corners: earcut, then mend what earcut leaves out.

Earcut drops colinear points and the tips of struts, and gives up on parts of a face that crosses itself.
"""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

import mapbox_earcut
import numpy as np

from brep.elements import EdgeHalf, Face, Point, Vertex
from brep.triangulate import SHARED_EAR, Triangle, area_vector, ear_weight, fatness, weighted
from brep.vectors import add, cross, dot, unit
from brep.walk import face_vertices

Side = tuple[Vertex, Vertex]

_GAIN = 1e-12  # a flip must gain more than rounding could, or flipping might never end


def clip_ears(face: Face, outlines: list[list[EdgeHalf]]) -> list[Triangle]:
    rings = [[half.vertex for half in halves] for halves in outlines]
    areas = [area_vector([vertex.point for vertex in ring]) for ring in rings]
    normal = unit(reduce(add, areas)) or (0.0, 0.0, 1.0)
    # Euler operators can leave the widest loop anywhere in a face's list.
    rings.insert(0, rings.pop(max(range(len(rings)), key=lambda place: dot(areas[place], normal))))
    boundary = [side for ring in rings for side in _sides(ring)]

    triangles = _earcut([ring for ring in rings if len(ring) >= 3], normal)
    triangles += _fill_gaps(boundary, triangles)
    used = {vertex for triangle in triangles for vertex in triangle}
    for vertex in face_vertices(face):
        if triangles and vertex not in used:
            _insert(vertex, triangles, normal)
    shared_ears = {
        frozenset((half.cw.vertex, half.vertex, half.ccw.vertex))
        for halves in outlines
        for half in halves
        if ear_weight(half) < 1
    }
    _flip_thin_triangles(triangles, set(boundary), shared_ears, normal)
    return triangles


def _sides(ring: list[Vertex] | Triangle) -> Iterator[Side]:
    return zip(ring, (*ring[1:], *ring[:1]), strict=True)


def _earcut(rings: list[list[Vertex]], normal: Point) -> list[Triangle]:
    if not rings:
        return []
    vertices = [vertex for ring in rings for vertex in ring]
    across = cross(normal, (1.0, 0.0, 0.0) if abs(normal[0]) < 0.6 else (0.0, 1.0, 0.0))
    points = np.array([vertex.point for vertex in vertices])
    flat = (points - points[0]) @ np.array([across, cross(normal, across)]).T
    ends = np.cumsum([len(ring) for ring in rings], dtype=np.uint32)
    # Earcut's triangles run counterclockwise in the plane, whichever way the rings do.
    corners = mapbox_earcut.triangulate_float64(flat, ends).reshape(-1, 3).tolist()
    triangles = [(vertices[a], vertices[b], vertices[c]) for a, b, c in corners]
    return [triangle for triangle in triangles if len(set(triangle)) == 3]


def _fill_gaps(boundary: list[Side], triangles: list[Triangle]) -> list[Triangle]:
    """Fans over whatever lies between the triangles' boundary and the face's, if only along a line."""
    owed = Counter(boundary)
    owed.update((b, a) for triangle in triangles for a, b in _sides(triangle))
    onward: dict[Vertex, list[Vertex]] = {}
    for (a, b), count in owed.items():
        onward.setdefault(a, []).extend([b] * (count - owed[b, a]))
    fans = []
    for start in onward:
        path, places = [start], {start: 0}
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex not in places:
                places[vertex] = len(path)
                path.append(vertex)
                continue
            cycle = path[places[vertex] + 1 :]
            fans += [(vertex, b, c) for b, c in pairwise(cycle)]
            del path[places[vertex] + 1 :]
            for passed in cycle:
                del places[passed]
    return fans


def _insert(vertex: Vertex, triangles: list[Triangle], normal: Point) -> None:
    """Split in three the triangle that a vertex lies deepest in."""

    def depth(place: int) -> float:
        return min(fatness(a.point, b.point, vertex.point, normal) for a, b in _sides(triangles[place]))

    host = triangles.pop(max(range(len(triangles)), key=depth))
    triangles += [(a, b, vertex) for a, b in _sides(host)]


def _flip_thin_triangles(
    triangles: list[Triangle], boundary: set[Side], shared_ears: set[frozenset[Vertex]], normal: Point
) -> None:
    """Flip each diagonal for as long as that fattens the thinner of its two triangles."""

    def score(triangle: Triangle) -> float:
        a, b, c = triangle
        value = fatness(a.point, b.point, c.point, normal)
        return weighted(value, SHARED_EAR) if shared_ears and frozenset(triangle) in shared_ears else value

    scores = [score(triangle) for triangle in triangles]
    beside = {
        side: (place, triangle[corner - 1])
        for place, triangle in enumerate(triangles)
        for corner, side in enumerate(_sides(triangle))
    }
    if len(beside) < 3 * len(triangles):
        return  # a side in two triangles: the face crosses itself, and no flip would be well defined
    waiting = [(a, b) for a, b in beside if a.id < b.id]
    while waiting:
        a, b = waiting.pop()
        if (a, b) not in beside or (b, a) not in beside or (a, b) in boundary or (b, a) in boundary:
            continue
        (left, c), (right, d) = beside[a, b], beside[b, a]
        if c is d or (c, d) in beside or (d, c) in beside:
            continue
        flipped = (c, a, d), (d, b, c)
        gained = score(flipped[0]), score(flipped[1])
        if not min(gained) > min(scores[left], scores[right]) + _GAIN:
            continue
        del beside[a, b], beside[b, a]
        for place, triangle, value in zip((left, right), flipped, gained, strict=True):
            triangles[place], scores[place] = triangle, value
            for corner, side in enumerate(_sides(triangle)):
                beside[side] = (place, triangle[corner - 1])
        waiting += [(c, a), (a, d), (d, b), (b, c)]
