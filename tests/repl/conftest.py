import io
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from genesis import Grammar
from genesis.cli.progress import Progress
from genesis.repl import Session, converse

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working and home directory, which holds the manual's grammars."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    return tmp_path


@pytest.fixture
def repl(folder, monkeypatch, capsys):
    """Opens a session on a grammar's name or text. Calling the result pipes a script into it."""

    def start(grammar="spikes.bsg", **options):
        if grammar and ":-" in grammar:
            (folder / "test.bsg").write_text(grammar)
            grammar = "test.bsg"
        session = Session(Progress, **options)
        session.start(Grammar.load(grammar) if grammar else Grammar(), [])

        def pipe(script):
            data = script if isinstance(script, bytes) else script.encode()
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
            status = converse(session)
            out, err = capsys.readouterr()
            return SimpleNamespace(status=status, out=out, err=err, lines=out.splitlines(), design=session.design)

        pipe.session = session
        return pipe

    return start
