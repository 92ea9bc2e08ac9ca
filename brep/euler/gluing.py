"""Operators that join two faces away, and cut a surface open along a cycle of edges."""

from math import dist, inf

from brep.elements import EdgeHalf, Face, Loop, Vertex
from brep.errors import PreconditionError
from brep.euler.checks import require_manifold_vertex
from brep.euler.connectivity import join_shell_uses, separate_shell_use
from brep.euler.splices import pair, unchain
from brep.measures import mean_point
from brep.model import Model
from brep.walk import face_halves, face_loops, loop_halves, loop_points, vertex_halves


def glue(model: Model, f1: Face, f2: Face) -> None:
    """Kill two faces and sew together the surfaces around them.

        o-----o   o-----o      o-----o-----o
        |   f1|   |f2   |      |           |
        o-----o   o-----o      o-----o-----o

    Outer loop pairs with outer loop; holes and vertices pair with the nearest. The vertices, shell use and
    solid of `f1` remain, and take in those of `f2`. Within one shell use the result is a handle. A surface
    that is sealed off between paired holes becomes a shell of its own.
    """
    model.require(f1, f2)
    _require_separate_rims(f1, f2)
    rims = [_facing_halves(first, second) for first, second in _facing_loops(f1, f2)]

    join_shell_uses(model, f1.shell, f2.shell)
    seeds = [rim[0][0].mate.loop.face for rim in rims]
    for rim in rims:
        _sew(model, rim)
    for face in (f1, f2):
        unchain(model, face.shell, face)
        for loop in face_loops(face):
            model.kill(loop)
        model.kill(face)
    if len(rims) > 1:
        separate_shell_use(model, seeds)


def unglue(model: Model, cycle: list[EdgeHalf]) -> tuple[Face, Face]:
    """Undo `glue`: cut along halves that run head to tail through distinct vertices, and cap both sides.

    Returns the cap of the side that the given halves are on, which keeps the vertices, and then the other
    cap. If the cut parts the surface, that other side is a new shell use of the same solid.
    """
    model.require(*cycle)
    _require_simple_cycle(cycle)

    shell = cycle[0].loop.face.shell
    mates = [half.mate for half in cycle]
    copies = [_split_fan(model, half, mates[place - 1]) for place, half in enumerate(cycle)]
    ends = [half.vertex for half in (*cycle[1:], cycle[0])]
    near = _cap(model, Face(model, shell), ends[::-1], cycle[::-1])
    far = _cap(model, Face(model, shell), copies, mates)
    separate_shell_use(model, [near, far])
    return near, far


def _require_separate_rims(f1: Face, f2: Face) -> None:
    if f1 is f2:
        raise PreconditionError(f"{f1} cannot be glued to itself")
    seen: dict[Vertex, Face] = {}
    for face in (f1, f2):
        for loop in face_loops(face):
            if loop.vertex is not None:
                raise PreconditionError(f"{face} cannot be glued: it holds the lone vertex {loop.vertex}")
        for half in face_halves(face):
            vertex = half.vertex
            require_manifold_vertex(vertex)
            if half.mate.loop.face is face or seen.get(vertex) is face:
                raise PreconditionError(f"{face} cannot be glued: its boundary meets itself at {vertex}")
            if vertex in seen:
                raise PreconditionError(f"{f1} and {f2} cannot be glued: they share the vertex {vertex}")
            seen[vertex] = face


def _facing_loops(f1: Face, f2: Face) -> list[tuple[Loop, Loop]]:
    """The outer loops, then holes of equal length, nearest pairs first."""
    holes1, holes2 = list(face_loops(f1))[1:], list(face_loops(f2))[1:]
    points = {loop: loop_points(loop) for face in (f1, f2) for loop in face_loops(face)}
    lengths1 = [len(points[f1.loop]), *sorted(len(points[hole]) for hole in holes1)]
    lengths2 = [len(points[f2.loop]), *sorted(len(points[hole]) for hole in holes2)]
    if lengths1 != lengths2:
        raise PreconditionError(f"{f1} and {f2} cannot be glued: their loops have {lengths1} and {lengths2} edges")

    centres = {loop: mean_point(corners) for loop, corners in points.items()}
    candidates = [(a, b) for a in holes1 for b in holes2 if len(points[a]) == len(points[b])]
    candidates.sort(key=lambda loops: dist(centres[loops[0]], centres[loops[1]]))
    pairs = [(f1.loop, f2.loop)]
    taken: set[Loop] = set()
    for loops in candidates:
        if taken.isdisjoint(loops):
            taken.update(loops)
            pairs.append(loops)
    return pairs


def _facing_halves(first: Loop, second: Loop) -> list[tuple[EdgeHalf, EdgeHalf]]:
    """Pair halves that run opposite ways, turning the loops to the least sum of squared distances."""
    ours, theirs = loop_halves(first), loop_halves(second)[::-1]
    starts = [half.vertex.point for half in ours]
    ends = [half.mate.vertex.point for half in theirs]
    size = len(ours)
    best_turn, least = 0, inf
    # Likeliest turn first: for faces that match, every other is then dropped at its first vertex.
    for turn in sorted(range(size), key=lambda turn: dist(starts[0], ends[turn])):
        total = 0.0
        for place, start in enumerate(starts):
            gap = dist(start, ends[(place + turn) % size])
            total += gap * gap
            if total >= least:
                break
        else:
            best_turn, least = turn, total
    return list(zip(ours, theirs[best_turn:] + theirs[:best_turn], strict=True))


def _sew(model: Model, rim: list[tuple[EdgeHalf, EdgeHalf]]) -> None:
    """Kill each pair of facing halves and make their mates one edge, on the first one's vertices."""
    for ours, theirs in rim:
        killed = theirs.mate.vertex
        for half in vertex_halves(killed):
            model.set(half, "vertex", ours.vertex)
        model.kill(killed)
    for ours, theirs in rim:
        if ours.vertex.half is ours:
            model.set(ours.vertex, "half", theirs.mate)
        pair(model, ours.mate, theirs.mate)
        model.kill(ours)
        model.kill(theirs)


def _require_simple_cycle(cycle: list[EdgeHalf]) -> None:
    if not cycle:
        raise PreconditionError("unglue needs a cycle of at least one edge-half")
    seen: set[Vertex] = set()
    for half, following in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
        if half.mate.vertex is not following.vertex:
            raise PreconditionError(
                f"the cycle is broken: {half} ends at {half.mate.vertex}, but {following} starts at {following.vertex}"
            )
        if following is half.mate:
            raise PreconditionError(f"the cycle runs along {half} and straight back along {following}")
        if half.vertex in seen:
            raise PreconditionError(f"the cycle passes through {half.vertex} twice")
        require_manifold_vertex(half.vertex)
        seen.add(half.vertex)


def _split_fan(model: Model, leaving: EdgeHalf, last: EdgeHalf) -> Vertex:
    """Move the halves after `leaving` in its vertex's fan, as far as `last`, to a copy of the vertex."""
    vertex = leaving.vertex
    copy = Vertex(model, vertex.point)
    copy.half = last
    half = leaving
    while half is not last:
        half = half.mate.cw
        model.set(half, "vertex", copy)
        if vertex.half is half:
            model.set(vertex, "half", leaving)
    return copy


def _cap(model: Model, face: Face, starts: list[Vertex], mates: list[EdgeHalf]) -> Face:
    """Bound a new face with a half from each start, paired with the mate in the same place."""
    loop = face.loop = Loop(model, face)
    halves = [EdgeHalf(model, start, loop) for start in starts]
    loop.half = halves[0]
    for place, (half, mate) in enumerate(zip(halves, mates, strict=True)):
        half.ccw, halves[place - 1].cw = halves[place - 1], half
        half.mate = mate
        model.set(mate, "mate", half)
    return face
