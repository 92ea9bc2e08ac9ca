"""Join sides into loops, and loops into regions with holes, in many planes at once."""

from typing import NamedTuple

import numpy as np

from brep.arrays import Indices
from brep.unary.array_helpers import Mask, Spots, among, matches, run_starts
from brep.unary.chains import Chain, paired
from brep.unary.operation import UnsafeError

_BATCH = 1 << 19  # pairs of a point and a side in hand at a time


class Drawing(NamedTuple):
    """A chain, with where each side starts and ends in the plane of its part."""

    chain: Chain
    tails: Spots
    heads: Spots

    def surrounds(self, parts: Indices, spots: Spots) -> Mask:
        """Whether each of some parts winds around a spot."""
        order = self.chain.part.argsort(kind="stable")
        ordered = self.chain.part[order]
        work = (ordered.searchsorted(parts, "right") - ordered.searchsorted(parts)).cumsum()
        windings = np.zeros(len(parts))
        for batch in np.split(np.arange(len(parts)), run_starts(work // _BATCH)[1:]):
            asking, side = matches(parts[batch], ordered)
            spot, side = spots[batch][asking], order[side]
            tail, head = self.tails[side] - spot, self.heads[side] - spot
            rise = (head.imag > 0).astype(np.intp) - (tail.imag > 0)
            windings[batch] = np.bincount(asking, rise * ((tail.conj() * head).imag * rise > 0), len(batch))
        return windings != 0


class Regions(NamedTuple):
    loops: list[list[int]]  # sides, in order
    loop_of_side: Indices
    outline: Indices  # for each loop, the outer loop of its region: itself, another, or -1 for none


def trace(drawing: Drawing) -> Regions:
    """The regions to the left of sides that meet only at their ends."""
    chain, tails, heads = drawing
    following = _following(chain, heads - tails).tolist()
    loops: list[list[int]] = []
    numbers = [-1] * len(following)
    for side in range(len(following)):
        if numbers[side] < 0:
            loop = []
            while numbers[side] < 0:
                numbers[side] = len(loops)
                loop.append(side)
                side = following[side]
            loops.append(loop)
    loop_of = np.array(numbers, np.intp)
    firsts = np.array([loop[0] for loop in loops], np.intp)
    origins = tails[firsts][loop_of]
    turns = (tails - origins).conj() * (heads - origins)
    areas = np.bincount(loop_of, turns.imag, len(loops))
    # A loop that only goes out and back has no area but for rounding.
    outer = areas > 1e-15 * np.bincount(loop_of, np.abs(turns), len(loops))
    outline = np.where(outer, np.arange(len(loops)), -1)
    if not outer.all():
        holes, outers = (~outer).nonzero()[0], outer.nonzero()[0]
        outers = outers[np.lexsort((areas[outers], chain.part[firsts[outers]]))]
        hole, around = matches(chain.part[firsts[holes]], chain.part[firsts[outers]])
        hole, around = holes[hole], outers[around]
        # Loops that share a vertex are of different regions, or they would be one loop.
        apart = areas[around] > -areas[hole]
        apart[apart] = ~among(paired(around[apart], chain.start[firsts[hole[apart]]]), paired(loop_of, chain.start))
        hole, around = hole[apart], around[apart]
        inside = Drawing(chain._replace(part=loop_of), tails, heads).surrounds(around, tails[firsts[hole]])
        smallest = run_starts(hole[inside])
        outline[hole[inside][smallest]] = around[inside][smallest]
    return Regions(loops, loop_of, outline)


def _following(chain: Chain, runs: Spots) -> Indices:
    """The side that comes after each: of those that leave its end, the sharpest turn to the left."""
    count = len(runs)
    corners = paired(np.tile(chain.part, 2), np.concatenate([chain.end, chain.start]))
    # Counterclockwise about each corner. Adding zero gives an edge the same angle in both its sides.
    order = np.lexsort((np.angle(np.concatenate([-runs, runs]) + 0j), corners))
    starts = run_starts(corners[order])
    before = np.arange(-1, 2 * count - 1)
    before[starts] += np.diff(starts, append=2 * count)
    arriving = order < count
    following = np.empty(count, np.intp)
    following[order[arriving]] = order[before[arriving]] - count
    if (following < 0).any():
        raise UnsafeError  # two sides arrive with none leaving between them: the part overlaps itself
    return following
