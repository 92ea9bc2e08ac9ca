"""Goals as people type them, in which `f12` and the like mean the model's elements."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from brep.elements import KINDS, Element
from brep.model import Model
from genesis.logic.errors import Source
from genesis.logic.reader import Reader, Sentence

if TYPE_CHECKING:
    from genesis.derivation.derivation import Derivation

_KINDS = {kind.prefix: kind for kind in KINDS}
_NAME = re.compile(rf"({'|'.join(_KINDS)})([1-9][0-9]{{0,11}})")


def element_named(model: Model, name: str) -> Element | None:
    """The live element that prints as `name`."""
    found = _NAME.fullmatch(name)
    slots = model.tables[_KINDS[found[1]]].slots if found else []
    return slots[int(found[2])] if found and int(found[2]) < len(slots) else None


def read_goal(text: str, name: str, derivation: Derivation) -> Sentence:
    """A name in quotes stays an atom, and so does one that the grammar has as a predicate."""
    grammar = derivation.grammar
    reader = Reader(Source(name, text), grammar.program.operators)
    reader.meaning = lambda atom: (not grammar.defines(atom, 0) and element_named(derivation.model, atom)) or atom
    return reader.only()
