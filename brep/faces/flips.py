"""Improve a triangulation by flipping its diagonals. Corners are vertices, or anything that stands for them."""

from collections.abc import Callable, Container, Hashable, Iterable
from math import dist
from typing import Any, TypeVar

from brep.elements import Point

Corner = TypeVar("Corner", bound=Hashable)
Three = tuple[Corner, Corner, Corner]
Beside = dict[tuple[Corner, Corner], tuple[int, Corner]]

SLIVER = 1e-10
"""A triangle of less `fatness` has no area."""

_GAIN = 1e-12  # a flip must gain more than rounding could, or flipping might never end


def beside_sides(triangles: list[Three[Corner]], places: Iterable[int]) -> Beside[Corner]:
    """For each side of some triangles, the triangle's place and its third corner."""
    beside: Beside[Corner] = {}
    for place in places:
        a, b, c = triangles[place]
        beside[a, b], beside[b, c], beside[c, a] = (place, c), (place, a), (place, b)
    return beside


def fattens(left: Any, right: Any, new_left: Any, new_right: Any) -> Any:
    """Whether the thinner of two triangles gains by a flip, from their scores or from arrays of them."""
    left, right = left + _GAIN, right + _GAIN
    return (new_left > left) & (new_right > left) | (new_left > right) & (new_right > right)


def shortens(c: Point, a: Point, d: Point, b: Point) -> bool:
    """Two slivers back to back gain nothing at once, but a shorter diagonal lets their neighbours help."""
    return dist(c, d) < dist(a, b)


def flip_diagonals(
    triangles: list[Three[Corner]],
    boundary: Container[tuple[Corner, Corner]],
    age: Callable[[Corner], int],
    is_better: Callable[[Three[Corner], Three[Corner], Three[Corner], Three[Corner]], bool],
) -> None:
    """Flip each diagonal for as long as `is_better(left, right, new_left, new_right)`.

      c           c
     / \\         /|\\      The new triangles are (c, a, d) and (d, b, c).
    a---b   ->  a | b
     \\ /         \\|/
      d           d
    """
    beside = beside_sides(triangles, range(len(triangles)))
    if len(beside) < 3 * len(triangles):
        return  # a side in two triangles: the face crosses itself, and no flip would be well defined
    waiting = [(a, b) for a, b in beside if age(a) < age(b)]
    while waiting:
        side = a, b = waiting.pop()
        if side in boundary or side not in beside or (b, a) not in beside or (b, a) in boundary:
            continue
        (left, c), (right, d) = beside[side], beside[b, a]
        if c == d or (c, d) in beside or (d, c) in beside:
            continue
        if is_better(triangles[left], triangles[right], (c, a, d), (d, b, c)):
            del beside[side], beside[b, a]
            triangles[left], triangles[right] = (c, a, d), (d, b, c)
            beside.update(beside_sides(triangles, (left, right)))
            waiting += [(c, a), (a, d), (d, b), (b, c)]
