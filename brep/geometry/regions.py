"""Booleans and offsets of regions of the plane, free of the slivers and cracks that rounding leaves.

A region is a list of loops: its outline, then any holes. In a result outlines run counterclockwise and holes clockwise,
each from its least point, and no point lies on a straight side.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, hypot, log10
from typing import Any

import numpy as np
import shapely

from brep.errors import PreconditionError
from brep.geometry.tolerance import RELATIVE, ROUNDING

Region = Sequence[Sequence[Sequence[float]]]
Regions = Sequence[Region]

_FAR, _FARTHEST = 256.0, 1e100
_OVERLAYS = {"intersection": shapely.intersection, "difference": shapely.difference}
_SHARP = {"join_style": "mitre", "mitre_limit": 1e3}


def union(regions: Regions) -> Regions:
    return _compute("union", 0, _frozen(regions))


def intersection(a: Regions, b: Regions) -> Regions:
    return _compute("intersection", 0, _frozen(a), _frozen(b))


def difference(a: Regions, b: Regions) -> Regions:
    return _compute("difference", 0, _frozen(a), _frozen(b))


def offset(regions: Regions, distance: float) -> Regions:
    return _compute("offset", distance, _frozen(regions))


def _frozen(regions: Regions) -> Regions:
    return tuple([tuple([tuple(map(tuple, loop)) for loop in region]) for region in regions])


@lru_cache(maxsize=8192)  # the storeys of a building ask the same questions again
def _compute(operation: str, distance: float, first: Regions, second: Regions = ()) -> Regions:
    for region in (*first, *second):
        _check(region)
    if not first:
        return ()
    # Far from the origin, as on a map grid, GEOS has too few digits left to offset by a hair.
    x, y = (_FAR * round(coordinate / _FAR) for coordinate in first[0][0][0][:2])
    shape = _shape(first, -x, -y)
    if distance:
        shape = shapely.buffer(shape, distance, **_SHARP)
    if shape.is_empty:
        return ()
    hair, grid = _precision(shape)
    if operation in _OVERLAYS:
        shape = _OVERLAYS[operation](shape, _shape(second, -x, -y), grid_size=grid)
    return tuple([_moved(region, x, y) for region in _regions(shape, hair)])


def _check(region: Region) -> None:
    if not region or any(len(loop) < 3 or not {2, 3}.issuperset(map(len, loop)) for loop in region):
        raise PreconditionError("a region is a list of loops, each of three or more points [X, Y]")
    if not all(abs(point[0]) + abs(point[1]) < _FARTHEST for loop in region for point in loop):
        raise PreconditionError(f"a region's coordinates must be less than {_FARTHEST:g}")


def _moved(region: Region, x: float, y: float) -> Region:
    return tuple([tuple([(point[0] + x, point[1] + y) for point in loop]) for loop in region])


@lru_cache(maxsize=256)  # one wall is cut by many openings, and one opening cuts many layers
def _shape(regions: Regions, x: float, y: float) -> Any:
    """The regions as one geometry, moved by x and y."""
    polygons = [polygon for region in regions if not (polygon := _polygon(region, x, y)).is_empty]
    if len(polygons) < 2:
        return polygons[0] if polygons else shapely.Polygon()
    # Grown a little, regions that meet along a slanting line cannot leave a crack between them.
    hair, grid = _precision(shapely.geometrycollections(polygons))
    united = shapely.union_all(shapely.buffer(polygons, hair, **_SHARP), grid_size=grid)
    return shapely.buffer(united, -hair, **_SHARP)


@lru_cache(maxsize=1024)
def _polygon(region: Region, x: float, y: float) -> Any:
    outline, *holes = (shapely.linearrings(np.array(loop)) for loop in _moved(region, x, y))
    polygon = shapely.polygons(outline, holes or None)
    return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _precision(shape: Any) -> tuple[float, float]:
    """The width of what is too thin to count, and the size of a grid.

    Without a grid, GEOS may take the outside for the inside where sides nearly coincide, and say nothing.
    """
    x0, y0, x1, y1 = bounds = shape.bounds
    hair = RELATIVE * hypot(x1 - x0, y1 - y0)
    return hair, 10.0 ** ceil(log10(max(1e-5 * hair, ROUNDING * max(map(abs, bounds)))))


def _regions(shape: Any, hair: float) -> list[Region]:
    if shape.is_empty:
        return []
    opened = shapely.orient_polygons(shapely.buffer(shapely.buffer(shape, -hair, **_SHARP), hair, **_SHARP))
    found: list[Region] = []
    for polygon in [opened] if isinstance(opened, shapely.Polygon) else shapely.get_parts(opened):
        if not polygon.is_empty:
            rings = shapely.get_rings(polygon) if shapely.get_num_interior_rings(polygon) else [polygon]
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
