"""The engine against plain Python, against itself unfused, and against its own smaller runs."""

import json
import sys
from compileall import compile_dir
from functools import partial
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory

import trimesh

from benchmarks import plain
from benchmarks.harness import GENESIS, best, check, figure, process, ratio, side_by_side
from brep.model import Model
from brep.walk import loop_points
from genesis import Derivation, Grammar

TABLE_9_1 = (
    ("snowflake", 500, 206),
    *(
        ("mountain", steps, seconds)
        for steps, seconds in ((25, 9), (100, 29), (300, 95), (500, 199), (1000, 827), (3500, 6260), (8000, 21120))
    ),
)


def derive(name: str, steps: int | None = None, fuse: bool = True, **settings: float) -> Model:
    """Reading the grammar and compiling it are part of the time."""
    design = Derivation(Grammar.load(name, **settings), fuse=fuse, keep="nothing")
    design.run(steps)
    return design.model


def shape(model: Model) -> list:
    return [[round(x, 9) for point in loop_points(face.loop) for x in point] for face in model.faces]


def rules() -> None:
    mountain = partial(derive, "mountain", depth=8, roughness=0.25)
    for name, grammar, by_hand in (
        ("Snowflake, level 5", partial(derive, "snowflake", depth=5), lambda: plain.snowflake(5)),
        ("Mountain, 8,000 steps", partial(mountain, 8000), lambda: plain.mountain(mountain(0), 8, 0.25, 8000)),
    ):
        (fused, a), (python, b) = side_by_side(grammar, by_hand, repeats=5)
        general, c = best(partial(grammar, fuse=False), 1)
        check(shape(a) == shape(b) == shape(c), f"{name}: the solids differ")
        ratio(f"{name}: grammar / plain Python", fused, python, at_most=2)
        ratio(f"{name}: `--no-fuse` / fused", general, fused, at_least=5)


def faces_after(name: str, steps: int, settings: dict) -> int:
    return len(derive(name, steps, **settings).faces)


def scaling() -> None:
    # At depth 9 neither mountain reaches the last level, whose steps also paint.
    for name, steps, faces, settings in (("mountain", 8000, (12, 3), {"depth": 9}), ("crystal", 2000, (4, 5), {})):
        counts = (10 * steps, steps)
        runs = side_by_side(*(partial(faces_after, name, count, settings) for count in counts))
        check([made for _, made in runs] == [faces[0] + faces[1] * count for count in counts], f"{name} stopped early")
        ratio(f"{name.capitalize()}: {10 * steps:,} steps / {steps:,}", runs[0][0], runs[1][0], at_most=12)


def against_manifold() -> None:
    with TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.stl"), Path(folder, "theirs.stl")
        seconds, _ = best(lambda: process(*GENESIS, "run", "snowflake", "--set", "depth=6", "-o", ours), 2)
        other, _ = best(
            lambda: process(sys.executable, Path(__file__).with_name("manifold_snowflake.py"), 6, theirs), 1
        )
        volumes = [trimesh.load(path, process=False).volume for path in (ours, theirs)]
    check(isclose(*volumes, rel_tol=1e-5), f"the snowflakes' volumes differ: {volumes}")
    ratio("Level-6 snowflake to STL, whole process: Genesis / manifold3d", seconds, other, at_most=1)


def start_up() -> None:
    for package in ("brep", "genesis"):  # as installing does
        compile_dir(Path(__file__).parent.parent / package, quiet=1)
    with TemporaryDirectory() as folder:
        ours, _ = best(lambda: process(*GENESIS, "run", "snowflake", "--set", "depth=1", "-o", f"{folder}/s.obj"), 5)
    imports, _ = best(lambda: process(sys.executable, "-c", "import numpy, kanren"), 5)
    ratio("Start-up: level-1 snowflake / importing numpy and kanren", ours, imports, at_most=3)


def memory() -> None:
    with TemporaryDirectory() as folder:
        outputs = ("-o", f"{folder}/m.stl", "-o", f"{folder}/m.obj", "--json")
        run = partial(process, *GENESIS, "run", "mountain", "--set", "depth=10", "--steps", 333_330, *outputs)
        seconds, (report, gigabytes) = best(run, 1)
    check(json.loads(report)["faces"] >= 1_000_000, "the mountain is too small")
    figure("Million-face mountain to STL and OBJ: GB", f"{seconds:.0f} s", gigabytes, at_most=1.5)


def thesis() -> None:
    for name, steps, then in TABLE_9_1:
        seconds, model = best(partial(derive, name, steps, depth=8))
        ratio(f"Table 9.1, {name}, {steps:,} steps, {len(model.faces):,} faces: 1991 / now", then, seconds)


def undo() -> None:
    def there_and_back(design: Derivation) -> None:
        for _ in range(500):
            design.undo()
            design.redo()

    designs = [Derivation(Grammar.load("mountain", depth=8), keep="steps") for _ in range(2)]
    for design, faces in zip(designs, (100_000, 1_000), strict=True):
        design.run(faces // 3)
        design.keep = "changes"
        design.step()
    (large, _), (small, _) = side_by_side(*(partial(there_and_back, design) for design in designs), repeats=7)
    ratio("Undoing and redoing one step: 100,000 faces / 1,000", large / 500, small / 500, at_most=1.5)
