"""Questions about the surface of one solid, which stay quick however much is built around it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from brep.elements import Point, Solid
from brep.probes import Hit
from brep.space import Space
from genesis.relations.library import RELATIONS

if TYPE_CHECKING:
    from brep.clearance import Surface

relation = RELATIONS.section("Clearance").relation


def _surface(space: Space, solid: Solid) -> Surface:
    from brep.clearance import Surface

    return space.solids.remembered(solid, Surface)


@relation("nearest_point(+S:solid, +Place:vector, -F:face, -Point:vector, -Distance:length)")
def nearest_point(space: Space, solid: Solid, place: Point) -> Hit | None:
    """Point, on F, is as near to Place as S's surface comes."""
    return _surface(space, solid).nearest(place)


@relation("first_hit(+S:solid, +Origin:vector, +Direction:direction, -F:face, -Point:vector, -Distance:length)")
def first_hit(space: Space, solid: Solid, origin: Point, direction: Point) -> Hit | None:
    """Beyond its Origin, the ray first meets S at Point, on F."""
    return _surface(space, solid).first_hit(origin, direction)


@relation("rod_clears(+S:solid, +A:vector, +RadiusA:number, +B:vector, +RadiusB:number)")
def rod_clears(space: Space, solid: Solid, a: Point, radius_a: float, b: Point, radius_b: float) -> bool:
    """A tapering rod with round ends does not meet S's surface. One that very nearly does may fail too."""
    return _surface(space, solid).clears(a, radius_a, b, radius_b)
