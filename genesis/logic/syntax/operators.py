"""The operator table that the reader and the writer share."""

from typing import NamedTuple

_STANDARD = (
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1190, "xfx", "==>"),
    (1180, "xfx", "::"),
    (1150, "fx", "dynamic discontiguous multifile meta_predicate"),
    (1100, "xfy", "; |"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+ not"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (500, "yfx", "+ - /\\ \\/ xor"),
    (400, "yfx", "* / // mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
    (200, "fy", "- + \\"),
)
TYPES = ("xfx", "xfy", "yfx", "fy", "fx", "xf", "yf")


class Operator(NamedTuple):
    priority: int
    left: int  # the highest priority that each operand may have
    right: int


class Operators:
    def __init__(self) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        for priority, shape, names in _STANDARD:
            for name in names.split():
                self.declare(priority, shape, name)
        self.is_standard = True

    def __contains__(self, name: str) -> bool:
        return name in self.prefix or name in self.infix or name in self.postfix

    def declare(self, priority: int, shape: str, name: str) -> None:
        self.is_standard = False
        table = self.infix if len(shape) == 3 else self.prefix if shape[0] == "f" else self.postfix
        if priority:
            table[name] = Operator(priority, priority - (shape[0] == "x"), priority - (shape[-1] == "x"))
        else:
            table.pop(name, None)


STANDARD = Operators()
