"""Taking recorded steps again, and so giving a loaded derivation back what undoes them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from typing import TYPE_CHECKING

from brep.bgraph.graph import decode_graph
from brep.collector import seldom_collecting
from brep.elements import Element
from brep.errors import ModelError
from brep.model import Model
from genesis.derivation.history import History, Step
from genesis.derivation.lineage import made_by, with_elements
from genesis.derivation.origin import snapshot
from genesis.derivation.rules import Match
from genesis.derivation.saved_terms import Terms
from genesis.logic.chance import Chance
from genesis.logic.errors import GenesisError
from genesis.relations import World

if TYPE_CHECKING:
    from genesis.derivation.derivation import Derivation


@contextmanager
def retaking(derivation: Derivation) -> Iterator[None]:
    """Steps keep their changes, and print nothing: they have had their say."""
    engine, seed = derivation.engine, derivation.chance.seed
    keep, output = derivation.keep, engine.output
    derivation.keep, engine.output = "changes", StringIO()
    try:
        with seldom_collecting():
            yield
    finally:
        derivation.keep, engine.output = keep, output
        _reseed(derivation.chance, seed, derivation.chance.draws)


def _reseed(chance: Chance, seed: int, draws: int) -> None:
    if seed != chance.seed:
        vars(chance).update(vars(Chance(seed)))  # in place, since engines hold it
    chance.draws = draws


def wind_chance(derivation: Derivation, seed: int, place: int, draws: int) -> None:
    """Put chance as it was for the step at this place in the line. `seed` is the latest."""
    former = (each for steps, each in derivation.origin.former_seeds if place < steps)
    _reseed(derivation.chance, next(former, seed), draws)


def retake(derivation: Derivation, step: Step, match: Match | None = None, goal: str | None = None) -> Step:
    """Add a step like `step` to the history, with this match or this wording of its goal."""
    if step.is_initial:
        derivation.history.add_root(derivation.begin())
    elif match:
        if not derivation.apply(match):
            raise GenesisError("its rhs now fails")
    elif step.settings:
        derivation.note_settings(step.settings)
    elif step.file:
        derivation.read(step.file)
    elif derivation.do(goal or step.goal or "") is None:
        raise GenesisError("the goal now fails")
    return derivation.history.current


def regain(derivation: Derivation) -> None:
    """Take every step again from the start. Unless that gives exactly the same model, all is left as it was."""
    model, history, world = derivation.model, derivation.history, derivation.world
    root = history.current.line()[0]
    if not root.is_initial or root.applications:
        raise GenesisError('its steps were not kept (keep="nothing")')
    graph, contents, elements = snapshot(model), dict(vars(model)), [e for t in model.tables.values() for e in t]
    values, draws = derivation.grammar.values, derivation.chance.draws
    try:
        _refill(model, None)
        if derivation.origin.start:
            decode_graph(derivation.origin.start, Terms(model))
        derivation.world, derivation.history = World(model, model.solids), History(model, Step())
        derivation.adopt(derivation.grammar)
        with retaking(derivation):
            copies = _retake_tree(derivation, root)
            derivation.history.goto(copies[history.current])
        if graph is None or snapshot(model) != graph:
            raise GenesisError("taking its steps again gives another model")
    except BaseException:
        _refill(model, contents)
        derivation.world = world
        derivation.adopt(derivation.grammar)
        raise
    finally:
        derivation.history, derivation.chance.draws = history, draws
        derivation.grammar.assign(values)
    for step, copy in copies.items():
        step.shared, step.changes = copy.shared, copy.changes
    for element in elements:
        element.model = None
    derivation.origin.before = None


def _refill(model: Model, contents: dict[str, object] | None) -> None:
    """Empty a model, or give it back its contents. It stays the same object, and its followers start afresh."""
    lasting = {"_feeds": vars(model)["_feeds"], "_epoch": model.revision[0] + 1}
    Model.__init__(model)
    vars(model).update(contents or {}, **lasting)
    model.set_state(model.state)
    _ = model.revision


def _retake_tree(derivation: Derivation, root: Step) -> dict[Step, Step]:
    model, seed = derivation.model, derivation.chance.seed
    rules = {rule.name: rule for rule in derivation.grammar.rules}

    def namesake(element: Element) -> Element:
        slots = model.tables[type(element)].slots
        live: Element | None = slots[element.id] if element.id < len(slots) else None
        if live:
            return live
        made = (each for step in reversed(derivation.history.current.line()) for each in made_by(step))
        return next((each for each in made if repr(each) == repr(element)), element)

    copies: dict[Step, Step] = {}
    pending = [(root, 0)]
    while pending:
        step, place = pending.pop()
        if step.parent:
            derivation.history.goto(copies[step.parent])
        derivation.grammar.assign(step.values)
        wind_chance(derivation, seed, place, step.draws[0])
        try:
            if step.file and step.changes is None:
                raise GenesisError("it reads a file, which is never done on a saved step's say-so")
            rule = step.rule and (rules.get(step.rule) or derivation.grammar.rule(step.rule))
            match = Match(rule, with_elements(step.shared, namesake), "[]") if rule else None
            copies[step] = retake(derivation, step, match)
        except (GenesisError, ModelError) as error:
            raise GenesisError(f"{step.title} cannot be taken again: {getattr(error, 'cause', error)}") from None
        pending += [(child, place + 1) for child in step.children]
    return copies
