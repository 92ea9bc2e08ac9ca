"""Operators that make or kill an edge together with a vertex, and the one that moves a vertex."""

from math import isfinite

from brep.construct.polygon_sides import components
from brep.elements import EdgeHalf, Point, Vertex, loose_edge, new_vertex
from brep.errors import PreconditionError
from brep.euler.checks import loop_arriving
from brep.euler.connectivity import regroup_shell
from brep.euler.rings import merge_vertices, part_edge, part_vertex, same_edge, set_edge_ring
from brep.euler.splices import (
    hook,
    hook_to_lone_vertex,
    insert_half,
    leave_lone,
    pair,
    remove_half,
    set_ring,
)
from brep.geometry.vectors import midpoint
from brep.model import Model
from brep.vertex_uses import vertex_shell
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
    tip = new_vertex(model, vertex.point)
    new = loose_edge(model, vertex, tip, loop)
    tip.half = new.mate
    if half is None:
        hook_to_lone_vertex(model, new, loop)
    else:
        hook(model, new, half)
    return tip, new


def kev(model: Model, half: EdgeHalf) -> None:
    """Kill a strut, given by either half, and its tip. If both ends are tips, the start of `half` goes.

    Other uses of the edge and of the tip remain where they are.
    """
    model.require(half)
    if half.mate.cw is not half and half.cw is not half.mate:
        raise PreconditionError(
            f"{half} is not a strut: other edges meet it at both {half.vertex} and {half.mate.vertex}"
        )
    from_tip = half if half.mate.cw is half else half.mate
    part_edge(model, from_tip)
    _withdraw(model, [from_tip.vertex])
    _squeeze_use(model, from_tip)


def esqueeze(model: Model, half: EdgeHalf) -> None:
    r"""Shrink an edge, in all its uses, to its end: the start of `half` is killed, and its other edges go to the end.

    \    half    /        \ /
     a -------> b          b
    /            \        / \
    """
    model.require(half)
    start, end = half.vertex, half.mate.vertex
    if start is end:
        raise PreconditionError(f"{half} starts and ends at {start}, so there are no two vertices to join")
    ring = edge_uses(half)
    if len(ring) > 1 and _close_a_circuit(ring):
        raise PreconditionError(f"the uses of the edge of {half} close a circuit, which cannot shrink to a point")

    if start.next_use is not None:
        merge_vertices(model, end, start)
    for use in ring:
        part_vertex(model, [use.vertex])
        _squeeze_use(model, use)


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
    set_edge_ring(model, near)
    set_edge_ring(model, far)
    set_ring(model, [use.vertex for use in far])
    return far[0], far[0].vertex


def ejoin(model: Model, half: EdgeHalf) -> None:
    """Undo `esplit`: kill the start of `half`, where just two edges meet, and the halves that leave it.

    Every use of the edge is joined. Uses of the vertex that lie on none of them remain.
    """
    model.require(half)
    far = edge_uses(half)
    near = [use.ccw for use in far]
    for use in far:
        if use.mate.vertex is use.vertex or len(vertex_halves(use.vertex)) != 2:
            raise PreconditionError(f"exactly two edges must meet at {use.vertex}, the start of {use}")
    if same_edge(half, half.ccw) or set(edge_uses(half.ccw)) != set(near):
        raise PreconditionError(f"{half.ccw} and {half} must be on two edges whose uses meet in pairs at {half.vertex}")

    _withdraw(model, [use.vertex for use in far])
    for before, use in zip(near, far, strict=True):
        back = before.mate
        pair(model, before, use.mate)
        remove_half(model, use)
        remove_half(model, back)
        model.kill(use.vertex)
    set_edge_ring(model, near)


def _withdraw(model: Model, leaving: list[Vertex]) -> None:
    """Part these uses from the rest of their vertex, which may part the shell."""
    if len(uses(leaving[0])) > len(leaving):
        part_vertex(model, leaving)
        regroup_shell(model, uses(vertex_shell(leaving[0])))


def _close_a_circuit(halves: list[EdgeHalf]) -> bool:
    ends = dict.fromkeys(end.vertex for half in halves for end in (half, half.mate))
    places = {vertex: place for place, vertex in enumerate(ends)}
    trees = components(len(places), ((places[half.vertex], places[half.mate.vertex]) for half in halves))
    return len(halves) > len(places) - len(set(trees))


def _squeeze_use(model: Model, half: EdgeHalf) -> None:
    mate = half.mate
    start, end = half.vertex, mate.vertex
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


def _split_use(model: Model, half: EdgeHalf, point: Point) -> EdgeHalf:
    mate, middle = half.mate, new_vertex(model, point)
    new = middle.half = loose_edge(model, middle, middle, half.loop)
    other = new.mate
    other.loop = mate.loop
    insert_half(model, new, half, mate)
    insert_half(model, other, mate, half)
    return new
