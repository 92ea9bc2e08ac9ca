"""A plane that cuts the building, and what it cuts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.building.building import Building
from genesis.export.building.instances import Shape
from genesis.export.building.parts import Part
from genesis.export.drawings.primitives import Geometry, polygons_of

_GRAIN = 2e-6  # of the building's size: well above what single precision loses, and too fine for any paper to show
_MANY = 500  # regions, such as studs, are quicker to unite in the clusters that touch


def grain_of(building: Building) -> float:
    low, high = building.bounds
    return max(_GRAIN * float(np.linalg.norm(high - low)), building.tolerance)


class View(NamedTuple):
    """Its axes run right, up and toward the viewer, so what is left to see has Z below 0."""

    origin: Floats
    axes: Floats  # as columns
    grain: float

    @classmethod
    def through(cls, point: Floats, right: Floats, up: Floats, building: Building) -> "View":
        """Just beyond the point, so as not to lie in a face; and centred on the building, which may be far away."""
        low, high = building.bounds
        toward, grain = np.cross(right, up), grain_of(building)
        middle = (low + high) / 2
        return cls(middle + ((point - middle) @ toward - grain) * toward, np.column_stack([right, up, toward]), grain)

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes

    def cuts(self, parts: Iterable[Part]) -> dict[Part, Geometry]:
        """Copies that stand alike, such as the studs of a wall, are cut once."""
        parts = list(parts)
        centres = self.local(np.array([part.body.centre for part in parts]).reshape(-1, 3))
        turns = self.axes.T @ np.array([part.body.axes for part in parts]).reshape(-1, 3, 3)
        poses = np.column_stack([turns.reshape(-1, 9) * 1e9, centres[:, 2] * 1000 / self.grain]).round() + 0.0
        known: dict[tuple[Shape, bytes], Geometry] = {}
        regions = np.empty(len(parts), object)
        for row, part in enumerate(parts):
            if (key := (part.body.shape, poses[row].tobytes())) not in known:
                known[key] = self._cut(part.body.shape, turns[row], centres[row, 2])
            regions[row] = known[key]
        points, owners = shapely.get_coordinates(regions, return_index=True)
        regions = shapely.set_coordinates(regions, points + centres[owners, :2])
        return {parts[row]: regions[row] for row in np.unique(owners).tolist()}

    def _cut(self, shape: Shape, turn: Floats, height: float) -> Geometry:
        region = shape.manifold.transform(np.column_stack([turn, [0, 0, height]])).slice(0)
        pieces = [region] if region.num_contour() == 1 else region.decompose()
        rings = (sorted(piece.to_polygons(), key=lambda ring: -np.ptp(ring, axis=0).sum()) for piece in pieces)
        polygons = [
            shapely.polygons(each[0], list(map(shapely.linearrings, each[1:])) or None) for each in rings if each
        ]
        whole = shapely.multipolygons(polygons) if polygons else shapely.MultiPolygon()
        # The diagonals of faces leave corners in straight sides.
        simple = whole.simplify(self.grain / 100, preserve_topology=False)
        return shapely.multipolygons([simple]) if simple.geom_type == "Polygon" else simple

    def united(self, regions: Iterable[Geometry]) -> Geometry:
        """Without the cracks that rounding leaves between regions that touch."""
        parts = shapely.get_parts(np.array(regions := list(regions), object))
        if len(regions) < _MANY:
            whole = shapely.MultiPolygon(polygons_of(grown(parts, self.grain).buffer(-self.grain, join_style="mitre")))
        else:
            pieces = shapely.get_parts(shapely.disjoint_subset_union_all(_with_margins(parts, self.grain)))
            pieces = shapely.simplify(pieces, self.grain / 4, preserve_topology=False)
            whole = shapely.MultiPolygon(polygons_of(_with_margins(pieces, -self.grain)))
        # GEOS may drop a region that meets another only at a corner, as the margin comes off the neck between them.
        broad = parts[shapely.area(parts) > self.grain * shapely.length(parts)]
        middles = shapely.point_on_surface(broad)
        found = shapely.STRtree(middles).query(shapely.get_parts(whole), "intersects")[1]
        if len(lost := np.delete(broad, found)):
            return shapely.MultiPolygon(polygons_of(shapely.union_all([whole, *lost])))
        return whole


def without_holes(region: Geometry) -> Geometry:
    return shapely.union_all([shapely.Polygon(polygon.exterior) for polygon in polygons_of(region)])


def grown(regions: Iterable[Geometry], by: float) -> Geometry:
    """The union of the regions, with a margin around each."""
    return shapely.union_all(_with_margins(regions, by)).simplify(by / 4, preserve_topology=False)


def _with_margins(regions: Iterable[Geometry], by: float) -> Geometry:
    return shapely.buffer(shapely.get_parts(np.array(list(regions), object)), by, join_style="mitre")
