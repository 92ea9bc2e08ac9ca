"""Each solid's triangles and edges, as arrays of its own."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Floats, Indices
from brep.elements import Solid
from brep.io.appearance import Color
from brep.walk import solid_faces
from genesis.render.scene import Scene

_CREASE = np.cos(np.radians(25))


class SolidMesh(NamedTuple):
    corners: Floats  # (triangles, 3, 3)
    faces: Indices  # each triangle's face, by id
    paints: Indices  # and its place in `colors`
    colors: list[Color]  # in order of first use
    edges: Floats  # (edges, 2, 3)
    creased: NDArray[np.bool_]  # for each edge


def meshes_of(solids: list[Solid]) -> dict[Solid, SolidMesh]:
    """They are made together, since a call of NumPy costs more than a small solid does."""
    scene = Scene.of(solids)
    owners = np.repeat(np.arange(len(solids)), [sum(1 for _ in solid_faces(solid)) for solid in solids])[scene.faces]
    corners, faces, paints = scene.points[scene.triangles], scene.face_ids[scene.faces], scene.paints[scene.faces]
    ends, left, right = _edges(scene)
    normals = unit_normals(corners)
    creased = (normals[left] * normals[right]).sum(axis=1) < _CREASE
    by_solid, places = np.argsort(owners[left], kind="stable"), np.arange(len(solids) + 1)
    triangle_runs = pairwise(np.searchsorted(owners, places).tolist())
    edge_runs = pairwise(np.searchsorted(owners[left][by_solid], places).tolist())
    palette: list[Color] = list(map(tuple, scene.palette.tolist()))
    own_paint, meshes = np.empty(len(palette), np.intp), {}
    for solid, (start, stop), (first, last) in zip(solids, triangle_runs, edge_runs, strict=True):
        used, edges = list(dict.fromkeys(paints[start:stop].tolist())), by_solid[first:last]
        own_paint[used] = range(len(used))
        meshes[solid] = SolidMesh(
            corners[start:stop].copy(),  # a view would keep the other solids' triangles too
            faces[start:stop].copy(),
            own_paint[paints[start:stop]],
            [palette[paint] for paint in used],
            scene.points[ends[edges]],
            creased[edges],
        )
    return meshes


def unit_normals(corners: Floats) -> Floats:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)


def _edges(scene: Scene) -> tuple[Indices, Indices, Indices]:
    """The ends of each edge between two faces, and the triangles on either side."""
    ends = np.sort(np.stack([scene.triangles, np.roll(scene.triangles, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    keys = ends[:, 0] * len(scene.points) + ends[:, 1]
    order = np.argsort(keys, kind="stable")
    first, second = order[:-1], order[1:]
    paired = (keys[first] == keys[second]) & (scene.faces[first // 3] != scene.faces[second // 3])
    return ends[first[paired]], first[paired] // 3, second[paired] // 3
