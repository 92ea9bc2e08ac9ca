"""Coordinates, and what is measured from them."""

from math import dist
from operator import attrgetter

from brep import walk
from brep.elements import EdgeHalf, Face, Point, Solid, Vertex
from brep.geometry import angles, measures
from brep.geometry.boxes import points_of
from brep.geometry.moments import face_moments, solid_center, solid_moments
from brep.geometry.tolerance import RELATIVE
from brep.geometry.vectors import dot, midpoint, scale
from brep.labels import values
from brep.query.rays import vertices_at
from genesis.logic.iso_errors import type_error
from genesis.logic.terms import is_number
from genesis.logic.values import to_term
from genesis.relations.dependencies import nearby
from genesis.relations.enumerations import faces_in_order
from genesis.relations.library import RELATIONS
from genesis.relations.world import World

relation = RELATIONS.section("Measures").relation

relation("v_coord(+V:vertex, -Point:vector)", "V is at Point.")(attrgetter("point"))
relation("v_coord(-, +)", many=True)(vertices_at)
relation("eh_length(+Eh:edge_half, -Length:length)", "The length of Eh's edge.")(measures.half_length)
relation("face_normal(+F:face, -Normal:direction)", "F's unit normal, pointing out.")(measures.face_normal)
relation("face_center(+F:face, -Center:vector)", "The centroid of F's area.")(measures.face_center)
relation("face_area(+F:face, -Area:measure)", "The area of F, less its holes.")(measures.face_area)
relation("solid_area(+S:solid, -Area:measure)", "The area of all S's faces.")(measures.solid_area)
relation("solid_volume(+S:solid, -Volume:measure)", "The volume of S, less its cavities.")(measures.solid_volume)
relation("loop_points(+L:loop, -Points:list(vector))", "Points go round L, clockwise from its first.")(walk.loop_points)
relation("tolerance(-Distance:length)", "Points of the model that are this close coincide.")(
    lambda world: world.tolerance
)


@relation("distance_v(+V1:vertex, +V2:vertex, -Distance:length)")
def vertex_distance(first: Vertex, second: Vertex) -> float:
    """The distance between two vertices."""
    return dist(first.point, second.point)


@relation("eh_distance(+Eh1:edge_half, +Eh2:edge_half, -Distance:length)")
def start_distance(first: EdgeHalf, second: EdgeHalf) -> float:
    """The distance between the starts of two edge-halves."""
    return dist(first.vertex.point, second.vertex.point)


def _define_extreme(name: str, way: int, doc: str) -> None:
    def is_level(face: Face) -> bool:
        normal = measures.face_normal(face)
        return normal is not None and dist(normal, (0, 0, way)) <= RELATIVE

    @relation(f"{name}(-F:face, +S:solid)", doc, many=True, reads=nearby)
    def extreme_faces(world: World, solid: Solid) -> list[Face]:
        heights = {face: way * walk.loop_points(face.loop)[0][2] for face in faces_in_order(solid) if is_level(face)}
        farthest = max(heights.values(), default=0.0)
        return [face for face, height in heights.items() if height >= farthest - world.tolerance]

    @relation(f"{name}(+, -)")
    def solid_under(world: World, face: Face) -> Solid | None:
        return face.shell.solid if is_level(face) and face in extreme_faces(world, face.shell.solid) else None


_define_extreme("top", 1, "F looks straight up, and no such face of S is higher.")
_define_extreme("bottom", -1, "F looks straight down, and no such face of S is lower.")


relation("eh_direction(+Eh:edge_half, -Direction:direction)", "The unit vector along Eh.")(angles.half_direction)
relation("eh_center(+Eh:edge_half, -Center:vector)", "The midpoint of Eh.")(lambda half: midpoint(*points_of(half)))
relation("eh_angle(+Eh1:edge_half, +Eh2:edge_half, -Degrees:ratio)", "Between their directions.")(angles.half_angle)
relation("face_angle(+F1:face, +F2:face, -Degrees:ratio)", "Between their normals.")(angles.face_angle)
relation("corner_angle(+Eh:edge_half, -Degrees:ratio)", "Within Eh's face, at its start: above 180 if reflex.")(
    angles.corner_angle
)
relation("dihedral_angle(+Eh:edge_half, -Degrees:ratio)", "Within the solid, at Eh's edge: above 180 in a valley.")(
    angles.dihedral_angle
)


@relation("face_plane(+F:face, -Normal:direction, -Offset:length)")
def face_plane(face: Face) -> tuple[Point, float] | None:
    """F lies where the dot product with Normal is Offset."""
    normal = measures.face_normal(face)
    return normal and (normal, dot(normal, measures.face_center(face)))


def _density(solid: Solid) -> float:
    density = [1, *values(solid, "density")][-1]
    if not is_number(density):
        raise type_error("number", to_term(density), f"a number as the density of {solid}")
    return density


@relation("solid_mass(+S:solid, -Mass:measure)")
def solid_mass(solid: Solid) -> float:
    """S's volume times its `density` label, which is 1 if there is none."""
    return _density(solid) * measures.solid_volume(solid)


relation("solid_center(+S:solid, -Center:vector)", "The centroid of S's volume.")(solid_center)


@relation("solid_inertia(+S:solid, -Tensor:list(direction))")
def solid_inertia(solid: Solid) -> list[Point] | None:
    """The three rows of S's inertia tensor about its centre, at its `density`."""
    moments = solid_moments(solid)
    return moments and [scale(_density(solid), row) for row in moments.inertia]


@relation("face_inertia(+F:face, -Tensor:list(direction))")
def face_inertia(face: Face) -> list[Point] | None:
    """The same for F, as a plate of unit mass per area."""
    moments = face_moments(face)
    return moments and moments.inertia
