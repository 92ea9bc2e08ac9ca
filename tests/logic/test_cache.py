"""Kept code changes nothing but time."""

import os
import subprocess
import sys

import pytest

from genesis import Derivation, GenesisError, Grammar
from genesis.grammar.shipped import find_grammar
from genesis.logic.errors import Source
from genesis.logic.fusion.procedures import Procedure
from genesis.logic.syntax.kept import sentences
from genesis.logic.syntax.reader import Reader
from genesis.logic.terms import substitute, subterms

COUNTING = """
param(size, 2).
even(0). even(N) :- N > 0, M is N - 1, odd(M).
odd(N) :- N > 0, M is N - 1, even(M).
side(L) :- size(S), L is S * 2.
initial :- even(4000), side(L), box([0, 0, 0], [L, 1, 1], _).
lhs(mark, [S], []) :- state(start), side(L), L > 1, once(solid(S)).
rhs(mark, [S]) :- side(L), X is 1 / (L - 10), make_label(S, x, X), set_state(done).
"""


@pytest.fixture
def generated(monkeypatch):
    names, generate = [], Procedure.generate
    monkeypatch.setattr(
        Procedure, "generate", lambda self: names.append(self.variant.predicate.key[0]) or generate(self)
    )
    return names


def test_another_derivation_and_another_parameter_generate_nothing_again(generated):
    Derivation(Grammar.parse(COUNTING)).run()
    assert {"side", "initial", "rhs"} <= set(generated)
    generated.clear()
    design = Derivation(Grammar.parse(COUNTING, size=3))
    design.run()
    assert set(generated) <= {"even", "odd"}  # they call each other
    generated.clear()
    design.set({"size": 4})
    assert (generated, design.measure("volume")) == ([], 8)


def test_an_error_in_kept_code_names_its_own_file_and_line():
    for name in ("first.bsg", "second.bsg"):
        with pytest.raises(GenesisError, match=f"{name}:8:28"):
            Derivation(Grammar.parse(COUNTING, name, size=5)).run()


@pytest.mark.slow
def test_a_damaged_stale_or_unusable_cache_changes_nothing(tmp_path):
    grammar, folder = tmp_path / "g.bsg", tmp_path / "cache"

    def volume(cache):
        command = [sys.executable, "-m", "genesis", "query", grammar, "--goal", "solid(S), solid_volume(S, V)"]
        run = subprocess.run(
            command, env={**os.environ, "GENESIS_CACHE": str(cache)}, cwd=tmp_path, capture_output=True
        )
        assert (run.returncode, run.stderr) == (0, b"")
        return float(run.stdout.split()[-1])

    helpers = "".join(f"h{n}(X) :- h{n + 1}(X).\n" for n in range(10))
    grammar.write_text(helpers + "h10(3). initial :- h0(X), box([0, 0, 0], [X, 1, 1], _).")
    assert volume(folder) == volume(folder) == 3
    kept = {path: path.read_bytes() for path in folder.iterdir()}
    assert any(b"fused" in data for data in kept.values()) and any(b"member" in data for data in kept.values())
    for path, data in kept.items():
        path.write_bytes(data.replace(b"fused", b"fuzed").replace(b"member", b"mumble"))
    assert volume(folder) == 3
    grammar.write_text(grammar.read_text().replace("h10(3)", "h10(4)"))
    assert volume(folder) == volume(grammar / "not a folder") == volume("beside") == 4
    assert not (tmp_path / "beside").exists()


PADDING = "% " + "long enough to be kept " * 100 + "\n"


def described(sentence):
    parts = [part for part in subterms(sentence.term) if type(part) is tuple]
    names = {variable: name for name, variable in sentence.variables.items()}
    term = substitute(sentence.term, lambda variable: ("$VAR", names.get(variable, "_")))
    return term, sentence.site, sentence.mentions, [sentence.offsets.get(id(part)) for part in parts]


@pytest.mark.parametrize("name", ["queen_anne", "mountain", "tower_frame"])
def test_kept_sentences_are_those_that_are_read(name, monkeypatch):
    source = Source(name, find_grammar(name).read_text("utf-8"))
    read = list(map(described, Reader(source)))
    assert list(map(described, sentences(Reader(source)))) == read
    monkeypatch.setattr(Reader, "_read", None)
    assert list(map(described, sentences(Reader(source)))) == read


def test_kept_sentences_give_way_to_a_change_of_syntax(tmp_path):
    (tmp_path / "g.bsg").write_text(f"{PADDING}:- include(syntax).\nvalue(X) :- X is 8 - 4 - 2.\n")
    for syntax, value in (("", 2), (":- op(500, xfy, -).", 6), ("", 2)):
        (tmp_path / "syntax.bsg").write_text(syntax)
        assert Derivation(Grammar.load(tmp_path / "g.bsg")).query("value(X)") == [{"X": value}]


@pytest.mark.parametrize("wrong", ["b :- c d.", "'b.", "b :- c"])
def test_a_syntax_error_after_kept_sentences_is_the_same_each_time(wrong):
    source = Source("g", f"a.\n{PADDING}a.\n{wrong}")
    with pytest.raises(GenesisError) as plain:
        list(Reader(source))
    for _ in range(2):
        with pytest.raises(GenesisError) as kept:
            Grammar.parse(source.text, "g")
        assert str(kept.value) == str(plain.value)


def test_each_derivation_scans_its_own_model_with_kept_code(generated):
    text = """
    initial :- forall(between(1, 40, X), (box([X, 0, 0], [X + 0.5, 1, 1], S), make_label(S, at, X))).
    waiting(S, X) :- label(S, at, X), X > 30.
    lhs(take, [S, X], []) :- \\+ label(_, stop, _), waiting(S, X), \\+ label(S, seen, _).
    rhs(take, [S, X]) :- make_label(S, seen, X).
    """
    first = Derivation(Grammar.parse(text))
    first.run(4)
    assert {"lhs", "waiting"} <= set(generated)
    generated.clear()
    second = Derivation(Grammar.parse(text))
    second.run()
    first.run()
    assert (generated, first.steps, second.steps, second.engine.unfused) == ([], 10, 10, {})
