"""Preconditions that several operators share."""

from brep.elements import EdgeHalf, Loop, Vertex
from brep.errors import PreconditionError
from brep.model import Model


def loop_arriving(model: Model, vertex: Vertex, half: EdgeHalf | None) -> Loop:
    """The loop of the corner where `half` ends, which must be at `vertex`."""
    if half is None:
        return _lone_loop(model, vertex, "ends")
    if half.model is not model or half.mate.vertex is not vertex:
        model.require(vertex, half)
        raise PreconditionError(f"{half} must end at {vertex}, but {_course(half)}")
    return half.loop


def loop_leaving(model: Model, vertex: Vertex, half: EdgeHalf | None) -> Loop:
    """The loop of the corner where `half` starts, which must be at `vertex`."""
    if half is None:
        return _lone_loop(model, vertex, "starts")
    if half.model is not model or half.vertex is not vertex:
        model.require(vertex, half)
        raise PreconditionError(f"{half} must start at {vertex}, but {_course(half)}")
    return half.loop


def _lone_loop(model: Model, vertex: Vertex, verb: str) -> Loop:
    model.require(vertex)
    if vertex.loop is None:
        raise PreconditionError(f"{vertex} has edges, so name an edge-half that {verb} at it")
    return vertex.loop


def _course(half: EdgeHalf) -> str:
    return f"it runs from {half.vertex} to {half.mate.vertex}"
