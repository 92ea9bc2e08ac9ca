"""Solids as NumPy arrays of triangles, for exporters, renderers and Booleans."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from struct import Struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brep.elements import EdgeHalf, Face, Point, Solid, Vertex
from brep.faces.triangle_quality import ear_weight, score_triangles, triangulations
from brep.faces.triangulate import FEW_CORNERS, outline, triangulate
from brep.walk import face_loops, shell_faces, solid_shells

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Rows = NDArray[np.int32]

_ALIKE = 6  # fewer faces than this with loops of the same sizes are sooner done one by one
_BATCH = 16384  # faces at a time, which bounds the memory needed beyond the result
_pack_row = Struct("=4i").pack


class Triangles(NamedTuple):
    points: Floats  # (vertices, 3)
    triangles: Indices  # (triangles, 3) rows of `points`, counterclockwise from outside
    sources: Indices  # each triangle's place in `faces`, ascending
    faces: list[Face]  # solid by solid, shell use by shell use
    vertices: list[Vertex]  # the use behind each point, in order of creation


def flatten(solids: Iterable[Solid]) -> Triangles:
    """The triangles that `triangulate` gives for every face of some solids of one model."""
    faces, rows = _triangle_rows(solids)
    if not faces:
        return Triangles(np.empty((0, 3)), np.empty((0, 3), np.intp), np.empty(0, np.intp), [], [])
    model = faces[0].model
    assert model is not None
    slots = model.vertices.entries
    used = np.zeros(len(slots), bool)
    used[rows[:, 1:]] = True
    ids = np.flatnonzero(used)
    row_of = np.empty(len(slots), np.intp)
    row_of[ids] = np.arange(len(ids))
    vertices = list(map(slots.__getitem__, ids.tolist()))
    return Triangles(_points(vertices), row_of[rows[:, 1:]], rows[:, 0].astype(np.intp), faces, vertices)


def point_array(lists: Iterable[Iterable[Point]]) -> Floats:
    """The points of all the lists, one after another. `np.array` takes several times as long."""
    return np.fromiter(chain.from_iterable(chain.from_iterable(lists)), np.float64).reshape(-1, 3)


def _points(vertices: list[Vertex]) -> Floats:
    return point_array([[vertex.point for vertex in vertices]])


def _triangle_rows(solids: Iterable[Solid]) -> tuple[list[Face], Rows]:
    """The faces, and a row for each triangle: its face's place, then its vertices' ids."""
    faces: list[Face] = []
    coming = chain.from_iterable(map(shell_faces, chain.from_iterable(map(solid_shells, solids))))
    blocks: list[Rows] = []
    while len(faces) == len(blocks) * _BATCH:
        blocks.append(_batch(islice(coming, _BATCH), faces))
    return faces, np.concatenate(blocks)


def _batch(coming: Iterator[Face], faces: list[Face]) -> Rows:
    """The rows of some more faces, which are added to the list."""
    plain = bytearray()
    polygons: dict[int, tuple[list[int], list[EdgeHalf]]] = {}
    others: dict[tuple[int, ...], list[tuple[int, list[EdgeHalf]]]] = {}
    for place, face in enumerate(coming, len(faces)):
        faces.append(face)
        loop = face.loop
        first = loop.half
        if first is not None and loop.next is None:
            second, third = first.ccw, first.cw
            a, b, c = first.vertex.id, second.vertex.id, third.vertex.id
            if second.ccw is third and a != b != c != a:
                plain += _pack_row(place, a, b, c)
                continue
            ring = outline(loop)
            if 3 < len(ring) <= FEW_CORNERS:
                places, halves = polygons.setdefault(len(ring), ([], []))
                places.append(place)
                halves += ring
                continue
        rings = list(map(outline, face_loops(face)))
        others.setdefault(tuple(map(len, rings)), []).append((place, list(chain(*rings))))
    blocks = list(_best_triangulations(polygons))
    for sizes, alike in others.items():
        left = {place for place, _ in alike}
        together = len(alike) >= _ALIKE and min(sizes) >= 3 and (len(sizes) > 1 or sizes[0] > FEW_CORNERS)
        for places, rows in _clipped(sizes, alike) if together else ():
            left.difference_update(places)
            blocks.append(rows)
        for place in left:
            for u, v, w in triangulate(faces[place]):
                plain += _pack_row(place, u.id, v.id, w.id)
    rows = np.frombuffer(plain, np.int32).reshape(-1, 4)
    if not (polygons or others):
        return rows
    rows = np.concatenate([rows, *blocks])
    return rows[np.argsort(rows[:, 0], kind="stable")]


def _clipped(sizes: tuple[int, ...], alike: list[tuple[int, list[EdgeHalf]]]) -> Iterator[tuple[list[int], Rows]]:
    """What `triangulate` does for one face with holes or many corners, for most of those with loops of these sizes."""
    from brep.faces.lockstep import MOST_CORNERS, AlikeFaces

    count = sum(sizes)
    ordinary = [
        (place, vertices)
        for place, halves in alike
        if len(set(vertices := [half.vertex for half in halves])) == count and min(map(ear_weight, halves)) == 1
    ]
    step = max(1, MOST_CORNERS // count)
    for start in range(0, len(ordinary), step):
        places = np.array([place for place, _ in ordinary[start : start + step]])
        vertices = [vertex for _, vertices in ordinary[start : start + step] for vertex in vertices]
        ids = np.array([vertex.id for vertex in vertices]).reshape(-1, count)
        with np.errstate(all="ignore"):
            found = list(AlikeFaces(sizes, _points(vertices).reshape(-1, count, 3)).clip_ears(np.arange(len(ids)), ids))
        for group, triangles in found:
            corners = ids[group][:, triangles].reshape(-1, 3)
            rows = np.column_stack([np.repeat(places[group], len(triangles)), corners])
            yield places[group].tolist(), rows.astype(np.int32)


def _best_triangulations(polygons: dict[int, tuple[list[int], list[EdgeHalf]]]) -> Iterator[Rows]:
    """What `triangulate` does for one face of few corners, for all faces of each size at once."""
    for count, (places, halves) in polygons.items():
        vertices = [half.vertex for half in halves]
        points = _points(vertices).reshape(-1, count, 3).transpose(1, 2, 0)
        weights = np.array([ear_weight(half) for half in halves]).reshape(-1, count).T
        with np.errstate(all="ignore"):
            scores = score_triangles(list(np.ascontiguousarray(points)), list(weights))
        options = triangulations(count)
        worst = [np.min([scores[corners] for corners in option], axis=0) for option in options]
        best = np.array(options)[np.argmax(worst, axis=0)].reshape(len(places), -1)
        ids = np.array([vertex.id for vertex in vertices]).reshape(-1, count)
        corners = np.take_along_axis(ids, best, axis=1).reshape(-1, 3)
        rows = np.column_stack([np.repeat(places, count - 2), corners]).astype(np.int32)
        yield rows[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]
