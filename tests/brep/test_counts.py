import pytest

from brep.counts import Counts, count
from brep.model import Model
from tests.brep.solids import cube, cubes_on_a_vertex, cubes_on_an_edge, frame, lone_vertex, nested_boxes


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lone_vertex, Counts(1, 1, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0)),
        (cube, Counts(1, 1, 1, 6, 6, 12, 12, 8, 8, 0, 0, 0)),
        (frame, Counts(1, 1, 1, 10, 12, 24, 24, 16, 16, 1, 0, 0)),
        (nested_boxes, Counts(1, 3, 3, 18, 18, 36, 36, 24, 24, 0, 0, 0)),
        (cubes_on_a_vertex, Counts(1, 1, 2, 12, 12, 24, 24, 15, 16, 0, 0, 0)),
        (cubes_on_an_edge, Counts(1, 1, 2, 12, 12, 23, 24, 14, 16, 0, 0, 0)),
    ],
)
def test_counts_of_a_model_and_of_one_of_its_solids(build, expected):
    model = Model()
    solid = build(model)
    assert count(model) == expected
    frame(model)
    assert count(model, [solid, solid]) == expected


def test_no_solids_count_as_nothing():
    model = Model()
    cube(model)
    assert count(model, []) == Counts(*[0] * 12)
