"""The studio's actions and geometry, without a browser."""

import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from random import Random

import numpy as np
import pytest

from brep.io.appearance import color_of
from genesis import Derivation, Grammar, load, save
from genesis.render.scene import Scene
from genesis.repl import Session
from genesis.repl.commands import pictures
from genesis.storage.chaining import start_again
from genesis.studio.live_view import LiveView
from genesis.studio.preloading import preload
from genesis.studio.scene import mesh_batches
from genesis.studio.scene.mesh_batches import Batch, Batches
from genesis.studio.scene.section_cut import lines_below, triangles_below
from genesis.studio.scene.solid_meshes import meshes_of
from genesis.studio.worker import Worker
from tests.running import built, derived

DOWN = ((0.1, 0.05, 99), (0, 0, -1))


def do(studio, job):
    results = []
    studio.session.worker.submit(lambda: results.append(job()))
    assert studio.session.worker.wait(120)
    return results[0]


def assert_same_batch(batch, other):
    assert batch.tags == other.tags
    assert all(np.array_equal(array, vars(other)[name]) for name, array in vars(batch).items() if name != "tags")


@pytest.mark.slow
def test_batches_follow_any_moves_through_history():
    design = Derivation(Grammar.load("queen_anne", detail="low"), seed=3)
    batches, chance = Batches(design.model), Random(1)
    for _ in range(14):
        design.run(chance.choice([1, 5, 25]))
        for _ in range(chance.choice([0, 0, 3])):
            design.undo()
        followed, fresh = batches.current(), Batches(design.model).current()
        assert followed.keys() == fresh.keys()
        for key, batch in fresh.items():
            assert_same_batch(followed[key], batch)


def test_only_the_solids_that_change_are_meshed_again(monkeypatch):
    design = built("forall(between(1, 3, I), (box([I, 0, 0], [I + 0.5, I, 1], S), make_label(S, place, I)))")
    batches, meshed = Batches(design.model), []
    batches.current()
    monkeypatch.setattr(mesh_batches, "meshes_of", lambda solids: meshed.extend(solids) or meshes_of(solids))
    for goal, count in [
        ("make_label(S, part, post), top(F, S), make_label(F, part, cap)", 0),
        ("top(F, S), make_label(F, color, [1, 0, 0])", 1),
        ("make_label(S, color, [0, 1, 0])", 1),
        ("top(F, S), point_face(F, 1)", 1),
        ("kssflevs(S), box([0, 0, 5], [1, 1, 6], _)", 1),
    ]:
        assert design.do(f"label(S, place, 2), {goal}")
        for move in (design.undo, design.redo, None):
            meshed.clear()
            (batch,) = batches.current().values()
            assert len(meshed) == count
            assert_same_batch(batch, Batch.of(list(design.model.solids)))
            scene = Scene.of(design.model.solids)
            assert np.array_equal(batch.corners, scene.points[scene.triangles])
            assert np.array_equal(batch.palette[batch.paints], scene.palette[scene.paints[scene.faces]])
            assert move is None or move()


def test_a_job_does_not_wait_for_all_the_preparations():
    done = []

    def preparing():
        yield "first"
        worker.submit(lambda: done.append("job"))
        yield "second"
        done.append("third")
        yield "third"

    with closing(worker := Worker(lambda job: job(), lambda: None, preparing())):
        worker.start()
        assert worker.wait(60) and done == ["job", "third"]


def test_preloading_imports_modules_and_compiles_rules(source):
    design = Derivation(Grammar.load(source))
    assert set(preload(design)) - {"stack", "never"} <= sys.modules.keys()
    compiled = len(design.engine.fusion._variants)
    assert design.step() and len(design.engine.fusion._variants) == compiled


def test_a_section_of_a_box():
    (box,) = Batches(built("box([0, 0, 0], [1, 2, 4], _)").model).current().values()
    assert len(box.creased) == 12
    corners, _ = triangles_below(box.corners, 1)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    assert np.linalg.norm(normals, axis=1).sum() == pytest.approx(2 + 6)
    assert normals.sum(axis=0) == pytest.approx([0, 0, -2])
    lines = lines_below(box.edges, 1)
    assert np.linalg.norm(lines[:, 0] - lines[:, 1], axis=1).sum() == pytest.approx(6 + 4)


def test_very_many_colours_are_rounded():
    paint = "forall(face(F), (random(R), random(G), random(B), make_label(F, color, [R, G, B])))"
    model = built(
        f"box([0, 0, 0], [1, 1, 1], _), forall(between(1, 4, _), (findall(F, face(F), Fs), forall(member(F, Fs), point_face(F, 0.01)))), {paint}"
    ).model
    (batch,) = Batches(model).current().values()
    exact = np.array([color_of(model.faces.slots[face]) for face in batch.faces])
    assert len(batch.palette) <= 512 < len(model.faces)
    assert np.abs(batch.palette[batch.paints] - exact).max() <= 1 / 14


def test_a_preview_leaves_no_trace(studio):
    design = studio.session.design
    do(studio, studio.rules.preview)
    assert studio.session.canvas.bounds[1, 2] == 2
    assert len(design.model.solids) == 1 and list(design.history.steps) == [0]
    assert do(studio, studio.rules.apply) == "Applied stack."


def test_a_click_finds_the_visible_face_and_its_matches(studio):
    canvas = studio.session.canvas
    do(studio, studio.rules.apply)
    do(studio, lambda: studio.rules.pick(*DOWN))
    assert studio.rules.match.rule.name == "stack"
    canvas.restyle(hidden=frozenset({("part", "<b>storey</b>")}))
    do(studio, lambda: studio.rules.pick(*DOWN))
    assert studio.rules.match is None
    do(studio, lambda: studio.rules.pick((50, 50, 50), (0, 0, 1)))
    assert studio.rules.match


def test_only_changes_are_sent(studio):
    do(studio, lambda: studio.parameters.set({"storeys": 500}))
    do(studio, lambda: studio.session.design.run(400))
    whole = studio.session.canvas.bytes_sent
    do(studio, studio.timeline.step)
    assert 0 < studio.session.canvas.bytes_sent - whole < whole / 8


def test_a_long_run_stops(studio):
    design = studio.session.design
    do(studio, lambda: studio.parameters.set({"storeys": 1_000_000}))
    studio.session.worker.submit(studio.timeline.run)
    deadline = time.monotonic() + 120
    while not design.steps and time.monotonic() < deadline:
        time.sleep(0.01)
    studio.session.stop()
    assert studio.session.worker.wait(120)
    assert 0 < design.steps == len(design.model.solids) - 1 < 1_000_000
    assert do(studio, studio.timeline.step) == "Applied stack."


def test_a_setting_drops_the_steps_that_no_longer_apply(studio):
    do(studio, studio.timeline.run)
    assert "kept 2 steps; dropped stack" in do(studio, lambda: studio.parameters.set({"storeys": 2}))
    assert studio.session.design.steps == 2


@contextmanager
def serving(design):
    from genesis.studio.app import Studio

    with closing(Studio(design)) as served:
        assert served.session.worker.wait(120)
        yield served


def test_a_setting_that_leads_nowhere_can_be_run_afresh():
    text = "param(n, 1). a :: state(start) ==> cube(_), set_state(next). b :: state(next), n(1) ==> set_state(done)."
    with serving(Derivation(Grammar.parse(text))) as studio:
        do(studio, studio.timeline.run)
        assert "nothing changed" in do(studio, lambda: studio.parameters.set({"n": 2}))
        assert studio.session.design.steps == 2
        do(studio, studio.parameters.run_afresh)
        assert (studio.session.design.grammar.values["n"], studio.session.design.steps) == (2, 1)


@pytest.mark.slow
def test_the_dropdowns_work_on_a_finished_house():
    house = derived("queen_anne", seed=2, bedrooms=2, detail="low", tower="no", porch="entry", scheme="olive")
    with serving(house) as studio:
        for name, value in {"scheme": "plum", "porch": "none", "tower": "yes", "detail": "medium"}.items():
            assert do(studio, partial(studio.parameters.set, {name: value})).startswith("Replayed: kept")
            assert (house.model.state, studio.parameters._controls[name].value) == ("done", value)
    assert house.query("measure(scheme, plum), measure(porch, none), measure(tower, yes)")


def test_variations_are_drawn_from_a_copy(studio):
    do(studio, studio.timeline.step)
    for settings in ({"height": 1.0}, {"height": 2.0, "storeys": 5}):
        do(studio, lambda settings=settings: studio.parameters.set(settings))
        do(studio, studio.dialer.record)
    steps = dict(studio.session.design.history.steps)
    assert do(studio, studio.dialer.browse) == "Variations 1 to 4 of 4."
    assert not np.array_equal(studio.dialer.handles[0].image, studio.dialer.handles[4].image)
    assert studio.session.design.history.steps == steps


@pytest.mark.slow
def test_another_grammar_loses_no_work(studio):
    design = studio.session.design
    do(studio, lambda: studio.files.choose("snowflake"))
    assert studio.session.design.grammar.name == "snowflake"
    do(studio, lambda: studio.files.choose("tower (yours)"))
    assert studio.session.design is design


def test_starting_again_keeps_the_input(source):
    design = Derivation(Grammar.load(source), built("box([5, 5, 5], [6, 6, 6], _)").model)
    design.run()
    again = start_again(design, 4)
    assert (len(design.model.solids), len(again.model.solids), again.chance.seed) == (5, 2, 4)


def test_the_repl_opens_one_live_view_and_keeps_it_up_to_date(source):
    session, view, opened = Session(None), LiveView(), []
    session.start(Grammar.load(source), [])
    session.console.interactive = True
    session.open_live_view = lambda: opened.append(view) or (view.server.url, view.show)
    for top in (2, 3):
        pictures.view(session)
        session.design.step()
        pictures.redraw(session)
        assert view.canvas.bounds[1, 2] == top
    view.server.stop()
    assert opened == [view]


def test_a_saved_design_can_be_scrubbed_and_steered(studio, tmp_path):
    do(studio, studio.timeline.run)
    do(studio, lambda: save(studio.session.design, tmp_path / "t.bgraph"))
    do(studio, lambda: studio.session.take_up(load(tmp_path / "t.bgraph")))
    do(studio, lambda: studio.timeline.scrub(1))
    assert do(studio, studio.rules.apply) == "Applied stack."
    do(studio, lambda: studio.parameters.set({"height": 2.0}))
    assert studio.session.canvas.bounds[1, 2] == 5


def test_a_design_displays_itself():
    assert built("box([0, 0, 0], [1, 1, 1], _)")._repr_png_().startswith(b"\x89PNG")
    assert built("true")._repr_png_() is None
