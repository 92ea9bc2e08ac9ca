"""A sheet as DXF, at full size in the model's own units. Lettering and pens are sized for plotting at its scale."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from typing import Any

from ezdxf import options  # type: ignore[attr-defined]
from ezdxf.enums import InsertUnits
from ezdxf.filemanagement import new
from ezdxf.render.arrows import ARROWS

from brep.units import scale_between
from genesis.export.drawings.dxf.entities import STYLE, Entities
from genesis.export.drawings.primitives import CAPITAL, DIMENSION_SIZE, EXTENSION, TICK
from genesis.export.drawings.sheet import Sheet

_UNITS = {
    "micron": InsertUnits.Microns,
    "millimetre": InsertUnits.Millimeters,
    "centimetre": InsertUnits.Centimeters,
    "metre": InsertUnits.Meters,
    "inch": InsertUnits.Inches,
    "foot": InsertUnits.Feet,
}
_RECORD_COUNT = re.compile(r"(\n  2\nBLOCK_RECORD\n.*?\n 70\n)(\d+)", re.DOTALL)


def as_dxf(sheet: Sheet, units: str) -> bytes:
    """ezdxf writes the document, and the entities are put into its text."""
    per_metre = scale_between("metre", units)
    with _without_dates():
        document = _document(sheet, units, per_metre)
        drawn = Entities(document, per_metre, sheet.mm * per_metre)
        for placed in sheet.contents:
            drawn.add(placed.marks, sheet.origin + placed.at)
        if drawn.blocks:
            document.acquire_arrow(ARROWS.oblique)
        # ezdxf would declare these in the order of a set, which differs from one process to the next.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.write(stream := StringIO())
    text = _RECORD_COUNT.sub(lambda found: f"{found[1]}{int(found[2]) + len(drawn.records)}", stream.getvalue(), 1)
    pieces, start = [], 0
    for opening, closing, added in (
        ("TABLE\n  2\nBLOCK_RECORD", "ENDTAB", drawn.records),
        ("SECTION\n  2\nBLOCKS", "ENDSEC", drawn.blocks),
        ("SECTION\n  2\nENTITIES", "ENDSEC", drawn.entities),
    ):
        end = text.index(f"  0\n{closing}\n", text.index(f"  0\n{opening}\n", start))
        pieces += [text[start:end], *added]
        start = end
    return document.encode("".join([*pieces, text[start:]]))


@contextmanager
def _without_dates() -> Iterator[None]:
    """This option is ezdxf's one way to leave out times and random ids."""
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _document(sheet: Sheet, units: str, per_metre: float) -> Any:
    document, mm = new("R2010", units=_UNITS[units]), sheet.mm * per_metre
    document.header["$LWDISPLAY"] = 1
    document.styles.add(STYLE, font="arial.ttf")
    document.linetypes.add("DASHED", [3 * mm, 2 * mm, -mm])
    sizes = {"dimtxt": CAPITAL * DIMENSION_SIZE, "dimtsz": TICK, "dimexe": EXTENSION, "dimexo": 0, "dimgap": 0.5}
    style = {name: mm * size for name, size in sizes.items()} | {"dimtad": 0, "dimtih": 0, "dimtoh": 0}
    document.dimstyles.new(STYLE, style | {"dimtxsty": STYLE})
    low, high = per_metre * sheet.origin, per_metre * (sheet.origin + sheet.size)
    document.modelspace().reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(1.05 * (high - low)[1], (low + high) / 2)
    return document
