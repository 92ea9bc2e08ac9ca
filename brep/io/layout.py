"""How a solid's points are joined into polygons."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise


class Layout:
    """Solids that are divided alike may share one."""

    __slots__ = ("corners", "sizes", "sources")

    def __init__(self) -> None:
        self.corners: list[int] = []  # places among the points, polygon after polygon
        self.sizes: list[int] = []  # each polygon's number of corners
        self.sources: list[int] = []  # the place among the solid's faces of the one that each polygon is part of

    def add(self, polygon: Sequence[int], source: int) -> None:
        self.corners += polygon
        self.sizes.append(len(polygon))
        self.sources.append(source)

    def polygons(self) -> Iterator[list[int]]:
        return (self.corners[start:stop] for start, stop in pairwise(accumulate(self.sizes, initial=0)))

    def repeats_an_edge(self, count: int) -> bool:
        """Whether the fans on so many points do. As many sides run each way, so those to a higher index tell."""
        corners = self.corners
        mask = 15 if count > 10_000 else 0  # one set of a million faces' edges would take 200 MB
        parts = [array("q") for _ in range(mask + 1)]
        start = 0
        for size in self.sizes:
            a, b = corners[start], corners[start + 1]
            for c in corners[start + 2 : start + size]:
                if a < b:
                    parts[a & mask].append(a * count + b)
                if b < c:
                    parts[b & mask].append(b * count + c)
                if c < a:
                    parts[c & mask].append(c * count + a)
                b = c
            start += size
        triangles = len(corners) - 2 * len(self.sizes)
        return 2 * sum(len(set(part)) for part in parts) < 3 * triangles
