"""The REPL: commands and goals, typed or piped, carried out on a `Derivation`. It holds no modelling logic."""

from genesis.repl import deriving, files, looking, moving, pictures, teaching, varying  # noqa: F401  (the commands)
from genesis.repl.loop import converse
from genesis.repl.session import Session

__all__ = ["Session", "converse"]
