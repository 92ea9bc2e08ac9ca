"""The sentences of a text, kept from one run to the next: loading them is ten times as quick as reading."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from genesis.logic import cache
from genesis.logic.errors import GenesisError, Site, Source
from genesis.logic.syntax.reader import Reader, Sentence
from genesis.logic.terms import subterms

_WORTH_KEEPING = range(2_000, 1_000_000)  # characters
_MOST_PARTS = 1_500  # of a sentence: pickling recurses along a list


def sentences(reader: Reader) -> Iterator[Sentence]:
    """What iterating over a new reader gives. What was kept serves until a directive changes the syntax."""
    source = reader.source
    if len(source.text) in _WORTH_KEEPING and reader.is_standard:
        kept, rest = _standard_sentences(source)
        for sentence in kept:
            if not reader.is_standard:
                rest = sentence.site.offset
                break
            yield sentence
        reader.seek(rest)
    yield from reader


def _standard_sentences(source: Source) -> tuple[list[Sentence], int]:
    """Those before the first that the standard syntax cannot read, and where the rest of the text starts."""
    key = f"sentences {source.text!a}"
    if data := cache.fetch(key):
        rows, rest = pickle.loads(data)
        return [_sentence(source, *row) for row in rows], rest
    found, rest = list[Sentence](), 0
    with suppress(GenesisError):  # the caller's own reader comes to it, in its turn
        for sentence in (reader := Reader(source)):
            found.append(sentence)
            rest = reader.offset
    if all(len(list(subterms(sentence.term))) <= _MOST_PARTS for sentence in found):
        with suppress(RecursionError):
            cache.store(key, pickle.dumps((list(map(_row, found)), rest)))
    return found, rest


def _row(sentence: Sentence) -> tuple[Any, ...]:
    """Compounds stand for their ids, which do not last."""
    compounds = [part for part in subterms(sentence.term) if id(part) in sentence.offsets]
    offsets = [sentence.offsets[id(part)] for part in compounds]
    return sentence.term, sentence.site.offset, sentence.variables, sentence.mentions, compounds, offsets


def _sentence(source: Source, term: Any, start: int, variables: Any, mentions: Any, *offsets: list[Any]) -> Sentence:
    compounds, places = offsets
    return Sentence(term, Site(source, start), variables, mentions, dict(zip(map(id, compounds), places, strict=True)))
