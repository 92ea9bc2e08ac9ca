import random
import subprocess
import sys

import pytest
from manifold3d import Mesh64
from pytest import approx

from brep import euler
from brep.construct.assemble import assemble
from brep.construct.shapes import box, prism, pyramid
from brep.counts import count
from brep.errors import DeadElementError
from brep.geometry.measures import face_area, solid_area, solid_volume
from brep.model import Model
from brep.unary import build, by_manifold, difference, intersection, invert, unary, union
from brep.unary.operation import UnsafeError
from brep.validate import validate
from brep.walk import face_loops, loop_points, solid_faces, solid_shells, solid_vertices
from tests.brep.solids import AWKWARD, cube, face_toward, lone_vertex, refused, snapshot
from tests.brep.unary.samples import move, sound
from tests.running import derived

pytestmark = pytest.mark.usefixtures("either_engine")


def loops(solid):
    return [[loop_points(loop) for loop in face_loops(face)] for face in solid_faces(solid)]


def test_three_boxes_at_each_depth():
    model = Model()
    boxes = [box(model, (0, 0, 0), (2, 2, 2)), box(model, (1, 1, 1), (3, 3, 3)), box(model, (1, 0, 0), (3, 2, 2))]
    results = [unary(model, n, boxes) for n in (1, 2, 3, 4, 10**30)]
    assert [solid_volume(solid) for solid in results] == approx([18, 5, 1, 0, 0])
    assert [sound(model, solid).shells for solid in results] == [1, 1, 1, 0, 0]


@pytest.mark.slow
def test_one_solid_many_times_over():
    model = Model()
    pile = [cube(model)] * 15
    assert [solid_volume(unary(model, n, pile)) for n in (15, 16)] == approx([1, 0])


@pytest.mark.parametrize("make", [make for make in AWKWARD if make is not lone_vertex])
def test_a_valid_solid_comes_back_unchanged(make):
    model = Model()
    solid = make(model)
    euler.esplit(model, solid.first.first.loop.half)
    move(model, [solid], random.Random(1))
    result = unary(model, 1, solid)
    assert loops(result) == loops(solid)
    assert sound(model, result) == count(model, [solid])


def wedge(model, height, rise):
    """Its ridge runs from (1, 2, height) to (3, 2, height)."""
    return prism(model, [(1, 2, height), (1, 3, height + rise), (1, 1, height + rise)], 2 * rise)


def spike(model, height, rise):
    return pyramid(model, [(1, 1, height + rise), (3, 1, height + rise), (2, 3, height + rise)], (2, 2, height))


# The other operand of a 4 x 4 x 2 slab; then shell uses, faces, loops, edges, edge uses, vertices, vertex uses.
CONTACTS = {
    "through hole": (difference, lambda m: box(m, (1, 1, -1), (2, 2, 3)), (1, 10, 12, 24, 24, 16, 16)),
    "flush hole": (difference, lambda m: box(m, (1, 1, 0), (2, 2, 2)), (1, 10, 12, 24, 24, 16, 16)),
    "whole face": (union, lambda m: box(m, (0, 0, 2), (4, 4, 3)), (1, 10, 10, 20, 20, 12, 12)),
    "inside a face": (union, lambda m: box(m, (1, 1, 2), (2, 2, 3)), (1, 11, 12, 24, 24, 16, 16)),
    "over a corner": (union, lambda m: box(m, (3, 3, 2), (5, 5, 3)), (1, 12, 12, 28, 28, 18, 18)),
    "coplanar overlap": (union, lambda m: box(m, (2, 0, 0), (6, 4, 2)), (1, 10, 10, 20, 20, 12, 12)),
    "swallowed": (union, lambda m: box(m, (0, 1, 1), (2, 2, 2)), (1, 6, 6, 12, 12, 8, 8)),
    "whole edge": (union, lambda m: box(m, (4, 4, 0), (5, 5, 2)), (2, 12, 12, 23, 24, 14, 16)),
    "part of an edge": (union, lambda m: box(m, (4, 4, 1), (5, 5, 3)), (2, 12, 12, 25, 26, 16, 18)),
    "corner": (union, lambda m: box(m, (4, 4, 2), (5, 5, 3)), (2, 12, 12, 24, 24, 15, 16)),
    "point on a face": (union, lambda m: spike(m, 2, 1), (2, 10, 11, 18, 18, 12, 13)),
    "point under a face": (difference, lambda m: spike(m, 2, -1), (2, 10, 11, 18, 18, 12, 13)),
    "edge on a face": (union, lambda m: wedge(m, 2, 1), (2, 11, 12, 21, 22, 14, 16)),
    "edge under a face": (difference, lambda m: wedge(m, 2, -1), (1, 11, 12, 21, 22, 14, 14)),
    "edges crossing": (
        union,
        lambda m: pyramid(m, [(3, 2, 3), (5, 2, 1), (6, 1, 4)], (6, 3, 4)),
        (2, 10, 10, 20, 20, 13, 14),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTACTS)
def test_contacts_are_the_same_after_any_motion(name):
    operation, make, expected = CONTACTS[name]
    for seed in range(5):
        model = Model()
        operands = [box(model, (0, 0, 0), (4, 4, 2)), make(model)]
        if seed:
            move(model, operands, random.Random(seed))
        result = operation(model, *operands)
        c = sound(model, result)
        assert (c.shell_uses, c.faces, c.loops, c.edges, c.edge_uses, c.vertices, c.vertex_uses) == expected
        assert c.shells == 1
        assert count(model, [union(model, result)]) == c


@pytest.mark.parametrize(("gap", "shells"), [(1e-6, 1), (-1e-6, 1), (2e-5, 2)])
def test_a_gap_closes_only_within_tolerance(gap, shells):
    model = Model()
    result = union(model, cube(model), box(model, (1 + gap, 0.5, 0.5), (2, 2, 2)))
    assert (sound(model, result).shells, len(loops(result))) == (shells, 12)


def test_the_earlier_of_coplanar_faces_wins():
    model = Model()
    a, b = box(model, (0, 0, 0), (2, 2, 1)), box(model, (1, 1, 0), (4, 4, 1))
    for operands, areas in (((a, b), [4, 8]), ((b, a), [9, 3])):
        tops = [
            face for face in solid_faces(union(model, *operands)) if {z for _, _, z in loop_points(face.loop)} == {1}
        ]
        assert [face_area(face) for face in tops] == approx(areas)


def test_a_vast_cutter_or_a_far_neighbour_blurs_nothing():
    model = Model()
    vast = box(model, (0.3, -1e8, -1e8), (1e8, 1e8, 1e8))
    assert solid_volume(difference(model, cube(model), vast)) == approx(0.3)
    assert solid_volume(intersection(model, vast, cube(model))) == approx(0.7)
    assert solid_volume(union(model, cube(model), box(model, (1e8, 0, 0), (1e8 + 1, 1, 1)))) == approx(2)


def test_cavities_are_nested():
    model = Model()
    outer, middle, inner = (box(model, (low,) * 3, (5 - low,) * 3) for low in range(3))
    result = unary(model, 1, [outer, invert(model, middle), inner])
    skin, cavity, island = solid_shells(result)
    assert (skin.parent, cavity.parent, island.parent, solid_volume(result)) == (None, skin, cavity, approx(99))


def test_booleans_take_each_operand_as_its_unary_union():
    model = Model()
    doubled, block = box(model, (0, 0, 0), (2, 1, 1)), box(model, (1.5, 0, 0), (4, 1, 1))
    euler.merge_solids(model, doubled, box(model, (1, 0, 0), (3, 1, 1)))
    assert solid_volume(intersection(model, doubled, block)) == approx(1.5)
    assert solid_volume(difference(model, doubled, block)) == approx(1.5)
    negative = invert(model, doubled)
    assert solid_volume(negative) == approx(-4)
    assert solid_volume(union(model, block, negative)) == approx(2.5)
    assert solid_volume(difference(model, block, negative)) == approx(2.5)
    assert solid_volume(unary(model, 1, [block, negative])) == approx(1)


def test_a_face_that_is_not_planar_comes_back_as_triangles():
    model = Model()
    solid = cube(model)
    euler.set_vertex(model, next(v for v in solid_vertices(solid) if v.point == (1, 1, 1)), (1, 1, 1.5))
    assert sound(model, union(model, solid)).faces == 7


def test_a_bow_tie_keeps_the_lobe_that_faces_out():
    model = Model()
    points = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (2, 2), (0, 2), (2, 0))]
    sides = [[k, (k + 1) % 4, (k + 1) % 4 + 4, k + 4] for k in range(4)]
    result = union(model, assemble(model, points, [[3, 2, 1, 0], [4, 5, 6, 7], *sides]))
    assert (sound(model, result).faces, solid_volume(result)) == (5, approx(1))


@pytest.mark.parametrize("tip", [(0.5, 0.5, 1), (0.5, 0.5, 3), (7, 7, 1)])
@pytest.mark.parametrize("detached", [False, True])
def test_struts_and_lone_vertices_go(tip, detached):
    model = Model()
    solid = cube(model)
    half = face_toward(solid, (0, 0, 1)).loop.half
    vertex, strut = euler.mev(model, half.mate.vertex, half)
    euler.set_vertex(model, vertex, tip)
    if detached:
        euler.keml(model, strut.mate)
    result = union(model, solid)
    assert (sound(model, result).edges, solid_area(result)) == (12, approx(6))


def test_what_has_no_volume_is_empty_and_still_an_operand():
    model = Model()
    lamina = assemble(model, [(0, 0, 0), (2, 0, 1), (2, 2, 1), (0, 2, 0)], [[0, 1, 2, 3], [3, 2, 1, 0]])
    shrunk, solid = cube(model), cube(model)
    for vertex in solid_vertices(shrunk):
        euler.set_vertex(model, vertex, (0.5, 0.5, 1))
    for nothing in (lamina, shrunk, lone_vertex(model), union(model), difference(model, solid, solid)):
        for empty in (union(model, nothing), intersection(model, solid, nothing), difference(model, nothing, solid)):
            assert empty.first is None
        assert loops(union(model, nothing, solid)) == loops(difference(model, solid, nothing)) == loops(solid)
    validate(model)


def test_the_snowflake_only_learns_where_it_touches_itself():
    model = derived("snowflake", depth=3).model
    (solid,) = model.solids
    result = unary(model, 1, solid)
    counts = count(model, [result])
    assert (counts.faces, counts.vertices, solid_volume(result)) == (864, 314, approx(solid_volume(solid)))
    validate(model)


def test_the_exact_triangles_are_kept_if_they_cannot_be_cleaned(monkeypatch):
    def fail(*_):
        raise UnsafeError

    monkeypatch.setattr(build, "as_polygons", fail)
    model = Model()
    result = union(model, box(model, (0, 0, 0), (2, 2, 2)), box(model, (1, 1, 1), (3, 3, 3)))
    assert sound(model, result).faces > 12
    assert solid_volume(result) == approx(15)


def test_operations_roll_back_and_refusals_change_nothing():
    model = Model()
    a, b, dead = cube(model), box(model, (0.5, 0.5, 0.5), (2, 2, 2)), cube(model)
    model.labels.add(a, "name", "a")
    euler.kssflevs(model, dead)
    before, mark = snapshot(model), model.mark()
    invert(model, union(model, a, b))
    model.rollback(mark)
    assert snapshot(model) == before
    for n in (0, -1, 1.5, True):
        with refused(model, "whole number of at least 1"):
            unary(model, n, a)
    with refused(model, "no longer exists", DeadElementError):
        difference(model, a, dead)
    with refused(model, "must be a solid"):
        union(model, a, a.first)
    with refused(model, "at least one solid"):
        intersection(model)


def test_importing_is_light():
    check = "import sys, brep.unary; sys.exit(bool({'numpy', 'igl', 'manifold3d'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_exact_booleans_load_without_scipy_and_leave_libigl_whole():
    check = """
import sys
from brep.unary.cgal import cgal
boolean = cgal().mesh_boolean
assert "scipy" not in sys.modules
import igl.copyleft.cgal
assert igl.copyleft.cgal.mesh_boolean is boolean is cgal().mesh_boolean
"""
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_what_manifold_refuses_is_left_to_libigl(monkeypatch):
    monkeypatch.setattr(by_manifold, "Mesh64", lambda points, triangles, face_id: Mesh64(points, triangles[1:]))
    model = Model()
    solids = [box(model, (0, 0, 0), (2, 2, 2)), box(model, (1, 1, 1), (3, 3, 3))]
    assert solid_volume(union(model, *solids)) == approx(15)
