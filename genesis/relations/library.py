"""The library that the relations are defined in, on top of Prolog's built-ins."""

from genesis.logic.builtins import BUILTINS
from genesis.logic.primitives import Library
from genesis.relations.kinds import KINDS

RELATIONS = Library(BUILTINS, KINDS, services=["world", "model", "space"])
