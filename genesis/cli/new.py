"""`new`."""

import os
import shlex
from pathlib import Path

import click

from genesis.logic.errors import GenesisError
from genesis.logic.file_access import GRAMMAR

_STARTER = Path(__file__).with_name("starter.bsg")


@click.command()
@click.argument("name")
def new(name: str) -> None:
    """Write a small grammar to start from, as NAME.bsg. A file that is there already is left alone."""
    if os.path.basename(name).lower() in ("", ".", "..", GRAMMAR):
        raise GenesisError("the grammar needs a name, as in `genesis new tower`")
    path = Path(name if name.lower().endswith(GRAMMAR) else name + GRAMMAR)
    try:
        with path.open("xb") as file:
            file.write(_STARTER.read_bytes())
    except FileExistsError:
        raise GenesisError(f"{path} is there already; choose another name") from None
    except OSError as problem:
        raise GenesisError(f"cannot write {path}: {problem.strerror}") from None
    from subprocess import list2cmdline

    join = list2cmdline if os.name == "nt" else shlex.join
    print(f"Wrote {path}. To see it: {join(['genesis', 'run', str(path), '-o', str(path.with_suffix('.png'))])}")
