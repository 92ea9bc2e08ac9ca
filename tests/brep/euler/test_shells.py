import pytest

from brep import euler
from brep.counts import count
from brep.labels import values
from brep.model import Model
from brep.validate import validate
from brep.walk import solid_shells
from tests.brep.solids import AWKWARD, cube, cubes_on_an_edge, nested_boxes, refused


def test_merge_solids_keeps_shells_in_id_order_and_prefers_the_first_solids_labels():
    model = Model()
    older, younger = cube(model), cube(model)
    euler.msflv(model, older)
    for solid, attribute, value in [
        (younger, "name", "hall"),
        (older, "name", "porch"),
        (older, "tag", 1),
        (older, "tag", 2),
    ]:
        model.labels.add(solid, attribute, value)
    euler.merge_solids(model, younger, older)
    validate(model)
    assert [shell.id for shell in solid_shells(younger)] == [1, 2, 3]
    assert (values(younger, "name"), values(younger, "tag")) == (["hall"], [1, 2])
    with refused(model, "itself"):
        euler.merge_solids(model, younger, younger)


@pytest.mark.parametrize("build", AWKWARD)
def test_kssflevs_leaves_no_element_or_label(build):
    model = Model()
    solid = build(model)
    for table in model.tables.values():
        for element in table:
            model.labels.add(element, "mark", "a")
    euler.kssflevs(model, solid)
    assert [len(table) for table in model.tables.values()] == [0] * 6
    assert list(model.labels.find()) == []


def test_ksflevs_hands_what_it_enclosed_to_the_shell_around_it():
    model = Model()
    outer, cavity, island = solid_shells(nested_boxes(model))
    euler.ksflevs(model, cavity)
    validate(model)
    assert island.parent is outer


def test_ksflevs_kills_every_use_of_the_shell():
    model = Model()
    solid = cubes_on_an_edge(model)
    euler.ksflevs(model, solid.last)
    validate(model)
    assert (count(model).solids, count(model).shell_uses, count(model).vertex_uses) == (1, 0, 0)
