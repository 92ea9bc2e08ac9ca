"""Sections and elevations, with the ground and the levels of the storeys."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.drawing_options import SIDES
from genesis.export.drawings.captions import captions
from genesis.export.drawings.chains import chains
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View, without_holes
from genesis.export.drawings.lettering import cleared
from genesis.export.drawings.material import OUTLINE, material_in
from genesis.export.drawings.primitives import (
    FINE,
    GREY,
    SOLID,
    Drawing,
    Figure,
    Geometry,
    Mark,
    Style,
    Text,
    left_of,
    lines_of,
    path,
    points_of,
    text_width,
)
from genesis.export.drawings.rooms import diagram_walls, tints, zone_outlines
from genesis.export.drawings.section_lines import SectionLine

_UP = np.array([0.0, 0, 1])
_LEVEL_SIZE, _OVERSHOOT, _HATCH = 2.5, 5, 1.6  # millimetres
_GROUND, _BURIED = Style(0.7), Style(0.18, GREY, dashed=True)


def section(subject: Subject, line: SectionLine) -> Drawing:
    """One that passes in front of the building is an elevation."""
    view = View.through(np.append(line.through, 0), np.append(line.direction, 0), _UP, subject.building)
    marks, cut = _marks(view, subject)
    title = f"{'Section' if cut else 'Elevation'} {line.letter}-{line.letter}"
    return Drawing("section" if cut else "elevation", title, "", marks, view.origin @ view.axes[:, :2])


def elevation(subject: Subject, side: str) -> Drawing:
    """Square to the walls that most nearly face that way. A model of rooms alone shows their outsides."""
    building, right = subject.building, subject.direction
    for _ in range(SIDES[side]):
        right = left_of(right)
    if not building.material:
        subject = Subject(replace(building, material=building.rooms or building.spaces), subject.mm)
    toward = np.append(-left_of(right), 0)
    front = subject.building.boxes.spans(toward)[1].max() + 0.01 * subject.size.max()
    view = View.through(front * toward, np.append(right, 0), _UP, building)
    marks, _ = _marks(view, subject)
    return Drawing("elevation", f"{side.capitalize()} elevation", "", marks, view.origin @ view.axes[:, :2])


def _marks(view: View, subject: Subject) -> tuple[list[Mark], bool]:
    """Also whether anything is cut."""
    building, mm = subject.building, subject.mm
    material = material_in(view, subject)
    spaces = building.rooms or building.spaces
    regions = view.cuts(space for space in spaces if space.space != "outdoor" or not building.material)
    walls = [] if building.material else [diagram_walls(view, regions, mm)]
    marks = [*tints(regions, coloured=not building.material), *walls, *zone_outlines(regions), *material.marks]
    if not len(drawn := points_of(marks, mm)):
        return [], False

    (left, bottom), (right, top) = drawn.min(axis=0), drawn.max(axis=0)
    if not building.material:  # the thickness of its walls is only that of a pen
        bottom, top = shapely.total_bounds(list(regions.values()))[1::2]
    datum = float(view.origin[2])
    ground, left, right = subject.ground - datum, left - _OVERSHOOT * mm, right + _OVERSHOOT * mm
    sunk = [region for region in [*material.cuts.values(), *regions.values()] if region.bounds[1] < ground + 0.5]
    earth = shapely.box(left, min(bottom, ground) - 2 * _HATCH * mm, right, ground)
    earth -= without_holes(view.united(sunk)) if sunk else shapely.Polygon()
    soil = list(_ground(earth, ground, view.grain, mm))
    marks = [*(shown for mark in marks for shown in _above(mark, earth, view.grain)), *soil]
    obstacles = [*material.cuts.values(), *(figure.geometry for figure in [*walls, *soil])]
    marks = cleared(marks + captions(regions, obstacles, material.lines, None, subject)[0], mm)

    levels = [(storey.level - datum, storey.title) for storey in building.storeys]
    levels = [level for level in levels if bottom - mm <= level[0] <= top + mm]
    heights = [height for height, _ in levels]
    marks += chains([[*heights, ground], [bottom, top]], np.array([0.0, 1]), 3 * mm - left, 1, building.measures, mm)
    highest = [(top, "Top")] if building.bounds[1][2] - datum < top + 0.005 else []
    marks += _levels([*levels, *highest, (ground, "Ground")], np.array([right + 2 * mm, datum]), subject)
    return marks, bool(material.cuts or regions)


def _above(mark: Mark, earth: Geometry, grain: float) -> Iterator[Mark]:
    """Lines beyond the cut end at the earth, but for outlines, which go on dashed."""
    if not (isinstance(mark, Figure) and shapely.get_dimensions(mark.geometry) == 1):
        yield mark
        return
    lines, hidden = shapely.get_parts(mark.geometry), earth.buffer(-grain, join_style="mitre")
    low = shapely.bounds(lines)[:, 1] < hidden.bounds[3]
    if mark.style == OUTLINE:
        yield Figure("buried", lines_of(shapely.intersection(lines[low], hidden)), _BURIED)
    lines[low] = shapely.difference(lines[low], hidden)
    yield mark._replace(geometry=lines_of(lines))


def _ground(earth: Geometry, level: float, grain: float, mm: float) -> Iterator[Figure]:
    """A heavy line with strokes under it, wherever the building has not been dug in."""
    left, _, right, _ = earth.bounds
    surface = path([left, level - 4 * grain], [right, level - 4 * grain]) & earth
    starts = np.arange(left + _HATCH * mm, right, max(_HATCH * mm, (right - left) / 2000))
    strokes = np.stack([starts, np.full_like(starts, level)], axis=1)[:, None] - [[0, 0], [_HATCH * mm] * 2]
    yield Figure("earth", lines_of(shapely.intersection(shapely.linestrings(strokes), earth)), FINE._replace(ink=GREY))
    yield Figure(
        "ground", shapely.transform(lines_of(surface), lambda points: points + np.array([0, 4 * grain])), _GROUND
    )


def _levels(levels: Sequence[tuple[float, str]], start: Floats, subject: Subject) -> Iterator[Mark]:
    """`start` has their X, and the height of the view's origin. Where they crowd, the later go under their lines.

    Those that find no room there either are left out.
    """
    mm, taken = subject.mm, list[tuple[float, float]]()
    for height, name in levels:
        for side in (1, -1):
            low, high = sorted((height, height + side * (_LEVEL_SIZE + 1.3) * mm))
            if all(high < bottom - 0.3 * mm or low > top + 0.3 * mm for bottom, top in taken):
                taken.append((low, high))
                foot, text = (
                    np.array([start[0], height]),
                    f"{subject.building.measures.level(height + start[1])}  {name}",
                )
                end = foot + np.array([(5.5 + text_width(text, _LEVEL_SIZE)) * mm, 0])
                arrow = foot + mm * np.array([[2.5, 0], [1.2, 2 * side], [3.8, 2 * side]])
                at = foot + mm * np.array([5, 1 if side > 0 else -_LEVEL_SIZE - 0.1])
                yield Figure("level", path(foot, end), FINE._replace(ink=GREY))
                yield Figure("level", shapely.Polygon(arrow), SOLID)
                yield Text("level", text, at, _LEVEL_SIZE, anchor="start")
                break
