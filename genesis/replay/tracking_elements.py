"""Elements known by where they came from, so that they can be found again when a step is taken anew.

An element's origin is the step that made it, its solid's place among the like solids that the step worked on, and its
own place among what the step made for that solid. The last counts only if all that is joined up as it was before.
Otherwise, as when a Boolean cuts another number of holes, an element is known only if nothing else that the step made
for its solid has the same labels and faces the same way. Position and size never count.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from brep.elements import UNBORN, EdgeHalf, Element, Face, Loop, Solid
from brep.geometry.measures import face_normal
from brep.instances import Instance
from brep.model import Table
from brep.walk import solid_faces, solid_of
from genesis.derivation.history import Step
from genesis.logic.terms import Term, subterms
from genesis.logic.values import to_term

Role = tuple[str, Hashable, Hashable]
"""An element's kind, its labels, and the ways that its faces look."""

_LINKS: dict[type, tuple[str, ...]] = {EdgeHalf: ("cw", "mate", "vertex", "loop"), Loop: ("face",), Face: ("shell",)}


def made_by(step: Step) -> list[Element]:
    """In order of creation; of a solid that is still an instance, the solid alone. The model must be past the step."""
    changes = step.changes or []
    made: list[Element] = []
    for target, field, status in zip(changes[::3], changes[1::3], changes[2::3], strict=True):
        if type(field) is Table and status == UNBORN:
            made.append(target)
        elif type(field) is Instance and status == UNBORN and field.elements:
            made += chain(*field.elements)
    return made


def with_elements(term: Term, replace: Any) -> Term:
    """The term with `replace(element)` for each element."""
    stack: list[Term] = []
    for part in reversed(list(subterms(term))):
        if type(part) is tuple:
            stack.append((part[0], *[stack.pop() for _ in part[1:]]))
        else:
            stack.append(replace(part) if isinstance(part, Element) else part)
    return stack[0]


def with_owners(elements: Iterable[Element]) -> list[Element]:
    """Those that are alive, then their faces and solids: what an lhs may enumerate to reach them."""
    live = [element for element in elements if element.model]
    faces = [element.loop.face for element in live if type(element) is EdgeHalf]
    return list(dict.fromkeys([*live, *faces, *map(solid_of, live)]))


def _label_key(element: Element | None) -> Hashable:
    """Its labels, but for their numbers and elements, which are what parameters change."""
    return frozenset(
        (label.attribute, *(part for part in subterms(to_term(label.value)) if type(part) is str))
        for label in (element.labels if element else ())
    )


def _normal_key(face: Face) -> Hashable:
    return tuple(round(number, 9) for number in face_normal(face) or ())


def _faces_at(element: Element) -> list[Face]:
    if type(element) is EdgeHalf and element.model:
        return [element.loop.face, element.mate.loop.face]
    return [element] if type(element) is Face else []


def _face_count(solid: Solid) -> int:
    return len(solid.instance.template.faces) if solid.instance is not None else sum(1 for _ in solid_faces(solid))


class _Part:
    """What one step made for one solid."""

    def __init__(self, solid: Solid | None) -> None:
        self.solid = solid
        self.made: list[Element] = []
        self._instance = solid.instance if solid else None
        self._normals: dict[Face, Hashable] = {}
        self._by_role: dict[str, dict[Role, list[Element]]] = {}

    @cached_property
    def elements(self) -> list[Element]:
        return self.made if self._instance is None else [*self.made, *chain(*self._instance.expand())]

    @cached_property
    def places(self) -> dict[Element, int]:
        return {element: place for place, element in enumerate(self.elements)}

    @cached_property
    def connectivity(self) -> list[Hashable]:
        place = self.places.get
        links = _LINKS if self.solid else {}
        return [(type(e), *[place(getattr(e, link)) for link in links.get(type(e), ())]) for e in self.elements]

    def role(self, element: Element) -> Role:
        known, faces = self._normals, (face for face in _faces_at(element) if face.model)
        normals = [known.get(face) or known.setdefault(face, _normal_key(face)) for face in faces]
        return element.kind, _label_key(element), tuple(normals)

    def alone_in(self, role: Role) -> Element | None:
        """The element with this role, if there is just one."""
        kind = role[0]
        if kind not in self._by_role:
            self._by_role[kind] = {}
            for element in self.elements:
                if element.kind == kind:
                    self._by_role[kind].setdefault(self.role(element), []).append(element)
        found = self._by_role[kind].get(role, [])
        return found[0] if len(found) == 1 else None


@dataclass(slots=True)
class ElementOrigin:
    sort: tuple[bool, Hashable]  # whether its solid is new too, and that solid's labels
    among_like: tuple[int, int]  # its solid's place, and their number
    among_all: tuple[int, int]
    place: int
    connectivity: list[Hashable]
    role: Role | None  # None unless it alone has it
    faces: int | None = None  # if the element is the solid itself, which needs none of the last three


class Creations:
    """The elements that a step made. Good while the model is just after that step."""

    def __init__(self, elements: Iterable[Element]) -> None:
        parts: dict[Solid | None, _Part] = {}
        self._part_of: dict[Element, _Part] = {}
        for element in elements:
            solid = solid_of(element) if element.model else None
            part = parts.get(solid) or parts.setdefault(solid, _Part(solid))
            part.made.append(element)
            self._part_of[element] = part
        self._all = [part for part in parts.values() if part.solid]
        self._like: dict[tuple[bool, Hashable], list[_Part]] = {}
        self._positions: dict[_Part, tuple[tuple[bool, Hashable], int, int]] = {}
        for place, part in enumerate([*self._all, *([parts[None]] if None in parts else [])]):
            sort = (part.solid in self._part_of, _label_key(part.solid) if part.solid else None)
            like = self._like.setdefault(sort, [])
            self._positions[part] = (sort, len(like), place)
            like.append(part)

    def mark(self, element: Element) -> ElementOrigin:
        part = self._part_of[element]
        sort, among_like, among_all = self._positions[part]
        among = (among_like, len(self._like[sort])), (among_all, len(self._all))
        if part.solid and element is part.solid:
            return ElementOrigin(sort, *among, 0, [], None, _face_count(part.solid))
        role = part.role(element)
        return ElementOrigin(
            sort, *among, part.places[element], part.connectivity, role if part.alone_in(role) else None
        )

    def find(self, mark: ElementOrigin) -> Element | None:
        """None if there is no such element now, or no telling which it is."""
        like, (place, count) = self._like.get(mark.sort, []), mark.among_like
        # The second of three posts is the second of four. Without labels, it might be a post or the beam.
        if len(like) == count or (all(mark.sort) and place < len(like)):
            part = like[place]
        elif not like and mark.among_all[0] < mark.among_all[1] == len(self._all):  # its labels have changed
            part = self._all[mark.among_all[0]]
        else:
            return None
        if mark.faces is not None and part.solid:
            return (
                part.solid if part.made[0] is part.solid and (like or _face_count(part.solid) == mark.faces) else None
            )
        if part.connectivity == mark.connectivity:
            return part.elements[mark.place]
        return part.alone_in(mark.role) if mark.role else None
