"""A design's rooms, for naming them and for finding its storeys."""

from collections.abc import Sequence
from typing import NamedTuple

from brep.elements import Point, Solid
from brep.geometry.measures import solid_bounds
from brep.labels import values
from brep.model import Model

_CUT = 0.45  # of a room's height: through its doors and windows


class Room(NamedTuple):
    solid: int
    name: str
    low: Point
    high: Point
    indoors: bool


def rooms_of(model: Model) -> list[Room]:
    spaces = {label.element for label in model.labels.find("space") if label.value in ("room", "outdoor")}
    return [
        Room(solid.id, str(names[-1]).replace("_", " "), *bounds, "room" in values(solid, "space"))
        for solid in sorted(spaces, key=lambda each: each.id)
        if isinstance(solid, Solid) and (names := values(solid, "name")) and (bounds := solid_bounds(solid))
    ]


def plan_heights(rooms: Sequence[Room]) -> list[float]:
    """Where to cut each storey, from the lowest. A room that no lower cut passes through begins a storey."""
    heights: list[float] = []
    for room in sorted((room for room in rooms if room.indoors), key=lambda room: (room.low[2], room.high[2])):
        if not heights or room.low[2] > heights[-1]:
            heights.append(room.low[2] + _CUT * (room.high[2] - room.low[2]))
    return heights
