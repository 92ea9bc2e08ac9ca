"""Coordinates, and what is measured from them."""

from math import dist
from operator import attrgetter

from brep import measures, walk
from brep.contact import solids_abut
from brep.elements import EdgeHalf, Face, Solid, Vertex
from brep.tolerance import RELATIVE
from genesis.relations.library import RELATIONS
from genesis.relations.topology import solid_faces
from genesis.relations.world import World

relation = RELATIONS.section("Measures").relation

relation("v_coord(+V:vertex, -Point:vector)", "V is at Point.")(attrgetter("point"))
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

    @relation(f"{name}(-F:face, +S:solid)", doc, many=True)
    def extreme_faces(world: World, solid: Solid) -> list[Face]:
        heights = {face: way * walk.loop_points(face.loop)[0][2] for face in solid_faces(solid) if is_level(face)}
        farthest = max(heights.values(), default=0.0)
        return [face for face, height in heights.items() if height >= farthest - world.tolerance]

    @relation(f"{name}(+, -)")
    def solid_under(world: World, face: Face) -> Solid | None:
        return face.shell.solid if is_level(face) and face in extreme_faces(world, face.shell.solid) else None


_define_extreme("top", 1, "F looks straight up, and no such face of S is higher.")
_define_extreme("bottom", -1, "F looks straight down, and no such face of S is lower.")


@relation("adjacent_solids(+S1:solid, +S2:solid)")
def are_adjacent(world: World, first: Solid, second: Solid) -> bool:
    """Two different solids have faces that lie against each other over some area."""
    return first is not second and solids_abut(first, second, world.tolerance)
