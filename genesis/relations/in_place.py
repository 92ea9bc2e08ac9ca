"""Booleans that change their first operand, and use up the others."""

from brep.elements import Solid
from brep.model import Model
from genesis.relations.library import RELATIONS

operation = RELATIONS.section("Booleans in place").operation


@operation("cut_solid(+S:solid, +Tools:solids)")
def cut_solid(model: Model, solid: Solid, tools: list[Solid]) -> None:
    """Takes the space of Tools out of S, and kills them. Elements of S that they do not reach stay themselves."""
    from brep import in_place

    in_place.cut_solid(model, solid, *tools)


@operation("join_solid(+S:solid, +Others:solids)")
def join_solid(model: Model, solid: Solid, others: list[Solid]) -> None:
    """Adds the space of Others to S, and kills them. Elements of S that they do not reach stay themselves."""
    from brep import in_place

    in_place.join_solid(model, solid, *others)
