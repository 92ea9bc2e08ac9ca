"""The two halves of `bagof` and `setof`, either side of the `findall` that the compiler makes for them."""

from collections.abc import Iterator

from genesis.logic.builtins.library import BUILTINS
from genesis.logic.builtins.lists import sorted_set
from genesis.logic.control import require_partial_list
from genesis.logic.terms import Ref, Term, make_list, order_key, substitute, variables

relation = BUILTINS.section("Control").relation


@relation("$witness(@Hidden, @Goal, @Result, -Witness:list)")
def witness(hidden: Term, goal: Term, result: Term) -> list[Ref]:
    """The variables of Goal that its answers are grouped by."""
    require_partial_list(result)
    bound = set(variables(hidden))
    return [variable for variable in variables(goal) if variable not in bound]


@relation("$bag(+Kind:atom, +Pairs:list, -Witness, -Bag)", many=True)
def bags(kind: str, pairs: list[Term]) -> Iterator[tuple[Term, Term]]:
    """Each group of answers whose witnesses differ only in the names of their variables."""
    shared: list[Ref] = []
    groups: dict[tuple[object, ...], tuple[Term, list[Term]]] = {}
    for _, key, answer in pairs:
        own = variables(key)
        shared += [Ref() for _ in own[len(shared) :]]
        _, key, answer = _renamed(("-", key, answer), dict(zip(own, shared, strict=False)))
        groups.setdefault(tuple(order_key(key)), (key, []))[1].append(answer)
    for order in sorted(groups):
        key, answers = groups[order]
        yield key, make_list(sorted_set(answers) if kind == "setof" else answers)


def _renamed(term: Term, renaming: dict[Ref, Ref]) -> Term:
    return substitute(term, lambda variable: renaming.get(variable, variable))
