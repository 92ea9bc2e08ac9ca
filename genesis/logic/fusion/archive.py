"""Generated functions that outlast their engine, for other derivations and later runs of the same text.

A function is kept as its byte code, with whatever it refers to named in a way that any copy of the program understands.
One that refers to anything else, such as a general goal, is generated afresh each time.
"""

from __future__ import annotations

import atexit
import marshal
from collections import ChainMap
from collections.abc import Hashable, Iterable
from functools import cached_property, lru_cache, partial
from types import CodeType
from typing import Any, NamedTuple

from genesis.logic import cache
from genesis.logic.argument_kinds import Kind
from genesis.logic.errors import Site
from genesis.logic.fusion.shapes import Shape
from genesis.logic.fusion.source import Function
from genesis.logic.math_functions import FUNCTIONS
from genesis.logic.primitives import Primitive
from genesis.logic.program import Predicate, Program, Rewriting

_WORTH_STORING = 8  # new functions


class Kept(NamedTuple):
    function: Function
    callees: list[tuple[Predicate, tuple[Shape, ...], Any]]  # with what the function relies on of each
    traits: Any  # what its callers rely on


class _Shelf:
    """All that is kept for one program: functions by their predicate and pattern, and byte code by its text."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.items: dict[Hashable, Any] = cache.fetch(key) or {}
        self._new = 0

    def add(self, key: Hashable, value: Any) -> None:
        self.items[key] = value
        self._new += 1
        if self._new == _WORTH_STORING:
            atexit.register(cache.store, self.key, self.items)


_shelf = lru_cache(maxsize=16)(_Shelf)


class Archive:
    def __init__(self, program: Program, mode: Hashable) -> None:
        """`mode` is all else that generated code depends on."""
        self._program, self._mode = program, mode
        self._shelf = _shelf(f"fused {program.digest}") if program.digest and not program.version else None
        predicates = [each for module in program.modules.values() for each in module.predicates.values()]
        clauses = [clause for each in predicates for clause in each.clauses]
        self._clauses = {clause: place for place, clause in enumerate(clauses)}
        self._sources = list(dict.fromkeys(clause.sentence.site.source for clause in clauses))
        self._predicates = predicates
        self._parts_of = lru_cache(None)(_parts_of)

    def compiled(self, text: str) -> CodeType:
        kept: CodeType | None = self._shelf.items.get(text) if self._shelf else None
        return kept or compile(text, "<fused>", "exec")

    def fetch(self, predicate: Predicate, shapes: tuple[Shape, ...]) -> Kept | None:
        row = self._shelf and self._shelf.items.get(self._key(predicate, shapes))
        if not row:
            return None
        name, code, constants, sites, callees, traits = row
        find = partial(self._find, predicate.rewriting)
        values = {key: value if known is None else find(*known) for key, known, value in constants}
        places = [site and Site(self._sources[site[0]], site[1]) for site in sites]
        called = [(find(*callee), *rest) for callee, *rest in callees]
        return Kept(Function(name, "", code, values, places), called, traits)

    def keep(self, predicate: Predicate, shapes: tuple[Shape, ...], kept: Kept) -> None:
        if self._shelf is None:
            return
        function = kept.function
        rewritten = enumerate(predicate.rewriting.parts if predicate.rewriting else ())
        names = ChainMap(self._names, _names_in(("rewritten", place, owner) for place, owner in rewritten))
        try:
            constants = [
                (key, names[id(value)], None) if id(value) in names else (key, None, value)
                for key, value in function.constants.items()
            ]
            sites = [site and (self._sources.index(site.source), site.offset) for site in function.sites]
            callees = [(names[id(callee)], *rest) for callee, *rest in kept.callees]
            row = (function.name, function.code, constants, sites, callees, kept.traits)
            marshal.dumps(row)  # refuses what is not plain data
            if key := self._key(predicate, shapes):
                return self._shelf.add(key, row)
        except (KeyError, ValueError):
            pass
        if function.text not in self._shelf.items and all(
            each.sentence.site.source in self._sources for each in predicate.clauses
        ):
            self._shelf.add(function.text, function.code)

    def _key(self, predicate: Predicate, shapes: tuple[Shape, ...]) -> Hashable:
        """None if the clauses are not the program's own, as with a query."""
        if predicate.rewriting:
            return (self._mode, predicate.rewriting.name, predicate.rewriting.parts.index(predicate), shapes)
        places = tuple(map(self._clauses.get, predicate.clauses))
        return (self._mode, places, shapes) if places and None not in places else None

    def _find(self, rewriting: Rewriting | None, sort: str, key: Any, place: int) -> Any:
        if sort == "predicate":
            return self._program.modules[key[0]].predicates[key[1]]
        if sort == "function":
            return FUNCTIONS[key]
        owners: Any = rewriting.parts if rewriting and sort == "rewritten" else self._program.library.primitives
        return self._parts_of(owners[key])[place]

    @cached_property
    def _names(self) -> dict[int, Hashable]:
        """What `_find` takes, for each thing that generated code may refer to besides plain data."""
        return _names_in(
            [
                *(("function", key, each) for key, each in FUNCTIONS.items()),
                *(("predicate", (each.module.name, each.key), each) for each in self._predicates),
                *(("primitive", key, each) for key, each in self._program.library.primitives.items()),
            ]
        )


def _names_in(owners: Iterable[tuple[str, Hashable, Any]]) -> dict[int, Hashable]:
    return {id(part): (sort, key, place) for sort, key, owner in owners for place, part in enumerate(_parts_of(owner))}


def _parts_of(owner: Any) -> list[Any]:
    parts = [owner]
    for mode in owner.modes if isinstance(owner, Primitive) else ():
        parts += mode, mode.function, mode.reads
        kind: Kind | None
        for kind in mode.kinds:
            while kind:
                parts += kind, getattr(kind, "node", None)
                kind = kind.item
    return parts
