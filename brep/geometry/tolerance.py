"""How near is the same."""

from collections.abc import Sequence
from math import dist

from brep.elements import Point, Vertex
from brep.geometry.boxes import box_around
from brep.model import Model

RELATIVE = 1e-6
"""Points this close, as a share of the model's size, coincide. So do unit vectors this close."""

ROUNDING = 1e-14
"""What arithmetic may have added to a coordinate, as a share of its distance from the origin."""

_SAMPLE = 48


def tolerance_of(points: Sequence[Point]) -> float:
    """The tolerance for the space that these points take up."""
    if not points:
        return 0.0
    low, high = box_around(points)
    return max(RELATIVE * dist(low, high), ROUNDING * max(map(abs, low + high)))


def model_tolerance(model: Model) -> float:
    """The tolerance for a model, whose size is judged in constant time from a spread of its vertices."""
    entries = model.vertices.entries
    ids = range(len(entries))
    sample = (*ids[: _SAMPLE // 4], *ids[:: len(ids) // _SAMPLE + 1], *ids[-_SAMPLE // 4 :])
    return tolerance_of(
        [each.point if type(each) is Vertex else each.point(at) for at in sample if (each := entries[at]) is not None]
    )
