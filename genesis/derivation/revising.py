"""Bringing a mesh or another grammar into a derivation that is under way."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from brep import io
from genesis.derivation.derivation import Derivation
from genesis.derivation.grammar import Grammar
from genesis.derivation.history import Step
from genesis.derivation.recorded import RecordedDerivation
from genesis.derivation.saved_terms import Terms
from genesis.derivation.stages import encode_stages
from genesis.logic.errors import GenesisError
from genesis.logic.terms import Term, identical


def add_solids(derivation: Derivation, path: str) -> None:
    """Read a mesh into the model as a step. `input/1` gives its solids too."""
    step = Step(goal=f"load {path}", applications=derivation.steps)

    def read() -> bool:
        derivation.world.inputs += io.read(derivation.model, path)
        return True

    derivation._take(step, read)
    derivation._record(step)


def change_grammar(derivation: Derivation, grammar: Grammar) -> None:
    """`Derivation.use`, for every step of the history: or `undo` would bring back a default that was since edited."""
    old = derivation.grammar.parameters
    carried: dict[int, Mapping[str, Term]] = {}
    steps = [(step, step.values) for step in derivation.history.steps.values()]
    for step, values in steps:
        if id(values) not in carried:
            fresh = {name: parameter.default for name, parameter in grammar.parameters.items()}
            for name, value in values.items():
                if name in fresh and not (name in old and identical(value, old[name].default)):
                    with suppress(GenesisError):
                        fresh[name] = grammar.parameters[name].accept(value)
            carried[id(values)] = fresh
        step.values = carried[id(values)]
    grammar.assign(derivation.history.current.values)
    derivation.use(grammar)


def follow_with(before: Derivation, grammar: Grammar, **options: Any) -> RecordedDerivation:
    """A derivation whose input is the model of another, and which remembers that one's steps when it is saved."""
    earlier = [] if before.keep == "nothing" else encode_stages(before, Terms(before.model))
    derivation = RecordedDerivation(grammar, before.model, seed=before.chance, **options)
    derivation.origin.earlier = earlier
    return derivation
