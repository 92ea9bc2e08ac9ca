"""List predicates that are quicker or clearer in Python. Those that must run every way are in the prelude."""

from collections.abc import Iterator
from itertools import count

from genesis.logic.builtins.library import BUILTINS
from genesis.logic.iso_errors import domain_error, instantiation_error, type_error
from genesis.logic.terms import (
    MAX_SIZE,
    NIL,
    Ref,
    Term,
    deref,
    is_compound,
    make_list,
    order_key,
    split_list,
    too_large,
)

relation = BUILTINS.section("Lists").relation


def _fresh(length: int) -> list[Term]:
    if length > MAX_SIZE:
        raise too_large("a list")
    return [Ref() for _ in range(length)]


relation("length(+List:list, -Length:integer)", "List has this many items.")(len)


@relation("length(?:any, +:count)")
def of_length(partial: Term, length: int) -> Term:
    items, _ = split_list(partial)
    return make_list(items + _fresh(length - len(items))) if length >= len(items) else None


@relation("length(?:any, -)", many=True)
def of_each_length(partial: Term) -> Iterator[tuple[Term, int]]:
    return ((of_length(partial, length), length) for length in count(len(split_list(partial)[0])))


def _define_nth(base: int) -> None:
    doc = f"Item is at this Index of List, counting from {base}."

    @relation(f"nth{base}(+Index:integer, +List:list, -Item)", doc)
    def item_at(index: int, items: list[Term]) -> Term:
        return items[index - base] if 0 <= index - base < len(items) else None

    @relation(f"nth{base}(-, +, -)", many=True)
    def each_item(items: list[Term]) -> Iterator[tuple[int, Term]]:
        return enumerate(items, base)

    @relation(f"nth{base}(+, -:any, @)")
    def list_with(index: int, item: Term) -> Term:
        return make_list([*_fresh(index - base), item], Ref()) if index >= base else None


_define_nth(0)
_define_nth(1)
relation("reverse(+List:list, -Reversed:list)", "Reversed is List backwards.")(lambda items: items[::-1])
relation("reverse(-, +)")(lambda items: items[::-1])
relation("last(+List:list, -Last)", "Last ends List.")(lambda items: items[-1] if items else None)

for suffix in ("_list", "list"):
    relation(f"sum{suffix}(+Numbers:list(number), -Sum:number)", "Sum is the sum of Numbers.")(
        lambda numbers: sum(numbers)
    )
relation("max_list(+Numbers:list(number), -Max:number)", "The greatest of Numbers.")(lambda n: max(n, default=None))
relation("min_list(+Numbers:list(number), -Min:number)", "The least of Numbers.")(lambda n: min(n, default=None))
relation("max_member(-Max, +List:list)", "The last item in the standard order.")(
    lambda items: max(items, key=order_key, default=None)
)
relation("min_member(-Min, +List:list)", "The first item in the standard order.")(
    lambda items: min(items, key=order_key, default=None)
)


@relation("numlist(+Low:integer, +High:integer, -List:list)")
def numlist(low: int, high: int) -> list[int] | None:
    """List holds the integers from Low to High."""
    if high - low > MAX_SIZE:
        raise too_large("a list")
    return list(range(low, high + 1)) if high >= low else None


@relation("msort(+List:list, -Sorted:list)")
def in_order(items: list[Term]) -> list[Term]:
    """Sorted is List in the standard order."""
    return sorted(items, key=order_key)


@relation("list_to_set(+List:list, -Set:list)")
def distinct(items: list[Term]) -> list[Term]:
    """Set is List without its repeats."""
    return list({tuple(order_key(item)): item for item in items}.values())


@relation("sort(+List:list, -Sorted:list)")
def sorted_set(items: list[Term]) -> list[Term]:
    """Sorted is List in the standard order, without repeats."""
    return in_order(distinct(items))


@relation("sort(+Key:count, +Order:atom, +List:list, -Sorted:list)")
def sort_by(place: int, order: str, items: list[Term]) -> list[Term]:
    """Sorts by argument Key, or by the whole item if 0. Order is `@<` or `@>`; `@=<` and `@>=` keep repeats."""
    if order not in ("@<", "@>", "@=<", "@>="):
        raise domain_error("order", order, "@<, @>, @=< or @>=")
    for item in items:
        if place and (type(item) is not tuple or len(item) <= place):
            raise type_error("compound", item, f"a term with an argument {place}")
    keyed = [(order_key(item[place] if place else item), item) for item in items]
    keyed.sort(key=lambda pair: pair[0], reverse=">" in order)
    return [item for at, (key, item) in enumerate(keyed) if "=" in order or not at or key != keyed[at - 1][0]]


@relation("keysort(+Pairs:list, -Sorted:list)")
def keysort(pairs: list[Term]) -> list[Term]:
    """Sorts Key-Value pairs by key, keeping the order of those with equal keys."""
    for pair in pairs:
        if not is_compound(pair, "-", 2):
            raise instantiation_error() if type(pair) is Ref else type_error("pair", pair, "a Key-Value pair")
    return sorted(pairs, key=lambda pair: order_key(pair[1]))


@relation("flatten(@Nested, -Flat:list)")
def flatten(nested: Term) -> list[Term]:
    """Flat holds the items of a list and of the lists within it."""
    flat: list[Term] = []
    pending = [nested]
    for _ in range(2 * MAX_SIZE):
        if not pending:
            return flat
        term = deref(pending.pop())
        if is_compound(term, ".", 2):
            pending += term[:0:-1]
        elif term != NIL:
            flat.append(term)
    raise too_large("a list")
