"""What is done to a model once it is derived."""

from brep.euler import kssflevs
from brep.model import Model
from brep.unary import unary


def reduce_to_unary(model: Model, n: int) -> None:
    """Replace all the solids by their n-th unary intersection."""
    solids = list(model.solids)
    unary(model, n, solids)
    for solid in solids:
        kssflevs(model, solid)
