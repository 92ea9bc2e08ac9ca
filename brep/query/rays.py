"""What lies at a point, around it, or along a ray, in double precision and as the model is now.

`ray_batches` is for many rays at triangles that stay as they are.
"""

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf
from operator import attrgetter
from typing import NamedTuple

from brep.elements import Face, Point, Solid, Vertex
from brep.errors import PreconditionError
from brep.geometry.boxes import Box, overlap_depth
from brep.geometry.distances import point_to_triangle
from brep.geometry.tolerance import ROUNDING
from brep.geometry.vectors import add, cross, dot, midpoint, norm, scale, subtract, unit
from brep.query.spatial_index import Corners, SpatialIndex
from brep.walk import face_vertices

_FEW_FACES = 24
_MOST_HALVINGS = 8
_GRAZING = 1e-9
_HIGHEST = 1e300


class Hit(NamedTuple):
    face: Face
    point: Point
    distance: float


def vertices_at(space: SpatialIndex, point: Point) -> list[Vertex]:
    box = space.around([point])
    faces = space.faces_meeting(box)
    near = {v for face in faces for v in face_vertices(face) if overlap_depth(box, (v.point, v.point)) >= 0}
    return sorted(near, key=attrgetter("id"))


def is_on_face(space: SpatialIndex, point: Point, face: Face) -> bool:
    return any(point_to_triangle(point, triangle) <= space.tolerance for triangle in space.triangles(face))


def faces_at(space: SpatialIndex, point: Point) -> list[Face]:
    return [face for face in space.faces_meeting(space.around([point])) if is_on_face(space, point, face)]


def winding_number(space: SpatialIndex, point: Point, solid: Solid) -> int:
    """How often a solid's surface wraps a point (thesis 5.1): its signed crossings of the ray straight up."""
    space.around([point])  # refuses what is not finite
    above = space.faces_of(solid, (point, (point[0], point[1], max(point[2], _HIGHEST))))
    return sum(upward_crossing(point, triangle) for face, _ in above for triangle in space.triangles(face))


def winding_numbers(space: SpatialIndex, point: Point) -> Counter[Solid]:
    """For each solid that is near the point, oldest first."""
    near = space.solids.meeting(space.around([point]))
    return Counter({solid: winding_number(space, point, solid) for solid in near})


def upward_crossing(point: Point, triangle: Corners) -> int:
    """1 if the ray up from a point leaves through the triangle, -1 if it enters, 0 if it misses."""
    a, b, c = subtract(triangle[0], point), subtract(triangle[1], point), subtract(triangle[2], point)
    turns = 0
    for (x0, y0, _), (x1, y1, _) in ((a, b), (b, c), (c, a)):
        # Half-open, and the same products from either end: a ray through an edge counts in just one triangle.
        if y0 <= 0 < y1 and x0 * y1 > x1 * y0:
            turns += 1
        elif y1 <= 0 < y0 and x1 * y0 > x0 * y1:
            turns -= 1
    return turns if turns and turns * dot(a, cross(b, c)) > 0 else 0


def solids_around(space: SpatialIndex, point: Point) -> list[Solid]:
    """The solids that hold a point, not counting their boundaries."""
    box = space.around([point])
    return [
        solid
        for solid, turns in winding_numbers(space, point).items()
        if turns > 0 and not any(is_on_face(space, point, face) for face, _ in space.faces_of(solid, box))
    ]


def ray_hits(space: SpatialIndex, origin: Point, direction: Point) -> list[Hit]:
    """Each face that a ray meets, nearest first. Faces at the origin, and those that it runs along, do not count."""
    return list(nearest_hits(space, origin, direction))


def nearest_hits(space: SpatialIndex, origin: Point, direction: Point) -> Iterator[Hit]:
    """`ray_hits` one at a time. No face is tested while a hit is known that is nearer than its box."""
    way = unit(direction)
    if way is None:
        raise PreconditionError("a ray needs a direction, and [0, 0, 0] has none")
    near, far = _span(space, origin, way)
    if near > far:
        return
    faces = dict(_faces_along(space, add(origin, scale(near, way)), add(origin, scale(far, way)), _MOST_HALVINGS))
    slack = 2 * space.tolerance + ROUNDING * sum(map(norm, (origin, *(space.coarsest.extent() or ()))))
    found: list[tuple[float, int, Hit]] = []
    for least, _, face in sorted([(_least_distance(origin, way, box), face.id, face) for face, box in faces.items()]):
        while found and found[0][0] < least - slack:
            yield heappop(found)[2]
        if hit := _hit(space, origin, way, face):
            heappush(found, (hit.distance, face.id, hit))
    yield from (hit for _, _, hit in sorted(found))


def _least_distance(origin: Point, way: Point, box: Box) -> float:
    """How far along a ray, at least, any point of a box is."""
    (ox, oy, oz), (x, y, z) = origin, way
    return (box[x < 0][0] - ox) * x + (box[y < 0][1] - oy) * y + (box[z < 0][2] - oz) * z


def _span(space: SpatialIndex, origin: Point, way: Point) -> tuple[float, float]:
    """The distances between which a ray may be among the model's faces."""
    extent = space.coarsest.extent()
    if extent is None:
        return 1.0, 0.0
    near, far = 0.0, inf
    for low, high, start, step in zip(*space.around(extent), origin, way, strict=True):
        if step:
            enters, leaves = sorted(((low - start) / step, (high - start) / step))
            near, far = max(near, enters), min(far, leaves)
    return near, far


def _faces_along(space: SpatialIndex, start: Point, end: Point, halvings: int) -> Iterator[tuple[Face, Box]]:
    """The box of a slanting segment is mostly empty, so a crowded one is taken in halves."""
    box = space.around([start, end])
    slanting = sum(a != b for a, b in zip(start, end, strict=True)) > 1
    if halvings and slanting and space.coarsest.has_more(box, _FEW_FACES):
        middle = midpoint(start, end)
        yield from _faces_along(space, start, middle, halvings - 1)
        yield from _faces_along(space, middle, end, halvings - 1)
    else:
        yield from space.boxed_faces(box)


def _hit(space: SpatialIndex, origin: Point, way: Point, face: Face) -> Hit | None:
    for triangle in space.triangles(face):
        a, b, c = triangle
        normal = unit(cross(subtract(b, a), subtract(c, a)))
        if normal is not None and abs(dot(normal, way)) > _GRAZING:
            distance = dot(normal, subtract(a, origin)) / dot(normal, way)
            point = add(origin, scale(distance, way))
            if distance > space.tolerance and point_to_triangle(point, triangle) <= space.tolerance:
                return Hit(face, point, distance)
    return None
