"""The parts of a convex instance on either side of a plane, as instances.

How such a part is linked depends only on the template, and on which side of the plane each vertex lies. So `PlaneCut`
makes the first part of each kind, and the others take its links and need only their points.
"""

from contextlib import suppress
from typing import NamedTuple

from brep.construct.plane_cut import Corner, DeclinedError, PlaneCut, crossing_point, heights_above, is_convex
from brep.elements import Point, Solid, Vertex
from brep.geometry.measures import rings_normal
from brep.geometry.tolerance import tolerance_of
from brep.geometry.vectors import cross
from brep.instances import Instance, Template, template_of
from brep.model import Model

_MOST_PATTERNS = 2048

Signs = tuple[int, ...]


class _Convex(NamedTuple):
    tolerance: float
    normals: list[Point]


class _Pattern(NamedTuple):
    template: Template
    origins: list[tuple[int, int]]
    """For each vertex of the part: the ends of the edge that it lies on, the lower first, or one vertex twice."""
    chords: list[tuple[int, int, int]]
    """Each face that is cut, and the two vertices of the part that close it, in order along the cut."""


_patterns: dict[tuple[Template, Signs, int], _Pattern | None] = {}


def cut_instance(
    model: Model, instance: Instance, point: Point, up: Point, sides: tuple[int, ...]
) -> list[Solid] | None:
    """Just what `PlaneCut` would make for these sides. None if that depends on more than the signs."""
    if (convex := instance.remembered(_as_convex)) is None:
        return None
    with suppress(DeclinedError):
        heights = heights_above(instance.points, point, up, convex.tolerance)
        parts = [_part(instance, convex.normals, heights, point, up, side) for side in sides]
        solids = []
        for template, points in parts:
            solids.append(solid := Instance(model, template, points).solid)
            model.labels.copy(instance.solid, solid)
        return solids
    return None


def _as_convex(instance: Instance) -> _Convex | None:
    points, outlines = instance.points, instance.template.outlines
    tolerance = tolerance_of(points)
    normals = [rings_normal(rings) or (0.0, 0.0, 0.0) for rings in instance.rings()]
    return _Convex(tolerance, normals) if is_convex(points, outlines, normals, tolerance) else None


def _part(
    instance: Instance, normals: list[Point], heights: list[float], point: Point, up: Point, side: int
) -> tuple[Template, list[Point]]:
    signs = tuple([1 if height > 0 else -1 if height else 0 for height in heights])
    if (key := (instance.template, signs, side)) not in _patterns:
        if len(_patterns) >= _MOST_PATTERNS:
            _patterns.clear()
        _patterns[key] = _learn(instance, signs, point, up, side)
    if (pattern := _patterns[key]) is None:
        raise DeclinedError
    old = instance.points
    new = [old[a] if a == b else crossing_point(old[a], old[b], heights[a], heights[b]) for a, b in pattern.origins]
    outward = (side * up[0], side * up[1], side * up[2])
    for face, start, end in pattern.chords:  # rounding can turn the chord of a sliver round
        (x, y, z), (ax, ay, az), (bx, by, bz) = cross(outward, normals[face]), new[start], new[end]
        if not ax * x + ay * y + az * z < bx * x + by * y + bz * z:
            raise DeclinedError
    return pattern.template, new


def _learn(instance: Instance, signs: Signs, point: Point, up: Point, side: int) -> _Pattern | None:
    """Cut a copy, in a model of its own, where an element's id is one more than its place."""
    lies_in_plane = (not any(signs[place] for place in outline) for outline, *_ in instance.template.outlines)
    if -side not in signs or any(lies_in_plane):
        return None
    whole = Instance(Model(), instance.template, instance.points).solid
    cut = PlaneCut(model := Model(), whole, point, up)
    cut.part(side)
    if cut.grouped_rings or any(len(corners) != 2 for corners in cut.chords.values()):
        return None
    places = {corner: place for place, corner in enumerate(cut.corners)}
    chords = [(face.id - 1, places[start], places[end]) for face, (start, end) in cut.chords.items()]
    return _Pattern(template_of(model), list(map(_ends, cut.corners)), chords)


def _ends(corner: Corner) -> tuple[int, int]:
    low, high = (corner, corner) if isinstance(corner, Vertex) else (corner.vertex, corner.mate.vertex)
    return low.id - 1, high.id - 1
