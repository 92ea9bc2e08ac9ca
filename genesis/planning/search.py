"""The best of many starts. Each is simulated, docked and aligned; the better ones are then reworked."""

import numpy as np

from brep.arrays import Floats
from genesis.planning.aligning import aligned
from genesis.planning.demands import Demands
from genesis.planning.docking import Docking
from genesis.planning.nails import fit_nailed
from genesis.planning.rectangles import Boxes, Flags, centres, gaps
from genesis.planning.simulation import Simulation
from genesis.planning.strain import Layout

import os

P = lambda k, d: float(os.environ.get(k, d))
_LOYALTY = P("LOY", 0.1)
_HEATS = (
    (4, P("H1", 0.6)),
    (2, P("H2", 1)),
    (1, P("H3", 2)),
)  # how many layouts go on, and the reworkings of each for every room


def usual_starts(rooms: int) -> int:
    return max(3, min(int(P("ST", 16)), 400 // rooms))


def best_layout(demands: Demands, chance: np.random.Generator, starts: int) -> Layout:
    nailed, simulation = fit_nailed(demands), Simulation(demands)
    nothing = np.zeros(demands.count, bool)
    layouts = [
        aligned(Layout(demands, Docking(demands, nailed, nothing, guide, chance).finish(_LOYALTY)))
        for guide in simulation.settle(simulation.scatter(starts, chance), chance)
    ]
    if P("V", 0):
        print(np.round(sorted(l.cost for l in layouts), 2))
    for kept, effort in _HEATS:
        layouts = sorted(layouts, key=lambda layout: layout.cost)[:kept]
        layouts = [reworked(layout, round(effort * demands.count), chance) for layout in layouts]
        if P("V", 0):
            print(np.round([l.cost for l in layouts], 2))
    return layouts[0]


def resettled(demands: Demands, boxes: Boxes, chance: np.random.Generator) -> Layout:
    """A layout like `boxes` that heeds new nails."""
    nailed, simulation = fit_nailed(demands), Simulation(demands)
    nothing = np.zeros(demands.count, bool)
    guides = simulation.settle(np.repeat(centres(boxes)[:, None], 4, axis=1), chance)
    layouts = [
        aligned(Layout(demands, Docking(demands, nailed, nothing, guide, chance).finish(_LOYALTY))) for guide in guides
    ]
    return min(layouts, key=lambda layout: layout.cost)


def reworked(layout: Layout, times: int, chance: np.random.Generator) -> Layout:
    """Lift a few rooms and dock them again, keeping each change that is for the better."""
    demands = layout.demands
    for _ in range(times):
        docking = Docking(demands, layout.boxes, ~_to_lift(layout, chance), layout.boxes, chance)
        trial = Layout(demands, docking.finish(loyalty=0, whim=P("WHIM", 0.06) * chance.random()))
        if trial.cost < layout.cost + P("SLACK", 0.3) and (trial.boxes != layout.boxes).any():
            layout = min(layout, aligned(trial), key=lambda each: each.cost)
    return aligned(layout)


def _to_lift(layout: Layout, chance: np.random.Generator) -> Flags:
    """A room that is to blame or juts out, a few of its neighbours, and whatever would shut them in."""
    demands, boxes = layout.demands, layout.boxes
    x, y = layout.outline.corners[:, :, None]
    corners = ((x == boxes[0]) | (x == boxes[2])) & ((y == boxes[1]) | (y == boxes[3]))
    odds = layout.blame + 0.02 * corners.sum(axis=0) ** 2 + 0.002
    room = chance.choice(demands.count, p=odds / odds.sum())
    remoteness = gaps(layout.contacts.overlap[:, room]) / demands.side + chance.random(demands.count)
    remoteness += 0.5 * (layout.outer.max(axis=0) == 0) - chance.random() * 3 * demands.attraction[room]
    remoteness[room] = -np.inf
    lifted = np.zeros(demands.count, bool)
    lifted[np.argsort(remoteness)[: chance.integers(1, int(P("LIFT", 6)))]] = True
    if not layout.outer[:, lifted].any():
        lifted |= min((_beyond(layout, room, wall) for wall in chance.permutation(4)), key=np.count_nonzero)
    return lifted


def _beyond(layout: Layout, room: int, wall: int) -> Flags:
    """The rooms between one wall of a room and the outside."""
    far, axis = divmod(wall, 2)
    middles: Floats = centres(layout.boxes)[axis]
    return (layout.contacts.overlap[1 - axis, room] > 0) & ((middles > middles[room]) == far)
