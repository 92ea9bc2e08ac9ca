"""The result as triangles, with whatever slivers and films rounding has put into it.

libigl is exact and takes any surface. Manifold is some fifty times faster, and takes only regular ones:
those that wind around no point more than once, or backwards.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from brep.arrays import Floats, Indices
from brep.unary.exact import at_least
from brep.unary.operands import NOTHING, Operands, Soup, together
from brep.unary.operation import UnsafeError
from brep.unary.rows import Mask, area_vectors, crosses, dots, lengths

_MANY_TRIANGLES = 2000
_FINEST = 1e-10  # Manifold has a tolerance of its own, 1e-12 of the extent, which must be far below ours


def exactly(operands: Operands, given: Soup) -> Soup:
    name, n = operands.operation
    if name == "unary":
        return at_least(n, given)
    first, *rest = [at_least(1, given.only(slice(*rows))) for rows in pairwise(_bounds(operands))]
    if name == "intersection":
        return reduce(lambda common, other: at_least(2, together([common, other])), rest, first)
    return at_least(1, together([first, *(other.inverted() if name == "difference" else other for other in rest)]))


def quickly(operands: Operands, given: Soup) -> Soup:
    """Raises `UnsafeError` if the operands need `exactly`, or would gain nothing here."""
    name, n = operands.operation
    if operands.tolerance < _FINEST * np.abs(given.points).max():
        raise UnsafeError
    groups = list(_regular_parts(operands, given))
    parts = [part for group in groups for part in group]
    if len(parts) < n or (name in ("intersection", "difference") and not groups[0]):
        return NOTHING
    if name == "intersection" and not all(groups):
        return NOTHING
    if len(parts) == 1:
        return parts[0]
    if operands.operation.unites:
        return _soup(_batch("Add", [_manifold(part) for part in parts]))
    if name == "unary":
        if n < len(parts):
            raise UnsafeError
        groups = [[part] for part in parts]
    wholes = [_batch("Add", [_manifold(part) for part in group]) for group in groups if group]
    return _soup(_batch("Subtract" if name == "difference" else "Intersect", wholes))


def _bounds(operands: Operands) -> list[int]:
    """The row at which each operand's triangles start, and then the end."""
    return operands.operand_of.searchsorted(np.arange(len(operands.solids) + 1)).tolist()


def _regular_parts(operands: Operands, given: Soup) -> Iterator[list[Soup]]:
    """For each operand, regular surfaces with its winding numbers; or for a Boolean, just with its points."""
    starts = operands.shell_starts
    starred, volumes = _star_shaped(given.points[given.triangles], starts)
    sizes = np.diff(starts, append=len(given.triangles))
    counting = operands.operation.name == "unary"
    doubtful = sizes[~starred].sum()
    if counting and doubtful and (len(starts) == 1 or doubtful > max(_MANY_TRIANGLES, sizes.sum() / 2)):
        raise UnsafeError  # finding out would take as long as the whole
    bounds = _bounds(operands)
    for rows, (first, last) in zip(pairwise(bounds), pairwise(starts.searchsorted(bounds)), strict=True):
        shells = [given.only(slice(starts[shell], starts[shell] + sizes[shell])) for shell in range(first, last)]
        if starred[first:last].all() or (
            len(shells) > 1
            and (volumes[first:last] > 0).all()
            and all(
                star or _same(shell, at_least(1, shell))
                for shell, star in zip(shells, starred[first:last], strict=True)
            )
        ):
            yield shells
            continue
        whole = given.only(slice(*rows))
        united = at_least(1, whole)
        if _same(whole, united):
            yield [whole]
        elif counting:
            raise UnsafeError
        else:
            yield [united] if len(united.triangles) else []


def _star_shaped(corners: Floats, starts: Indices) -> tuple[Mask, Floats]:
    """Which shells face away from their centres and go around them once, so are regular; and their volumes."""
    sizes = np.diff(starts, append=len(corners))
    centres = np.add.reduceat(corners.sum(axis=1), starts) / (3 * sizes[:, None])
    rays = corners - centres.repeat(sizes, axis=0)[:, None]
    (a, b, c), (to_a, to_b, to_c) = rays.swapaxes(0, 1), lengths(rays).T
    cones, spread = dots(a, crosses(b, c)), to_a * to_b * to_c
    half_angles = np.arctan2(cones, spread + dots(a, b) * to_c + dots(b, c) * to_a + dots(c, a) * to_b)
    once = np.abs(np.add.reduceat(half_angles, starts) - 2 * np.pi) < 1
    return once & np.logical_and.reduceat(cones > 1e-12 * spread, starts), np.add.reduceat(cones, starts) / 6


def _same(surface: Soup, united: Soup) -> bool:
    """Whether a unary union kept all of a surface, which is so only for a regular one."""
    before, after = (lengths(area_vectors(soup.points[soup.triangles])).sum() for soup in (surface, united))
    return bool(abs(before - after) < 1e-13 * before)


def _manifold(soup: Soup) -> Any:
    from manifold3d import Error, Manifold, Mesh64

    triangles, sources = (np.ascontiguousarray(numbers, np.uint64) for numbers in soup[1:])
    manifold = Manifold(Mesh64(np.ascontiguousarray(soup.points), triangles, face_id=sources))
    if manifold.status() != Error.NoError:
        raise UnsafeError
    return manifold


def _batch(name: str, manifolds: list[Any]) -> Any:
    from manifold3d import Manifold, OpType

    return Manifold.batch_boolean(manifolds, getattr(OpType, name))


def _soup(manifold: Any) -> Soup:
    from manifold3d import Error

    if manifold.status() != Error.NoError:
        raise UnsafeError
    mesh = manifold.to_mesh64()
    return Soup(np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.intp), np.array(mesh.face_id, np.intp))
