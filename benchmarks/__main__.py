"""`python -m benchmarks [NAME...]` prints the rows of docs/internals/performance.md. Run it on an idle machine."""

import subprocess
import sys

from benchmarks import (
    blocks,
    builtins,
    constraints,
    construction,
    drawn_rules,
    engine,
    explore,
    house,
    local_cuts,
    modeller,
    office,
    pictures,
    planning,
    released,
    self_union,
    studio,
    town,
)

ALL = (
    engine.rules,
    engine.scaling,
    engine.against_numpy,
    released.released,
    released.released_house,
    released.released_block,
    engine.start_up,
    engine.memory,
    engine.undo,
    builtins.builtins,
    constraints.constraints,
    self_union.self_union,
    local_cuts.local_cuts,
    modeller.unite_again,
    modeller.plane_cut,
    modeller.closing_hole,
    drawn_rules.drawn_rules,
    pictures.pictures,
    house.house,
    office.office,
    explore.explore,
    blocks.blocks,
    studio.studio,
    planning.planning,
    construction.construction,
    town.town,
    engine.thesis,
)
BY_NAME = {benchmark.__name__: benchmark for benchmark in ALL}

if unknown := set(sys.argv[1:]) - set(BY_NAME):
    raise SystemExit(f"no benchmark is named {', '.join(sorted(unknown))}; there are {', '.join(BY_NAME)}")
print("| Comparison | Measured | Ratio | Target |\n|---|---|---|---|", flush=True)
for name in sys.argv[1:] or BY_NAME:
    # A command's peak memory counts from that of the process that starts it, so no group may follow another in one.
    module = BY_NAME[name].__module__
    if status := subprocess.run([sys.executable, "-c", f"from {module} import {name}; {name}()"]).returncode:
        raise SystemExit(status)
