"""Centres and moments of inertia, at unit density."""

from collections.abc import Iterable, Sequence
from math import fsum
from typing import NamedTuple

from brep.elements import Face, Point, Solid
from brep.faces.triangulate import triangulate
from brep.geometry.vectors import add, cross, dot, norm, subtract
from brep.walk import loop_points, solid_faces

Simplex = tuple[float, Sequence[Point], Point]
"""A triangle, or a tetrahedron whose fourth corner is the origin: its signed size, three corners and their sum."""


class Moments(NamedTuple):
    center: Point
    inertia: list[Point]  # the tensor's rows, about the centre


def solid_center(solid: Solid) -> Point | None:
    """None if the solid has no volume."""
    cones = _cones(solid)
    size, center = _centroid(cones, 4)
    return add(_corner(solid), center) if size else None


def solid_moments(solid: Solid) -> Moments | None:
    """None if the solid has no volume."""
    cones = _cones(solid)
    return _moments(cones, 4, _corner(solid)) if cones else None


def face_moments(face: Face) -> Moments | None:
    """Of the face as a thin plate. None if it has no area."""
    origin = loop_points(face.loop)[0]
    triangles = _triangles(face, origin)
    pieces = [_simplex(norm(cross(subtract(b, a), subtract(c, a))) / 2, a, b, c) for a, b, c in triangles]
    return _moments(pieces, 3, origin)


def _corner(solid: Solid) -> Point:
    return loop_points(next(solid_faces(solid)).loop)[0]


def _cones(solid: Solid) -> list[Simplex]:
    """The tetrahedra from the solid's `_corner` to its triangles."""
    if solid.first is None or solid.first.first is None:
        return []
    origin = _corner(solid)
    return [_simplex(dot(a, cross(b, c)) / 6, a, b, c) for f in solid_faces(solid) for a, b, c in _triangles(f, origin)]


def _simplex(size: float, a: Point, b: Point, c: Point) -> Simplex:
    return size, (a, b, c), add(add(a, b), c)


def _triangles(face: Face, origin: Point) -> Iterable[Sequence[Point]]:
    """Measured from a point of the shape itself, since the model's origin may be far away."""
    return ([subtract(vertex.point, origin) for vertex in triangle] for triangle in triangulate(face))


def _centroid(simplices: Sequence[Simplex], corners: int) -> tuple[float, Point]:
    """Their size together, and unless that is zero, their centre."""
    size = fsum(weight for weight, _, _ in simplices)
    if not size:
        return 0.0, (0.0, 0.0, 0.0)
    x, y, z = (fsum(weight * total[i] for weight, _, total in simplices) / (corners * size) for i in range(3))
    return size, (x, y, z)


def _moments(simplices: Sequence[Simplex], corners: int, origin: Point) -> Moments | None:
    size, center = _centroid(simplices, corners)
    if not size:
        return None

    def spread(i: int, j: int) -> float:
        products = (w * (total[i] * total[j] + sum(p[i] * p[j] for p in points)) for w, points, total in simplices)
        return fsum(products) / (corners * (corners + 1)) - size * center[i] * center[j]

    xx, yy, zz, xy, xz, yz = (spread(i, j) for i, j in ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)))
    xy, xz, yz = 0.0 - xy, 0.0 - xz, 0.0 - yz
    return Moments(add(origin, center), [(yy + zz, xy, xz), (xy, xx + zz, yz), (xz, yz, xx + yy)])
