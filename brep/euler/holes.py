"""Operators on the inner loops of faces."""

from brep.elements import EdgeHalf, Face, Loop, Vertex, loose_edge
from brep.errors import PreconditionError
from brep.euler.checks import loop_arriving, loop_leaving
from brep.euler.connectivity import connected_faces, join_shell_uses, separate_shell_use
from brep.euler.rings import part_edge
from brep.euler.splices import (
    claim_cycle,
    hook,
    hook_to_lone_vertex,
    leave_lone,
    other_loops,
    set_loops,
    unchain,
    unhook,
)
from brep.geometry.measures import loop_area_vector
from brep.geometry.vectors import norm
from brep.model import Model
from brep.walk import face_loops


def mekl(model: Model, v1: Vertex, pred: EdgeHalf | None, v2: Vertex, succ: EdgeHalf | None) -> EdgeHalf:
    """Make an edge and kill a loop: bridge two loops of a face, from the end of `pred` to `succ`.

        o-------------o      o-------------o
        |      o--o   |      | new  o--o   |
        v1    v2  |   |      v1--->v2  |   |
        |      o--o   |      |      o--o   |
        o-------------o      o-------------o

    Returns the half from `v1` to `v2`. The loop of `v1` is killed, unless it is the outer loop.
    """
    first, second = loop_arriving(model, v1, pred), loop_leaving(model, v2, succ)
    if first is second:
        raise PreconditionError(
            f"{pred or v1} and {succ or v2} are in the same loop; mekl joins two loops, and mefl cuts one"
        )
    face = first.face
    if second.face is not face:
        raise PreconditionError(f"mekl joins loops of one face, not of {face} and {second.face}")

    kept, killed = (first, second) if face.loop is first else (second, first)
    half = loose_edge(model, v1, v2, kept)
    if pred is None:
        hook_to_lone_vertex(model, half, first)
    else:
        hook(model, half, pred)
    if succ is None:
        hook_to_lone_vertex(model, half.mate, second)
    else:
        hook(model, half.mate, succ.ccw)
    claim_cycle(model, kept, half)
    set_loops(model, face, other_loops(killed))
    model.kill(killed)
    return half


def keml(model: Model, half: EdgeHalf) -> Loop:
    """Undo `mekl`: kill an edge whose halves are in one loop, which falls in two.

    Returns the new loop: the part at the start of `half`. When an outer loop is split, the part that
    encloses more becomes the outer loop, so the new loop is not always a hole. Other uses of the edge remain.
    """
    model.require(half)
    mate, loop = half.mate, half.loop
    if mate.loop is not loop:
        raise PreconditionError(
            f"{half} lies between loops {loop} and {mate.loop}; keml needs both halves in one loop, "
            "and kefl removes an edge between two faces"
        )

    part_edge(model, half)
    face = loop.face
    new_loop = Loop(model, face)
    near, far = unhook(model, half), unhook(model, mate)
    if near is None:
        leave_lone(model, half.vertex, new_loop)
    else:
        new_loop.half = near
        claim_cycle(model, new_loop, near)
    if far is None:
        leave_lone(model, mate.vertex, loop)
    elif loop.half is None or loop.half in (half, mate) or loop.half.loop is new_loop:
        model.set(loop, "half", far)

    if face.loop is loop and _extent(new_loop) > _extent(loop):
        set_loops(model, face, [new_loop, *other_loops(loop), loop])
    else:
        set_loops(model, face, [*face_loops(face), new_loop])
    model.kill(half)
    model.kill(mate)
    return new_loop


def move_loop(model: Model, loop: Loop, face: Face) -> None:
    """Move a hole to another face of the same shell use, as is needed after `mefl` cuts a face with holes."""
    model.require(loop, face)
    _require_hole(loop)
    source = loop.face
    if face is source:
        return
    if face.shell is not source.shell:
        raise PreconditionError(f"{loop} cannot move to {face}, which is on another shell use")
    if face not in connected_faces(source, without=loop):
        raise PreconditionError(
            f"{loop} cannot move to {face}: that face is attached to the rest of the shell only by {loop}"
        )
    set_loops(model, source, other_loops(loop))
    set_loops(model, face, [*face_loops(face), loop])


def kfmrh(model: Model, face: Face, hole_face: Face) -> None:
    """Kill a face and make a ring and a handle: the loop of `hole_face` becomes a hole in `face`.

    Faces of different shell uses or solids make no handle: those of `hole_face` merge into those of `face`.
    """
    model.require(face, hole_face)
    if face is hole_face:
        raise PreconditionError(f"{face} cannot become a hole in itself")
    if hole_face.loop.next is not None:
        raise PreconditionError(f"{hole_face} has holes of its own, so it cannot become a hole")
    join_shell_uses(model, face.shell, hole_face.shell)
    set_loops(model, face, [*face_loops(face), hole_face.loop])
    unchain(model, face.shell, hole_face)
    model.kill(hole_face)


def mfkrh(model: Model, loop: Loop) -> Face:
    """Undo `kfmrh`: a hole becomes a face. What hung on by that hole alone becomes a new shell use."""
    model.require(loop)
    _require_hole(loop)
    face = loop.face
    set_loops(model, face, other_loops(loop))
    new_face = Face(model, face.shell)
    new_face.loop = loop
    set_loops(model, new_face, [loop])
    separate_shell_use(model, [face, new_face])
    return new_face


def _require_hole(loop: Loop) -> None:
    if loop.face.loop is loop:
        raise PreconditionError(f"{loop} is the outer loop of {loop.face}, not a hole")


def _extent(loop: Loop) -> tuple[float, bool]:
    """Ranks candidates for the outer loop: by area, then edges before a lone vertex."""
    return norm(loop_area_vector(loop)), loop.half is not None
