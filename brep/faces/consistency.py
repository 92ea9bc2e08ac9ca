"""Faces whose geometry contradicts their topology (thesis section 5.6)."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from math import atan2, dist, tau
from typing import Any, Literal

from brep.elements import Face, Point
from brep.geometry.measures import polygon_area_vector
from brep.geometry.tolerance import model_tolerance
from brep.geometry.vectors import add, cross, dot, norm, subtract, unit
from brep.model import Model
from brep.walk import face_loops, loop_points

Fault = Literal["no_area", "non_planar", "self_crossing", "hole_outside", "hole_reversed"]
Ring = Sequence[Point]
FlatRing = list[tuple[float, float]]


def face_faults(model: Model, face: Face, tolerance: float | None = None) -> list[Fault]:
    """Every way in which a face is inconsistent. Loops may touch themselves and each other."""
    model.require(face)
    rings = [loop_points(loop) for loop in face_loops(face)]
    return ring_faults(rings, model_tolerance(model) if tolerance is None else tolerance)


def ring_faults(rings: Sequence[Ring], tolerance: float) -> list[Fault]:
    """The same for an outline and its holes, given as points."""
    points = [subtract(point, rings[0][0]) for ring in rings for point in ring]
    far = max(points, key=norm)
    end = max(points, key=lambda point: dist(point, far))
    widest = max((cross(subtract(end, far), subtract(point, far)) for point in points), key=norm)
    spanned, along = unit(widest), unit(subtract(end, far))
    if spanned is None or along is None or norm(widest) <= tolerance * dist(end, far):
        return ["no_area"]
    if len(points) == len(rings[0]) == 3:
        return []

    # The mean normal suits all but a face whose lobes cancel, as a bow tie's do.
    mean = unit(reduce(add, map(polygon_area_vector, rings))) or spanned
    flat = min(_thickness(points, mean), _thickness(points, spanned)) <= 2 * tolerance
    normal = spanned if flat else mean
    across = unit(cross(normal, along)) or cross(spanned, along)
    along = cross(across, normal)
    seen = iter([(dot(point, along), dot(point, across)) for point in points])
    outline, *holes = ([next(seen) for _ in ring] for ring in rings)

    faults: list[Fault] = [] if flat else ["non_planar"]
    if holes or not _is_convex(outline):
        faults += _layout_faults(outline, holes, tolerance)
    return faults


def _thickness(points: Ring, normal: Point) -> float:
    heights = [dot(point, normal) for point in points]
    return max(heights) - min(heights)


def _is_convex(ring: FlatRing) -> bool:
    """Whether a ring turns one way, once round. That spares most faces the general test."""
    steps = [(bx - ax, by - ay) for (ax, ay), (bx, by) in pairwise([*ring, *ring[:2]])]
    turns = [atan2(ux * vy - uy * vx, ux * vx + uy * vy) for (ux, uy), (vx, vy) in pairwise(steps)]
    return (0, 0) not in steps and abs(abs(sum(turns)) - tau) < 1e-9 and sum(map(abs, turns)) < tau + 1e-9


def _signed_area(ring: FlatRing) -> float:
    return polygon_area_vector([(x, y, 0.0) for x, y in ring])[2]


def _layout_faults(outline: FlatRing, holes: list[FlatRing], tolerance: float) -> list[Fault]:
    import shapely

    if not holes and len(outline) > 2 and (simple := shapely.polygons(outline)).is_valid:
        return [] if _has_width(simple, tolerance) else ["no_area"]
    rings = [outline, *holes]
    lines = [shapely.LineString([*ring, ring[0]]) for ring in rings]
    regions, tangled = zip(*[_enclosed(line, tolerance) for line in lines], strict=True)
    outer, *openings = regions
    room = outer.buffer(tolerance)
    shapely.prepare(room)
    opened = shapely.union_all(openings)
    way = 1 if _signed_area(outline) > 0 else -1
    crossing = any(tangled) or not (outer.is_empty or room.covers(lines[0]))
    overlapping = sum(region.area for region in openings) - opened.area > tolerance * opened.length

    found: dict[Fault, bool] = {
        "no_area": not crossing and not _has_width(outer.difference(opened), tolerance),
        "self_crossing": crossing,
        "hole_outside": overlapping or not shapely.covers(room, lines[1:]).all(),
        "hole_reversed": any(
            way * _signed_area(hole) > tolerance * line.length for hole, line in zip(holes, lines[1:], strict=True)
        ),
    }
    return [fault for fault, holds in found.items() if holds]


def _enclosed(line: Any, tolerance: float) -> tuple[Any, bool]:
    """The region that a closed line winds round, and whether it does so twice or in both senses."""
    import numpy as np
    import shapely

    corners = shapely.get_coordinates(line)
    if len(corners) < 4:
        return shapely.Polygon(), False
    if (polygon := shapely.Polygon(corners)).is_valid:
        return polygon, False
    cells, windings = [], set()
    # On a grid far finer than the tolerance, since noding lines that nearly coincide can otherwise fail.
    noded = shapely.union_all([line, line], grid_size=tolerance / 1024)
    for cell in shapely.get_parts(shapely.polygonize(shapely.get_parts(noded))):
        core = cell.buffer(-tolerance / 4)
        if core.is_empty:
            continue
        spokes = (corners - shapely.get_coordinates(core.point_on_surface())) @ [1, 1j]
        if winding := round(np.angle(spokes[1:] / spokes[:-1]).sum() / tau):
            cells.append(cell)
            windings.add(winding)
    return shapely.union_all(cells) if cells else shapely.Polygon(), windings not in (set(), {1}, {-1})


def _has_width(region: Any, tolerance: float) -> bool:
    return region.area > tolerance * region.length / 4
