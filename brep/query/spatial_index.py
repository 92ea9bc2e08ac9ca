"""Indexes of where a model's loops, faces and solids are, kept up with its changes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice
from math import isfinite
from operator import attrgetter
from typing import Any, Generic, TypeVar

from brep.elements import EdgeHalf, Element, Face, Loop, Point, Solid, Vertex
from brep.errors import PreconditionError
from brep.faces.triangulate import triangulate
from brep.geometry.boxes import Box, box_around, box_of, boxes_meet
from brep.geometry.tolerance import model_tolerance
from brep.instances import itemized
from brep.labels import AttributeIndex
from brep.model import Model, Table
from brep.query.box_tree import BoxTree
from brep.walk import has_more_faces, loop_points, solid_faces, solid_of, vertex_faces, vertex_halves

E = TypeVar("E", Loop, Face, Solid)
Corners = tuple[Point, Point, Point]

_FEW_FACES = 64


class BoxIndex(Generic[E]):
    """A tree of the boxes of one kind of element. Each question first takes in what has changed."""

    def __init__(self, model: Model, table: Table[E], affected: Callable[[Element], Iterable[E]]) -> None:
        self._model = model
        self._table: Table[E] = table
        self._affected: Callable[[Element], Iterable[E]] = affected
        self._feed = model.follow()
        self._revision = model.revision
        self._rebuild()

    def is_current(self) -> bool:
        """Whether a question would have nothing to take in."""
        return self._revision == self._model.revision

    def box(self, element: E) -> Box | None:
        self._catch_up()
        return self._boxes.get(element)

    def extent(self) -> Box | None:
        """A box around everything."""
        self._catch_up()
        return self._tree.bounds()

    def meeting(self, box: Box) -> list[E]:
        """The elements whose boxes meet this one, oldest first."""
        self._catch_up()
        return sorted(self._tree.meeting(box), key=attrgetter("id"))

    def has_more(self, box: Box, count: int) -> bool:
        """Whether more than so many meet a box."""
        self._catch_up()
        return any(islice(self._tree.meeting(box), count, None))

    def remembered(self, element: E, compute: Callable[[E], Any], key: object = None) -> Any:
        """A function of an element's shape, computed again only once that has changed. `key` may name it."""
        self._catch_up()
        facts = self._facts.setdefault(element, {})
        if (key := key or compute) not in facts:
            facts[key] = compute(element)
        return facts[key]

    def _rebuild(self) -> None:
        self._boxes: dict[E, Box] = {element: box for element in self._table if (box := box_of(element))}
        self._facts: dict[E, dict[object, Any]] = {}
        self._tree: BoxTree[E] = BoxTree(dict(self._boxes))

    def _catch_up(self) -> None:
        if self._revision == (revision := self._model.revision):
            return
        self._revision, news = revision, self._feed.drain()
        if news is None:
            self._rebuild()
        elif news:
            news = news if self._table.kind is Solid else itemized(news)
            targets = {t for t, field in zip(news[::3], news[1::3], strict=True) if type(field) is not AttributeIndex}
            reshaped = {target for target in targets if isinstance(target, Element)}
            stale = {element for target in reshaped if target.model for element in self._affected(target)}
            stale |= self._boxes.keys() & reshaped
            if len(stale) > 100 + len(self._boxes) // 3:
                self._rebuild()
            else:
                for element in stale - self._boxed_as_before(stale, reshaped):
                    self._update(element)
                for element in stale:
                    self._facts.pop(element, None)

    def _boxed_as_before(self, stale: set[E], reshaped: set[Element]) -> set[E]:
        """Faces whose outlines still span their boxes, and hold the holes that changed. No other hole is visited."""
        holed: list[Any] = [each for each in stale if isinstance(each, Face) and each.model and each.loop.next]
        if not holed:
            return set()
        points: dict[Any, list[Point]] = {face: loop_points(face.loop) for face in holed}
        framed = [face for face in holed if box_around(points[face]) == self._boxes.get(face)]
        for loop in {loop for target in reshaped if target.model for loop in _loops_shaped_by(target)}:
            if loop.face in points:
                points[loop.face] += loop_points(loop)
        return {face for face in framed if box_around(points[face]) == self._boxes[face]}

    def _update(self, element: E) -> None:
        old, new = self._boxes.pop(element, None), box_of(element) if element.model else None
        if old and old != new:
            self._tree.remove(element, old)
        if new:
            self._boxes[element] = new
            if old != new:
                self._tree.add(element, new)


def faces_shaped_by(element: Element) -> list[Face]:
    match element:
        case Vertex():
            return vertex_faces(element)
        case EdgeHalf():
            return [element.loop.face]
        case Loop():
            return [element.face]
        case Face():
            return [element]
    return []


def _loops_shaped_by(element: Element) -> list[Loop]:
    match element:
        case Vertex():
            return [element.loop] if element.loop else [half.loop for half in vertex_halves(element)]
        case EdgeHalf():
            return [element.loop]
        case Loop():
            return [element]
    return []


def _corners(face: Face) -> list[Corners]:
    return [(a.point, b.point, c.point) for a, b, c in triangulate(face)]


def _face_triangles(_: Solid) -> dict[Face, list[Corners]]:
    return {}


def _face_boxes(solid: Solid) -> list[tuple[Face, Box | None]]:
    return [(face, box_of(face)) for face in sorted(solid_faces(solid), key=attrgetter("id"))]


class SpatialIndex:
    """What spatial questions about one model share. Nothing is built until a question needs it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._tolerance = ((-1, 0), 0.0)

    @staticmethod
    def of(model: Model) -> SpatialIndex:
        """One that lasts as long as the model. It refers to the model, so only the model can hold it."""
        space: SpatialIndex = vars(model).setdefault("_space", SpatialIndex(model))
        return space

    @property
    def tolerance(self) -> float:
        revision = self.model.revision
        if self._tolerance[0] != revision:
            self._tolerance = (revision, model_tolerance(self.model))
        return self._tolerance[1]

    @cached_property
    def loops(self) -> BoxIndex[Loop]:
        return BoxIndex(self.model, self.model.loops, _loops_shaped_by)

    @cached_property
    def faces(self) -> BoxIndex[Face]:
        return BoxIndex(self.model, self.model.faces, faces_shaped_by)

    @cached_property
    def solids(self) -> BoxIndex[Solid]:
        return BoxIndex(self.model, self.model.solids, lambda element: [solid_of(element)])

    def triangles(self, face: Face) -> list[Corners]:
        solid = face.shell.solid
        if not self._is_small(solid):
            return self.faces.remembered(face, _corners)
        known: dict[Face, list[Corners]] = self.solids.remembered(solid, _face_triangles)
        return known.get(face) or known.setdefault(face, _corners(face))

    def faces_of(self, solid: Solid, box: Box) -> list[tuple[Face, Box]]:
        """Those of one solid's faces that meet a box, oldest first, with their own boxes."""
        if self._is_small(solid):
            return [each for each in self.solids.remembered(solid, _face_boxes) if boxes_meet(each[1], box)]
        return [(face, self.faces.box(face) or box) for face in self.faces.meeting(box) if face.shell.solid is solid]

    def solid_box(self, solid: Solid) -> Box | None:
        """From the index, unless the solid is quicker to measure than that is to bring up to date."""
        is_known = "solids" in vars(self) and self.solids.is_current()
        return self.solids.box(solid) if is_known or has_more_faces(solid, _FEW_FACES) else box_of(solid)

    @property
    def coarsest(self) -> BoxIndex[Face] | BoxIndex[Solid]:
        """The index in which to look for faces. Where solids are small, that of solids leaves the rest unexpanded."""
        by_solids = "faces" not in vars(self) and len(self.model.faces) <= _FEW_FACES * len(self.model.solids)
        return self.solids if by_solids else self.faces

    def faces_meeting(self, box: Box) -> list[Face]:
        """The faces whose boxes meet this one, oldest first."""
        if self.coarsest is vars(self).get("faces"):
            return self.faces.meeting(box)
        return sorted([face for face, _ in self.boxed_faces(box)], key=attrgetter("id"))

    def boxed_faces(self, box: Box) -> list[tuple[Face, Box]]:
        """The same in no set order, with their own boxes."""
        if self.coarsest is vars(self).get("faces"):
            return [(face, self.faces.box(face) or box) for face in self.faces.meeting(box)]
        return [each for solid in self.solids.meeting(box) for each in self.faces_of(solid, box)]

    def _is_small(self, solid: Solid) -> bool:
        """Asking about a small solid need not index the faces of all the others."""
        return "faces" not in vars(self) and not has_more_faces(solid, _FEW_FACES)

    def around(self, points: Iterable[Point]) -> Box:
        """The box of all that is within tolerance of these points."""
        low, high = box_around(points, self.tolerance)
        if not isfinite(sum(low) - sum(high)):
            raise PreconditionError("a place must have finite coordinates")
        return low, high
