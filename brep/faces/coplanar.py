"""Join coplanar faces and colinear edges into maximal ones (thesis section 7.3).

A patch of faces is joined at one stroke. That does what a run of `kefl`, `kev` and `keml` would, in time
that does not grow with the product of the patch's edges and its holes.
"""

from collections import deque
from collections.abc import Callable
from functools import reduce
from itertools import chain
from typing import NamedTuple

from brep.elements import EdgeHalf, Element, Face, Loop, Point, Solid, Vertex
from brep.euler.shells import inherit_labels
from brep.euler.splices import claim_cycle, leave_lone, link, set_loops, unchain, update
from brep.faces.colinear import join_colinear_edges, label_set
from brep.faces.consistency import ring_faults
from brep.geometry.measures import face_area_vector, mean_point, polygon_area_vector, rings_normal
from brep.geometry.tolerance import model_tolerance, tolerance_of
from brep.geometry.vectors import add, dot, norm, subtract, unit
from brep.instances import Instance
from brep.model import Model
from brep.walk import face_halves, face_loops, face_vertices, solid_faces

_REACHES = (1, 1 / 2, 1 / 8)
"""Shares of the tolerance to try, in turn, until a patch would make a consistent face."""


class _Piece(NamedTuple):
    area: Point
    points: list[Point]


class _Outcome(NamedTuple):
    """What becomes of a patch's edges and vertices."""

    cycles: list[list[EdgeHalf]]  # the outline first
    lone: list[Vertex]
    killed: list[Element]


def merge_coplanar(model: Model, solid: Solid, tolerance: float | None = None, *, keep_labels: bool = True) -> None:
    """Join neighbouring faces that lie in one plane, then edges that lie in one line. No vertex moves.

    Nonmanifold edges and vertices stay. With `keep_labels`, so do labelled ones, and the edges between faces
    whose labels differ. Otherwise the oldest face of a patch takes from the rest the attributes that it lacks.
    """
    model.require(solid)
    tolerance = model_tolerance(model) if tolerance is None else tolerance
    if solid.instance is not None and _is_maximal(solid.instance, tolerance):
        return

    def may_go(half: EdgeHalf) -> bool:
        mate = half.mate
        if half.radial is not None:
            return False
        if not keep_labels:
            return True
        return not (half.labels or mate.labels) and label_set(half.loop.face) == label_set(mate.loop.face)

    free = {
        face: _Piece(face_area_vector(face), [vertex.point for vertex in face_vertices(face)])
        for face in solid_faces(solid)
    }
    # Large faces first: their planes are the least disturbed by noise.
    for seed in sorted(free, key=lambda face: -norm(free[face].area)):
        if seed not in free or not norm(free[seed].area):
            continue
        for share in _REACHES:
            patch = _grow(seed, free, may_go, share * tolerance)
            outcome = _foresee(patch, may_go, keep_labels, free[seed].area)
            if outcome is not None and not outcome.killed:
                break
            if outcome is not None and not ring_faults(_rings(outcome), tolerance):
                _join(model, patch, outcome)
                break
        for face in patch:
            del free[face]
    join_colinear_edges(model, solid, tolerance, keep_labels)


def _is_maximal(instance: Instance, tolerance: float) -> bool:
    """Whether each vertex is a corner, and each face's neighbours clearly leave its plane, so that nothing can join."""
    faces, tolerance = instance.rings(), max(tolerance, tolerance_of(instance.points))
    for rings, neighbours in zip(faces, instance.template.neighbours, strict=True):
        (ox, oy, oz), (nx, ny, nz) = rings[0][0], rings_normal(rings) or (0.0, 0.0, 0.0)
        bend = max([abs((x - ox) * nx + (y - oy) * ny + (z - oz) * nz) for ring in rings for x, y, z in ring])
        clear = 2 * (tolerance + bend)
        for neighbour in neighbours:
            for x, y, z in faces[neighbour][0]:
                if abs((x - ox) * nx + (y - oy) * ny + (z - oz) * nz) > clear:
                    break
            else:
                return False
    return instance.template.least_degree > 2


def _grow(seed: Face, free: dict[Face, _Piece], may_go: Callable[[EdgeHalf], bool], reach: float) -> list[Face]:
    """The faces round a seed that lie within reach of one plane, which keeps a patch from following a curve.

    The plane is fitted anew each time the patch doubles, if all that has joined is within reach of the new one.
    """
    origin, normal = mean_point(free[seed].points), unit(free[seed].area)
    assert normal is not None

    def lie_in(points: list[Point], origin: Point, normal: Point) -> bool:
        return all(abs(dot(subtract(point, origin), normal)) <= reach for point in points)

    def faces_along(piece: _Piece, normal: Point) -> bool:
        # Noise can turn a sliver over.
        extent = max(norm(subtract(point, piece.points[0])) for point in piece.points)
        return dot(piece.area, normal) >= -reach * extent

    patch: list[Face] = []
    seen, waiting, refused = {seed}, deque([seed]), list[Face]()
    fitted = 1
    while waiting:
        face = waiting.popleft()
        if lie_in(free[face].points, origin, normal) and faces_along(free[face], normal):
            patch.append(face)
            for half in face_halves(face):
                neighbour = half.mate.loop.face
                if neighbour not in seen and neighbour in free and may_go(half):
                    seen.add(neighbour)
                    waiting.append(neighbour)
        else:
            refused.append(face)
        if len(patch) >= fitted * (2 if waiting else 1.1):
            fitted = len(patch)
            points = [point for member in patch for point in free[member].points]
            centre, mean = mean_point(points), unit(reduce(add, (free[member].area for member in patch)))
            if mean is not None and lie_in(points, centre, mean):
                origin, normal = centre, mean
                waiting.extend(refused)
                refused.clear()
    return patch or [seed]


def _foresee(
    patch: list[Face], may_go: Callable[[EdgeHalf], bool], keep_labels: bool, normal: Point
) -> _Outcome | None:
    """None if the patch is not a disc with holes, as happens only where it lies over itself."""
    members = set(patch)
    halves = [half for face in patch for half in face_halves(face)]
    inner = dict.fromkeys(half for half in halves if half.mate.loop.face in members and may_go(half))
    cycles = []
    traced = set(inner)
    for half in halves:
        cycle = []
        while half not in traced:
            traced.add(half)
            cycle.append(half)
            half = half.cw
            while half in inner:
                half = half.mate.cw
        if cycle:
            cycles.append(cycle)

    rim = {half.vertex for cycle in cycles for half in cycle}
    within = dict.fromkeys(vertex for face in patch for vertex in face_vertices(face) if vertex not in rim)
    lone = [vertex for vertex in within if vertex.next_use is not None or (keep_labels and vertex.labels)]
    loops = sum(1 for face in patch for _ in face_loops(face))
    if not cycles or len(within) - len(inner) // 2 + 2 * len(patch) - loops != 2 - len(cycles):
        return None
    areas = [dot(polygon_area_vector([half.vertex.point for half in cycle]), normal) for cycle in cycles]
    cycles.insert(0, cycles.pop(areas.index(min(areas))))
    for vertex in lone:
        del within[vertex]
    return _Outcome(cycles, lone, [*inner, *within])


def _rings(outcome: _Outcome) -> list[list[Point]]:
    return [[half.vertex.point for half in cycle] for cycle in outcome.cycles]


def _join(model: Model, patch: list[Face], outcome: _Outcome) -> None:
    kept, *others = sorted(patch, key=lambda face: face.id)
    spare = dict.fromkeys(loop for face in (kept, *others) for loop in face_loops(face))

    def reuse(old: list[Loop]) -> Loop:
        """The oldest of these loops that is still to be had, with the labels of all."""
        loop = min((loop for loop in old if loop in spare), key=lambda loop: loop.id, default=None) or Loop(model, kept)
        spare.pop(loop, None)
        for other in old:
            if other.labels and other is not loop:
                inherit_labels(model, loop, other)
        return loop

    loops = []
    for cycle in outcome.cycles:
        loops.append(loop := reuse([half.loop for half in cycle]))
        for half, following in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
            link(model, half, following)
            update(model, half.vertex, "half", half)
        update(model, loop, "half", loop.half if loop.half in cycle else cycle[0])
        claim_cycle(model, loop, cycle[0])
    for vertex in outcome.lone:
        loops.append(reuse([vertex.loop] if vertex.loop else []))
        leave_lone(model, vertex, loops[-1])
    set_loops(model, kept, loops)
    for face in others:
        inherit_labels(model, kept, face)
        unchain(model, face.shell, face)
    for element in chain(outcome.killed, spare, others):
        model.kill(element)
