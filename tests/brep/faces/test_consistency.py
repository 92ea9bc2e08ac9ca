import random

import pytest

from brep import euler
from brep.faces.consistency import face_faults, ring_faults
from brep.model import Model
from brep.walk import solid_faces
from tests.brep.polygons import COMB, SQUARE, random_region, slab, turned
from tests.brep.solids import cube

HOLE = [(1, 1), (1, 2), (2, 2), (2, 1)]


def moved(ring, step):
    return [(x + step, y) for x, y in ring]


CASES = {
    "concave": ([COMB], []),
    "hole": ([SQUARE, HOLE], []),
    "hole touching the outline": ([SQUARE, [(0, 2), (1, 3), (1, 1)]], []),
    "strut": ([[(0, 0), (1, 2), (0, 0), (4, 0), (4, 4), (0, 4)]], []),
    "lone vertex": ([SQUARE, [(1, 1)]], []),
    "bow tie": ([[(0, 0), (4, 4), (4, 0), (0, 4)]], ["self_crossing"]),
    "crossing at a vertex": ([[(0, 0), (2, 2), (5, 5), (5, -1), (2, 2), (0, 4)]], ["self_crossing"]),
    "pentagram": ([[(0, 10), (6, -8), (-9, 3), (9, 3), (-6, -8)]], ["self_crossing"]),
    "strut that leaves": ([[(0, 0), (6, 2), (0, 0), (4, 0), (4, 4), (0, 4)]], ["self_crossing"]),
    "hole outside": ([SQUARE, moved(HOLE, 9)], ["hole_outside"]),
    "hole astride": ([SQUARE, moved(HOLE, 2.5)], ["hole_outside"]),
    "holes overlapping": ([SQUARE, HOLE, moved(HOLE, 0.5)], ["hole_outside"]),
    "lone vertex outside": ([SQUARE, [(7, 1)]], ["hole_outside"]),
    "hole reversed": ([SQUARE, HOLE[::-1]], ["hole_reversed"]),
    "line": ([[(0, 0), (1, 1), (3, 3)]], ["no_area"]),
    "point": ([[(1, 1)]], ["no_area"]),
    "there and back": ([[(0, 0), (4, 0), (4, 4), (4, 0)]], ["no_area"]),
    "all hole": ([SQUARE, SQUARE[::-1]], ["no_area"]),
}


@pytest.mark.parametrize("case", CASES)
def test_faults_at_any_size_and_rotation(case):
    rings, faults = CASES[case]
    for seed, size, shift in [(seed, *pose) for seed in range(4) for pose in ((1, 0), (1e-3, 5), (1e4, 1e7))]:
        placed = [turned([(x, y, 0) for x, y in ring], seed, size, shift) for ring in rings]
        assert ring_faults(placed, 1e-5 * size) == faults


@pytest.mark.parametrize(("lift", "faults"), [(1e-7, []), (1e-4, ["non_planar"]), (2, ["non_planar"])])
def test_a_lifted_corner_warps_one_face(lift, faults):
    model = Model()
    solid = cube(model)
    euler.set_vertex(model, next(v for v in model.vertices if v.point == (1, 1, 1)), (1, 1, 1 + lift))
    assert [fault for face in solid_faces(solid) for fault in face_faults(model, face)] == faults


def test_random_sound_faces_have_no_fault():
    for seed in range(20):
        model = Model()
        slab(model, *random_region(random.Random(seed)), seed=seed)
        assert not any(face_faults(model, face) for face in model.faces)


@pytest.mark.parametrize(("width", "faults"), [(1e-6, ["no_area"]), (1e-4, [])])
def test_a_concave_face_has_area_only_if_it_has_width(width, faults):
    ell = [(0, 0, 0), (1, 0, 0), (1, width, 0), (width, width, 0), (width, 1, 0), (0, 1, 0)]
    assert ring_faults([ell], 1e-5) == faults
    assert ring_faults([ell, [(width / 2, width / 2, 0)]], 1e-5) == faults  # with a hole, it is tested the general way
