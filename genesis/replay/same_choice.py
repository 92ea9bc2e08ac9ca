"""Which of a rule's matches is the one that was chosen before, when the numbers in it may have changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from genesis.grammar.rules import Match, Rule
from genesis.logic.errors import GenesisError
from genesis.logic.syntax.writer import brief
from genesis.logic.terms import Ref, Term, is_compound, is_number, split_list, subterms

Numbers = tuple[float, ...]


def _parts(shared: Term, number: Callable[[float], object]) -> list[object]:
    return [
        (part[0], len(part))
        if type(part) is tuple
        else number(part)
        if is_number(part)
        else Ref
        if type(part) is Ref
        else part
        for part in subterms(shared)
    ]


def _rounded(number: float) -> float:
    """So that the last bits of a computed number do not make it another choice."""
    return number if type(number) is int else float(f"{number:.12g}")


def outline(shared: Term) -> list[object]:
    """All of a term but its numbers."""
    return _parts(shared, lambda _: float)


def numbers(shared: Term) -> Numbers:
    return tuple(map(_rounded, filter(is_number, subterms(shared))))


def exactly(shared: Term, matches: Iterable[Match]) -> Match | None:
    parts = _parts(shared, _rounded)
    same = (each for each in matches if _parts(each.shared, _rounded) == parts)
    first = next(same, None)
    if first and Ref in parts:
        for other in same:
            _require_same_constraints(first, other)
    return first


def _require_same_constraints(one: Match, other: Match) -> None:
    """A step records only what its match shares."""
    if (one.constraints or other.constraints) and one.key != other.key:
        raise GenesisError("two of its matches differ only in their constraints; share a value that tells them apart")


def alike(shared: Term, matches: Iterable[Match]) -> dict[Numbers, Match]:
    """The matches that differ from `shared` in numbers at most."""
    shape, found = outline(shared), dict[Numbers, Match]()
    for match in matches:
        if outline(match.shared) == shape:
            _require_same_constraints(found.setdefault(numbers(match.shared), match), match)
    return found


def same_choice(rule: Rule, chosen: Numbers, before: Iterable[Numbers], now: dict[Numbers, Match]) -> Match:
    """Of the matches `now`, the one that stands for `chosen`, which was one of those `before`.

    A number was chosen, and must stay, if the values on offer are as they were but for some more or some fewer, or if
    it comes from a list written in the lhs. Any other number was computed, and may change.
    """
    former, offered = {chosen, *before}, list(now)
    for place, value in enumerate(chosen):
        old, new = {each[place] for each in former}, {each[place] for each in offered}
        if old <= new or new <= old or any(old | new <= listed for listed in _listed_numbers(rule)):
            former = {each for each in former if each[place] == value}
            offered = [each for each in offered if each[place] == value]
    if not offered:
        instead = f"; it offers {brief(next(iter(now.values())).shared)}" if now else ""
        raise GenesisError(f"its lhs no longer matches with these choices{instead}")
    if len(offered) > 1 or len(former) > 1:
        options = " or ".join(brief(now[each].shared) for each in offered[:2])
        raise GenesisError(
            f"it is ambiguous whether it is now {options}; let the lhs share what it chooses, not only what follows"
        )
    return now[offered[0]]


def _listed_numbers(rule: Rule) -> list[set[float]]:
    parts = (part for clause in rule.lhs.clauses for part in subterms(clause.sentence.term))
    return [set(filter(is_number, split_list(part[2])[0])) for part in parts if is_compound(part, "member", 2)]
