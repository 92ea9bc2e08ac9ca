"""Goals made of goals, in Prolog's order. kanren's own `lall` and `conde` interleave answers, and have no cut."""

from collections.abc import Callable, Iterator
from typing import Any

import kanren
from kanren import Var
from kanren.constraints import ConstrainedState

from genesis.logic.on_kanren.values import Goal, State, as_term, walk
from genesis.logic.terms import fresh_variables, identical


def equal(left: Any, right: Any) -> Goal:
    """kanren's `eq`, except that 1 and 1.0 differ."""

    def equal_goal(state: State) -> Iterator[State]:
        only_binds = isinstance(walk(left, state), Var) or isinstance(walk(right, state), Var)
        for unified in kanren.eq(left, right)(state):
            variable = fresh_variables({})
            if only_binds or identical(as_term(left, unified, variable), as_term(right, unified, variable)):
                yield unified

    return equal_goal


def all_of(*goals: Goal) -> Goal:
    """For each answer of the first goal, all those of the rest."""

    def all_goal(state: State) -> Iterator[State]:
        streams = [iter((state,))]
        while streams:
            answer = next(streams[-1], None)
            if answer is None:
                streams.pop()
            elif len(streams) > len(goals):
                yield answer
            else:
                streams.append(iter(goals[len(streams) - 1](answer)))

    return all_goal


def any_of(*goals: Goal) -> Goal:
    """The answers of each goal in turn."""
    return lambda state: (answer for goal in goals for answer in goal(_own(state)))


def if_then_else(condition: Goal, then: Goal, otherwise: Goal, every_answer: bool = False) -> Goal:
    def conditional_goal(state: State) -> Iterator[State]:
        held = False
        for answer in condition(_own(state)):
            held = True
            yield from then(answer)
            if not every_answer:
                return
        if not held:
            yield from otherwise(state)

    return conditional_goal


def none_of(*goals: Goal) -> Goal:
    """Negation as failure: none of the goals has an answer."""
    return if_then_else(any_of(*goals), any_of(), all_of())


class _CutError(Exception):
    """Abandons the streams between a cut and the goal that it belongs to."""


def with_cut(make_goal: Callable[[Goal], Goal]) -> Goal:
    """The goal that `make_goal` makes of a cut. Once the cut has been passed, nothing before it is tried again."""

    def cut(state: State) -> Iterator[State]:
        yield state
        raise _CutError(cut)

    def enclosing_goal(state: State) -> Iterator[State]:
        try:
            yield from make_goal(cut)(state)
        except _CutError as error:
            if error.args[0] is not cut:
                raise

    return enclosing_goal


def _own(state: State) -> State:
    """kanren's `neq` adds to the state that it is given, which another branch must not see."""
    return state.copy() if isinstance(state, ConstrainedState) else state
