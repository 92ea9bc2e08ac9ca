"""Operators that make or kill an edge together with a vertex, and the one that moves a vertex."""

from math import isfinite

from brep.elements import EdgeHalf, Point, Vertex
from brep.errors import PreconditionError
from brep.euler.checks import loop_arriving, require_manifold_edge, require_manifold_vertex
from brep.euler.splices import (
    hook,
    hook_to_lone_vertex,
    insert_half,
    leave_lone,
    loose_edge,
    pair,
    remove_half,
    set_ring,
)
from brep.model import Model
from brep.vectors import midpoint
from brep.walk import edge_uses, uses, vertex_halves


def set_vertex(model: Model, vertex: Vertex, point: Point) -> None:
    """Move every use of a vertex to a point, which must be three finite numbers."""
    if vertex.model is not model:
        model.require(vertex)
    try:
        x, y, z = point
        finite = isfinite(x) and isfinite(y) and isfinite(z)
    except (TypeError, ValueError, OverflowError):
        finite = False
    if not finite:
        raise PreconditionError(f"{vertex} cannot move to {point}: a point is three finite numbers")
    point = (x + 0.0, y + 0.0, z + 0.0)
    for use in (vertex,) if vertex.next_use is None else uses(vertex):
        model.log((use, "point", use.point))
        use.point = point


def mev(model: Model, vertex: Vertex, half: EdgeHalf | None) -> tuple[Vertex, EdgeHalf]:
    """Make an edge and a vertex: a strut from `vertex`, in the corner where `half` ends.

                                         tip
                                      new ^ |
            half                     half | v
        o ------> vertex ---> o    o ---> vertex ---> o

    Returns the tip, which starts at the same point as `vertex`, and the half that runs to it.
    """
    loop = loop_arriving(model, vertex, half)
    tip = Vertex(model, vertex.point)
    new = loose_edge(model, vertex, tip, loop)
    tip.half = new.mate
    if half is None:
        hook_to_lone_vertex(model, new, loop)
    else:
        hook(model, new, half)
    return tip, new


def kev(model: Model, half: EdgeHalf) -> None:
    """Kill a strut, given by either half, and its tip. If both ends are tips, the start of `half` goes."""
    model.require(half)
    if half.mate.cw is half:
        esqueeze(model, half)
    elif half.cw is half.mate:
        esqueeze(model, half.mate)
    else:
        raise PreconditionError(
            f"{half} is not a strut: other edges meet it at both {half.vertex} and {half.mate.vertex}"
        )


def esqueeze(model: Model, half: EdgeHalf) -> None:
    r"""Shrink an edge to its end: the start of `half` is killed, and its other edges go to the end.

    \    half    /        \ /
     a -------> b          b
    /            \        / \
    """
    model.require(half)
    mate = half.mate
    start, end = half.vertex, mate.vertex
    if start is end:
        raise PreconditionError(f"{half} starts and ends at {start}, so there are no two vertices to join")
    require_manifold_edge(half)
    require_manifold_vertex(start)

    moved = [other for other in vertex_halves(start) if other is not half]
    remaining = moved if half.cw is mate else [half.cw]
    for other in moved:
        model.set(other, "vertex", end)
    remove_half(model, half)
    remove_half(model, mate)
    if not remaining:
        leave_lone(model, end, half.loop)
    elif end.half is mate:
        model.set(end, "half", remaining[0])
    model.kill(start)


def esplit(model: Model, half: EdgeHalf) -> tuple[EdgeHalf, Vertex]:
    """Split an edge, in all its uses, with a vertex at its midpoint.

               half                 half        new
        a -------------> b      a -------> m -------> b
          <-------------          <-------   <-------
               mate                             mate

    Returns `new` and `m`. Both old halves keep their starts.
    """
    if half.model is not model:
        model.require(half)
    point = midpoint(half.vertex.point, half.mate.vertex.point)
    if half.radial is None:
        new = _split_use(model, half, point)
        return new, new.vertex

    near = edge_uses(half)
    far = [_split_use(model, use, point) for use in near]
    _set_edge_ring(model, near)
    _set_edge_ring(model, far)
    set_ring(model, [use.vertex for use in far])
    return far[0], far[0].vertex


def ejoin(model: Model, half: EdgeHalf) -> None:
    """Undo `esplit`: kill the start of `half`, where just two edges meet, and the halves that leave it."""
    model.require(half)
    far = edge_uses(half)
    near = [use.ccw for use in far]
    for use in far:
        if use.mate.vertex is use.vertex or len(vertex_halves(use.vertex)) != 2:
            raise PreconditionError(f"exactly two edges must meet at {use.vertex}, the start of {use}")
    if edge_uses(half.ccw) != near or len(uses(half.vertex)) != len(far):
        raise PreconditionError(
            f"vertex {half.vertex} is nonmanifold, and its uses do not all lie along the same two edges"
        )

    for before, use in zip(near, far, strict=True):
        back = before.mate
        pair(model, before, use.mate)
        remove_half(model, use)
        remove_half(model, back)
        model.kill(use.vertex)
    if len(near) > 1:
        _set_edge_ring(model, near)


def _split_use(model: Model, half: EdgeHalf, point: Point) -> EdgeHalf:
    mate = half.mate
    middle = Vertex(model, point)
    new = middle.half = insert_half(model, half, middle, mate)
    insert_half(model, mate, middle, half)
    return new


def _set_edge_ring(model: Model, ring: list[EdgeHalf]) -> None:
    """Make these halves, which run the same way, the uses of one edge in order around it."""
    for use, following in zip(ring, [*ring[1:], ring[0]], strict=True):
        model.set(use.mate, "radial", following)
        model.set(following, "radial", use.mate)
