"""Solids grouped by how their points are joined, so that each group can be worked on as one array."""

from collections.abc import Iterable
from operator import attrgetter

from brep.elements import Point, Solid
from brep.instances import Template
from brep.walk import face_loops, loop_vertices, solid_faces

Wiring = tuple[tuple[tuple[int, ...], ...], ...]
"""For each face, its loops in `cw` order, as places in a list of points."""


def by_wiring(solids: Iterable[Solid]) -> dict[Wiring, dict[Solid, list[Point]]]:
    """Each solid with the points of its vertex uses, in order of creation. No instance is expanded."""
    groups: dict[Wiring, dict[Solid, list[Point]]] = {}
    by_template: dict[Template, dict[Solid, list[Point]]] = {}  # a wiring is slow to hash
    for solid in solids:
        if (instance := solid.instance) is None:
            wiring, points = _wired(solid)
            groups.setdefault(wiring, {})[solid] = points
        else:
            if instance.template not in by_template:
                by_template[instance.template] = groups.setdefault(instance.template.outlines, {})
            by_template[instance.template][solid] = instance.points
    return groups


def _wired(solid: Solid) -> tuple[Wiring, list[Point]]:
    faces = [list(map(loop_vertices, face_loops(face))) for face in solid_faces(solid)]
    vertices = sorted({vertex for loops in faces for loop in loops for vertex in loop}, key=attrgetter("id"))
    place_of = dict(zip(vertices, range(len(vertices)), strict=True)).__getitem__
    wiring = tuple([tuple([tuple(map(place_of, loop)) for loop in loops]) for loops in faces])
    return wiring, [vertex.point for vertex in vertices]
