"""A sheet as SVG, whose unit is a millimetre of paper."""

from collections.abc import Iterator
from itertools import groupby
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from brep.arrays import Floats
from genesis.export.drawings.primitives import Figure, Text, plain_marks
from genesis.export.drawings.sheet import Placed, Sheet
from genesis.export.drawings.strokes import Stroke, strokes_of, written


def as_svg(sheet: Sheet) -> bytes:
    width, height = (f"{side / sheet.mm:.0f}" for side in sheet.size)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
        ' font-family="Helvetica, Arial, sans-serif" fill-rule="evenodd" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        *(line for placed in sheet.contents for line in _group(placed, sheet)),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _group(placed: Placed, sheet: Sheet) -> Iterator[str]:
    def on_paper(points: Floats) -> Floats:
        return np.round(((points + placed.at) * [1, -1] + [0, sheet.size[1]]) / sheet.mm, 3) + 0.0

    yield f"<g aria-label={quoteattr(placed.title)}>"
    marks = plain_marks(placed.marks, sheet.mm)
    for layer, run in groupby(zip(marks, strokes_of(marks, on_paper), strict=True), key=lambda pair: pair[0].layer):
        yield f"<g data-layer={quoteattr(layer)}>"
        for mark, strokes in run:
            if isinstance(mark, Text):
                yield _text(mark, *on_paper(mark.at).tolist())
            elif strokes:
                yield f'<path {_paint(mark)} d="{"".join(map(_stroke, strokes))}"/>'
        yield "</g>"
    yield "</g>"


def _stroke(stroke: Stroke) -> str:
    return "M" + written(stroke, "%.12g %.12g", "L") + "Z" * stroke.closed


def _paint(figure: Figure) -> str:
    style = figure.style
    pen = f' stroke="{style.ink}" stroke-width="{style.weight}"' if style.weight else ""
    return f'fill="{style.fill or "none"}"{pen}' + ' stroke-dasharray="2 1"' * style.dashed


def _text(text: Text, x: float, y: float) -> str:
    turn = f' transform="rotate({-text.angle:g} {x:.12g} {y:.12g})"' if text.angle else ""
    face = f'font-size="{text.size:.3g}" fill="{text.ink}"' + ' font-weight="bold"' * text.bold
    return f'<text x="{x:.12g}" y="{y:.12g}" text-anchor="{text.anchor}" {face}{turn}>{escape(text.text)}</text>'
