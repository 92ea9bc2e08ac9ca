"""What rules would import and compile on first use, done while the studio has nothing else to do."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pkgutil import iter_modules

from genesis import Derivation
from genesis.logic.fusion.shapes import GIVEN, pattern_with

_LIBRARIES = ("shapely", "manifold3d", "scipy.sparse", "igl.copyleft.cgal")
_PACKAGES = ("construct", "faces", "geometry", "in_place", "incremental", "query", "recognition", "surfaces", "unary")


def preload(design: Derivation) -> Iterator[str]:
    """Imports one module or compiles one rhs at each turn, and gives its name."""
    for name in _names():
        with suppress(Exception):  # the rule that needs a broken library reports it
            import_module(name)
        yield name
    for rule in design.grammar.rules:
        with suppress(Exception):  # and so does a broken rule, once it is applied
            if design.engine.fusion:
                design.engine.fusion.variant(rule.rhs, pattern_with((GIVEN, GIVEN)))
        yield rule.name


def _names() -> Iterator[str]:
    yield from _LIBRARIES
    for package in _PACKAGES:
        yield f"brep.{package}"
        with suppress(ImportError):
            yield from (
                each.name for each in iter_modules(import_module(f"brep.{package}").__path__, f"brep.{package}.")
            )
    yield "scipy.optimize"  # the slowest, and seldom needed
