"""Cutting a solid with a plane."""

from contextlib import suppress
from math import dist, isfinite

from brep.construct.assemble import assemble
from brep.construct.instance_cut import cut_instance
from brep.construct.plane_cut import DeclinedError, PlaneCut
from brep.elements import Point, Solid
from brep.errors import PreconditionError
from brep.euler import kssflevs
from brep.geometry.boxes import box_around, points_of
from brep.geometry.measures import face_normal
from brep.geometry.tolerance import tolerance_of
from brep.geometry.vectors import add, cross, dot, midpoint, scale, subtract, unit
from brep.model import Model
from brep.unary import intersection
from brep.walk import face_loops, loop_points, solid_faces

_BOX_FACES = [[0, 1, 2, 3], [7, 6, 5, 4], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]]


def split(model: Model, solid: Solid, point: Point, normal: Point) -> tuple[Solid, Solid]:
    """New solids for the parts behind a plane and in front of it. Either may be empty."""
    behind, in_front = _parts(model, solid, point, normal, (1, -1))
    return behind, in_front


def clip(model: Model, solid: Solid, point: Point, normal: Point) -> Solid:
    """A new solid for the part behind a plane."""
    return _parts(model, solid, point, normal, (1,))[0]


def _parts(model: Model, solid: Solid, point: Point, normal: Point, sides: tuple[int, ...]) -> list[Solid]:
    model.require(solid)
    up = _direction(normal)
    if not isfinite(sum(point)):
        raise PreconditionError("a plane's point must have finite coordinates")
    if solid.instance is not None and (parts := cut_instance(model, solid.instance, point, up, sides)):
        return parts
    with suppress(DeclinedError), model.atomic():
        cut = PlaneCut(model, solid, point, up)
        return [cut.part(side) for side in sides]
    with model.atomic():
        return [_clip_by_boolean(model, solid, point, scale(side, up)) for side in sides]


def _clip_by_boolean(model: Model, solid: Solid, point: Point, up: Point) -> Solid:
    low, high = box_around(points_of(solid) or [point])
    # The half-space is a box no larger than it need be, because tolerance grows with the operands.
    center, reach = midpoint(low, high), 0.6 * dist(low, high) or 1.0
    height = min(reach, max(-reach, dot(subtract(point, center), up)))
    across = _direction(cross(up, (1, 0, 0) if abs(up[0]) < 0.9 else (0, 1, 0)))
    along = cross(up, across)
    corners = [
        add(center, add(scale(level, up), add(scale(reach * u, across), scale(reach * v, along))))
        for level in (height, -1.1 * reach)
        for u, v in ((1, 1), (-1, 1), (-1, -1), (1, -1))
    ]
    with model.atomic():
        half_space = assemble(model, corners, _BOX_FACES)
        part = intersection(model, solid, half_space)
        kssflevs(model, half_space)
    return part


def section(model: Model, solid: Solid, point: Point, normal: Point) -> list[list[list[Point]]]:
    """Where the material just behind a plane meets it, as regions. The model is left as it was.

    A region is its outline, clockwise seen from in front, and then its holes.
    """
    up, tolerance = _direction(normal), 2 * tolerance_of(points_of(solid))
    with model.trial():
        return [
            [loop_points(loop) for loop in face_loops(face)]
            for face in solid_faces(clip(model, solid, point, normal))
            if dot(face_normal(face) or (0, 0, 0), up) > 0
            and all(abs(dot(subtract(corner, point), up)) <= tolerance for corner in points_of(face))
        ]


def _direction(normal: Point) -> Point:
    direction = unit(normal)
    if direction is None:
        raise PreconditionError("a plane needs a normal, and [0, 0, 0] has no direction")
    return direction
