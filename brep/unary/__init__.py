"""The generalized unary intersection, and the Booleans that it gives (thesis chapter 5)."""

from collections.abc import Sequence

from brep.elements import Solid
from brep.errors import PreconditionError
from brep.model import Model
from brep.transform import copy_solid, reverse_solid

__all__ = ["difference", "intersection", "invert", "unary", "union"]


def unary(model: Model, n: int, solids: Solid | Sequence[Solid]) -> Solid:
    """A new solid: the points that the solids' surfaces, taken together, wind around at least `n` times."""
    if isinstance(n, bool) or not isinstance(n, int) or n < 1:
        raise PreconditionError(f"a unary intersection needs a whole number of at least 1, not {n!r}")
    from brep.unary.first import run

    chosen = [solids] if isinstance(solids, Solid) else list(solids)
    model.require(*chosen)
    with model.atomic():
        return run(model, n, chosen, [])


def union(model: Model, *solids: Solid) -> Solid:
    return unary(model, 1, solids)


def intersection(model: Model, *solids: Solid) -> Solid:
    return unary(model, len(solids), solids)


def difference(model: Model, solid: Solid, *others: Solid) -> Solid:
    from brep.unary.first import run

    model.require(solid, *others)
    with model.atomic():
        return run(model, 1, [solid], list(others))


def invert(model: Model, solid: Solid) -> Solid:
    """A copy that is inside out."""
    copy = copy_solid(model, solid)
    reverse_solid(model, copy)
    return copy
