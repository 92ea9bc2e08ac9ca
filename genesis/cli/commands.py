"""`run`, `query`, `convert` and `list`."""

import json
import sys
from enum import StrEnum
from itertools import islice
from pathlib import Path
from time import perf_counter
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from brep import io
from brep.model import Model
from genesis.cli import options
from genesis.cli.progress import Progress
from genesis.derivation.derivation import Derivation, NoDerivationError
from genesis.derivation.documentation import headline
from genesis.derivation.finishing import reduce_to_unary
from genesis.derivation.grammar import STRATEGIES, Grammar
from genesis.derivation.profile import Profile
from genesis.derivation.shipped import shipped_grammars
from genesis.derivation.summary import summarize
from genesis.logic.chance import Chance
from genesis.logic.limits import Limits
from genesis.logic.writer import write, write_answer

app = Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
Strategy = StrEnum("Strategy", STRATEGIES)  # type: ignore[misc]
_STOPPED = {"done": "done", "state": "reached state {}", "steps": "stopped", "no_match": "no rule matches"}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("genesis", version("genesis-bsg"))
        raise Exit


@app.callback()
def genesis(
    version: Annotated[bool, Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Derive solids from boundary solid grammars."""


@app.command()
def run(
    grammars: Annotated[list[str], Argument(metavar="GRAMMAR...", help="Files or shipped names, run in turn.")],
    inputs: options.Inputs = None,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    steps: Annotated[int | None, Option(metavar="N", min=0, help="Stop each grammar after N steps.")] = None,
    until: Annotated[str | None, Option(metavar="STATE", help="Stop in this state.")] = None,
    strategy: Annotated[Strategy | None, Option(help="How the next match is chosen.")] = None,
    unary: options.Unary = None,
    outputs: options.Outputs = None,
    as_json: options.Json = False,
    profiled: Annotated[bool, Option("--profile", help="Report each rule's attempts, matches and time.")] = False,
    fuse: options.Fuse = True,
    max_depth: options.MaxDepth = Limits.depth,
    max_calls: options.MaxCalls = Limits.calls,
    max_steps: options.MaxSteps = Limits.steps,
    max_memory: options.MaxMemory = Limits.memory,
) -> None:
    """Derive a design."""
    options.check_outputs(outputs)
    loaded = options.load_grammars(grammars, settings)
    model, chance = options.read_model(inputs), Chance(seed)
    limits = Limits(max_depth, max_calls, max_steps, max_memory)
    output, profile = sys.stderr if as_json else None, Profile() if profiled else None
    started, applied = perf_counter(), 0
    for grammar in loaded:
        derivation = Derivation(grammar, model, seed=chance, limits=limits, output=output, fuse=fuse, profile=profile)
        with Progress(derivation) as progress:
            stopped = derivation.run(steps, until=until, strategy=strategy, on_step=progress)
        applied += derivation.steps
        if stopped == "state":
            break
    seconds = perf_counter() - started
    if profile:
        print(profile.table(), file=sys.stderr)
    missed = until is not None and model.state != until and stopped != "steps"
    if unary and not missed:
        reduce_to_unary(model, unary)
    _finish(model, None if missed else outputs, as_json, applied, stopped, seconds)
    if missed:
        raise NoDerivationError(f"the derivation ended in state {model.state} without reaching {until}")
    if not as_json:
        outcome = _STOPPED[stopped].format(until)
        print(f"{outcome} after {_counted(applied, 'step')} ({seconds:.2f} s): {_size(model)}", file=sys.stderr)


@app.command()
def query(
    goal: Annotated[str, Option("--goal", metavar="GOAL", help="The goal to solve.")],
    grammars: Annotated[list[str] | None, Argument(metavar="[GRAMMAR...]", help="Files or shipped names.")] = None,
    inputs: options.Inputs = None,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    limit: Annotated[int | None, Option(metavar="N", min=1, help="Stop after N solutions.")] = None,
    fuse: options.Fuse = True,
    max_depth: options.MaxDepth = Limits.depth,
    max_calls: options.MaxCalls = Limits.calls,
    max_memory: options.MaxMemory = Limits.memory,
) -> None:
    """Run each grammar's `initial`, then print every solution of a goal. It sees the last grammar's predicates."""
    loaded = options.load_grammars(grammars or [], settings)
    model, chance = options.read_model(inputs), Chance(seed)
    limits = Limits(max_depth, max_calls, memory=max_memory)
    derivation = [Derivation(grammar, model, seed=chance, limits=limits, fuse=fuse) for grammar in loaded][-1]
    solved = False
    for answer in islice(derivation.solve(goal, "--goal"), limit):
        print(write_answer(answer, loaded[-1].program.operators))
        solved = True
    if not solved:
        print("false")
        raise Exit(1)


@app.command()
def convert(
    files: Annotated[list[Path], Argument(metavar="FILE...", help=", ".join(io.READABLE), readable=False)],
    unary: options.Unary = None,
    outputs: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Read meshes as solids, and write them in other formats."""
    options.check_outputs(outputs)
    model = options.read_model(files)
    if unary:
        reduce_to_unary(model, unary)
    _finish(model, outputs, as_json, 0, "no_match", 0.0)
    if not as_json:
        print(_size(model), file=sys.stderr)


@app.command("list")
def list_grammars() -> None:
    """Show the shipped grammars and their parameters."""
    for name, path in shipped_grammars().items():
        print(f"{name}: {headline(path)}")
        for parameter in Grammar.load(path).parameters.values():
            allowed = f" ({parameter.allowed})" if parameter.allowed else ""
            print(f"    {f'{parameter.name}={write(parameter.default)}':<22} {parameter.doc}{allowed}")


def _finish(model: Model, outputs: list[Path] | None, as_json: bool, steps: int, stopped: str, seconds: float) -> None:
    for path in outputs or ():
        io.write(model, path)
    if as_json:
        print(
            json.dumps(
                {
                    "state": model.state,
                    "steps": steps,
                    "stopped": stopped,
                    "seconds": seconds,
                    **summarize(model),
                }
            )
        )


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _size(model: Model) -> str:
    return f"{_counted(len(model.solids), 'solid')}, {_counted(len(model.faces), 'face')}"
