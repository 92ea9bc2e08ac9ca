"""What drawings are made of. Places are in metres, with Y up; pens and letters are sized in millimetres of paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from brep.arrays import Floats

Geometry = Any
"""One of shapely's."""

BLACK, GREY, ACCENT, WOOD = "#1a1a1a", "#5a5a5a", "#b0402a", "#8a5424"
CAPITAL = 0.72
"""The height of a capital, as a share of a text's size."""
ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
DIMENSION_SIZE, TICK, EXTENSION = 2.5, 0.7, 1.5


class Style(NamedTuple):
    weight: float  # of the line, which is left out if this is 0
    ink: str = BLACK
    fill: str | None = None
    dashed: bool = False
    wash: bool = False  # the fill only tints the paper, and means nothing in CAD


FINE, BOLD, SOLID = Style(0.13), Style(0.5), Style(0, fill=BLACK)


class Figure(NamedTuple):
    """Lines, or polygons."""

    layer: str
    geometry: Geometry
    style: Style


class Text(NamedTuple):
    layer: str
    text: str
    at: Floats  # on the baseline
    size: float
    angle: float = 0  # degrees, counterclockwise
    anchor: str = "middle"  # or start, or end
    ink: str = BLACK
    bold: bool = False


class Dimension(NamedTuple):
    """Its line joins `start` to `end`, and its figure reads along it."""

    start: Floats
    end: Floats
    text: str
    at: Floats  # the middle of the figure's baseline

    @property
    def figure(self) -> Text:
        return Text("dimension", self.text, self.at, DIMENSION_SIZE, self.angle)

    @property
    def angle(self) -> float:
        return float(np.degrees(np.arctan2(*(self.end - self.start)[::-1]))) + 0.0


Mark = Figure | Text | Dimension


@dataclass
class Drawing:
    kind: str  # plan, elevation or section
    title: str
    note: str
    marks: list[Mark]
    origin: Floats  # the model's own coordinates of the point (0, 0)
    key: Sequence[str] = ()  # lines that go under the title


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    """A little more than a sans-serif face needs."""
    return (1.08 if bold else 1) * size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " .,:;'|!ijltfrI-²":
        return 0.33
    return 1.0 if letter in "mwMW@%" or letter > "\u2000" else 0.75 if letter.isupper() else 0.6


def path(*points: Sequence[float] | Floats) -> Geometry:
    return shapely.LineString(np.array(points))


def left_of(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]])


def heading(degrees: float | Floats) -> Floats:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def reading_angle(direction: Floats) -> float:
    """Of text along a line, so that it reads from below or from the right."""
    return 90 - (90 - round(float(np.degrees(np.arctan2(direction[1], direction[0]))), 6)) % 180


def polygons_of(geometry: Geometry) -> list[Geometry]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return list(parts[(shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)])


def lines_of(geometry: Geometry) -> Geometry:
    """All the lines of a geometry, or of an array of them, as one."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    lines = parts[(shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)]
    return shapely.multilinestrings(lines) if len(lines) else shapely.MultiLineString()


def tree_of(geometries: Sequence[Geometry]) -> shapely.STRtree:
    """Of their separate lines and polygons."""
    return shapely.STRtree(shapely.get_parts(np.array(geometries, object)))


def arrow_head(tip: Floats, toward: Floats, mm: float) -> Geometry:
    back, aside = 1.8 * mm * toward, 0.55 * mm * left_of(toward)
    return shapely.Polygon([tip, tip - back + aside, tip - back - aside])


def corners_of(text: Text, mm: float) -> Floats:
    """Of the box around its letters, descenders included."""
    return boxes_of([text], mm)[0]


def boxes_of(texts: Sequence[Text], mm: float) -> Floats:
    """The four corners of each."""
    rows = [
        (text_width(each.text, each.size, each.bold), each.size, ANCHORS[each.anchor], each.angle) for each in texts
    ]
    widths, sizes, anchors, angles = np.array(rows).reshape(-1, 4).T
    ways = heading(angles)
    along, up = mm * widths * ways, mm * sizes * left_of(ways)
    start = np.array([text.at for text in texts]).reshape(-1, 2).T - along * anchors - 0.22 * up
    return np.array([start, start + along, start + along + 1.05 * up, start + 1.05 * up]).transpose(2, 0, 1)


def points_of(marks: Sequence[Mark], mm: float) -> Floats:
    """Enough points to bound the marks."""
    points = [shapely.get_coordinates([mark.geometry for mark in marks if isinstance(mark, Figure)])]
    texts = [mark for mark in marks if isinstance(mark, Text)]
    if dimensions := [mark for mark in marks if isinstance(mark, Dimension)]:
        points.append(_dimension_lines(dimensions, mm).reshape(-1, 2))
        texts += [each.figure for each in dimensions]
    return np.concatenate([*points, boxes_of(texts, mm).reshape(-1, 2)])


def turned(mark: Mark, direction: Floats) -> Mark:
    """About (0, 0), so that what ran along X runs this way."""
    turn = np.array([direction, left_of(direction)])
    if isinstance(mark, Figure):
        return mark._replace(geometry=shapely.transform(mark.geometry, lambda points: points @ turn))
    if isinstance(mark, Text):
        return mark._replace(at=mark.at @ turn, angle=mark.angle + reading_angle(direction))
    return Dimension(mark.start @ turn, mark.end @ turn, mark.text, mark.at @ turn)


def plain_marks(marks: Sequence[Mark], mm: float) -> list[Figure | Text]:
    """For a format that has no dimensions of its own."""
    plain: list[Figure | Text] = [mark for mark in marks if not isinstance(mark, Dimension)]
    if dimensions := [mark for mark in marks if isinstance(mark, Dimension)]:
        lines = shapely.linestrings(_dimension_lines(dimensions, mm))
        plain.append(Figure("dimension", shapely.multilinestrings(lines[:, :3].ravel()), FINE))
        plain.append(Figure("dimension", shapely.multilinestrings(lines[:, 3:].ravel()), Style(0.35)))
    return plain + [each.figure for each in dimensions]


def _dimension_lines(dimensions: Sequence[Dimension], mm: float) -> Floats:
    """For each: the line, the two that cross its ends, and the two ticks."""
    start, end = np.array([(each.start, each.end) for each in dimensions]).transpose(1, 2, 0)
    along = mm * (end - start) / np.hypot(*(end - start))
    ways = EXTENSION * left_of(along), TICK * (along + left_of(along))
    lines = [[start, end], *([at - way, at + way] for way in ways for at in (start, end))]
    return np.array(lines).transpose(3, 0, 1, 2)
