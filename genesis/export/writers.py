"""A function for each kind of file that a design can become. What does the work loads on use."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from brep import io
from brep.bgraph.document import write_document
from brep.elements import Element
from brep.io.atomic import PathLike, write_whole
from brep.progress import report
from brep.walk import solid_of
from genesis.api import Derivation
from genesis.derivation.history import ReplayError
from genesis.export.drawing_options import Drawings
from genesis.logic.loader import outside_sources
from genesis.relations.room_spaces import Spaces, shown
from genesis.render.options import SizeLike, ViewLike

if TYPE_CHECKING:
    from genesis.export.building.building import Building


@dataclass(frozen=True)
class Request:
    """A design, a path, and the options of `genesis.save`."""

    design: Derivation
    path: PathLike
    spaces: Spaces = False
    view: ViewLike | None = None
    size: SizeLike | None = None
    highlights: Sequence[Element] = ()
    drawings: Drawings | None = None

    def building(self) -> "Building":
        from genesis.export.building.building import Building

        return Building.of(shown(self.design.model, self.spaces or "with"), self.design.model.units)

    def announce(self, verb: str) -> None:
        report(f"{verb} {Path(self.path).name} from {len(self.design.model.faces):,} faces")

    def write(self, data: bytes) -> None:
        with write_whole(self.path) as stream:
            stream.write(data)


def mesh(request: Request) -> None:
    request.announce("writing")
    io.write(request.design.model, request.path, shown(request.design.model, request.spaces))


def bgraph(request: Request) -> None:
    from brep.bgraph.graph import encode_graph
    from genesis.derivation.snapshots import Terms
    from genesis.storage.stages import encode_stages

    request.announce("writing")
    terms = Terms(request.design.model)
    graph = encode_graph(terms)
    write_document(request.path, {"stages": encode_stages(request.design, terms), "graph": graph})
    if outside := outside_sources(request.design.grammar.sources):
        message = f"{request.path} carries text from outside the grammar's folder: {', '.join(outside)}"
        warnings.warn(message, io.FileWarning, stacklevel=3)


def png(request: Request) -> None:
    from genesis.render import render

    request.announce("drawing")
    model = request.design.model
    _require_something(request, model.faces)
    marked = [solid_of(element) for element in request.highlights if element.model is model]
    solids = [*shown(model, request.spaces), *marked]
    with write_whole(request.path) as stream:
        render(solids, view=request.view, size=request.size, highlights=request.highlights).save(stream, "PNG")


def gif(request: Request) -> None:
    from genesis.export.animation import animate

    request.announce("animating")
    _require_something(request, request.design.model.faces)
    with write_whole(request.path) as stream:
        with suppress(ReplayError):  # then it shows what it can
            request.design.regain_history()
        animate(request.design, stream, request.view, request.size, request.spaces)


def pdf(request: Request) -> None:
    from genesis.export.drawings import pages_of
    from genesis.export.drawings.pdf import as_pdf

    building, wanted = _to_draw(request)
    request.write(as_pdf(pages_of(building, wanted), wanted.project or ""))


def svg(request: Request) -> None:
    from genesis.export.drawings import sheet_of
    from genesis.export.drawings.svg import as_svg

    request.write(as_svg(sheet_of(*_to_draw(request))))


def dxf(request: Request) -> None:
    from genesis.export.drawings import sheet_of
    from genesis.export.drawings.dxf import as_dxf

    # Importing ezdxf leaves garbage that holds this frame. Had that the building, Manifold would report leaks at exit.
    request.write(as_dxf(sheet_of(*_to_draw(request), north_up=True), request.design.model.units or "metre"))


def bill(request: Request) -> None:
    from genesis.export.bill import bill

    request.announce("writing")
    request.write(bill(request.building()))


def ifc(request: Request) -> None:
    from genesis.export.ifc import as_ifc

    request.announce("writing")
    request.write(as_ifc(request.building()))


def _to_draw(request: Request) -> tuple["Building", Drawings]:
    """A project that is given no name has that of its grammar."""
    from genesis.export.building.parts import as_text, spoken

    request.announce("drawing")
    building, wanted = request.building(), request.drawings or Drawings()
    _require_something(request, building.parts)
    grammar = spoken(Path(request.design.grammar.name).stem).title()
    return building, wanted._replace(project=as_text(grammar if wanted.project is None else wanted.project))


def _require_something(request: Request, contents: object) -> None:
    if not contents:
        raise io.FileError(f"cannot draw {request.path}: the model is empty")
