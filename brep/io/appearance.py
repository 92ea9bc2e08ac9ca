"""The names and colours that labels give to solids and faces in a file."""

import re
from collections.abc import Sequence
from numbers import Real

from brep.elements import Element, Solid
from brep.labels import values

Color = tuple[float, float, float]


def color_of(element: Element) -> Color | None:
    """The newest `color` label that is three numbers, each held to the range 0 to 1."""
    for value in reversed(values(element, "color")):
        if isinstance(value, tuple) and len(value) == 3 and all(isinstance(part, Real) for part in value):
            red, green, blue = (float(min(1, max(0, part))) for part in value)
            return red, green, blue
    return None


def unique_names(solids: Sequence[Solid]) -> list[str]:
    """One word for each solid, from its `name`, its `part` or its id. Repeats end in `_2`, `_3`, ..."""
    wishes = [_name(solid) for solid in solids]
    taken = set(wishes)
    repeats: dict[str, int] = {}
    names = []
    for wish in wishes:
        name = wish
        while wish in repeats and name in taken:
            repeats[wish] += 1
            name = f"{wish}_{repeats[wish]}"
        repeats.setdefault(wish, 1)
        taken.add(name)
        names.append(name)
    return names


def printable(text: str) -> str:
    """Text that can neither end a line of a file, nor continue it, nor begin a comment."""
    return "".join(letter if letter.isprintable() and letter not in "#\\" else "_" for letter in text)


def _name(solid: Solid) -> str:
    for value in (*values(solid, "name"), *values(solid, "part")):
        if word := printable(re.sub(r"\s+", "_", str(value).strip())):
            return word
    return repr(solid)
