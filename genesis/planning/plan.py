"""A solved plan, in the programme's units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from genesis.planning.demands import Demands
from genesis.planning.programme import Objective, Place, Programme, Room
from genesis.planning.rectangles import bounds, groups_of
from genesis.planning.search import best_layout, resettled, usual_starts
from genesis.planning.strain import Layout

Rectangle = tuple[float, float, float, float]


@dataclass(frozen=True)
class PlacedRoom:
    room: Room
    rectangle: Rectangle  # least X and Y, then greatest

    @property
    def size(self) -> Place:
        west, south, east, north = self.rectangle
        return east - west, north - south

    @property
    def centre(self) -> Place:
        west, south, east, north = self.rectangle
        return (west + east) / 2, (south + north) / 2

    @property
    def area(self) -> float:
        return self.size[0] * self.size[1]


@dataclass(frozen=True)
class Outcome:
    objective: Objective
    met: bool
    measure: float  # a length, whose meaning is in MEASURES
    strain: float

    def __str__(self) -> str:
        return (
            f"{'met' if self.met else 'NOT MET'}: {self.objective} ({self.measure:g} {MEASURES[self.objective.kind]})"
        )


MEASURES = {
    "adjacency": "of shared wall",
    "separation": "apart",
    "interior": "of outer wall",
    "exterior": "of outer wall",
    "orientation": "of outer wall on that side",
    "alignment": "out of line",
}


@dataclass(frozen=True)
class Plan:
    programme: Programme
    rooms: tuple[PlacedRoom, ...]
    outcomes: tuple[Outcome, ...]
    strain: float
    corners: int  # of the outline
    parts: tuple[tuple[str, ...], ...]  # the indoor rooms that doors can join, the largest group first

    @property
    def headline(self) -> str:
        met, rooms = sum(outcome.met for outcome in self.outcomes), len(self.rooms)
        counts = f"{rooms} room{'s' * (rooms != 1)}, {met} of {len(self.outcomes)} objectives met"
        return f"{counts}, strain {self.strain:.3g}, {self.corners} corners"

    @property
    def remarks(self) -> list[str]:
        return [f"apart: no door can lead from {self.parts[0][0]} to {', '.join(part)}" for part in self.parts[1:]]

    def report(self) -> dict[str, Any]:
        """As plain data, for JSON."""
        rooms = [
            {
                "name": placed.room.name,
                "rectangle": list(placed.rectangle),
                "area": _tidy(placed.area),
                "target": placed.room.area,
                "proportion": _tidy(placed.size[0] / placed.size[1]),
                "nailed": placed.room.nail is not None,
            }
            for placed in self.rooms
        ]
        objectives = [
            {
                "type": outcome.objective.kind,
                "rooms": list(outcome.objective.rooms),
                "weight": outcome.objective.weight,
                "met": outcome.met,
                "measure": outcome.measure,
                "strain": outcome.strain,
            }
            for outcome in self.outcomes
        ]
        whole = {"units": self.programme.units, "corners": self.corners, "parts": len(self.parts)}
        return whole | {"rooms": rooms, "objectives": objectives, "strain": self.strain}


def solve(programme: Programme, seed: int = 0, starts: int | None = None) -> Plan:
    """The best plan from some seeded starts. Unless a room is nailed, its bounds begin at the origin."""
    demands = Demands(programme)
    layout = best_layout(demands, _chance(seed), starts or usual_starts(demands.count))
    if not demands.nailed.any():
        layout = Layout(demands, layout.boxes - bounds(layout.boxes)[[0, 1, 0, 1], None])
    return _plan_of(layout)


def settle(plan: Plan, nails: Mapping[str, Place], seed: int = 0) -> Plan:
    """The plan, come to rest again with the centres of these rooms held, and the others disturbed little."""
    demands = Demands(plan.programme.with_nails(nails))
    boxes = demands.steps(np.array([placed.rectangle for placed in plan.rooms]).T)
    return _plan_of(resettled(demands, boxes, _chance(seed)))


def _chance(seed: int) -> np.random.Generator:
    return np.random.default_rng([abs(seed), seed < 0])


def _plan_of(layout: Layout) -> Plan:
    demands, programme = layout.demands, layout.demands.programme
    rooms = [
        PlacedRoom(room, (demands.length(west), demands.length(south), demands.length(east), demands.length(north)))
        for room, (west, south, east, north) in zip(programme.rooms, layout.boxes.T, strict=True)
    ]
    judged = zip(programme.objectives, layout.errors, layout.measures, layout.energies, strict=True)
    outcomes = [
        Outcome(each, not error, demands.length(measure), _tidy(energy)) for each, error, measure, energy in judged
    ]
    parts: dict[int, list[str]] = {}
    for room, group in zip(programme.rooms, groups_of(layout.doors > 0), strict=True):
        if not room.outdoor:
            parts.setdefault(group, []).append(room.name)
    largest_first = tuple(map(tuple, sorted(parts.values(), key=len, reverse=True)))
    return Plan(
        programme, tuple(rooms), tuple(outcomes), _tidy(layout.strain), layout.outline.corners.shape[1], largest_first
    )


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
