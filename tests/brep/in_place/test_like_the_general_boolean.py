"""Seeded chains of cuts and joins, each compared with the general Boolean and then undone."""

from collections import Counter
from math import cos, sin
from random import Random

import pytest

from brep import in_place
from brep.construct.shapes import box, cylinder, prism, pyramid
from brep.counts import count
from brep.euler import kssflevs
from brep.geometry.boxes import points_of
from brep.geometry.measures import face_area, solid_volume
from brep.in_place import cut_solid, join_solid, near_loops
from brep.model import Model
from brep.unary import difference, union
from brep.validate import validate
from brep.walk import face_halves, face_loops, solid_faces, solid_shells, solid_vertices


def turn(model, solid, angles):
    for vertex in solid_vertices(solid):
        x, y, z = vertex.point
        for angle in angles:
            x, y, z = z, x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle)
        model.set(vertex, "point", (x, y, z))


def random_tool(model, random, on_grid):
    """On the grid, tools are often flush with the solid or touch it."""
    draw = random.randint if on_grid else random.uniform
    x, y, z, a, b, c = draw(-1, 5), draw(-1, 5), draw(-1, 3), draw(1, 4), draw(1, 4), draw(1, 4)
    match random.randrange(7):
        case 0:
            return cylinder(model, (x, y, z), a / 2, c, random.choice([4, 7]))
        case 1:
            ell = [(0, 0), (a + 1, 0), (a + 1, 1), (1, 1), (1, b + 1), (0, b + 1)]
            return prism(model, [(x + u, y + v, z) for u, v in ell], c)
        case 2:
            return pyramid(model, [(x, y, z), (x + a, y, z), (x, y + b, z)], (x, y, z + c))
        case 3:
            return box(model, (x, -2, -2), (x + 1, 9, 9))
        case 4:
            return box(model, (x, y, z), (x + 1, y + 1, z + 1))
    return box(model, (x, y, z), (x + a, y + b, z + c))


def decorate(model, solid, name, random):
    faces = list(solid_faces(solid))
    loops = [loop for face in faces for loop in face_loops(face)]
    halves = [half for face in faces for half in face_halves(face)]
    for place, element in enumerate([solid, *solid_shells(solid), *faces, *loops, *halves, *solid_vertices(solid)]):
        model.labels.add(element, name, place)
    if color := random.choice([None, "red", "blue"]):
        model.labels.add(solid, "color", color)


def labels(element):
    return frozenset((label.attribute, label.value) for label in element.labels)


def place(element):
    return frozenset(tuple(round(number + 1.234567e-3, 5) for number in point) for point in points_of(element))


def description(solid):
    faces = list(solid_faces(solid))
    loops = [loop for face in faces for loop in face_loops(face)]
    halves = [half for face in faces for half in face_halves(face)]
    kinds = {"faces": faces, "loops": loops, "halves": halves, "vertices": solid_vertices(solid)}
    return {kind: Counter((place(each), labels(each)) for each in elements) for kind, elements in kinds.items()} | {
        "shells": Counter((place(s), labels(s), s.parent and place(s.parent)) for s in solid_shells(solid)),
        "solid": labels(solid),
    }


def snapshot(model):
    return [
        (element, element.id, element.labels, [getattr(element, field) for field in type(element).__slots__])
        for table in model.tables.values()
        for element in table
    ]


def check_chain(seed, steps=5):
    random, model = Random(seed), Model()
    angles = [random.uniform(0, 6) for _ in range(3)] if seed % 2 else []
    solid = box(model, (0, 0, 0), (6, 6, 4))
    turn(model, solid, angles)
    decorate(model, solid, "stock", random)
    start, first = model.mark(), snapshot(model)
    for step in range(steps):
        tool = random_tool(model, random, on_grid=seed % 3 > 0)
        if seed % 6 == 0:
            turn(model, tool, [random.uniform(-0.3, 0.3) for _ in range(3)])
        turn(model, tool, angles)
        decorate(model, tool, f"tool{step}", random)
        general, local = random.choice([(difference, cut_solid), (difference, cut_solid), (union, join_solid)])
        expected = general(model, solid, tool)
        shape, volume, counts = description(expected), solid_volume(expected), count(model, [expected])
        kssflevs(model, expected)
        before = {face: (place(face), round(face_area(face), 6)) for face in solid_faces(solid)}
        local(model, solid, tool)
        validate(model)
        assert list(model.solids) == [solid]
        assert solid_volume(solid) == pytest.approx(volume)
        assert count(model, [solid]) == counts
        for kind, found in description(solid).items():
            assert found == shape[kind], kind
        after = {(place(face), round(face_area(face), 6)) for face in solid_faces(solid)}
        assert all(face.model for face, was in before.items() if was in after) or local is join_solid
    model.rollback(start)
    assert snapshot(model) == first


@pytest.mark.parametrize("seed", [*range(30), 146])
def test_a_chain_of_cuts_and_joins(seed):
    check_chain(seed)


@pytest.mark.slow
def test_a_long_chain_that_changes_loops_at_a_nonmanifold_edge():
    check_chain(346, steps=14)


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_chain_that_is_all_grafted(seed, monkeypatch):
    def decline(*_):
        raise in_place.DeclinedError

    monkeypatch.setattr(in_place, "DirectBoolean", decline)
    check_chain(seed)


@pytest.mark.parametrize("seed", range(3))
def test_a_small_solid_is_cut_the_same_without_the_index_of_loops(seed, monkeypatch):
    def outcome():
        random, model = Random(seed), Model()
        solid, bystander = box(model, (0, 0, 0), (6, 6, 4)), box(model, (50, 0, 0), (51, 1, 1))
        for _ in range(3):
            random.choice([cut_solid, join_solid])(model, solid, random_tool(model, random, on_grid=False))
        rings = [[(half.id, half.vertex.point) for half in face_halves(face)] for face in solid_faces(solid)]
        return rings, bystander.instance is None

    rings, expanded = outcome()
    monkeypatch.setattr(near_loops, "_FEW_FACES", 0)
    assert outcome() == (rings, True) and not expanded
