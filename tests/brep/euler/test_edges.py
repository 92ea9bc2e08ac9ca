from math import inf, nan

import pytest

from brep import euler
from brep.counts import count
from brep.model import Model
from brep.validate import validate
from brep.walk import edge_uses, uses, vertex_halves
from tests.brep.solids import cube, cubes_on_a_vertex, cubes_on_an_edge, half_between, refused, snapshot


@pytest.fixture
def model():
    model = Model()
    cube(model)
    return model


@pytest.fixture
def half(model):
    return half_between(model, (0, 0, 0), (1, 0, 0))


def test_mev_puts_a_strut_after_the_half(model, half):
    vertex, successor, first = half.mate.vertex, half.cw, half.loop.half
    tip, new = euler.mev(model, vertex, half)
    assert (half.cw, new.cw, new.mate.cw) == (new, new.mate, successor)
    assert (new.vertex, new.mate.vertex, tip.point) == (vertex, tip, vertex.point)
    assert half.loop.half is first


def test_mev_refuses_a_half_that_does_not_end_at_the_vertex(model, half):
    with refused(model, "must end at"):
        euler.mev(model, half.vertex, half)
    with refused(model, "has edges"):
        euler.mev(model, half.vertex, None)


@pytest.mark.parametrize("outward", [True, False])
def test_kev_takes_either_half_of_a_strut(model, half, outward):
    tip, new = euler.mev(model, half.mate.vertex, half)
    euler.kev(model, new if outward else new.mate)
    validate(model)
    assert tip.model is None


def test_kev_of_a_sole_edge_kills_the_start_of_the_half():
    model = Model()
    *_, loop, vertex = euler.mssflv(model)
    tip, half = euler.mev(model, vertex, None)
    euler.kev(model, half)
    validate(model)
    assert loop.vertex is tip


def test_esplit_keeps_the_starts_and_labels_of_the_old_halves(model, half):
    mate = half.mate
    model.labels.add(half, "mark", "a")
    new, middle = euler.esplit(model, half)
    assert (half.cw, new.mate, mate.cw) == (new, mate, half.mate)
    assert (half.vertex.point, middle.point, mate.vertex.point) == ((0, 0, 0), (0.5, 0, 0), (1, 0, 0))
    assert new.vertex is half.mate.vertex is middle
    assert [label.element for label in model.labels.find()] == [half]


def test_esplit_and_ejoin_take_every_use_of_a_nonmanifold_edge():
    model = Model()
    cubes_on_an_edge(model)
    before = count(model)
    half = half_between(model, (1, 1, 0), (1, 1, 1))
    new, middle = euler.esplit(model, half)
    validate(model)
    assert len(uses(middle)) == len(edge_uses(half)) == len(edge_uses(new)) == 2
    euler.ejoin(model, new)
    validate(model)
    assert count(model) == before


def test_esqueeze_hands_the_edges_of_the_start_to_the_end(model, half):
    start, end = half.vertex, half.mate.vertex
    euler.esqueeze(model, half)
    validate(model)
    assert start.model is None
    assert (len(vertex_halves(end)), end.point) == (4, (1, 0, 0))


@pytest.mark.parametrize(("operator", "message"), [(euler.kev, "not a strut"), (euler.ejoin, "exactly two")])
def test_an_edge_of_a_cube_is_refused(model, half, operator, message):
    with refused(model, message):
        operator(model, half)


@pytest.mark.parametrize(("operator", "expected"), [(euler.esqueeze, (13, 22, 22)), (euler.kefl, (14, 23, 23))])
def test_esqueeze_takes_every_use_of_an_edge_and_kefl_takes_one(operator, expected):
    model = Model()
    cubes_on_an_edge(model)
    operator(model, half_between(model, (1, 1, 0), (1, 1, 1)))
    validate(model)
    counts = count(model)
    assert (counts.vertices, counts.edges, counts.edge_uses) == expected


def test_set_vertex_moves_every_use():
    model = Model()
    cubes_on_a_vertex(model)
    shared = next(vertex for vertex in model.vertices if vertex.next_use)
    euler.set_vertex(model, shared, (2, 3, 4))
    assert [repr(use.point) for use in uses(shared)] == ["(2.0, 3.0, 4.0)"] * 2


@pytest.mark.parametrize("point", [(0, nan, 0), (inf, 0, 0), (0, 0), (0, 0, "z"), (10**400, 0, 0), None])
def test_set_vertex_refuses_what_is_not_a_finite_point(model, half, point):
    with refused(model, "three finite numbers"):
        euler.set_vertex(model, half.vertex, point)


def test_the_journal_does_not_grow_with_the_degree_of_a_vertex(model, half):
    vertex, lengths, before = half.mate.vertex, set(), snapshot(model)
    for _ in range(50):
        mark = model.mark()
        euler.esplit(model, euler.mev(model, vertex, half)[1])
        euler.set_vertex(model, vertex, (2, 0, 0))
        lengths.add(model.mark() - mark)
    assert len(lengths) == 1
    model.rollback(0)
    assert snapshot(model) == before
