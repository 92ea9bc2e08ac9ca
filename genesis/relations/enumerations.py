"""The long enumerations, in a form that a search can resume in, or dip into at random.

Each candidate has a position. Positions ascend in the order of the answers, and new candidates come last.
"""

from collections.abc import Hashable, Iterable, Iterator
from heapq import merge
from operator import attrgetter
from typing import Any, Protocol

from brep.elements import Element, Face, Solid
from brep.labels import ANY
from brep.model import Model
from brep.walk import shell_faces, solid_shells

_SERIAL_AND_ELEMENT = attrgetter("serial", "element")


class Source(Protocol):
    identity: Hashable
    topic: Hashable  # what a new candidate touches

    def __len__(self) -> int:
        """No fewer than the candidates."""

    def after(self, position: int) -> Iterator[tuple[int, Any]]: ...

    def at(self, position: int) -> Any:
        """The candidate, or None if there is none now."""

    def position(self, index: int) -> int:
        """Numbers the positions from 0 to the length."""

    def among(self, elements: Iterable[Element]) -> list[Any]:
        """The candidates that these live elements of the model give."""


class Elements:
    def __init__(self, node: type[Element], model: Model) -> None:
        self.identity: Any = node
        self.topic: Any = node
        self._slots = model.tables[node].slots

    def __len__(self) -> int:
        return len(self._slots)

    def after(self, position: int) -> Iterator[tuple[int, Any]]:
        elements = map(self._slots.__getitem__, range(position + 1, len(self._slots)))
        return ((element.id, element) for element in filter(None, elements))

    def at(self, position: int) -> Any:
        return self._slots[position]

    def position(self, index: int) -> int:
        return index

    def among(self, elements: Iterable[Element]) -> list[Any]:
        return [element for element in elements if type(element) is self.identity]


class Labelled:
    """Elements with a label; with no value given, each comes with its value."""

    def __init__(self, model: Model, attribute: Hashable, value: Hashable = ANY) -> None:
        self.identity: Hashable = (attribute, value)
        self.topic: Hashable = ("label", attribute)
        self._index = model.labels.index(attribute)
        self._value = value

    def __len__(self) -> int:
        return self._index.serials(self._value).count

    def after(self, position: int) -> Iterator[tuple[int, Any]]:
        labels = self._index.scan(self._value, position + 1)
        if self._value is ANY:
            return ((label.serial, (label.element, label.value)) for label in labels)
        return map(_SERIAL_AND_ELEMENT, labels)

    def at(self, position: int) -> Any:
        label = self._index.members.get(position)
        return label and ((label.element, label.value) if self._value is ANY else label.element)

    def position(self, index: int) -> int:
        return self._index.serials(self._value)[index]

    def among(self, elements: Iterable[Element]) -> list[Any]:
        own = (label for element in elements for label in element.labels if label.serial in self._index.members)
        return [self.at(label.serial) for label in own if self._value is ANY or label.value == self._value]


class FacesOf:
    def __init__(self, solid: Solid) -> None:
        assert solid.model is not None
        self.identity: Hashable = solid
        self.topic: Any = Face
        self._solid = solid
        self._slots = solid.model.faces.entries
        ends = [face.id for shell in solid_shells(solid) for face in (shell.first, shell.last) if face]
        self._ids = range(min(ends), max(ends) + 1) if ends else range(0)

    def __len__(self) -> int:
        return len(self._ids)

    def after(self, position: int) -> Iterator[tuple[int, Any]]:
        if position < 0:
            return ((face.id, face) for face in faces_in_order(self._solid))
        newer = []
        for shell in solid_shells(self._solid):
            face = shell.last
            while face is not None and face.id > position:
                newer.append((face.id, face))
                face = face.prev
        return iter(sorted(newer))

    def at(self, position: int) -> Any:
        face = self._slots[position]
        return face if face and face.shell.solid is self._solid else None

    def position(self, index: int) -> int:
        return self._ids[index]

    def among(self, elements: Iterable[Element]) -> list[Any]:
        return [element for element in elements if type(element) is Face and element.shell.solid is self._solid]


def faces_in_order(solid: Solid) -> Iterator[Face]:
    if solid.first is not None and solid.first.next is None:
        return shell_faces(solid.first)
    return merge(*map(shell_faces, solid_shells(solid)), key=attrgetter("id"))
