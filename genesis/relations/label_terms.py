"""The terms of the lists that labels hold. An outline, a frame or a table in a label is read over and over."""

from collections.abc import Callable
from typing import Any
from weakref import ref

from genesis.logic.terms import Term
from genesis.logic.values import to_term

_MOST = 512


class _Known(dict[int, tuple[Any, Term]]):
    """Lists and their terms, by the list's identity.

    Only it refers to itself, so it lasts until the cycle collector next runs. Otherwise a list that names an element
    would keep that element's whole model in memory.
    """

    def __init__(self) -> None:
        self._itself = self


class LabelTerms:
    def __init__(self) -> None:
        self._known: Callable[[], _Known | None] = lambda: None

    def term(self, value: Any) -> Term:
        """What `to_term` gives."""
        if type(value) is not tuple:
            return to_term(value)
        if (known := self._known()) is None:
            self._known = ref(known := _Known())
        if pair := known.get(id(value)):
            return pair[1]
        if len(known) >= _MOST:
            known.clear()
        term = to_term(value)
        try:
            hash(value)
        except TypeError:  # it holds something that may change
            return term
        known[id(value)] = (value, term)
        return term
