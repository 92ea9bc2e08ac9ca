"""Keeps shell uses, their rings and their nesting right when an operator joins or parts surfaces."""

from collections import deque
from collections.abc import Iterator

from brep.elements import Face, Loop, Shell
from brep.euler.shells import enclosed_by, inherit_labels, merge_solids, set_parent
from brep.euler.splices import enchain, set_ring, unchain
from brep.measures import shell_volume, shell_winding
from brep.model import Model
from brep.walk import (
    face_loops,
    face_vertices,
    loop_halves,
    loop_points,
    shell_faces,
    solid_shells,
    uses,
    vertex_faces,
)

_NEGLIGIBLE_SHARE = 1e-12


def connected_faces(start: Face, without: Loop | None = None) -> Iterator[Face]:
    """The faces that can be reached across edges, nearest first, as if the hole `without` were not there.

    The surface beyond that hole counts as reached if there is another way to it.
    """
    seen = {start}
    queue = deque([start])
    while queue:
        face = queue.popleft()
        yield face
        for loop in face_loops(face):
            if loop is without:
                continue
            for half in loop_halves(loop):
                neighbour = half.mate.loop.face
                if neighbour not in seen:
                    seen.add(neighbour)
                    queue.append(neighbour)


def join_shell_uses(model: Model, kept: Shell, killed: Shell) -> None:
    """Move everything of one shell use into another, merging their solids if they differ."""
    if kept is killed:
        return
    if kept.solid is not killed.solid:
        merge_solids(model, kept.solid, killed.solid)

    ring, other_ring = uses(kept), uses(killed)
    parent = kept.parent
    if killed not in ring:
        for inner, outer in ((ring, other_ring), (other_ring, ring)):
            if _lies_within(inner[0], outer):
                # The space inside the inner shell now opens onto the space around the outer one.
                parent = outer[0].parent
                set_parent(model, enclosed_by(inner), parent)
                break
        ring += other_ring
    set_parent(model, ring, parent)
    set_parent(model, enclosed_by(ring), kept)
    ring.remove(killed)
    set_ring(model, ring)

    enchain(model, kept, shell_faces(killed))
    inherit_labels(model, kept, killed)
    unchain(model, killed.solid, killed)
    model.kill(killed)


def separate_shell_use(model: Model, seeds: list[Face]) -> None:
    """Give each part of a shell use that has come loose from the first seed a shell use of its own.

    Every part must hold one of the seeds.
    """
    shell = seeds[0].shell
    attached = set(connected_faces(seeds[0]))
    pieces = []
    for seed in seeds:
        if seed.shell is shell and seed not in attached:
            piece = Shell(model, shell.solid)
            piece.parent = shell.parent
            faces = list(connected_faces(seed))
            for face in faces:
                unchain(model, shell, face)
            enchain(model, piece, faces)
            pieces.append(piece)
    if pieces:
        children = enclosed_by(uses(shell))
        rings = _touching_groups([*uses(shell), *pieces])
        for ring in rings:
            set_ring(model, ring)
        _nest(model, rings, children)


def _lies_within(shell: Shell, ring: list[Shell]) -> bool:
    around = shell.parent
    while around is not None and around not in ring:
        around = around.parent
    return around is not None


def _touching_groups(shells: list[Shell]) -> list[list[Shell]]:
    """Sort shell uses into shells, by the nonmanifold vertices that they share."""
    groups = []
    seen: set[Shell] = set()
    for first in shells:
        if first in seen:
            continue
        seen.add(first)
        group = [first]
        for member in group:
            for other in _touched_by(member):
                if other not in seen:
                    seen.add(other)
                    group.append(other)
        groups.append(group)
    return groups


def _touched_by(shell: Shell) -> Iterator[Shell]:
    for face in shell_faces(shell):
        for vertex in face_vertices(face):
            if vertex.next_use is not None:
                yield vertex_faces(vertex.next_use)[0].shell


def _nest(model: Model, rings: list[list[Shell]], children: list[Shell]) -> None:
    """Place the shells that one shell fell into, and the `children` it held, in the containment tree.

    A part that faces the opposite way to the largest is inside it: two cups glued rim to rim leave a cavity.
    """
    volumes = [sum(map(shell_volume, ring)) for ring in rings]
    main_volume = max(volumes, key=abs)
    main = rings[volumes.index(main_volume)]
    parts = {use for ring in rings for use in ring}
    parent = main[0].parent
    siblings = [use for use in solid_shells(main[0].solid) if use.parent is parent and use not in parts]

    set_parent(model, children, main[0])
    for ring, volume in zip(rings, volumes, strict=True):
        if ring is main:
            continue
        inside_main = volume * main_volume < -_NEGLIGIBLE_SHARE * main_volume * main_volume
        if inside_main:
            set_parent(model, ring, main[0])
        for candidate in siblings if inside_main else children:
            if _encloses(ring, candidate):
                set_parent(model, uses(candidate), ring[0])


def _encloses(ring: list[Shell], shell: Shell) -> bool:
    point = loop_points(next(shell_faces(shell)).loop)[0]
    # A point on an edge or corner has a fractional winding number, and is not inside.
    return abs(sum(shell_winding(use, point) for use in ring)) > 0.99
