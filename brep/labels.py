"""Attribute-value labels on elements (thesis Definition 7.3), indexed and in order of creation."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from heapq import merge
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from brep.serials import Serials

if TYPE_CHECKING:
    from brep.elements import Element
    from brep.model import Model

ANY: Any = object()
"""Stands for an attribute or value that a search leaves open."""

_by_serial = attrgetter("serial")
_LEAST_UPKEEP = 64


class Label:
    """Made by `Labels.add`."""

    __slots__ = ("attribute", "element", "serial", "value")

    element: Element
    attribute: Hashable
    value: Hashable
    serial: int

    def __repr__(self) -> str:
        return f"label({self.element}, {self.attribute}, {self.value})"


class AttributeIndex:
    """The labels of one attribute. Each ordering is built when first asked for, and kept up while it is in use."""

    __slots__ = ("_by_value", "_ordered", "attribute", "members", "upkeep")

    def __init__(self, attribute: Hashable) -> None:
        self.attribute = attribute
        self.members: dict[int, Label] = {}
        self._ordered: Serials | None = None
        self._by_value: dict[Hashable, Serials] | None = None
        self.upkeep = 0  # changes still to follow: after so many unread, building the orderings again is no dearer

    def serials(self, value: Hashable = ANY) -> Serials:
        """The serials of the labels with this value, ascending. Good until the next change."""
        self.upkeep = len(self.members) + _LEAST_UPKEEP
        if value is ANY:
            if self._ordered is None:
                self._ordered = Serials(self.members)
            return self._ordered
        if self._by_value is None:
            groups: dict[Hashable, list[int]] = {}
            for serial, label in self.members.items():
                groups.setdefault(label.value, []).append(serial)
            self._by_value = {key: Serials(group) for key, group in groups.items()}
        return self._by_value.get(value, _NO_SERIALS)

    def scan(self, value: Hashable = ANY, start: int = 0) -> Iterator[Label]:
        """The labels from serial `start` on. The model may change between items if it is rolled back."""
        if not start:  # the oldest is often all that is wanted, and is quick to find
            runs = self.serials(value).runs
            if not runs:
                return
            start = runs[0][0] + 1
            yield self.members[start - 1]
        batch = 8
        while serials := self.serials(value).some_from(start, batch):
            for serial in serials:
                yield self.members[serial]
            start = serial + 1
            batch *= 4

    def order(self, label: Label) -> None:
        """Put a new member in the orderings."""
        if self._ordered is not None:
            self._ordered.add(label.serial)
        if self._by_value is not None:
            group = self._by_value.get(label.value)
            if group is None:
                group = self._by_value[label.value] = Serials()
            group.add(label.serial)
        self.upkeep -= 1
        if not self.upkeep:
            self._ordered = self._by_value = None

    def detach(self, label: Label) -> None:
        element, serial = label.element, label.serial
        labels = element.labels
        if labels[-1] is label:
            element.labels = labels[:-1]
        else:
            place = labels.index(label)
            element.labels = labels[:place] + labels[place + 1 :]
        del self.members[serial]
        if not self.upkeep:
            return
        if self._ordered is not None:
            self._ordered.remove(serial)
        if self._by_value is not None:
            group = self._by_value[label.value]
            group.remove(serial)
            if not group.count:
                del self._by_value[label.value]
        self.upkeep -= 1
        if not self.upkeep:
            self._ordered = self._by_value = None

    def exchange(self, members: dict[int, Label]) -> dict[int, Label]:
        before, self.members, self._ordered, self._by_value = self.members, members, None, None
        return before

    def restore(self, element: Element, label: Label) -> Label:
        """Take back the making or the removal of a label."""
        if label in element.labels:
            self.detach(label)
        else:
            element.labels = tuple(sorted((*element.labels, label), key=_by_serial))
            self.members[label.serial] = label
            if self.upkeep:
                self.order(label)
        return label


_NO_SERIALS = Serials()


class Labels:
    """A model's labels. An element holds a set of them: one attribute may have several values."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._indexes: dict[Hashable, AttributeIndex] = {}
        self.next_serial = 0

    def index(self, attribute: Hashable) -> AttributeIndex:
        index = self._indexes.get(attribute)
        if index is None:
            index = self._indexes[attribute] = AttributeIndex(attribute)
        return index

    def add(self, element: Element, attribute: Hashable, value: Hashable) -> None:
        """Label an element, unless it has that label already."""
        model = self._model
        if element.model is not model:
            model.require(element)
        for label in element.labels:
            if label.attribute == attribute and label.value == value:
                return
        index = self._indexes.get(attribute) or self.index(attribute)
        serial, label = self.next_serial, Label()
        label.element, label.attribute, label.value, label.serial = element, attribute, value, serial
        model.log((self, "next_serial", serial, element, index, label))
        self.next_serial = serial + 1
        element.labels += (label,)
        index.members[serial] = label
        if index.upkeep:
            index.order(label)

    def remove(self, element: Element, attribute: Hashable, value: Hashable) -> None:
        """Take a label off an element, if it is there."""
        model = self._model
        if element.model is not model:
            model.require(element)
        for label in element.labels:
            if label.attribute == attribute and label.value == value:
                index = self._indexes[attribute]
                model.log((element, index, label))
                index.detach(label)
                return

    def replace(self, element: Element, attribute: Hashable, value: Hashable) -> None:
        """Make `value` the element's only value of the attribute."""
        for label in element.labels:
            if label.attribute == attribute:
                self.remove(element, attribute, label.value)
        self.add(element, attribute, value)

    def copy(self, source: Element, target: Element) -> None:
        for label in source.labels:
            self.add(target, label.attribute, label.value)

    def exchange(self, members: dict[Hashable, dict[int, Label]]) -> dict[Hashable, dict[int, Label]]:
        """For `Model.exchange`. The indexes stay the same objects, since journals and compiled rules hold them."""
        return {attribute: index.exchange(members.get(attribute, {})) for attribute, index in self._indexes.items()}

    def find(self, attribute: Hashable = ANY, value: Hashable = ANY) -> Iterator[Label]:
        if attribute is not ANY:
            return self.index(attribute).scan(value)
        return merge(*[index.scan(value) for index in self._indexes.values()], key=_by_serial)


def values(element: Element, attribute: Hashable) -> list[Any]:
    """An element's values of one attribute, oldest first."""
    found = []
    for label in element.labels:  # a comprehension takes twice as long on so few
        if label.attribute == attribute:
            found.append(label.value)
    return found
