"""Aligning walls. Walls that meet become one line, and a linear programme slides the lines to flatten the outline."""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from brep.arrays import Floats, Indices
from genesis.planning.linear import LinearProgramme, Terms
from genesis.planning.rectangles import Boxes, gaps, groups_of, sizes
from genesis.planning.strain import CORNER, DISTORTION, JOG, PERIMETER, Layout

_REACH = 0.5  # of a typical side: the most that a line moves
_SWING = 1.3  # the most that a proportion changes
_ATTEMPTS = 4


def aligned(layout: Layout) -> Layout:
    """The layout with its walls slid, if that is better."""
    walls = _Walls(layout)
    for _ in range(_ATTEMPTS):
        if (positions := walls.programme.solve()) is None:
            break
        boxes = walls.boxes(positions)
        if not walls.widen_jogs(boxes):
            slid = Layout(layout.demands, boxes)
            return slid if slid.cost < layout.cost else layout
    return layout


class _Walls:
    """The variables are how far each line moves, in typical sides. `_line` gives the line of each wall of each room."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._demands, self._boxes = layout, layout.demands, layout.boxes
        self._side, self._overlap = layout.demands.side, layout.contacts.overlap
        self._line = self._join_lines()
        self._at = np.zeros(self._line.max() + 1)
        self._at[self._line] = self._boxes
        self.programme = LinearProgramme(np.full(len(self._at), -_REACH), np.full(len(self._at), _REACH))
        self._keep_sizes()
        self._keep_apart()
        self._keep_doors()
        self._keep_nails_and_alignments()
        self._flatten()

    def boxes(self, moves: Floats) -> Boxes:
        return self._boxes + np.floor(moves * self._side + 0.5 + 1e-4)[self._line]

    def widen_jogs(self, boxes: Boxes) -> bool:
        """A step that would not close must be a proper piece of wall. Gives whether there were any."""
        at = np.zeros(len(self._at))
        at[self._line] = boxes
        low, high = self._steps
        short = (at[high] > at[low]) & (at[high] - at[low] < self._demands.jog) & ~self._widened
        self._widened |= short
        terms, length = self._span(low[short], high[short])
        self.programme.prefer(
            terms, 10 * JOG * self._side / self._demands.jog, (self._demands.jog - length) / self._side
        )
        return bool(short.any())

    def _join_lines(self) -> Indices:
        line, touching = np.empty((4, self._demands.count), np.intp), np.tile(self._overlap.min(axis=0) >= 0, (2, 2))
        for axis in (0, 1):
            at = self._boxes[axis::2].ravel()
            line[axis::2] = (2 * groups_of(touching & (at[:, None] == at)) + axis).reshape(2, -1)
        return np.unique(line, return_inverse=True)[1].reshape(4, -1)

    def _span(self, low: Indices, high: Indices) -> tuple[Terms, Floats]:
        """The change in the distance between lines, and the distance now."""
        return [(1, high), (-1, low)], self._at[high] - self._at[low]

    def _at_least(self, low: Indices, high: Indices, least: Floats | float) -> None:
        terms, length = self._span(low, high)
        self.programme.require(terms, (least - length) / self._side)

    def _keep_sizes(self) -> None:
        """In shares of the present width and depth, the bounds on area become two chords and a tangent."""
        demands, line, (width, depth) = self._demands, self._line, sizes(self._boxes)

        def growth(of_width: Floats | float, of_depth: Floats | float) -> Terms:
            x, y = of_width * self._side / width, of_depth * self._side / depth
            return [(x, line[2]), (-x, line[0]), (y, line[3]), (-y, line[1])]

        rounding = 1 / width + 1 / depth
        least, most = np.sqrt(demands.area_range / (width * depth))
        least, most = np.minimum(least * (1 + rounding / 2), 1), np.maximum(most * (1 - rounding / 2), 1)
        self.programme.require(growth(1, 1), most=2 * (most - 1))
        for tilt in (_SWING**0.5, _SWING**-0.5):
            self.programme.require(growth(1, tilt), (1 + tilt) * (least - 1))

        slant = width / depth
        is_turned = demands.turns & (np.log(slant) * np.log(demands.proportion) < 0)
        narrowest, widest = np.where(is_turned, 1 / demands.proportion_range[::-1], demands.proportion_range) / slant
        narrowest = np.clip(narrowest * (1 + rounding), 1 / _SWING, 1)
        widest = np.clip(widest * (1 - rounding), 1, _SWING)
        self.programme.require(growth(1, -narrowest), narrowest - 1)
        self.programme.require(growth(1, -widest), most=widest - 1)

        wanted = np.where(is_turned, 1 / demands.proportion, demands.proportion)
        of_area = demands.area_range[1] / demands.area - 1
        of_shape = np.log(demands.proportion_range[1] / demands.proportion)
        self.programme.prefer(growth(1, 1), DISTORTION / of_area, demands.area / (width * depth) - 1, exactly=True)
        self.programme.prefer(growth(1, -1), DISTORTION / of_shape / 2, np.log(wanted / slant), exactly=True)

    def _keep_apart(self) -> None:
        """Rooms that could collide stay on their own sides of each other, and separations that are met stay so."""
        demands, boxes, overlap = self._demands, self._boxes, self._overlap
        clearance = demands.clearance * (gaps(overlap) >= demands.clearance)
        first, second = np.nonzero(np.triu(overlap.min(axis=0) > -clearance - 2 * _REACH * self._side, 1))
        axis = overlap[:, first, second].argmin(axis=0)
        before, after = np.where(boxes[axis, first] < boxes[axis, second], [first, second], [second, first])
        low, high = self._line[axis + 2, before], self._line[axis, after]
        least = np.minimum(clearance[first, second], self._at[high] - self._at[low])
        low, high, least = np.unique(np.array([low, high, least], np.intp)[:, low != high], axis=1)
        self._at_least(low, high, least)

    def _keep_doors(self) -> None:
        """Enough of them to reach every room. Those of adjacencies are kept, or made if the rooms touch at all."""
        demands, layout = self._demands, self._layout
        wanted = np.triu(demands.attraction * (layout.contacts.shared > 0))
        tree = minimum_spanning_tree((layout.doors > 0) / (1 + layout.doors + 1e6 * demands.attraction)).toarray() > 0
        first, second = np.nonzero(tree | (wanted > 0))
        along, shared = self._overlap[:, first, second].argmax(axis=0), layout.contacts.shared[first, second]
        door = np.minimum(demands.opening[first], demands.opening[second])
        for near, far in ((first, second), (second, first)):
            low, high = self._line[along, near], self._line[along + 2, far]
            self._at_least(low, high, np.minimum(shared, demands.door))
            terms, length = self._span(low[shared < door], high[shared < door])
            self.programme.prefer(
                terms, 4 * wanted[first, second][shared < door], (door[shared < door] - length) / self._side
            )

    def _keep_nails_and_alignments(self) -> None:
        demands, line, aims = self._demands, self._line, self._demands.alignment
        self.programme.require([(1, line[:2, demands.nailed].ravel()), (1, line[2:, demands.nailed].ravel())], 0, 0)
        ends = list(zip((aims.first, aims.second), demands.ties, strict=True))
        terms: Terms = [(ties[:, wall], line[wall, rooms]) for rooms, ties in ends for wall in range(4)]
        span = sum((ties * self._boxes[:, rooms].T).sum(axis=1) for rooms, ties in ends)
        self.programme.prefer(terms, 4 * aims.stiffness, (demands.offsets - span) / self._side, exactly=True)

    def _flatten(self) -> None:
        """A step costs more, for its length, the shorter it is, so that short ones close altogether."""
        demands, line, side = self._demands, self._line, self._side
        self.programme.charge([(1, line[2:].ravel()), (-1, line[:2].ravel())], 0.0)
        first, second = np.nonzero(np.triu(self._overlap.min(axis=0) > -max(demands.jog, side / 4), 1))
        one, other = (
            np.concatenate([line[:, first], line[:2, first], line[2:, first]]).ravel(),
            np.concatenate([line[:, second], line[2:, second], line[:2, second]]).ravel(),
        )
        ordered = np.where(self._at[one] < self._at[other], [one, other], [other, one])[:, one != other]
        low, high = self._steps = np.array(divmod(np.unique(ordered[0] * len(self._at) + ordered[1]), len(self._at)))
        self._widened = np.zeros(len(low), bool)
        terms, length = self._span(low, high)
        self._at_least(low, high, 0)
        self.programme.charge(terms, (length < demands.jog) * JOG * side / demands.jog)

        for edge in self._layout.outline.edges.T:
            axis = int(edge[0] == edge[2])
            low, high = (self._line_at(axis, point) for point in (edge[:2], edge[2:]))
            terms, length = self._span(low, high)
            self.programme.charge(terms, PERIMETER + 2 * CORNER / (length / side + 0.05) ** 1.5)

    def _line_at(self, axis: int, point: Floats) -> Indices:
        """The line through a corner of the outline, square to an axis."""
        boxes = self._boxes
        walls = (
            (boxes[axis::2] == point[axis])
            & (boxes[1 - axis] <= point[1 - axis])
            & (point[1 - axis] <= boxes[3 - axis])
        )
        return self._line[axis::2][walls][:1]
