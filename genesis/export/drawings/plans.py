"""The plan of a storey."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.building.building import Building
from genesis.export.building.parts import numbered
from genesis.export.building.storeys import Storey
from genesis.export.drawings.captions import captions
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View
from genesis.export.drawings.door_swings import swings
from genesis.export.drawings.lettering import cleared
from genesis.export.drawings.likeness import likeness
from genesis.export.drawings.material import material_in
from genesis.export.drawings.plan_dimensions import plan_dimensions
from genesis.export.drawings.primitives import (
    BOLD,
    SOLID,
    Drawing,
    Figure,
    Geometry,
    Mark,
    Style,
    Text,
    corners_of,
    left_of,
    path,
    points_of,
    tree_of,
)
from genesis.export.drawings.rooms import Regions, diagram_walls, doorways, tints, zone_outlines
from genesis.export.drawings.section_lines import SectionLine
from genesis.export.drawings.stair_arrows import Stair, arrow_marks, arrow_word, arrows
from genesis.export.drawings.wall_openings import openings_in

_CUT = 1.2  # metres above the floor
_ABOVE = Style(0.18, "#5f9cc4", dashed=True)  # pale enough to show on a wall


def plan(subject: Subject, storey: Storey, lines: Sequence[SectionLine], stairs: Sequence[Stair]) -> Drawing:
    """It is square to the building's walls, and looks down as far as the cut of the storey below."""
    building, mm = subject.building, subject.mm
    measures, height = building.measures, _cut_height(building, storey)
    view = _view_at(subject, height)
    below = [_cut_height(building, other) for other in building.storeys if other.level < storey.level]
    material = material_in(view, subject, height - max(below, default=-np.inf))
    regions = _regions(subject, storey, height)
    walled = any(part.part == "wall" for part in material.cuts)
    gaps = [] if walled else doorways(regions, view.grain)
    walls = [] if walled else [diagram_walls(view, regions, mm, gaps)]
    treads = _treads(view, stairs, storey)
    uses = tuple((space.space, space.use or space.name, space.doors_to) for space in regions)
    alike = material.key, uses, likeness([*regions.values(), *gaps, *treads], view.grain)
    hung = numbered((part.unit, part.stated_storey) for part in material.cuts)[1].tobytes()
    doors = subject.once(("doors", alike, hung), lambda: swings(material.cuts, gaps, regions, treads, mm))
    walks = arrows(stairs, view, storey.level, [each.level for each in building.storeys], mm)
    openings = openings_in(view, subject, storey, material.cuts)
    high = [shapely.MultiPoint(each.points).oriented_envelope.boundary for each in openings if each.above]
    signs = [
        *(Figure("opening-above", outline, _ABOVE) for outline in high),
        *doors,
        *(figure for _, points in walks for figure in arrow_marks(points, mm)),
    ]
    marks = [*tints(regions, coloured=not building.material), *walls, *zone_outlines(regions), *material.marks, *signs]

    obstacles = [*material.cuts.values(), *(figure.geometry for figure in [*walls, *signs])]
    obstacles += [region.boundary for space, region in regions.items() if space.space in ("outdoor", "zone")]
    if walks:
        ways = [path(*points) for _, points in walks]
        beside = tuple(word for word, _ in walks), likeness([*ways, *obstacles, *material.lines], view.grain)
        words = subject.once(("stairs", beside), lambda: _arrow_words(walks, obstacles, material.lines, mm))
        marks += words
        obstacles += [shapely.Polygon(corners_of(text, mm)) for text in words]
    busy = [*material.lines, *(door.geometry.convex_hull for door in doors)]
    names, key = captions(regions, obstacles, busy, lambda space: measures.area(space.body.plan_area), subject)
    marks = cleared(marks + names, mm)
    if len(drawn := points_of(marks, mm)):
        holes = [shapely.MultiPoint(each.points) for each in openings]
        holes += [
            wall for tree in dict.fromkeys(each.walls for each in openings if each.above) for wall in tree.geometries
        ]
        around = likeness([*holes, shapely.box(*drawn.min(axis=0), *drawn.max(axis=0))], view.grain)
        measured = plan_dimensions(view, subject, regions, material.cuts, openings, drawn)
        marks += subject.once(("dimensions", alike, around), lambda: list(measured))
        marks += _section_marks(view, lines, points_of(marks, mm), mm)
    note = f"floor at {measures.level(storey.level)}"
    return Drawing("plan", f"{storey.title} plan", note, marks if len(drawn) else [], view.origin[:2], key)


def _arrow_words(
    walks: Sequence[tuple[str, Floats]], obstacles: Sequence[Geometry], lines: Sequence[Geometry], mm: float
) -> list[Text]:
    texts: list[Text] = []
    drawn = tree_of(lines)
    for word, points in walks:
        blocks = tree_of([*obstacles, *(shapely.Polygon(corners_of(text, mm)) for text in texts)])
        if text := arrow_word(word, points, [blocks, drawn], mm):
            texts.append(text)
    return texts


def _view_at(subject: Subject, height: float) -> View:
    right, up = np.append(subject.direction, 0), np.append(left_of(subject.direction), 0)
    return View.through(np.array([0, 0, height]), right, up, subject.building)


def _cut_height(building: Building, storey: Storey) -> float:
    top = min([other.level for other in building.storeys if other.level > storey.level] or [building.bounds[1][2]])
    return storey.level + min(_CUT, (top - storey.level) / 2)


def _regions(subject: Subject, storey: Storey, height: float) -> Regions:
    """A space that the cut misses, such as a low terrace, is cut through its own middle."""
    regions: Regions = {}
    for space in subject.building.spaces:
        if space.storey == storey.name:
            bottom, top = space.low[2], space.high[2]
            level = height if bottom < height < top else (bottom + top) / 2
            regions |= _view_at(subject, level).cuts([space])
    return regions


def _treads(view: View, stairs: Sequence[Stair], storey: Storey) -> list[Geometry]:
    """Of the stairs that lead from a storey, up or down."""
    near = [stair for stair in stairs if stair[0].height < view.origin[2] and stair[-1].height > storey.level - _CUT]
    regions = np.array([tread.region for stair in near for tread in stair], object)
    return list(shapely.transform(regions, lambda points: (points - view.origin[:2]) @ view.axes[:2, :2]))


def _section_marks(view: View, lines: Sequence[SectionLine], drawn: Floats, mm: float) -> Iterator[Mark]:
    """At either end of each section's line, clear of all else: a stroke, its letter, and an arrow the way it looks."""
    around = shapely.box(*drawn.min(axis=0) - 2 * mm, *drawn.max(axis=0) + 2 * mm)
    taken = [around]
    for line in lines:
        through, along = np.array([line.through - view.origin[:2], line.direction]) @ view.axes[:2, :2]
        through = through - (through @ along) * along
        reach = 2 * np.abs(around.bounds).max() * along
        crossed = shapely.get_coordinates(around & path(through - reach, through + reach))
        spans = (crossed if len(crossed) else shapely.get_coordinates(around)) @ along
        for span, outward in ((spans.min(), -mm * along), (spans.max(), mm * along)):
            for further in count(0.5):
                marks = _section_mark(line.letter, through + span * along + further * outward, outward, along, mm)
                hull = shapely.MultiPoint(points_of(marks, mm)).convex_hull
                if not shapely.dwithin(hull, taken, 0.4 * mm).any():
                    break
            taken.append(hull)
            yield from marks


def _section_mark(letter: str, start: Floats, outward: Floats, along: Floats, mm: float) -> list[Mark]:
    ahead = mm * left_of(along)
    arrow = [start + outward, start + 5 * outward, start + 3 * outward + 2.4 * ahead]
    return [
        Figure("section-line", path(start, start + 6 * outward), BOLD),
        Figure("section-line", shapely.Polygon(arrow), SOLID),
        Text("section-line", letter, start + 3 * outward - (2 + 1.5 * len(letter)) * ahead - [0, mm], 3.5, bold=True),
    ]
