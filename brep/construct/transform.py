"""Moving, turning inside out and copying whole solids."""

from functools import lru_cache
from itertools import chain
from math import isfinite
from operator import attrgetter

from brep.elements import EdgeHalf, Element, Face, Loop, Shell, Solid, Vertex
from brep.errors import PreconditionError
from brep.geometry.matrices import IDENTITY, Matrix, apply_affine
from brep.geometry.vectors import cross, dot, unit
from brep.instances import Instance
from brep.model import Model
from brep.walk import face_halves, face_loops, loop_halves, solid_faces, solid_shells, solid_vertices

_FLAT = 1e-14
_by_id = attrgetter("id")

# The links that constructors do not set.
_COPIED_LINKS: dict[type[Element], tuple[str, ...]] = {
    Solid: (),
    Shell: ("parent", "next_use"),
    Face: ("loop",),
    Loop: ("next", "half", "vertex"),
    EdgeHalf: ("cw", "ccw", "mate", "radial"),
    Vertex: ("half", "loop", "next_use"),
}


def transform_solid(model: Model, solid: Solid, m: Matrix) -> None:
    """Apply an affine matrix in place. A mirror also reverses the loops, so the solid still faces out."""
    model.require(solid)
    handedness = affine_handedness(m, solid)
    instance = solid.instance
    vertices = solid_vertices(solid) if instance is None else []
    points = apply_affine(m, [vertex.point for vertex in vertices] if instance is None else instance.points)
    if not all(map(isfinite, chain.from_iterable(points))):
        raise PreconditionError(f"the matrix would give {solid} coordinates that are not finite")

    if instance is None:
        for vertex, point in zip(vertices, points, strict=True):
            model.set(vertex, "point", point)
    else:
        instance.move(points)
    if handedness < 0:
        reverse_solid(model, solid)


def reverse_solid(model: Model, solid: Solid) -> None:
    """Turn a solid inside out. Each half keeps its loop and its edge, and runs the other way."""
    model.require(solid)
    halves = [half for face in solid_faces(solid) for half in face_halves(face)]
    ends = [half.mate.vertex for half in halves]
    for vertex in solid_vertices(solid):
        if vertex.half is not None:
            model.set(vertex, "half", vertex.half.mate)
    for half, end in zip(halves, ends, strict=True):
        model.log((half, "cw", half.cw, half, "ccw", half.ccw, half, "vertex", half.vertex))
        half.cw, half.ccw, half.vertex = half.ccw, half.cw, end


def copy_solid(model: Model, solid: Solid) -> Solid:
    """A new solid with the same topology, points and labels, all made in the same order."""
    model.require(solid)
    if solid.instance is not None:
        new_solid = Instance(model, solid.instance.template, solid.instance.points).solid
        model.labels.copy(solid, new_solid)
        return new_solid
    new_solid = Solid(model)
    shells = {shell: Shell(model, new_solid) for shell in solid_shells(solid)}
    faces = {face: Face(model, shells[face.shell]) for face in sorted(solid_faces(solid), key=_by_id)}
    old_loops = sorted((loop for face in faces for loop in face_loops(face)), key=_by_id)
    loops = {loop: Loop(model, faces[loop.face]) for loop in old_loops}
    vertices = {vertex: Vertex(model, vertex.point) for vertex in sorted(solid_vertices(solid), key=_by_id)}
    old_halves = sorted((half for loop in loops for half in loop_halves(loop)), key=_by_id)
    halves = {half: EdgeHalf(model, vertices[half.vertex], loops[half.loop]) for half in old_halves}

    copies: dict[Element, Element] = {solid: new_solid}
    for kind in (shells, faces, loops, vertices, halves):
        copies.update(kind.items())
    for original, copy in copies.items():
        for field in _COPIED_LINKS[type(original)]:
            setattr(copy, field, copies.get(getattr(original, field)))
    for label in sorted((label for original in copies for label in original.labels), key=attrgetter("serial")):
        model.labels.add(copies[label.element], label.attribute, label.value)
    return new_solid


def affine_handedness(m: Matrix, subject: object) -> float:
    """The determinant, freed of scale: 1 for a rotation, -1 for a mirror. Refuses a projection of the subject."""
    (a, b, c, x), (d, e, f, y), (g, h, i, z), last = m
    if tuple(last) != IDENTITY[3]:
        raise PreconditionError("the last row of a matrix that transforms a solid must be [0, 0, 0, 1]")
    if not all(map(isfinite, (a, b, c, d, e, f, g, h, i, x, y, z))):
        raise PreconditionError(f"the matrix would give {subject} coordinates that are not finite")
    handedness = _scale_free_determinant(a, b, c, d, e, f, g, h, i)
    if abs(handedness) <= _FLAT:
        raise PreconditionError(f"the matrix would flatten {subject}")
    return handedness


@lru_cache(maxsize=256)  # a building has few directions
def _scale_free_determinant(*entries: float) -> float:
    rows = [unit((entries[at], entries[at + 1], entries[at + 2])) or (0.0, 0.0, 0.0) for at in (0, 3, 6)]
    x, y, z = (unit(column) or (0.0, 0.0, 0.0) for column in zip(*rows, strict=True))
    return dot(x, cross(y, z))
