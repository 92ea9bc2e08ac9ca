"""Plans, elevations and sections. They are drawn as `primitives` on a `sheet`, which `pdf`, `svg` and `dxf` write."""

from dataclasses import replace

import numpy as np

from brep.arrays import Floats
from brep.progress import report
from genesis.export.building.building import Building
from genesis.export.building.storeys import Storey
from genesis.export.drawing_options import COMPASS, EVERY, PAPERS, Drawings
from genesis.export.drawings.context import Subject
from genesis.export.drawings.plans import plan
from genesis.export.drawings.primitives import Drawing, turned
from genesis.export.drawings.scales import USUAL, ratio, suitable_scales
from genesis.export.drawings.section_lines import section_lines
from genesis.export.drawings.sections import elevation, section
from genesis.export.drawings.sheet import Layout, Sheet, stacked
from genesis.export.drawings.stair_arrows import stairs_of
from genesis.export.drawings.title_block import Heading, Paper, papers
from genesis.logic.errors import GenesisError

_AROUND = 45  # millimetres: the least that dimensions and a title add to a drawing's width and height


def sheet_of(building: Building, wanted: Drawings, *, north_up: bool = False) -> Sheet:
    """Everything on one sheet if it can be, and otherwise on several, one below another.

    Plans are square to the building's walls, unless `north_up` keeps them as the model lies.
    """
    return stacked(_sheets(building, wanted, paged=False, north_up=north_up))


def pages_of(building: Building, wanted: Drawings) -> list[Sheet]:
    """On the least paper that holds any one drawing, with plans, elevations and sections on sheets of their own."""
    return _sheets(building, wanted, paged=True, north_up=False)


def _sheets(building: Building, wanted: Drawings, *, paged: bool, north_up: bool) -> list[Sheet]:
    subject = Subject(building)
    choices = papers([wanted.paper] if wanted.paper else list(PAPERS)[paged:])
    scales = [wanted.scale] if wanted.scale else suitable_scales(building, float(subject.size.max()))
    likely = [scale for scale in scales if any(_may_hold(paper, subject.size, scale, wanted) for paper in choices)]
    along = subject.direction
    north = np.array([0.0, 1]) if north_up else along[::-1]
    for scale in (tried := (likely or scales)[:3]):
        subject.mm = scale / 1000
        subject.drawn.clear()
        drawings = [_as_it_lies(each, along) if north_up else each for each in _drawings(subject, wanted)]
        layout = Layout(drawings, Heading(wanted.project or "", scale, building.measures, north), paged)
        fitting = [paper for paper in choices if layout.fits(paper)]
        if single := next((paper for paper in fitting if paged or len(layout.pages(paper)) == 1), None):
            return layout.sheets(single)
        if fitting and (scale >= USUAL or scale == tried[-1]):
            return layout.sheets(min(fitting, key=lambda paper: len(layout.pages(paper))))
    if wanted.paper:
        width, height = layout.least_paper.size
        raise GenesisError(
            f"at {ratio(scale)} the drawings need a sheet of {width} x {height} mm, and do not fit on {wanted.paper}"
        )
    return layout.sheets(layout.least_paper)


def _may_hold(paper: Paper, size: Floats, scale: float, wanted: Drawings) -> bool:
    """Judged without drawing anything."""
    length, depth, height = 1000 * size / scale + _AROUND
    plan, side = bool(wanted.everything or wanted.plans), not wanted.plans or bool(wanted.elevations or wanted.sections)
    return (not plan or paper.holds(length, depth)) and (not side or paper.holds(min(length, depth), height))


def _drawings(subject: Subject, wanted: Drawings) -> list[Drawing]:
    building, everything = subject.building, wanted.everything
    storeys = building.storeys if everything else _storeys_named(building, wanted.plans)
    sides = COMPASS if everything and any(part.part for part in building.material) else wanted.elevations
    lines = section_lines(subject, None if everything else wanted.sections)
    report("drawing sections")
    sections = [section(subject, line) for line in lines]
    for asked, line, drawn in zip(wanted.sections, lines, sections, strict=False):
        if asked.through and not drawn.marks:
            raise GenesisError(f"section {line.letter} shows nothing: it cuts nothing, and nothing lies beyond it")
    stairs = stairs_of(building) if storeys else []
    report("drawing plans")
    plans = [plan(subject, storey, lines, stairs) for storey in storeys]
    report("drawing elevations")
    return [*plans, *(elevation(subject, side) for side in sides), *sections]


def _as_it_lies(drawing: Drawing, direction: Floats) -> Drawing:
    if drawing.kind != "plan" or not direction[1]:
        return drawing
    return replace(drawing, marks=[turned(mark, direction) for mark in drawing.marks])


def _storeys_named(building: Building, names: tuple[str, ...]) -> list[Storey]:
    known = {storey.name: [storey] for storey in building.storeys}
    for name in names:
        if name not in known and name != EVERY:
            raise GenesisError(f"there is no storey {name} to draw; the model has {', '.join(known)}")
    return list(dict.fromkeys(storey for name in names for storey in known.get(name, building.storeys)))
