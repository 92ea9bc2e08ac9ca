import pytest

from genesis import GenesisError
from tests.running import built

HELPERS = """
corners(S, Vs) :- tetrahedron(S), findall(V, vertex_solid(V, S), Vs).
joining(A, B, Eh) :- edgeh_v(Eh, A), other_v(Eh, B).
"""
FIGURE_2_9 = """
    corners(_, [A1, A2, A3, _]), corners(_, [B1, B2, B3, _]), corners(_, [C1, C2, _, _]),
    ksv(A1, B1), ksv(B3, C1), kvmg(A2, B2), kvmg(A3, C2),
    joining(A1, A2, Eh1), joining(B1, B2, Eh2), keg(Eh1, Eh2)
"""


def counts(design):
    return {answer["What"]: answer["N"] for answer in design.query("solid_count(_, What, N)")}


def test_figure_2_9_from_a_grammar():
    design = built(FIGURE_2_9, HELPERS)
    assert counts(design) == {
        "shells": 1, "shell_uses": 3, "faces": 12, "loops": 12, "edges": 17, "edge_uses": 18,
        "vertices": 8, "vertex_uses": 12, "handles": 0, "nonmanifold_handles": 1, "chambers": 0,
    }  # fmt: skip
    assert design.query("solid_handles(S, 0), solid_nonmanifold_handles(S, 1), solid_chambers(S, 0)")
    found = [answer["E"].kind for answer in design.query("nonmanifold(E)")]
    assert found == ["solid"] + ["shell"] * 3 + ["edge_half"] * 4 + ["vertex"] * 8


def test_the_inverses_leave_nothing_nonmanifold():
    design = built(f"{FIGURE_2_9}, meg(Eh1, Eh2), mvkg(A3, C2), mvkg(A2, B2), msv(B3, C1), msv(A1, B1)", HELPERS)
    assert design.query("nonmanifold(E)") == []
    assert counts(design)["shells"] == 3


def test_a_chamber_is_opened_and_glued_away():
    cut = "cube(S), loop(L), loop_halves(L, Ehs), unglue_chamber(Ehs, F1, F2), solid_chambers(S, 1)"
    assert counts(built(f"{cut}, glue(F1, F2)")) == counts(built("cube(_)"))


def test_the_wrong_operator_is_named():
    with pytest.raises(GenesisError, match="kvmg works within one"):
        built("corners(_, [A, B|_]), ksv(A, B)", HELPERS)
