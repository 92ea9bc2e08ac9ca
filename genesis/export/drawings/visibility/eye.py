"""What a viewer sees on either side of points of edges, found by rays."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from brep.arrays import Floats, Indices
from brep.query.ray_batches import RayCaster
from genesis.export.building.instances import FLAT
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View
from genesis.export.drawings.primitives import Geometry

Mask = NDArray[np.bool_]

_SET_BACK = 0.6  # metres: what lies so far behind an edge makes an outline of it
_WELL_BEHIND = 4  # grains


class Probes(NamedTuple):
    """Points of edges, and for each a step of one grain to the side of its edge."""

    points: Floats
    asides: Floats


class Eye:
    def __init__(
        self, view: View, subject: Subject, triangles: Floats, owners: Indices, covered: list[Geometry]
    ) -> None:
        """The triangles are in the view's coordinates, and their owners are rows of the material."""
        self._grain, self._caster = view.grain, RayCaster(triangles)
        covers = shapely.buffer(shapely.get_parts(np.array(covered, object)), 2 * view.grain, join_style="mitre")
        shapely.prepare(covers)
        self._covered = shapely.STRtree(covers)
        a, b, c = triangles.transpose(1, 0, 2)
        normals = np.cross(b - a, c - a)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        # A ray that misses finds the last row: a plane infinitely far away.
        self._normals = np.vstack([normals, [0, 0, 1]])
        self._offsets = np.append((normals * a).sum(axis=1), -1e300)
        self._kinds = np.append(subject.kinds[owners], -1)
        toward = view.axes[:, 2]
        uncut_boxes = subject.meshes.is_box & (subject.building.boxes.spans(toward)[1] < view.origin @ toward)
        self._convex = np.append(np.where(uncut_boxes[owners], owners, len(uncut_boxes) + np.arange(len(owners))), -1)

    def covers(self, probes: Probes) -> Indices:
        """The number of a box or a triangle that is well in front of each point, or else -1."""
        hits, gaps = self._behind(*probes)
        return np.where(gaps < -_WELL_BEHIND * self._grain, self._convex[hits], -1)

    def sees(self, probes: Probes) -> Mask:
        """Whether a line belongs at each point: nothing is nearer on either side, and the sides differ."""
        points, asides = probes
        left, left_gap = self._behind(points, asides)
        rows = np.flatnonzero(left_gap > -self._grain)
        left, left_gap = left[rows], left_gap[rows]
        right, right_gap = self._behind(points.take(rows, axis=0), -asides.take(rows, axis=0))
        parallel = np.einsum("ni,ni->n", self._normals.take(left, axis=0), self._normals.take(right, axis=0)) > FLAT
        seamless = parallel & (np.abs(left_gap - right_gap) < self._grain) & (self._kinds[left] == self._kinds[right])
        rows = rows[(right_gap > -self._grain) & ~seamless]
        seen = np.zeros(len(points), bool)
        seen[rows] = True
        if len(covers := self._covered.geometries):
            spots = shapely.points(points[rows, :2])
            spot, cover = self._covered.query(spots)
            seen[rows[spot[shapely.intersects_xy(covers[cover], points[rows[spot], :2])]]] = False
        return seen

    def sees_past(self, probes: Probes, breadth: float) -> Mask:
        """Whether what shows on one side of each point is far behind it, and is not so on the other side.

        That is tried at some `breadth`, since a baluster with a heavy line on each side would be solid black.
        """
        points, asides = probes
        left, right = (self._behind(points, way)[1] > _SET_BACK for way in (asides, -asides))
        rows = np.flatnonzero(past := left != right)
        inward = asides[rows] * np.where(left[rows], -1, 1)[:, None] * (breadth / self._grain)
        past[rows] = self._behind(points[rows] + inward, np.zeros(3))[1] < _SET_BACK
        return past

    def _behind(self, points: Floats, asides: Floats) -> tuple[NDArray[np.int32], Floats]:
        """The triangle that shows just beside each point, and how far behind the point its plane is."""
        origins, ahead = (points + asides).astype(np.float32), np.zeros(points.shape, np.float32)
        origins[:, 2], ahead[:, 2] = 0, -1
        hits = self._caster.first_hits(origins, ahead)
        normals = self._normals.take(hits, axis=0)
        return hits, (np.einsum("ni,ni->n", normals, points) - self._offsets.take(hits)) / normals[:, 2]
