"""A clause's terms with numbered slots for its variables, ready to be filled in at each call.

A template is a `Slot`, a `Written` expression, a Python list `[name, template, ...]` for a compound that
holds either, or else a term that is used as it is.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from genesis.logic.arithmetic import reduce
from genesis.logic.substitution import Substitution
from genesis.logic.terms import Ref, Term, deref

Template = Any
Values = list[Term | None]


@dataclass(frozen=True, slots=True)
class Slot:
    index: int


@dataclass(frozen=True, slots=True)
class Written:
    """An argument written as arithmetic: its value if its leaves turn out to be numbers."""

    expression: Template


def make_template(term: Term, slots: dict[Ref, Slot]) -> Template:
    if type(term) is not tuple:
        return slots.get(term) or slots.setdefault(term, Slot(len(slots))) if type(term) is Ref else term
    spine = []  # last arguments are followed in a loop, since that is the way a list grows
    while type(term) is tuple:
        spine.append((term, [make_template(argument, slots) for argument in term[1:-1]]))
        term = term[-1]
    template = make_template(term, slots)
    for compound, leading in reversed(spine):
        parts = [compound[0], *leading, template]
        template = parts if any(type(part) in (Slot, list) for part in parts) else compound
    return template


def slots_in(template: Template) -> Iterator[Slot]:
    pending = [template]
    while pending:
        template = pending.pop()
        if type(template) is Slot:
            yield template
        elif type(template) is Written:
            pending.append(template.expression)
        elif type(template) is list:
            pending += template[:0:-1]


def is_evaluated(template: Template) -> bool:
    """Whether an argument, or a closure in it, is written as arithmetic."""
    pending = [template]
    while pending and type(pending[-1]) is not Written:
        pending += template[1:] if type(template := pending.pop()) is list else ()
    return bool(pending)


def instantiate(template: Template, values: Values) -> Term:
    kind = type(template)
    if kind is Slot:
        term = values[template.index]
        if term is None:
            term = values[template.index] = Ref()
        return term
    if kind is list:
        return tuple([instantiate(part, values) for part in template])
    return reduce(instantiate(template.expression, values)) if kind is Written else template


def match_head(substitution: Substitution, template: Template, term: Term, values: Values) -> bool:
    """Unify an argument with a clause's head, building no more of the head than it must."""
    if type(template) is Slot and values[template.index] is None:
        values[template.index] = term
        return True
    term = deref(term)
    if type(template) is not list or type(term) is Ref:
        return substitution.unify(term, instantiate(template, values))
    if type(term) is not tuple or len(term) != len(template) or term[0] != template[0]:
        return False
    for place in range(1, len(term)):
        if not match_head(substitution, template[place], term[place], values):
            return False
    return True
