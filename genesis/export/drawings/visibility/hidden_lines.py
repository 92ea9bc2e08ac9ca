"""Hidden-line removal: each edge is tried at close intervals by rays, and then exactly where it passes out of sight."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from brep.arrays import Floats, Indices
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View
from genesis.export.drawings.primitives import Geometry
from genesis.export.drawings.visibility.eye import Eye, Mask, Probes
from genesis.export.drawings.visibility.occlusion import DepthGrid

_INTERVAL = 0.5  # millimetres of paper
_FINEST_INTERVAL = 100  # grains, which bounds the work at any scale
_SHORTEST = 0.1  # of the interval
_HALVINGS = 8
_COARSER = 4  # times the interval, for telling outlines from other lines
_SLENDER = 0.8  # millimetres of paper
_FACING = 1e-6
_BATCH = 250_000  # points at a time
_FEW_TRIANGLES = 30_000
_STRIDE = 8  # points, of which one is tried first


class _Facing(NamedTuple):
    """What looks toward the viewer, in the view's coordinates, with the row of each thing's part."""

    triangles: Floats
    triangle_owners: Indices
    edges: Floats
    edge_owners: Indices


def unhidden(view: View, subject: Subject, rows: Indices) -> tuple[Indices, DepthGrid | None]:
    """The rows of the material that may show, and the grid that hides the others, if there are enough to need one."""
    if _is_upright(view) and subject.meshes.triangle_counts[rows].sum() > _FEW_TRIANGLES:
        spans = [np.array(subject.building.boxes.spans(axis))[:, rows] - view.origin @ axis for axis in view.axes.T]
        lows, highs = np.stack(spans, axis=2)
        if DepthGrid.suits(*(extent := (lows[:, :2].min(axis=0), highs[:, :2].max(axis=0), _interval(view, subject)))):
            grid = DepthGrid(subject.scene, view, *extent)
            return rows[~grid.hides(lows, highs)], grid
    return rows, None


def visible_edges(
    view: View, subject: Subject, rows: Indices, grid: DepthGrid | None, covered: list[Geometry]
) -> tuple[Floats, Indices, Floats]:
    """The segments of these rows of the material that show beyond the cut, where it has not `covered` them.

    Also the row of each, and those stretches of them that are outlines, with nothing close behind. A plan has none.
    """
    found, outlines = [(np.empty((0, 2, 3)), np.empty(0, np.intp))], [np.empty((0, 2, 3))]
    interval = _interval(view, subject)
    if len(rows) and len((facing := _facing(view, subject, rows)).triangles):
        eye, edges = Eye(view, subject, facing.triangles, facing.triangle_owners, covered), _beyond_cut(facing.edges)
        lengths = _lengths(edges)
        kept = np.flatnonzero(lengths > _SHORTEST * interval)
        if grid:
            starts, ends = edges[kept].swapaxes(0, 1)
            kept = kept[~grid.hides(np.minimum(starts, ends), np.maximum(starts, ends))]
        for batch in np.split(kept, np.flatnonzero(np.diff(lengths[kept].cumsum() // (_BATCH * interval))) + 1):
            segments, whose = _stretches(eye.sees, edges[batch], interval, view.grain, eye.covers)
            found.append((segments, facing.edge_owners[batch[whose]]))
            if _is_upright(view):
                test = partial(eye.sees_past, breadth=_SLENDER * subject.mm)
                outlines.append(_stretches(test, segments, _COARSER * interval, view.grain)[0])
    segments, owners = (np.concatenate(each) for each in zip(*found, strict=True))
    return segments[..., :2], owners, np.concatenate(outlines)[..., :2]


def _is_upright(view: View) -> bool:
    return bool(abs(view.axes[2, 2]) < 0.5)


def _interval(view: View, subject: Subject) -> float:
    return max(_INTERVAL * subject.mm, _FINEST_INTERVAL * view.grain)


def _lengths(edges: Floats) -> Floats:
    return np.linalg.norm(edges[:, 1, :2] - edges[:, 0, :2], axis=1)


def _facing(view: View, subject: Subject, rows: Indices) -> _Facing:
    found, boxes = [], subject.building.boxes
    for shape, own in subject.meshes.copies(rows):
        turns = boxes.axes[own].mT @ view.axes
        points = shape.points @ turns + view.local(boxes.centres[own])[:, None]
        fronts = turns[:, :, 2] @ shape.normals.T > _FACING
        ends, sides = shape.creases
        (whose, triangles), (edged, edges) = np.nonzero(fronts), np.nonzero(fronts[:, sides].any(axis=2))
        corners, segments = points[whose[:, None], shape.triangles[triangles]], points[edged[:, None], ends[edges]]
        found.append((corners, own[whose], segments, own[edged]))
    for row in rows.tolist():
        for joint in subject.joints.get(row, ()):
            found.append((np.empty((0, 3, 3)), np.empty(0, np.intp), view.local(joint), np.full(len(joint), row)))
    return _Facing(*map(np.concatenate, zip(*found, strict=True)))


def _beyond_cut(edges: Floats) -> Floats:
    """Each edge without what lies before the cut. One that lies wholly before it is left no length."""
    start, run = edges[:, :1], edges[:, 1:] - edges[:, :1]
    crossing = np.divide(-start[..., 2], run[..., 2], out=np.zeros((len(edges), 1)), where=run[..., 2] != 0)
    return np.where(edges[..., 2:] > 0, start + crossing.clip(0, 1)[..., None] * run, edges)


def _stretches(
    test: Callable[[Probes], Mask],
    edges: Floats,
    interval: float,
    grain: float,
    covers: Callable[[Probes], Indices] | None = None,
) -> tuple[Floats, Indices]:
    """Those that pass, and the edge of each. Points keep a margin from the ends, where other edges confuse the rays."""
    if not len(edges):
        return edges, np.empty(0, np.intp)
    starts, runs, lengths = edges[:, 0].copy(), edges[:, 1] - edges[:, 0], _lengths(edges)
    asides = np.ascontiguousarray(runs[:, [1, 0, 2]] * [1, -1, 0] * (grain / np.hypot(runs[:, 0], runs[:, 1]))[:, None])
    counts, margins = np.ceil(lengths / interval).astype(np.intp) + 1, 3 * grain / lengths
    rows = np.repeat(np.arange(len(edges)), counts)
    steps = np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts)
    first = steps == 0
    last = np.roll(first, -1)

    def along(places: Indices) -> Floats:
        own = rows[places]
        return (steps[places] / (counts[own] - 1)).clip(margins[own], 1 - margins[own])

    def probes(places: Indices, shares: Floats) -> Probes:
        own = rows[places]
        return Probes(starts.take(own, axis=0) + shares[:, None] * runs.take(own, axis=0), asides.take(own, axis=0))

    seen = np.ones(len(rows), bool)
    if covers:  # what is convex, and covers two points of an edge, covers all between them
        tried = np.flatnonzero(last | (steps % _STRIDE == 0))
        cover = covers(probes(tried, along(tried)))
        seen = np.repeat((cover < 0) | (cover != np.roll(cover, -1)), np.diff(tried, append=len(rows)))
        seen[tried] = cover < 0
    tried = np.flatnonzero(seen)
    seen[tried] = test(probes(tried, along(tried)))

    # Each run of points that are seen ends with its edge, or else before the next point, where halving finds it.
    opens, closes = seen & (first | ~np.roll(seen, 1)), seen & (last | ~np.roll(seen, -1))
    ends = np.column_stack([np.flatnonzero(opens), np.flatnonzero(closes)])
    within = ~np.column_stack([first[opens], last[closes]])
    shown, hidden = along(ends[within]), along((ends + np.array([-1, 1]))[within])
    for _ in range(_HALVINGS if len(shown) else 0):
        middle = (shown + hidden) / 2
        sees = test(probes(ends[within], middle))
        shown, hidden = np.where(sees, middle, shown), np.where(sees, hidden, middle)
    spans, owners = np.tile([0.0, 1.0], (len(ends), 1)), rows[opens]
    spans[within] = shown
    real = spans[:, 1] - spans[:, 0] > margins[owners]
    return (starts[owners, None] + spans[:, :, None] * runs[owners, None])[real], owners[real]
