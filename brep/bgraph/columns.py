"""Columns of ids, which a file holds as differences. Each is a list, or an array if `long_columns` read it."""

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain
from operator import sub
from typing import Any

from brep.bgraph.document import DamageError, Json, items
from brep.model import Table


def differences(numbers: Sequence[int]) -> list[int]:
    """Neighbours have near ids, so their differences are short."""
    return list(map(sub, numbers, chain([0], numbers)))


def ascending(columns: Json, key: str, first: int, stop: int) -> Sequence[int]:
    steps: Any = columns.get(key)
    if _is_array(steps):
        numbers, least = steps.cumsum().data, steps[1:].min(initial=1)
    else:
        steps = items(columns, key, int)
        numbers, least = list(accumulate(steps)), min(steps[1:], default=1)
    if numbers and (numbers[0] < first or least < 1 or numbers[-1] >= stop):
        raise DamageError(f'"{key}" must ascend from {first} or more, and stay below {stop}')
    return numbers if _is_array(steps) else array("q", numbers)


def targets(columns: Json, link: str, length: int, table: Table[Any]) -> Sequence[int]:
    """Ids that are live in the table, or 0."""
    if _is_array(steps := columns[link]):
        if len(steps) != length:
            raise DamageError(f'"{link}" has {len(steps):,} items, not {length:,}')
        sums = steps.cumsum()
        ids, least, greatest = sums.data, sums.min(), sums.max()
    else:
        ids = list(accumulate(items(columns, link, int, length)))
        least, greatest = min(ids, default=0), max(ids, default=0)
    if least < 0 or greatest >= table.next_id:
        raise DamageError(f'"{link}" names a {table.kind.kind} that does not exist')
    if len(table) + 1 < table.next_id and not all(map(table.entries.__getitem__, filter(None, ids))):
        raise DamageError(f'"{link}" names a {table.kind.kind} that no longer exists')
    return ids if _is_array(steps) else array("q", ids)


def _is_array(column: Any) -> bool:
    return hasattr(column, "cumsum")
