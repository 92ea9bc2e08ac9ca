"""Whole commands against the first release, both on the text of its grammars. It needs the repository's history."""

import io
import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from compileall import compile_dir
from contextlib import contextmanager
from functools import partial
from math import isclose
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import trimesh

from benchmarks.harness import check, figure, process, ratio, side_by_side

RELEASE = "0239871"
HERE = Path(__file__).parent
_LIVE_HOUSE = """
import sys, time, genesis
design = genesis.Derivation(genesis.Grammar.load(sys.argv[1]), seed=7)
design.run()
times = []
for storey in (3.1, 3.2, 3.3):
    started = time.perf_counter()
    design.set({"storey": storey}, forget=True)
    times.append(time.perf_counter() - started)
print([min(times), design.measure("volume")])
"""
_PLAIN = """
import gc
gc.disable()
from benchmarks import plain
from brep import io
io.write(model := plain.{}, "plain.stl")
gc.freeze()
"""


class _Version:
    def __init__(self, tree: Path, folder: Path) -> None:
        self.tree, self.folder = tree, folder
        folder.mkdir()
        for package in ("brep", "genesis"):  # as installing does
            compile_dir(tree / package, quiet=1)

    def python(self, *arguments: object) -> tuple[str, float]:
        environment = {**os.environ, "PYTHONPATH": str(self.tree), "GENESIS_CACHE": str(self.folder / "cache")}
        return process(sys.executable, *arguments, cwd=self.folder, env=environment)

    def genesis(self, *arguments: object) -> tuple[str, float]:
        return self.python("-m", "genesis", *arguments)


@contextmanager
def _versions() -> Iterator[tuple[_Version, _Version, Path]]:
    """Then, now, and the folder of the released grammars."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parent, capture_output=True, check=False)
    check(archive.returncode == 0, f"the commit {RELEASE} is not in this clone")
    with TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        folder = Path(name)
        files.extractall(folder / "tree", filter="data")
        then, now = _Version(folder / "tree", folder / "then"), _Version(HERE.parent.resolve(), folder / "now")
        yield then, now, folder / "tree" / "grammars"


def _same_mesh(*paths: Path) -> bool:
    """To a part in a thousand: the first release's Booleans left Cooper's block a few more slivers."""
    meshes = [trimesh.load_scene(path, process=False).to_mesh() for path in paths]
    return all(isclose(*(getattr(mesh, measure) for mesh in meshes), rel_tol=1e-3) for measure in ("area", "volume"))


def _compare(
    then: _Version, now: _Version, title: str, target: float, *command: object, repeats: int = 3
) -> list[tuple[str, float]]:
    """The least of several turns is one with a warm cache. Returns what each printed, and its memory."""
    runs: list[Callable[[], tuple[str, float]]] = [partial(each.genesis, *command) for each in (then, now)]
    (before, first), (after, second) = side_by_side(*runs, repeats=repeats)
    if str(command[-1]).endswith((".obj", ".stl", ".glb")):
        check(_same_mesh(*(each.folder / str(command[-1]) for each in (then, now))), f"{title}: the solids differ")
    ratio(f"{title}: first release / now", before, after, at_least=target)
    return [first, second]


def _live_house(then: _Version, now: _Version, house: Path) -> None:
    turns = [[json.loads(each.python("-c", _LIVE_HOUSE, house)[0]) for each in (then, now)] for _ in range(5)]
    (before, old), (after, new) = map(min, zip(*turns, strict=True))
    check(isclose(old, new, rel_tol=1e-6), "the houses differ")
    ratio("Changing `storey` on a live house: first release / now", before, after, at_least=4)


def _fractal(then: _Version, now: _Version, title: str, target: float, plainly: str, *command: object) -> None:
    """Also with no rules at all: the most that any engine on this modeller could gain."""
    runs = [partial(each.genesis, *command, "-o", "fractal.stl") for each in (then, now)]
    (before, _), (after, _), (bare, _) = side_by_side(*runs, partial(now.python, "-c", _PLAIN.format(plainly)))
    check(_same_mesh(*(each.folder / "fractal.stl" for each in (then, now))), f"{title}: the solids differ")
    check(_same_mesh(now.folder / "fractal.stl", now.folder / "plain.stl"), f"{title}: plain Python's solid differs")
    ratio(f"{title}: first release / now", before, after, at_least=target)
    ratio("The same: first release / today's modeller from plain Python", before, bare)


def released() -> None:
    with _versions() as (then, now, grammars):
        compare, fractal = partial(_compare, then, now), partial(_fractal, then, now)
        house = grammars / "queen_anne.bsg"
        compare("Queen Anne house to OBJ", 3, "run", house, "--seed", 7, "-o", "house.obj", repeats=7)
        _live_house(then, now, house)
        mountain = ("run", grammars / "mountain.bsg", "--set", "depth=7")
        fractal("Mountain, depth 7, to STL", 2, "mountain(7, 0.3)", *mountain)
        snowflake = ("run", grammars / "snowflake.bsg", "--set", "depth=6")
        fractal("Snowflake, level 6, to STL", 1.5, "snowflake(6)", *snowflake)
        then.genesis(*snowflake, "-o", saved := then.folder / "snowflake.bgraph")
        compare("Opening a `.bgraph` of 186,624 faces", 3, "query", saved, "--goal", "state(done)")
        now.genesis("run", office := HERE / "split_office.bsg")
        compare("An office of 276 windows, by splitting solids", 15, "run", office, repeats=2)


def released_house() -> None:
    """Here each version has its own Queen Anne grammar."""
    with _versions() as (then, now, _):

        def seconds(version: _Version, seed: int) -> float:
            command = ("run", "queen_anne", "--seed", seed, "--set", "detail=medium", "--json")
            return float(min(json.loads(version.genesis(*command)[0])["seconds"] for _ in range(2)))

        pairs = [(seconds(then, seed), seconds(now, seed)) for seed in range(1, 11)]
        before, after = map(fmean, zip(*pairs, strict=True))
        ratio("Queen Anne at medium detail, mean of 10 seeds: first release's / today's", before, after, at_least=1)


def released_block() -> None:
    with _versions() as (then, now, grammars):
        compare = partial(_compare, then, now, repeats=1)
        block = ("run", grammars / "apartments.bsg", grammars / "construction.bsg")
        now.genesis(*block, "--set", "storeys=2")  # warms the cache
        (_, before), (_, after) = compare("Cooper's block to GLB", 3, *block, "-o", "block.glb")
        figure("The same, memory: first release / now", f"{before:.2f} / {after:.2f} GB", before / after, at_least=2)
        compare("Cooper's block to SVG", 3, *block, "-o", "block.svg")
        compare("Cooper's block to DXF", 3, *block, "-o", "block.dxf")
