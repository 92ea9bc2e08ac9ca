"""Sizes for the nailed rooms at which they do not overlap."""

import numpy as np

from brep.arrays import Floats, Indices
from genesis.logic.errors import GenesisError
from genesis.planning.berths import shapes
from genesis.planning.demands import Demands
from genesis.planning.linear import LinearProgramme, Terms
from genesis.planning.rectangles import Boxes, overlaps, sizes

_SWEEPS = 12
_CHORDS = 24
_CLOSE = 0.3  # of a typical side


def fit_nailed(demands: Demands, before: Boxes | None = None) -> Boxes:
    """They keep the sizes that they had `before`, if they can. The columns of free rooms mean nothing."""
    rooms = np.flatnonzero(demands.nailed)
    choices = [shapes(demands, room) for room in rooms.tolist()]
    size = np.array([each[:, 0] for each in choices]).reshape(-1, 2).T
    if before is not None:
        kept = sizes(before[:, rooms]) // 2 * 2
        size = np.where(demands.admits(rooms, *kept), kept, size)
    nails = demands.nails[:, rooms]
    for _ in range(_SWEEPS):  # each in turn takes the shape that overlaps the others least
        for place in np.flatnonzero(_clashes(_about(nails, size)).any(axis=1)):
            others = np.delete(_about(nails, size), place, axis=1)
            depths = np.maximum(overlaps(_about(nails[:, [place]], choices[place]), others).min(axis=0), 0)
            size[:, place] = choices[place][:, (depths**2).sum(axis=1).argmin()]
    depths = _clashes(_about(nails, size))
    if depths.any() or (before is None and len(rooms) > 1):
        fitted = _fitted(demands, rooms, size)
        if demands.admits(rooms, *fitted).all() and not _clashes(_about(nails, fitted)).any():
            size = fitted
        elif depths.any():
            first, second = (demands.programme.rooms[rooms[k]] for k in sorted(divmod(depths.argmax(), len(rooms))))
            cause = f"rooms {first.name} and {second.name} are nailed so close together that they overlap"
            raise GenesisError(cause, second.site)
    boxes = np.zeros((4, demands.count))
    boxes[:, rooms] = _about(nails, size)
    return boxes


def _about(centres: Floats, size: Floats) -> Boxes:
    return np.concatenate([centres - size / 2, centres + size / 2])


def _clashes(boxes: Boxes) -> Floats:
    return np.maximum(overlaps(boxes, boxes).min(axis=0), 0) * (1 - np.eye(boxes.shape[1]))


def _fitted(demands: Demands, rooms: Indices, size: Floats) -> Floats:
    """Sizes that part each pair along the axis on which it is most nearly apart, and let close pairs meet."""
    side, nails = demands.side, demands.nails[:, rooms]
    programme = LinearProgramme(np.zeros(size.size), np.full(size.size, np.inf))
    width, depth = variables = np.arange(size.size).reshape(2, -1)
    programme.prefer([(1, variables.ravel())], 0.01, size.ravel() / side, exactly=True)

    overlap = overlaps(*[_about(nails, size)] * 2)
    first, second = np.nonzero(np.triu(overlap.min(axis=0) > -size.max(), 1))
    overlap = overlap[:, first, second]
    axis = overlap.argmin(axis=0)
    both: Terms = [(1, variables[axis, first]), (1, variables[axis, second])]
    programme.require(both, most=2 * np.abs(nails[axis, first] - nails[axis, second]) / side)
    programme.charge(both, -np.maximum(overlap.max(axis=0), 0) / side * (overlap.min(axis=0) > -_CLOSE * side))

    step = 1 / side  # by which rounding may change a side
    narrowest, widest = demands.slants(rooms, size[0] / size[1])
    programme.require([(1, width), (-narrowest, depth)], least=step * (1 + narrowest))
    programme.require([(-1, width), (widest, depth)], least=step * (1 + widest))
    slants = np.geomspace(narrowest, widest, _CHORDS + 1)
    x, y = np.sqrt(demands.area_range[0, rooms] * [slants, 1 / slants]) / side + step
    for k in range(_CHORDS):  # the least area is bounded by chords, and the greatest by a tangent
        rise = (y[k] - y[k + 1]) / (x[k + 1] - x[k])
        programme.require([(rise, width), (1, depth)], least=rise * x[k] + y[k])
    x, y = size * np.sqrt(demands.area_range[1, rooms] / size.prod(axis=0)) / side - step
    programme.require([(1 / x, width), (1 / y, depth)], most=2)
    solution = programme.solve()
    return size if solution is None else 2 * np.rint(solution.reshape(2, -1) * side / 2)
