"""One way through a function, and unification along it."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field

from genesis.logic.errors import Site
from genesis.logic.fusion.source import Block, Names, Unfusable
from genesis.logic.fusion.symbols import Held, State, Symbol, is_structure
from genesis.logic.goals.templates import Slot
from genesis.logic.terms import identical

_LONGEST_EXPRESSION = 300  # Python limits how deeply brackets nest


@dataclass(eq=False)
class Restore:
    """Code that takes effects back before an alternative is tried. It is left out unless there are any."""

    blocks: list[Block] = field(default_factory=list)
    plain: Block | None = None  # what stands in its place until then
    needed: bool = False

    def require(self) -> None:
        self.needed = True
        for block in self.blocks:
            block.enabled = True
        if self.plain:
            self.plain.enabled = False


class Path:
    """Where the next statement goes, what is known there, and how to fail from there."""

    def __init__(self, names: Names, block: Block, whole: Restore) -> None:
        self.names = names
        self.block = block
        self.state = State()
        self.site: Site | None = None
        self.alive = True  # False once it is certain that the run does not get here
        self.certain = True  # nothing so far can have failed
        self.fail: str | None = "return"  # None: by falling out of the block
        self.open = False  # whether an alternative remains
        self.loops = 0
        self.stop: str | None = None  # a flag that is set once no more answers are wanted
        self.whole = whole  # tells whether the function has effects at all
        self.restores: tuple[Restore, ...] = ()

    def fork(self, block: Block) -> Path:
        other = copy(self)
        other.block, other.state = block, self.state.copy()
        return other

    def emit(self, statement: str) -> Block:
        return self.block.add(statement, self.site)

    def assign(self, code: str) -> str:
        if code.isidentifier():
            return code
        name = self.names.fresh()
        self.emit(f"{name} = {code}")
        return name

    def shortened(self, code: str) -> str:
        return code if len(code) < _LONGEST_EXPRESSION else self.assign(code)

    def require(self, condition: str) -> None:
        self.certain = False
        if self.fail:
            self.emit(f"if not ({condition}): {self.fail}")
        else:
            self.block = self.emit(f"if {condition}:")

    def abandon(self) -> None:
        """Fail here and now."""
        if self.fail:
            self.emit(self.fail)
        self.alive = self.certain = False

    def effect(self, operates: bool = False) -> None:
        """Note that the code just written binds variables, or changes the host."""
        for restore in (self.whole, *self.restores):
            restore.require()
        self.state.epoch += operates

    def loop(self, target: str, iterable: str, restoring: bool = True) -> None:
        """Go on once for each item."""
        name = self.names.fresh()
        plain = self.emit(f"{name} = {iterable}")
        if restoring:
            careful = self.block.add(f"{name} = restoring(engine, {iterable})", self.site, enabled=False)
            self.restores += (Restore([careful], plain),)
        self._repeat(self.emit(f"for {target} in {name}:"))

    def loop_along(self, target: str, items: str) -> None:
        """Go on once for each item of a ground term's list."""
        rest = self.names.fresh()
        self.emit(f"{rest} = {items}")
        restore, undo = self.checkpoint()
        body = self.emit(f"while type({rest}) is tuple and {rest}[0] == '.' and len({rest}) == 3:")
        body.items.append(undo)
        body.add(f"_, {target}, {rest} = {rest}", self.site)
        self.restores += (restore,)
        self._repeat(body)

    def _repeat(self, body: Block) -> None:
        self.block = body.add()
        if self.stop:
            body.add(f"if {self.stop}: break")
        self.fail, self.open, self.certain = "continue", True, False
        self.loops += 1
        self.spend()

    def spend(self) -> None:
        self.emit("engine.fuel -= 1")
        self.poll()

    def poll(self) -> None:
        self.emit("if engine.fuel < 0: engine.check_limits()")

    def checkpoint(self) -> tuple[Restore, Block]:
        """Remember the present. The block returns to it, and is for the caller to place."""
        name = self.names.fresh()
        undo = Block(f"engine.undo(*{name})", enabled=False)
        return Restore([self.block.add(f"{name} = engine.mark()", enabled=False), undo]), undo

    def term(self, symbol: Symbol) -> str:
        """Code for a symbol as a real term. Its unbound variables come into being."""
        symbol = self.state.walk(symbol)
        if type(symbol) is Held:
            if symbol.kind is None or not symbol.kind.converts:
                return symbol.code
            return symbol.kind.written(symbol.code, self.names.constant)
        if type(symbol) is Slot:
            held = self.state.bindings[symbol] = Held(self.assign("Ref()"), ground=False)
            return held.code
        if type(symbol) is list:
            return self.shortened(f"({', '.join([self.term(part) for part in symbol])})")
        return self.names.constant(symbol)

    def hold(self, symbol: Symbol) -> Held:
        ground = self.state.is_ground(symbol)
        return Held(self.assign(self.term(symbol)), ground)

    def settle(self, *symbols: Symbol) -> None:
        """Note that these are ground now, though they may be so by way of bindings."""
        for leaf in list(self.state.leaves(symbols)):
            if type(leaf) is Held and not self.state.walk(leaf).ground:
                self.state.refined[leaf.code] = Held(self.assign(f"resolve({leaf.code})"))

    def unify(self, a: Symbol, b: Symbol) -> None:
        state = self.state
        a, b = state.walk(a), state.walk(b)
        if not self.alive or a is b:
            return
        if type(b) is Slot or (type(b) is Held and type(a) not in (Slot, Held)):
            a, b = b, a
        if type(a) is Slot:
            if type(b) is list and a in state.unbound([b]):
                raise Unfusable("it unifies a variable with a term that holds it")
            if a != b:
                state.bindings[a] = b
        elif any(type(side) is Held and not side.ground for side in (a, b)):
            grounding = state.is_ground(a) or state.is_ground(b)
            self.require(f"engine.unify({self.term(a)}, {self.term(b)})")
            self.effect()
            if grounding:
                self.settle(a, b)
        elif type(a) is Held and type(b) is list:
            self._take_apart(a, b)
        elif type(a) is Held:
            self.require(self.same(a, b))
        elif type(a) is not list and type(b) is not list:
            if not identical(a, b):
                self.abandon()
        elif is_structure(a) and is_structure(b) and len(a) == len(b):
            for x, y in zip(a, b, strict=True):
                self.unify(x, y)
        else:
            self.abandon()

    def same(self, a: Symbol, b: Symbol) -> str:
        """Code for whether two ground symbols are the same term."""
        a, b = self.state.walk(a), self.state.walk(b)
        x, y = self.assign(self.term(a)), self.assign(self.term(b))
        if any(type(side) is Held and side.kind and side.kind.perishable for side in (a, b)):
            return f"{x} is {y}"
        if str in (type(a), type(b)):
            return f"{x} == {y}"
        if type(b) in (int, float):
            return f"{x} == {y} and type({x}) is {type(b).__name__}"
        return f"{x} is {y} or type({x}) is type({y}) and (identical({x}, {y}) if type({x}) is tuple else {x} == {y})"

    def unpack(self, code: str, count: int) -> list[str]:
        names = [self.names.fresh() for _ in range(count)]
        self.emit(f"{', '.join(names)}, = {code}")
        return names

    def _take_apart(self, whole: Held, pattern: list[Symbol]) -> None:
        kind, items = whole.kind, self.state.items(pattern)
        if kind and items is not None and kind.length == len(items):
            parts, patterns = [Held(name, kind=kind.item) for name in self.unpack(whole.code, len(items))], items
        elif kind and items is not None and kind.unifies:
            self.require(f"type({whole.code}) is tuple and len({whole.code}) == {len(items)}")
            parts, patterns = [Held(name, kind=kind) for name in self.unpack(whole.code, len(items))], items
        else:
            code, name = self.hold(whole).code, self.names.constant(pattern[0])
            self.require(f"type({code}) is tuple and {code}[0] == {name} and len({code}) == {len(pattern)}")
            parts, patterns = [Held(part) for part in self.unpack(code, len(pattern))[1:]], pattern[1:]
        for part, inner in zip(parts, patterns, strict=True):
            self.unify(part, inner)
