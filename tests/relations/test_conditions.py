"""The conditions of thesis section 7.3, against closed forms and trimesh."""

import random

import numpy as np
import pytest
import trimesh
from pytest import approx

from brep import euler
from brep.arrays import flatten
from brep.construct import shapes
from brep.construct.transform import transform_solid
from brep.geometry import matrices
from brep.geometry.boxes import box_of, overlap_depth
from brep.geometry.moments import solid_center, solid_moments
from brep.geometry.vectors import unit
from brep.model import Model
from brep.query import rays
from brep.query.rays import ray_hits, winding_numbers
from brep.query.spatial_index import SpatialIndex
from tests.running import built, derived

BRICK = "box([0,0,0], [2,4,6], S), make_label(S, density, 0.5)"
ELL = "prism([[0,0,0], [4,0,0], [4,2,0], [2,2,0], [2,4,0], [0,4,0]], 1, _)"


def column(design, goal, name="X"):
    return [answer[name] for answer in design.query(goal)]


def as_trimesh(model):
    arrays = flatten(model.solids)
    return trimesh.Trimesh(arrays.points, arrays.triangles, process=False)


@pytest.mark.parametrize(
    "goal",
    [
        "solid_mass(_, 24), solid_center(_, [1, 2, 3])",
        "solid_inertia(_, [[24 * 52 / 12, 0, 0], [0, 24 * 40 / 12, 0], [0, 0, 24 * 20 / 12]])",
        "top(F, _), face_inertia(F, [[8 * 16 / 12, 0, 0], [0, 8 * 4 / 12, 0], _]), face_plane(F, [0, 0, 1], 6)",
        "top(F, _), bounding_box(F, [0, 0, 6], [2, 4, 6]), coplanar([F, [9, 9, 6]]), \\+ coplanar([F, [9, 9, 7]])",
        "top(F, _), bottom(G, _), face_angle(F, G, 180), face_eh(F, A), cw_eh(A, B), eh_angle(A, B, 90)",
        "edge_half(A), eh_center(A, P), other_eh(A, B), colinear([A, P, B]), coincident(A, B), \\+ coincident(A, A)",
        "point_in_solid([1, 1, 1], S), \\+ point_in_solid([1, 1, 6], S), point_on_face([1, 1, 6], F), top(F, S)",
        "findall(D, ray_hit([1, 1, -1], [0, 0, 5], _, _, D), [1.0, 7.0]), \\+ ray_hit([1, 1, 6], [0, 0, 1], _, _, _)",
        "solid_in_box(_, [2, 4, 6], [9, 9, 9]), \\+ face_in_box(_, [1, 1, 1], [1.5, 2, 2])",
    ],
)
def test_a_brick(goal):
    assert built(BRICK).query(goal)


def test_reflex_corners_and_valleys():
    design = built(ELL)
    assert sorted(column(design, "top(F, _), edgeh_f(E, F), corner_angle(E, X)")) == approx([90] * 5 + [270])
    assert sorted(column(design, "dihedral_angle(_, X)")) == approx([90] * 34 + [270] * 2)


def test_moments_agree_with_trimesh_far_from_the_origin():
    model = derived("crystal", 20).model
    [solid], mesh = model.solids, as_trimesh(model)
    transform_solid(model, solid, matrices.translation((1e5, 0, 0)))
    moments = solid_moments(solid)
    assert np.array(moments.center) - (1e5, 0, 0) == approx(mesh.center_mass, abs=1e-9)
    assert solid_center(solid) == moments.center
    assert np.array(moments.inertia) == approx(mesh.moment_inertia, abs=1e-10)


def test_winding_numbers_count_overlaps_even_under_edges_and_vertices():
    design = built(
        "box([0,0,0], [2,2,2], A), box([1,1,1], [3,3,3], B), top(F, B), point_face(F, 1), merge_solids(A, B)"
    )
    points = "[[1.5,1.5,1.5], [0.5,0.5,0.5], [2,2,2.5], [1,1,0.5], [2,2,-1], [1,1,-1], [5,5,5]]"
    assert column(design, f"member(P, {points}), winding_number(P, _, X)") == [2, 1, 1, 1, 0, 0, 0]


def test_rays_and_winding_agree_with_trimesh():
    model, rng = derived("snowflake", depth=2).model, np.random.default_rng(0)
    space, mesh = SpatialIndex(model), as_trimesh(model)
    origins, directions = rng.uniform(-0.5, 0.5, (60, 3)), rng.normal(size=(60, 3))
    tracer = trimesh.ray.ray_triangle.RayMeshIntersector(mesh)
    points, casts, _ = tracer.intersects_location(origins, directions)
    for ray, (origin, direction) in enumerate(zip(origins.tolist(), directions.tolist(), strict=True)):
        expected = sorted(np.linalg.norm(points[casts == ray] - origin, axis=1))
        assert [hit.distance for hit in ray_hits(space, tuple(origin), tuple(direction))] == approx(expected)
        assert sum(winding_numbers(space, tuple(origin)).values()) == len(expected) % 2
    assert len(casts) > 30


@pytest.mark.parametrize("far", [0, 1e7])
def test_hits_come_in_the_order_that_testing_every_face_gives(far):
    model, rng = Model(), random.Random(1)
    for turned in [False, True] * 8:  # on a grid, so that many hits tie
        corner = [rng.randrange(3) for _ in range(3)]
        solid = shapes.box(model, corner, [each + rng.randint(1, 3) for each in corner])
        turn = matrices.rotation((1, 2, 3), turned * rng.uniform(0, 40))
        transform_solid(model, solid, matrices.multiply(matrices.translation((far, 0, 0)), turn))
    space, count = SpatialIndex(model), 0
    for direction in [(0, 0, -1), (1, 0, 0), (-1, -1, 0), (1, -2, 3)] * 8:
        origin = (far + rng.randrange(8) / 2, rng.randrange(8) / 2, rng.randrange(8) / 2)
        every = [hit for face in model.faces if (hit := rays._hit(space, origin, unit(direction), face))]
        assert ray_hits(space, origin, direction) == sorted(every, key=lambda hit: (hit.distance, hit.face.id))
        count += len(every)
    assert count > 80


def test_the_first_hit_leaves_farther_faces_untested(monkeypatch):
    design, tested, hit = built("forall(between(1, 20, Z), box([0, 0, 2 * Z], [1, 1, 2 * Z + 1], _))"), [], rays._hit
    monkeypatch.setattr(rays, "_hit", lambda *arguments: tested.append(arguments) or hit(*arguments))
    assert column(design, "once(ray_hit([0.5, 0.5, 0], [0, 0, 1], _, _, X))") == [2]
    assert len(tested) == 1


def test_an_action_on_each_hit_does_not_change_the_later_hits():
    stack = "forall(between(1, 3, Z), box([0, 0, 2 * Z], [1, 1, 2 * Z + 1], _))"
    move = "face_solid(F, S), mattranslate([2, 0, 0], M), transform_solid(S, M)"
    design = built(f"{stack}, forall(ray_hit([0.5, 0.5, 0], [0, 0, 1], F, _, _), ({move}))")
    assert column(design, "solid(S), bounding_box(S, [X, _, _], _)") == [4, 4, 4]


@pytest.mark.parametrize(
    ("other", "relations"),
    [
        ("box([1,0.5,0], [2,2,1], B)", ["adjacent_solids", "solids_touch"]),
        ("box([1,1,0], [2,2,1], B)", ["solids_touch"]),
        ("pyramid([[0,0,2], [1,0,2], [0,1,2]], [0.5,0.5,1], B)", ["solids_touch"]),
        ("polyhedron([[0.5,0.5,1.5], [1.5,0.5,0.5], [2,0,2], [2,1,2]], [[0,1,3], [0,2,1], [0,3,2], [1,2,3]], B)", ["solids_touch"]),
        ("box([0.9,0.9,0.9], [2,2,2], B)", ["solids_overlap"]),
        ("box([0.2,0.2,0.2], [0.4,0.4,0.4], B)", ["solids_overlap"]),
        ("box([1.001,0,0], [2,1,1], B)", []),
        ("prism([[-1,-1,0], [2,-1,0], [2,-0.1,0], [-0.1,-0.1,0], [-0.1,2,0], [-1,2,0]], 1, B)", []),
    ],
)  # fmt: skip
@pytest.mark.parametrize("degrees", [0, 37])
def test_contact(other, relations, degrees):
    design = built(
        f"box([0,0,0], [1,1,1], _), {other}, matrotate([1,2,3], {degrees}, M), forall(solid(S), transform_solid(S, M))"
    )
    for name in ("adjacent_solids", "solids_touch", "solids_overlap"):
        assert len(design.query(f"{name}(A, B)")) == 2 * (name in relations), name


def test_coincident_elements_are_found_across_solids():
    design = built("box([0,0,0], [1,1,1], _), box([1,0,0], [2,1,1], _)")
    assert [len(design.query(f"{kind}(A), coincident(A, B)")) for kind in ("vertex", "face", "solid")] == [8, 2, 0]


def test_the_index_follows_edits_rollbacks_and_unrecorded_changes():
    model, rng = Model(), random.Random(3)
    space, marks = SpatialIndex(model), []

    def point():
        return tuple(rng.uniform(0, 9) for _ in range(3))

    for _ in range(500):
        match rng.randrange(8) if len(model.solids) else 0:
            case 0 | 1:
                shapes.box(model, point(), point())
            case 2:
                euler.set_vertex(model, rng.choice(list(model.vertices)), point())
            case 3:
                euler.kssflevs(model, rng.choice(list(model.solids)))
            case 4 if len(model.solids) > 1:
                euler.merge_solids(model, *rng.sample(list(model.solids), 2))
            case 5:
                marks.append(model.mark())
            case 6 if marks:
                model.rollback(marks.pop())
            case 7 if rng.random() < 0.3:
                model.commit()
                marks.clear()
        if rng.random() < 0.4:
            box = space.around([point(), point()])
            for index, table in ((space.faces, model.faces), (space.solids, model.solids)):
                assert index.meeting(box) == [each for each in table if overlap_depth(box_of(each), box) >= 0]
