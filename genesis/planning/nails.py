"""Sizes for the nailed rooms at which they do not overlap."""

import numpy as np

from genesis.logic.errors import GenesisError
from genesis.planning.berths import shapes
from genesis.planning.demands import Demands
from genesis.planning.rectangles import Boxes, overlaps

_SWEEPS = 30


def fit_nailed(demands: Demands) -> Boxes:
    """Each room in turn takes the shape that overlaps the others least. The columns of free rooms mean nothing."""
    nailed = np.flatnonzero(demands.nailed)
    choices = [
        np.tile(demands.nails[:, [room]], (2, 1)) + np.kron([[-0.5], [0.5]], shapes(demands, room)) for room in nailed
    ]
    boxes = np.zeros((4, demands.count))
    for room, options in zip(nailed, choices, strict=True):
        boxes[:, room] = options[:, 0]
    for _ in range(_SWEEPS):
        depths = _intrusions(boxes[:, nailed], boxes[:, nailed]) * (1 - np.eye(len(nailed)))
        if not depths.any():
            return boxes
        for place in np.flatnonzero(depths.any(axis=1)):
            others = boxes[:, np.delete(nailed, place)]
            boxes[:, nailed[place]] = choices[place][:, (_intrusions(choices[place], others) ** 2).sum(axis=1).argmin()]
    first, second = (demands.programme.rooms[nailed[place]] for place in sorted(divmod(depths.argmax(), len(nailed))))
    cause = f"rooms {first.name} and {second.name} are nailed so close together that they overlap"
    raise GenesisError(cause, second.site)


def _intrusions(these: Boxes, those: Boxes) -> Boxes:
    return np.maximum(overlaps(these, those).min(axis=0), 0)
