"""Dimensions, doors, stairs, the ground and elevations."""

import random
from itertools import product

import numpy as np
import pytest
import shapely

from brep.construct.shapes import prism
from brep.model import Model
from genesis.export.display_units import Measures
from genesis.export.drawings.chains import chains
from genesis.export.drawings.primitives import Figure
from genesis.export.drawings.sheet import Placed, Sheet
from genesis.export.drawings.visibility import hidden_lines
from tests.export.buildings import block, cottage, labelled, pierced, stud_wall
from tests.export.drawn import Drawn, collisions, turned


@pytest.mark.parametrize("degrees", [0, -20])
def test_chains_give_the_holes_then_the_walls_then_the_whole(degrees):
    model = cottage(1)
    pierced(model, (0.9, -0.03, 0.8), (2.1, 0, 2.2), ((1, -1, 0.9), (2, 1, 2.1)), part="window", unit="w1")  # a casing
    plan = Drawn(turned(model, degrees), plans=1)
    assert plan.chains == ["1.00 1.00 4.00", "4.00 2.00", "6.00 m", "4.00 m", "4.00 2.00"]


def test_a_window_above_the_cut_is_dashed_and_measured():
    holes = ((0.2, 0.2, -1), (4.8, 2.8, 4)), ((1, 2, 1.7), (1.6, 4, 2.3))
    pierced(model := Model(), (0, 0, 0), (5, 3, 3), *holes, part="wall")
    block(model, (1, 2.85, 1.7), (1.6, 2.95, 2.3), part="window")
    plan = Drawn(model, plans=1)
    assert plan.on("opening-above").bounds == pytest.approx((1, 2.85, 1.6, 2.95))
    assert plan.chains == ["5.00 m", "3.00 m", "1.00 0.60 3.40"]


def test_a_wall_that_is_askew_or_faces_a_court_has_its_own_length():
    labelled(prism(model := Model(), [(0, 0, 0), (12, 0, 0), (12, 4, 0), (8, 7, 0), (0, 7, 0)], 3), space="room")
    assert Drawn(model, plans=1).dimensions == ["5.00 m", "12.00 m", "7.00 m"]
    pierced(model := Model(), (0, 0, 0), (20, 16, 3), ((5, 5, -1), (15, 11, 4)), space="room")
    plan = Drawn(model, plans=1)
    assert "10.00 m" in plan.dimensions and not collisions(plan.sheet)


def test_a_frame_is_measured_between_its_columns():
    model = Model()
    for x, y in product((0, 6, 10.5), (0, 5)):
        block(model, (x - 0.2, y - 0.2, 0), (x + 0.2, y + 0.2, 3), part="column")
    assert Drawn(model, plans=1).chains[:4] == ["0.20 6.00 4.50 0.20", "10.90 m", "0.20 5.00 0.20", "5.40 m"]


@pytest.mark.parametrize("seed", range(6))
def test_crowded_chains_add_up_and_stay_legible(seed):
    chance = random.Random(seed)
    places = np.cumsum([chance.choice([0.03, 0.12, 0.2, 0.5, 1.5]) * chance.uniform(1, 1.3) for _ in range(40)])
    *links, whole = found = chains([places, places[[0, -1]]], np.array([1.0, 0]), 5, 1, Measures(False), 0.1)
    assert len(links) > 15
    assert sum(float(link.text) for link in links) == pytest.approx(float(whole.text[:-2]))
    assert all(abs(float(link.text) - (link.end - link.start)[0]) < 0.0101 for link in links)
    assert not collisions(Sheet(np.array([99, 99]), 100, [Placed("", found, np.ones(2))], np.zeros(2)))


def two_rooms(start, end):
    """A hall, and a study to the east of it, with a doorway between them."""
    model = Model()
    block(model, (0, 0, 0), (3, 5, 3), space="room", name="hall")
    block(model, (3, 0, 0), (7, 5, 3), space="room", name="study")
    pierced(model, (2.95, 0, 0), (3.05, 5, 3), ((2, start, -1), (4, end, 2.1)), part="wall")
    return model


@pytest.mark.parametrize(("start", "hinge"), [(0.3, 0.3), (3.9, 4.7)])
def test_a_shut_door_swings_out_of_the_hall_and_against_the_nearer_wall(start, hinge):
    block(model := two_rooms(start, start + 0.8), (2.98, start, 0), (3.02, start + 0.8, 2.1), part="door")
    plan = Drawn(model, plans=1)
    assert plan.on("door-swing").bounds == pytest.approx((3, start, 3.8, start + 0.8))
    assert plan.on("door-leaf").bounds == pytest.approx((3, hinge, 3.8, hinge))


def test_a_shut_door_swings_away_from_what_it_would_hit():
    block(model := two_rooms(2, 2.8), (2.98, 2, 0), (3.02, 2.8, 2.1), part="door")
    block(model, (3.3, 2.2, 0), (3.6, 2.6, 3), part="column")
    assert Drawn(model, plans=1).on("door-swing").bounds == pytest.approx((2.2, 2, 3, 2.8))


def test_an_open_leaf_without_a_frame_swings_to_its_doorway():
    block(model := two_rooms(2, 2.8), (2.2, 2, 0), (3, 2.04, 2.1), part="door")
    assert Drawn(model, plans=1).on("door-swing").bounds == pytest.approx((2.2, 2.02, 3, 2.82))


def test_a_wide_door_is_a_pair_and_a_sliding_one_has_no_swing():
    leaf = block(model := two_rooms(2, 3.6), (2.98, 2, 0), (3.02, 3.6, 2.1), part="door")
    arcs = Drawn(model, plans=1).on("door-swing")
    assert arcs.bounds == pytest.approx((3, 2, 3.8, 3.6)) and arcs.length == pytest.approx(0.8 * np.pi, rel=0.01)
    labelled(leaf, operation="sliding")
    plan = Drawn(model, plans=1)
    assert plan.on("door-swing").is_empty and plan.on("door-slide").bounds[1::2] == pytest.approx((2, 3.6))


def stair_tower():
    """Three storeys of 3.2, joined by treads that go east along y = 0.5 and come back along y = 1.6."""
    model = Model()
    for storey, z in enumerate([0, 3.2, 6.4], 1):
        block(model, (-2, 0, z), (3.1, 2.1, z + 3.2), space="room", name="stair", storey=storey)
        block(model, (-2, 0, z - 0.2), (0, 2.1, z), part="floor")
        for step in range(7 if storey < 3 else 0):
            x, top = 0.3 * step, z + 0.2 * (step + 1)
            block(model, (x, 0, top - 0.05), (x + 0.3, 1, top), part="stair")
            block(model, (1.8 - x, 1.1, top + 1.55), (2.1 - x, 2.1, top + 1.6), part="stair")
        if storey < 3:
            block(model, (2.1, 0, z + 1.5), (3.1, 2.1, z + 1.6), part="stair")
    return model


@pytest.mark.parametrize(("storey", "words"), [(1, ["UP"]), (2, ["DN", "UP"]), (3, ["DN"])])
def test_stair_arrows_lead_away_from_the_floor(storey, words):
    plan = Drawn(stair_tower(), plans=storey, scale=50)
    assert sorted(plan.words("stair-arrow")) == words and not collisions(plan.sheet)
    figures = [mark.geometry for mark in plan.marks if isinstance(mark, Figure) and mark.layer == "stair-arrow"]
    walks = [shapely.get_coordinates(line) + plan.shift for line in figures if line.geom_type == "LineString"]
    for text, walk in zip(plan.texts("stair-arrow"), walks, strict=True):
        assert walk[0] == pytest.approx([0, 0.5 if text.text == "UP" else 1.6], abs=0.02)
        assert walk[1][0] > 1.5 and np.linalg.norm(text.at + plan.shift - walk[0]) < 0.4
    if storey == 3:
        assert walks[0][1:3] == pytest.approx(np.array([[2.6, 1.6], [2.6, 0.5]]), abs=0.02)


def over_a_cellar():
    model = Model()
    block(model, (0, 0, -2), (6, 4, 0.5), space="room", name="cellar", storey=0)
    block(model, (0, 0, 0.5), (6, 4, 3.5), space="room", name="hall", storey=1)
    pierced(model, (0, 0, -2.2), (6, 4, 3.5), ((0.2, 0.2, -2), (5.8, 3.8, 3.3)), part="wall", buried=2.2)
    return model


def test_the_ground_stops_at_a_cellar_in_section_and_hides_it_in_elevation():
    section = Drawn(over_a_cellar(), sections="y=2", scale=100)
    assert section.on("ground").bounds == pytest.approx((-0.5, 0, 6.5, 0), abs=1e-3)
    assert section.on("ground").length == pytest.approx(1, abs=1e-3)
    assert {"-2.00  Storey 0", "±0.00  Ground", "+0.50  Storey 1"} < set(section.words("level"))
    side = Drawn(over_a_cellar(), elevations="south", scale=100)
    assert side.on("ground").length == pytest.approx(7, abs=1e-3)
    assert side.on("wall-beyond").bounds == pytest.approx((0, 0, 6, 3.5), abs=1e-3)
    assert side.on("buried").length == pytest.approx(6 + 2 * 2.2, abs=0.01)


def test_without_a_label_the_ground_is_at_the_foot_of_the_steps():
    model = cottage(1)
    assert Drawn(model, elevations="east").on("ground").bounds[1] == pytest.approx(0, abs=1e-6)
    block(model, (2, -1, -0.4), (3, 0, 0), type="steps")
    assert Drawn(model, elevations="east").on("ground").bounds[1] == pytest.approx(-0.4)


@pytest.mark.parametrize(
    ("side", "degrees", "width", "windows"),
    [
        ("south", 0, 6, True),
        ("front", 35, 6, True),
        ("East", 90, 6, True),
        ("north", 180, 6, True),
        ("left", -20, 4, False),
    ],
)
def test_an_elevation_is_named_for_the_way_that_its_wall_faces(side, degrees, width, windows):
    drawn = Drawn(turned(cottage(1), degrees), elevations=side, scale=50)
    left, _, right, _ = drawn.on("outline").bounds
    assert drawn.title == f"{side.capitalize()} elevation" and right - left == pytest.approx(width, abs=1e-3)
    assert drawn.on("outline").length == pytest.approx(width + 2 * 3, abs=0.1)  # the silhouette, and no more
    assert drawn.on("window-beyond").is_empty != windows
    assert not windows or drawn.on("window-beyond").centroid.x - left == pytest.approx(1.5, abs=1e-3)


def test_cuts_are_heavier_than_outlines_and_those_than_details():
    block(model := over_a_cellar(), (2, 3, 3.5), (3, 4, 5), part="chimney")
    weights = {mark.layer: mark.style.weight for mark in Drawn(model, sections="y=2").marks if isinstance(mark, Figure)}
    assert weights["wall"] > weights["outline"] > weights["chimney-beyond"]


@pytest.mark.parametrize("choice", [{"elevations": "south"}, {"sections": "x=0.7"}, {"plans": 1}])
def test_passing_over_what_is_hidden_changes_nothing(choice, monkeypatch):
    stud_wall(model := cottage(1))
    block(model, (1.3, 2, 0), (1.6, 2.3, 4), part="chimney")

    def lengths():
        return {
            mark.layer: mark.geometry.length
            for mark in Drawn(model, scale=50, **choice).marks
            if isinstance(mark, Figure)
        }

    expected = lengths()
    monkeypatch.setattr(hidden_lines, "_FEW_TRIANGLES", 0)
    assert lengths() == pytest.approx(expected)
