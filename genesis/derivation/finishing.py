"""What is done to a model once it is derived."""

from genesis.derivation.derivation import Derivation
from genesis.derivation.grammar import Grammar


def reduce_to_unary(derivation: Derivation, n: int) -> None:
    """Replace all the solids by their n-th unary intersection, as a step."""
    grammar, standard = derivation.grammar, Grammar()
    standard.values = grammar.values
    derivation.adopt(standard)  # the grammar may have its own idea of unary/3 or member/2
    try:
        derivation.do(f"findall(S, solid(S), All), unary({n}, All, _), forall(member(S, All), kssflevs(S))", "--unary")
    finally:
        derivation.adopt(grammar)
