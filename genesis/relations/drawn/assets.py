"""The model files that a grammar names. Each is kept among its `sources` as a b-graph, so a saved design carries it."""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from brep import io
from brep.bgraph.document import blaming, compact, expect
from brep.bgraph.values import Values
from brep.construct.assemble import assemble_parts
from brep.elements import Face, Shell, Solid, Vertex
from brep.euler import kssflevs
from brep.model import Model
from brep.walk import face_loops, loop_vertices, solid_faces
from genesis.logic.errors import GenesisError
from genesis.logic.loader import ASSET, LoadedProgram, SourceFile
from genesis.logic.terms import Term


def is_model_file(name: Term) -> bool:
    return type(name) is str and Path(name).suffix.lower() in io.READABLE


def asset_text(program: LoadedProgram, name: str) -> str:
    if ASSET + name not in program.sources:
        if not is_model_file(name):
            raise GenesisError(f"cannot read {name}: a drawn model is one of {', '.join(io.READABLE)}")
        path = program.access.find_within(name)
        io.read(model := Model(), path)
        program.files.append(path)
        program.sources[ASSET + name] = SourceFile(_encoded(model))
    return program.sources[ASSET + name].text


def read_ahead(program: LoadedProgram, names: Iterable[str]) -> None:
    """So that a design saved now can go on to use them. What cannot be read is an error only once it is used."""
    for name in names:
        with suppress(GenesisError, io.FileError):
            asset_text(program, name)


def add_asset(model: Model, text: str, name: str) -> list[Solid]:
    from brep.bgraph.graph import move_graph

    state = model.state
    solids = move_graph(_decoded(text, name), model)
    model.set_state(state)
    return solids


@lru_cache(maxsize=64)
def as_model(text: str, name: str, units: str | None) -> Model:
    """In these units, if the file has others. It is shared, and so only for looking at."""
    model = Model()
    if units:
        model.set_units(units)
    add_asset(model, text, name)
    return model


@lru_cache(maxsize=64)
def in_separate_bodies(text: str, name: str) -> str:
    """A file such as STL holds all its bodies as one solid, but a rule keeps, takes and adds each by itself."""
    model = _decoded(text, name).model
    for solid in list(model.solids):
        bodies: dict[Shell, list[Face]] = {}
        for face in solid_faces(solid):
            bodies.setdefault(face.shell.parent or face.shell, []).append(face)
        if len(bodies) > 1:
            for faces in bodies.values():
                _copy_faces(model, solid, faces)
            kssflevs(model, solid)
    return _encoded(model)


def _copy_faces(model: Model, solid: Solid, faces: list[Face]) -> None:
    from brep.query.shell_nesting import nest_shells

    places: dict[Vertex, int] = {}
    polygons = [
        [[places.setdefault(vertex, len(places)) for vertex in loop_vertices(loop)[::-1]] for loop in face_loops(face)]
        for face in faces
    ]
    holes = {place: loops[1:] for place, loops in enumerate(polygons)}
    made = assemble_parts(model, [vertex.point for vertex in places], [loops[0] for loops in polygons], holes)
    nest_shells(model, made.solid)
    for source, image in zip([solid, *faces], [made.solid, *made.faces], strict=True):
        model.labels.copy(source, image)


def _encoded(model: Model) -> str:
    from brep.bgraph.graph import encode_graph

    return compact(encode_graph(Values(model)))


def _decoded(text: str, name: str) -> Values:
    from brep.bgraph.graph import decode_graph

    values = Values(Model())
    with blaming(name):
        try:
            graph = json.loads(text)
        except ValueError:
            graph = None
        decode_graph(expect(graph, dict, "a carried model"), values)
    return values
