"""The validator must pass what is valid, and notice any one thing wrong."""

from math import nan
from random import Random

import pytest

from brep import euler
from brep.elements import Face, Vertex
from brep.errors import InvalidModelError
from brep.euler.splices import enchain, set_loops, set_ring, unchain
from brep.model import Model
from brep.validate import validate
from brep.walk import shell_faces, solid_shells
from tests.brep.solids import AWKWARD, cube, cubes_on_a_vertex, cubes_on_an_edge, frame, nested_boxes

# Another half of the same loop or fan would do as well, and so would another parent.
FREE_CHOICES = {("loop", "half"), ("vertex", "half"), ("shell", "parent"), ("vertex", "point")}


def assert_invalid(model, message):
    with pytest.raises(InvalidModelError, match=message):
        validate(model)


@pytest.mark.parametrize("build", AWKWARD)
def test_any_one_wrong_link_is_noticed(build):
    model, random = Model(), Random(0)
    build(model)
    validate(model)
    everything = [element for table in model.tables.values() for element in table]
    for kind, table in model.tables.items():
        for field in sorted(set(kind.__slots__) - {"instance"}):
            for element in random.sample(list(table), min(len(table), 3)):
                right = getattr(element, field)
                alike = [other for other in everything if type(other) is type(right)] or everything
                wrong = [None, element, random.choice(everything), *random.choices(alike, k=3)]
                for value in ["junk"] if (kind.kind, field) in FREE_CHOICES else wrong:
                    if value is not right:
                        setattr(element, field, value)
                        assert_invalid(model, r"\w+ [a-z]+\d+: ")
                setattr(element, field, right)
    validate(model)


def test_an_unreachable_vertex():
    model = Model()
    cube(model)
    Vertex(model, (0, 0, 0))
    assert_invalid(model, "v9: must have either")


def test_a_face_that_was_never_given_a_loop():
    model = Model()
    Face(model, cube(model).first)
    assert_invalid(model, "f7: its loop is unset")


def test_a_link_to_a_dead_element():
    model = Model()
    cube(model)
    model.kill(model.vertices.slots[1])
    assert_invalid(model, "v1, not a live vertex")


def test_a_point_that_is_not_finite():
    model = Model()
    cube(model)
    model.vertices.slots[3].point = (0, nan, 0)
    assert_invalid(model, "v3: its point")


@pytest.mark.parametrize(("build", "message"), [(cube, "Euler-Poincaré"), (frame, "not connected")])
def test_two_surfaces_in_one_shell_use(build, message):
    model = Model()
    solid = cube(model)
    euler.merge_solids(model, solid, build(model))
    first, second = solid_shells(solid)
    enchain(model, first, shell_faces(second))
    unchain(model, solid, second)
    model.kill(second)
    assert_invalid(model, message)


def test_a_loop_that_two_faces_claim():
    model = Model()
    first, second, *_ = shell_faces(cube(model).first)
    set_loops(model, first, [first.loop, second.loop])
    assert_invalid(model, "another face")


def test_uses_of_a_vertex_at_different_points():
    model = Model()
    cubes_on_a_vertex(model)
    next(vertex for vertex in model.vertices if vertex.next_use).point = (9, 9, 9)
    assert_invalid(model, "another point")


def test_shell_uses_are_in_one_ring_exactly_when_they_touch():
    model = Model()
    first, second = solid_shells(cubes_on_a_vertex(model))
    first.next_use = second.next_use = None
    assert_invalid(model, "on another shell")
    set_ring(model, [first, second])
    for vertex in model.vertices:
        vertex.next_use = None
    assert_invalid(model, "does not touch")


def test_uses_of_an_edge_between_different_vertices():
    model = Model()
    cubes_on_an_edge(model)
    shared = next(vertex for vertex in model.vertices if vertex.next_use)
    shared.next_use.next_use = None
    shared.next_use = None
    assert_invalid(model, "between the same vertices")


def test_nesting_in_a_circle_or_across_solids():
    model = Model()
    outer, _, island = solid_shells(nested_boxes(model))
    outer.parent = island
    assert_invalid(model, "inside itself")
    outer.parent = cube(model).first
    assert_invalid(model, "another solid")


@pytest.mark.parametrize(
    ("corrupt", "message"),
    [
        (lambda solid, index: index.members.clear(), "not in the index"),
        (lambda solid, index: setattr(solid, "labels", ()), "lacks"),
        (lambda solid, index: setattr(solid, "labels", solid.labels[::-1]), "out of order"),
        (lambda solid, index: index.serials().add(7), "orderings"),
        (lambda solid, index: index.serials("a").runs.clear(), "orderings"),
    ],
)
def test_labels_out_of_step_with_their_index(corrupt, message):
    model = Model()
    solid = cube(model)
    model.labels.add(solid, "mark", "a")
    model.labels.add(solid, "mark", "b")
    validate(model)
    corrupt(solid, model.labels.index("mark"))
    assert_invalid(model, message)
