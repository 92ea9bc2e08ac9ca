"""Find the bodies that face inward although they are no cavity, as mirroring leaves them."""

from dataclasses import replace

import numpy as np

from brep.arrays import Floats, Indices
from brep.construct.polygon_sides import components
from brep.io.mesh import Mask, Mesh
from brep.query.box_pairs import overlapping
from brep.query.shell_nesting import points_within
from brep.query.winding import winding_numbers

_MOST_PATCHES = 200


def inside_out_bodies(meshes: list[Mesh]) -> tuple[list[Mask], int]:
    """The faces of each mesh to turn over, and how many bodies that puts right.

    A body that faces inward is judged together with those that it overlaps, since it may be meant to hollow them.
    """
    bodies: list[Floats] = []
    body_of_face = []
    for mesh in meshes:
        _, numbers = np.unique(_bodies(mesh), return_inverse=True)
        body_of_face.append(len(bodies) + numbers)
        triangles, faces = mesh.fans()
        order = np.argsort(numbers[faces], kind="stable")
        bodies += np.split(mesh.points[triangles[order]], np.cumsum(np.bincount(numbers[faces]))[:-1])
    volumes = np.array(list(map(_volume, bodies)))
    groups = np.array(components(len(bodies), _overlaps(bodies, volumes)), np.intp)
    wrong = np.bincount(groups, volumes) < -1e-9 * np.bincount(groups, np.abs(volumes))
    return [wrong[groups[numbers]] for numbers in body_of_face], int(wrong.sum())


def hides_inside_out_body(mesh: Mesh) -> bool:
    """Whether bodies that share edges, and that file order does not tell apart, enclose negative volume."""
    shared = mesh.edges.counts[mesh.edges.of_side] > 2
    if not shared.any():
        return False
    triangles, faces = mesh.fans()
    corners = mesh.points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    by_size = np.argsort(-areas, kind="stable")[: np.count_nonzero(areas)]
    # The largest triangle of each patch between such edges. Just in front of a sound one, nothing is enclosed.
    chosen = by_size[np.sort(np.unique(mesh.regions(~shared)[faces[by_size]], return_index=True)[1])[:_MOST_PATCHES]]
    in_front = corners[chosen].mean(axis=1) + 1e-3 * normals[chosen] / np.sqrt(areas[chosen, None])
    return bool((winding_numbers(corners, in_front) < 0).any())


def _bodies(mesh: Mesh) -> Indices:
    """A number for each face's body. Bodies that share edges, as a mirrored half does, are told apart by file order."""
    edges = mesh.edges
    if (edges.counts > 2).any():
        # The faces so far are closed where random weights of their edges, signed by direction, add up to nothing.
        weights = np.random.default_rng(0).integers(1, 2**62, len(edges.counts))
        closed = np.cumsum(weights[edges.of_side] * edges.directions)[mesh.firsts + mesh.sizes - 1] == 0
        runs = (np.cumsum(closed) - closed)[mesh.face_of_side]
        used, corners = np.unique(runs * len(mesh.points) + mesh.corners, return_inverse=True)
        mesh = replace(mesh, points=mesh.points[used % len(mesh.points)], corners=corners)
    return mesh.regions(np.ones(len(mesh.corners), bool))


def _volume(corners: Floats) -> float:
    cones = np.linalg.det(corners - corners[0, 0]) / 6
    return float(cones.sum()) if abs(cones.sum()) > 1e-12 * np.abs(cones).sum() else 0.0


def _overlaps(bodies: list[Floats], volumes: Floats) -> list[tuple[int, int]]:
    """The pairs of bodies that face opposite ways and share space."""
    inward, outward = np.flatnonzero(volumes < 0), np.flatnonzero(volumes > 0)
    if not (len(inward) and len(outward)):
        return []
    lows, highs = (np.array([bound(body, axis=(0, 1)) for body in bodies]) for bound in (np.min, np.max))
    ones, others = overlapping((lows[inward], highs[inward]), (lows[outward], highs[outward]))
    near: dict[int, list[int]] = {}
    for one, other in zip(inward[ones].tolist(), outward[others].tolist(), strict=True):
        near.setdefault(one, []).append(other)
        near.setdefault(other, []).append(one)
    samples = {body: points_within(bodies[body], volumes[body]) for body in near}
    pairs = []
    for body, neighbours in near.items():
        owners = np.repeat(neighbours, [len(samples[other]) for other in neighbours])
        inside = winding_numbers(bodies[body], np.concatenate([samples[other] for other in neighbours])) != 0
        pairs += [(body, other) for other in np.unique(owners[inside]).tolist()]
    return pairs
