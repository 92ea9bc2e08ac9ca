import pytest

from genesis import GenesisError
from tests.running import answers, built

CUBE = "box([0,0,0], [1,1,1], S)"
WARPED = f"{CUBE}, v_coord(V, [1,1,1]), set_vertex(V, [1,1,2])"
CUT = f"{CUBE}, findall(F, face(F), Fs), forall(member(F, Fs), triangulate_face(F))"
CROSSED = f"{CUBE}, box([0.5,0.5,0.5], [2,2,2], T), merge_solids(S, T), box([5,5,5], [6,6,6], _)"


def test_an_inconsistent_face_is_found_and_repaired():
    assert answers("inconsistent_face(_, Why)", f"initial :- {WARPED}.") == ["Why = non_planar"]
    design = built(f"{WARPED}, repair_faces(S)")
    assert (design.query("inconsistent_face(_, _)"), len(design.model.faces)) == ([], 7)


def test_triangulation_gives_its_faces_and_is_undone_on_backtracking():
    assert len(built(f"{CUBE}, top(F, S), triangulate_face(F, [F, _])").model.faces) == 7
    assert len(built(f"{CUBE}, top(F, S), (triangulate_face(F), fail ; true)").model.faces) == 6


@pytest.mark.parametrize(("call", "faces"), [("S", 7), ("S, keep_labels", 7), ("S, ignore_labels", 6)])
def test_merging(call, faces):
    assert len(built(f"{CUT}, top(T, S), make_label(T, mark, a), merge_coplanar({call})").model.faces) == faces


def test_merging_names_its_choices():
    with pytest.raises(GenesisError, match="keep_labels or ignore_labels"):
        built(f"{CUBE}, merge_coplanar(S, all)")


def test_self_intersection_from_any_end():
    design = built(CROSSED)
    assert [answer["S"].id for answer in design.query("self_intersects(S)")] == [1]
    pairs = [
        sorted((answer["A"].id, answer["B"].id) for answer in design.query(f"{bound} self_intersection(_, A, B, _)"))
        for bound in ("", "face(A),", "face(B),")
    ]
    assert len(pairs[0]) == 12
    assert pairs[0] == pairs[1] == pairs[2]


def test_self_intersection_follows_the_model():
    goal = "self_intersection(S, _, F, _), face_sh(F, Sh), ksflevs(Sh), \\+ self_intersection(S, _, _, _)"
    assert len(built(f"{CROSSED}, {goal}").model.faces) == 12
