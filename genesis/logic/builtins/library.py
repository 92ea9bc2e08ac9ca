"""The library that the built-ins are defined in."""

from genesis.logic.primitives import Library

BUILTINS = Library(services=["chance"])
