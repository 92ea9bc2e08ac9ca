"""The numbers of elements that the Euler-Poincaré equations relate (thesis section 2.3)."""

from collections.abc import Iterable
from dataclasses import dataclass

from brep.elements import Solid
from brep.homology import Seams, chambers, nonmanifold_handles
from brep.model import Model
from brep.walk import Use, face_loops, loop_halves, shell_faces, solid_shells, uses


@dataclass(frozen=True)
class Counts:
    """`handles` are the manifold ones: the sum of the genus of every shell use. See `brep.homology` for the rest."""

    solids: int
    shells: int
    shell_uses: int
    faces: int
    loops: int
    edges: int
    edge_uses: int
    vertices: int
    vertex_uses: int
    handles: int
    nonmanifold_handles: int
    chambers: int


def count(model: Model, solids: Iterable[Solid] | None = None) -> Counts:
    """Count the elements of the given solids, or of the whole model."""
    if solids is None:
        solid_count, face_count, loop_count = len(model.solids), len(model.faces), len(model.loops)
        shells, halves, vertices = list(model.shells), list(model.halves), list(model.vertices)
    else:
        chosen = dict.fromkeys(solids)
        model.require(*chosen)
        shells = [shell for solid in chosen for shell in solid_shells(solid)]
        faces = [face for shell in shells for face in shell_faces(shell)]
        loops = [loop for face in faces for loop in face_loops(face)]
        halves = [half for loop in loops for half in loop_halves(loop)]
        vertices = [half.vertex for half in halves if half.vertex.half is half]
        vertices += [loop.vertex for loop in loops if loop.vertex is not None]
        solid_count, face_count, loop_count = len(chosen), len(faces), len(loops)

    edge_use_count = len(halves) // 2
    seams = Seams(half for half in halves if half.radial)
    contacts = [vertex for vertex in vertices if vertex.next_use]
    characteristic = euler_characteristic(len(vertices), edge_use_count, face_count, loop_count)
    return Counts(
        solids=solid_count,
        shells=len(shells) - _surplus(shell for shell in shells if shell.next_use),
        shell_uses=len(shells),
        faces=face_count,
        loops=loop_count,
        edges=edge_use_count - seams.surplus_uses,
        edge_uses=edge_use_count,
        vertices=len(vertices) - _surplus(contacts),
        vertex_uses=len(vertices),
        handles=len(shells) - characteristic // 2,
        nonmanifold_handles=nonmanifold_handles(contacts, seams),
        chambers=chambers(seams),
    )


def euler_characteristic(vertex_uses: int, edge_uses: int, faces: int, loops: int) -> int:
    """v' - (e' + r) + f, with a ring r for each hole. It equals 2(s' - g)."""
    return vertex_uses - (edge_uses + loops - faces) + faces


def _surplus(members: Iterable[Use]) -> int:
    """How many more uses there are than rings of them."""
    seen: set[Use] = set()
    rings = 0
    for member in members:
        if member not in seen:
            seen.update(uses(member))
            rings += 1
    return len(seen) - rings
