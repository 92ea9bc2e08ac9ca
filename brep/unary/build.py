"""An operation from end to end: triangles, their combination, polygons, a labelled solid, and its check."""

from contextlib import suppress
from itertools import compress
from warnings import warn

from brep.construct.assemble import assemble_parts
from brep.elements import Face, Solid, Vertex
from brep.euler import kssflevs
from brep.garbage_collection import seldom_collecting
from brep.model import Model
from brep.progress import report
from brep.query.shell_nesting import nest_shells
from brep.unary.by_libigl import exactly
from brep.unary.by_manifold import quickly
from brep.unary.facets import Facets
from brep.unary.inherit_labels import inherit, inherit_as_solid
from brep.unary.loops import Rings
from brep.unary.operands import Operands, Soup
from brep.unary.operation import Operation, ResultWarning, UnsafeError
from brep.unary.polygons import Polygons, as_polygons, as_triangles
from brep.unary.snapping import cleaning_tolerance, snapped
from brep.unary.verification import Flaw, unverified, verify
from brep.walk import face_loops, loop_vertices

# Tolerance contradicts itself only over features of about its own size, and they are clear to another.
_NEARBY = (1.0, 0.37, 2.9, 0.05)
_FINER = (3e-3, 1e-4, 1e-6)
_ATTEMPTS = 20
_SETBACK = 8  # flaws


def build(model: Model, operation: Operation, solids: list[Solid]) -> Solid:
    """A valid solid; or else the best that was found, and a `ResultWarning`."""
    with seldom_collecting():
        report("triangulating the operands")
        operands = Operands(operation, solids)
        solid, disturbed = _combined(model, operands)
        if flaws := verify(model, solid, disturbed, operands.model_tolerance):
            return _mended(model, solid, flaws, operands.model_tolerance)
        return solid


def _mended(model: Model, solid: Solid, flaws: list[Flaw], tolerance: float) -> Solid:
    """Unite a result with itself, snapped ever more coarsely at its flaws, until it has none."""
    best, fewest = solid, flaws
    for attempt in range(_ATTEMPTS):
        report(f"mending {len(flaws):,} flawed place{'s' * (len(flaws) > 1)}")
        previous, moves = solid, snapped(flaws, tolerance, attempt)
        operands = Operands(Operation("unary"), [previous], moves, cleaning_tolerance(tolerance, attempt))
        solid, _ = _combined(model, operands, crossing=any(len(flaw.faces) > 1 for flaw in flaws))
        flaws = verify(model, solid, unverified(solid, previous, flaws), tolerance, thorough=True)
        if previous is not best:
            kssflevs(model, previous)
        if len(flaws) < len(fewest):
            kssflevs(model, best)
            best, fewest = solid, flaws
        if not flaws:
            return solid
        if len(flaws) > 2 * len(fewest) + _SETBACK:  # snapping a thin wedge can multiply its crossings without end
            kssflevs(model, solid)
            solid, flaws = best, fewest
    if solid is not best:
        kssflevs(model, solid)
    place = ", ".join(f"{number:.7g}" for number in fewest[0].point)
    others = f", and {len(fewest) - 1:,} more flaws" * (len(fewest) > 1)
    warn(f"the result is not a valid solid: it has {fewest[0].what} at [{place}]{others}", ResultWarning, stacklevel=2)
    return best


def _combined(model: Model, operands: Operands, crossing: bool = True) -> tuple[Solid, list[Face]]:
    """The result, and those of its faces that cleaning has disturbed. Without `crossing`, it is only cleaned."""
    if 2 * operands.operation.n > len(operands.triangles):
        solid = Solid(model)
        inherit_as_solid(model, operands, solid, [], [])
        return solid, []
    facets = Facets(operands)
    return _assemble(model, operands, facets, _polygons(operands, facets, crossing))


def _polygons(operands: Operands, facets: Facets, crossing: bool) -> Polygons:
    def cleaned(soup: Soup, factors: tuple[float, ...]) -> Polygons:
        report(f"joining {len(soup.triangles):,} triangles into faces")
        for factor in factors:
            with suppress(UnsafeError):
                return as_polygons(facets, soup, factor * operands.tolerance, operands.tolerance)
        raise UnsafeError

    if not crossing:
        with suppress(UnsafeError):
            return cleaned(facets.given, _NEARBY[:1])
    report(f"intersecting {len(operands.triangles):,} triangles")
    with suppress(UnsafeError):
        return cleaned(quickly(operands, facets.given), _NEARBY)
    if operands.operation.name == "unary":
        from brep.unary.by_arrangement import by_cells

        with suppress(UnsafeError):
            return cleaned(by_cells(operands.operation.n, facets), _NEARBY + _FINER)
    soup = exactly(operands, facets.given)
    with suppress(UnsafeError):
        return cleaned(soup, _NEARBY + _FINER)
    return as_triangles(facets, soup)


def _assemble(model: Model, operands: Operands, facets: Facets, polygons: Polygons) -> tuple[Solid, list[Face]]:
    report(f"assembling {len(polygons.faces):,} faces")
    names = dict(zip(operands.vertices, polygons.names.tolist(), strict=True))
    faces = sorted(polygons.faces, key=lambda face: (face[0], min(face[1][0])))
    places = facets.face[[facet for facet, _ in faces]].tolist()
    loops = [_like(operands.faces[place], rings, names) for place, (_, rings) in zip(places, faces, strict=True)]
    holes = {face: rings[1:] for face, rings in enumerate(loops) if len(rings) > 1}
    made = assemble_parts(model, operands.in_model(polygons.points).tolist(), [rings[0] for rings in loops], holes)
    if made.solid.first is not made.solid.last:
        nest_shells(model, made.solid)
    inherit(model, operands, made, places, names)
    return made.solid, list(compress(made.faces, polygons.disturbed[[facet for facet, _ in faces]]))


def _like(source: Face, rings: Rings, names: dict[Vertex, int]) -> Rings:
    """Loops start where the source's did, and holes keep their order, so that `face_eh` finds the same edge."""
    if len(rings) == 1 and source.loop.half and (first := names.get(source.loop.half.vertex, -1)) in rings[0]:
        return [_from(rings[0], first)]
    firsts = [names.get(loop_vertices(loop)[0], -1) for loop in face_loops(source)]
    ranks = {first: rank for rank, first in reversed(list(enumerate(firsts)))}

    def precedence(point: int) -> tuple[int, int]:
        return ranks.get(point, len(firsts)), point

    outline, *holes = [_from(ring, min(ring, key=precedence)) for ring in rings]
    return [outline, *sorted(holes, key=lambda hole: precedence(hole[0]))]


def _from(ring: list[int], first: int) -> list[int]:
    place = ring.index(first)
    return ring[place:] + ring[:place]
