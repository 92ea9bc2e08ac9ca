"""`repl`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from genesis.cli import options
from genesis.cli.progress import Progress
from genesis.logic.errors import GenesisError


@click.command()
@click.argument("source", required=False, metavar="[GRAMMAR | DESIGN.bgraph]")
@options.inputs
@options.settings
@options.seed
@options.fuse
@options.limits
def repl(
    source: str | None, inputs: Sequence[Path], settings: Sequence[str], seed: int, fuse: bool, **maxima: int
) -> None:
    """Step through a derivation, undo, ask why, and type goals. Commands can also be piped in."""
    from genesis.repl import Session, converse
    from genesis.repl.files import is_design, is_mesh

    session = Session(Progress, seed, fuse=fuse, limits=options.limits_from(maxima))
    if source and is_design(source):
        if inputs or seed:
            raise GenesisError(f"{source} has its own solids and seed; to start from it, give it as --input")
        session.resume(source)
        if settings:
            session.design.set(dict(map(_name_and_value, settings)))
    else:
        if source and is_mesh(source):
            source, inputs = None, [Path(source), *inputs]
        session.start(options.load_grammars([source] if source else [], settings)[0], inputs)
    sys.exit(converse(session))


def _name_and_value(setting: str) -> tuple[str, str]:
    name, equals, value = (part.strip() for part in setting.partition("="))
    if not equals:
        raise GenesisError(f"--set takes NAME=VALUE, not {setting}")
    return name, value
