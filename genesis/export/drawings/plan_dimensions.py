"""What is measured on each side of a plan: the openings in its outer walls, the walls, and the whole."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.building.parts import Part
from genesis.export.drawings.chains import chains
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View, without_holes
from genesis.export.drawings.primitives import (
    Dimension,
    Geometry,
    boxes_of,
    heading,
    left_of,
    points_of,
    polygons_of,
    reading_angle,
)
from genesis.export.drawings.rooms import Regions
from genesis.export.drawings.wall_openings import IN_WALL, Opening, jambs_of

_LONG = 30  # millimetres of paper, for a wall to have chains of its own
_RECESS = 3.0  # metres, that a wall may be set back behind a balcony
_SQUARE = 1e-3  # the sine of the angle that a wall may make with its chain
_SIDES = [(np.array(along, float), side) for along, side in (([1, 0], -1), ([0, 1], 1), ([1, 0], 1), ([0, 1], -1))]


def plan_dimensions(
    view: View,
    subject: Subject,
    regions: Regions,
    cuts: dict[Part, Geometry],
    openings: Sequence[Opening],
    drawn: Floats,
) -> Iterator[Dimension]:
    """They span the rooms, or else the walls and columns, or whatever there is. The whole goes below and left."""
    rooms = [region for space, region in regions.items() if space.space not in ("outdoor", "zone")]
    walls = [region for part, region in cuts.items() if part.part == "wall"]
    columns = [] if rooms else [region for part, region in cuts.items() if part.part == "column"]
    grid = shapely.get_coordinates(shapely.centroid(shapely.envelope(np.array(columns, object))))
    chosen = rooms or [*walls, *columns] or list(cuts.values())
    measured = shapely.get_coordinates(chosen) if chosen else drawn
    if walls and not rooms:
        walls += [shapely.MultiPoint(opening.points).convex_hull for opening in openings]
    outline, tolerance = _outline(rooms or walls, view), 10 * view.grain
    corners = shapely.get_coordinates(shapely.simplify(np.array(rooms, object), view.grain))
    measures, mm = subject.building.measures, subject.mm

    def tiers(frame: Floats, faces: list[list[float]], ends: list[float]) -> list[list[float]]:
        turns = [x for start, end, _ in faces for x in (start, end)]
        joins = [x for x, y in (corners @ frame).tolist() if _face_at(faces, x, y, tolerance) is not None]
        jambs = []
        for opening in openings if faces else ():
            xs, ys = (opening.points @ frame).T
            if (face := _face_at(faces, xs.mean(), ys.max(), IN_WALL)) is not None:
                jambs += jambs_of(opening, frame, face)
        return [jambs and turns + jambs, turns + joins, (grid @ frame[:, 0]).tolist(), ends]

    whole = view.united(region for space, region in regions.items() if space.is_zone or space.space != "outdoor")
    whole = whole if rooms else without_holes(outline)
    built = [whole, *regions.values(), *(region for part, region in cuts.items() if part.part != "wall")]
    taken: list[Geometry] = []
    for along, side, ends, level in _other_walls(whole, view, mm):
        frame = np.column_stack([along, side * left_of(along)])
        faces = [face for face in _faces(outline, frame, None) if level - _RECESS < face[2] < level + tolerance]
        faces = [face for face in faces if face[1] > ends[0] and face[0] < ends[1]]
        found = chains(tiers(frame, faces, ends), along, side * level, side, measures, mm) if faces else []
        if not found:
            continue
        hull = shapely.MultiPoint(points_of(found, mm)).convex_hull
        # Its end ticks may touch the walls that it runs between.
        body = shapely.union_all(
            [hull.buffer(-1.5 * mm), *shapely.polygons(boxes_of([each.figure for each in found], mm))]
        )
        if not (shapely.intersects(built, body).any() or shapely.intersects(taken, hull).any()):
            taken.append(hull)
            drawn = np.concatenate([drawn, shapely.get_coordinates(hull)])
            yield from found
    for number, (along, side) in enumerate(_SIDES):
        frame = np.column_stack([along, side * left_of(along)])  # Y points out of the building
        ends = [float((measured @ along).min()), float((measured @ along).max())]
        edge = side * float((drawn @ frame)[:, 1].max())
        found = chains(tiers(frame, _faces(outline, frame, tolerance), ends), along, edge, side, measures, mm)
        yield from found if number < 2 else found[:-1]


def _other_walls(whole: Geometry, view: View, mm: float) -> Iterator[tuple[Floats, int, list[float], float]]:
    """The long ones that are askew or face a court: the way that each reads, its outer side, its ends and its Y."""
    found = []
    for polygon in polygons_of(shapely.orient_polygons(whole.simplify(4 * view.grain))):
        for court, ring in enumerate(shapely.get_rings(polygon)):
            for start, end in pairwise(shapely.get_coordinates(ring)):
                length, along = float(np.linalg.norm(end - start)), heading(reading_angle(end - start))
                if length > _LONG * mm and (court or np.abs(along).min() > _SQUARE):
                    side, ends = -1 if (end - start) @ along > 0 else 1, sorted([start @ along, end @ along])
                    found.append((along, side, ends, float(side * start @ left_of(along))))
    yield from sorted(found, key=lambda wall: round(wall[2][0] - wall[2][1], 3))


def _outline(regions: Sequence[Geometry], view: View) -> Geometry:
    whole = view.united(regions) if regions else shapely.Polygon()
    return shapely.orient_polygons(whole.simplify(4 * view.grain))


def _faces(outline: Geometry, frame: Floats, tolerance: float | None) -> list[list[float]]:
    """The start, end and Y of each side of the outline that looks along the frame's Y.

    Given a tolerance, those that lie wholly behind others are left out.
    """
    rings = [shapely.get_coordinates(ring) @ frame for ring in shapely.get_rings(shapely.get_parts(outline))]
    sides = np.concatenate([np.empty((0, 2, 2)), *(np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings)])
    run = (sides[:, 1] - sides[:, 0]) * np.linalg.det(frame)
    starts, ends, heights = sides[..., 0].min(axis=1), sides[..., 0].max(axis=1), sides[..., 1].mean(axis=1)
    faces = []
    for row in np.flatnonzero(np.abs(run[:, 1]) < -_SQUARE * run[:, 0]):
        tried = np.linspace(starts[row], ends[row], 9)[1:-1, None]
        before = heights > heights[row] + (np.inf if tolerance is None else tolerance)
        if not ((starts <= tried) & (tried <= ends) & before).any(axis=1).all():
            faces.append([float(starts[row]), float(ends[row]), float(heights[row])])
    return faces


def _face_at(faces: Sequence[Sequence[float]], x: float, y: float, reach: float) -> float | None:
    return next((level for start, end, level in faces if start <= x <= end and abs(y - level) < reach), None)
