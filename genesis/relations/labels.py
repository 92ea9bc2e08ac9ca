"""Labels and the state."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from brep.elements import Element, Point, Solid
from brep.geometry.vectors import scale
from brep.labels import values
from brep.model import Model
from brep.units import scale_between
from genesis.logic.engine import Engine
from genesis.logic.iso_errors import domain_error
from genesis.logic.terms import Term, make_list
from genesis.logic.values import to_term
from genesis.relations import dependencies
from genesis.relations.enumerations import Labelled
from genesis.relations.library import RELATIONS

section = RELATIONS.section("Labels and the state")
relation, operation = section.relation, section.operation
_ELEMENT, _WITH_VALUE = attrgetter("element"), attrgetter("element", "value")


@relation("label(+E:element, +Attribute:value, +Value:value)", evaluates=True, reads=dependencies.itself)
def has_label(element: Element, attribute: Any, value: Any) -> bool:
    """The element E carries this label."""
    for label in element.labels:
        if label.attribute == attribute and label.value == value:
            return True
    return False


relation("label(+, +, -)", many=True, reads=dependencies.itself)(values)


@relation("label(+, -, -)", many=True, reads=dependencies.itself)
def labels_on(element: Element) -> list[tuple[Any, Any]]:
    return [(label.attribute, label.value) for label in element.labels]


@relation("label(-, +, +)", many=True, reads=dependencies.attribute, source=Labelled)
def carriers(model: Model, attribute: Any, value: Any) -> Iterator[Element]:
    return map(_ELEMENT, model.labels.index(attribute).scan(value))


@relation("label(-, +, -)", many=True, reads=dependencies.attribute, source=Labelled)
def with_attribute(model: Model, attribute: Any) -> Iterator[tuple[Element, Any]]:
    return map(_WITH_VALUE, model.labels.index(attribute).scan())


@relation("label(-, -, +)", many=True)
def with_value(model: Model, value: Any) -> Iterator[tuple[Element, Any]]:
    return ((label.element, label.attribute) for label in model.labels.find(value=value))


@relation("label(-, -, -)", many=True)
def every_label(model: Model) -> Iterator[tuple[Element, Any, Any]]:
    return ((label.element, label.attribute, label.value) for label in model.labels.find())


@operation("make_label(+E:element, +Attribute:value, +Value:value)", evaluates=True)
def make_label(model: Model, element: Element, attribute: Any, value: Any) -> None:
    """Gives E this label, beside any others of the same attribute."""
    model.labels.add(element, attribute, value)


@operation("set_label(+E:element, +Attribute:value, +Value:value)", evaluates=True)
def set_label(model: Model, element: Element, attribute: Any, value: Any) -> None:
    """Gives E this label, in place of any others of the same attribute."""
    model.labels.replace(element, attribute, value)


@operation("kill_label(+E:element, +Attribute:value, +Value:value)", evaluates=True)
def kill_label(model: Model, element: Element, attribute: Any, value: Any) -> None:
    """Takes this label off E, if it is there. With variables in Value, takes off all that fit."""
    model.labels.remove(element, attribute, value)


@operation("kill_label(+, +, @)")
def kill_fitting(engine: Engine, element: Element, attribute: Any, pattern: Term) -> None:
    for value in values(element, attribute):
        bindings = len(engine.trail)
        if engine.unify(to_term(value), pattern):
            engine.services["model"].labels.remove(element, attribute, value)
        engine.unbind(bindings)


@operation("set_color(+E:element, +Color:direction)")
def set_color(model: Model, element: Element, color: Point) -> None:
    """Sets the `color` label of a solid or a face to [Red, Green, Blue], each from 0 to 1."""
    red, green, blue = color
    if not (0 <= red <= 1 and 0 <= green <= 1 and 0 <= blue <= 1):
        raise domain_error("color", make_list(color), "red, green and blue from 0 to 1")
    model.labels.replace(element, "color", (float(red), float(green), float(blue)))


@operation("set_solid_color(+S:solid, +Color:direction)")
def set_solid_color(model: Model, solid: Solid, color: Point) -> None:
    """set_color/2 for a solid."""
    set_color(model, solid, color)


@relation("state(-State:value)", reads=lambda: [dependencies.STATE])
def state(model: Model) -> str:
    """The model is in this state. It begins as `start`; a design in state `done` is finished."""
    return model.state


@operation("set_state(+State:atom)")
def set_state(model: Model, name: str) -> None:
    """Puts the model in this state."""
    model.set_state(name)


@relation("model_units(-Units:value)", reads=lambda: [dependencies.UNITS])
def model_units(model: Model) -> str | None:
    """The model's lengths are in `micron`, `millimetre`, `centimetre`, `metre`, `inch` or `foot`. Fails if unknown."""
    return model.units


@operation("convert_units(+Units:atom)")
def convert_units(model: Model, spelling: str) -> None:
    """Gives the model these units, and scales its solids to keep their size. Numbers in labels stay as they are."""
    before = model.units
    model.set_units(spelling)
    if before and model.units and before != model.units:
        factor = scale_between(before, model.units)
        for vertex in model.vertices:
            model.set(vertex, "point", scale(factor, vertex.point))
