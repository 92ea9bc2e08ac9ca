"""The checks of `brep.validate`, on a file's columns, for a large model that is manifold and has no cavities.

This is ten times quicker, but can only say yes. Whatever it does not pass, `validate` judges and explains.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from brep.arrays import Indices
from brep.elements import EdgeHalf, Element, Face, Loop, Shell, Solid, Vertex

Columns = Mapping[type[Element], Mapping[str, Sequence[int]]]
"""For each kind: its elements' `id`, and each link that any has, as ids that are live or 0."""

_LINKED: dict[type[Element], dict[str, type[Element]]] = {
    Solid: {"first": Shell, "last": Shell},
    Shell: {"solid": Solid, "next": Shell, "first": Face, "last": Face},
    Face: {"shell": Shell, "next": Face, "loop": Loop},
    Loop: {"face": Face, "next": Loop, "half": EdgeHalf},
    EdgeHalf: {"loop": Loop, "cw": EdgeHalf, "mate": EdgeHalf, "vertex": Vertex},
    Vertex: {"half": EdgeHalf},
}
_NONE = -1


def is_surely_valid(columns: Columns) -> bool:
    if not all(each["id"] and each.keys() <= {"id", *_LINKED[kind]} for kind, each in columns.items()):
        return False
    links = _as_places(columns)
    if any((column == _NONE).any() for own in links.values() for name, column in own.items() if name != "next"):
        return False
    solid, shell, face, loop, half, vertex = links.values()
    every, cw, mate = np.arange(len(half["cw"])), half["cw"], half["mate"]
    face_of, forward = loop["face"][half["loop"]], np.flatnonzero(every < mate)
    near, far = face_of[forward], face_of[mate[forward]]
    return bool(
        _is_chained(solid, shell["solid"], shell["next"])
        and _is_chained(shell, face["shell"], face["next"])
        and _loops_are_chained(face["loop"], loop["face"], loop["next"])
        and (np.bincount(cw, minlength=len(cw)) == 1).all()
        and (mate != every).all()
        and (mate[mate] == every).all()
        and (half["vertex"][cw] == half["vertex"][mate]).all()
        and _is_one_cycle_each(cw, half["loop"], loop["half"])
        and _is_one_cycle_each(cw[mate], half["vertex"], vertex["half"])
        and (face["shell"][near] == face["shell"][far]).all()
        and _pieces(len(face["shell"]), near, far) == len(shell["solid"])
    )


def _as_places(columns: Columns) -> dict[type[Element], dict[str, Indices]]:
    def places(ids: Sequence[int], among: Sequence[int]) -> Indices:
        if among[-1] == len(among):  # none has died
            return np.asarray(ids) - 1
        place_of = np.full(among[-1] + 1, _NONE)
        place_of[np.asarray(among)] = np.arange(len(among))
        return place_of[np.asarray(ids)]

    return {
        kind: {
            name: places(columns[kind].get(name) or [0] * len(columns[kind]["id"]), columns[target]["id"])
            for name, target in links.items()
        }
        for kind, links in _LINKED.items()
    }


def _is_chained(owners: dict[str, Indices], owner_of: Indices, following: Indices) -> bool:
    """Whether each owner's chain is its members, in order."""
    order = np.argsort(owner_of, kind="stable")
    last = np.append(np.diff(owner_of[order]) != 0, True)
    return (
        np.array_equal(following[order], np.where(last, _NONE, np.roll(order, -1)))
        and np.array_equal(owners["last"], order[last])
        and np.array_equal(owners["first"], order[np.roll(last, 1)])
    )


def _loops_are_chained(outer: Indices, face_of: Indices, following: Indices) -> bool:
    followed = following != _NONE
    named = np.bincount(np.concatenate([outer, following[followed]]), minlength=len(face_of))
    reached = np.append(following, _NONE)
    for _ in range(int(followed.sum()).bit_length()):
        reached = reached[reached]
    return bool(
        (named == 1).all()
        and (reached == _NONE).all()
        and (face_of[outer] == np.arange(len(outer))).all()
        and (face_of[following[followed]] == face_of[followed]).all()
    )


def _is_one_cycle_each(step: Indices, owner_of: Indices, firsts: Indices) -> bool:
    """Whether the cycles of a permutation are just the members of each owner."""
    if (owner_of[step] != owner_of).any() or (owner_of[firsts] != np.arange(len(firsts))).any():
        return False
    least, leap = np.arange(len(step)), step
    while (least[step] != least).any():
        least, leap = np.minimum(least, least[leap]), leap[leap]
    return bool((least == np.arange(len(step))).sum() == len(firsts))


def _pieces(count: int, starts: Indices, ends: Indices) -> int:
    """The number of connected pieces of a graph. Each root joins the least of its neighbours, round by round."""
    roots = np.arange(count)
    while len(starts):
        np.minimum.at(roots, np.maximum(starts, ends), np.minimum(starts, ends))
        while (roots[roots] != roots).any():
            roots = roots[roots]
        starts, ends = roots[starts], roots[ends]
        apart = np.flatnonzero(starts != ends)
        starts, ends = starts[apart], ends[apart]
    return int((roots == np.arange(count)).sum())
