from io import BytesIO

import numpy as np
import pytest
import shapely
from ezdxf import recover
from shapely import affinity

from brep.geometry.matrices import scaling, translation
from brep.model import Model
from genesis.export.drawing_options import Drawings
from genesis.export.drawings import sheet_of
from genesis.export.drawings.dxf import as_dxf
from tests.export.buildings import block, building, cottage, moved, queen_anne
from tests.export.drawn import turned


def reopened(model, **choices):
    document, auditor = recover.read(
        BytesIO(as_dxf(sheet_of(building(model), Drawings.read(**choices), north_up=True), model.units or "metre"))
    )
    assert (auditor.errors, auditor.fixes) == ([], [])
    return document


@pytest.mark.slow
def test_a_house_passes_the_audit_with_layers_by_part():
    document = reopened(queen_anne().model, plans=[1, 2], sections=["x", "y"])
    used = {entity.dxf.layer for entity in document.modelspace()}
    assert used >= {"wall", "door", "window", "roof", "stair-beyond", "room", "room-name", "dimension"}
    assert used <= {layer.dxf.name for layer in document.layers}
    assert {"hall", "Storey 2 plan", "Section B-B"} <= {text.dxf.text for text in document.query("TEXT")}


@pytest.mark.parametrize(("units", "code", "per_metre"), [("metre", 6, 1), ("mm", 4, 1000), ("foot", 2, 1 / 0.3048)])
def test_a_plan_is_where_the_model_is_and_in_its_units(units, code, per_metre):
    model = cottage()
    model.set_units(units)
    for solid in model.solids:
        moved(solid, scaling((per_metre,) * 3), translation((100, 50, 0)))
    document = reopened(model, plans=1)
    rings = [[path.vertices for path in hatch.paths] for hatch in document.modelspace().query("HATCH[layer=='wall']")]
    walls = shapely.force_2d(shapely.MultiPolygon([(outer, holes) for outer, *holes in rings]))
    assert document.units == code
    assert [bound / per_metre for bound in walls.bounds] == pytest.approx([100, 50, 106, 54])
    assert walls.area / per_metre**2 == pytest.approx(3.9, rel=1e-4)
    dimensions = document.modelspace().query("DIMENSION")
    assert [each.get_measurement() / per_metre for each in dimensions] == pytest.approx([1, 1, 4, 4, 2, 6, 4, 4, 2])
    assert dimensions[5].dxf.text == ("19'-8¼\"" if units == "foot" else "6.00 m")


def test_a_turned_plan_still_lies_on_the_model():
    space = reopened(turned(cottage(1), 30, 100), plans=1).modelspace()
    corners = [point[:2] for line in space.query("LWPOLYLINE[layer=='wall']") for point in line.get_points()]
    expected = affinity.translate(affinity.rotate(shapely.box(0, 0, 6, 4), 30, (0, 0)), 100, 100)
    assert shapely.MultiPoint(corners).convex_hull.hausdorff_distance(expected) < 1e-4
    assert max(each.get_measurement() for each in space.query("DIMENSION")) == pytest.approx(6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("寝室é", "寝室é"),
        ("5%", "5%"),
        ("%%d", "%%%%%%d"),
        ("%<x>%", "%%%<x>%%%"),
        ("a^J", "a^ J"),
        ("\\U+0041", "\\U+005CU+0041"),
    ],
)
def test_names_are_not_control_codes(name, written):
    block(model := Model(), (0, 0, 0), (9, 9, 3), space="room", name=name)
    block(model, (0, 0, 0), (1, 1, 3), part=f'<{name}>/*"')
    block(model, (2, 0, 0), (3, 1, 3), part="ROOM")
    assert f"\n  1\n{written}\n".encode() in as_dxf(sheet_of(building(model), Drawings.read(1)), model.units or "metre")
    reopened(model, plans=1)


def test_a_dimension_is_pictured_as_ezdxf_would_render_it():
    def traits(entities):
        names = ("layer", "name", "style", "attachment_point")
        numbers = ("start", "end", "insert", "location", "defpoint", "text_midpoint")
        sizes = ("xscale", "yscale", "char_height", "rotation", "angle", "dimtype")
        for each in entities:
            found = {name: getattr(each.dxf, name) for name in names + numbers + sizes if each.dxf.is_supported(name)}
            yield {
                name: np.round(tuple(value) if name in numbers else value, 7).tolist() if name not in names else value
                for name, value in found.items()
            }

    document = reopened(turned(cottage(1), 30, 100), plans=1, scale=200)
    space = document.modelspace()
    for ours in space.query("DIMENSION"):
        feet = ours.dxf.defpoint2, ours.dxf.defpoint3
        theirs = space.add_aligned_dim(*feet, 0.3, ours.dxf.text, "GENESIS", dxfattribs={"layer": "dimension"})
        theirs.set_location(ours.dxf.text_midpoint, leader=False, relative=False)
        theirs.render()
        pair = ours, theirs.dimension
        first, second = (list(traits([each, *each.get_geometry_block()])) for each in pair)
        assert first == second
        assert ours.get_xdata("ACAD") == theirs.dimension.get_xdata("ACAD")
    assert len(first) == 10
