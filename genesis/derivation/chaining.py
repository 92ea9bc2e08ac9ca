"""Running one grammar after another."""

from typing import Any

from genesis.derivation.derivation import Derivation
from genesis.derivation.grammar import Grammar
from genesis.derivation.saved_terms import Terms
from genesis.derivation.stages import encode_stages


def follow_with(before: Derivation, grammar: Grammar, **options: Any) -> Derivation:
    """A derivation whose input is the model of another, and which remembers that one's steps when it is saved."""
    earlier = [] if before.keep == "nothing" else encode_stages(before, Terms(before.model))
    derivation = Derivation(grammar, before.model, seed=before.chance, **options)
    derivation.origin.earlier = earlier
    derivation.origin.view = before.grammar.view or before.origin.view
    if before.keep == derivation.keep == "changes":
        derivation.origin.before = before.history, before.origin
    return derivation
