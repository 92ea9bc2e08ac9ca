"""The polygons of many small solids at once, from arrays of their points. No instance is expanded.

They are those that `fan_polygons` gives. A solid with a face that is out of the ordinary is left to that.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from brep.arrays import Floats, point_array
from brep.elements import Point, Solid
from brep.faces.lockstep import MOST_CORNERS, AlikeFaces, Questions, Rows
from brep.faces.triangle_quality import Corners
from brep.faces.triangulate import FEW_CORNERS
from brep.geometry.vectors import dot
from brep.instances import MOST_POINTS
from brep.io.convex_pieces import FLAT, THIN, from_apex, merged
from brep.io.layout import Layout
from brep.walk import has_more_faces
from brep.wiring import Wiring, by_wiring

Kind = tuple[tuple[int, ...], bool]
"""The sizes of a face's loops, and whether it shares both sides of some corner with another face."""

Polygons = Sequence[Sequence[int]]

_UNDECIDED = -1


class _Group:
    """Solids of one wiring."""

    def __init__(self, wiring: Wiring, members: dict[Solid, list[Point]]) -> None:
        self.wiring, self.members = wiring, list(members.items())
        self.outlines = [[corner for loop in loops for corner in (loop[0], *loop[:0:-1])] for loops in wiring]
        self.count = len(self.members[0][1])
        self.chosen = np.empty((len(members), len(wiring)), np.intp)
        """For each face of each solid, its place among the divisions."""

    def kinds(self) -> dict[Kind, list[int]]:
        """The faces of each."""
        shared = {corner for corner, faces in Counter(chain(*self.outlines)).items() if faces < 3}
        kinds: dict[Kind, list[int]] = {}
        for face, loops in enumerate(self.wiring):
            kinds.setdefault((tuple(map(len, loops)), not shared.isdisjoint(self.outlines[face])), []).append(face)
        return kinds

    def layouts(self, divisions: list[Polygons]) -> Iterator[tuple[Solid, tuple[list[Point], Layout]]]:
        layouts: dict[tuple[int, ...], Layout | None] = {}
        for (solid, points), choice in zip(self.members, map(tuple, self.chosen.tolist()), strict=True):
            if choice not in layouts:
                layouts[choice] = None if _UNDECIDED in choice else self._layout([divisions[each] for each in choice])
            if layout := layouts[choice]:
                yield solid, (points, layout)

    def _layout(self, of_faces: list[Polygons]) -> Layout | None:
        layout = Layout()
        for face, (outline, polygons) in enumerate(zip(self.outlines, of_faces, strict=True)):
            for polygon in polygons:
                layout.add(list(map(outline.__getitem__, polygon)), face)
        return None if layout.repeats_an_edge(self.count) else layout


def alike_layouts(solids: Sequence[Solid]) -> dict[Solid, tuple[list[Point], Layout]]:
    """The points and the layout of each solid that this way serves."""
    small = [solid for solid in solids if not has_more_faces(solid, MOST_POINTS)]
    groups = [_Group(wiring, members) for wiring, members in by_wiring(small).items() if _is_ordinary(wiring)]
    points = point_array([points for group in groups for _, points in group.members])
    kinds: dict[Kind, list[tuple[_Group, list[int], Rows]]] = {}
    start = 0
    for group in groups:
        firsts = start + group.count * np.arange(len(group.members))
        start += group.count * len(group.members)
        for kind, faces in group.kinds().items():
            corners = np.add.outer(firsts, [group.outlines[face] for face in faces])
            kinds.setdefault(kind, []).append((group, faces, corners.reshape(-1, corners.shape[2])))
    divisions: dict[Polygons, int] = {}
    for kind, parts in kinds.items():
        chosen = _divided(kind, points, np.concatenate([corners for _, _, corners in parts]), divisions)
        for group, faces, corners in parts:
            group.chosen[:, faces], chosen = chosen[: len(corners)].reshape(-1, len(faces)), chosen[len(corners) :]
    by_place = list(divisions)
    return dict(chain.from_iterable(group.layouts(by_place) for group in groups))


def _is_ordinary(wiring: Wiring) -> bool:
    """Whether it has faces, and none with a vertex twice or a loop of fewer than three."""
    return bool(wiring) and all(
        min(map(len, loops)) >= 3 and len(set(chain(*loops))) == sum(map(len, loops)) for loops in wiring
    )


def _divided(kind: Kind, points: Floats, corners: Rows, divisions: dict[Polygons, int]) -> Rows:
    """For each face, given as rows of `points`, the place of its polygons in `divisions`, which grows."""
    sizes, shares_ears = kind
    chosen = np.full(len(corners), _UNDECIDED)
    step = max(1, MOST_CORNERS // sum(sizes))
    for start in range(0, len(corners), step):
        batch = corners[start : start + step]
        with np.errstate(all="ignore"):
            for rows, polygons in _fan_polygons(AlikeFaces(sizes, points.take(batch, axis=0)), batch, shares_ears):
                chosen[start + rows] = divisions.setdefault(tuple(map(tuple, polygons)), len(divisions))
    return chosen


def _fan_polygons(alike: AlikeFaces, ids: Rows, shares_ears: bool) -> Iterator[tuple[Rows, Polygons]]:
    """For the faces that are surely flat and need no mending, as places among each one's corners."""
    count = ids.shape[1]
    if count == 3:
        yield np.arange(len(ids)), [(0, 1, 2)]
        return
    offsets = alike.columns - alike.columns[:, :1]
    heights, reach = dot(offsets, alike.normals), np.sqrt(np.max(dot(offsets, offsets), axis=0))
    rows = np.flatnonzero((np.ptp(heights, axis=0) <= FLAT / 2 * reach) & np.isfinite(reach))
    if len(alike.rings) == 1:
        concave = []
        for group, polygon in alike.run(rows, lambda face: from_apex(list(range(count)), face.ask), _is_fat):
            if polygon:
                yield group, [polygon]
            elif count > FEW_CORNERS:
                concave += group.tolist()
        rows = np.array(concave, np.intp)
    if len(rows) and not shares_ears:
        for group, triangles in alike.clip_ears(rows, ids):
            yield from alike.run(group, partial(_merged, triangles), _is_fat)


def _merged(triangles: list[Corners], face: Questions) -> Polygons:
    return merged(triangles, face.ask)


def _is_fat(fatness: float) -> bool:
    return fatness > THIN
