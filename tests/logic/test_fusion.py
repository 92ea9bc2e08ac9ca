"""Fusion changes no answer, no order, no output and no error."""

import io
import random
from itertools import islice

import pytest

from genesis import GenesisError, LimitError, Limits
from genesis.logic import terms
from genesis.logic.fusion.archive import Archive
from genesis.logic.syntax.writer import write_answer
from tests.logic.programs import Programs
from tests.running import answers, start


def behaviour(text, queries, fuse):
    output = io.StringIO()
    design = start(text, fuse=fuse, output=output, limits=Limits(calls=20_000))
    seen = []
    for query in queries:
        try:
            for answer in islice(design.solve(query), 25):
                seen.append(write_answer(answer))
        except LimitError:
            raise
        except GenesisError as error:
            seen.append((error.cause.partition("found")[0], str(error.site)))
        seen.append((output.getvalue(), design.chance.draws))
    return seen


def compare(seed):
    """The number of answers; none if the program makes a cyclic term or runs too long to compare."""
    programs = Programs(random.Random(seed))
    text, queries = programs.text(), [programs.query() for _ in range(4)]
    try:
        general, fused = (behaviour(text, queries, fuse) for fuse in (False, True))
    except LimitError:
        return 0
    assert fused == general, f"seed {seed}\n{text}\n{queries}"
    return sum(type(item) is str for item in general)


@pytest.fixture
def small_terms(monkeypatch):
    """So that cyclic terms are given up on quickly."""
    for module in ("terms", "substitution", "arithmetic", "syntax.writer"):
        monkeypatch.setattr(f"genesis.logic.{module}.MAX_SIZE", 2000)
    assert terms.MAX_SIZE == 2000


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(4))
def test_random_programs(batch, small_terms):
    assert sum(compare(seed) for seed in range(batch * 60, batch * 60 + 60)) > 100


@pytest.mark.slow
@pytest.mark.parametrize("fuse", [True, False])
def test_large_predicates_and_clauses(fuse):
    table = "".join(f"square({n}, {n * n}). " for n in range(2000))
    cases = "".join(f"double({n}, X) :- X is 2 * {n}. " for n in range(40)) + "double(_, other)."
    nested = "nested(N) :- " + "".join(f"between(0, 1, X{n}), X{n} > 0, " for n in range(40)) + "N is X0 + X39."
    long = "long(X, L) :- L = [" + ", ".join(["X"] * 1500) + "]."
    goal = "square(30, A), square(B, 49), findall(_X, double(7, _X), C), nested(D), long(1, _L), sum_list(_L, E)"
    assert answers(goal, " ".join([table, cases, nested, long]), fuse=fuse) == [
        "A = 900, B = 7, C = [14,other], D = 2, E = 1500"
    ]


def test_a_users_text_never_reaches_generated_code(monkeypatch):
    texts = []
    monkeypatch.setattr(Archive, "compiled", lambda _, text: texts.append(text) or compile(text, "<fused>", "exec"))
    program = (
        """'zq")\\nimport os#'(zq_atom, Zq_var, 'zq''s'(Zq_var)) :- cube(S), make_label(S, zq_label, "zq text")."""
    )
    assert answers("""'zq")\\nimport os#'(A, 1, B)""", program) == ["A = zq_atom, B = 'zq\\'s'(1)"]
    assert len(texts) > 1
    assert "zq" not in "".join(texts).lower()


@pytest.mark.parametrize(
    "query",
    [
        "label(S, a, [X, Y])",
        "label(S, a, [X, X])",
        "label(S, a, [1, Y])",
        "label(S, a, [X, [Y|Z]])",
        "label(S, a, [X, []])",
        "label(S, a, f(X, [Y]))",
        "label(S, a, [X|Y])",
        "A is max(1, 1.0), B is max(1.0, 1), C is min(1, 1.0), D is min(max(2, 3.5), max(-1, min(9, 7)))",
        "matidentity([[A|_], [_, B, C, _], D, _])",
        "mattranslate([1, 2, 3], [[1, _, _, X], _, _, _])",
        "mattranslate([1, 2, 3], [[1.0, _, _, X], _, _, _])",
        "X = 2, R = [0, 0, 0, 1], matapply([[X, 0, 0, X + 1], [0, 1, 0, 0], [0, 0, 1, 0], R], [1, 1, 1], P)",
        "X = 2, matinverse([[X, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], M)",
        "X = 2, region_union([[[[0, 0], [X + 1, 0], [0, X]]]], R)",
        "X = 2, region_union([[[[0, 0], X, [0, X]]]], R)",
        "solid(S), L = [p, q|r], forall(member(X, L), make_label(S, b, X)), findall(X, label(S, b, X), Xs)",
        "solid(S), label(S, a, L), member(X, L), make_label(S, b, X), X == 3, findall(Y, label(S, b, Y), Ys)",
        "solid(S), label(S, a, L), (member(X, L), make_label(S, b, X), fail ; findall(Y, label(S, b, Y), Ys))",
        "solid(S), forall(member(X, [1, q]), (number(X), make_label(S, b, X)))",
    ],
)
def test_lists_that_are_taken_apart_in_place(query):
    values = "[[1, 2], [1.0, 3], [4, 4], [5, [6]], [7, []], [1, 2, 3], ab, [], f(1, [2]), [8|9]]"
    text = f"initial :- cube(S), forall(member(V, {values}), make_label(S, a, V))."
    assert behaviour(text, [query], fuse=True) == behaviour(text, [query], fuse=False)
