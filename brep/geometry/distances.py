"""Distances among points, segments and triangles."""

from math import dist

from brep.elements import Point
from brep.geometry.vectors import cross, dot, subtract, unit
from brep.query.spatial_index import Corners


def point_to_segment(point: Point, a: Point, b: Point) -> float:
    (px, py, pz), (ax, ay, az) = point, a
    x, y, z = b[0] - ax, b[1] - ay, b[2] - az
    length_squared = x * x + y * y + z * z
    share = ((px - ax) * x + (py - ay) * y + (pz - az) * z) / length_squared if length_squared else 0.0
    share = min(1.0, max(0.0, share))
    return dist(point, (ax + share * x, ay + share * y, az + share * z))


def point_to_triangle(point: Point, triangle: Corners) -> float:
    a, b, c = triangle
    normal = unit(cross(subtract(b, a), subtract(c, a)))
    sides = ((a, b), (b, c), (c, a))
    if normal and all(dot(cross(subtract(q, p), subtract(point, p)), normal) >= 0 for p, q in sides):
        return abs(dot(subtract(point, a), normal))
    return min(point_to_segment(point, p, q) for p, q in sides)


def segments_pass_within(a: Point, b: Point, c: Point, d: Point, distance: float) -> bool:
    """Whether two segments come this near at a place that is an end of neither."""
    u, v, between = subtract(b, a), subtract(d, c), subtract(c, a)
    normal = cross(u, v)
    size = dot(normal, normal)
    if not size or dot(between, normal) ** 2 > distance**2 * size:
        return False
    return 0 < dot(cross(between, v), normal) < size and 0 < dot(cross(between, u), normal) < size


def triangles_within(first: Corners, second: Corners, distance: float) -> bool:
    """Whether two triangles that do not pierce each other come this near."""
    return (
        any(point_to_triangle(point, second) <= distance for point in first)
        or any(point_to_triangle(point, first) <= distance for point in second)
        or any(
            segments_pass_within(first[i - 1], first[i], second[j - 1], second[j], distance)
            for i in range(3)
            for j in range(3)
        )
    )
