"""Damage that has one reading is mended with a warning, and holes are filled on request."""

import warnings
from random import Random

import pytest
import trimesh

from brep import io
from brep.labels import values
from brep.model import Model
from brep.validate import validate
from scripts.damage_meshes import KINDS, damaged, stl
from tests.brep.io.samples import obj, off, saved, text_stl, triangles, volume
from tests.brep.polygons import cube, inverted, side_by_side, turned

HOLLOW = side_by_side(cube(size=3), inverted(cube((1, 1, 1))))
TORUS = trimesh.creation.torus(3, 1, major_sections=9, minor_sections=7)
SHAPES = {
    "cube": (triangles(*cube(size=2)), 8),
    "hollow": (triangles(turned(HOLLOW[0], 1), HOLLOW[1]), 26),
    "touching": (triangles(*side_by_side(cube(), cube((1, 1, 0)))), 2),
    "stacked": (triangles(*side_by_side(cube(), cube((0, 0, 1)))), 2),
    "torus": (TORUS.triangles.tolist(), TORUS.volume),
}


def read(path, content, **options):
    """The model, and all the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        io.read(model := Model(), saved(path, content), **options)
    validate(model)
    return model, "\n".join(str(each.message) for each in caught)


def names(model):
    return [name for solid in model.solids for name in values(solid, "name")]


@pytest.mark.parametrize("kinds", [*((kind,) for kind in KINDS), KINDS], ids="+".join)
@pytest.mark.parametrize("shape", SHAPES)
def test_seeded_damage_is_mended(tmp_path, shape, kinds):
    sound, right = SHAPES[shape]
    for seed in range(4):
        model, said = read(tmp_path / "a.stl", stl(damaged(sound, kinds, Random(seed))), repair="missing" in kinds)
        assert volume(model) == pytest.approx(right) and said


def test_a_hole_is_refused_with_the_name_of_the_flag(tmp_path):
    with pytest.raises(io.FileError, match="--repair fills holes"):
        read(tmp_path / "a.stl", stl(SHAPES["cube"][0][1:]))


@pytest.mark.parametrize("other", range(1, 12))
def test_a_hole_over_a_sharp_edge_gets_the_edge_back(tmp_path, other):
    left = [each for place, each in enumerate(SHAPES["cube"][0]) if place not in (0, other)]
    assert volume(read(tmp_path / "a.stl", stl(left), repair=True)[0]) == pytest.approx(8)


def test_filling_where_bodies_touch_is_called_a_guess(tmp_path):
    sound = SHAPES["touching"][0]
    lost = next(each for each in sound if sum(tuple(corner[:2]) == (1, 1) for corner in each) == 2)
    model, said = read(tmp_path / "a.stl", stl([each for each in sound if each is not lost]), repair=True)
    assert volume(model) == pytest.approx(2) and "guessed at 1 open edge " in said


def test_the_open_end_of_a_tube_is_filled_with_a_ring(tmp_path):
    tube = trimesh.creation.annulus(1, 2, 3, sections=8)
    model, said = read(tmp_path / "a.stl", stl(tube.triangles[tube.face_normals[:, 2] < 0.5].tolist()), repair=True)
    assert volume(model) == pytest.approx(tube.volume) and "filled 1 hole" in said
    assert len(model.vertices) - len(model.halves) // 2 + len(model.faces) == 0


@pytest.mark.parametrize("scrap", [[[5, 0, 0], [6, 0, 0], [5, 1, 0]], [[0, 0, 0], [2, 0, 0], [1, -1, -1]]])
def test_a_loose_triangle_or_a_fin_is_dropped(tmp_path, scrap):
    model, said = read(tmp_path / "a.stl", stl([*SHAPES["cube"][0], scrap]))
    assert volume(model) == 8 and "dropped 1 stray face" in said


@pytest.mark.parametrize("repair", [False, True])
def test_a_sheet_alone_is_no_solid(tmp_path, repair):
    with pytest.raises(io.FileError, match="the mesh is open"):
        read(tmp_path / "a.stl", stl(SHAPES["cube"][0][:2]), repair=repair)


def test_a_mesh_written_twice_over_counts_once(tmp_path):
    model, said = read(tmp_path / "a.stl", stl(SHAPES["cube"][0] * 2))
    assert volume(model) == 8 and "dropped 12 doubled faces" in said


@pytest.mark.parametrize("size", [1, 3, 5])
def test_a_mirrored_body_is_turned_with_its_cavity(tmp_path, size):
    model, said = read(tmp_path / "a.stl", text_stl(*side_by_side(inverted(HOLLOW), cube((9, 0, 0), size))))
    assert volume(model) == 26 + size**3 and "turned 1 inside-out shell" in said


@pytest.mark.parametrize("corner", [(1, 0, 0), (1, 1, 0), (1, 1, 1)])
def test_a_mirrored_body_that_touches_a_sound_one_is_turned(tmp_path, corner):
    model, said = read(tmp_path / "a.stl", text_stl(*side_by_side(cube(), inverted(cube(corner)))))
    assert volume(model) == 2 and "turned 1 inside-out shell" in said


@pytest.mark.parametrize("corner", [(1, 0, 0), (1, 1, 0)])
@pytest.mark.parametrize("mirrored", [True, False])
def test_touching_bodies_with_shuffled_faces_never_cancel_in_silence(tmp_path, corner, mirrored):
    points, faces = side_by_side(cube(), inverted(cube(corner)) if mirrored else cube(corner))
    for seed in range(8):
        model, said = read(tmp_path / "a.stl", text_stl(points, Random(seed).sample(faces, len(faces))))
        assert ("negative volume" in said) == (volume(model) != pytest.approx(2))


def test_an_inside_out_body_that_cuts_into_another_is_kept(tmp_path):
    model, said = read(tmp_path / "a.obj", obj(*side_by_side(cube(size=3), inverted(cube((2.5, 1, 1))))))
    assert volume(model) == 26 and "kept 1 inside-out shell" in said


def test_a_damaged_object_keeps_its_name(tmp_path):
    points, faces = cube((2, 0, 0))
    text = "o whole\n" + obj(*cube()) + "o lidless\n" + obj(points, faces[1:], first=9)
    model, _ = read(tmp_path / "a.obj", text, repair=True)
    assert (names(model), volume(model)) == (["whole", "lidless"], 2)


def test_groups_and_stl_solids_are_named_solids(tmp_path):
    groups = "g board\n" + obj(*cube()) + "g usb port\n" + obj(*cube((1, 0, 0)), first=9)
    solids = "".join(text_stl(*cube((x, 0, 0))).replace("café", name) for x, name in enumerate(["board", "usb port"]))
    assert names(read(tmp_path / "a.obj", groups)[0]) == names(read(tmp_path / "a.stl", solids)[0])
    assert names(read(tmp_path / "a.obj", groups)[0]) == ["board", "usb port"]


def test_a_group_that_is_a_cavity_stays_in_its_solid(tmp_path):
    text = "g outside\n" + obj(*cube(size=3)) + "g inside\n" + obj(*inverted(cube((1, 1, 1))), first=9)
    model, said = read(tmp_path / "a.obj", text)
    assert (len(model.solids), volume(model), said) == (1, 26, "")


def test_obj_vertices_give_colours(tmp_path):
    points, faces = cube()
    (solid,) = read(tmp_path / "a.obj", obj([(*point, 1, 0, 0) for point in points], faces))[0].solids
    assert values(solid, "color") == [(1, 0, 0)]


def test_an_off_face_may_run_over_several_lines(tmp_path):
    *head, last = off(*cube()).splitlines()
    assert volume(read(tmp_path / "a.off", "\n".join([*head, *last.split()]))[0]) == 1


@pytest.mark.parametrize(
    ("name", "encoding", "doubted"),
    [
        ("Кухня", "cp1251", True),
        ("厨房", "gbk", True),
        ("Kuchyň", "cp1250", True),
        ("Küche", "cp1252", False),
        ("Кухня", "utf-8", False),
    ],
)
def test_a_name_is_right_or_its_encoding_is_doubted(tmp_path, name, encoding, doubted):
    model, said = read(tmp_path / "a.obj", f"o {name}\n{obj(*cube())}".encode(encoding))
    assert ("Windows-1252 was assumed" in said) == doubted == (names(model) != [name])
