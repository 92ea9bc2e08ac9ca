"""The one table of file formats. Reading, writing, help, errors and the manual's table all come from it."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypedDict

from brep import io, outlines
from brep.elements import Solid
from brep.io.atomic import PathLike
from brep.io.placement import Turns, attributes_with_coordinates, place, read_units
from brep.model import Model
from genesis.derivation.stepper import Keep
from genesis.export import writers

Kind = Literal["derivation", "mesh", "building", "picture", "drawing"]
KINDS: tuple[Kind, ...] = ("derivation", "mesh", "building", "picture", "drawing")
"""In the order of writing: what cannot be made again comes first, and what is slow last, in case of Ctrl-C."""


class Reading(TypedDict):
    """How a file is to be read: the keywords of `genesis.read`."""

    units: str | None
    up: str | None
    turn: Turns
    repair: bool


PLAINLY = Reading(units=None, up=None, turn=(), repair=False)


@dataclass(frozen=True)
class Format:
    name: str
    kind: Kind
    written: str  # what a file that we write holds, for the manual
    write: Callable[[writers.Request], None] | None
    taken: str = ""  # what we take from one that we read
    read: Callable[[Model, PathLike, Reading], list[Solid]] | None = None
    keep: Keep = "nothing"  # how much of the history writing needs
    extra: tuple[str, str] | None = None  # the module that it needs, and the extra that brings that
    page: str = ""  # of the manual


def _read_mesh(model: Model, path: PathLike, reading: Reading) -> list[Solid]:
    return io.read(model, path, **reading)


def _read_outlines(model: Model, path: PathLike, reading: Reading) -> list[Solid]:
    """They lie on the ground, whichever way is up in other files."""
    solids = outlines.read(model, path, reading["units"])
    place(model, solids, None, None, reading["turn"])
    return solids


def _read_bgraph(model: Model, path: PathLike, reading: Reading) -> list[Solid]:
    from brep.bgraph.graph import move_graph
    from genesis.storage.saved import Saved

    saved = Saved(path).terms
    if reading["units"]:
        saved.model.set_units(read_units(reading["units"]))
    turned = reading["turn"] or (reading["up"] or "z").lower() != "z"
    left = attributes_with_coordinates(saved.model) if turned else []
    solids = move_graph(saved, model)
    place(model, solids, None, reading["up"], reading["turn"])
    if left:
        message = f"{path}: its solids are turned, but not the points or directions in its labels {', '.join(left)}"
        warnings.warn(message, io.FileWarning, stacklevel=3)
    return solids


_HANDOVER, _PICTURES = "../guide/handover.md#", "../guide/pictures.md"
_DRAWINGS, _SHEETS = "../guide/drawings.md", "Plans, elevations and sections"
_FLAT = "Closed outlines, as flat solids"

FORMATS: dict[str, Format] = {
    **{
        extension: Format(
            row.name,
            "mesh",
            row.written,
            writers.mesh if row.writer else None,
            row.taken,
            _read_mesh if row.reader else None,
        )
        for extension, row in io.FORMATS.items()
    },
    ".bgraph": Format(
        "b-graph",
        "derivation",
        "The exact model and its derivation",
        writers.bgraph,
        "The same",
        _read_bgraph,
        keep="steps",
        page="bgraph.md",
    ),
    ".png": Format("PNG", "picture", "A picture", writers.png, page=_PICTURES),
    ".gif": Format("GIF", "picture", "An animation of the steps", writers.gif, keep="changes", page=_PICTURES),
    ".pdf": Format("PDF", "drawing", f"{_SHEETS}, a page for each sheet", writers.pdf, page=_DRAWINGS),
    ".svg": Format("SVG", "drawing", _SHEETS, writers.svg, _FLAT, _read_outlines, page=_DRAWINGS),
    ".dxf": Format("DXF", "drawing", _SHEETS, writers.dxf, _FLAT, _read_outlines, page=_DRAWINGS),
    ".geojson": Format(
        "GeoJSON", "drawing", "", None, "Footprints as flat solids, in metres, with their properties", _read_outlines
    ),
    ".json": Format("GeoJSON", "drawing", "", None, "The same", _read_outlines),
    ".csv": Format("CSV", "building", "A bill of materials", writers.bill, page=_HANDOVER + "the-bill-of-materials"),
    ".ifc": Format(
        "IFC", "building", "An IFC4 building", writers.ifc, extra=("ifcopenshell", "ifc"), page="../guide/ifc.md"
    ),
}
READABLE = tuple(extension for extension, row in FORMATS.items() if row.read)
WRITABLE = tuple(extension for extension, row in FORMATS.items() if row.write)


def format_of(path: PathLike) -> Format | None:
    return FORMATS.get(Path(path).suffix.lower())


def kind_of(path: PathLike) -> Kind | None:
    row = format_of(path)
    return row.kind if row else None


def usable_format(path: PathLike, verb: Literal["read", "write"]) -> Format:
    """Raises `FileError` unless this installation can read, or write, such a file."""
    row = FORMATS[io.known_extension(path, READABLE if verb == "read" else WRITABLE, verb)]
    if row.extra and find_spec(row.extra[0]) is None:
        module, extra = row.extra
        raise io.FileError(
            f'cannot {verb} {path}: {row.name} needs {module}; in the checkout, run: pip install ".[{extra}]"'
        )
    return row


def keep_for(*paths: PathLike) -> Keep:
    """Steps take memory, so they are kept only if a file needs them."""
    needs = {row.keep for path in paths if (row := format_of(path))}
    return "changes" if "changes" in needs else "steps" if "steps" in needs else "nothing"


def manual_table() -> str:
    rows = ["| Format | Extension | Written | Read |", "|---|---|---|---|"]
    for extension, row in FORMATS.items():
        name = f"[{row.name}]({row.page})" if row.page else row.name
        rows.append(f"| {name} | `{extension}` | {row.written} | {row.taken} |")
    return "\n".join(rows) + "\n"
