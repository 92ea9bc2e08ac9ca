"""Resting candidates saves work and changes no match."""

import random
from collections import Counter

import pytest

from genesis import Derivation, Grammar, save
from genesis.grammar.shipped import shipped_grammars
from genesis.logic.syntax.writer import write
from genesis.matching.profile import Profile
from tests.running import start

CONDITIONS = [
    "face(F), label(F, hot, yes)",
    "face(F), \\+ label(F, seen, _), face_normal(F, [_, _, Z]), Z > 0.8",
    "face_normal(F, [_, _, Z]), Z < -0.7, face_area(F, A), A > 0.05",
    "label(G, seen, _), edgeh_f(Eh, G), othereh_f(Eh, F), label(F, hot, yes)",
    "solid(S), face_solid(F, S), face_eh(F, Eh), eh_length(Eh, L), L > 1.02",
    "vertex(V), v_coord(V, [_, _, Z]), Z > 1.1, vertex_f(V, F), no_label(F, seen, 1)",
    "edge_half(Eh), dihedral_angle(Eh, D), D > 200, edgeh_f(Eh, F), label(F, seen, N), N > 1",
    "warm(F), state(S), S \\== start",
    "face(F), once(label(_, hot, yes)), label(F, seen, 2), !",
    "state(S), ( S = start -> face(F), label(F, seen, 0) ; label(F, seen, 1) ; warm(F) )",
    "label(G, hot, yes), face_area(G, A), face(F), F \\== G, label(F, seen, 2), face_area(F, B), B > A",
]
ACTIONS = [
    "point_face(F, 0.2)",
    "set_label(F, seen, N)",
    "kill_label(F, hot, _), face_eh(F, Eh), othereh_f(Eh, G), make_label(G, hot, yes)",
    "face_eh(F, Eh), move_vertex_random_eh(Eh, 0.2)",
    "face_eh(F, Eh), esplit(Eh, _, _)",
    "( N = 0 -> set_state(start) ; set_state(other) )",
    "( N = 0 -> tetrahedron(S), face_solid(F, T), merge_solids(T, S) ; make_label(F, hot, yes) )",
    "N > 0, findall(G, face(G), Gs), random_member(G, Gs), set_label(G, seen, N)",
]


def random_grammar(rng):
    text = "initial :- icosahedron(_), icosahedron(_), face(F), make_label(F, hot, yes). warm(F) :- face(F), label(F, hot, _).\n"
    for number, condition in enumerate([*rng.sample(CONDITIONS, 4), "face(F)"]):
        actions = ", ".join(
            f"( {action.replace('Eh', f'Eh{n}').replace('G', f'G{n}')} )"
            for n, action in enumerate(rng.sample(ACTIONS, 2))
        )
        text += f"lhs(r{number}, [F], []) :- {condition}.\nrhs(r{number}, [F]) :- random_between(0, 2, N), {actions}.\n"
    return text


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_matches_are_those_of_a_plain_query(seed):
    rng = random.Random(seed)
    design = start(random_grammar(rng), seed=seed, fuse=seed % 3 > 0)
    for _ in range(25):
        design.step(rng.choice(["first", "random", "random"]))
        for rule in design.grammar.rules[:-1]:
            plain = [write(answer["S"]) for answer in design.solve(f"lhs({rule.name}, S, _)")]
            likely = list(design.model.faces)[seed::17] + list(design.model.solids)[-1:]
            assert {write(match.shared) for match in design.matcher.likeliest_first(rule, likely)} == set(plain)
            assert [write(match.shared) for match in design.matches(rule)] == plain


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_random_choice_does_not_depend_on_what_is_suspended(seed):
    text = random_grammar(random.Random(seed))
    remembering, forgetting = start(text, seed=seed), start(text, seed=seed)
    for _ in range(60):
        forgetting.matcher._agenda.forget()
        assert repr(remembering.step("random")) == repr(forgetting.step("random"))


@pytest.mark.parametrize("wanted", ["true", "label(F, pick, yes)"])
def test_a_random_choice_is_fair_among_many_matches_or_few(wanted):
    design = start(f"""
        initial :- cylinder([0,0,0], 1, 1, 298, _), findall(F, face(F), [A, B, C|_]), forall(member(F, [A, B, C]), make_label(F, pick, yes)).
        lhs(r, [F], [F]) :- face(F), {wanted}.
        rhs(r, [_]).""")
    counts = Counter(
        (design.step("random").highlights[0].id - 1) // (100 if wanted == "true" else 1) for _ in range(900)
    )
    assert sorted(counts) == [0, 1, 2]
    assert all(240 < count < 360 for count in counts.values())


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["first", "random"])
@pytest.mark.parametrize("scan", ["face(F)", "solid(S), face_solid(F, S)", "some(F)", "face_area(F, _)"])
def test_the_work_of_matching_grows_with_the_steps_not_their_square(scan, strategy):
    def candidates_tried(sides):
        design = start(f"""
            initial :- cylinder([0,0,0], 1, 1, {sides}, _). some(F) :- face(F).
            lhs(r, [F], []) :- {scan}, no_label(F, seen, yes). rhs(r, [F]) :- make_label(F, seen, yes).""")
        design.run(strategy=strategy)
        assert design.steps == sides + 2
        return design.engine.spent

    assert candidates_tried(1600) < 6 * candidates_tried(400)


SMALL = {
    "apartments": {"line": [[0, 0], [18, 0]], "storeys": 1},
    "construction": {"finish": "frame", "spacing": 1.5},
    "icosopus": {"segments": 1, "spines": 0, "wrinkles": 0},
    "mountain": {"depth": 2},
    "octahedron": {"depth": 2},
    "queen_anne": {"detail": "low", "bedrooms": 2},
    "snowflake": {"depth": 2},
    "spiral": {"segments": 6},
    "tower_frame": {"bays_x": 3, "bays_y": 3, "storeys": 2, "podium": 1, "core_bays": 1},
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "strategy"),
    [*((name, None) for name in shipped_grammars()), ("snowflake", "random"), ("mountain", "random")],
)
def test_shipped_grammars_give_the_same_bytes_fused_and_on_kanren(name, strategy, tmp_path):
    def derive(fuse):
        design = Derivation(Grammar.load(name, **SMALL.get(name, {})), seed=3, fuse=fuse)
        stopped = design.run(strategy=strategy)
        assert design.steps and (stopped in ("done", "no_match") or design.steps == design.grammar.steps)
        save(design, tmp_path / "design.bgraph")
        return (tmp_path / "design.bgraph").read_bytes()

    assert derive(fuse=True) == derive(fuse=False)


def test_a_profile_counts_attempts_matches_and_failures():
    profile = Profile()
    text = """initial :- cube(_). lhs(never, [], []) :- fail. rhs(never, []).
              lhs(lid, [F], []) :- face(F), no_label(F, a, b). rhs(lid, [F]) :- top(F, _), make_label(F, a, b)."""
    start(text, profile=profile).run()
    rows = {name: cells[:4] for name, *cells in map(str.split, profile.table().splitlines()[1:])}
    assert rows == {"never": ["2", "0", "0", "0"], "lid": ["2", "7", "1", "6"]}


def test_a_rule_whose_searches_grow_long_goes_back_to_the_agenda():
    def work(sides):
        design = start(f"""
            initial :- forall(between(1, {sides}, N), (cube(S), make_label(S, n, N))).
            lhs(r, [S, N], []) :- label(S, n, N), no_label(S, seen, yes).
            rhs(r, [S, N]) :- ( N < 100 -> kill_label(S, n, N) ; make_label(S, seen, yes) ).""")
        design.run()
        assert design.steps == sides and design.matcher._plain.popitem()[1].searches > 30
        return design.engine.spent

    assert work(1200) < 6 * work(300)
