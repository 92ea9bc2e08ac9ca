"""How inputs are read on the command line, and the warnings about them."""

import pytest

from tests.brep.io.samples import obj, saved
from tests.brep.polygons import cube
from tests.running import command

pytestmark = pytest.mark.slow

POINTS, FACES = cube()
BLOCK = [(30 * x, 12 * y, 9 * z) for x, y, z in POINTS]


def corners(path):
    return sorted(tuple(map(float, line.split()[1:])) for line in path.read_text().splitlines() if line[:2] == "v ")


@pytest.mark.parametrize(
    ("points", "flags"),
    [
        ([(x, z, -y) for x, y, z in BLOCK], "--up y"),
        ([(1000 * x, 1000 * y, 1000 * z) for x, y, z in BLOCK], "--input-units mm"),
    ],
)
def test_a_hint_names_the_flag_that_puts_a_massing_right(tmp_path, points, flags):
    saved(tmp_path / "in.obj", obj(points, FACES))
    saved(tmp_path / "g.bsg", "units(metre).\ninitial :- input(_).\n")
    run = ("run", "g.bsg", "--input", "in.obj", "-o", "out.obj")
    assert f"add {flags}" in command(*run, cwd=tmp_path).stderr
    assert "add --" not in command(*run, *flags.split(), cwd=tmp_path).stderr
    assert corners(tmp_path / "out.obj") == sorted(BLOCK)


def test_convert_repairs_and_turns_even_a_bgraph(tmp_path):
    saved(tmp_path / "in.obj", obj(BLOCK, FACES[1:]))
    assert "--repair" in command("convert", "in.obj", "-o", "a.bgraph", cwd=tmp_path).stderr
    assert "filled 1 hole" in command("convert", "in.obj", "--repair", "-o", "a.bgraph", cwd=tmp_path).stderr
    command("convert", "a.bgraph", "--turn", "z:90", "-o", "out.obj", cwd=tmp_path)
    assert corners(tmp_path / "out.obj") == sorted((-y, x, z) for x, y, z in BLOCK)


def test_turning_a_bgraph_names_the_labels_that_stay_as_they_are(tmp_path):
    labels = "make_label(S, spans, [0, 1, 0]), make_label(S, at, p([[1, 2]])), make_label(S, n, [a, 1])"
    saved(tmp_path / "g.bsg", f"initial :- cube(S), set_color(S, [1, 0, 0]), {labels}.")
    command("run", "g.bsg", "-o", "a.bgraph", cwd=tmp_path)
    assert "in its labels at, spans\n" in command("convert", "a.bgraph", "--turn", "z:90", cwd=tmp_path).stderr
    assert "labels" not in command("convert", "a.bgraph", "--up", "z", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("start", "ignored"),
    [
        ("box([0,0,0], [1,1,1], _)", True),
        ("input(_), box([0,0,0], [1,1,1], _)", False),
        ("true", False),
        ("true.\nbuild :: state(start) ==> box([0,0,0], [1,1,1], _), set_state(done)", True),
    ],
)
def test_a_grammar_that_ignores_its_input_says_so(tmp_path, start, ignored):
    saved(tmp_path / "in.obj", obj(BLOCK, FACES))
    saved(tmp_path / "g.bsg", f"initial :- {start}.\n")
    result = command("run", "g.bsg", "--input", "in.obj", "--json", cwd=tmp_path)
    assert result.returncode == 0 and ("make no use of --input" in result.stderr) == ignored
