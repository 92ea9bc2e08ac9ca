"""A grid of the depths that show in a view. Most of a large building is behind them, and need not be tried closely."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Floats, Indices
from brep.query.ray_batches import RayCaster
from genesis.export.drawings.cutting_planes import View

_MOST_CELLS = 4_000_000


class Scene:
    """Triangles, ready for rays from any side. Their corners are measured from the centre."""

    def __init__(self, corners: Floats, centre: Floats) -> None:
        self._centre, self._corners = centre, corners
        self._caster = RayCaster(self._corners)

    def depths(self, view: View, places: Floats) -> Floats:
        """How far beyond the cut something is first met."""
        origins, ahead = places @ view.axes[:, :2].T + (view.origin - self._centre), -view.axes[:, 2]
        hits = self._caster.first_hits(origins, np.tile(ahead.astype(np.float32), (len(origins), 1)))
        starts = np.flatnonzero(np.diff(hits, prepend=-2))  # neighbours mostly meet the same triangle
        met, rows = hits[starts], np.repeat(np.arange(len(starts)), np.diff(starts, append=len(hits)))
        a, b, c = self._corners[met].astype(float).transpose(1, 0, 2)
        normals = np.cross(b - a, c - a)
        slopes = normals @ ahead
        known = ((met >= 0) & (np.abs(slopes) > 1e-3 * np.linalg.norm(normals, axis=1)))[rows]
        gaps = np.einsum("ni,ni->n", normals, a)[rows] - np.einsum("ni,ni->n", normals[rows], origins)
        return np.divide(gaps, slopes[rows], out=np.full(len(places), np.inf), where=known)


class DepthGrid:
    def __init__(self, scene: Scene, view: View, low: Floats, high: Floats, interval: float) -> None:
        self._interval, self._low = interval, low - interval
        shape = ((high - self._low) // interval).astype(np.intp) + 3
        places = self._low + interval * np.indices(shape.tolist()).reshape(2, -1).T
        self._depths = scene.depths(view, places).astype(np.float32).reshape(shape)

    @staticmethod
    def suits(low: Floats, high: Floats, interval: float) -> bool:
        return bool(((high - low) / interval + 3).prod() < _MOST_CELLS)

    def hides(self, lows: Floats, highs: Floats) -> NDArray[np.bool_]:
        """Whether each box, in the view's coordinates, is behind all that shows around it."""
        first, last = (((ends[:, :2] - self._low) // self._interval).astype(np.intp) for ends in (lows, highs))
        last += 1
        # Each is covered by two by two windows, whose sides are powers of two.
        levels = np.log2(last - first + 1).astype(np.intp)
        corners, hidden = np.stack([first, last + 1 - (1 << levels)]), np.zeros(len(lows), bool)
        for across, strips in enumerate(_windows(self._depths, levels[:, 0])):
            column = np.flatnonzero(levels[:, 0] == across)
            for up, deepest in enumerate(_windows(strips.T, levels[column, 1])):
                ends = corners[:, rows := column[levels[column, 1] == up]]
                around = deepest[ends[None, :, :, 1], ends[:, None, :, 0]].max(axis=(0, 1), initial=-np.inf)
                hidden[rows] = -highs[rows, 2] > around + self._interval
        return hidden


def _windows(depths: NDArray[np.float32], levels: Indices) -> Iterator[NDArray[np.float32]]:
    """The greatest in each run of 1, 2, 4 and more rows, up to the highest of the levels."""
    for level in range(levels.max(initial=-1) + 1):
        step = (1 << level) // 2
        yield (depths := np.maximum(depths[:-step], depths[step:]) if step else depths)
