"""Solids that are cut up together come out exactly as each does alone."""

import json
import random

import numpy as np
import pytest

from brep.arrays import flatten
from brep.construct.extrusion import extrusion
from brep.construct.shapes import box
from brep.construct.transform import transform_solid
from brep.euler import esplit, set_vertex
from brep.faces.triangulate import triangulate
from brep.geometry.matrices import multiply, rotation, scaling, translation
from brep.geometry.vectors import add, midpoint
from brep.io import write
from brep.io.alike_layouts import alike_layouts
from brep.io.indexed import indexed_polygons
from brep.io.numerals import Numerals
from brep.model import Model
from brep.query.copies import find_copies
from tests.brep import solids
from tests.brep.polygons import COMB, slab


def rectangle(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def region(kind, rng):
    """Sizes are often round, so that corners line up and diagonals tie."""
    w, h, m = (rng.choice([1, 1, 2, rng.uniform(0.3, 4)]) for _ in range(3))
    return [
        [rectangle(0, 0, w, h)],
        [rectangle(0, 0, w + 2 * m, h + 2 * m), rectangle(m, m, w, h)],
        [rectangle(0, 0, 3 * w + 4 * m, h + 2), *(rectangle(m + k * (w + m), 1, w, h) for k in range(3))],
        [[(x * w, y * h) for x, y in COMB]],
        [[(0, 0), (w + m, 0), (w + m, m), (m, m), (m, h + m), (0, h + m)]],
        [[(0, 0), (w, 0), (2 * w, 0), (2 * w, h), (2 * w, 2 * h), (w, rng.choice([1, 2, 3]) * h), (0, 2 * h)]],
    ][kind]


def placing(rng):
    turn = rng.choice([((0, 0, 1), 0), ((1, 0, 0), 90), ((0, 1, 0), 45), ((1, 2, 3), rng.uniform(0, 360))])
    far = rng.choice([0, 10, 1e6])
    return multiply(translation([rng.uniform(-far, far) for _ in range(3)]), rotation(*turn))


def parts(seed):
    rng, model = random.Random(seed), Model()
    for place in range(72):
        solid = extrusion(model, placing(rng), region(place % 6, rng), 0, rng.uniform(0.1, 1))
        if rng.random() < 0.2:
            transform_solid(model, solid, scaling((-1, 1, 1)))
    return model


def add_awkward_solids(model, rng):
    for build in (solids.cup, solids.nested_boxes, solids.cubes_on_an_edge, solids.lone_vertex, solids.tetrahedron):
        build(model)
    for _ in range(8):
        slab(model, [(rng.randint(0, 4), rng.randint(0, 4)) for _ in range(7)])  # it crosses or touches itself
        half = slab(model, COMB).first.first.loop.half
        middle = midpoint(half.vertex.point, half.mate.vertex.point)
        set_vertex(model, esplit(model, half)[1], add(middle, rng.choice([(0, 0, 0), (0, 0, 0.1)])))


@pytest.mark.parametrize("seed", range(2))
def test_polygons(seed):
    model = parts(seed)
    ordinary = list(model.solids)
    add_awkward_solids(model, random.Random(seed))
    unexpanded = list(model.unexpanded)
    found = alike_layouts(list(model.solids))
    assert unexpanded and list(model.unexpanded) == unexpanded
    assert len(found.keys() & ordinary) > 0.8 * len(ordinary)
    for solid, (points, layout) in found.items():
        own_points, own = indexed_polygons(solid)
        assert (points, layout.corners, layout.sizes, layout.sources) == (
            own_points,
            own.corners,
            own.sizes,
            own.sources,
        )


@pytest.mark.parametrize("seed", range(2))
def test_triangles(seed):
    model = parts(seed)
    add_awkward_solids(model, random.Random(seed))
    mesh = flatten(model.solids)
    expected = [(place, *triangle) for place, face in enumerate(mesh.faces) for triangle in triangulate(face)]
    rows = zip(mesh.sources.tolist(), mesh.triangles.tolist(), strict=True)
    assert [(source, *map(mesh.vertices.__getitem__, triangle)) for source, triangle in rows] == expected


def test_equal_numbers_keep_their_own_text():
    numerals, numbers = Numerals(), [0.0, -0.0, 0, 1, 1.0, 0.1, 0.1, 1e22, -2.5e-7]
    assert [numerals[number] for number in numbers] == list(map(str, numbers))


def test_the_original_is_the_first_copy_whether_or_not_it_is_an_instance(tmp_path):
    model = Model()
    first, other, *rest = (box(model, (0, 0, 0), (1, 2, height)) for height in (3, 4, 3, 3))
    assert rest[0].first
    for solid, degrees in zip(rest, (30, 90), strict=True):
        transform_solid(model, solid, multiply(translation((5, 0, 0)), rotation((0, 0, 1), degrees)))
    copies = find_copies([solids.lone_vertex(model), first, other, *rest])
    assert {solid: copy.original for solid, copy in copies.items()} == {
        first: first,
        other: other,
        **dict.fromkeys(rest, first),
    }
    assert np.allclose(copies[rest[1]].centre, (4, 0.5, 1.5))
    write(model, tmp_path / "a.glb")
    data = (tmp_path / "a.glb").read_bytes()
    nodes = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])["nodes"]
    assert [(node["mesh"], "matrix" in node) for node in nodes] == [(0, False), (1, False), (0, True), (0, True)]
