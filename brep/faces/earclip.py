"""Triangulate a face with holes or many corners: earcut, then mend what earcut leaves out.

Earcut drops colinear points and the tips of struts, and gives up on parts of a face that crosses itself.
It can also go wrong where holes line up, as windows do; then the slower triangulator of GEOS is asked.
"""

from cmath import phase
from collections import deque
from functools import partial, reduce
from math import inf, tau
from operator import attrgetter

import mapbox_earcut
import numpy as np
from numpy.typing import NDArray

from brep.elements import EdgeHalf, Face, Point, Vertex
from brep.faces.flips import SLIVER, beside_sides, fattens, flip_diagonals, shortens
from brep.faces.gaps import fill_gaps, in_line, sides_of
from brep.faces.triangle_quality import SHARED_EAR, Triangle, area_vector, ear_weight, fatness, weighted
from brep.geometry.vectors import add, dot, unit
from brep.walk import face_vertices

Side = tuple[Vertex, Vertex]


def clip_ears(face: Face, outlines: list[list[EdgeHalf]]) -> list[Triangle]:
    rings = [[half.vertex for half in halves] for halves in outlines]
    areas = [area_vector([vertex.point for vertex in ring]) for ring in rings]
    normal = unit(reduce(add, areas)) or (0.0, 0.0, 1.0)
    # Euler operators can leave the widest loop anywhere in a face's list.
    rings.insert(0, rings.pop(max(range(len(rings)), key=lambda place: dot(areas[place], normal))))
    boundary = [side for ring in rings for side in sides_of(ring)]
    rings = [ring for ring in rings if len(ring) >= 3]
    if not rings:
        return []
    shared_ears = {
        frozenset((half.cw.vertex, half.vertex, half.ccw.vertex))
        for halves in outlines
        for half in halves
        if ear_weight(half) < 1
    }

    slits = [
        (half.vertex, half.mate.vertex)
        for halves in outlines
        for half in halves
        if half.mate.loop.face is face and half.id < half.mate.id
    ]

    vertices = [vertex for ring in rings for vertex in ring]
    flat = _projected(vertices, normal)
    ends = np.cumsum([len(ring) for ring in rings], dtype=np.uint32)

    def mended(corners: list[list[int]]) -> list[Triangle]:
        triangles = [(vertices[a], vertices[b], vertices[c]) for a, b, c in _untwinned(corners, flat, ends)]
        triangles = [triangle for triangle in triangles if len(set(triangle)) == 3]
        triangles += fill_gaps(boundary, triangles, lambda a, b, c: in_line(a.point, b.point, c.point))
        used = {vertex for triangle in triangles for vertex in triangle}
        for vertex in face_vertices(face):
            if triangles and vertex not in used:
                _insert(vertex, triangles, normal)
        _flip_thin_triangles(triangles, set(boundary), shared_ears, normal)
        if slits and _restore_slits(slits, triangles, normal):
            _flip_thin_triangles(triangles, set(boundary), shared_ears, normal)
        return triangles

    def worst(triangles: list[Triangle]) -> float:
        return min((fatness(a.point, b.point, c.point, normal) for a, b, c in triangles), default=-inf)

    # Earcut's triangles run counterclockwise in the plane, whichever way the rings do.
    triangles = mended(mapbox_earcut.triangulate_float64(flat, ends).reshape(-1, 3).tolist())
    if worst(triangles) < SLIVER and (corners := _delaunay(flat, ends)):
        return max(mended(corners), triangles, key=worst)
    return triangles


def _projected(vertices: list[Vertex], normal: Point) -> NDArray[np.float64]:
    """Seen from outside along the nearest axis, which rounds nothing: points in line stay in line."""
    axis = max(range(3), key=lambda axis: abs(normal[axis]))
    x, y = (axis + 1) % 3, (axis + 2) % 3
    if normal[axis] < 0:
        x, y = y, x
    return np.array([(vertex.point[x], vertex.point[y]) for vertex in vertices], np.float64)


def _delaunay(flat: NDArray[np.float64], ends: NDArray[np.uint32]) -> list[list[int]]:
    """The constrained Delaunay triangles, as rows of `flat`; none if the rings cross."""
    import shapely

    outer, *holes = np.split(flat, ends[:-1])
    rows = {(x, y): row for row, (x, y) in enumerate(flat.tolist())}
    try:
        region = shapely.make_valid(shapely.Polygon(outer, holes), method="structure", keep_collapsed=False)
        pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(region))
        corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3].tolist()
        return [[rows[x, y] for x, y in triangle] for triangle in corners]
    except (shapely.errors.GEOSException, KeyError):  # a point that is no vertex is a crossing
        return []


def _untwinned(corners: list[list[int]], flat: NDArray[np.float64], ends: NDArray[np.uint32]) -> list[list[int]]:
    """Where a face touches itself, give each triangle the corner there whose angle it lies in."""
    points = [complex(x, y) for x, y in flat.tolist()]
    twins: dict[complex, list[int]] = {}
    for row, point in enumerate(points):
        twins.setdefault(point, []).append(row)
    if len(twins) == len(points):
        return corners
    rings = np.split(np.arange(len(points)), ends[:-1])
    following = np.concatenate([np.roll(ring, -1) for ring in rings])

    def turn(row: int, target: complex) -> float:
        """Counterclockwise from the side that leaves this corner: least at the corner that holds it."""
        return (phase(target - points[row]) - phase(points[following[row]] - points[row])) % tau

    centres = [(points[a] + points[b] + points[c]) / 3 for a, b, c in corners]
    return [
        [min(twins[points[row]], key=partial(turn, target=centre)) for row in triangle]
        for triangle, centre in zip(corners, centres, strict=True)
    ]


def _insert(vertex: Vertex, triangles: list[Triangle], normal: Point) -> None:
    """Split in three the triangle that a vertex lies deepest in."""

    def depth(place: int) -> float:
        return min(fatness(a.point, b.point, vertex.point, normal) for a, b in sides_of(triangles[place]))

    host = triangles.pop(max(range(len(triangles)), key=depth))
    triangles += [(a, b, vertex) for a, b in sides_of(host)]


def _restore_slits(slits: list[Side], triangles: list[Triangle], normal: Point) -> bool:
    """Flip away the diagonals that cross an edge with the face on both sides (Sloan 1993). True if any did."""
    beside = beside_sides(triangles, range(len(triangles)))
    if len(beside) < 3 * len(triangles):
        return False

    def parts(line: Side, ends: Side) -> bool:
        first, second = (fatness(line[0].point, line[1].point, end.point, normal) for end in ends)
        return min(first, second) < -SLIVER and max(first, second) > SLIVER

    def cross(first: Side, second: Side) -> bool:
        return parts(first, second) and parts(second, first)

    missing = [slit for slit in slits if slit not in beside]
    for slit in missing:
        waiting = deque((a, b) for a, b in beside if a.id < b.id and (b, a) in beside and cross(slit, (a, b)))
        for _ in range(len(waiting) ** 3 + 1):  # enough on a sound face, and an end on any other
            if not waiting:
                break
            a, b = waiting.popleft()
            (left, c), (right, d) = beside[a, b], beside[b, a]
            if not cross((a, b), (c, d)) or (c, d) in beside or (d, c) in beside:
                waiting.append((a, b))
                continue
            del beside[a, b], beside[b, a]
            triangles[left], triangles[right] = (c, a, d), (d, b, c)
            beside.update(beside_sides(triangles, (left, right)))
            if cross(slit, (c, d)):
                waiting.append((c, d))
    return bool(missing)


def _flip_thin_triangles(
    triangles: list[Triangle], boundary: set[Side], shared_ears: set[frozenset[Vertex]], normal: Point
) -> None:
    """Flip each diagonal for as long as that fattens the thinner of its two triangles."""

    scores: dict[Triangle, float] = {}

    def score(triangle: Triangle) -> float:
        if triangle not in scores:
            a, b, c = triangle
            value = fatness(a.point, b.point, c.point, normal)
            weight = SHARED_EAR if shared_ears and frozenset(triangle) in shared_ears else 1.0
            scores[triangle] = 0.0 if abs(value) < SLIVER else weighted(value, weight)
        return scores[triangle]

    def is_better(left: Triangle, right: Triangle, new_left: Triangle, new_right: Triangle) -> bool:
        four = score(left), score(right), score(new_left), score(new_right)
        if any(four):
            return bool(fattens(*four))
        return shortens(*[vertex.point for vertex in (*new_left, new_right[1])])

    flip_diagonals(triangles, boundary, attrgetter("id"), is_better)
