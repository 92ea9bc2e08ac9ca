"""Questions of place, answered from the spatial index."""

from collections.abc import Callable, Iterator

from brep.elements import Element, Point, Solid
from brep.geometry.boxes import box_of, box_under, points_of
from brep.geometry.matrices import Matrix
from brep.query import contact, rays
from brep.query.spatial_index import SpatialIndex
from genesis.relations.dependencies import nearby
from genesis.relations.library import RELATIONS

relation = RELATIONS.section("Place and contact").relation


@relation("bounding_box(+E:element, -Low:vector, -High:vector)", reads=nearby)
def bounding_box(space: SpatialIndex, element: Element) -> tuple[Point, Point] | None:
    """Low and High are the corners of the box along the axes that just holds E."""
    return space.solid_box(element) if isinstance(element, Solid) else box_of(element)


@relation("bounding_box(+E:element, +Matrix:matrix, -Low:vector, -High:vector)", reads=nearby)
def bounding_box_under(element: Element, matrix: Matrix) -> tuple[Point, Point] | None:
    """The same for E as Matrix would move it. With the inverse of a frame, that is E's box in the frame."""
    points = points_of(element)
    return box_under(matrix, points) if points else None


relation("solid_in_box(-S:solid, +Corner:vector, +Opposite:vector)", "S's bounding box meets this box.", many=True)(
    lambda space, *corners: space.solids.meeting(space.around(corners))
)
relation("face_in_box(-F:face, +Corner:vector, +Opposite:vector)", "F's bounding box meets this box.", many=True)(
    lambda space, *corners: space.faces_meeting(space.around(corners))
)
relation("point_on_face(+Point:vector, +F:face)", "Point lies in F or on its boundary.")(rays.is_on_face)
relation("point_on_face(+, -)", many=True)(rays.faces_at)
relation("point_in_solid(+Point:vector, -S:solid)", "Point is inside S, and not on its boundary.", many=True)(
    rays.solids_around
)
relation(
    "ray_hit(+Origin:vector, +Direction:direction, -F:face, -Point:vector, -Distance:length)",
    "The ray meets F at Point; nearest first. Faces at Origin, and those that the ray runs along, do not count.",
    many=True,
)(rays.nearest_hits)


@relation("winding_number(+Point:vector, +S:solid, -N:integer)")
def winding_number(space: SpatialIndex, point: Point, solid: Solid) -> int:
    """S's surface wraps Point N times. On the surface, N is that of one side or the other."""
    return rays.winding_number(space, point, solid)


@relation("coincident(+A:place, +B:place)")
def are_coincident(space: SpatialIndex, a: Point | Element, b: Point | Element) -> bool:
    """Two points, or two different elements of a kind, have their vertices at the same places."""
    if isinstance(a, Element) and isinstance(b, Element) and (a is b or type(a) is not type(b)):
        return False
    return contact.same_places(space, *(points_of(x) if isinstance(x, Element) else [x] for x in (a, b)))


@relation("coincident(+, -:element)", many=True)
@relation("coincident(-:element, +)", many=True)
def coinciding(space: SpatialIndex, place: Point | Element) -> list[Element]:
    return contact.coinciding(space, place) if isinstance(place, Element) else list(rays.vertices_at(space, place))


relation("adjacent_faces(+F1:face, -F2:face)", "Faces of two solids lie against each other over some area.", many=True)(
    contact.faces_against
)
relation("adjacent_faces(-, +)", many=True)(contact.faces_against)


def _define_contact(name: str, doc: str, holds: Callable[[SpatialIndex, Solid, Solid], bool]) -> None:
    relation(f"{name}(+S1:solid, +S2:solid)", doc)(holds)

    @relation(f"{name}(-, +)", many=True)
    @relation(f"{name}(+, -)", many=True)
    def partners(space: SpatialIndex, solid: Solid) -> Iterator[Solid]:
        return (other for other in contact.neighbours(space, solid) if holds(space, solid, other))


_define_contact(
    "adjacent_solids", "Two solids have faces that lie against each other over some area.", contact.solids_abut
)
_define_contact("solids_touch", "Two solids meet, if only at a point, and share no volume.", contact.solids_touch)
_define_contact("solids_overlap", "Two different solids share volume.", contact.solids_overlap)
