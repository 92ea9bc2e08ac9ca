"""A block grammar takes time in proportion to its blocks."""

from functools import partial

from benchmarks.harness import check, ratio, side_by_side
from genesis import Derivation, Grammar

COUNTS = (5000, 500)


def _solids(count: int, overlaps: str) -> int:
    design = Derivation(Grammar.load("blocks", blocks=count, overlaps=overlaps))
    design.run()
    return len(design.model.solids)


def blocks() -> None:
    for overlaps, name in (("allow", "Blocks"), ("refuse", "Blocks, refusing overlaps")):
        runs = side_by_side(*(partial(_solids, count, overlaps) for count in COUNTS), repeats=2)
        check(tuple(made for _, made in runs) == COUNTS, "the blocks stopped early")
        ratio(f"{name}: {COUNTS[0]:,} / {COUNTS[1]:,}", runs[0][0], runs[1][0], at_most=12)
