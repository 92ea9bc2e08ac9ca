"""Cut up many faces of the same numbers of corners together, exactly as each would be cut up alone.

An algorithm that learns of a face only by asking about the `fatness` of triangles gives one result for all faces that
give the same answers. So it runs on one face, and its questions are then put to all the others at once, with the same
arithmetic. The windows of a house have hundreds of sizes, but a few dozen sets of answers.
"""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import accumulate, chain, count, pairwise
from math import hypot
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from brep.elements import Point
from brep.faces.flips import SLIVER, fattens, flip_diagonals, shortens
from brep.faces.gaps import fill_gaps, in_line, sides_of
from brep.faces.triangle_quality import Corners, fatness
from brep.geometry.vectors import cross, dot

T = TypeVar("T")
Rows = NDArray[np.intp]

MOST_CORNERS = 8192
"""Of all the faces that should be taken together, so that their arrays stay in the cache."""

_ALL_SLIVERS = 2  # the answer to a flip among four slivers, which their fatness does not decide


class Questions:
    """Those that an algorithm puts to one face, with the answers."""

    def __init__(self, points: list[Point], normal: Point, test: Callable[..., Any]) -> None:
        self._points, self._normal, self._test = points, normal, test
        self.fatness: dict[Corners, float] = {}
        self.of_triangles: dict[tuple[Corners, ...], Any] = {}
        self.of_corners: dict[tuple[Callable[..., bool], tuple[int, ...]], bool] = {}

    def ask(self, *triangles: Corners) -> Any:
        """The test, of the triangles' fatness."""
        if triangles not in self.of_triangles:
            known, points = self.fatness, self._points
            for triangle in triangles:
                if triangle not in known:
                    a, b, c = triangle
                    known[triangle] = fatness(points[a], points[b], points[c], self._normal)
            self.of_triangles[triangles] = self._test(*map(known.__getitem__, triangles))
        return self.of_triangles[triangles]

    def ask_singly(self, test: Callable[..., bool], *corners: int) -> bool:
        """A rare test of some corners' points, which arrays would round otherwise. It is put to each face in turn."""
        answer = self.of_corners[test, corners] = test(*map(self._points.__getitem__, corners))
        return answer


class AlikeFaces:
    """Faces with loops of the same sizes, each of three corners or more, and with no vertex twice."""

    def __init__(self, sizes: tuple[int, ...], points: NDArray[np.float64]) -> None:
        """`points` has for each face its corners, loop after loop, each as `outline` has them."""
        self.rings = [range(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        self.points = points
        self.columns: Any = np.ascontiguousarray(points.transpose(2, 1, 0))  # axis, corner, face
        self.areas: list[Any] = [_area_vectors(self.columns[:, ring.start : ring.stop]) for ring in self.rings]
        total = reduce(np.add, self.areas)
        self.normals: Any = total / list(map(hypot, *total.tolist())) + 0.0  # as `unit` rounds; NaN if there is none

    def run(
        self, rows: Rows, algorithm: Callable[[Questions], T], test: Callable[..., Any]
    ) -> Iterator[tuple[Rows, T]]:
        """Each result, with the faces that give it. The test must take arrays as well as numbers."""
        waiting = [rows] if len(rows) else []
        while waiting:
            rows = waiting.pop()
            questions = Questions(self.points[rows[0]].tolist(), self.normals[:, rows[0]].tolist(), test)
            result = algorithm(questions)
            if len(rows) == 1 or not (differs := self._differing(rows, questions, test)).any():
                yield rows, result
                continue
            # Faces that part from this one at different questions have nothing more in common.
            for parting, group in grouped(rows, np.where(differs.any(axis=1), differs.argmax(axis=1), -1).tolist()):
                if parting < 0:
                    yield group, result
                else:
                    waiting.append(group)

    def _differing(self, rows: Rows, questions: Questions, test: Callable[..., Any]) -> NDArray[np.bool_]:
        """For each face and each question, whether the answer is another."""
        blocks = [np.empty((len(rows), 0), bool)]
        if questions.of_triangles:
            place = dict(zip(questions.fatness, count())).__getitem__
            asked = np.array([list(map(place, triangles)) for triangles in questions.of_triangles]).T
            answers = test(*self.fatness(rows, list(questions.fatness))[asked])
            blocks.append(list(questions.of_triangles.values()) != answers.T)
        for (single_test, corners), answer in questions.of_corners.items():
            faces = self.points[rows[:, None], corners].tolist()
            blocks.append(np.array([[single_test(*points) != answer] for points in faces]))
        differs = np.hstack(blocks)
        differs[0] = False  # whatever the arithmetic, each round settles a face
        return differs

    def fatness(self, rows: Rows, triangles: list[Corners]) -> NDArray[np.float64]:
        """Of each triangle, on each of some faces."""
        corners = self.columns.take(rows, axis=2).take(np.array(triangles).T, axis=1)
        a, b, c = map(list, corners.swapaxes(0, 1))
        return np.asarray(fatness(a, b, c, list(self.normals[:, rows])))

    def clip_ears(self, rows: Rows, ids: NDArray[np.integer]) -> Iterator[tuple[Rows, list[Corners]]]:
        """What `earclip.clip_ears` gives, but for faces that touch themselves or are left with a sliver.

        `ids` are those of all the faces' vertices. The faces must have no ear that another face shares.
        """
        boundary = [side for ring in self.rings for side in sides_of(ring)]
        for group, first, ages in self._earcut(rows, ids):
            for alike, triangles in self.run(group, partial(_mended, first, boundary, ages), _flip_test):
                complete = len(set(chain(*triangles))) == len(ages)
                if complete and len(sound := alike[self.fatness(alike, triangles).min(axis=0) >= SLIVER]):
                    yield sound, triangles

    def _earcut(self, rows: Rows, ids: NDArray[np.integer]) -> Iterator[tuple[Rows, list[Corners], list[int]]]:
        """Faces with the same triangles from earcut and the same order of creation among their vertices."""
        from mapbox_earcut import triangulate_float64

        widths = np.array([dot(area, self.normals) for area in self.areas])
        rows = rows[(widths[0, rows] > 0) & (widths[:, rows].argmax(axis=0) == 0)]
        axes = np.abs(self.normals[:, rows]).argmax(axis=0)
        turned = self.normals[axes, rows] < 0
        seen = np.column_stack([axes + 1 + turned, axes + 2 - turned]) % 3
        flat = np.take_along_axis(self.points[rows], seen[:, None], axis=2)
        ordered = np.sort(flat[:, :, 0] + 1j * flat[:, :, 1], axis=1)
        apart = (ordered[:, 1:] != ordered[:, :-1]).all(axis=1)
        rows, flat = rows[apart], np.ascontiguousarray(flat[apart])
        ends = np.array([ring.stop for ring in self.rings], np.uint32)
        ages = ids[rows].argsort(axis=1).argsort(axis=1).tolist()
        keys = [(triangulate_float64(each, ends).tobytes(), *age) for each, age in zip(flat, ages, strict=True)]
        for (data, *age), group in grouped(rows, keys):
            yield group, [(a, b, c) for a, b, c in np.frombuffer(data, np.uint32).reshape(-1, 3).tolist()], age


def grouped(rows: Rows, keys: list[Any]) -> Iterator[tuple[Any, Rows]]:
    groups: dict[Any, list[int]] = {}
    for row, key in zip(rows.tolist(), keys, strict=True):
        groups.setdefault(key, []).append(row)
    return ((key, np.array(group)) for key, group in groups.items())


def _area_vectors(ring: NDArray[np.float64]) -> NDArray[np.float64]:
    """`area_vector` of each face, summed in the same order."""
    spokes: Any = ring[:, 1:] - ring[:, :1]
    return np.cumsum(cross(spokes[:, :-1], spokes[:, 1:]), axis=1)[:, -1]


def _mended(first: list[Corners], boundary: list[tuple[int, int]], ages: list[int], face: Questions) -> list[Corners]:
    def is_better(left: Corners, right: Corners, new_left: Corners, new_right: Corners) -> bool:
        answer = face.ask(left, right, new_left, new_right)
        return face.ask_singly(shortens, *new_left, new_right[1]) if answer == _ALL_SLIVERS else bool(answer)

    triangles = [(a, b, c) for a, b, c in first if a != b != c != a]
    triangles += fill_gaps(boundary, triangles, partial(face.ask_singly, in_line))
    flip_diagonals(triangles, set(boundary), ages.__getitem__, is_better)
    return triangles


def _flip_test(a: Any, b: Any, c: Any, d: Any) -> Any:
    a, b, c, d = a * (abs(a) >= SLIVER), b * (abs(b) >= SLIVER), c * (abs(c) >= SLIVER), d * (abs(d) >= SLIVER)
    return fattens(a, b, c, d) + _ALL_SLIVERS * ((a == 0) & (b == 0) & (c == 0) & (d == 0))
