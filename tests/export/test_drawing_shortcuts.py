"""Each shortcut in drawing gives what the long way does."""

import random

import numpy as np
import pytest
import shapely

from brep.construct.shapes import prism
from brep.model import Model
from genesis.export.drawing_options import Drawings
from genesis.export.drawings import cutting_planes, lettering, sheet_of
from genesis.export.drawings.context import Subject
from genesis.export.drawings.primitives import Text, plain_marks, tree_of
from genesis.export.drawings.svg import as_svg
from genesis.export.drawings.visibility import hidden_lines
from tests.export.buildings import block, building, cottage, labelled
from tests.export.drawn import Drawn, turned


def test_like_storeys_are_drawn_once_and_others_as_they_are(monkeypatch):
    model = cottage(4)
    door = next(
        solid for solid in model.solids if ("unit", 4) in [(each.attribute, each.value) for each in solid.labels]
    )
    labelled(door, operation="sliding")
    block(model, (1, 1, 0), (2, 2, 0.5), part="furniture")
    subject, wanted, drawn = building(turned(model, 30)), Drawings.read(plans="all"), []
    fill = cutting_planes.View.united
    monkeypatch.setattr(cutting_planes.View, "united", lambda *given: drawn.append(given) or fill(*given))

    def marks():
        drawn.clear()
        sheet = sheet_of(subject, wanted)
        return [mark for placed in sheet.contents for mark in plain_marks(placed.marks, sheet.mm)], len(drawn)

    shared, few = marks()
    monkeypatch.setattr(Subject, "once", lambda self, key, draw: draw())
    apart, many = marks()
    for one, other in zip(shared, apart, strict=True):
        if isinstance(one, Text):
            assert one._replace(at=0) == other._replace(at=0) and one.at == pytest.approx(other.at)
        else:
            assert (one.layer, one.style) == (other.layer, other.style)
            assert one.geometry.hausdorff_distance(other.geometry) < 1e-4
    assert {"door-slide", "door-swing"} < {mark.layer for mark in shared}
    assert few < many


@pytest.mark.parametrize("choice", [{"elevations": "south"}, {"sections": "y=1"}])
def test_passing_over_covered_points_changes_no_line(choice, monkeypatch):
    draw, model = random.Random(4), Model()
    for number in range(12):
        x, y, z = (draw.uniform(0, 4) for _ in range(3))
        if number % 3:
            block(model, (x, y, z), (x + draw.uniform(0.1, 3), y + 0.3, z + draw.uniform(0.1, 3)), part="wall")
        else:  # one sees between its arms
            arms = [(0, 0), (2, 0), (2, 1), (1.1, 1), (1.1, 0.2), (0.9, 0.2), (0.9, 1), (0, 1)]
            labelled(prism(model, [(x + across, y, z + up) for across, up in arms], 0.2), part="beam")
    turned(model, 20)
    quick = as_svg(Drawn(model, **choice).sheet)
    monkeypatch.setattr(hidden_lines.Eye, "covers", lambda self, probes: np.full(len(probes.points), -1))
    assert as_svg(Drawn(model, **choice).sheet) == quick


def test_uniting_by_clusters_fills_the_same(monkeypatch):
    corners = np.random.default_rng(1).integers(0, 12, (80, 2)) * (1 + 1e-7)
    regions = shapely.box(*corners.T, *(corners + 1).T)
    view = cutting_planes.View(np.zeros(3), np.eye(3), 1e-4)
    whole = view.united(regions)
    monkeypatch.setattr(cutting_planes, "_MANY", 0)
    clustered = view.united(regions)
    assert 1 < len(clustered.geoms) == len(whole.geoms) < 40
    assert (clustered ^ whole).area < 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_a_caption_goes_where_trying_every_place_would_put_it(seed):
    draw = random.Random(seed)
    room, caption = shapely.box(0, 0, draw.uniform(2, 6), 4), lettering.Caption("name", "living room", "9 m²", 3)
    obstacles, lines = ([shapely.Point(draw.uniform(0, 6), draw.uniform(0, 4)).buffer(0.2)] for _ in range(2))
    around = [tree_of(obstacles)], tree_of(lines), 0.1
    places = lettering._places(room, shapely.get_coordinates(room.centroid))
    expected = lettering._best(caption, lettering._settings(caption, room), room, places, *around)
    assert lettering.lettered(caption, room, *around).taken == expected.taken


@pytest.mark.parametrize("many", [0, 500])
def test_a_board_that_meets_another_at_a_corner_is_still_filled(many, monkeypatch):
    xs = [
        [-22.45144597518349, -22.43845559412693, -22.1112645964884, -22.12425497754496],
        [-22.332014471292776, -22.23077610049278, -22.217785719436012, -22.31902409023601],
    ]
    ys = [
        [-14.207901963481236, -14.215401963481591, -13.648690531828233, -13.64119053182788],
        [-13.635340526091127, -13.810690527992225, -13.803190527992225, -13.627840526091127],
    ]
    boards = shapely.polygons(np.stack([xs, ys], axis=2))
    monkeypatch.setattr(cutting_planes, "_MANY", many)
    filled = cutting_planes.View(np.zeros(3), np.eye(3), 0.00022678416296417276).united(boards)
    assert filled.area == pytest.approx(shapely.area(boards).sum(), rel=1e-3)
