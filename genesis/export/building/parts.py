"""A solid, with what its labels say of it. See docs/reference/labels.md."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from brep.arrays import Floats, Indices
from brep.elements import Solid
from brep.io.appearance import Color, color_of
from brep.labels import values
from genesis.export.building.instances import Body
from genesis.logic.syntax.writer import write
from genesis.logic.values import to_term

Key = TypeVar("Key", bound=Hashable)


@dataclass(eq=False, slots=True)
class Part:
    """A piece of material, or a space. Lengths are metres, and a label that is missing is empty text."""

    id: str
    body: Body
    low: Floats
    high: Floats
    space: str
    name: str
    use: str
    number: str
    zone: str
    doors_to: tuple[str, ...]
    part: str
    belongs_to: tuple[str, ...]  # its later `part` labels
    type: str
    material: str
    section: str
    length: float | None
    density: float | None  # kilograms to the cubic metre
    operation: str
    structural: bool
    assembly: str
    unit: str
    color: Color | None
    stated_storey: str
    storey: str

    @property
    def volume(self) -> float:
        return self.body.shape.volume

    @property
    def is_zone(self) -> bool:
        return self.space == "zone"

    @property
    def title(self) -> str:
        """What a reader calls a space."""
        name = self.name or self.use or self.space
        return spoken(name if self.number in name.replace("_", " ").split() else f"{name} {self.number}")


def read_parts(bodies: dict[Solid, Body], boxes: Floats, scale: float) -> list[Part]:
    """Labels that many solids have alike are read once."""
    known: dict[Hashable, tuple[Any, ...]] = {}
    parts = []
    for (solid, body), low, high in zip(bodies.items(), boxes[:, 0], boxes[:, 1], strict=True):
        if said := known.get(labels := tuple(map(_pair, solid.labels))):
            parts.append(Part(repr(solid), body, low, high, *said))
        else:
            parts.append(_read_part(solid, body, low, high, scale))
            known[labels] = _said(parts[-1])
    return parts


_pair = attrgetter("attribute", "value")
_said = attrgetter(*(field.name for field in fields(Part)[4:]))


def _read_part(solid: Solid, body: Body, low: Floats, high: Floats, scale: float) -> Part:
    first: dict[Hashable, Hashable] = {label.attribute: label.value for label in reversed(solid.labels)}

    def text(attribute: str) -> str:
        return as_text(first[attribute]) if attribute in first else ""

    def positive(attribute: str, factor: float) -> float | None:
        value = first.get(attribute)
        return factor * value if isinstance(value, int | float) and 0 < value < 1e300 else None

    return Part(
        id=repr(solid),
        body=body,
        low=low,
        high=high,
        space=text("space") or ("room" if "space" in first else ""),
        name=text("name"),
        use=text("use"),
        number=text("number"),
        zone=text("zone"),
        doors_to=tuple(map(as_text, values(solid, "door_to"))) if "door_to" in first else (),
        part=text("part"),
        belongs_to=tuple(map(as_text, values(solid, "part")[1:])),
        type=text("type") or text("part"),
        material=text("material"),
        section=text("section"),
        length=positive("length", scale),
        density=positive("density", 1),
        operation=text("operation"),
        structural=text("structural") in ("yes", "true"),
        assembly=text("assembly"),
        unit=text("unit"),
        color=color_of(solid),
        stated_storey=text("storey"),
        storey=text("storey"),
    )


@lru_cache(maxsize=4096)
def as_text(value: Hashable) -> str:
    """A label's value as one printable line. 2.0 is the same storey, or zone, as 2."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = write(to_term(value), quoted=False)
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text.split()))


def spoken(name: str) -> str:
    return " ".join(name.replace("_", " ").split())


def grouped(parts: Iterable[Part], key: Callable[[Part], Key]) -> dict[Key, list[Part]]:
    groups: dict[Key, list[Part]] = {}
    for part in parts:
        groups.setdefault(key(part), []).append(part)
    return groups


def numbered(keys: Iterable[Key]) -> tuple[list[Key], Indices]:
    """The distinct keys, as they first come, and the place of each key among them."""
    numbers: dict[Key, int] = {}
    places = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
    return list(numbers), places


def bounds_of(parts: Sequence[Part]) -> tuple[Floats, Floats]:
    return np.min([part.low for part in parts], axis=0), np.max([part.high for part in parts], axis=0)


class Boxes(NamedTuple):
    """The oriented boxes of some parts, a row for each."""

    centres: Floats
    axes: Floats
    halves: Floats

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Boxes":
        bodies = [part.body for part in parts]
        return cls(
            np.array([body.centre for body in bodies]).reshape(-1, 3),
            np.array([body.axes for body in bodies]).reshape(-1, 3, 3),
            np.array([body.shape.size for body in bodies]).reshape(-1, 3) / 2,
        )

    def spans(self, direction: Floats) -> tuple[Floats, Floats]:
        """Where each box begins and ends along a direction."""
        middles, reach = self.centres @ direction, (np.abs(direction @ self.axes) * self.halves).sum(axis=1)
        return middles - reach, middles + reach
