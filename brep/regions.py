"""Booleans and offsets of regions of the plane, free of the slivers and cracks that rounding leaves.

A region is a list of loops: its outline, then any holes. In a result outlines run counterclockwise and holes clockwise,
each from its least point, and no point lies on a straight side.
"""

from collections.abc import Sequence
from math import hypot, isfinite
from typing import Any

import shapely

from brep.errors import PreconditionError
from brep.tolerance import RELATIVE

Region = Sequence[Sequence[Sequence[float]]]
Regions = Sequence[Region]

_SHARP = {"join_style": "mitre", "mitre_limit": 1e3}


def union(regions: Regions) -> list[Region]:
    return _regions(_shape(regions))


def intersection(a: Regions, b: Regions) -> list[Region]:
    first = _shape(a)
    return _regions(shapely.intersection(first, _shape(b)), first)


def difference(a: Regions, b: Regions) -> list[Region]:
    first = _shape(a)
    return _regions(shapely.difference(first, _shape(b)), first)


def offset(regions: Regions, distance: float) -> list[Region]:
    return _regions(shapely.buffer(_shape(regions), distance, **_SHARP))


def _shape(regions: Regions) -> Any:
    polygons = list(map(_polygon, regions))
    if len(polygons) == 1:
        return polygons[0]
    # Grown a little, regions that meet along a slanting line cannot leave a crack between them.
    whole = shapely.geometrycollections(polygons) if polygons else shapely.Polygon()
    hair = _hair(whole)
    return shapely.buffer(shapely.union_all(shapely.buffer(polygons, hair, **_SHARP)), -hair, **_SHARP)


def _polygon(region: Region) -> Any:
    if not region or any(len(loop) < 3 or any(len(point) not in (2, 3) for point in loop) for loop in region):
        raise PreconditionError("a region is a list of loops, each of three or more points [X, Y]")
    outline, *holes = ([(point[0], point[1]) for point in loop] for loop in region)
    if not all(isfinite(x + y) for loop in (outline, *holes) for x, y in loop):
        raise PreconditionError("a region must have finite coordinates")
    polygon = shapely.Polygon(outline, holes)
    return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _hair(shape: Any) -> float:
    """The width of what is too thin to count."""
    x0, y0, x1, y1 = (0, 0, 0, 0) if shape.is_empty else shape.bounds
    return RELATIVE * hypot(x1 - x0, y1 - y0)


def _regions(shape: Any, scale: Any = None) -> list[Region]:
    hair = _hair(shape if scale is None else scale)
    opened = shapely.buffer(shapely.buffer(shape, -hair, **_SHARP), hair, **_SHARP)
    found: list[Region] = []
    for polygon in shapely.get_parts(shapely.orient_polygons(opened)):
        if not polygon.is_empty:
            rings = (polygon.exterior, *polygon.interiors)
            outline, *holes = (_corners(shapely.get_coordinates(ring).tolist()[1:], hair) for ring in rings)
            if outline:
                found.append([outline, *sorted(filter(None, holes))])
    return sorted(found, key=lambda region: _order(region[0][0], hair))


def _corners(points: list[list[float]], hair: float) -> list[list[float]]:
    """The points at which a loop turns; none if it has no width."""
    place = passed = 0
    while passed < len(points) > 2:
        place %= len(points)
        (ax, ay), (x, y), (bx, by) = points[place - 2], points[place - 1], points[place]
        if abs((bx - ax) * (y - ay) - (by - ay) * (x - ax)) <= hair * hypot(bx - ax, by - ay):
            del points[place - 1]
            passed = 0
        else:
            place, passed = place + 1, passed + 1
    if len(points) < 3:
        return []
    first = points.index(min(points, key=lambda point: _order(point, hair)))
    return points[first:] + points[:first]


def _order(point: Sequence[float], hair: float) -> tuple[float, float]:
    return round(point[0] / hair), point[1]
