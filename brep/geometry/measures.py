"""Lengths, areas, normals, centres and volumes.

A flat face is measured from its boundary. A skew one is measured as the triangles that `triangulate` gives,
so that its area, its centre and the solid's volume are those of an exported file.
Sums run on offsets from a nearby point, so nothing is lost far from the origin.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import atan2, dist, fsum, hypot, pi

from brep.elements import EdgeHalf, Face, Loop, Point, Shell, Solid
from brep.faces.triangulate import triangulate
from brep.geometry.vectors import cross, dot, norm, scale, subtract, unit
from brep.walk import face_loops, face_rings, face_vertices, loop_points, shell_faces, solid_faces, solid_shells

_ROUNDING = 1e-15
"""A few units in the last place: an area that rounding its corners could make is no area."""

_FLAT = 1e-13
"""Corners this near a plane, as a share of their coordinates, are off it only by rounding."""

Facet = tuple[Point, Point, Point]
Rings = Sequence[Sequence[Point]]


def half_length(half: EdgeHalf) -> float:
    return dist(half.vertex.point, half.mate.vertex.point)


def mean_point(points: Sequence[Point]) -> Point:
    ox, oy, oz = points[0]
    x = y = z = 0.0
    for px, py, pz in points:
        x, y, z = x + (px - ox), y + (py - oy), z + (pz - oz)
    count = len(points)
    return (ox + x / count, oy + y / count, oz + z / count)


def polygon_area_vector(points: Sequence[Point]) -> Point:
    """The right-hand normal times the area (Newell's method); zero if the area is only rounding noise."""
    if len(points) == 4:  # the commonest polygon: the sums of the loop below, without the terms that are zero
        (ox, oy, oz), (ax, ay, az), (bx, by, bz), (cx, cy, cz) = points
        ax, ay, az = ax - ox, ay - oy, az - oz
        bx, by, bz = bx - ox, by - oy, bz - oz
        cx, cy, cz = cx - ox, cy - oy, cz - oz
        x = 0.0 + (ay * bz - az * by) + (by * cz - bz * cy)
        y = 0.0 + (az * bx - ax * bz) + (bz * cx - bx * cz)
        z = 0.0 + (ax * by - ay * bx) + (bx * cy - by * cx)
        reach = hypot(ax, ay, az) + hypot(bx - ax, by - ay, bz - az) + hypot(cx - bx, cy - by, cz - bz)
    else:
        ox, oy, oz = points[0]
        ax, ay, az = points[1] if len(points) > 1 else points[0]
        ax, ay, az = ax - ox, ay - oy, az - oz
        x = y = z = 0.0
        reach = hypot(ax, ay, az)
        for px, py, pz in points[2:]:
            bx, by, bz = px - ox, py - oy, pz - oz
            x += ay * bz - az * by
            y += az * bx - ax * bz
            z += ax * by - ay * bx
            reach += hypot(bx - ax, by - ay, bz - az)
            ax, ay, az = bx, by, bz
    if hypot(x, y, z) <= _ROUNDING * reach * (reach + hypot(ox, oy, oz)):
        return (0.0, 0.0, 0.0)
    return (x / 2, y / 2, z / 2)


def loop_area_vector(loop: Loop) -> Point:
    """The enclosed area times a normal: outward for an outer loop, inward for a hole."""
    x, y, z = polygon_area_vector(loop_points(loop))
    return (-x, -y, -z)


def face_area_vector(face: Face) -> Point:
    """The outward normal times the area seen along it."""
    return loop_area_vector(face.loop) if face.loop.next is None else _rings_area_vector(face_rings(face))


def _rings_area_vector(rings: Rings) -> Point:
    total = outer = scale(-1.0, polygon_area_vector(rings[0]))
    for hole in rings[1:]:
        total = subtract(total, polygon_area_vector(hole))
    return total if len(rings) == 1 or norm(total) > _ROUNDING * norm(outer) else (0.0, 0.0, 0.0)


def face_normal(face: Face) -> Point | None:
    """The unit outward normal; None if the face has no area."""
    return _ring_normal(loop_points(face.loop)) if face.loop.next is None else rings_normal(face_rings(face))


def rings_normal(rings: Rings) -> Point | None:
    """The `face_normal` of a face whose loops have these points."""
    return _ring_normal(rings[0]) if len(rings) == 1 else unit(_rings_area_vector(rings))


def _ring_normal(points: Sequence[Point]) -> Point | None:
    if len(points) == 3:
        return _triangle_normal(points)
    x, y, z = polygon_area_vector(points)
    length = hypot(x, y, z)
    return (0.0 - x / length, 0.0 - y / length, 0.0 - z / length) if length else None


def _triangle_normal(corners: Sequence[Point]) -> Point | None:
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners
    ux, uy, uz = cx - ax, cy - ay, cz - az
    vx, vy, vz = bx - ax, by - ay, bz - az
    x, y, z = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    length, reach = hypot(x, y, z), 2 * hypot(ux, uy, uz, vx, vy, vz)
    if length <= _ROUNDING * reach * (reach + hypot(ax, ay, az)):
        return None
    return (x / length + 0.0, y / length + 0.0, z / length + 0.0)


def face_area(face: Face) -> float:
    """The area, less the holes."""
    corners = _triangle(face)
    if corners is not None:
        return _triangle_area(corners)
    vector = _flat_area_vector(face)
    return fsum(map(_triangle_area, _cut(face))) if vector is None else norm(vector)


def _triangle_area(corners: Facet) -> float:
    """The length of its `polygon_area_vector`."""
    (ox, oy, oz), (ax, ay, az), (bx, by, bz) = corners
    ax, ay, az = ax - ox, ay - oy, az - oz
    bx, by, bz = bx - ox, by - oy, bz - oz
    twice = hypot(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)
    reach = hypot(ax, ay, az) + hypot(bx - ax, by - ay, bz - az)
    return 0.0 if twice <= _ROUNDING * reach * (reach + hypot(ox, oy, oz)) else twice / 2


def face_center(face: Face) -> Point:
    """The centroid of the area; the mean of the vertices if there is none."""
    corners = _triangle(face)
    if corners is not None:
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners
        return (
            ax + ((bx - ax) + (cx - ax)) / 3,
            ay + ((by - ay) + (cy - ay)) / 3,
            az + ((bz - az) + (cz - az)) / 3,
        )
    flat = _flat_area_vector(face)
    hub = _first_point(face)
    x = y = z = total = 0.0
    for a, b, c in _cut(face) if flat is None else _fan(face):
        weight = _triangle_area((a, b, c)) if flat is None else dot(cross(subtract(b, a), subtract(c, a)), flat)
        a, b, c = subtract(a, hub), subtract(b, hub), subtract(c, hub)
        x += weight * (a[0] + b[0] + c[0])
        y += weight * (a[1] + b[1] + c[1])
        z += weight * (a[2] + b[2] + c[2])
        total += 3 * weight
    if total:
        return (hub[0] + x / total, hub[1] + y / total, hub[2] + z / total)
    return mean_point([vertex.point for vertex in face_vertices(face)])


def face_facets(face: Face) -> list[Facet]:
    """Triangles to integrate over, counterclockwise from outside. On a flat face some may cancel others."""
    corners = _triangle(face)
    if corners is not None:
        return [corners[::-1]]
    return _cut(face) if _flat_area_vector(face) is None else _fan(face)


def shell_volume(shell: Shell) -> float:
    """The volume that a shell use encloses: negative for a cavity."""
    ox, oy, oz = origin = loop_points(next(shell_faces(shell)).loop)[0]
    cones = []
    for face in shell_faces(shell):
        corners = _triangle(face)
        if corners is not None:
            (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners
            ux, uy, uz = cx - ax, cy - ay, cz - az
            vx, vy, vz = bx - ax, by - ay, bz - az
            cones.append(
                (ax - ox) * (uy * vz - uz * vy) + (ay - oy) * (uz * vx - ux * vz) + (az - oz) * (ux * vy - uy * vx)
            )
        elif (vector := _flat_area_vector(face)) is not None:
            cones.append(2 * dot(subtract(_first_point(face), origin), vector))
        else:
            cones.extend(dot(subtract(a, origin), cross(subtract(b, a), subtract(c, a))) for a, b, c in _cut(face))
    return fsum(cones) / 6


def shell_winding(shell: Shell, point: Point) -> float:
    """How often a shell use wraps a point: 1 inside it, -1 inside a cavity's, 0 outside."""
    half_angles = 0.0
    for face in shell_faces(shell):
        for a, b, c in face_facets(face):
            a, b, c = subtract(a, point), subtract(b, point), subtract(c, point)
            la, lb, lc = norm(a), norm(b), norm(c)
            spread = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb
            half_angles += atan2(dot(a, cross(b, c)), spread)
    return half_angles / (2 * pi)


def solid_area(solid: Solid) -> float:
    return fsum(map(face_area, solid_faces(solid)))


def solid_volume(solid: Solid) -> float:
    """Signed: cavities subtract, and space that is enclosed twice counts twice."""
    return fsum(map(shell_volume, solid_shells(solid)))


def solid_bounds(solid: Solid) -> tuple[Point, Point] | None:
    """The lowest and highest corners of the box around a solid; None if it has no shells."""
    points = [point for face in solid_faces(solid) for loop in face_loops(face) for point in loop_points(loop)]
    if not points:
        return None
    xs, ys, zs = zip(*points, strict=True)
    return (min(xs), min(ys), min(zs)), (max(xs), max(ys), max(zs))


def _triangle(face: Face) -> tuple[Point, Point, Point] | None:
    """The corners, clockwise from outside, if the face is just a triangle."""
    loop = face.loop
    half = loop.half
    if half is None or loop.next is not None:
        return None
    second = half.cw
    third = second.cw
    if third.cw is not half or second is half:
        return None
    return half.vertex.point, second.vertex.point, third.vertex.point


def _first_point(face: Face) -> Point:
    loop = face.loop
    return loop.half.vertex.point if loop.half else loop_points(loop)[0]


def _flat_area_vector(face: Face) -> Point | None:
    """As `face_area_vector`, but None unless the face has area and lies in one plane."""
    x, y, z = vector = face_area_vector(face)
    area = hypot(x, y, z)
    if not area:
        return None
    ox, oy, oz = _first_point(face)
    allowed = _FLAT * area * (area**0.5 + hypot(ox, oy, oz))
    for loop in face_loops(face):
        for px, py, pz in loop_points(loop):
            if abs((px - ox) * x + (py - oy) * y + (pz - oz) * z) > allowed:
                return None
    return vector


def _cut(face: Face) -> list[Facet]:
    return [(a.point, b.point, c.point) for a, b, c in triangulate(face)]


def _fan(face: Face) -> list[Facet]:
    """From the first corner to each edge that does not meet it."""
    hub = _first_point(face)
    rings = face_rings(face)
    return [(hub, b, a) for ring in rings for a, b in pairwise([*ring, ring[0]]) if a is not hub and b is not hub]
