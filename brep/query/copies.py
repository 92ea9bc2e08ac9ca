"""Which solids are copies of one another, moved and turned. What is costly is then done once for all of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brep.arrays import Floats, Indices, point_array
from brep.elements import Solid
from brep.geometry.vectors import cross, dot
from brep.wiring import Wiring, by_wiring

_ALIKE = 1e-9  # of a solid's size: copies differ by less, and nothing that is meant does
_TIE = 1 - 1e-6  # faces or edges this near the greatest are its equals, so that rounding does not choose among them
_BATCH = 16_384  # points at a time


class Copy(NamedTuple):
    """A solid's frame is centred in its box, with Z square to its largest face and X along its longest edge there."""

    original: Solid  # the first of its copies
    axes: Floats  # as columns
    centre: Floats


class Copies(NamedTuple):
    """A row for each of some solids, as in `Copy`."""

    originals: Indices  # places among the solids, or -1 for one without area
    axes: Floats
    centres: Floats


def find_copies(solids: Sequence[Solid], scale: float = 1) -> dict[Solid, Copy]:
    """For each of the solids that has any area, with lengths multiplied by `scale`."""
    originals, axes, centres = copy_arrays(solids, scale)
    rows = zip(solids, originals.tolist(), axes, centres, strict=True)
    return {solid: Copy(solids[original], axis, centre) for solid, original, axis, centre in rows if original >= 0}


def copy_arrays(solids: Sequence[Solid], scale: float = 1) -> Copies:
    place_of = dict(zip(solids, range(len(solids)), strict=True))
    likenesses, axes, centres = np.full(len(solids), -1), np.zeros((len(solids), 3, 3)), np.zeros((len(solids), 3))
    numbers: dict[Wiring, dict[bytes, int]] = {}  # for each likeness, the place of some solid that has it
    for given, group in by_wiring(solids).items():
        if not given:
            continue
        wiring, order = _renumbered(given)
        number, sides = numbers.setdefault(wiring, {}).setdefault, _sides(wiring)
        members, lists = np.array(list(map(place_of.__getitem__, group))), list(group.values())
        step = max(1, _BATCH // len(order))
        for start in range(0, len(lists), step):
            points = point_array(lists[start : start + step]).reshape(-1, len(order), 3)
            real, keys, real_axes, real_centres = _framed(scale * points.take(order, axis=1), *sides)
            places = members[start + real]
            likenesses[places] = list(map(number, keys, places.tolist()))
            axes[places], centres[places] = real_axes, real_centres
    _, firsts, which = np.unique(likenesses, return_index=True, return_inverse=True)
    return Copies(np.where(likenesses < 0, -1, firsts[which]), axes, centres)


def _renumbered(wiring: Wiring) -> tuple[Wiring, list[int]]:
    """With corners numbered as they first come, and the place that each had."""
    new: dict[int, int] = {}
    faces = tuple(tuple(tuple([new.setdefault(at, len(new)) for at in loop]) for loop in face) for face in wiring)
    return faces, list(new)


def _sides(wiring: Wiring) -> tuple[Indices, Indices, Indices]:
    """Where each side starts and ends, and where those of each face begin, with the number of all at the end."""
    faces, starts, ends = np.array(
        [(face, loop[k - 1], end) for face, loops in enumerate(wiring) for loop in loops for k, end in enumerate(loop)]
    ).T
    return starts, ends, np.searchsorted(faces, range(len(wiring) + 1))


def _framed(
    points: Floats, starts: Indices, ends: Indices, bounds: Indices
) -> tuple[Indices, list[bytes], Floats, Floats]:
    """Those with area among solids wired alike, and for each: bytes that its copies share, its axes and centre."""
    origins = points[:, :1]
    points = points - origins
    columns = np.ascontiguousarray(points.T)  # axis, corner, solid
    spokes: Any = columns.take(starts, axis=1)
    edges: Any = columns.take(ends, axis=1) - spokes
    normals: Any = np.add.reduceat(cross(edges, spokes), bounds[:-1], axis=1)
    areas = np.sqrt(dot(normals, normals))
    real = np.flatnonzero(areas.max(axis=0) > 1e-14 * np.abs(columns).max(axis=(0, 1)) ** 2)
    if not len(real):
        return real, [], np.empty((0, 3, 3)), np.empty((0, 3))

    largest = _first_greatest(areas[:, real])
    places = np.arange(len(starts))[:, None]
    on_largest = (bounds[largest] <= places) & (places < bounds[largest + 1])
    longest = _first_greatest(np.sqrt(dot(edges, edges))[:, real] * on_largest)
    z = _unit(normals[:, largest, real])
    y = _unit(np.array(cross(z, edges[:, longest, real])))
    axes = np.ascontiguousarray(np.array([cross(y, z), y, z]).T)
    local = points[real] @ axes
    local_columns = np.ascontiguousarray(local.swapaxes(0, 1))
    low, high = local_columns.min(axis=0), local_columns.max(axis=0)
    centres = origins[real, 0] + (axes @ ((low + high) / 2)[:, :, None])[:, :, 0]

    # The odd addend keeps round sizes away from the step between two grains.
    powers = np.floor(np.log2(np.maximum(-low, high).max(axis=1)) + 0.371)
    grains = np.rint(local / (_ALIKE * 2**powers)[:, None, None]).reshape(len(real), -1)
    likenesses = np.column_stack([powers, grains]).astype(np.int64)
    return real, list(map(np.ndarray.tobytes, likenesses)), axes, centres


def _first_greatest(columns: Floats) -> Indices:
    return np.argmax(columns >= _TIE * columns.max(axis=0), axis=0)


def _unit(columns: Any) -> Any:
    return columns / np.sqrt(dot(columns, columns))
