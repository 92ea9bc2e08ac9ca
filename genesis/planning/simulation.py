"""Arvin's damped simulation, of many starts at once: first of circles, then of rectangles.

Rooms have unit mass, and a typical room's side is the unit of length. Arrays run over axis, start, room and, for
pairs, the other room.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Floats
from genesis.planning.demands import Demands
from genesis.planning.rectangles import Boxes

Singles = NDArray[Any]  # in single precision, which is ample and twice as quick

_TIME_STEP, _VISCOSITY = 0.2, 1.0
_MOST_STEPS = 120  # in a phase
_AT_REST = 1e-5  # kinetic energy of a room
_CONTACT, _SPRING, _GRAVITY, _SHAPE = 4.0, 1.5, 0.25, 6.0
_PAIRS_AT_ONCE = 40_000


class Simulation:
    def __init__(self, demands: Demands) -> None:
        self._demands, side = demands, demands.side
        self._origin = demands.nails[:, demands.nailed].mean(axis=1) if demands.nailed.any() else np.zeros(2)
        self._radii = np.float32(np.sqrt(demands.area / np.pi) / side)
        self._extent = float(np.sqrt(demands.area.sum()) / side)
        self._free = ~demands.nailed
        self._others = 1 - np.eye(demands.count, dtype=np.float32)
        crowding = np.maximum(1, demands.attraction.sum(axis=1) / 4)  # or a hub's springs would outrun the time step
        self._attraction = np.float32(_SPRING * np.sqrt(demands.attraction) / np.maximum.outer(crowding, crowding))
        self._repulsion = np.float32(_SPRING * np.sqrt(demands.repulsion))
        self._clearance = np.float32(np.minimum(demands.clearance / side, 1e3))
        self._door = np.float32(1.3 * np.minimum.outer(demands.opening, demands.opening) / side)
        self._inward = np.float32(np.sqrt(demands.inwardness))
        self._outward = np.float32(np.sqrt(np.maximum(demands.outwardness, ~demands.indoor)))
        aims = demands.orientation
        self._toward = np.float32(
            [np.bincount(aims.first, np.sqrt(aims.stiffness) * way, demands.count) for way in demands.headings]
        )

    def scatter(self, starts: int, chance: np.random.Generator) -> Floats:
        """Random centres, in steps of the grid."""
        spread = chance.uniform(-1, 1, (2, starts, self._demands.count)) * self._extent * self._demands.side
        return spread + self._origin[:, None, None]

    def settle(self, centres: Floats, chance: np.random.Generator) -> list[Boxes]:
        """Where the rooms come to rest from each start. They may still overlap a little, or leave gaps."""
        demands, origin = self._demands, self._origin[:, None, None]
        centres = np.where(demands.nailed, demands.nails[:, None], centres) - origin
        places = np.float32(centres / demands.side + chance.normal(0, 0.01, centres.shape) * self._free)
        turned = demands.turns & (chance.random(centres.shape[1:]) < 0.5)
        halves = np.float32(np.where(turned, demands.sizes[::-1, None], demands.sizes[:, None]) / (2 * demands.side))
        batch = max(1, _PAIRS_AT_ONCE // demands.count**2)
        settled = []
        for first in range(0, centres.shape[1], batch):
            some = slice(first, first + batch)
            middle, half = np.split(self._both_phases(places[:, some], halves[:, some]) * np.float64(demands.side), 2)
            settled += list(np.concatenate([middle + origin - half, middle + origin + half]).swapaxes(0, 1))
        return settled

    def _both_phases(self, places: Singles, halves: Singles) -> Singles:
        places = _come_to_rest(places, self._on_circles)
        return _come_to_rest(np.concatenate([places, halves]), lambda *now: self._on_rectangles(*now, halves))

    def _on_circles(self, places: Singles, progress: float) -> Singles:
        """Circles harden as the phase goes on, so that at first they slip past one another."""
        between = places[:, :, None, :] - places[:, :, :, None]
        distance = np.sqrt(between[0] ** 2 + between[1] ** 2 + np.float32(1e-9))
        gap = distance - (self._radii[:, None] + self._radii)
        pull = self._attraction * np.clip(gap, 0, 2) + self._repulsion * np.clip(gap - self._clearance, -1, 0)
        pull += _CONTACT * min(1.0, 0.05 + 1.5 * progress) * np.minimum(gap, 0)
        return (np.einsum("asij,sij->asi", between, pull / distance) + self._location(places, 1.0)) * self._free

    def _on_rectangles(self, state: Singles, progress: float, wanted: Singles) -> Singles:
        """Contact moves a room and squeezes it. Adjacency stays on, and now asks for a door's width of wall."""
        places, halves = state[:2], state[2:]
        between = places[:, :, None, :] - places[:, :, :, None]
        overlap = halves[:, :, None, :] + halves[:, :, :, None] - np.abs(between)
        is_across = overlap < overlap[::-1]  # the axis along which the pair is most nearly apart
        push = _CONTACT * np.maximum(overlap, 0) * is_across * self._others * np.clip(4 * overlap[::-1], 0, 1)
        pull = self._attraction * np.clip(self._door * ~is_across - overlap, 0, 1)
        if self._repulsion.any():
            pull -= self._repulsion * np.clip(overlap + self._clearance, 0, 1) * is_across
        on_places = np.einsum("asij,asij->asi", np.sign(between), pull - push) + self._location(places, 0.4)
        on_places += self._alignment(places, halves)
        swell = halves[0] * halves[1] / (wanted[0] * wanted[1]) - 1
        on_halves = _SHAPE * (wanted - halves - swell * wanted / 2) - 0.5 * np.minimum(push.sum(axis=3), 4 * halves)
        return np.concatenate([on_places * self._free, on_halves])

    def _location(self, places: Singles, strength: float) -> Singles:
        """Gravity, which closes gaps, and the interior, exterior and orientation objectives."""
        spoke = places - places.mean(axis=2, keepdims=True)
        reach = np.sqrt(spoke[0] ** 2 + spoke[1] ** 2 + np.float32(1e-9))
        rim = self._extent / 2
        outward = self._outward * np.maximum(rim - reach, 0) / reach - self._inward
        force = strength * (outward * spoke + self._toward[:, None] * rim - np.abs(self._toward).max(axis=0) * spoke)
        force = force / max(1.0, rim) - _GRAVITY * spoke / np.maximum(reach, rim)
        # Arvin's plans drift under these forces; what they share is taken away, unless nails hold the plan.
        return (
            force - force.mean(axis=2, keepdims=True) if self._free.all() else force - _GRAVITY * np.tanh(places / rim)
        )

    def _alignment(self, places: Singles, halves: Singles) -> Singles | float:
        demands, aims = self._demands, self._demands.alignment
        if not len(aims.first):
            return 0.0
        walls, force = np.concatenate([places - halves, places + halves]), np.zeros_like(places)
        ends = list(zip((aims.first, aims.second), demands.ties, strict=True))
        span = sum(np.einsum("wsk,kw->sk", walls[:, :, rooms], ties) for rooms, ties in ends)
        tension = _SPRING * np.sqrt(aims.stiffness) * np.clip(span - demands.offsets / demands.side, -1, 1)
        for rooms, ties in ends:
            np.subtract.at(force, (..., rooms), np.float32((ties[:, :2] + ties[:, 2:]).T[:, None] * tension))
        return force


def _come_to_rest(state: Singles, forces: Callable[[Singles, float], Singles]) -> Singles:
    """Semi-implicit Euler steps under viscous drag, until little kinetic energy is left."""
    velocity = np.zeros_like(state)
    for step in range(_MOST_STEPS):
        velocity += _TIME_STEP * (forces(state, step / _MOST_STEPS) - _VISCOSITY * velocity)
        np.clip(velocity, -2, 2, out=velocity)
        state = state + _TIME_STEP * velocity
        if step > _MOST_STEPS * 2 / 3 and (velocity**2).sum(axis=0).mean() / 2 < _AT_REST:
            break
    return state
