"""Bring solids from the units and axes of their file to those of the model."""

from collections.abc import Iterable
from math import isfinite

from brep.construct.transform import transform_solid
from brep.elements import Point, Solid
from brep.errors import FileError
from brep.geometry.matrices import rotation
from brep.model import Model
from brep.units import MICRONS, unit_named
from brep.walk import solid_vertices

Turns = str | Iterable[str]
"""Each is AXIS:DEGREES, counterclockwise about an axis through the origin."""

_AXES: dict[str, Point] = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


def read_units(spelling: str) -> str:
    if not (units := unit_named(spelling)):
        raise FileError(f"unknown units {spelling!r}; use one of {', '.join(MICRONS)}")
    return units


def read_turn(text: str) -> tuple[Point, float]:
    axis, _, angle = text.partition(":")
    try:
        if isfinite(degrees := float(angle)):
            return _AXES[axis.strip().lower()], degrees
    except (KeyError, ValueError):
        pass
    raise FileError(f"a turn is x, y or z and an angle in degrees, as in x:90, not {text!r}")


def place(model: Model, solids: list[Solid], units: str | None, up: str | None, turn: Turns) -> None:
    """Scale from `units`, stand upright, and then turn. A model that has no units takes these."""
    if (up := (up or "z").lower()) not in ("y", "z"):
        raise FileError(f"up is y or z, not {up!r}")
    turns = [*(["x:90"] if up == "y" else []), *([turn] if isinstance(turn, str) else turn)]
    matrices = [rotation(*read_turn(each)) for each in turns]
    if units and not model.units:
        model.set_units(read_units(units))
    for solid in solids:
        if units and model.units:
            rescale(model, solid, read_units(units), model.units)
        for matrix in matrices:
            transform_solid(model, solid, matrix)


def rescale(model: Model, solid: Solid, source: str, target: str) -> None:
    if source != target:
        # Dividing last keeps round numbers round, as a factor of 0.001 would not.
        times, over = MICRONS[source], MICRONS[target]
        for vertex in solid_vertices(solid):
            model.set(vertex, "point", tuple(length * times / over for length in vertex.point))


def attributes_with_coordinates(model: Model) -> list[str]:
    """Of the labels that seem to hold points or directions. Only their grammar knows how those should turn."""
    found = {label.attribute for label in model.labels.find() if _holds_coordinates(label.value)}
    return sorted(map(str, found - {"color"}))


def _holds_coordinates(value: object) -> bool:
    if type(value) is not tuple:
        return any(map(_holds_coordinates, getattr(value, "arguments", ())))
    return (len(value) > 1 and all(type(item) in (int, float) for item in value)) or any(map(_holds_coordinates, value))
