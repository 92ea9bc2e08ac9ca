"""Control constructs as Python statements. Each `for` is a choice, and leaving it early is a cut."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from genesis.logic.fusion import expressions
from genesis.logic.fusion.calls import Calls
from genesis.logic.fusion.joins import adopt, gather
from genesis.logic.fusion.paths import Path
from genesis.logic.fusion.source import Block, Unfusable
from genesis.logic.fusion.survey import has_cut, slots_of
from genesis.logic.fusion.symbols import Held, Symbol
from genesis.logic.goals.control import (
    CUT,
    FAIL,
    Conjunction,
    Disjunction,
    Equate,
    FindAll,
    ForAll,
    IfThenElse,
    Opaque,
    Unify,
    conjoin,
    conjuncts,
)
from genesis.logic.goals.effects import within
from genesis.logic.goals.machine import Goal
from genesis.logic.goals.templates import Slot

_MOST_LOOPS = 14  # Python allows 20 nested blocks
_SHORT_REST = 16  # goals that may be written out again after each branch


def cut(path: Path) -> None:
    rest = path.block.add()
    path.emit("return")
    path.block, path.fail, path.open, path.restores = rest, "return", False, ()


class Body:
    """Methods take the symbols that are `needed` afterwards, and return the paths on which the goals hold."""

    def __init__(self, calls: Calls) -> None:
        self.calls = calls

    def run(self, path: Path, goal: Goal, needed: Sequence[Symbol], last: bool = False) -> list[Path]:
        """`last` means that the function returns as soon as the goal holds."""
        goals = conjuncts(goal)
        for place, goal in enumerate(goals):
            if not path.alive:
                break
            while isinstance(goal, Opaque) and not has_cut(goal.goal):
                goal = goal.goal
            path.site = goal.site or path.site
            if isinstance(goal, ForAll) and not self.calls.effects.may_operate(goal.action):
                goal = goal.as_negation()
            rest = goals[place + 1 :]
            if path.loops >= _MOST_LOOPS and not any(map(has_cut, goals[place:])):
                self._in_generator(path, conjoin(goal, *rest), needed)
                break
            if isinstance(goal, Conjunction) or not conjuncts(goal):
                return self.run(path, conjoin(goal, *rest), needed, last)
            if isinstance(goal, Disjunction) or (isinstance(goal, IfThenElse) and not has_cut(goal.condition)):
                later = [*needed, *slots_of(rest)]
                if not rest or has_cut(goal) or not self._rejoined(path, goal, later, rest):
                    exits = self._branches(path, goal, later, last and not rest)
                    return [end for exit in exits for end in self.run(exit, conjoin(*rest), needed, last)]
            else:
                self._simple(path, goal, last and not rest)
        return [path] if path.alive else []

    def _simple(self, path: Path, goal: Goal, last: bool) -> None:
        match goal:
            case _ if goal is CUT:
                cut(path)
            case _ if goal is FAIL:
                path.abandon()
            case Unify():
                path.unify(goal.left, goal.right)
            case Equate():
                expressions.equate(path, goal.left, goal.right, goal.both_written)
            case FindAll() if not has_cut(goal.goal):
                self._findall(path, goal)
            case ForAll() if not has_cut(goal.action) and self._forall(path, goal):
                pass
            case _ if has_cut(goal):
                raise Unfusable("it has a cut inside a condition or a soft cut")
            case _:
                self.calls.generate(path, goal, last)

    def _inner(self, path: Path, block: Block, stop: str | None) -> Path:
        """A path for a goal whose failure and whose choices do not reach beyond it."""
        inner = path.fork(block)
        inner.fail, inner.open, inner.certain, inner.stop = None, False, True, stop
        return inner

    def _merge(self, path: Path, exits: list[Path], needed: Sequence[Symbol]) -> None:
        if len(exits) == 1:
            path.state = exits[0].state
        elif exits:
            adopt(path, exits, gather(exits, path.state.unbound(needed)))

    def once(self, path: Path, goal: Goal, needed: Sequence[Symbol]) -> tuple[str, list[Path]]:
        """Run a goal to its first answer, and learn what it binds. Returns a flag that says whether it held."""
        flag = path.names.fresh("held")
        path.emit(f"{flag} = False")
        exits = self.run(self._inner(path, path.block.add(), flag), goal, needed)
        self._merge(path, exits, needed)
        for exit in exits:
            exit.emit(f"{flag} = True")
        return flag, exits

    def commit(self, path: Path, goal: Goal, needed: Sequence[Symbol]) -> list[Path]:
        flag, exits = self.once(path, goal, needed)
        if exits:
            path.require(flag)
        else:
            path.abandon()
        return exits

    def _branches(self, path: Path, goal: Disjunction | IfThenElse, needed: Sequence[Symbol], last: bool) -> list[Path]:
        restore, undo = path.checkpoint()
        first = path.fork(path.block)
        first.restores += (restore,)
        if isinstance(goal, Disjunction):
            first.block, first.fail, first.open = path.block.add(), None, True
            exits = self.run(first, goal.left, needed, last)
            path.block = path.emit(f"if not {path.stop}:" if path.stop else "")
            otherwise = goal.right
        else:
            flag, held = self.once(first, goal.condition, [*needed, *slots_of([goal.then])])
            first.restores = path.restores
            if held and held[0].certain:
                return self.run(first, goal.then, needed, last)
            exits = []
            if held:
                first.block, first.certain = path.emit(f"if {flag}:"), False
                exits = self.run(first, goal.then, needed, last)
                path.block = path.emit("else:")
            otherwise = goal.otherwise
        path.block.items.append(undo)
        path.certain &= not exits and first.certain
        return exits + self.run(path, otherwise, needed, last)

    def _rejoined(self, path: Path, goal: Goal, needed: Sequence[Symbol], rest: Sequence[Goal]) -> bool:
        """Run branches and bring them together, unless it is better to write the rest after each."""
        trial = path.fork(Block())
        start = trial.block
        exits = self.commit(trial, goal, needed)
        # Joining makes real terms of partly bound ones, and all that touches those is slow.
        blurred = trial.state.is_uncertain(*needed) and not path.state.is_uncertain(*needed) and len(exits) > 1
        if blurred and sum(1 for later in rest for _ in within(later)) <= _SHORT_REST:
            return False
        if any(exit.open for exit in exits):
            self._in_generator(path, goal, needed)
        else:
            path.block.items.append(start)
            path.block = path.block if trial.block is start else trial.block
            path.state, path.alive, path.certain = trial.state, trial.alive, False
        return True

    def _in_generator(self, path: Path, goal: Goal, needed: Sequence[Symbol]) -> None:
        name = path.names.fresh("branches")
        function = path.emit(f"def {name}():")
        inner = self._inner(path, function.add(), None)
        inner.loops = 0
        function.add("yield from ()")
        exits = self.run(inner, goal, needed)
        gathered = gather(exits, path.state.unbound(needed))
        names = "".join(f"{held.code}, " for held in gathered.values())
        for exit in exits:
            exit.emit(f"yield ({names})")
        path.loop(names or "_", f"{name}()")
        if exits:
            adopt(path, exits, gathered)
        else:
            path.alive = False

    def _exhaust(self, path: Path, goal: Goal, needed: Sequence[Symbol]) -> list[Path]:
        """Run through all of a goal's answers, and come back as if it had never run."""
        restore, undo = path.checkpoint()
        inner = self._inner(path, path.block.add(), None)
        inner.restores = (restore,)
        path.block.items.append(undo)
        return self.run(inner, goal, needed)

    def _findall(self, path: Path, goal: FindAll) -> None:
        if type(path.state.walk(goal.result)) is not Slot:
            scratch = copy(path)
            scratch.state = path.state.copy()
            scratch.emit(f"require_partial_list({scratch.term(goal.result)})")
        answers, ground = path.assign("[]"), True
        opening, constraints = path.block.add(), path.names.fresh("constraints")
        for exit in self._exhaust(path, goal.goal, [goal.template]):
            answer = exit.hold(goal.template)
            kept = answer.code if answer.ground else f"engine.copy_out({answer.code}, {constraints})"
            exit.emit(f"{answers}.append({kept})")
            ground &= answer.ground
        if not ground:
            opening.add(f"{constraints} = []")
            path.effect()
            path.emit(f"engine.add_constraints({constraints})")
        found = Held(answers, kind=self.calls.list_kind)
        path.unify(found if ground else Held(path.hold(found).code, ground=False), goal.result)

    def _forall(self, path: Path, goal: ForAll) -> bool:
        """False, having written nothing, if the condition's answers may hold variables."""
        own = slots_of([goal.condition])
        if path.state.is_uncertain(*own):
            return False
        if listed := self.calls.listing(path, goal.condition):
            slot, items = listed
            name = path.names.fresh()
            self._act_on_each(path, goal.action, f"for {name} in {items}:", {slot: Held(name)})
            return True
        trial = path.fork(Block())
        answers, used = trial.assign("[]"), slots_of([goal.action])
        exits = self._exhaust(trial, goal.condition, used)
        gathered = gather(exits, path.state.unbound(used))
        if not all(held.ground for held in gathered.values()):
            return False
        names = "".join(f"{held.code}, " for held in gathered.values())
        for exit in exits:
            exit.emit(f"{answers}.append(({names}))")
        path.block.items.append(trial.block)
        if exits:
            self._act_on_each(path, goal.action, f"for {names or '_'} in {answers}:", gathered)
        return True

    def _act_on_each(self, path: Path, action: Goal, header: str, gathered: dict[Slot, Held]) -> None:
        done, bindings = path.names.fresh("done"), path.assign("len(engine.trail)")
        path.emit(f"{done} = True")
        path.state.epoch += 1
        each = path.fork(path.emit(header))
        each.state.bindings.update(gathered)
        each.loops += 1
        flag, _ = self.once(each, action, ())
        each.emit(f"if not {flag}: {done} = False; break")
        each.emit(f"if len(engine.trail) > {bindings}: engine.unbind({bindings})")
        path.require(done)
        path.state.epoch = each.state.epoch + 1
