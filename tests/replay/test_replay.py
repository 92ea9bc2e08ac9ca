import pytest
from click.testing import CliRunner

import genesis
from genesis import Derivation, GenesisError, Grammar, NoDerivationError, ReplayError, Variations
from genesis.cli.commands import app
from genesis.derivation.origin import snapshot
from genesis.matching.profile import Profile

FENCE = """
param(posts, 3, [range(0, 9), integer]).
param(width, 2, [range(1, 8)]).
param(rise, 1, [range(0.5, 4)]).
param(idle, 0).
initial :-
    posts(N), forall(between(1, N, I), (box([10 * I, 0, 0], [10 * I + 1, 1, 1], P), make_label(P, part, post))),
    width(W), box([0, 5, 0], [W, 6, 1], B), make_label(B, part, beam).
lhs(pick, [K], []) :- state(start), member(K, [1, 2, 3]), width(W), K * W < 13.
rhs(pick, [K]) :- label(B, part, beam), random(X), make_label(B, picked, [K, X]), set_state(picked).
lhs(raise, [F, A], [F]) :- state(picked), label(B, part, beam), top(F, B), face_area(F, A).
rhs(raise, [F, A]) :- rise(R), extrude_face(F, R * A), set_state(done).
measure(rise_squared, S) :- rise(R), S is R * R.
"""


def fence(**settings):
    design = Derivation(Grammar.parse(FENCE, **settings), seed=4)
    design.apply(list(design.matches("pick"))[2])
    design.run()
    return design


def reloaded(design, folder):
    genesis.save(design, folder / "design.bgraph")
    return genesis.load(folder / "design.bgraph")


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"posts": 5}, {"posts": 0, "width": 4}, {"rise": "width + 1"}, {"idle": 1}])
@pytest.mark.parametrize("saved", [False, True])
def test_replay_gives_what_the_same_choices_give_afresh(settings, saved, tmp_path):
    design = reloaded(fence(), tmp_path) if saved else fence()
    before, end = snapshot(design.model), design.history.current
    design.set(settings)
    assert snapshot(design.model) == snapshot(fence(**settings).model)
    again = reloaded(design, tmp_path)
    again.set({"rise": 2})
    assert snapshot(again.model) == snapshot(fence(**settings | {"rise": 2}).model)
    design.goto(end)
    assert snapshot(design.model) == before
    assert design.grammar.values == Grammar.parse(FENCE).values


def test_replay_begins_at_the_first_reader_and_can_forget():
    design = fence()
    assert [design.set({name: 2.5}, forget=True) for name in ("rise", "width")] == [1, 3]
    assert len(design.history.steps) == 3


def test_a_choice_that_is_gone_is_reported_and_nothing_changes():
    design = fence()
    before = snapshot(design.model), dict(design.grammar.values), list(design.history.steps), design.chance.draws
    with pytest.raises(ReplayError, match=r"step 1 \(rule pick on \[3\]\).*no longer matches"):
        design.set({"width": 7})
    assert (snapshot(design.model), design.grammar.values, list(design.history.steps), design.chance.draws) == before


def test_a_choice_among_computed_numbers_is_ambiguous():
    text = "param(w, 1). lhs(r, [X], []) :- state(start), w(W), member(K, [1, 2]), X is K * W. rhs(r, _)."
    design = Derivation(Grammar.parse(text))
    design.apply(list(design.matches())[1])
    with pytest.raises(ReplayError, match="ambiguous"):
        design.set({"w": 2})


def test_manual_steps_follow_their_elements():
    design = fence()
    design.do(f"make_label({design.query('label(S, part, post)')[1]['S']}, mark, yes)")
    design.do(f"make_label({design.query('label(S, part, beam)')[0]['S']}, tied, yes)")
    design.set({"posts": 6})
    assert design.query("label(_S, tied, yes), label(_S, part, P)")[0]["P"] == "beam"
    assert design.query("label(_S, mark, yes), bounding_box(_S, [X, _, _], _)")[0]["X"] == 20
    with pytest.raises(ReplayError, match="no longer makes the solid s2"):
        design.set({"posts": 1})


def test_a_face_is_followed_through_a_boolean_that_cuts_more_holes():
    text = """
    param(holes, 1).
    initial :- holes(N), box([0, 0, 0], [20, 3, 1], Slab),
        findall(X, (between(1, N, I), X is 3 * I), Xs), foldl(drill, Xs, Slab, _).
    drill(X, Slab, Cut) :- box([X, 1, -1], [X + 1, 2, 2], Bit), solid_difference(Slab, Bit, Cut),
        kssflevs(Slab), kssflevs(Bit).
    lhs(paint, [F], []) :- state(start), face(F), face_normal(F, [0, 0, Z]), abs(Z) > 0.5.
    rhs(paint, [F]) :- make_label(F, paint, red), set_state(done).
    """
    design = Derivation(Grammar.parse(text))
    design.apply(list(design.matches())[1])
    painted = "label(F, paint, red), face_normal(F, N), face_area(F, A)"
    (before,) = design.query(painted)
    design.set({"holes": 4})
    (after,) = design.query(painted)
    assert (after["N"], after["A"]) == (before["N"], pytest.approx(56))


def test_a_replay_goes_straight_to_each_match():
    design = Derivation(Grammar.load("crystal"), seed=1, profile=(profile := Profile()))
    design.run(60)
    (tally,) = profile.tallies.values()
    before = tally.matches
    design.set({"spike": 1.2})
    assert tally.matches - before == 60
    fresh = Derivation(Grammar.load("crystal", spike=1.2), seed=1)
    fresh.run(60)
    assert snapshot(design.model) == snapshot(fresh.model)


def test_an_error_in_a_candidate_after_the_match_does_not_stop_a_replay():
    text = """param(w, 1).
    initial :- w(W), box([0, 0, 0], [W, 1, 1], A), box([0, 2, 0], [W, 3, 1], B),
        make_label(A, n, 1), make_label(B, n, 0), make_label(A, next, B).
    lhs(r, [B], []) :- state(start), label(A, n, N), 1 / N > 0, label(A, next, B).
    rhs(r, [B]) :- make_label(B, chosen, yes), set_state(done)."""
    design = Derivation(Grammar.parse(text))
    design.run(strategy="first")
    assert design.set({"w": 2}) == 2 and design.query("label(_B, chosen, yes), label(_B, n, N)") == [{"N": 0}]


def test_an_lhs_draws_what_it_drew():
    text = """param(w, 1). run_option(strategy, random). run_option(steps, 4).
    lhs(r, [X], []) :- w(W), random(R), X is W * (1 + R).
    rhs(r, [X]) :- box([0, 0, 0], [X, 1, 1], _)."""
    design = Derivation(Grammar.parse(text), seed=3)
    design.run()
    volume = design.measure("volume")
    design.set({"w": 3})
    assert design.measure("volume") == pytest.approx(3 * volume)


def test_a_loaded_derivation_regains_its_history(tmp_path):
    live = fence()
    design = reloaded(live, tmp_path)
    design.do("box([0, 9, 0], [1, 10, 1], _)")
    end = snapshot(design.model)
    design.goto(1)
    live.goto(1)
    assert snapshot(design.model) == snapshot(live.model)
    design.goto(3)
    assert snapshot(design.model) == end


def test_history_is_not_regained_from_a_grammar_that_gives_another_model(tmp_path):
    reloaded(fence(), tmp_path)
    design = genesis.load(tmp_path / "design.bgraph", Grammar.parse(FENCE.replace("R * A", "R + A")))
    before = snapshot(design.model)
    with pytest.raises(ReplayError, match="another model"):
        design.undo()
    assert snapshot(design.model) == before
    assert len(design.query("solid(S)")) == 4


@pytest.mark.parametrize("wanted", [2, 5])
def test_a_resumed_search_backs_up_past_the_load(wanted, tmp_path):
    text = f"""run_option(strategy, dfs).
    lhs(a, [K], []) :- state(start), member(K, [1, 2]).
    rhs(a, [K]) :- box([0, 0, 0], [K, 1, 1], S), make_label(S, k, K), set_state(next).
    lhs(b, [], []) :- state(next). rhs(b, []) :- set_state(last).
    lhs(c, [], []) :- state(last), label(_, k, {wanted}). rhs(c, []) :- set_state(done)."""
    design = Derivation(Grammar.parse(text))
    design.run(1)
    design = reloaded(design, tmp_path)
    if wanted == 2:
        assert (design.run(), design.measure("volume")) == ("done", pytest.approx(2))
    else:
        with pytest.raises(NoDerivationError):
            design.run()
        assert design.model.state == "next"


def test_the_seeker_meets_closed_forms():
    assert fence().seek("rise_squared", 2, by="rise") == pytest.approx(2**0.5, rel=1e-6)
    assert fence().seek("volume", 3 + 3.5 + 3.5**2, by="width") == pytest.approx(3.5, rel=1e-5)
    assert fence().seek("volume", 13, by="posts") == 7


def test_an_unreachable_target_says_what_can_be_reached():
    design = fence()
    with pytest.raises(GenesisError, match=r"goes from 0\.25 to 16"):
        design.seek("rise_squared", 20, by="rise")
    assert (design.grammar.values["rise"], len(design.history.steps)) == (1, 3)


def test_two_records_of_four_parameters_give_sixteen_variations():
    design, variations = fence(), Variations()
    variations.record(design)
    design.set({"posts": 4, "width": 3, "rise": 2, "idle": 1})
    variations.record(design)
    assert len({tuple(each.values()) for each in variations}) == len(variations) == 16
    for each in variations:
        design.set(each)
        assert design.measure("volume") == pytest.approx(
            each["posts"] + each["width"] + each["rise"] * each["width"] ** 2
        )


def test_run_replays_and_seeks(tmp_path):
    reloaded(fence(), tmp_path)
    path, out = str(tmp_path / "design.bgraph"), str(tmp_path / "out.bgraph")
    result = CliRunner().invoke(
        app, ["run", path, "--set", "posts=5", "--seek", "volume=15", "--by", "rise", "-o", out]
    )
    assert result.exit_code == 0, result.output
    assert genesis.load(out).grammar.values["rise"] == pytest.approx(2)


@pytest.mark.slow
def test_a_higher_storey_keeps_a_saved_house_and_every_choice(tmp_path):
    house = Derivation(Grammar.load("queen_anne", detail="low"), seed=1)
    house.run()
    design = reloaded(house, tmp_path)
    design.set({"storey": 3.6})
    assert [step.rule for step in design.history.current.line()] == [step.rule for step in house.history.current.line()]
    plan = "label(_R, name, Name), bounding_box(_R, [X, Y, _], [U, V, _])"
    for old, new in zip(house.query(plan), design.query(plan), strict=True):
        assert [new[key] for key in ("Name", *"XYUV")] == pytest.approx([old[key] for key in ("Name", *"XYUV")])
    assert design.measure("height") == pytest.approx(house.measure("height") + 1.9 * 0.4)
