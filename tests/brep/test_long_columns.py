"""A large file, whose columns are read as arrays, opens or is refused just as a small one."""

import re
from random import Random

import pytest

from brep.bgraph import document, long_columns
from brep.bgraph.document import blaming, read_document, write_document
from brep.bgraph.graph import decode_graph, encode_graph
from brep.bgraph.values import Values
from brep.errors import FileError
from brep.euler import ejoin, esplit
from brep.model import Model
from tests.brep.solids import cube, cubes_on_an_edge

SPELLINGS = ["", "-", "-0", "--1", "1-1", "+1", "01", "-01", "1.0", "1e1", " 1", "1,", "[1]", "true", "NaN", '"]"', "é"]
NUMBERS = [0, 1, -1, 2, 500, 2**31, 2**63, -(2**63), 2**64, 2**64 + 1]


def outcome(path):
    model = Model()
    try:
        with blaming(path):
            decode_graph(read_document(path)["graph"], Values(model))
    except FileError as error:
        return str(error)
    return encode_graph(Values(model))


@pytest.fixture
def path(tmp_path):
    model = Model()
    ejoin(model, esplit(model, cube(model).first.first.loop.half)[0])  # which leaves gaps among the ids
    cubes_on_an_edge(model)
    write_document(tmp_path / "a.bgraph", {"graph": encode_graph(Values(model))})
    return tmp_path / "a.bgraph"


def assert_same_both_ways(path, text, monkeypatch):
    path.write_text(text, "utf-8")
    expected = outcome(path)
    with monkeypatch.context() as patch:
        patch.setattr(document, "_LARGE", 0)
        assert outcome(path) == expected
    return expected


def test_a_sound_file(path, monkeypatch):
    text = path.read_text()
    assert hasattr(long_columns.parse(text)["graph"]["edge_halves"]["cw"], "dtype")
    assert assert_same_both_ways(path, text, monkeypatch) == read_document(path)["graph"]


@pytest.mark.parametrize("spelling", [*SPELLINGS, *NUMBERS])
def test_any_item_changed(spelling, path, monkeypatch):
    text, random = path.read_text(), Random(str(spelling))
    for item in random.sample(list(re.finditer(r"(?<=[\[,])-?\d+(?=[,\]])", text)), 4):
        assert_same_both_ways(path, f"{text[: item.start()]}{spelling}{text[item.end() :]}", monkeypatch)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"cw": [', '"cw": [1,'),
        ('"mate": [', '"cw": ['),
        ('"version": 1', '"version": NaN'),
        ('"labels": {', '"labels": [{\n   "id": [1]}], "more": {'),
        ("\n }\n}", '\n   "id": [1'),
    ],
)
def test_columns_out_of_place(old, new, path, monkeypatch):
    assert "damaged" in assert_same_both_ways(path, path.read_text().replace(old, new), monkeypatch)
