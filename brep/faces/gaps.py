"""Close the gaps that earcut leaves where it drops corners. Corners are vertices, or anything that stands for them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import dist

from brep.elements import Point
from brep.faces.flips import SLIVER, Corner, Three
from brep.faces.triangle_quality import area_vector
from brep.geometry.vectors import norm

InLine = Callable[[Corner, Corner, Corner], bool]


def sides_of(ring: Sequence[Corner]) -> Iterator[tuple[Corner, Corner]]:
    return zip(ring, (*ring[1:], *ring[:1]), strict=True)


def fill_gaps(
    boundary: list[tuple[Corner, Corner]], triangles: list[Three[Corner]], are_in_line: InLine[Corner]
) -> list[Three[Corner]]:
    """Cover whatever lies between the triangles' boundary and the face's, if only along a line."""
    owed = Counter(boundary + [side for a, b, c in triangles for side in ((b, a), (c, b), (a, c))])
    onward: dict[Corner, list[Corner]] = {}
    for (a, b), count in owed.items():
        onward.setdefault(a, []).extend([b] * (count - owed.get((b, a), 0)))
    fillers = []
    for start in onward:
        path, places = [start], {start: 0}
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex not in places:
                places[vertex] = len(path)
                path.append(vertex)
                continue
            cycle = path[places[vertex] + 1 :]
            fillers += _span([vertex, *cycle], are_in_line)
            del path[places[vertex] + 1 :]
            for passed in cycle:
                del places[passed]
    return fillers


def _span(cycle: list[Corner], are_in_line: InLine[Corner]) -> list[Three[Corner]]:
    """Triangles across a gap. Corners without area go first, so that a gap of no width gains no folds."""
    triangles = []
    rest: list[Corner] = []
    for vertex in cycle:
        while len(rest) > 1 and are_in_line(rest[-2], rest[-1], vertex):
            triangles.append((rest[-2], rest.pop(), vertex))
        rest.append(vertex)
    return triangles + [(rest[0], b, c) for b, c in pairwise(rest[1:])]


def in_line(a: Point, b: Point, c: Point) -> bool:
    return norm(area_vector((a, b, c))) <= SLIVER * (dist(a, b) + dist(b, c)) ** 2
