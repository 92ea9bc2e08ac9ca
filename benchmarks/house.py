"""Deriving a Queen Anne house, as a user does: in a fresh process, with nothing compiled or imported beforehand."""

import json
from typing import Any

from benchmarks.harness import GENESIS, check, process, ratio

SEEDS = range(1, 6)
TARGET, TABLE_9_1 = 2, 123  # seconds; the thesis's are without graphics


def _derived(seed: int) -> dict[str, Any]:
    """The quicker of two runs, since the machine's slow spells are not the grammar's."""
    runs = [json.loads(process(*GENESIS, "run", "queen_anne", "--seed", seed, "--json")[0]) for _ in range(2)]
    check(all(run["state"] == "done" for run in runs), f"the house of seed {seed} is unfinished")
    return min(runs, key=lambda run: run["seconds"])


def house() -> None:
    slowest = max(map(_derived, SEEDS), key=lambda run: run["seconds"])
    seconds, size = slowest["seconds"], f"{slowest['steps']:,} steps, {slowest['faces']:,} faces"
    ratio(f"Queen Anne house, slowest of {len(SEEDS)} seeds, against {TARGET} s", seconds, TARGET, at_most=1)
    ratio(f"Table 9.1, Queen Anne house, 67 steps, 1,218 faces in 1991 / {size} now", TABLE_9_1, seconds)
