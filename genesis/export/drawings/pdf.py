"""Sheets as the pages of a PDF: lines and text, true to scale."""

from io import BytesIO
from typing import Any

import numpy as np
from reportlab.lib.units import mm as points_per_mm
from reportlab.pdfgen.canvas import Canvas

from brep.arrays import Floats
from genesis.export.drawings.pdf_fonts import Fonts, is_western
from genesis.export.drawings.primitives import ANCHORS, Style, Text, plain_marks, text_width
from genesis.export.drawings.sheet import Placed, Sheet
from genesis.export.drawings.strokes import Stroke, strokes_of
from genesis.logic.errors import GenesisError

_LONGEST_SIDE = 14400  # points: readers show no larger page


def as_pdf(sheets: list[Sheet], title: str) -> bytes:
    canvas, fonts = Canvas(stream := BytesIO(), invariant=True, pageCompression=True, pdfVersion=(1, 5)), Fonts()
    canvas.setTitle(title)
    canvas.setCreator("Genesis")
    canvas.setViewerPreference("PrintScaling", "None")
    for number, sheet in enumerate(sheets):
        size = np.rint(sheet.size / sheet.mm)
        if size.max() * points_per_mm > _LONGEST_SIDE:
            raise GenesisError(f"a sheet {size.max():.0f} mm long is too large for PDF; choose a smaller scale")
        canvas.setPageSize((size * points_per_mm).tolist())
        canvas.scale(points_per_mm, points_per_mm)
        canvas.setLineJoin(1)
        canvas.bookmarkPage(page := str(number))
        canvas.addOutlineEntry(", ".join(placed.title for placed in sheet.contents[:-1]), page)
        for placed in sheet.contents:
            _drawing(canvas, placed, sheet.mm, fonts)
        canvas.showPage()
    canvas.save()
    fonts.warn()
    return stream.getvalue()


def _drawing(canvas: Any, placed: Placed, mm: float, fonts: Fonts) -> None:
    marks = plain_marks(placed.marks, mm)
    for mark, strokes in zip(marks, strokes_of(marks, lambda points: (points + placed.at) / mm), strict=True):
        canvas.saveState()
        if isinstance(mark, Text):
            _text(canvas, mark, (mark.at + placed.at) / mm, fonts)
        else:
            _figure(canvas, mark.style, list(map(_operators, strokes)))
        canvas.restoreState()


def _operators(stroke: Stroke) -> str:
    """Writing them is several times faster than a call for each point."""
    return ("%.3f %.3f m" + " %.3f %.3f l" * (stroke.size - 1) + " h" * stroke.closed) % tuple(stroke.coordinates)


def _figure(canvas: Any, style: Style, strokes: list[str]) -> None:
    if not strokes or not (style.weight or style.fill):
        return
    canvas.setLineWidth(style.weight)
    canvas.setStrokeColor(style.ink)
    if style.fill:
        canvas.setFillColor(style.fill)
    if style.dashed:
        canvas.setDash(2, 1)
    canvas.addLiteral("\n".join([*strokes, "S" if not style.fill else "B*" if style.weight else "f*"]))


def _text(canvas: Any, text: Text, at: Floats, fonts: Fonts) -> None:
    """One that is wider in its font than was allowed for is narrowed."""
    runs = fonts.runs(text.text, text.bold)
    if not (width := text.size * sum(run.width for run in runs)):
        return
    canvas.setFillColor(text.ink)
    canvas.translate(*at.tolist())
    canvas.rotate(text.angle)
    canvas.scale(min(1, text_width(text.text, text.size, text.bold) / width), 1)
    x, plain = -width * ANCHORS[text.anchor], is_western(text.text)
    if not plain:  # so that it is found and copied as it was written, whatever glyphs show it
        canvas.addLiteral(f"/Span << /ActualText <FEFF{text.text.encode('utf-16-be').hex()}> >> BDC")
    for run in runs:
        canvas.setFont(run.font, text.size)
        canvas.drawString(x, 0, run.letters)
        x += text.size * run.width
    if not plain:
        canvas.addLiteral("EMC")
