"""Whether solids touch, overlap or lie against one another, and whether elements coincide."""

from collections.abc import Iterator, Sequence
from math import dist
from typing import Any

from brep.elements import EdgeHalf, Element, Face, Point, Solid, Vertex
from brep.geometry.boxes import box_around, box_of, overlap_depth, points_of
from brep.geometry.distances import triangles_within
from brep.geometry.measures import face_normal
from brep.geometry.tolerance import RELATIVE
from brep.geometry.vectors import add, dot, norm, subtract
from brep.query.rays import vertices_at
from brep.query.spatial_index import SpatialIndex
from brep.walk import face_loops, loop_points, solid_faces, solid_of, solid_vertices, vertex_faces, vertex_halves

_SMALL_SOLID = 64  # vertices, up to which looking for a separating face is cheaper than a Boolean


def neighbours(space: SpatialIndex, solid: Solid) -> list[Solid]:
    """The other solids whose boxes meet this one's, oldest first."""
    box = space.solids.box(solid)
    return [other for other in space.solids.meeting(space.around(box)) if other is not solid] if box else []


def solids_abut(space: SpatialIndex, a: Solid, b: Solid) -> bool:
    """Whether faces of two different solids lie against each other over some area."""
    return any(faces_abut(mine, theirs, space.tolerance) for mine, theirs in _near_faces(space, a, b))


def solids_touch(space: SpatialIndex, a: Solid, b: Solid) -> bool:
    """Whether two different solids meet, if only at a point, and share no volume."""
    meet = any(
        triangles_within(first, second, space.tolerance)
        for mine, theirs in _near_faces(space, a, b)
        for first in space.triangles(mine)
        for second in space.triangles(theirs)
    )
    return meet and not solids_overlap(space, a, b)


def solids_overlap(space: SpatialIndex, a: Solid, b: Solid) -> bool:
    """Whether two different solids share volume."""
    box_a, box_b = space.solids.box(a), space.solids.box(b)
    if a is b or box_a is None or box_b is None or overlap_depth(box_a, box_b) <= space.tolerance:
        return False
    if _separates(space, a, b) or _separates(space, b, a):
        return False

    from brep.unary import intersection

    with space.model.trial():
        return intersection(space.model, a, b).first is not None


def _corners(solid: Solid) -> list[Point]:
    return [vertex.point for vertex in solid_vertices(solid)]


def _separates(space: SpatialIndex, a: Solid, b: Solid) -> bool:
    """Whether the plane of some face of `a` has all of `a` behind it and all of `b` in front."""
    mine, theirs = space.solids.remembered(a, _corners), space.solids.remembered(b, _corners)
    if len(mine) > _SMALL_SOLID:
        return False
    for normal in filter(None, map(face_normal, solid_faces(a))):
        reach = max(dot(point, normal) for point in mine) - space.tolerance
        if all(dot(point, normal) >= reach for point in theirs):
            return True
    return False


def _near_faces(space: SpatialIndex, a: Solid, b: Solid) -> Iterator[tuple[Face, Face]]:
    box = space.solids.box(b)
    if a is b or box is None:
        return
    for mine, own_box in space.faces_of(a, space.around(box)):
        yield from ((mine, theirs) for theirs, _ in space.faces_of(b, space.around(own_box)))


def faces_against(space: SpatialIndex, face: Face) -> list[Face]:
    """The faces of other solids that lie against this one, oldest first."""
    near = space.faces_meeting(space.around(box_of(face) or ()))
    return [f for f in near if f.shell.solid is not face.shell.solid and faces_abut(face, f, space.tolerance)]


def faces_abut(a: Face, b: Face, tolerance: float) -> bool:
    """Whether two faces look at each other from one plane and share some area."""
    normal, other = face_normal(a), face_normal(b)
    if normal is None or other is None or norm(add(normal, other)) > RELATIVE:
        return False
    origin = loop_points(a.loop)[0]
    if abs(dot(subtract(loop_points(b.loop)[0], origin), normal)) > tolerance:
        return False

    u, v = sorted(range(3), key=lambda axis: abs(normal[axis]))[:2]
    (low, high), (other_low, other_high) = box_around(loop_points(a.loop)), box_around(loop_points(b.loop))
    if any(min(high[axis], other_high[axis]) - max(low[axis], other_low[axis]) <= tolerance for axis in (u, v)):
        return False

    from shapely import Polygon

    def outline(face: Face) -> Any:
        loops = [[(p[u] - origin[u], p[v] - origin[v]) for p in loop_points(loop)] for loop in face_loops(face)]
        return Polygon(loops[0], [hole for hole in loops[1:] if len(hole) > 2]).buffer(0)

    shared = outline(a).intersection(outline(b))
    return bool(shared.area > tolerance * shared.length)


def same_places(space: SpatialIndex, first: Sequence[Point], second: Sequence[Point]) -> bool:
    """Whether each of either set of points has one of the other at it."""

    def covers(points: Sequence[Point], others: Sequence[Point]) -> bool:
        exact = set(others)
        return all(p in exact or any(dist(p, q) <= space.tolerance for q in others) for p in points)

    return covers(first, second) and covers(second, first)


def coinciding(space: SpatialIndex, element: Element) -> list[Element]:
    """The other elements of the same kind that have their vertices at the same places, oldest first."""
    points = points_of(element)
    vertices = vertices_at(space, points[0]) if points else []
    others = {other for vertex in vertices for other in _at_vertex(vertex, type(element))} - {element}
    return sorted((other for other in others if same_places(space, points, points_of(other))), key=lambda e: e.id)


def _at_vertex(vertex: Vertex, kind: type[Element]) -> list[Element]:
    halves, faces = vertex_halves(vertex), vertex_faces(vertex)
    if kind is EdgeHalf:
        return [*halves, *(half.mate for half in halves)]
    around = [vertex, *faces, *(loop for face in faces for loop in face_loops(face)), faces[0].shell, solid_of(vertex)]
    return [element for element in around if type(element) is kind]
