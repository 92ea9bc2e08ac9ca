"""Faces as polygons that survive other programs, which mostly cut one as a fan from its first corner."""

from collections.abc import Callable, Sequence
from functools import reduce
from math import dist, hypot

from brep.elements import Face, Point, Vertex
from brep.faces.flips import Corner, Three
from brep.faces.triangle_quality import area_vector, fatness
from brep.faces.triangulate import outline, triangulate
from brep.geometry.vectors import add, unit
from brep.walk import face_loops

FLAT = 1e-6  # of the face's size
THIN = 1e-7  # a triangle of less `fatness` may have no area once it is in single precision

Beyond = dict[tuple[Corner, Corner], Corner]
"""For each side of each triangle not yet in a polygon, its third corner."""

Sees = Callable[[Three[Corner]], bool]
"""Whether a triangle is fatter than `THIN`, so that its first corner faces the side opposite."""


def fan_polygons(face: Face) -> Sequence[Sequence[Vertex]]:
    """The face itself if possible, else a few pieces of it; counterclockwise from outside.

    Each is flat, has no holes, and can be seen whole from its first corner.
    """
    first = face.loop.half
    if first is not None and face.loop.next is None and first.ccw.ccw is first.cw:
        a, b, c = first.vertex, first.ccw.vertex, first.cw.vertex
        return [(a, b, c)] if a is not b is not c is not a else []
    if first is not None and face.loop.next is None and first.ccw.ccw is first.cw.cw is not first:
        corners = (first.vertex, first.ccw.vertex, first.cw.cw.vertex, first.cw.vertex)
        if _is_rectangle(*[vertex.point for vertex in corners]):
            return [corners]
    loops = list(face_loops(face))
    rings = [[half.vertex for half in outline(loop)] for loop in loops]
    points = [[vertex.point for vertex in ring] for ring in rings]
    normal = unit(reduce(add, map(area_vector, points)))
    lone = [loop.vertex.point for loop in loops if loop.vertex]
    if normal is None or not _is_flat([point for ring in (*points, lone) for point in ring], normal):
        return triangulate(face)

    def sees(triangle: Three[Vertex]) -> bool:
        a, b, c = triangle
        return bool(fatness(a.point, b.point, c.point, normal) > THIN)

    ring = rings[0]
    if len(rings) == 1 and len(set(ring)) == len(ring) and (polygon := from_apex(ring, sees)):
        return [polygon]
    return merged(triangulate(face), sees)


def _is_rectangle(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Most faces of a building are, and need no more thought."""
    width, height, diagonal = dist(a, b), dist(b, c), dist(a, c)
    skew = hypot(a[0] - b[0] + c[0] - d[0], a[1] - b[1] + c[1] - d[1], a[2] - b[2] + c[2] - d[2])
    slack = THIN * min(width, height)
    return skew < slack and abs(diagonal - dist(b, d)) < slack and min(width, height) > 100 * THIN * diagonal


def _is_flat(points: list[Point], normal: Point) -> bool:
    ox, oy, oz = origin = points[0]
    nx, ny, nz = normal
    heights = [(x - ox) * nx + (y - oy) * ny + (z - oz) * nz for x, y, z in points]
    return max(heights) - min(heights) <= FLAT * max([dist(point, origin) for point in points])


def from_apex(ring: list[Corner], sees: Sees[Corner]) -> list[Corner] | None:
    """The ring from the first corner that faces every side but its own two."""
    count = len(ring)
    side = 0
    for apex, corner in enumerate(ring):
        # The side that barred one corner most likely bars the next, so the search resumes there.
        for _ in range(count):
            end = (side + 1) % count
            if side != apex != end and not sees((corner, ring[side], ring[end])):
                break
            side = end
        else:
            return ring[apex:] + ring[:apex]
    return None


def merged(triangles: list[Three[Corner]], sees: Sees[Corner]) -> Sequence[Sequence[Corner]]:
    """Grow polygons greedily, each from a triangle and whichever of its corners sees the most."""
    beyond = {(a, b): c for triangle in triangles for a, b, c in _turns(triangle)}
    if len(beyond) < 3 * len(triangles):  # the face crosses itself
        return triangles
    polygons = []
    for triangle in triangles:
        if triangle[:2] in beyond:
            options = [_grown(turn, beyond, sees) for turn in _turns(triangle)]
            polygon, taken = max(options, key=lambda grown: len(grown[0]))
            polygons.append(polygon)
            for a, b, c in taken:
                del beyond[a, b], beyond[b, c], beyond[c, a]
    return polygons


def _grown(seed: Three[Corner], beyond: Beyond[Corner], sees: Sees[Corner]) -> tuple[list[Corner], list[Three[Corner]]]:
    """The polygon that the seed's first corner can see, and the triangles that it takes up."""
    apex = seed[0]
    polygon, taken, members = [apex], [seed], set(seed)
    ahead = [apex, seed[2], seed[1]]
    while ahead:
        a, b = polygon[-1], ahead[-1]
        new = beyond.get((b, a))
        if (
            new is not None
            and new not in members
            and (a == apex or sees((apex, a, new)))
            and (b == apex or sees((apex, new, b)))
        ):
            members.add(new)
            taken.append((b, a, new))
            ahead.append(new)
        else:
            polygon.append(ahead.pop())
    return polygon[:-1], taken


def _turns(triangle: Three[Corner]) -> tuple[Three[Corner], Three[Corner], Three[Corner]]:
    a, b, c = triangle
    return (a, b, c), (b, c, a), (c, a, b)
