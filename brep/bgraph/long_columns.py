"""Read the columns of ids in a large file straight into arrays, which is five times quicker than through lists.

This serves a sound file in the layout that Genesis writes. Any other is left to `json`, which says what is wrong.
"""

import json
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

_COLUMN = re.compile(r'\n   "(?:id|shell|next|face|loop|half|cw|mate|radial|vertex|next_use)": \[')
_GREATEST = 2**31  # so that no sum overflows


def parse(text: str) -> dict[str, Any] | None:
    """The JSON object, with arrays for columns of the graph's tables of elements."""
    pieces, arrays, done = [], [], 0
    place = text.rfind('\n "graph": {')
    # No string spans lines, so what begins a line is outside any.
    while place >= 0 and (found := _COLUMN.search(text, place)):
        place = text.find("]", found.end())
        if place >= 0 and (numbers := _whole_numbers(text[found.end() : place])) is not None:
            pieces.append(text[done : found.end() - 1])
            arrays.append(numbers)
            done = place + 1
    if not arrays:
        return None
    # JSON has no NaN, so it can mark their places. If the file has one of its own, the arrays run out.
    rest, coming = " NaN ".join([*pieces, text[done:]]), arrays[::-1]
    try:
        document: dict[str, Any] = json.loads(rest, parse_constant=lambda _: coming.pop())
        placed = [column for table in document["graph"].values() if type(table) is dict for column in table.values()]
    except (ValueError, LookupError, AttributeError, RecursionError):
        return None
    return document if sum(type(column) is np.ndarray for column in placed) == len(arrays) else None


def _whole_numbers(text: str) -> NDArray[np.int64] | None:
    """If that is all the text holds, as JSON spells them, with commas and no spaces. NumPy would take more."""
    letters = np.frombuffer(f",{text},".encode(errors="replace"), np.uint8)
    digit, comma, minus = letters - ord("0") < 10, letters == ord(","), letters == ord("-")
    if (
        not (digit | comma | minus).all()
        or (comma[1:] & ~digit[:-1]).any()
        or (minus[1:] & ~comma[:-1]).any()
        or (~digit[:-2] & (letters[1:-1] == ord("0")) & digit[2:]).any()
    ):
        return None
    numbers = np.fromstring(text, np.int64, sep=",")  # what is too long becomes the greatest or least of all
    return numbers if -_GREATEST < numbers.min() <= numbers.max() < _GREATEST else None
