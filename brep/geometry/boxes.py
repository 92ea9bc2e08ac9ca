"""Boxes along the axes."""

from collections.abc import Iterable, Sequence

from brep.elements import EdgeHalf, Element, Face, Loop, Point, Shell, Solid, Vertex
from brep.geometry.matrices import IDENTITY, Matrix, apply
from brep.walk import loop_points, shell_faces, solid_faces

Box = tuple[Point, Point]


def points_of(element: Element) -> list[Point]:
    """The points at an element's vertices, perhaps more than once."""
    match element:
        case Solid():
            if element.instance is not None:
                return list(element.instance.points)
            faces: Iterable[Face] = solid_faces(element)
        case Face():
            faces = [element]
        case Vertex():
            return [element.point]
        case EdgeHalf():
            return [element.vertex.point, element.mate.vertex.point]
        case Loop():
            return loop_points(element)
        case _:
            assert isinstance(element, Shell)
            faces = shell_faces(element)
    points: list[Point] = []
    for face in faces:
        loop: Loop | None = face.loop
        while loop is not None:
            points += loop_points(loop)
            loop = loop.next
    return points


def box_around(points: Iterable[Point], margin: float = 0.0) -> Box:
    (x0, y0, z0), *others = points
    x1, y1, z1 = x0, y0, z0
    for x, y, z in others:  # twice as quick as `min` and `max`
        if x < x0:
            x0 = x
        elif x > x1:
            x1 = x
        if y < y0:
            y0 = y
        elif y > y1:
            y1 = y
        if z < z0:
            z0 = z
        elif z > z1:
            z1 = z
    return (x0 - margin, y0 - margin, z0 - margin), (x1 + margin, y1 + margin, z1 + margin)


def box_under(m: Matrix, points: Sequence[Point]) -> Box:
    """The box around points, as a matrix would move them."""
    if tuple(m[3]) != IDENTITY[3]:
        return box_around([apply(m, point) for point in points])
    low, high = [], []
    for a, b, c, shift in m[:3]:
        along = [a * x + b * y + c * z for x, y, z in points]
        low.append(min(along) + shift + 0.0)
        high.append(max(along) + shift + 0.0)
    return (low[0], low[1], low[2]), (high[0], high[1], high[2])


def box_of(element: Element) -> Box | None:
    """None for a solid with no shells."""
    points = points_of(element)
    return box_around(points) if points else None


def boxes_meet(a: Box, b: Box) -> bool:
    ((x0, y0, z0), (x1, y1, z1)), ((left, front, bottom), (right, back, top)) = a, b
    return x0 <= right and x1 >= left and y0 <= back and y1 >= front and z0 <= top and z1 >= bottom


def overlap_depth(a: Box, b: Box) -> float:
    """How far two boxes reach into each other, on the axis where that is least. Negative if they are apart."""
    return min(min(a[1][axis], b[1][axis]) - max(a[0][axis], b[0][axis]) for axis in range(3))
