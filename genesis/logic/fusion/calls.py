"""Calls in generated code: to primitives, to other generated functions, and back to general goals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from genesis.logic.builtins import constraints
from genesis.logic.fusion import expressions
from genesis.logic.fusion.paths import Path
from genesis.logic.fusion.relations import PrimitiveCall, Undecided
from genesis.logic.fusion.shapes import MOST_PARTS, Pattern, pattern_of
from genesis.logic.fusion.source import Constrains
from genesis.logic.fusion.survey import slots_of
from genesis.logic.fusion.symbols import Held, Symbol, is_structure
from genesis.logic.goals.calls import CallClauses, CallPrimitive, CallTerm, CallUnknown
from genesis.logic.goals.compiler import CONSTRUCTS, Compiler
from genesis.logic.goals.effects import within
from genesis.logic.goals.machine import Goal
from genesis.logic.goals.templates import Slot, is_evaluated
from genesis.logic.program import Predicate

if TYPE_CHECKING:
    from genesis.logic.fusion.variants import Fusion, Variant


class Calls:
    """For the function of one variant, whose `inputs` are Python names and whose `outputs` are slots."""

    def __init__(self, fusion: Fusion, variant: Variant, inputs: list[str], outputs: list[Slot]) -> None:
        self.fusion = fusion
        self.variant = variant
        self.inputs = inputs
        self.outputs = outputs
        self.effects = fusion.engine.program.effects
        self.list_kind = fusion.engine.program.library.kind("list")
        self._member = fusion.engine.program.modules["lists"].predicates["member", 2]
        self.iterates = False  # whether a last call has become a jump
        self.unchecked = 1
        self.callees: list[Variant] = []

    def generate(self, path: Path, goal: Goal, last: bool) -> None:
        if isinstance(goal, CallTerm):
            goal = self._foreseen(path, goal)
        if any(type(part) is CallPrimitive and part.primitive.section == constraints.SECTION for part in within(goal)):
            raise Constrains("it posts a constraint")
        if isinstance(goal, CallPrimitive):
            self._primitive(path, goal, [expressions.argument(path, template) for template in goal.arguments])
        elif isinstance(goal, CallClauses):
            self._clauses(path, goal, [expressions.argument(path, template) for template in goal.arguments], last)
        elif isinstance(goal, CallUnknown):
            path.emit(f"raise {path.names.constant(goal)}.error()")
            path.alive = path.certain = False
        else:
            known = not isinstance(goal, CallTerm)
            self._leave(
                path, "this control construct is never fused" if known else "the goal is not known until it runs"
            )
            slots = slots_of([goal])
            values = {slot.index: path.term(slot) for slot in slots}
            self._general(path, goal, [values.get(index, "None") for index in range(max(values, default=-1) + 1)])

    def _foreseen(self, path: Path, goal: CallTerm) -> Goal:
        """The call itself, if the closure's name is known here."""
        walk, modules = path.state.walk, goal.module.program.modules
        module, closure = goal.module, walk(goal.closure)
        while is_structure(closure) and closure[0] == ":" and len(closure) == 3:
            name = walk(closure[1])
            if type(name) is not str or name not in modules:
                return goal
            module, closure = modules[name], walk(closure[2])
        if not goal.extra or not (type(closure) is str or is_structure(closure)):
            return goal
        term = (*(closure if is_structure(closure) else [closure]), *goal.extra)
        known = (term[0], len(term) - 1) not in CONSTRUCTS
        return Compiler(module).call(term, goal.site, as_written=False) if known else goal

    def _primitive(self, path: Path, goal: CallPrimitive, arguments: list[Symbol]) -> None:
        primitive = goal.primitive
        try:
            PrimitiveCall(path, primitive, arguments, self.fusion.engine).generate(self.fusion.watched)
        except Undecided:
            self._leave(path, f"only the run tells which arguments of {primitive.name} are bound")
            general = CallPrimitive(primitive, [Slot(place) for place in range(len(arguments))], goal.site)
            many = any(mode.many or any(kind.enumerable for kind in mode.kinds) for mode in primitive.modes)
            self._general(path, general, [path.term(symbol) for symbol in arguments], many and not primitive.operation)
            path.settle(*(symbol for place, symbol in enumerate(arguments) if primitive.grounds(place)))

    def _leave(self, path: Path, reason: str) -> None:
        self.fusion.engine.unfused[path.site, reason] = None

    def _general(self, path: Path, goal: Goal, values: Sequence[str], many: bool = True) -> None:
        stream = f"{path.names.constant(goal)}(engine, [{', '.join(values)}], depth + 4)"
        path.effect(operates=True)
        if many:
            path.loop("_", stream, restoring=False)
        else:
            path.require(f"next({stream}, None) is not None")

    def _clauses(self, path: Path, goal: CallClauses, arguments: list[Symbol], last: bool) -> None:
        if goal.predicate.setting is not None:
            path.unify(Held(path.assign(f"{path.names.constant(goal.predicate)}.setting")), arguments[0])
            return
        if goal.predicate.is_table and not path.state.is_uncertain(*arguments):
            self._look_up(path, goal.predicate, arguments)
            return
        if goal.predicate is self._member and path.state.is_ground(arguments[1]):
            self._each_item(path, *arguments)
            return
        variant = None
        if not path.state.is_uncertain(*arguments):
            pattern = pattern_of(path.state, arguments)
            variant = self.fusion.variant(goal.predicate, pattern) if pattern.parts <= MOST_PARTS else None
        else:
            self._leave(path, f"only the run tells which arguments of {goal.predicate.key[0]} are bound")
        if goal.predicate in self.fusion.constraining:
            raise Constrains("it calls a predicate that posts a constraint")
        if variant is None:
            general = CallClauses(goal.predicate, [Slot(place) for place in range(len(arguments))], goal.site)
            # Resolved, a term that has become ground lets the general goal hand back to fused code.
            values = [path.hold(symbol) for symbol in arguments]
            self._general(path, general, [held.code if held.ground else f"resolve({held.code})" for held in values])
        elif variant is self.variant and last and self._can_jump(path, pattern):
            values = [path.hold(symbol) for symbol in pattern.inputs]
            if values:
                path.emit(f"{', '.join(self.inputs)} = {', '.join(held.code for held in values)}")
            path.emit("continue")
            path.alive, self.iterates = False, True
        else:
            self._fused(path, variant, pattern, last)

    def _can_jump(self, path: Path, pattern: Pattern) -> bool:
        return not path.open and not path.loops and pattern.outputs == [path.state.walk(s) for s in self.outputs]

    def _fused(self, path: Path, variant: Variant, pattern: Pattern, last: bool) -> None:
        call = f"{variant.name}({', '.join(['depth + 1', *map(path.term, pattern.inputs)])})"
        signature, names = variant.signature, [path.names.fresh() for _ in pattern.outputs]
        self.callees.append(variant)
        if signature.effects:
            path.effect(operates=True)
        if signature.many:
            path.loop(", ".join(names) or "_", call)
        elif variant.never_holds:  # such as a refusal, whose branch would otherwise leave its outputs in doubt
            path.emit(call)
            path.abandon()
        else:
            result = path.assign(call)
            path.require(f"{result} is not None")
            names = path.unpack(result, len(names)) if len(names) > 1 else [result] * len(names)
        self.unchecked += variant.unchecked
        if variant.recursive and variant.function is None and not last:  # the way back from a recursion is long too
            path.poll()
        for place, (slot, name) in enumerate(zip(pattern.outputs, names, strict=True)):
            path.state.bindings[slot] = Held(name, ground=place not in signature.uncertain)

    def listing(self, path: Path, goal: Goal) -> tuple[Slot, str] | None:
        """If the goal only has a new variable take each item of a ground list: that variable, and code for them."""
        if type(goal) is not CallClauses or goal.predicate is not self._member:
            return None
        item, items = map(path.state.walk, goal.arguments)
        if type(item) is not Slot or is_evaluated(items) or not path.state.is_ground(items):
            return None
        name = path.assign(self._sequence(path, items) or f"split_list({path.term(items)})[0]")
        path.emit(f"engine.fuel -= len({name})")
        path.poll()
        return item, name

    def _sequence(self, path: Path, items: Symbol) -> str | None:
        """Code for a list's items, if they are at hand as Python's."""
        known, items = path.state.items(items), path.state.walk(items)
        if known is not None:
            return f"({''.join(f'{path.term(each)}, ' for each in known)})"
        return items.code if type(items) is Held and items.kind is self.list_kind else None

    def _each_item(self, path: Path, item: Symbol, items: Symbol) -> None:
        """`member/2` is the usual way to write a loop, so it becomes one."""
        name = path.names.fresh()
        if sequence := self._sequence(path, items):
            path.loop(name, sequence)
        else:
            path.loop_along(name, path.term(items))
        path.unify(Held(name), item)

    def _look_up(self, path: Path, table: Predicate, arguments: list[Symbol]) -> None:
        """Many facts are data, not code."""
        name, row = path.names.constant(table), path.names.fresh()
        keyed = path.state.is_ground(arguments[0])
        path.loop(row, f"{name}.candidates([{path.term(arguments[0])}])" if keyed else f"{name}.clauses")
        for cell, symbol in zip(path.unpack(f"{row}.sentence.term", len(arguments) + 1)[1:], arguments, strict=True):
            path.unify(Held(cell), symbol)
