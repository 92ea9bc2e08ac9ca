"""Whether points lie on a line or in a plane, and in what order. Each set is judged at its own size."""

from collections.abc import Sequence
from itertools import pairwise
from math import dist, hypot

from brep.elements import Point
from brep.geometry.tolerance import RELATIVE, ROUNDING
from brep.geometry.vectors import cross, dot, norm, subtract


def colinear(points: Sequence[Point]) -> bool:
    if len(points) < 3:
        return True
    ox, oy, oz = origin = points[0]
    reach, (x, y, z) = max([(dist(origin, point), point) for point in points])
    most = (RELATIVE * reach + ROUNDING * hypot(ox, oy, oz)) * reach
    ax, ay, az = x - ox, y - oy, z - oz
    for x, y, z in points[1:]:
        x, y, z = x - ox, y - oy, z - oz
        if not hypot(ay * z - az * y, az * x - ax * z, ax * y - ay * x) <= most:
            return False
    return True


def ordered(points: Sequence[Point]) -> bool:
    """Whether a walk through the points never turns back from the way that leads from first to last."""
    if len(points) < 3:
        return True
    along = subtract(points[-1], points[0])
    length = hypot(*along)
    slack = RELATIVE * length + ROUNDING * hypot(*points[0])
    if length <= slack:
        return all(dist(points[0], point) <= slack for point in points)
    return all(dot(subtract(b, a), along) >= -slack * length for a, b in pairwise(points))


def coplanar(points: Sequence[Point]) -> bool:
    if colinear(points):
        return True
    offsets = [subtract(point, points[0]) for point in points]
    far = max(offsets, key=norm)
    normal = max((cross(far, offset) for offset in offsets), key=norm)
    slack = RELATIVE * norm(far) + ROUNDING * norm(points[0])
    return all(abs(dot(offset, normal)) <= slack * norm(normal) for offset in offsets)
