"""Marks as the tags of DXF entities. These are what ezdxf would write, but it takes twenty times as long over each."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import atan2, cos, degrees, sin
from typing import Any

import numpy as np
from ezdxf import colors
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from brep.arrays import Floats
from genesis.export.drawings.material import POCHE
from genesis.export.drawings.primitives import (
    ACCENT,
    BLACK,
    CAPITAL,
    DIMENSION_SIZE,
    EXTENSION,
    TICK,
    Dimension,
    Figure,
    Mark,
    Text,
    heading,
    left_of,
)
from genesis.export.drawings.strokes import Stroke, strokes_of, written

STYLE = "GENESIS"
"""The name of the styles of text and dimensions."""

_ANCHORS = {"start": 0, "middle": 1, "end": 2}
_FOREGROUND = {BLACK, POCHE.fill}  # black on paper, and white on a dark screen
_LONGEST_LAYER = 200


def _tags(text: str) -> str:
    """Lines of DXF from `code=value` pairs."""
    return "".join(f"{code:>3}\n{value}\n" for code, value in (pair.split("=") for pair in text.split()))


def _entity(kind: str, tags: str) -> str:
    """A format whose first fields are a handle, the owner's, and the tags of layer and pen."""
    return _tags(f"0={kind} 5=%s 330=%s 100=AcDbEntity") + "%s" + _tags(tags)


def _at(code: int) -> str:
    return f"{code}=%s {code + 10}=%s {code + 20}=0.0"


_CORNER = _tags("10=%s 20=%s")
_POLYLINE = _entity("LWPOLYLINE", "100=AcDbPolyline 90=%d 70=%d") + "%s"
_RING = _tags("92=%d 72=0 73=1 93=%d") + "%s" + _tags("97=0")
_OUTER, _HOLE = 3, 2
_HATCH = _entity("HATCH", "100=AcDbHatch 10=0.0 20=0.0 30=0.0 210=0.0 220=0.0 230=1.0 2=SOLID 70=1 71=0 91=%d")
_HATCH += "%s" + _tags("75=0 76=1 98=0")
_TEXT = _entity("TEXT", f"100=AcDbText {_at(10)} 40=%s 1=%s 50=%s 7={STYLE} 72=%d {_at(11)} 100=AcDbText")
_DIMENSION = _entity(
    "DIMENSION",
    f"100=AcDbDimension 280=0 2=%s 3={STYLE} {_at(10)} {_at(11)} 70=160 71=5 1=%s"
    f" 100=AcDbAlignedDimension {_at(13)} {_at(14)} 50=%s 100=AcDbRotatedDimension"
    " 1001=ACAD 1000=DSTYLE 1002={ 1070=279 1070=2 1002=}",  # its figure may be moved without a leader
)
_RECORD = _tags(
    "0=BLOCK_RECORD 5=%s 330=%s 100=AcDbSymbolTableRecord 100=AcDbBlockTableRecord 2=%s 340=0 70=0 280=1 281=0"
)
_BLOCK = _entity("BLOCK", "100=AcDbBlockBegin 2=%s 70=1 10=0.0 20=0.0 30=0.0 3=%s 1=")
_END = _entity("ENDBLK", "100=AcDbBlockEnd")
_LINE = _entity("LINE", f"100=AcDbLine {_at(10)} {_at(11)}")
_TICK = _entity("INSERT", f"100=AcDbBlockReference 2=_OBLIQUE {_at(10)} 41=%s 42=%s 50=%s")
_FIGURE = _entity("MTEXT", f"100=AcDbMText {_at(10)} 40=%s 71=5 1=%s 7={STYLE} 50=%s")
_POINT = _entity("POINT", f"100=AcDbPoint {_at(10)}")
_ON_0, _ON_DEFPOINTS = _tags("8=0"), _tags("8=Defpoints")


class Entities:
    """The text of each entity of the model space, and of the block that pictures each dimension and its record.

    The document gives them handles, and is given their layers.
    """

    def __init__(self, document: Any, per_metre: float, mm: float) -> None:
        self.entities: list[str] = []
        self.blocks: list[str] = []
        self.records: list[str] = []
        self._document, self._per_metre, self._mm = document, per_metre, mm
        self._handle: Callable[[], str] = document.entitydb.next_handle
        self._space = document.modelspace().block_record_handle
        self._traits = cache(self._new_traits)

    def add(self, marks: Sequence[Mark], shift: Floats) -> None:
        def placed(points: Floats) -> Floats:
            return np.round((points + shift) * self._per_metre, 9) + 0.0

        for mark, strokes in zip(marks, strokes_of(marks, placed), strict=True):
            if isinstance(mark, Figure):
                self.entities += self._figure(mark, strokes) if strokes else ()
            elif isinstance(mark, Text):
                self.entities.append(self._text(mark, *placed(mark.at).tolist()))
            else:
                self._dimension(mark, placed)

    def _figure(self, figure: Figure, strokes: list[Stroke]) -> Iterator[str]:
        layer, _, style = figure
        corners = [written(stroke, _CORNER) for stroke in strokes]
        if style.fill and not style.wash and strokes[0].closed:
            polygons: list[list[str]] = []
            for stroke, text in zip(strokes, corners, strict=True):
                if not stroke.hole:
                    polygons.append([])
                polygons[-1].append(_RING % (_HOLE if stroke.hole else _OUTER, stroke.size, text))
            traits = self._traits(layer, style.fill)
            for rings in polygons:
                yield _HATCH % (self._handle(), self._space, traits, len(rings), "".join(rings))
        traits = self._traits(layer, style.ink, style.weight, style.dashed)
        for stroke, text in zip(strokes, corners, strict=True):
            yield _POLYLINE % (self._handle(), self._space, traits, stroke.size, stroke.closed, text)

    def _text(self, text: Text, x: float, y: float) -> str:
        head = self._handle(), self._space, self._traits(text.layer, text.ink)
        height = CAPITAL * text.size * self._mm
        return _TEXT % (*head, x, y, height, _literal(text.text), float(text.angle), _ANCHORS[text.anchor], x, y)

    def _dimension(self, dimension: Dimension, placed: Callable[[Floats], Floats]) -> None:
        """It measures between its feet, where the lines that cross its ends begin."""
        aside = self._mm / self._per_metre * left_of(heading(dimension.angle))
        feet = np.array([dimension.start, dimension.end]) - EXTENSION * aside
        first, second, middle = placed(np.array([*feet, dimension.at + CAPITAL * DIMENSION_SIZE / 2 * aside])).tolist()
        turn, reach = atan2(second[1] - first[1], second[0] - first[0]), EXTENSION * self._mm
        start, end, first_tip, second_tip = (
            (x - times * reach * sin(turn), y + times * reach * cos(turn))
            for times in (1, 2)
            for x, y in (first, second)
        )
        name, angle, traits = f"*D{len(self.blocks) + 1}", degrees(turn), self._traits("dimension", BLACK)
        tick, height = 2 * TICK * self._mm, CAPITAL * DIMENSION_SIZE * self._mm
        picture: list[tuple[Any, ...]] = [
            (_BLOCK, _ON_0, name, name),
            (_LINE, _ON_0, *first, *first_tip),
            (_LINE, _ON_0, *second, *second_tip),
            *((_TICK, traits, *at, tick, tick, angle) for at in (start, end)),
            (_LINE, _ON_0, *start, *end),
            (_FIGURE, traits, *middle, height, dimension.text, angle),
            *((_POINT, _ON_DEFPOINTS, *at) for at in (start, first, second)),
            (_END, _ON_0),
        ]
        record = self._handle()
        self.records.append(_RECORD % (record, self._document.block_records.head.dxf.handle, name))
        self.blocks.append("".join(form % (self._handle(), record, *fields) for form, *fields in picture))
        fields = (name, *start, *middle, dimension.text, *first, *second, angle)
        self.entities.append(_DIMENSION % (self._handle(), self._space, traits, *fields))

    def _new_traits(self, layer: str, color: str, weight: float | None = None, dashed: bool = False) -> str:
        name = re.sub(r"[^\w -]", "_", layer)[-_LONGEST_LAYER:].strip() or "_"
        if name not in self._document.layers:
            self._document.layers.add(name)
        tags = ["6=DASHED"] * dashed
        if color not in _FOREGROUND:
            tags += [f"62={colors.RED if color == ACCENT else colors.GRAY}", f"420={int(color[1:], 16)}"]
        if weight is not None:
            tags.append(f"370={min(VALID_DXF_LINEWEIGHTS, key=lambda hundredths: abs(hundredths - 100 * weight))}")
        return _tags("8=%s") % name + _tags(" ".join(tags))


def _literal(text: str) -> str:
    """So that nothing is taken for a control code, a field or an escaped character."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text
