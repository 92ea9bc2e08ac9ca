"""The values of labels as JSON and back. What JSON lacks is an object, whose key says what it is."""

import json
import re
from math import isfinite
from numbers import Integral
from typing import Any

from brep.bgraph.document import DamageError, Json, count, field
from brep.elements import KINDS, Element
from brep.errors import PreconditionError
from brep.model import Model

MAX_DEPTH = 250
_EXACT = 2**53  # other programs round a JSON number beyond this
_PLAIN = frozenset((str, int, float))
_KINDS = {kind.prefix: kind for kind in KINDS}
_NAME = re.compile(rf"({'|'.join(_KINDS)})([1-9][0-9]{{0,15}})")
_HEXADECIMAL = re.compile(r"-?0x[0-9a-f]{1,250000}")


class Values:
    """Serves one writing or one reading of a model. A subclass may add kinds of value."""

    def __init__(self, model: Model) -> None:
        self.model = model
        # An element that was rolled back gave up its id, so several may have one name.
        self._namesakes: dict[str, list[Element]] = {}
        self.dead: dict[tuple[str, int], Element] = {}

    def encode(self, value: Any, depth: int = 0) -> Any:
        if isinstance(value, str):
            return value
        if isinstance(value, Element):
            return self._encode_element(value)
        if isinstance(value, float):
            return value if isfinite(value) else {"float": repr(float(value))}
        if depth > MAX_DEPTH:
            raise PreconditionError(f"a value that nests more than {MAX_DEPTH} deep cannot be saved")
        if isinstance(value, tuple):
            return [self.encode(item, depth + 1) for item in value]
        if isinstance(value, Integral) and not isinstance(value, bool):
            return int(value) if abs(int(value)) <= _EXACT else {"integer": hex(int(value))}
        return self.encode_other(value, depth)

    def encode_other(self, value: Any, depth: int) -> Json:
        raise PreconditionError(f"the value {value!r} cannot be saved: use text, numbers, elements or tuples of them")

    def _encode_element(self, element: Element) -> Json:
        name = repr(element)
        if element.model is self.model:
            return {"element": name}
        namesakes = self._namesakes.setdefault(name, [])
        if element not in namesakes:
            namesakes.append(element)
        place = namesakes.index(element) + (self._live(type(element), element.id) is not None)
        return {"element": name, "namesake": place} if place else {"element": name}

    def decode(self, data: Any, depth: int = 0) -> Any:
        if type(data) in _PLAIN:
            return data
        if depth > MAX_DEPTH:
            raise DamageError(f"a value nests more than {MAX_DEPTH} deep")
        if type(data) is list:
            return tuple([item if type(item) in _PLAIN else self.decode(item, depth + 1) for item in data])
        if type(data) is dict:
            if "element" in data:
                return self.element(field(data, "element", str), count(data, "namesake") if "namesake" in data else 0)
            if data.get("float") in ("inf", "-inf", "nan"):
                return float(data["float"])
            if _HEXADECIMAL.fullmatch(field(data, "integer", str, "")):
                return int(data["integer"], 16)
        return self.decode_other(data, depth)

    def decode_other(self, data: Any, depth: int) -> Any:
        raise DamageError(f"{json.dumps(data)[:60]} is not a value")

    def element(self, name: str, namesake: int = 0) -> Element:
        """The live element of that name, or else a dead one that is the same each time."""
        found = _NAME.fullmatch(name)
        if not found:
            raise DamageError(f"{name[:60]!r} is not the name of an element")
        kind, number = _KINDS[found[1]], int(found[2])
        if not namesake and (live := self._live(kind, number)):
            return live
        if (name, namesake) not in self.dead:
            dead = self.dead[name, namesake] = kind.__new__(kind)
            dead.id, dead.model, dead.labels = number, None, ()
        return self.dead[name, namesake]

    def _live(self, kind: type[Element], number: int) -> Element | None:
        slots = self.model.tables[kind].slots
        return slots[number] if number < len(slots) else None
