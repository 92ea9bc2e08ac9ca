"""Ways around the topology graph. None of them changes it."""

from collections.abc import Iterator
from typing import TypeVar

from brep.elements import EdgeHalf, Element, Face, Loop, Point, Shell, Solid, Vertex

Use = TypeVar("Use", Vertex, Shell)


def solid_shells(solid: Solid) -> Iterator[Shell]:
    shell = solid.first
    while shell is not None:
        yield shell
        shell = shell.next


def shell_faces(shell: Shell) -> Iterator[Face]:
    face = shell.first
    while face is not None:
        yield face
        face = face.next


def solid_faces(solid: Solid) -> Iterator[Face]:
    """Shell use by shell use."""
    for shell in solid_shells(solid):
        yield from shell_faces(shell)


def face_count(solid: Solid) -> int:
    """It expands no instance."""
    return sum(1 for _ in solid_faces(solid)) if solid.instance is None else len(solid.instance.template.faces)


def has_more_faces(solid: Solid, count: int) -> bool:
    """Whether it has more than so many. It looks no further, and expands no instance."""
    if solid.instance is not None:
        return len(solid.instance.template.faces) > count
    shell = solid.first
    while shell is not None:
        face = shell.first
        while face is not None:
            if not count:
                return True
            face, count = face.next, count - 1
        shell = shell.next
    return False


def face_loops(face: Face) -> Iterator[Loop]:
    """The outer loop, then the holes."""
    loop: Loop | None = face.loop
    while loop is not None:
        yield loop
        loop = loop.next


def loop_halves(loop: Loop) -> list[EdgeHalf]:
    """In `cw` order from the loop's first half."""
    first = loop.half
    if first is None:
        return []
    halves = [first]
    half = first.cw
    while half is not first:
        halves.append(half)
        half = half.cw
    return halves


def loop_vertices(loop: Loop) -> list[Vertex]:
    if loop.vertex is not None:
        return [loop.vertex]
    return [half.vertex for half in loop_halves(loop)]


def loop_points(loop: Loop) -> list[Point]:
    if loop.vertex is not None:
        return [loop.vertex.point]
    first = loop.half
    if first is None:
        return []
    points = [first.vertex.point]
    half = first.cw
    while half is not first:
        points.append(half.vertex.point)
        half = half.cw
    return points


def face_rings(face: Face) -> list[list[Point]]:
    """The points of each loop."""
    return [loop_points(face.loop)] if face.loop.next is None else list(map(loop_points, face_loops(face)))


def face_halves(face: Face) -> list[EdgeHalf]:
    return [half for loop in face_loops(face) for half in loop_halves(loop)]


def face_vertices(face: Face) -> list[Vertex]:
    """Each vertex use once."""
    return list(dict.fromkeys(vertex for loop in face_loops(face) for vertex in loop_vertices(loop)))


def solid_vertices(solid: Solid) -> list[Vertex]:
    """Each vertex use once."""
    loops = (loop for face in solid_faces(solid) for loop in face_loops(face))
    return list(dict.fromkeys(vertex for loop in loops for vertex in loop_vertices(loop)))


def vertex_halves(vertex: Vertex) -> list[EdgeHalf]:
    """The fan of halves that start at this vertex use."""
    first = vertex.half
    if first is None:
        return []
    halves = [first]
    half = first.mate.cw
    while half is not first:
        halves.append(half)
        half = half.mate.cw
    return halves


def vertex_faces(vertex: Vertex) -> list[Face]:
    """Each face around this vertex use once."""
    if vertex.loop is not None:
        return [vertex.loop.face]
    return list(dict.fromkeys([half.loop.face for half in vertex_halves(vertex)]))


def uses(first: Use) -> list[Use]:
    """Every use of the same vertex or shell, from the given one on."""
    ring = [first]
    use = first.next_use
    while use is not None and use is not first:
        ring.append(use)
        use = use.next_use
    return ring


def edge_uses(first: EdgeHalf) -> list[EdgeHalf]:
    """One half of each use of an edge, all running the same way, in order around it."""
    ring = [first]
    half = first.mate.radial
    while half is not None and half is not first:
        ring.append(half)
        half = half.mate.radial
    return ring


def other_half(half: EdgeHalf) -> EdgeHalf:
    """The thesis's `other_eh`: the mate, or on a nonmanifold edge the next half of the cycle around it."""
    if half.radial is None:
        return half.mate
    # The halves that run like the oldest one step to their mates, so that all go round the same way.
    forward, backward = edge_uses(half), edge_uses(half.mate)
    leads = min(use.id for use in forward) < min(use.id for use in backward)
    return half.mate if leads else half.radial


def solid_of(element: Element) -> Solid:
    """The solid that any element belongs to."""
    if isinstance(element, Vertex):
        element = element.half or element.loop  # type: ignore[assignment]
    if isinstance(element, EdgeHalf):
        element = element.loop
    if isinstance(element, Loop):
        element = element.face
    if isinstance(element, Face):
        element = element.shell
    if isinstance(element, Shell):
        element = element.solid
    assert isinstance(element, Solid)
    return element
