"""The material in a view: what is cut, filled, and what lies beyond, in outline and in detail."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import shapely

from brep.arrays import Floats, Indices
from genesis.export.building.openings import opening_of
from genesis.export.building.parts import Part, numbered
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import View
from genesis.export.drawings.likeness import in_steps
from genesis.export.drawings.primitives import GREY, WOOD, Figure, Geometry, Mark, Style, polygons_of
from genesis.export.drawings.stair_arrows import is_stair
from genesis.export.drawings.visibility.hidden_lines import unhidden, visible_edges
from genesis.export.drawings.visibility.occlusion import DepthGrid

POCHE = Style(0.5, fill="#2b2b2b")
_SOFT = Style(0.09, GREY, "#a9a9a9")
_LIGHT = Style(0.5, fill="#c9c9c9")
_JOINERY = Style(0.13, fill="#ffffff", wash=True)
_DOOR = Style(0.18, WOOD, "#ecd3ae")
_GLASS = Style(0.13, "#2d6a94", "#cfe6f5")
OUTLINE, _DETAIL = Style(0.35), Style(0.13, GREY)
_IN_ORDER = (_SOFT, _LIGHT, _JOINERY, _DOOR, _GLASS, POCHE)
_THICKEST_PANE = 0.03  # metres


class Material(NamedTuple):
    marks: list[Mark]
    cuts: dict[Part, Geometry]
    lines: list[Geometry]  # all that shows beyond
    key: Hashable  # the same for views that cut alike


def material_in(view: View, subject: Subject, depth: float = np.inf) -> Material:
    """Parts that lie wholly more than `depth` beyond the cut are left out. Storeys that are alike are drawn once."""
    building, toward = subject.building, view.axes[:, 2]
    far, near = (ends - view.origin @ toward for ends in building.boxes.spans(toward))
    rows = np.flatnonzero((far < 0) & (near > -depth))
    cut = rows[near[rows] > 0]
    ordered, key = _in_order(view, subject, cut)
    parts = [building.material[row] for row in ordered.tolist()]

    def cut_and_filled() -> tuple[list[Geometry | None], list[Figure]]:
        cuts = view.cuts(building.material[row] for row in cut.tolist())
        return [cuts.get(part) for part in parts], _filled(view, cuts, subject.mm)

    regions, filled = subject.once(key, cut_and_filled)
    rows, grid = unhidden(view, subject, rows)
    rows, beyond = _in_order(view, subject, rows)
    covered = [figure.geometry for figure in filled]
    outlined = subject.once((key, beyond), lambda: _outlined(view, subject, rows, grid, covered))
    cuts = {part: region for part, region in zip(parts, regions, strict=True) if region is not None}
    return Material([*outlined, *filled], cuts, [figure.geometry for figure in outlined], key)


def _in_order(view: View, subject: Subject, rows: Indices) -> tuple[Indices, Hashable]:
    """Sorted by their poses in the view, and a key to what they are and how they stand."""
    boxes = subject.building.boxes
    poses = in_steps(np.column_stack([view.local(boxes.centres[rows]), boxes.axes[rows].reshape(-1, 9)]), view.grain)
    order = np.lexsort(poses.T)
    return rows[order], (view.axes.tobytes(), subject.likenesses[rows[order]].tobytes(), poses[order].tobytes())


def layer_of(part: Part) -> str:
    return part.part or part.type or "solid"


def _filled(view: View, cuts: dict[Part, Geometry], mm: float) -> list[Figure]:
    groups: dict[tuple[Style, str], list[Geometry]] = {}
    for part, region in cuts.items():
        groups.setdefault((_style_of(part), layer_of(part)), []).append(region)
    figures = []
    for (style, layer), regions in sorted(groups.items(), key=lambda group: _IN_ORDER.index(group[0][0])):
        # A frame, its leaf and its panes each keep their own outline.
        apart = regions if style in (_JOINERY, _DOOR, _GLASS) else [view.united(regions)]
        figures += [Figure(layer, region, _lightened(style, region, mm)) for region in apart if polygons_of(region)]
    return figures


def _lightened(style: Style, region: Geometry, mm: float) -> Style:
    """A heavy pen would blot out what is thin on paper, such as the layers of a wall."""
    thickness = 2 * region.area / region.length / mm
    return style._replace(weight=min(style.weight, 0.5 if thickness > 0.95 else 0.35 if thickness > 0.6 else 0.18))


def _style_of(part: Part) -> Style:
    if part.type == "insulation":
        return _SOFT
    if "glass" in (part.material, part.type) or (part.part == "window" and not part.material and _is_pane(part)):
        return _GLASS
    if opening_of([part]) == "door":
        return _DOOR
    if opening_of([part]) or part.part in ("trim", "railing"):
        return _JOINERY
    return _LIGHT if is_stair(part) or part.type in ("roof", "dormer", "foundation") else POCHE


def _is_pane(part: Part) -> bool:
    length, width, thickness = part.body.shape.size
    return bool(thickness < min(_THICKEST_PANE, width / 10) and part.volume > 0.45 * length * width * thickness)


def _outlined(
    view: View, subject: Subject, rows: Indices, grid: DepthGrid | None, covered: list[Geometry]
) -> list[Figure]:
    segments, owners, outlines = visible_edges(view, subject, rows, grid, covered)
    layers, numbers = numbered(layer_of(subject.building.material[row]) for row in owners.tolist())
    figures = [
        Figure(f"{layer}-beyond", _joined(segments[numbers == number], view), _DETAIL)
        for number, layer in enumerate(layers)
    ]
    return [*figures, Figure("outline", _joined(outlines, view), OUTLINE)] if len(outlines) else figures


def _joined(segments: Floats, view: View) -> Geometry:
    decimals = 1 - int(np.floor(np.log10(view.grain)))
    lines = shapely.normalize(shapely.linestrings(segments.round(decimals) + 0.0))
    distinct = np.unique(shapely.get_coordinates(lines).reshape(-1, 2, 2), axis=0)
    joined = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(distinct)))
    return joined.simplify(view.grain, preserve_topology=False)
