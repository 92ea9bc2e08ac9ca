"""What a goal holds, as far as generating code for it cares."""

from collections.abc import Iterable

from genesis.logic.goals.control import CUT, Conjunction, Disjunction, IfThenElse, SoftIf
from genesis.logic.goals.effects import within
from genesis.logic.goals.machine import Goal
from genesis.logic.goals.templates import Slot, Written, slots_in


def has_cut(goal: Goal) -> bool:
    """Whether a cut in the goal would reach the clause around it."""
    if isinstance(goal, IfThenElse | SoftIf):
        return has_cut(goal.then) or has_cut(goal.otherwise)
    return any(map(has_cut, goal.parts())) if isinstance(goal, Conjunction | Disjunction) else goal is CUT


def slots_of(goals: Iterable[Goal]) -> list[Slot]:
    found: dict[Slot, None] = {}
    for part in (part for goal in goals for part in within(goal)):
        for name in getattr(part, "__dataclass_fields__", ()):
            value = getattr(part, name)
            for template in value if name in ("arguments", "extra") else [value]:
                if type(template) is Slot:
                    found[template] = None
                elif type(template) in (list, Written):
                    found.update(dict.fromkeys(slots_in(template)))
    return list(found)
