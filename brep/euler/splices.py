"""The pointer changes that the operators are made of. Each is journalled; none checks anything."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from brep.elements import EdgeHalf, Face, Loop, Shell, Solid, Vertex
from brep.model import Model
from brep.walk import face_loops

Member = TypeVar("Member", Face, Shell)
Use = TypeVar("Use", Vertex, Shell)


def update(model: Model, target: object, field: str, value: object) -> None:
    """Set a field that may hold the value already, keeping the journal in proportion to the change."""
    if getattr(target, field) is not value:
        model.set(target, field, value)


def hook(model: Model, half: EdgeHalf, before: EdgeHalf) -> None:
    """Attach the start of a loose edge's half in the corner that follows `before`."""
    after, mate = before.cw, half.mate
    model.log((before, "cw", after, after, "ccw", before))
    before.cw, half.ccw = half, before
    mate.cw, after.ccw = after, mate


def cut_cycle(model: Model, half: EdgeHalf, before: EdgeHalf, after: EdgeHalf, loop: Loop) -> None:
    """Put a loose edge's half between `before` and `after`. Its mate closes what that leaves out, as `loop`."""
    mate, first, last, log = half.mate, before.cw, after.ccw, model.log
    log((before, "cw", first, after, "ccw", last))
    before.cw = after.ccw = half
    half.ccw, half.cw, mate.loop = before, after, loop
    if first is after:
        mate.cw = mate.ccw = mate
        return
    log((first, "ccw", before, last, "cw", after))
    first.ccw = last.cw = mate
    mate.ccw, mate.cw = last, first
    while first is not mate:
        log((first, "loop", first.loop))
        first.loop = loop
        first = first.cw


def hook_to_lone_vertex(model: Model, half: EdgeHalf, loop: Loop) -> None:
    """Attach the start of a loose edge's half to the lone vertex of `loop`."""
    model.set(half.vertex, "loop", None)
    model.set(half.vertex, "half", half)
    model.set(loop, "vertex", None)
    model.set(loop, "half", half)


def unhook(model: Model, half: EdgeHalf) -> EdgeHalf | None:
    """Detach a half's start from its vertex. Returns the half that now leaves that corner, if any."""
    after = None if half.mate.cw is half else half.mate.cw
    if after is not None:
        link(model, half.ccw, after)
        link(model, half.mate, half)
    if half.vertex.half is half:
        model.set(half.vertex, "half", after)
    return after


def link(model: Model, before: EdgeHalf, after: EdgeHalf) -> None:
    model.log((before, "cw", before.cw, after, "ccw", after.ccw))
    before.cw, after.ccw = after, before


def pair(model: Model, half: EdgeHalf, mate: EdgeHalf) -> None:
    model.log((half, "mate", half.mate, mate, "mate", mate.mate))
    half.mate, mate.mate = mate, half


def insert_half(model: Model, half: EdgeHalf, before: EdgeHalf, mate: EdgeHalf) -> None:
    """Make a new half follow `before` in its loop, and become the mate of `mate`."""
    after = before.cw
    model.log((before, "cw", after, after, "ccw", before, mate, "mate", mate.mate))
    half.ccw, half.cw, half.mate = before, after, mate
    before.cw = after.ccw = mate.mate = half


def remove_half(model: Model, half: EdgeHalf) -> None:
    """Kill a half and close its loop over the gap."""
    if half.loop.half is half:
        model.set(half.loop, "half", None if half.cw is half else half.cw)
    link(model, half.ccw, half.cw)
    model.kill(half)


def claim_cycle(model: Model, loop: Loop, first: EdgeHalf) -> None:
    """Make every half in the cycle of `first` belong to `loop`."""
    log = model.log
    half = first
    while True:
        log((half, "loop", half.loop))
        half.loop = loop
        half = half.cw
        if half is first:
            return


def leave_lone(model: Model, vertex: Vertex, loop: Loop) -> None:
    """Make a vertex that has lost its last edge the whole of `loop`."""
    update(model, vertex, "half", None)
    model.set(vertex, "loop", loop)
    update(model, loop, "half", None)
    model.set(loop, "vertex", vertex)


def set_loops(model: Model, face: Face, loops: Sequence[Loop]) -> None:
    """Give a face exactly these loops, the outer one first."""
    update(model, face, "loop", loops[0])
    for loop, following in zip(loops, [*loops[1:], None], strict=True):
        update(model, loop, "face", face)
        update(model, loop, "next", following)


def other_loops(loop: Loop) -> list[Loop]:
    """The rest of the loops of the same face, in order."""
    return [other for other in face_loops(loop.face) if other is not loop]


def set_ring(model: Model, ring: Sequence[Use]) -> None:
    """Make these the uses of one vertex or shell."""
    for use, following in zip(ring, [*ring[1:], ring[0]], strict=True):
        update(model, use, "next_use", None if following is use else following)


def unchain(model: Model, owner: Shell | Solid, member: Face | Shell) -> None:
    """Take a face out of its shell use's chain, or a shell use out of its solid's."""
    _join(model, owner, member.prev, member.next)


def enchain(model: Model, owner: Shell | Solid, members: Iterable[Member]) -> None:
    """Merge faces into a shell use's chain, or shell uses into a solid's, keeping it in id order."""
    # From the tail, since what is added is usually younger than most of what is there.
    before: Face | Shell | None = owner.last
    after: Face | Shell | None = None
    for member in sorted(members, key=lambda member: -member.id):
        while before is not None and before.id > member.id:
            before, after = before.prev, before
        model.set(member, owner.kind, owner)
        _join(model, owner, before, member)
        _join(model, owner, member, after)
        after = member


def _join(model: Model, owner: Shell | Solid, before: Face | Shell | None, after: Face | Shell | None) -> None:
    update(model, before or owner, "next" if before else "first", after)
    update(model, after or owner, "prev" if after else "last", before)
