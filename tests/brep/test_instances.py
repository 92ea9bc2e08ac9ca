"""An instance must be indistinguishable from a solid that was built at once."""

from random import Random

import pytest
import trimesh

from brep import euler, instances, io
from brep.bgraph.graph import encode_graph
from brep.bgraph.values import Values
from brep.construct.extrusion import extrusion
from brep.construct.shapes import box, cylinder
from brep.construct.slicing import clip, split
from brep.construct.transform import copy_solid, transform_solid
from brep.faces.coplanar import merge_coplanar
from brep.geometry.boxes import box_around, box_of, box_under, points_of
from brep.geometry.matrices import IDENTITY, apply, multiply, rotation, scaling, translation
from brep.geometry.measures import face_normal, rings_normal
from brep.geometry.tolerance import model_tolerance
from brep.model import Model
from brep.query.rays import ray_hits, solids_around
from brep.query.spatial_index import SpatialIndex
from brep.validate import validate
from brep.walk import solid_faces

HOLED = [[(0, 0), (4, 0), (4, 3), (2, 2), (0, 3)], [(1, 0.5), (2, 0.5), (2, 1)]]


def act(model, random):
    solids = list(model.solids)
    solid, choice = random.choice(solids) if solids else None, random.randrange(8) if solids else 0
    if choice == 0:
        box(model, (0, 0, 0), (1 + random.random(), 2, 3))
    elif choice == 1:
        extrusion(model, rotation((1, 2, 3), random.uniform(0, 90)), HOLED, 0, 1)
    elif choice == 2:
        cylinder(model, (1, 1, 1), 1, random.choice([-2, 2]), 5)
    elif choice == 3:
        transform_solid(model, solid, multiply(translation((random.random(), 0, 1)), rotation((0, 0, 1), 20)))
    elif choice == 4:
        transform_solid(model, solid, scaling((random.choice([-1, 2]), 1, 1)))
    elif choice == 5:
        model.labels.add(copy_solid(model, solid), "copy", solid.id)
    elif choice == 6:
        euler.kssflevs(model, solid)
    else:
        euler.esplit(model, solid.first.first.loop.half)


def history(seed):
    """What can be seen of a model as it is changed, rolled back, undone and redone."""
    model, random, seen, done, undone = Model(), Random(seed), [], [], []
    space = SpatialIndex(model)
    for _ in range(40):
        choice = random.randrange(10)
        if choice < 2 and done:
            undone.append(model.revert(done.pop()))
        elif choice < 4 and undone:
            done.append(model.revert(undone.pop()))
        elif choice == 4:
            with model.trial():
                act(model, random)
                act(model, random)
        else:
            with model.atomic():
                act(model, random)
                act(model, random)
                done, undone = [*done, model.journal[:]], []
        seen += [
            [len(table) for table in model.tables.values()],
            model_tolerance(model),
            list(map(box_of, model.solids)),
        ]
        seen.append(repr(solids_around(space, (0.5, 0.6, 0.7))))
        if seed % 3 == 0:
            seen.append(repr(ray_hits(space, (-5, 0.4, 0.6), (1, 0.1, 0.05))))
    validate(model)
    return seen, encode_graph(Values(model))


@pytest.mark.parametrize("seed", range(30))
def test_instances_behave_as_solids_built_at_once(seed, monkeypatch):
    deferred = history(seed)
    monkeypatch.setattr(instances, "MOST_POINTS", 0)
    assert history(seed) == deferred


OUTLINES = [
    [[(0, 0), (4, 0), (4, 3), (0, 3)]],
    [[(0, 0), (4, 0), (1, 3)]],
    [[(0, 0), (2, 0), (4, 0), (4, 3), (0, 3)]],
    [[(0, 0), (2, 1e-7), (4, 0), (4, 3), (0, 3)]],
    [[(0, 0), (4, 0), (4, 3), (2, 2), (0, 3)]],
    HOLED,
]


def some_frame(random):
    turn = rotation((random.random(), 1, 2), random.choice([0, 90, random.uniform(0, 360)]))
    return multiply(translation((random.choice([0, 5e5]), 1, 2)), turn, scaling((random.choice([1, -1]), 1, 2)))


def cut_up(seed):
    """Planes go across and through vertices, and along edges and faces."""
    model, random = Model(), Random(seed)
    frame = some_frame(random)
    solid = extrusion(model, frame, OUTLINES[seed % len(OUTLINES)], 0, 2)
    model.labels.add(solid, "part", "wall")
    for _ in range(5):
        place = [random.choice([0, 2, random.uniform(0, 2), random.uniform(1, 2)]) for _ in range(3)]
        way = random.choice([(1, 0, 0), (0, -1, 0), (0, 0, 1), (3, -4, 0), (random.random(), -1, random.random())])
        normal = apply(multiply(translation([-at for at in apply(frame, (0, 0, 0))]), frame), way)
        parts = split(model, solid, apply(frame, place), normal)
        solid = max(parts, key=lambda part: len(set(points_of(part))))
        merge_coplanar(model, copy_solid(model, solid))
    validate(model)
    return encode_graph(Values(model))


@pytest.mark.parametrize("seed", range(24))
def test_cutting_and_merging_instances_gives_what_solids_built_at_once_give(seed, monkeypatch):
    deferred = cut_up(seed)
    monkeypatch.setattr(instances, "MOST_POINTS", 0)
    assert cut_up(seed) == deferred


def test_cutting_merging_and_passing_by_make_no_elements():
    model = Model()
    part = clip(model, clip(model, box(model, (0, 0, 0), (4, 3, 2)), (1, 0, 0), (1, 0, 0)), (0, 1, 1), (0, 1, 1))
    merge_coplanar(model, part)
    box(model, (9, 0, 0), (10, 1, 1))
    assert [hit.distance for hit in ray_hits(SpatialIndex(model), (9.5, 0.5, 3), (0, 0, -1))] == [2, 3]
    assert (box_of(part), len(model.unexpanded)) == (((0, 0, 0), (1, 2, 2)), 3)


def test_rays_meet_the_same_faces_whichever_index_finds_them():
    model, random = Model(), Random(2)
    for place in range(40):
        frame = multiply(translation((place % 7, place % 5, place % 3)), rotation((1, 2, 3), 10 * place))
        extrusion(model, frame, random.choice(OUTLINES), 0, 1)
    by_solids, by_faces = SpatialIndex(model), SpatialIndex(model)
    assert by_faces.faces is by_faces.coarsest
    for way in [(1, 0, 0), (0, 0, -1), *((random.random(), random.random() - 0.5, 0.2) for _ in range(4))]:
        assert ray_hits(by_solids, (1, 2, 2), way) == ray_hits(by_faces, (1, 2, 2), way) != []
    assert by_solids.coarsest is by_solids.solids


@pytest.mark.parametrize("region", OUTLINES)
def test_measures_from_points_are_those_from_elements(region):
    random = Random(3)
    solid = extrusion(Model(), some_frame(random), region, 0, 1)
    points, normals = points_of(solid), list(map(rings_normal, solid.instance.rings()))
    assert normals == list(map(face_normal, solid_faces(solid)))
    for matrix in (some_frame(random), (*IDENTITY[:3], (0, 0, 0.01, 1))):
        assert box_under(matrix, points) == box_around(apply(matrix, point) for point in points)


def test_moving_labelling_and_measuring_make_no_elements():
    model = Model()
    solid = extrusion(model, IDENTITY, HOLED, 0, 1)
    transform_solid(model, solid, translation((1, 0, 0)))
    model.labels.add(solid, "part", "wall")
    assert box_of(copy_solid(model, solid)) == ((1, 0, 0), (5, 3, 1))
    assert (len(model.faces), len(model.unexpanded)) == (20, 2)
    assert solid.first.first.id == 1
    assert len(model.unexpanded) == 1


def test_copies_share_a_mesh_in_glb_and_stand_where_they_did(tmp_path):
    model, random = Model(), Random(1)
    for place in range(12):
        frame = multiply(translation((9 * place, 1, 2)), rotation((1, random.random(), 2), 40 * (place % 5)))
        model.labels.add(extrusion(model, frame, HOLED, 0, 1), "color", (1.0, 0.0, float(place % 2)))
    io.write(model, tmp_path / "copies.glb")
    scene = trimesh.load_scene(tmp_path / "copies.glb")
    assert (len(scene.geometry), len(scene.graph.nodes_geometry)) == (2, 12)
    io.read(back := Model(), tmp_path / "copies.glb")
    for solid, twin in zip(model.solids, back.solids, strict=True):
        assert sum(box_of(twin), ()) == pytest.approx(sum(box_of(solid), ()), abs=1e-5)
