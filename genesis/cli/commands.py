"""`run`, `query`, `convert` and `list`."""

import json
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from time import perf_counter

import click

from brep.garbage_collection import ignoring_existing_objects
from brep.model import Model
from genesis.api import Derivation
from genesis.cli import options
from genesis.cli.advice import Advice
from genesis.cli.grammar_sequence import GrammarSequence
from genesis.cli.inputs import with_reading
from genesis.cli.interruption import exit_on_interrupt
from genesis.cli.outputs import Outputs, with_outputs
from genesis.cli.progress import Progress, showing_reports
from genesis.derivation.budget import NoDerivationError, Stopwatch
from genesis.export.files import ClashCounts
from genesis.export.formats import Reading, keep_for
from genesis.export.unary_result import reduce_to_unary
from genesis.grammar.grammar import STRATEGIES, Grammar
from genesis.grammar.reference import headline
from genesis.grammar.shipped import shipped_grammars
from genesis.inspection.predicate_profile import PredicateProfile
from genesis.inspection.summary import summarize
from genesis.logic.errors import GenesisError
from genesis.logic.syntax.writer import write, write_answer
from genesis.matching.profile import Profile
from genesis.plugins.plugin import Plugin
from genesis.relations.room_spaces import Spaces, is_space

_STOPPED = {
    "done": "done",
    "state": "reached state {}",
    "steps": "stopped",
    "time": "out of time",
    "no_match": "no rule matches",
}


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="genesis-bsg")
def app() -> None:
    """Derive solids from boundary solid grammars."""


@app.command(cls=options.WithBareSpaces)
@click.argument("grammars", nargs=-1, metavar="GRAMMAR...")
@options.plugins
@options.inputs
@with_reading
@options.settings
@click.option("--henceforth", is_flag=True, help="On a .bgraph, --set only for the steps to come: do not replay.")
@click.option(
    "--adapt", is_flag=True, help="On a .bgraph, --set keeps the choices that still apply, and derives the rest."
)
@click.option("--seek", metavar="MEASURE=NUMBER", help="Then bring a measure to this target, by replay.")
@click.option("--by", metavar="NAME", help="The parameter that --seek adjusts.")
@options.seed_or_saved
@click.option("--steps", type=click.IntRange(min=0), metavar="N", help="Stop each grammar after N steps.")
@click.option("--until", metavar="STATE", help="Stop in this state.")
@click.option("--strategy", type=click.Choice(STRATEGIES), help="How the next match is chosen.")
@click.option("--probability", type=float, metavar="P", help="Go through matches in order, taking each with chance P.")
@click.option("--seconds", type=click.FloatRange(min=0), metavar="T", help="Stop each grammar after T seconds.")
@click.option("--validate", is_flag=True, help="Check the model after every step, and name the rule that breaks it.")
@options.unary
@options.spaces
@with_outputs
@options.clashes
@options.as_json
@click.option("--strict", is_flag=True, help="Make warnings about the grammar errors: write nothing, and exit with 2.")
@options.profile
@options.fuse
@options.limits
@exit_on_interrupt()
def run(
    grammars: Sequence[str],
    plugins: Sequence[Plugin],
    inputs: Sequence[Path],
    reading: Reading,
    settings: Sequence[str],
    henceforth: bool,
    adapt: bool,
    seek: str | None,
    by: str | None,
    seed: int | None,
    steps: int | None,
    until: str | None,
    strategy: str | None,
    probability: float | None,
    seconds: float | None,
    validate: bool,
    unary: int | None,
    wanted: Outputs,
    as_json: bool,
    strict: bool,
    profiled: str | None,
    fuse: bool,
    **maxima: int,
) -> None:
    """Derive a design. Each GRAMMAR is a file or a shipped name; several run in turn.

    A .bgraph in place of the first goes on with the derivation that it holds, which --set replays with new values.
    """
    options.require_grammar(grammars, plugins)
    if (seek is None) != (by is None):
        raise GenesisError("--seek and --by go together, as in --seek floor_area=300 --by size")
    target = None if seek is None else _target(seek)
    profile, stopwatch = Profile() if profiled else None, Stopwatch(seconds)
    sequence = GrammarSequence(
        grammars,
        inputs,
        settings,
        replay=not henceforth,
        adapt=adapt,
        plugins=plugins,
        reading=reading,
        limits=options.limits_from(maxima),
        keep="changes" if target else keep_for(*wanted.outputs),
        output=sys.stderr if as_json else None,
        fuse=fuse,
        validate=validate,
        profile=profile,
    )
    sequence.go_on_if_unfinished()
    advice = Advice(sequence.fresh_grammars, sequence.has_input, strict)
    sampler, engines = PredicateProfile() if profiled == "predicates" else None, []
    started, applied = perf_counter(), sequence.earlier_steps
    with advice:
        with sampler or nullcontext():
            for derivation in sequence.derivations(seed, stopwatch):
                if strategy is not None or probability is not None:
                    derivation.origin.strategy, derivation.origin.probability = strategy, probability
                advice.watch(derivation, open_ended=steps is None and seconds is None)
                with Progress(derivation) as progress:
                    stopped = derivation.run(steps, until=until, seconds=stopwatch.left, on_step=progress)
                derivation.on_attempt = None
                applied += derivation.steps
                engines.append(derivation.engine)
                if stopped == "state":
                    break
        elapsed, stuck = perf_counter() - started, stopped == "no_match" and advice.ended_on_failure
        advice.look_at_result(stopped, will_unite=bool(unary))
    started = perf_counter()
    if target and by:
        value = derivation.seek(*target, by=by)
        print(f"{by}={value:.7g} gives {target[0]}={derivation.measure(target[0]):.6g}", file=sys.stderr)
    elapsed, model = elapsed + perf_counter() - started, derivation.model
    if profile:
        print(profile.table(), file=sys.stderr)
    if sampler:
        print(f"\n{sampler.table(engines)}", file=sys.stderr)
    missed = until is not None and model.state != until and stopped not in ("steps", "time")
    counts = None if missed else _finish(derivation, unary, wanted)
    if as_json:
        _print_json(derivation.model, applied, stopped, elapsed, wanted.spaces, counts)
    if missed:
        raise NoDerivationError(f"the derivation ended in state {model.state} without reaching {until}")
    if not as_json:
        outcome = "no rule applies" if stuck else _STOPPED[stopped].format(until)
        print(f"{outcome} after {_counted(applied, 'step')} ({elapsed:.2f} s): {_size(model)}", file=sys.stderr)
        _print_clashes(counts)


@app.command()
@click.argument("grammars", nargs=-1, metavar="[GRAMMAR...]")
@options.plugins
@click.option("--goal", required=True, metavar="GOAL", help="The goal to solve.")
@click.option("--limit", type=options.POSITIVE, metavar="N", help="Stop after N solutions.")
@options.inputs
@with_reading
@options.settings
@options.seed_or_saved
@options.fuse
@options.limits
@exit_on_interrupt()
def query(
    grammars: Sequence[str],
    plugins: Sequence[Plugin],
    goal: str,
    limit: int | None,
    inputs: Sequence[Path],
    reading: Reading,
    settings: Sequence[str],
    seed: int | None,
    fuse: bool,
    **maxima: int,
) -> None:
    """Run each grammar's `initial`, then print every solution of a goal. It sees the last grammar's predicates."""
    sequence = GrammarSequence(
        grammars,
        inputs,
        settings,
        replay=True,
        plugins=plugins,
        reading=reading,
        limits=options.limits_from(maxima),
        keep="nothing",
        fuse=fuse,
    )
    *_, derivation = sequence.derivations(seed)
    if not (grammars or plugins):
        derivation.world.inputs = list(derivation.model.solids)
    solved = False
    for answer in islice(derivation.solve(goal, "--goal"), limit):
        print(write_answer(answer, derivation.grammar.program.operators))
        solved = True
    if not solved:
        print("false")
        sys.exit(1)


@app.command(cls=options.WithBareSpaces)
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@with_reading
@options.unary
@options.spaces
@with_outputs
@options.clashes
@options.as_json
@exit_on_interrupt()
def convert(files: Sequence[Path], reading: Reading, unary: int | None, wanted: Outputs, as_json: bool) -> None:
    """Read meshes and b-graphs as solids, and write them in other formats."""
    (derivation,) = GrammarSequence((), files, (), reading=reading, keep=keep_for(*wanted.outputs)).derivations()
    counts = _finish(derivation, unary, wanted)
    if as_json:
        _print_json(derivation.model, 0, "no_match", 0.0, wanted.spaces, counts)
    else:
        print(_size(derivation.model), file=sys.stderr)
        _print_clashes(counts)


@app.command("list")
@options.plugins
def list_grammars(plugins: Sequence[Plugin]) -> None:
    """Show the shipped grammars, or else the plugins given, and their parameters."""
    for plugin in plugins:
        parts = [*plugin.rules, *(f"{name}/{arity}" for name, arity in plugin.predicates)]
        _print_grammar(f"{plugin.name}: {', '.join(parts)}", Grammar(plugins=[plugin]))
    for name, path in () if plugins else shipped_grammars().items():
        _print_grammar(f"{name}: {headline(path)}", Grammar.load(path))


def _target(text: str) -> tuple[str, float]:
    from genesis.replay.goal_seeking import read_target

    return read_target(text)


def _finish(derivation: Derivation, unary: int | None, wanted: Outputs) -> ClashCounts | None:
    if unary:
        with showing_reports():
            reduce_to_unary(derivation, unary, wanted.spaces)
    with showing_reports(), ignoring_existing_objects():
        return wanted.write(derivation)


def _print_grammar(heading: str, grammar: Grammar) -> None:
    print(heading)
    for parameter in grammar.parameters.values():
        allowed = f" ({parameter.allowed})" if parameter.allowed else ""
        print(f"    {f'{parameter.name}={write(parameter.written_default)}':<22} {parameter.doc}{allowed}")


def _print_json(
    model: Model, steps: int, stopped: str, seconds: float, spaces: Spaces, counts: ClashCounts | None
) -> None:
    outcome = {"state": model.state, "steps": steps, "stopped": stopped, "seconds": seconds}
    print(json.dumps(outcome | summarize(model, spaces) | (counts._asdict() if counts else {})))


def _print_clashes(counts: ClashCounts | None) -> None:
    if counts is not None:
        found = f"{counts.clashes:,} clash{'' if counts.clashes == 1 else 'es'}"
        print(f"{found}, {counts.structural_clashes:,} between structural parts", file=sys.stderr)


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _size(model: Model) -> str:
    spaces = sum(map(is_space, model.solids))
    among = f" ({_counted(spaces, 'space')})" if spaces else ""
    return f"{_counted(len(model.solids), 'solid')}{among}, {_counted(len(model.faces), 'face')}"
