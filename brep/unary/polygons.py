"""From the triangles of a result to its faces, with all that is within tolerance made to coincide."""

from typing import NamedTuple

import numpy as np

from brep.arrays import Floats, Indices
from brep.unary.chains import Chain, paired, parted
from brep.unary.contacts import imprint
from brep.unary.facets import Facets
from brep.unary.noding import node
from brep.unary.operands import Soup
from brep.unary.operation import UnsafeError
from brep.unary.proximity import weld
from brep.unary.regions import Drawing, trace
from brep.unary.rows import Mask, among, distinct, marked, matches
from brep.unary.sheets import ALONE, find_sheets, share_out
from brep.nearness import point_to_segment

_DRIFT = 8  # tolerances by which a chain of welds may take a corner off its facet

Rings = list[list[int]]
"""A face's outline and then its holes, as `brep.assemble` takes them."""


class Polygons(NamedTuple):
    points: Floats  # the operands', then new ones
    names: Indices  # for each of the operands' points, the one that stands for it
    faces: list[tuple[int, Rings]]  # each with its facet


def as_triangles(facets: Facets, soup: Soup) -> Polygons:
    """The result just as it is: the last resort."""
    given = len(facets.given.points)
    points = np.vstack([facets.given.points, soup.points])
    names = weld(points, 0.0)
    triangles = zip(soup.sources.tolist(), names[given + soup.triangles].tolist(), strict=True)
    return Polygons(points, names[:given], [(facet, [ring]) for facet, ring in triangles if len(set(ring)) == 3])


def as_polygons(facets: Facets, soup: Soup, tolerance: float, flatness: float) -> Polygons:
    """Raises `UnsafeError` unless every face comes out simple, and as flat as its facet."""
    given = len(facets.given.points)
    order = np.lexsort(soup.points.T)
    points = np.vstack([facets.given.points, soup.points[order]])
    names = weld(points, tolerance)
    outlines = Chain.around(names[facets.triangles], facets.of_triangle)
    triangles = names[given + order.argsort()[soup.triangles]]
    points, pieces = _pieces(points, facets, outlines, triangles, soup.sources, tolerance)
    if not len(pieces.part):
        return Polygons(points, names[:given], [])
    if facets.heights(pieces.part // 2, points.take(pieces.start, 0)).max() > _DRIFT * max(tolerance, flatness):
        raise UnsafeError
    pieces, lone = imprint(points, facets, pieces, tolerance)
    faces = _faces(points, facets, pieces, lone)

    # A vertex stays if it is a corner of a facet that is still there, or if more than one line meets at it.
    corners = among(
        paired(pieces.part // 2, pieces.start), paired(facets.of_triangle.repeat(3), names[facets.triangles].ravel())
    )
    wanted = marked(len(points), np.concatenate([pieces.start[corners], lone.start]))
    faces = _straightened(points, faces, pieces, wanted, 2 * max(tolerance, flatness))
    return Polygons(points, names[:given], _without_films(faces))


def _pieces(
    points: Floats, facets: Facets, outlines: Chain, triangles: Indices, sources: Indices, tolerance: float
) -> tuple[Floats, Chain]:
    """What the result has of each facet f: part 2f, and part 2f + 1 for any that faces the other way."""
    count = len(facets)
    sheets = find_sheets(points, facets, tolerance)
    homes = np.where(sheets == ALONE, np.arange(count), sheets)
    result = Chain.around(triangles, homes[sources])
    if not len(result.part):
        return points, result
    outlines = outlines.only(marked(count, result.part)[homes[outlines.part]])
    shared = outlines.only(sheets[outlines.part] != ALONE)
    points, noded = node(points, result.plus(shared._replace(part=shared.part + count)), outlines.start, tolerance)
    result, shared = noded.only(noded.part < count), noded.only(noded.part >= count)
    alone = sheets[result.part] == ALONE
    pieces = result._replace(part=2 * result.part).only(alone)
    if not alone.all():
        shared = shared._replace(part=shared.part - count)
        shared = shared.only(marked(count, result.part)[sheets[shared.part]])
        pieces = pieces.plus(share_out(points, facets, sheets, result.only(~alone), shared))
    return points, pieces.only(pieces.part.argsort(kind="stable"))


def _faces(points: Floats, facets: Facets, pieces: Chain, lone: Chain) -> list[tuple[int, Rings]]:
    sizes = np.bincount(pieces.part)
    sizes[lone.part] = 0
    plain = sizes[pieces.part] == 3
    faces = _triangles(pieces.only(plain))
    pieces = pieces.only(~plain)
    if not len(pieces.part):
        return faces
    _, tails, heads = facets.draw(points, pieces, pieces.part // 2)
    turned = pieces.part % 2 == 1
    drawing = Drawing(pieces, np.where(turned, tails.conj(), tails), np.where(turned, heads.conj(), heads))
    loops, loop_of_side, outline = trace(drawing)
    if (outline < 0).any():
        raise UnsafeError
    starts, owners, outers = pieces.start.tolist(), (pieces.part // 2).tolist(), outline.tolist()
    rings = [[starts[side] for side in loop] for loop in loops]
    regions = {outer: [rings[outer]] for loop, outer in enumerate(outers) if loop == outer}
    for loop, outer in enumerate(outers):
        if loop != outer:
            regions[outer].append(rings[loop])
    if len(lone.part):
        for point, outer in _hosts(points, facets, drawing, outline[loop_of_side], lone):
            regions[outer].append([point])
    return faces + [(owners[loops[outer][0]], region) for outer, region in regions.items()]


def _triangles(sides: Chain) -> list[tuple[int, Rings]]:
    """The faces of pieces of three sides, which need no tracing."""
    starts, first, second = sides.start.reshape(-1, 3), sides.start[::3], sides.end[::3]
    rings = np.column_stack([first, second, starts.sum(axis=1) - first - second]).tolist()
    return [(facet, [ring]) for facet, ring in zip((sides.part[::3] // 2).tolist(), rings, strict=True)]


def _hosts(points: Floats, facets: Facets, drawing: Drawing, region_of_side: Indices, lone: Chain) -> list[list[int]]:
    """Each lone vertex, with the region of its piece that it lies in."""
    piece, region = parted(distinct(paired(drawing.chain.part, region_of_side)))
    asking, place = matches(lone.part, piece)
    spots = facets.project(lone.part // 2, points[lone.start])
    spots = np.where(lone.part % 2 == 1, spots.conj(), spots)
    by_region = drawing._replace(chain=drawing.chain._replace(part=region_of_side))
    inside = by_region.surrounds(region[place], spots[asking])
    return np.column_stack([lone.start[asking], region[place]])[inside].tolist()


def _straightened(
    points: Floats, faces: list[tuple[int, Rings]], pieces: Chain, wanted: Mask, tolerance: float
) -> list[tuple[int, Rings]]:
    """Without the vertices that only divide a straight edge, as the diagonals of triangles leave them."""
    low, high, edge_of_side = pieces.edges()
    ends, others = np.concatenate([low, high]), np.concatenate([high, low])
    rows = ((np.bincount(ends, minlength=len(points)) == 2) & ~wanted)[ends].nonzero()[0]
    if not len(rows):
        return faces
    rows = rows[ends[rows].argsort(kind="stable")].reshape(-1, 2)
    uses = np.tile(np.bincount(edge_of_side), 2)[rows]
    rows = rows[uses[:, 0] == uses[:, 1]]  # or else a contact ends here
    beside = dict(zip(ends[rows[:, 0]].tolist(), others[rows].tolist(), strict=True))
    joined = set(zip(low.tolist(), high.tolist(), strict=True))
    dropped = set()
    for vertex, (a, b) in beside.items():
        here, start, end = points[[vertex, a, b]].tolist()
        edge = (a, b) if a < b else (b, a)
        if edge not in joined and point_to_segment(here, start, end) <= tolerance:
            dropped.add(vertex)
            joined.add(edge)
            for near, far in ((a, b), (b, a)):
                if near in beside:
                    beside[near][beside[near].index(vertex)] = far
    return [
        (facet, [ring if dropped.isdisjoint(ring) else [at for at in ring if at not in dropped] for ring in rings])
        for facet, rings in faces
    ]


def _without_films(faces: list[tuple[int, Rings]]) -> list[tuple[int, Rings]]:
    """Cancel faces that have come to lie back to back although their facets are not in one plane."""
    seen: dict[frozenset[int], int] = {}
    films = set()
    for place, (_, rings) in enumerate(faces):
        earlier = seen.setdefault(frozenset(rings[0]), place)
        if earlier != place and earlier not in films:
            forward, backward = (
                sorted((ring[at - 1], ring[at])[::way] for ring in faces[face][1] for at in range(len(ring)))
                for face, way in ((earlier, 1), (place, -1))
            )
            if forward == backward:
                films.update((earlier, place))
    return [face for place, face in enumerate(faces) if place not in films]
