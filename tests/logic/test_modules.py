import pytest

from genesis import Derivation, GenesisError, Grammar
from tests.running import answers, built


def test_own_clauses_replace_a_library_predicate_for_that_grammar_alone():
    own = "member(mine, _). face_normal(_, mine)."
    assert answers("member(X, [1]), face_normal(f, N)", own) == ["X = mine, N = mine"]
    assert len(built("cube(_), face(F), point_face(F, 1), extrude_face(F, 1)", own).model.faces) == 12
    assert answers("member(X, [1])") == ["X = 1"]


def test_a_closure_is_looked_up_where_it_was_written():
    assert answers("maplist(map, [1], L)", "map(X, own(X)).") == ["L = [own(1)]"]


def test_includes_and_modules_are_found_beside_their_user(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "main.bsg").write_text(":- include('parts/a.bsg').\nhelper(main).")
    (tmp_path / "parts/a.bsg").write_text(":- use_module(b).\n:- op(700, xfx, likes).\nann likes X :- shown(X).")
    (tmp_path / "parts/b.bsg").write_text(":- module(b, [shown/1]).\nshown(X) :- helper(X).\nhelper(b).")
    design = Derivation(Grammar.load(tmp_path / "main.bsg"))
    assert design.query("ann likes X, helper(Y)") == [{"X": "b", "Y": "main"}]


def test_an_include_cycle_is_named(tmp_path):
    (tmp_path / "a.bsg").write_text(":- include(b).")
    (tmp_path / "b.bsg").write_text("\n:- include(a).")
    with pytest.raises(GenesisError, match=r"b.bsg:2:1: .*a.bsg includes itself"):
        Grammar.load(tmp_path / "a.bsg")


def test_only_grammar_text_can_be_included(tmp_path):
    (tmp_path / "notes.txt").write_text("private words here")
    (tmp_path / "a.bsg").write_text(":- include('notes.txt').")
    with pytest.raises(GenesisError, match="cannot read") as error:
        Grammar.load(tmp_path / "a.bsg")
    assert "private" not in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    path = tmp_path / "HOUSE.BSG"
    path.write_bytes(f"% a comment{newline}room('café').{newline}".encode(encoding))
    assert Derivation(Grammar.load(path)).query("room(R)") == [{"R": "café"}]
