"""Exploring with two jobs against one: the whole command, with its models, thumbnails and pages."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.harness import GENESIS, check, process, ratio

HOUSES = 12


def _explored(jobs: int) -> tuple[float, dict[Path, bytes]]:
    with TemporaryDirectory() as folder:
        started = perf_counter()
        process(*GENESIS, "explore", "queen_anne", "--count", HOUSES, "--jobs", jobs, "-o", folder)
        seconds, paths = perf_counter() - started, Path(folder).rglob("*")
        return seconds, {path.relative_to(folder): path.read_bytes() for path in paths if path.is_file()}


def explore() -> None:
    (one, files), (two, again) = _explored(1), _explored(2)
    check(files == again, "one job and two gave different files")
    check(Path("failures.csv") not in files, "a house failed")
    ratio(f"Exploring {HOUSES} Queen Anne houses, one job / two", one, two, at_least=1.7)
