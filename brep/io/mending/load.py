"""From the polygons of a file to solids: divide, weld, mend, assemble, nest and label."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brep.arrays import Indices
from brep.construct.assemble import Assembly, assemble_parts
from brep.elements import Solid
from brep.io.appearance import Color
from brep.io.mending.closing import STRAY, Repairs, close
from brep.io.mending.inside_out import hides_inside_out_body, inside_out_bodies
from brep.io.mending.orient import is_closed, orient
from brep.io.mending.weld import weld
from brep.io.mesh import Contents, Mesh, MeshError
from brep.model import Model
from brep.query.shell_nesting import nest_shells


class _Part(NamedTuple):
    name: str
    mesh: Mesh
    repairs: Repairs


def load(model: Model, contents: Contents, repair: bool = False) -> tuple[list[Solid], list[str]]:
    """The new solids, and what the user should be told of them."""
    divided = _divide(contents, repair)
    repairs = sum((part.repairs for part in divided), Repairs())
    parts = [part for part in divided if len(part.mesh.sizes)]
    if not parts and repairs[STRAY]:
        orient(weld(contents.mesh, indexed=contents.indexed))  # which says where it is open
    if not parts and not contents.may_be_empty:
        raise MeshError("every face is degenerate" if len(contents.mesh.sizes) else "the file has no faces")
    inward, bodies = inside_out_bodies([part.mesh for part in parts])
    meshes = [part.mesh.flipped(faces) for part, faces in zip(parts, inward, strict=True)]
    if contents.grouped and len(parts) > 1 and any(mesh.volume() < 0 for mesh in meshes):  # a group is a cavity
        return load(model, replace(contents, objects={}, grouped=False), repair)

    solids, strays = [], 0
    for part, mesh in zip(parts, meshes, strict=True):
        mesh = mesh.run(0, len(mesh.sizes))
        assembly = assemble_parts(model, mesh.points.tolist(), mesh.polygons())
        solid = assembly.solid
        strays += mesh.volume() < 0 if solid.first is solid.last else len(nest_shells(model, solid))
        if part.name:
            model.labels.add(solid, "name", part.name)
        if contents.colors:
            _paint(model, assembly, [contents.colors[number] for number in mesh.numbers])
        solids.append(solid)

    notes = [*contents.notes, *(done.format(count, "s" * (count > 1)) for done, count in repairs.items())]
    if bodies and all(faces.all() for faces in inward):
        notes.append("the mesh was inside out, and has been turned right way out")
    elif bodies:
        notes.append(f"turned {_several(bodies, 'inside-out shell')} right way out")
    if strays:
        notes.append(f"kept {_several(strays, 'inside-out shell')} that no other encloses, as negative volume")
    elif any(map(hides_inside_out_body, meshes)):
        notes.append("a body that shares edges with another is inside out, and counts as negative volume")
    return solids, notes


def _divide(contents: Contents, repair: bool) -> list[_Part]:
    """A part for every object that is closed, or can be mended by itself, and then all the rest as one."""
    mesh = contents.mesh
    rest = np.ones(len(mesh.sizes), bool)
    starts = [start for start in contents.objects if start < len(rest)]
    if starts and _continues_unnamed_faces(mesh, starts[0]):
        starts = []
    objects = {run: weld(mesh.run(*run), indexed=contents.indexed) for run in pairwise([*starts, len(rest)])}
    for (start, stop), part in objects.items():
        rest[start:stop] = not is_closed(part)
    together = weld(mesh.only(rest), indexed=contents.indexed)
    open_sides = np.bincount(_open_sides(together), minlength=len(rest))
    parts = []
    for (start, stop), part in objects.items():
        if is_closed(part):
            parts.append(_Part(contents.objects[start], *close(part, repair)))
        elif open_sides[start:stop].sum() == len(_open_sides(part)):  # no other object continues it
            with suppress(MeshError):
                closed, repairs = close(part, repair)
                if len(closed.sizes):
                    parts.append(_Part(contents.objects[start], closed, repairs))
                    rest[start:stop] = False
    return [*parts, _Part("", *close(together.only(rest[together.numbers]), repair))]


def _open_sides(mesh: Mesh) -> Indices:
    """For each, the place of its face in the file."""
    odd = mesh.edges.counts[mesh.edges.of_side] % 2 == 1
    return mesh.numbers[mesh.face_of_side[odd]]


def _continues_unnamed_faces(mesh: Mesh, first_named: int) -> bool:
    """Whether the objects share vertices with faces before them, and so only name regions of one mesh."""
    unnamed, named = np.split(mesh.corners, [mesh.firsts[first_named]])
    return bool(np.isin(unnamed, named).any())


def _paint(model: Model, assembly: Assembly, colors: Sequence[Color | None]) -> None:
    """Give the solid the commonest colour, if all faces have one, and each other face its own."""
    common = None if None in colors else Counter(colors).most_common(1)[0][0]
    if common is not None:
        model.labels.add(assembly.solid, "color", common)
    for face, color in zip(assembly.faces, colors, strict=True):
        if color != common:
            model.labels.add(face, "color", color)


def _several(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
