"""A plan in words, and as plain data."""

from typing import Any

from genesis.planning.plan import Outcome, PlacedRoom, Plan

MEASURES = {
    "adjacency": "of shared wall",
    "separation": "apart",
    "interior": "of outer wall",
    "exterior": "of outer wall",
    "orientation": "of outer wall on that side",
    "alignment": "out of line",
}
_SYMBOLS = {"micron": "um", "millimetre": "mm", "centimetre": "cm", "metre": "m", "inch": "in", "foot": "ft"}


def headline(plan: Plan) -> str:
    met, rooms = sum(outcome.met for outcome in plan.outcomes), len(plan.rooms)
    counts = f"{rooms} room{'s' * (rooms != 1)}, {met} of {len(plan.outcomes)} objectives met"
    return f"{counts}, strain {plan.strain:.3g}, {plan.corners} corners"


def verdict(plan: Plan, outcome: Outcome) -> str:
    measure = f"{outcome.measure:.10g} {_SYMBOLS[plan.programme.units]} {MEASURES[outcome.objective.kind]}"
    return f"{'met' if outcome.met else 'NOT MET'}: {outcome.objective} ({measure})"


def remarks(plan: Plan) -> list[str]:
    """What a builder should know, though no objective asked."""
    apart = [f"apart: no doors lead from {plan.parts[0][0]} to {', '.join(part)}" for part in plan.parts[1:]]
    return apart + [f"enclosed: the rooms surround {plan.holes} open space{'s' * (plan.holes > 1)}"] * (plan.holes > 0)


def as_lines(plan: Plan) -> list[str]:
    rooms = [_room_line(placed, _SYMBOLS[plan.programme.units]) for placed in plan.rooms]
    return [*rooms, *(verdict(plan, outcome) for outcome in plan.outcomes), *remarks(plan)]


def as_data(plan: Plan) -> dict[str, Any]:
    rooms = [
        {
            "name": placed.room.name,
            "rectangle": list(placed.rectangle),
            "area": placed.area,
            "target": placed.room.area,
            "nailed": placed.room.nail is not None,
        }
        for placed in plan.rooms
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
        for outcome in plan.outcomes
    ]
    whole = {"units": plan.programme.units, "corners": plan.corners, "holes": plan.holes, "parts": len(plan.parts)}
    return whole | {"rooms": rooms, "objectives": objectives, "strain": plan.strain}


def _room_line(placed: PlacedRoom, unit: str) -> str:
    (width, depth), room = placed.size, placed.room
    return f"{room.name}: {width:g} x {depth:g} {unit}, {placed.area / room.area:.0%} of its area"
