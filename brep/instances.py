"""Solids that stay a template and a list of points until something looks inside them.

A building has thousands of boxes and prisms that rules only make, move and label. Each is an `Instance`, which holds
the ids that its elements would have had. Reading the solid's `first` or `last`, or going through a table of the model,
*expands* it: the elements come into being, as if they had always been there. That is no change, so it is not
journalled and never taken back.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from brep.elements import ALIVE, DEAD, UNBORN, EdgeHalf, Element, Face, Loop, Point, Shell, Solid, Vertex, bare_elements
from brep.model import Model
from brep.walk import face_loops, loop_vertices

T = TypeVar("T")

MOST_POINTS = 128
"""A larger solid is seldom repeated, and is built at once."""

_KINDS: tuple[type[Element], ...] = (Shell, Face, Loop, EdgeHalf, Vertex)


class Template:
    """The links of a manifold solid of one shell, as places among its own elements."""

    def __init__(self, model: Model) -> None:
        """From a model that holds that solid alone."""
        self.sizes = [len(model.tables[kind]) for kind in _KINDS]
        self.faces = [_places(face.loop, face.next, face.prev) for face in model.faces]
        self.loops = [_places(loop.face, loop.next, loop.half) for loop in model.loops]
        self.halves = [_places(half.vertex, half.loop, half.cw, half.ccw, half.mate) for half in model.halves]
        self.vertices = _places(*(vertex.half for vertex in model.vertices))
        self.outlines = tuple(tuple(_places(*loop_vertices(loop)) for loop in face_loops(face)) for face in model.faces)
        """For each face, its loops, as the places of their vertices in `cw` order."""

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """For each face, the faces across its edges."""
        owners = [self.loops[loop][0] for _, loop, *_ in self.halves]
        across: list[set[int]] = [set() for _ in self.faces]
        for face, (*_, mate) in zip(owners, self.halves, strict=True):
            across[face].add(owners[mate])
        return across

    @cached_property
    def least_degree(self) -> int:
        """The fewest edges at a vertex."""
        return min(Counter(vertex for vertex, *_ in self.halves).values())


_templates = WeakValueDictionary[Hashable, Template]()


def template_of(model: Model) -> Template:
    """Of a model's only solid. Solids that are linked alike share a template, however they were made."""
    new = Template(model)
    return _templates.setdefault((*new.faces, *new.loops, *new.halves, new.vertices), new)


def _places(*elements: Element | None) -> tuple[int, ...]:
    return tuple(element.id - 1 if element else -1 for element in elements)


def stamp(model: Model, build: Callable[..., Solid], points: Sequence[Point], *arguments: Hashable) -> Solid:
    """What `build(model, points, *arguments)` would make, if that links its elements without regard to the points."""
    if len(points) > MOST_POINTS:
        return build(model, points, *arguments)
    template, places = _template(build, len(points), arguments)
    return Instance(model, template, [points[place] for place in places]).solid


@lru_cache(maxsize=512)
def _template(build: Callable[..., Solid], count: int, arguments: tuple[Hashable, ...]) -> tuple[Template, list[int]]:
    """With the place, among the points given, of each vertex's."""
    build(model := Model(), [(float(place), 0.0, 0.0) for place in range(count)], *arguments)
    return template_of(model), [int(vertex.point[0]) for vertex in model.vertices]


class Instance:
    """It stands in the model's tables at each id that it holds. In the journal it is a field of its solid."""

    __slots__ = ("_facts", "_model", "_starts", "_status", "elements", "points", "solid", "template")

    def __init__(self, model: Model, template: Template, points: list[Point]) -> None:
        self._model = model
        self._status = ALIVE
        self._facts: dict[Callable[[Instance], Any], Any] | None = None
        self.template = template
        self.points = points
        """Of its vertices, in order of creation. Good until it is expanded."""
        self.elements: list[list[Any]] | None = None
        self.solid = solid = Solid(model)
        del solid.first, solid.last
        solid.instance = self
        starts = []
        for table, size in zip(model.part_tables, template.sizes, strict=True):
            entries = table.entries
            starts.append(len(entries))
            entries += [self] * size
        self._starts = tuple(starts)
        model.unexpanded[self] = None
        model.log((solid, self, UNBORN))

    def __bool__(self) -> bool:
        """So that it is never taken for an element."""
        return False

    def point(self, vertex_id: int) -> Point:
        return self.points[vertex_id - self._starts[-1]]

    def rings(self) -> list[list[list[Point]]]:
        """For each face, the `loop_points` of its loops."""
        points = self.points
        return [[[points[place] for place in loop] for loop in loops] for loops in self.template.outlines]

    def remembered(self, compute: Callable[[Instance], T]) -> T:
        """A function of its shape, computed again only once it has moved."""
        if self._facts is None:
            self._facts = {}
        if compute not in self._facts:
            self._facts[compute] = compute(self)
        fact: T = self._facts[compute]
        return fact

    def move(self, points: list[Point]) -> None:
        self._change(points)

    def kill(self) -> None:
        """All but the solid itself."""
        self._change(DEAD)

    def _change(self, to: int | list[Point]) -> None:
        self._model.log((self.solid, self, self.restore(self.solid, to)))

    def restore(self, _: Solid, to: int | list[Point]) -> int | list[Point]:
        """Take on a status or points, and return those that it had. All later changes have been taken back."""
        self._facts = None
        if isinstance(to, list):
            before, self.points = self.points, to
            for vertex, point in zip(self.elements[-1], to, strict=True) if self.elements else ():
                vertex.point = point
            return before
        model, status = self._model, self._status
        if to == UNBORN:
            for table, start in zip(model.part_tables, self._starts, strict=True):
                del table.entries[start:]
        else:
            runs: list[list[Any]] = self.elements or [[self] * size for size in self.template.sizes]
            for table, start, members in zip(model.part_tables, self._starts, runs, strict=True):
                table.restore_run(start, members, to)
        for members in self.elements or ():
            for element in members:
                element.model = model if to == ALIVE else None
        if to == ALIVE and not self.elements:
            model.unexpanded[self] = None
        else:
            model.unexpanded.pop(self, None)
        self._status = to
        return status

    def expand(self) -> list[list[Any]]:
        """Its shells, faces, loops, edge-halves and vertices."""
        if self.elements is None:
            model = self._model if self._status == ALIVE else None
            self.elements = [
                bare_elements(kind, range(start, start + size), model)
                for kind, start, size in zip(_KINDS, self._starts, self.template.sizes, strict=True)
            ]
            self._link(*self.elements)
            if model:
                for table, start, members in zip(model.part_tables, self._starts, self.elements, strict=True):
                    table.entries[start : start + len(members)] = members
                del model.unexpanded[self]
        return self.elements

    def _link(
        self, shells: list[Shell], faces: list[Face], loops: list[Loop], halves: list[EdgeHalf], vertices: list[Vertex]
    ) -> None:
        template, solid, (shell,) = self.template, self.solid, shells
        solid.first, solid.last, solid.instance = shell, shell, None
        shell.solid, shell.first, shell.last = solid, faces[0], faces[-1]
        shell.next = shell.prev = shell.parent = shell.next_use = None
        face_at, loop_at = [*faces, None], [*loops, None]  # the place -1 is no element
        for face, (outer, after, before) in zip(faces, template.faces, strict=True):
            face.shell, face.loop, face.next, face.prev = shell, loops[outer], face_at[after], face_at[before]
        for loop, (owner, after, first) in zip(loops, template.loops, strict=True):
            loop.face, loop.next, loop.half, loop.vertex = faces[owner], loop_at[after], halves[first], None
        for half, (start, owner, after, before, mate) in zip(halves, template.halves, strict=True):
            half.vertex, half.loop, half.radial = vertices[start], loops[owner], None
            half.cw, half.ccw, half.mate = halves[after], halves[before], halves[mate]
        for vertex, first, point in zip(vertices, template.vertices, self.points, strict=True):
            vertex.point, vertex.half = point, halves[first]
            vertex.loop = vertex.next_use = None


def itemized(entries: list[Any]) -> list[Any]:
    """Journal entries, to be read only, with those of instances written out for each element."""
    if Instance not in map(type, entries[1::3]):
        return entries
    items: list[Any] = []
    for entry in zip(entries[::3], entries[1::3], entries[2::3], strict=True):
        _, instance, old = entry
        if type(instance) is not Instance:
            items += entry
        elif type(old) is list:
            for vertex, point in zip(instance.expand()[-1], old, strict=True):
                items += (vertex, "point", point)
        else:
            for table, members in zip(instance._model.part_tables, instance.expand(), strict=True):
                for element in members:
                    items += (element, table, old)
    return items
