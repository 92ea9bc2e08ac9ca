"""The wavefront of a straight skeleton: every side of a region moves inward, each at its own speed.

Events are not handled one by one, which fails when many coincide. At the next moment that anything happens, the whole
front is joined up anew from its geometry: points are welded, edges are split where points lie on them, and edges that
lie back to back cancel. Time is height, so what each side sweeps is a face of a roof.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import atan2, inf, tau
from typing import NamedTuple

import numpy as np

from brep.arrays import Floats, Indices
from brep.construct.polygon_sides import components
from brep.elements import Point
from brep.errors import PreconditionError
from brep.query.box_pairs import overlapping
from brep.query.welding import weld
from brep.unary.array_helpers import distinct

NEAR = 2e-8
"""For plans of about unit size."""

_PARALLEL = 1e-9


class Side(NamedTuple):
    direction: tuple[float, float]  # a unit vector, with the region on its left
    speed: float
    source: int | None  # which of the given sides it is; None for a step between two in line that differ in speed


class Edge(NamedTuple):
    start: int
    end: int
    side: int


class Wavefront:
    """`swept` has the rim of what each side has swept, as pairs of `points`, counterclockwise from above."""

    def __init__(self, points: Sequence[Sequence[float]], edges: Sequence[Edge], sides: Sequence[Side]) -> None:
        self.points: list[Point] = []
        self.sides = list(sides)
        self.swept: dict[int, Counter[tuple[int, int]]] = {}
        self.time = 0.0
        self.edges: list[Edge] = []
        self._join(np.array(points, float), edges)

    def advance(self, until: float = inf) -> None:
        """Move on to a time, or until nothing is left."""
        for _ in range(100 + 20 * len(self.edges)):
            if not self.edges or self.time >= until:
                return
            following = self._corners()
            ends = np.array([self.points[edge.end][:2] for edge in self.edges])
            directions = np.array([self.sides[edge.side].direction for edge in self.edges])
            speeds = np.array([self.sides[edge.side].speed for edge in self.edges])
            velocities = _velocities(directions, speeds, following)
            before = following.argsort()
            wait = min(self._next_event(ends, directions, speeds, velocities, following, before), until - self.time)
            if wait == inf:
                raise PreconditionError("no slope reaches a part of the plan: all the sides around it are gables")
            self.time = until if wait >= until - self.time - NEAR / 100 else self.time + wait
            old = self.edges
            moved = [
                Edge(start, end, edge.side) for end, (start, edge) in enumerate(zip(before.tolist(), old, strict=True))
            ]
            for edge, path in zip(old, self._join(ends + wait * velocities, moved), strict=True):
                rim = self.swept.setdefault(edge.side, Counter())
                for start, end in pairwise([edge.start, edge.end, *path[::-1], edge.start]):
                    add_side(rim, start, end)
        raise PreconditionError("the roof could not be worked out; the plan may have sides that nearly coincide")

    def _corners(self) -> Indices:
        """For each edge, the one that follows it: where several leave a point, the one that turns furthest left."""
        leaving: dict[int, list[int]] = {}
        for place, edge in enumerate(self.edges):
            leaving.setdefault(edge.start, []).append(place)
        following = []
        for edge in self.edges:
            options = leaving[edge.end]
            if len(options) > 1:
                x, y = self.sides[edge.side].direction
                ways = (self.sides[self.edges[each].side].direction for each in options)
                wedges = [atan2(u * -y + v * x, -u * x - v * y) % tau for u, v in ways]
                following.append(options.pop(wedges.index(min(wedges))))
            else:
                following.append(options[0])
        for place, after in enumerate(list(following)):
            edge = self.edges[place]
            (x, y), speed, _ = self.sides[edge.side]
            (u, v), other, _ = self.sides[self.edges[after].side]
            if abs(x * v - y * u) < _PARALLEL and x * u + y * v > 0 and speed != other:
                self.sides.append(Side((-y, x) if other > speed else (y, -x), 0.0, None))
                self.edges.append(Edge(edge.end, edge.end, len(self.sides) - 1))
                following[place] = len(following)
                following.append(after)
        return np.array(following)

    def _next_event(
        self, ends: Floats, directions: Floats, speeds: Floats, velocities: Floats, following: Indices, before: Indices
    ) -> float:
        """The time until an edge shrinks to nothing, or a corner that is not convex runs into an edge."""
        lengths = ((ends - ends[before]) * directions).sum(axis=1)
        shrinking = ((velocities[before] - velocities) * directions).sum(axis=1)
        wait = float(
            (np.maximum(lengths, 0)[shrinking > _PARALLEL] / shrinking[shrinking > _PARALLEL]).min(initial=inf)
        )
        reflex = np.flatnonzero(_cross(directions, directions[following]) < _PARALLEL)
        normals, nodes = directions[:, ::-1] * (-1, 1), np.array([edge.end for edge in self.edges])
        gaps = ends[reflex] @ normals.T - (ends * normals).sum(axis=1)
        closing = speeds - velocities[reflex] @ normals.T
        apart = (nodes[reflex, None] != nodes) & (nodes[reflex, None] != nodes[before])
        rows, hit = np.nonzero(
            apart & (gaps > 0) & (closing > _PARALLEL) & (gaps < wait * np.maximum(closing, _PARALLEL))
        )
        waits, corner = gaps[rows, hit] / closing[rows, hit], reflex[rows]

        def ahead_of(end: Indices) -> Floats:
            offsets = ends[corner] - ends[end] + waits[:, None] * (velocities[corner] - velocities[end])
            return (offsets * directions[hit]).sum(axis=1)

        return float(waits[(ahead_of(before[hit]) > -NEAR / 2) & (ahead_of(hit) < NEAR / 2)].min(initial=wait))

    def _join(self, spots: Floats, edges: Sequence[Edge]) -> list[list[int]]:
        """Make the front of these edges between these spots. Returns the points that lie along each."""
        starts, ends, sides = np.array(edges).T
        directions = np.array([self.sides[side].direction for side in sides])
        short = ((spots[ends] - spots[starts]) * directions).sum(axis=1) < NEAR
        in_space = np.column_stack([spots, np.zeros(len(spots))])
        links = [*enumerate(weld(in_space, 4 * NEAR).tolist()), *np.array([starts, ends]).T[short].tolist()]
        leaders, origins = np.array(components(len(spots), links)), spots[starts]
        starts, ends, kept = leaders[starts], leaders[ends], distinct(leaders)
        numbers = dict(zip(kept.tolist(), range(len(self.points), len(self.points) + len(kept)), strict=True))
        self.points += [(x, y, self.time) for x, y in spots[kept].tolist()]

        boxes = (
            np.minimum(in_space[starts], in_space[ends]) - 4 * NEAR,
            np.maximum(in_space[starts], in_space[ends]) + 4 * NEAR,
        )
        rows, near = overlapping(boxes, (in_space[kept], in_space[kept]))
        offsets, spans = spots[kept[near]] - spots[starts[rows]], (spots[ends] - spots[starts])[rows]
        along, lengths = (offsets * spans).sum(axis=1), np.hypot(*spans.T)
        # Welding may have drawn an edge away from a corner that had just met it.
        had_met = abs(_cross(spots[kept[near]] - origins[rows], directions[rows])) < NEAR
        is_beside = had_met | (abs(_cross(offsets, spans)) < 3 * NEAR * lengths)
        on = (along > 0) & (along < lengths**2) & (kept[near] != ends[rows]) & is_beside
        paths = [[numbers[start]] for start in starts.tolist()]
        for row, _, point in sorted(zip(rows[on].tolist(), along[on].tolist(), kept[near[on]].tolist(), strict=True)):
            paths[row].append(numbers[point])
        front: dict[tuple[int, int], list[int]] = {}
        for path, end, side in zip(paths, ends.tolist(), sides.tolist(), strict=True):
            path += [numbers[end]] * (numbers[end] != path[-1])
            for a, b in pairwise(path):
                if front.get((b, a)):
                    front[b, a].pop()
                else:
                    front.setdefault((a, b), []).append(side)
        self.edges = [Edge(a, b, side) for (a, b), each in front.items() for side in each]
        return paths


def add_side(rim: Counter[tuple[int, int]], start: int, end: int) -> None:
    """Sides that run opposite ways cancel."""
    if rim.get((end, start)):
        rim[end, start] -= 1
        if not rim[end, start]:
            del rim[end, start]
    elif start != end:
        rim[start, end] += 1


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _velocities(directions: Floats, speeds: Floats, following: Indices) -> Floats:
    """Of the corner at the end of each edge, which keeps to both of the moving lines."""
    sines, cosines = _cross(directions, directions[following]), (directions * directions[following]).sum(axis=1)
    others = speeds[following]
    with np.errstate(all="ignore"):
        # With equal speeds, the half-angle form stays accurate for sides that are nearly in line.
        along = np.where(
            (speeds == others) & (cosines > 0), -speeds * sines / (1 + cosines), (speeds * cosines - others) / sines
        )
    along[~np.isfinite(along)] = 0
    return speeds[:, None] * directions[:, ::-1] * (-1, 1) + along[:, None] * directions
