"""Calls of primitives: the mode chosen once, adjacency read directly, values passed on unconverted."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING

from genesis.logic import math_functions
from genesis.logic.argument_kinds import ANY, NUMBER, Compared, Kind, Number
from genesis.logic.errors import GenesisError
from genesis.logic.fusion import expressions
from genesis.logic.fusion.paths import Path
from genesis.logic.fusion.symbols import Held, Symbol, is_structure
from genesis.logic.goals.templates import Slot
from genesis.logic.primitives import Mode, Primitive
from genesis.logic.terms import subterms

if TYPE_CHECKING:
    from genesis.logic.engine import Engine

_LASTING = (str, int, float, tuple)
_COMPARISONS = {
    operator.eq: "==",
    operator.ne: "!=",
    operator.lt: "<",
    operator.gt: ">",
    operator.le: "<=",
    operator.ge: ">=",
}


class Undecided(Exception):
    """Which mode applies depends on bindings that only the run will know."""


class PrimitiveCall:
    def __init__(self, path: Path, primitive: Primitive, arguments: list[Symbol], engine: Engine) -> None:
        self.path = path
        self.primitive = primitive
        self.arguments = arguments
        self.engine = engine

    def generate(self, watched: bool) -> None:
        """Raises `Undecided` before it has written anything."""
        path, primitive, constant = self.path, self.primitive, self.path.names.constant
        if self._decided_now():
            return
        mode, missing = primitive.choose(self._is_bound)
        if primitive.operation and not path.state.may_operate:
            path.emit(f"if engine.read_only: raise {constant(primitive)}.forbidden(engine.read_only)")
            path.state.may_operate = True
        while missing:
            if not primitive.can_enumerate(mode, missing):
                path.emit(f"raise {constant(primitive)}.unbound({constant(mode)}, {missing})")
                path.alive = path.certain = False
                return
            kind, name = mode.kinds[missing[0]], path.names.fresh()
            if watched:
                path.emit("note(VOLATILE)")
            path.loop(name, f"{constant(kind)}.every(engine)")
            path.unify(self.arguments[missing[0]], Held(name, kind=kind, epoch=path.state.epoch))
            mode, missing = primitive.choose(self._is_bound)
        self._call(mode, watched)

    def _is_bound(self, kind: Kind, place: int) -> bool:
        state, symbol = self.path.state, self.arguments[place]
        if state.is_uncertain(symbol):
            raise Undecided
        return state.is_ground(symbol) or kind.is_bound(state.specimen(symbol))

    def _decided_now(self) -> bool:
        """Tests of boundness are answered at compile time, which also rules out the code they guard."""
        path, name = self.path, self.primitive.name
        if name not in ("var", "nonvar", "ground", "==", "\\==") or path.state.is_uncertain(*self.arguments):
            return False
        ground = path.state.is_ground(*self.arguments)
        if name in ("==", "\\=="):
            if ground:
                path.require(("({})" if name == "==" else "not ({})").format(path.same(*self.arguments)))
            return ground
        unbound = type(path.state.walk(self.arguments[0])) is Slot
        if not {"var": unbound, "nonvar": not unbound, "ground": ground}[name]:
            path.abandon()
        return True

    def _call(self, mode: Mode, watched: bool) -> None:
        path, primitive = self.path, self.primitive
        ground = path.state.is_ground(*(self.arguments[place] for place in mode.inputs))
        binds = not ground and mode.service == "engine"
        # A mere test keeps no hold of its arguments, so variables made for it need not last.
        before = path.state if mode.outputs or binds else path.state.copy()
        inputs = [self._input(mode, place) for place in mode.inputs]
        if not ground:
            path.state = before
        if watched and mode.reads:
            inputs = [path.assign(code) for code in inputs]
            path.emit(f"note(({path.names.constant(mode.reads)}, {', '.join(inputs)}))")
        code = self._invocation(mode, inputs)
        if primitive.operation or any(mode.kinds[place].sizable for place in mode.outputs):
            path.poll()
        if primitive.operation or binds:
            path.effect(primitive.operation)
        results = [path.names.fresh() for _ in mode.outputs]
        if mode.many:
            path.loop(", ".join(results) or "_", code)
        elif primitive.operation or mode.function is math_functions.checked:
            path.emit(f"{', '.join(results)} = {code}" if results else code)
        elif not results:
            path.require(code)
            path.alive = primitive.key != ("throw", 1)
        else:
            name = path.assign(code)
            path.require(f"{name} is not None")
            results = path.unpack(name, len(results)) if len(results) > 1 else [name]
        for place, name in zip(mode.outputs, results, strict=True):
            kind = NUMBER if mode.function is math_functions.checked else mode.kinds[place]
            if path.alive:
                self._output(mode.kinds[place], self._result(name, kind, ground), self.arguments[place])

    def _invocation(self, mode: Mode, inputs: list[str]) -> str:
        if mode.fields:
            return ".".join([self.path.assign(inputs[0]), *mode.fields])
        if mode.function in _COMPARISONS:
            return f" {_COMPARISONS[mode.function]} ".join(inputs)
        if mode.function is math_functions.checked:
            return expressions.checked(inputs[0])
        return f"{self.path.names.constant(mode.function)}({', '.join(filter(None, [mode.service, *inputs]))})"

    def _input(self, mode: Mode, place: int) -> str:
        if mode.signs[place] == "+":
            return self.read(mode.kinds[place], self.arguments[place])
        held = self.path.hold(self.arguments[place])
        return held.code if held.ground else f"deref({held.code})"

    def read(self, kind: Kind, symbol: Symbol) -> str:
        """Code for what `kind.read` gives."""
        path, constant = self.path, self.path.names.constant
        symbol = path.state.walk(symbol)
        if type(symbol) not in (Held, Slot, list) and all(type(part) in _LASTING for part in subterms(symbol)):
            try:
                return constant(kind.read(self.engine, symbol))
            except (GenesisError, ArithmeticError, ValueError):
                pass  # the run will raise it, if it gets here
        if isinstance(kind, Number):
            return expressions.number(path, symbol)
        known = type(symbol) is Held and symbol.kind is not None and kind.takes(symbol.kind)
        if known and (not kind.perishable or symbol.epoch == path.state.epoch):
            return symbol.code
        items = path.state.items(symbol) if is_structure(symbol) else None
        if kind.item and items is not None and kind.length in (None, len(items)):
            values = "".join(f"{self.read(kind.item, item)}, " for item in items)
            return path.shortened(f"({values})" if kind.length else f"[{values}]")
        code = path.hold(symbol).code
        if not kind.reads_anew:
            return code
        slow, guard = f"{constant(kind)}.read(engine, {code})", kind.guard(code, constant)
        if guard and known and type(symbol) is Held:
            guard = kind.sound(code)
        if guard and kind.perishable and kind.exact and type(symbol) is Held and code == symbol.code:
            path.emit(f"if not ({guard}): {slow}")
            path.state.refined[code] = Held(code, kind=symbol.kind if known else kind, epoch=path.state.epoch)
            return code
        return f"({code} if {guard} else {slow})" if guard else slow

    def _result(self, name: str, kind: Kind, ground_inputs: bool) -> Held:
        if kind is ANY or not (ground_inputs or kind.always_ground):
            return Held(self.path.hold(Held(name, kind=kind)).code, ground=False)
        return Held(name, kind=kind, epoch=self.path.state.epoch)

    def _output(self, kind: Kind, result: Held, symbol: Symbol) -> None:
        """Follows `kind.match`."""
        path, state, matcher = self.path, self.path.state, self.path.names.constant(kind)
        symbol = state.walk(symbol)
        items = state.items(symbol)
        if type(symbol) is Slot or not kind.always_ground:
            path.unify(result, symbol)
        elif isinstance(kind, Compared) and state.is_ground(symbol):
            given = self.read(kind, symbol)
            exact = type(kind).same is Compared.same
            path.require(f"{result.code} == {given}" if exact else f"{matcher}.same(engine, {result.code}, {given})")
        elif kind.unifies and not state.is_uncertain(symbol):
            path.unify(result, symbol)
        elif kind.item and items is not None and not state.is_uncertain(symbol):
            if kind.length != len(items):
                path.require(f"len({result.code}) == {len(items)}")
            for name, item in zip(path.unpack(result.code, len(items)) if items else (), items, strict=True):
                self._output(kind.item, Held(name, kind=kind.item, epoch=result.epoch), item)
        else:
            if not state.is_ground(symbol):
                path.effect()
            path.require(f"{matcher}.match(engine, {result.code}, {path.term(symbol)})")
            path.settle(symbol)
