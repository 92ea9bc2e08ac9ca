"""A model's elements, labels, units and state as columns of JSON, and back."""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from math import isnan
from operator import attrgetter
from typing import Any

from brep.bgraph.columns import ascending, differences, targets
from brep.bgraph.document import DamageError, Json, compact, count, field, items
from brep.bgraph.values import Values
from brep.elements import ALIVE, EdgeHalf, Element, Face, Loop, Shell, Solid, Vertex, bare_elements
from brep.errors import PreconditionError
from brep.model import Model, Table
from brep.units import MICRONS, scale_between
from brep.validate import validate

MAX_IDS = 50_000_000
"""Every id that was ever given takes memory, so a small file could otherwise ask for any amount."""

MAX_COORDINATE = 1e100  # volumes are cubes of lengths, and must stay finite
_FEW_HALVES = 20_000  # are validated sooner than NumPy loads

_TABLES: dict[type[Element], str] = {
    Solid: "solids",
    Shell: "shell_uses",
    Face: "faces",
    Loop: "loops",
    EdgeHalf: "edge_halves",
    Vertex: "vertex_uses",
}
# All but `ccw` and `prev`, which are `cw` and `next` backwards.
_LINKS: dict[type[Element], dict[str, type[Element]]] = {
    Solid: {"first": Shell, "last": Shell},
    Shell: {"solid": Solid, "next": Shell, "first": Face, "last": Face, "parent": Shell, "next_use": Shell},
    Face: {"shell": Shell, "next": Face, "loop": Loop},
    Loop: {"face": Face, "next": Loop, "half": EdgeHalf, "vertex": Vertex},
    EdgeHalf: {"loop": Loop, "cw": EdgeHalf, "mate": EdgeHalf, "radial": EdgeHalf, "vertex": Vertex},
    Vertex: {"half": EdgeHalf, "loop": Loop, "next_use": Vertex},
}


def encode_graph(values: Values) -> Json:
    """The model that `values` serves."""
    model = values.model
    if sum(len(table.slots) for table in model.tables.values()) > MAX_IDS:
        raise PreconditionError(f"a model that has made more than {MAX_IDS:,} elements cannot be saved as a b-graph")
    graph: Json = {"state": model.state}
    if model.units:
        graph["units"] = model.units
    for kind, table in model.tables.items():
        elements = list(table)
        columns = graph[_TABLES[kind]] = {"next_id": len(table.slots), "id": differences([e.id for e in elements])}
        for link in _LINKS[kind]:
            ids = [target.id if target else 0 for target in map(attrgetter(link), elements)]
            if any(ids):
                columns[link] = differences(ids)
    coordinates = list(chain.from_iterable(vertex.point for vertex in model.vertices))
    if not _in_range(coordinates):
        raise PreconditionError(f"a model with coordinates beyond {MAX_COORDINATE:g} cannot be saved as a b-graph")
    graph[_TABLES[Vertex]]["point"] = coordinates
    graph["labels"] = _encode_labels(values)
    return graph


def _in_range(coordinates: list[float]) -> bool:
    return max(map(abs, coordinates), default=0) <= MAX_COORDINATE and not any(map(isnan, coordinates))


def _encode_labels(values: Values) -> Json:
    labels = list(values.model.labels.find())
    terms: list[Any] = []
    by_text: dict[str, int] = {}  # not by value, for Python takes 1 and 1.0 to be equal
    by_identity: dict[int, int] = {}

    def place(value: Any) -> int:
        if id(value) not in by_identity:
            data = values.encode(value)
            by_identity[id(value)] = by_text.setdefault(compact(data), len(terms))
            if len(by_text) > len(terms):
                terms.append(data)
        return by_identity[id(value)]

    return {
        "next_serial": values.model.labels.next_serial,
        "serial": differences([label.serial for label in labels]),
        "element": [repr(label.element) for label in labels],
        "attribute": [place(label.attribute) for label in labels],
        "value": [place(label.value) for label in labels],
        "terms": terms,
    }


def decode_graph(graph: Json, values: Values) -> None:
    """Fill the new model that `values` serves, and validate it. If this raises, the model is of no use."""
    model = values.model
    model.set_state(field(graph, "state", str))
    if "units" in graph:
        if field(graph, "units", str) not in MICRONS:
            raise DamageError(f'"units" must be one of {", ".join(MICRONS)}')
        model.set_units(graph["units"])
    tables = {kind: field(graph, name, dict) for kind, name in _TABLES.items()}
    if sum(count(columns, "next_id", least=1) for columns in tables.values()) > MAX_IDS:
        raise DamageError(f"its ids run past {MAX_IDS:,}, which is the limit")
    ids: dict[type[Element], dict[str, Sequence[int]]] = {kind: {} for kind in tables}
    for step in (_make_elements, _read_links):
        for kind, columns in tables.items():
            try:
                ids[kind] |= step(model, model.tables[kind], columns)
            except DamageError as error:
                raise DamageError(f"{_TABLES[kind]}: {error}") from None
    _link_elements(model, ids)
    _place_vertices(model, field(tables[Vertex], "point", list))
    _decode_labels(field(graph, "labels", dict), values)
    if len(model.halves) > _FEW_HALVES:
        from brep.bgraph.manifold_check import is_surely_valid  # loads NumPy

        if is_surely_valid(ids):
            return
    validate(model)


def _make_elements(model: Model, table: Table[Any], columns: Json) -> dict[str, Sequence[int]]:
    ids = ascending(columns, "id", 1, columns["next_id"])
    elements = bare_elements(table.kind, ids, model)
    if len(ids) + 1 == columns["next_id"]:
        table.restore_run(1, elements, ALIVE)
    else:
        slots: list[Element | None] = [None] * columns["next_id"]
        for element in elements:
            slots[element.id] = element
        table.fill(slots)
    return {"id": ids}


def _read_links(model: Model, table: Table[Any], columns: Json) -> dict[str, Sequence[int]]:
    links = _LINKS[table.kind].items()
    return {link: targets(columns, link, len(table), model.tables[kind]) for link, kind in links if link in columns}


def _link_elements(model: Model, ids: dict[type[Element], dict[str, Sequence[int]]]) -> None:
    """A loop for each kind is several times quicker than `setattr`, and visits each element once."""
    solids, shells, faces, loops, halves, vertices = (table.entries for table in model.tables.values())

    def rows(kind: type[Element]) -> Iterator[tuple[Any, ...]]:
        """Each element with the ids of its `_LINKS`."""
        return zip(model.tables[kind], *[ids[kind].get(link) or repeat(0) for link in _LINKS[kind]], strict=False)

    for solid, first, last in rows(Solid):
        solid.first, solid.last, solid.instance = shells[first], shells[last], None
    for shell, owner, after, first, last, parent, next_use in rows(Shell):
        shell.solid, shell.next, shell.prev = solids[owner], shells[after], None
        shell.first, shell.last = faces[first], faces[last]
        shell.parent, shell.next_use = shells[parent], shells[next_use]
    for face, owner, after, outer in rows(Face):
        face.shell, face.next, face.prev = shells[owner], faces[after], None
        face.loop = loops[outer]
    for loop, owner, after, first, lone in rows(Loop):
        loop.face, loop.next = faces[owner], loops[after]
        loop.half, loop.vertex = halves[first], vertices[lone]
    for half, owner, after, mate, radial, start in rows(EdgeHalf):
        half.loop, half.vertex = loops[owner], vertices[start]
        half.cw, half.mate, half.radial = halves[after], halves[mate], halves[radial]
        if after:
            halves[after].ccw = half
    for vertex, first, lone, next_use in rows(Vertex):
        vertex.half, vertex.loop, vertex.next_use = halves[first], loops[lone], vertices[next_use]
    members: list[Any] = [*model.shells, *model.faces]
    for member in members:
        if member.next:
            member.next.prev = member


def _place_vertices(model: Model, coordinates: list[Any]) -> None:
    numeric = set(map(type, coordinates)) <= {int, float}
    if len(coordinates) != 3 * len(model.vertices) or not numeric or not _in_range(coordinates):
        raise DamageError(f'"point" must hold three numbers for each vertex use, none beyond {MAX_COORDINATE:g}')
    points = zip(coordinates[::3], coordinates[1::3], coordinates[2::3], strict=True)
    for vertex, point in zip(model.vertices, points, strict=True):
        vertex.point = point


def _decode_labels(columns: Json, values: Values) -> None:
    labels, next_serial = values.model.labels, count(columns, "next_serial")
    serials = ascending(columns, "serial", 0, next_serial)
    terms = [values.decode(data) for data in field(columns, "terms", list)]
    names = items(columns, "element", str, len(serials))
    attributes, contents = (items(columns, key, int, len(serials)) for key in ("attribute", "value"))
    if serials and not 0 <= min(attributes + contents) <= max(attributes + contents) < len(terms):
        raise DamageError('a label names an item that "terms" lacks')
    for serial, name, attribute, content in zip(serials, names, attributes, contents, strict=True):
        element = values.element(name)
        if element.model is None:
            raise DamageError(f"a label is on {name}, which does not exist")
        labels.next_serial = serial
        labels.add(element, terms[attribute], terms[content])
        if labels.next_serial == serial:
            raise DamageError(f"{name} has the same label twice")
    labels.next_serial = next_serial


def move_graph(values: Values, target: Model) -> list[Solid]:
    """Move what was just decoded to another model, where its ids and serials follow those already given.

    If both have units, the coordinates are converted to the target's.
    """
    source = values.model
    solids, labels, first_serial = list(source.solids), list(source.labels.find()), target.labels.next_serial
    with target.atomic():
        if len(target.solids.slots) == 1:
            target.set_state(source.state)
        if source.units and not target.units:
            target.set_units(source.units)
        elif source.units and target.units and source.units != target.units:
            factor = scale_between(source.units, target.units)
            for vertex in source.vertices:
                x, y, z = vertex.point
                vertex.point = (x * factor, y * factor, z * factor)
        for kind, table in target.tables.items():
            for number, live in enumerate(source.tables[kind].slots[1:], 1):
                element = live or values.dead.get((f"{kind.prefix}{number}", 0)) or kind.__new__(kind)
                table.add(element)
                if live is None:
                    table.remove(element)
        for label in labels:
            target.set(target.labels, "next_serial", first_serial + label.serial)
            target.labels.add(label.element, label.attribute, label.value)
        target.set(target.labels, "next_serial", first_serial + source.labels.next_serial)
    return solids
