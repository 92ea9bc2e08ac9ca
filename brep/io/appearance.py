"""The names and colours that labels give to solids and faces in a file."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from numbers import Real

from brep.elements import Element, Solid
from brep.geometry.boxes import box_of
from brep.labels import values
from brep.walk import solid_faces

Color = tuple[float, float, float]

PLAIN: Color = (0.8, 0.8, 0.8)
"""For what has no colour, where a format needs one."""


def color_of(element: Element) -> Color | None:
    """The newest `color` label that is three numbers, each held to the range 0 to 1."""
    for label in reversed(element.labels):
        if label.attribute == "color" and (color := _as_color(label.value)):
            return color
    return None


def face_colors(solid: Solid) -> list[Color | None]:
    """Of each face, which is the solid's where it has none of its own. No instance is expanded."""
    base = color_of(solid)
    if solid.instance is not None:
        return [base] * len(solid.instance.template.faces)
    return [(face.labels and color_of(face)) or base for face in solid_faces(solid)]


@lru_cache(maxsize=1024)
def _as_color(value: Hashable) -> Color | None:
    if isinstance(value, tuple) and len(value) == 3 and all(isinstance(part, Real) for part in value):
        red, green, blue = (float(min(1, max(0, part))) for part in value)
        return red, green, blue
    return None


def ground_of(solids: Sequence[Solid]) -> float | None:
    """The height of the ground, if the `buried` label of some solid says how far below that it reaches."""
    for solid in solids:
        for depth in values(solid, "buried") if solid.labels else ():
            if isinstance(depth, int | float) and (box := box_of(solid)):
                return box[0][2] + depth
    return None


def color_bytes(color: Color | None) -> bytes:
    return bytes(round(255 * part) for part in color or PLAIN)


def unique_names(solids: Sequence[Solid], *, words: bool = True) -> list[str]:
    """A word, or else a line, for each solid, from its `name`, its `part` or its id. Repeats end in `_2`, `_3`, ..."""
    wishes = [_name(solid, words) for solid in solids]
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


def _name(solid: Solid, one_word: bool) -> str:
    part = ""
    for label in solid.labels:
        if label.attribute == "name":
            if name := _as_name(str(label.value), one_word):
                return name
        elif label.attribute == "part" and not part:
            part = _as_name(str(label.value), one_word)
    return part or repr(solid)


@lru_cache(maxsize=1024)
def _as_name(text: str, one_word: bool) -> str:
    line = " ".join(text.split())
    if not line.isprintable():
        line = "".join(letter if letter.isprintable() else "_" for letter in line)
    return printable(line.replace(" ", "_")) if one_word else line
