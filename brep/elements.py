"""The nodes of the generalized split-edge representation (thesis Table 3.5).

Fields are for reading. Operators write them through `Model.set` or `Model.log`, so that every change can be
rolled back; only an element made by the same operation may be written to directly.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from brep.instances import Instance
    from brep.labels import Label
    from brep.model import Model

Point = tuple[float, float, float]

UNBORN, ALIVE, DEAD = range(3)


class Element:
    """A node of the topology graph. Ids count up from 1 for each kind, in order of creation."""

    __slots__ = ("id", "labels", "model")
    kind: ClassVar[str]
    prefix: ClassVar[str]

    id: int
    model: Model | None  # None once dead
    labels: tuple[Label, ...]

    def __repr__(self) -> str:
        return f"{self.prefix}{self.id}"


class Solid(Element):
    """Any number of shell uses, chained in order of creation."""

    __slots__ = ("first", "instance", "last")
    kind, prefix = "solid", "s"

    def __init__(self, model: Model) -> None:
        model.solids.add(self)
        self.first: Shell | None = None
        self.last: Shell | None = None
        self.instance: Instance | None = None
        """Until something looks inside, a solid may be no more than this."""

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """Python comes here only for a field that is not set."""
            if name == "instance":  # of a solid that was read from a file
                return None
            if name in ("first", "last") and self.instance is not None:
                self.instance.expand()
            return object.__getattribute__(self, name)


class Shell(Element):
    """A shell use: a connected 2-manifold surface, whose faces are chained in order of creation.

    Uses that touch at nonmanifold vertices form one shell, a ring through `next_use`. `parent` is a use of
    the shell directly around this one, and is the same for all uses in a ring.
    """

    __slots__ = ("first", "last", "next", "next_use", "parent", "prev", "solid")
    kind, prefix = "shell", "sh"

    def __init__(self, model: Model, solid: Solid) -> None:
        model.shells.add(self)
        self.solid = solid
        self.first: Face | None = None
        self.last: Face | None = None
        self.next: Shell | None = None
        self.parent: Shell | None = None
        self.next_use: Shell | None = None  # None when the shell has this use alone
        self.prev: Shell | None = solid.last
        if solid.last is None:
            model.set(solid, "first", self)
        else:
            model.set(solid.last, "next", self)
        model.set(solid, "last", self)


class Face(Element):
    """An outer loop, `loop`, followed by the loops of any holes."""

    __slots__ = ("loop", "next", "prev", "shell")
    kind, prefix = "face", "f"

    loop: Loop

    def __init__(self, model: Model, shell: Shell) -> None:
        model.faces.add(self)
        self.shell = shell
        self.next: Face | None = None
        last = shell.last
        self.prev: Face | None = last
        if last is None:
            model.log((shell, "last", None, shell, "first", None))
            shell.first = self
        else:
            model.log((shell, "last", last, last, "next", None))
            last.next = self
        shell.last = self


class Loop(Element):
    """A cycle of edge-halves from `half`, or the lone `vertex`. Outer loops run clockwise from outside."""

    __slots__ = ("face", "half", "next", "vertex")
    kind, prefix = "loop", "l"

    def __init__(self, model: Model, face: Face) -> None:
        model.loops.add(self)
        self.face = face
        self.next: Loop | None = None
        self.half: EdgeHalf | None = None
        self.vertex: Vertex | None = None


class EdgeHalf(Element):
    """One side of an edge use, starting at `vertex`. With its `mate` it makes the use.

    An edge with several uses alternates `mate` and `radial` around itself: `mate` crosses a wedge of
    material, `radial` the gap to the next use. Both lead to a half that runs the opposite way.
    """

    __slots__ = ("ccw", "cw", "loop", "mate", "radial", "vertex")
    kind, prefix = "edge_half", "eh"

    cw: EdgeHalf
    ccw: EdgeHalf
    mate: EdgeHalf

    def __init__(self, model: Model, vertex: Vertex, loop: Loop) -> None:
        model.halves.add(self)
        self.vertex = vertex
        self.loop = loop
        self.radial: EdgeHalf | None = None  # None on a manifold edge


class Vertex(Element):
    """A vertex use: one fan of edge-halves from `half`, or the lone vertex of `loop`.

    The uses of a nonmanifold vertex form a ring through `next_use` and share their `point`.
    """

    __slots__ = ("half", "loop", "next_use", "point")
    kind, prefix = "vertex", "v"

    def __init__(self, model: Model, point: Point) -> None:
        model.vertices.add(self)
        self.point = point
        self.half: EdgeHalf | None = None
        self.loop: Loop | None = None
        self.next_use: Vertex | None = None  # None on a manifold vertex


KINDS: tuple[type[Element], ...] = (Solid, Shell, Face, Loop, EdgeHalf, Vertex)


_new = object.__new__


# Most elements are made by the next three. They do what the constructors and `Table.add` would, in half the time.


def new_vertex(model: Model, point: Point) -> Vertex:
    vertex, table = _new(Vertex), model.vertices
    vertex.id = len(table.entries)
    table.entries.append(vertex)
    model.log((vertex, table, UNBORN))
    vertex.model, vertex.labels, vertex.point = model, (), point
    vertex.half = vertex.loop = vertex.next_use = None
    return vertex


def loose_edge(model: Model, start: Vertex, end: Vertex, loop: Loop) -> EdgeHalf:
    """A new edge whose two halves follow each other. Returns the half from `start` to `end`."""
    half, mate, table = _new(EdgeHalf), _new(EdgeHalf), model.halves
    half.id = len(table.entries)
    mate.id = half.id + 1
    table.entries += half, mate
    model.log((half, table, UNBORN, mate, table, UNBORN))
    half.model = mate.model = model
    half.labels = mate.labels = ()
    half.vertex, mate.vertex = start, end
    half.loop = mate.loop = loop
    half.radial = mate.radial = None
    half.mate = half.cw = half.ccw = mate
    mate.mate = mate.cw = mate.ccw = half
    return half


def new_face(model: Model, shell: Shell) -> Face:
    """One more face of a shell use that has some, with an empty outer loop."""
    face, loop, last = _new(Face), _new(Loop), shell.last
    assert last is not None
    faces, loops = model.faces, model.loops
    face.id, loop.id = len(faces.entries), len(loops.entries)
    faces.entries.append(face)
    loops.entries.append(loop)
    model.log((face, faces, UNBORN, shell, "last", last, last, "next", None, loop, loops, UNBORN))
    face.model = loop.model = model
    face.labels = loop.labels = ()
    face.shell, face.loop, face.prev = shell, loop, last
    loop.face = last.next = shell.last = face
    face.next = loop.next = loop.half = loop.vertex = None
    return face


def bare_elements(kind: type[Element], ids: Sequence[int], model: Model | None) -> list[Any]:
    """For the caller to link, and to put in their table."""
    elements = list(map(object.__new__, [kind] * len(ids)))
    for element, number in zip(elements, ids, strict=True):
        element.id, element.labels, element.model = number, (), model
    return elements
