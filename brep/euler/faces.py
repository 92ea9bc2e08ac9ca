"""Operators that split a face with an edge, or join two by removing one."""

from brep.elements import EdgeHalf, Face, Loop, Vertex, loose_edge, new_face
from brep.errors import PreconditionError
from brep.euler.checks import loop_arriving, loop_leaving
from brep.euler.rings import part_edge
from brep.euler.splices import (
    claim_cycle,
    cut_cycle,
    hook_to_lone_vertex,
    leave_lone,
    other_loops,
    set_loops,
    unchain,
    unhook,
)
from brep.geometry.measures import loop_area_vector
from brep.geometry.vectors import dot
from brep.model import Model
from brep.walk import face_loops

_NEGLIGIBLE_SHARE = 1e-12


def mefl(
    model: Model, v1: Vertex, pred: EdgeHalf | None, v2: Vertex, succ: EdgeHalf | None
) -> tuple[EdgeHalf, Loop, Face]:
    """Make an edge, a face and a loop: cut a loop from where `pred` ends to where `succ` starts.

           pred                        pred
        o ------> v1 ------> o      o ------> v1 ------> o
        ^                    |      ^  old   | ^   new   |
        |  succ              v      |  succ  v |         v
        o <------ v2 <------ o      o <------ v2 <------ o

    Returns the half from `v1` to `v2`, which is in the old face, and the loop and face of its mate.
    Holes stay with the old face. If the loop that is cut is itself a hole, the face's outer loop and other
    holes go with whichever part still runs the way a hole does; with the old face if geometry cannot tell.
    """
    loop = loop_arriving(model, v1, pred)
    if loop_leaving(model, v2, succ) is not loop:
        raise PreconditionError(
            f"{pred or v1} and {succ or v2} are in different loops; mefl cuts across one loop, "
            "and mekl joins two loops of a face"
        )

    face = loop.face
    other = new_face(model, face.shell)
    new_loop = other.loop
    half = loose_edge(model, v1, v2, loop)
    mate = new_loop.half = half.mate
    if pred is None or succ is None:
        hook_to_lone_vertex(model, half, loop)
        mate.cw, mate.ccw, mate.loop = mate, mate, new_loop
        half.cw = half.ccw = half
    else:
        cut_cycle(model, half, pred, succ, new_loop)
    if loop.half is not None and loop.half.loop is new_loop:
        model.log((loop, "half", loop.half))
        loop.half = half

    if face.loop is not loop and _is_hole(new_loop, face) and not _is_hole(loop, face):
        set_loops(model, other, [new_loop if each is loop else each for each in face_loops(face)])
        set_loops(model, face, [loop])
    return half, new_loop, other


def kefl(model: Model, half: EdgeHalf) -> None:
    """Undo `mefl`: kill an edge between two faces, and the face and loop of `half`.

    The face across the edge takes over the rest, holes included. Other uses of the edge remain.
    """
    model.require(half)
    mate = half.mate
    loop, kept_loop = half.loop, mate.loop
    face, kept_face = loop.face, kept_loop.face
    if face is kept_face:
        raise PreconditionError(
            f"{face} lies on both sides of {half}; kefl joins two faces, and keml or kev removes an edge within one"
        )

    part_edge(model, half)
    claim_cycle(model, kept_loop, half)
    unhook(model, half)
    remaining = unhook(model, mate)
    if remaining is None:
        leave_lone(model, half.vertex, kept_loop)
    elif kept_loop.half is mate:
        model.set(kept_loop, "half", remaining)

    if inherited := other_loops(loop):
        own = list(face_loops(kept_face))
        filled_a_hole = face.loop is not loop and kept_face.loop is kept_loop
        set_loops(model, kept_face, inherited + own if filled_a_hole else own + inherited)
    unchain(model, face.shell, face)
    for element in (half, mate, loop, face):
        model.kill(element)


def _is_hole(loop: Loop, face: Face) -> bool:
    """Whether the loop encloses some area and runs against the face's outer loop."""
    outer = loop_area_vector(face.loop)
    return dot(loop_area_vector(loop), outer) < -_NEGLIGIBLE_SHARE * dot(outer, outer)
