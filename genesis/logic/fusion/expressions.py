"""Arithmetic as Python expressions."""

from genesis.logic.argument_kinds import NUMBER
from genesis.logic.fusion.paths import Path
from genesis.logic.fusion.symbols import Held, Symbol, is_structure
from genesis.logic.goals.templates import Slot, Template, Written
from genesis.logic.math_functions import FUNCTIONS
from genesis.logic.terms import is_number

_OPERATORS = {
    ("+", 2): "({} + {})",
    ("-", 2): "({} - {})",
    ("*", 2): "({} * {})",
    ("/", 2): "({} / {})",
    ("-", 1): "(-{})",
}
_BEATEN_BY = {("max", 2): "<", ("min", 2): ">"}


def _is_function(symbol: Symbol) -> bool:
    return is_structure(symbol) and (symbol[0], len(symbol) - 1) in FUNCTIONS


def _is_known_number(symbol: Symbol) -> bool:
    return is_number(symbol) or (type(symbol) is Held and symbol.kind is not None and NUMBER.takes(symbol.kind))


def _operands(path: Path, symbol: Symbol) -> list[Symbol]:
    symbol = path.state.walk(symbol)
    return [leaf for part in symbol[1:] for leaf in _operands(path, part)] if _is_function(symbol) else [symbol]


def number(path: Path, symbol: Symbol, sure: bool = False) -> str:
    """Code for an expression's value. If `sure`, held values have been found to be numbers."""
    symbol = path.state.walk(symbol)
    if _is_function(symbol):
        key = (symbol[0], len(symbol) - 1)
        operands = [number(path, part, sure) for part in symbol[1:]]
        if key in _OPERATORS:
            return path.shortened(_OPERATORS[key].format(*operands))
        if key in _BEATEN_BY:  # several times quicker than the call
            first, second = path.names.fresh(), path.names.fresh()
            test = f"({first} := {operands[0]}) {_BEATEN_BY[key]} ({second} := {operands[1]})"
            return path.shortened(f"({second} if {test} else {first})")
        return path.shortened(f"{path.names.constant(FUNCTIONS[key])}({', '.join(operands)})")
    code = path.term(symbol)
    if _is_known_number(symbol) or (sure and type(symbol) is Held):
        return code
    if code.isidentifier():
        return f"({code} if {NUMBER.guard(code, path.names.constant)} else evaluate({code}))"
    return f"evaluate({code})"


def checked(code: str) -> str:
    return f"(n if -1e300 < (n := {code}) < 1e300 else checked(n))"


def reduced(path: Path, symbol: Symbol) -> Symbol:
    """What is written as arithmetic: its value if its leaves are numbers, else the term."""
    operands = _operands(path, symbol)
    if any(type(leaf) is not Held and not is_number(leaf) and leaf != "pi" for leaf in operands):
        return symbol
    unknown = [leaf for leaf in operands if type(leaf) is Held and not _is_known_number(leaf)]
    if not path.state.is_ground(symbol) or any(leaf.kind and leaf.kind.converts for leaf in unknown):
        return Held(path.assign(f"reduce({path.term(symbol)})"), path.state.is_ground(symbol))
    if not unknown:
        return Held(path.assign(checked(number(path, symbol))), kind=NUMBER)
    name = path.names.fresh()
    tests = " and ".join(f"({NUMBER.guard(leaf.code, path.names.constant)})" for leaf in unknown)
    quick, slow = path.fork(path.emit(f"if {tests}:")), path.fork(path.emit("else:"))
    quick.emit(f"{name} = {checked(number(quick, symbol, sure=True))}")
    slow.emit(f"{name} = reduce({slow.term(symbol)})")
    return Held(name)


def argument(path: Path, template: Template) -> Symbol:
    """An argument, with whatever is written as arithmetic in it dealt with."""
    if type(template) is Written:
        return reduced(path, template.expression)
    if type(template) is list and template[0] != ".":
        return [argument(path, part) for part in template]
    return template


def equate(path: Path, left: Symbol, right: Symbol, both_written: bool) -> None:
    """Follows `arithmetic.equate`."""
    state = path.state
    left = state.walk(left)
    if is_structure(left) and not both_written:
        path.unify(left, right)
    elif type(left) is Slot and not state.is_uncertain(right) and left not in state.unbound([right]):
        path.unify(left, reduced(path, right))
    elif type(left) is Held and left.ground and not state.is_uncertain(right) and len(state.unbound([right])) > 1:
        path.unify(left, right)
    else:
        grounding = state.is_ground(left) or state.is_ground(right)
        if not state.is_ground(left, right):
            path.effect()
        path.require(f"equate(engine, {path.term(left)}, {path.term(right)}, {both_written})")
        if grounding:
            path.settle(left, right)
