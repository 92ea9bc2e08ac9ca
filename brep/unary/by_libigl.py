"""The result as triangles, by libigl: exact, and for any closed surfaces."""

from functools import reduce
from itertools import pairwise
from warnings import warn

import numpy as np

from brep.arrays import Floats
from brep.query.welding import weld
from brep.unary.array_helpers import Mask, area_vectors, lengths, run_starts
from brep.unary.cgal import cgal
from brep.unary.operands import NOTHING, Operands, Soup, together
from brep.unary.operation import ResultWarning
from brep.unary.windings import winding_numbers

_TETRAHEDRON = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
_INSIDE_OUT = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
_FEW_LAYERS = 8
_PROBES = 2000  # triangles
_WEIGHTS, _NUDGE = np.array([0.2718282, 0.3141593, 0.4140125]), 1e-9 * np.array([0.5410236, 0.6893174, 0.4818048])


def exactly(operands: Operands, given: Soup) -> Soup:
    name, n = operands.operation
    if name == "unary":
        return at_least(n, given)
    first, *rest = [at_least(1, given.only(slice(*rows))) for rows in pairwise(operands.bounds)]
    if name == "intersection":
        return reduce(lambda common, other: at_least(2, together([common, other])), rest, first)
    return at_least(1, together([first, *(other.inverted() if name == "difference" else other for other in rest)]))


def at_least(n: int, soup: Soup) -> Soup:
    """The boundary of the points with a winding number of at least n. Its new points are rounded."""
    soup = _essential(soup)
    if 2 * n > len(soup.triangles):
        return NOTHING
    # The cost grows with the square of n, so first see whether anything is left at a small part of it.
    if n > _FEW_LAYERS and not len(at_least(n // 4, soup).triangles):
        return NOTHING
    # libigl now and then loses a whole part of a nearly degenerate surface, but not with other axes first.
    for turn in range(3):
        result = _by_layers(n, soup._replace(points=np.roll(soup.points, turn, axis=1)))
        result = result._replace(points=np.roll(result.points, -turn, axis=1))
        if _agrees(n, soup, result):
            return result
    warn("the result may lack a part: it disagrees with the operands' winding numbers", ResultWarning, stacklevel=2)
    return result


def _agrees(n: int, soup: Soup, result: Soup) -> bool:
    """Whether the result holds the right ones of some points on either side of the triangles."""
    corners = soup.points[soup.triangles]
    spots = _WEIGHTS @ corners[:: len(corners) // _PROBES + 1]
    spots = np.vstack([spots + _NUDGE, spots - _NUDGE])
    inside = winding_numbers(corners, spots) >= n
    return bool((winding_numbers(result.points[result.triangles], spots) == inside).all())


def _by_layers(n: int, soup: Soup) -> Soup:
    # libigl keeps winding numbers of at least 1, and each inverted solid around everything takes 1 off.
    reach = 4 * np.abs(soup.points).max()
    layers = [Soup(_TETRAHEDRON * reach * layer, _INSIDE_OUT, np.full(4, -1)) for layer in range(1, n)]
    whole = together([soup, *layers])
    points, triangles, births = cgal().mesh_boolean(whole.points, whole.triangles.astype(np.int64), type_str="union")
    if not len(triangles):
        return NOTHING
    return Soup(points, triangles.astype(np.intp), whole.sources[births])


def _essential(soup: Soup) -> Soup:
    """Without triangles of no area, which libigl cannot order around an edge, or that lie back to back."""
    triangles = weld(soup.points, 0.0)[soup.triangles]
    rows = (~_in_line(soup.points[triangles])).nonzero()[0]
    if not len(rows):
        return NOTHING
    ordered = np.sort(triangles[rows], axis=1)
    order = np.lexsort(ordered.T)
    rows, ordered = rows[order], ordered[order]
    a, b, c = triangles[rows].T
    senses = np.sign(b - a) * np.sign(c - b) * np.sign(c - a)
    starts = run_starts(np.append(0, (ordered[1:] != ordered[:-1]).any(axis=1).cumsum()))
    net = np.add.reduceat(senses, starts)
    places = np.arange(len(rows))
    agreeing = senses == np.sign(net).repeat(np.diff(starts, append=len(rows)))
    chosen = np.minimum.reduceat(np.where(agreeing, places, len(rows)), starts).repeat(np.abs(net))
    return soup._replace(triangles=triangles).only(np.sort(rows[chosen]))


def _in_line(corners: Floats) -> Mask:
    """Exactly: floating point only tells which triangles are worth asking about."""
    from fractions import Fraction

    spans = lengths(corners[:, 1] - corners[:, 0]) * lengths(corners[:, 2] - corners[:, 0])
    suspect = lengths(area_vectors(corners)) <= 1e-14 * spans
    for row in (suspect & (spans > 0)).nonzero()[0]:
        a, b, c = ([Fraction(number) for number in corner] for corner in corners[row].tolist())
        suspect[row] = all(
            (b[x] - a[x]) * (c[y] - a[y]) == (b[y] - a[y]) * (c[x] - a[x]) for x, y in ((0, 1), (1, 2), (2, 0))
        )
    return suspect
