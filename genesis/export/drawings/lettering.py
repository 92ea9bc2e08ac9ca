"""Fitting a name and an area into a room, and keeping lines out from under text."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from textwrap import wrap
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from brep.arrays import Floats
from genesis.export.drawings.primitives import (
    BLACK,
    CAPITAL,
    Figure,
    Geometry,
    Mark,
    Text,
    boxes_of,
    heading,
    left_of,
    lines_of,
    reading_angle,
    text_width,
)

_SHRINKINGS = 0.87 ** np.arange(8)
_LEGIBLE = 1.6  # millimetres
_SLIGHT = 3  # how many of them are better than turning the text
_LEADING, _MARGIN, _NOTE = 1.2, 0.3, 0.85  # as shares of the size
_GRID = 11
_ON_LINES = 0.6  # how much smaller a text may become, so as not to lie on a line
_SHARES = np.array(list(product(np.linspace(0, 1, _GRID), repeat=2)))

_Setting = tuple[float, float, list[str]]


class Caption(NamedTuple):
    layer: str
    name: str
    note: str
    size: float  # at most
    ink: str = BLACK
    bold: bool = False


class Lettered(NamedTuple):
    texts: list[Text]
    taken: Geometry
    clear: bool  # of the lines


def lettered(
    caption: Caption, region: Geometry, obstacles: Sequence[shapely.STRtree], drawn: shapely.STRtree, mm: float
) -> Lettered | None:
    """As large as it fits between the obstacles, near the middle, and off the lines that are `drawn` if it can be."""
    shapely.prepare(region)
    middle, largest = shapely.get_coordinates(region.centroid), islice(_settings(caption, region), 1)
    if (found := _best(caption, largest, region, middle, obstacles, drawn, mm)) and found.clear:
        return found  # as most are, without listing other places
    places = _places(region, middle)
    if (free := ~_meets(shapely.points(places), obstacles)).any():
        places = places[free]
    return _best(caption, _settings(caption, region), region, places, obstacles, drawn, mm)


def _best(
    caption: Caption,
    settings: Iterable[_Setting],
    region: Geometry,
    places: Floats,
    obstacles: Sequence[shapely.STRtree],
    drawn: shapely.STRtree,
    mm: float,
) -> Lettered | None:
    chosen = fallback = None
    for size, angle, names in settings:
        lines = [(name, size) for name in names] + [(caption.note, _NOTE * size)] * bool(caption.note)
        width = max(text_width(*line, caption.bold) for line in lines)
        height = _LEADING * sum(size for _, size in lines)
        along, up = mm * heading(angle), mm * left_of(heading(angle))
        halves = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * (np.array([width, height]) / 2 + _MARGIN * size)
        boxes = shapely.polygons(places[:, None] + halves @ [along, up])
        fits = shapely.contains(region, boxes)
        if (chosen := _first_clear(boxes, fits, [*obstacles, drawn])) is not None:
            break
        if fallback is None and (place := _first_clear(boxes, fits, obstacles)) is not None:
            fallback = size * _ON_LINES, (place, boxes, lines, angle, height, up)
        if fallback and size < fallback[0]:
            break
    clear = chosen is not None
    if chosen is None:
        if fallback is None:
            return None
        chosen, boxes, lines, angle, height, up = fallback[1]
    texts, top = [], height / 2
    for text, size in lines:
        at = places[chosen] + (top - size * (_LEADING + CAPITAL) / 2) * up
        texts.append(Text(caption.layer, text, at, float(size), angle, ink=caption.ink, bold=caption.bold))
        top -= _LEADING * size
    return Lettered(texts, boxes[chosen], clear)


def cleared(marks: list[Mark], mm: float) -> list[Mark]:
    """The marks, with a gap in any line that would run through a text."""
    corners = boxes_of([mark for mark in marks if isinstance(mark, Text)], mm)
    boxes = shapely.buffer(shapely.polygons(corners), 0.3 * mm, join_style="mitre")
    near, result = shapely.STRtree(boxes), []
    for mark in marks:
        if isinstance(mark, Figure) and shapely.get_dimensions(mark.geometry) == 1:
            lines = shapely.get_parts(mark.geometry)
            if (crossings := near.query(lines, "intersects")).size:
                for line, box in crossings.T:
                    lines[line] -= boxes[box]
                mark = mark._replace(geometry=lines_of(lines))
        result.append(mark)
    return result


def _meets(shapes: Geometry, obstacles: Sequence[shapely.STRtree]) -> NDArray[np.bool_]:
    met = np.zeros(len(shapes), bool)
    for tree in obstacles:
        met[tree.query(np.where(met, None, shapes), "intersects")[0]] = True
    return met


def _first_clear(boxes: Geometry, fits: NDArray[np.bool_], obstacles: Sequence[shapely.STRtree]) -> int | None:
    """The very first is clear more often than not."""
    for rows in np.split(np.flatnonzero(fits), [1]):
        if len(rows) and len(clear := rows[~_meets(boxes[rows], obstacles)]):
            return int(clear[0])
    return None


def _places(free: Geometry, middle: Floats) -> Floats:
    """Points to try, the best first."""
    widest = shapely.get_coordinates(shapely.maximum_inscribed_circle(free, free.length / 500))[:1]
    west, south, east, north = free.bounds
    grid = [west, south] + _SHARES * [east - west, north - south]
    places = np.concatenate([middle, widest, grid[np.linalg.norm(grid - middle, axis=1).argsort(kind="stable")]])
    inside = shapely.contains_xy(free, places)
    return places[inside] if inside.any() else widest


def _settings(caption: Caption, region: Geometry) -> Iterator[_Setting]:
    """Sizes, angles and ways to break the name into lines, the best first."""
    name, sizes = caption.name, [size for size in (caption.size * _SHRINKINGS).tolist() if size >= _LEGIBLE]
    breaks = [[name]]
    for count in (2, 3, 4):
        lines = wrap(name, len(name) // count + 3, break_long_words=False)
        if lines and lines not in breaks:
            breaks.append(lines)
    yield from product(sizes[:_SLIGHT], [0.0], breaks)
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(region)), axis=0)
    lengthwise = reading_angle(max(sides, key=np.linalg.norm))
    yield from product(sizes[:_SLIGHT], [lengthwise], breaks)
    yield from product(sizes[_SLIGHT:], [0.0, lengthwise], breaks)
