import numpy as np
import trimesh
from PIL import Image


def orange(path):
    with Image.open(path) as image:
        pixels = np.asarray(image).astype(int)
    return int((pixels[..., 0] > pixels[..., 2] + 120).sum())


def test_view_holds_until_an_export_has_its_own(repl):
    result = repl("pagoda.bsg")("view -30,20\nview 80x60\nexport a.png\nexport 'b c.png' --view top --size 40x30\nview")
    assert result.status == 0 and result.lines[-1] == "view -30,20, size 80x60"
    for name, size in (("a.png", (80, 60)), ("b c.png", (40, 30))):
        with Image.open(name) as image:
            assert image.size == size


def test_highlights_last_for_one_step(repl):
    script = "view 80x60\nhighlight storey\nexport a.png\nstep\nexport b.png\nhighlight s1 s2\nexport c.png\nhighlight\nexport d.png"
    assert repl("pagoda.bsg")(script).status == 0
    assert orange("b.png") == orange("d.png") == 0 < orange("a.png") and orange("c.png") > 0


def test_highlight_names_what_is_missing(repl):
    errors = repl("pagoda.bsg")("highlight f99\nhighlight stor\nhighlight storey 5").err
    assert "no element f99" in errors and "did you mean storey" in errors and "only 1 match" in errors


def test_the_watched_picture_follows_ask_and_undo(repl, folder):
    pipe = repl("pagoda.bsg")
    pipe("view 80x60\nwatch w.png")
    plain = (folder / "w.png").read_bytes()
    pipe("ask\nq")
    first = orange("w.png")
    pipe("ask\ny\nq")
    assert 0 < orange("w.png") < first
    pipe("undo")
    assert (folder / "w.png").read_bytes() == plain
    pipe("watch\nstep")
    assert (folder / "w.png").read_bytes() == plain


def test_a_watch_that_fails_loses_no_step(repl, folder):
    pipe = repl("pagoda.bsg")
    pipe("view 40x30\nwatch w.png")
    (folder / "w.png").unlink()
    (folder / "w.png").mkdir()
    result = pipe("ask\ny\ny\nq")
    assert result.design.steps == 2 and result.err.count("no longer kept up to date") == 1


def test_an_empty_model_can_be_watched(repl):
    assert repl(None)("view 40x30\nwatch w.png").err == ""
    with Image.open("w.png") as image:
        assert len(image.getcolors()) == 1


def test_spaces_are_exported_on_request_and_watched_until_there_are_walls(repl):
    pipe = repl(
        "initial :- box([0,0,0], [1,1,-1], _), box([0,0,0], [1,1,2], S), make_label(S, space, room), set_color(S, [1, 0.3, 0])."
    )
    result = pipe(
        "view 80x60\nwatch w.png\nexport a.stl\nexport b.stl --spaces\nexport c.stl --spaces only\n"
        "export d.png --spaces --view top\nexport e.png"
    )
    assert result.status == 0 and result.out.count("without its 1 space") == 1
    assert [round(trimesh.load(f"{name}.stl").volume) for name in "abc"] == [1, 3, 2]
    assert orange("e.png") == 0 < min(orange("d.png"), orange("w.png"))
    assert "not all" in pipe("make_label(s1, part, wall)\nexport f.stl --spaces all").err
    assert orange("w.png") == 0
