"""Genesis: a boundary solid grammar interpreter.

>>> design = Derivation(Grammar.load("snowflake", depth=1))
>>> design.run()
'done'
"""

from genesis.derivation import nesting as _nesting  # noqa: F401 (defines derive/3)
from genesis.derivation.budget import NoDerivationError
from genesis.derivation.derivation import Derivation
from genesis.derivation.files import load, read, save
from genesis.derivation.grammar import Grammar
from genesis.derivation.history import ReplayError, Step
from genesis.derivation.rules import Match, Rule
from genesis.derivation.variations import Variations
from genesis.logic.errors import GenesisError, LimitError
from genesis.logic.limits import Limits
from genesis.relations.values import Compound

__all__ = [
    "Compound",
    "Derivation",
    "GenesisError",
    "Grammar",
    "LimitError",
    "Limits",
    "Match",
    "NoDerivationError",
    "ReplayError",
    "Rule",
    "Step",
    "Variations",
    "load",
    "read",
    "save",
]
