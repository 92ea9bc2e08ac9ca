"""The JSON text of a .bgraph file: its header, its layout, and fields that may have been tampered with."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from brep.errors import FileError, InvalidModelError
from brep.io.atomic import PathLike, reason, write_whole
from brep.io.sniff import mistaken_format
from brep.io.text import decode

T = TypeVar("T")
Json = dict[str, Any]

EXTENSION = ".bgraph"
FORMAT = "genesis-bgraph"
VERSION = 1

_TYPE_NAMES = {dict: "an object", list: "a list", str: "text", int: "a whole number", float: "a number"}
_OPEN_DEPTH = 3  # objects deeper than this take one line
_LONG = 100  # items
_LARGE = 1_000_000  # letters; a shorter file is read sooner than NumPy loads

compact = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode


class DamageError(Exception):
    """The JSON does not say what the format requires. `blaming` adds the file's name."""


def is_bgraph(path: PathLike) -> bool:
    return Path(path).suffix.lower() == EXTENSION


def write_document(path: PathLike, body: Json) -> None:
    with write_whole(path) as stream:
        for piece in _layout({"format": FORMAT, "version": VERSION, **body}, 0):
            stream.write(piece.encode("ascii"))
        stream.write(b"\n")


def _layout(value: Any, depth: int) -> Iterator[str]:
    """A line for each column and each step, so that files can be read and compared."""
    if value and type(value) is dict and depth < _OPEN_DEPTH:
        brackets, entries = "{}", [(f"{compact(key)}: ", item) for key, item in value.items()]
    elif value and type(value) is list and depth <= _OPEN_DEPTH and type(value[0]) is dict:
        brackets, entries = "[]", [("", item) for item in value]
    elif type(value) is list and len(value) > _LONG and set(map(type, value)) == {int}:
        yield ("[%d" + ",%d" * (len(value) - 1) + "]") % tuple(value)  # twice as quick as `json`
        return
    else:
        yield compact(value)
        return
    for place, (key, item) in enumerate(entries):
        yield f"{',' if place else brackets[0]}\n{' ' * (depth + 1)}{key}"
        yield from _layout(item, depth + 1)
    yield f"\n{' ' * depth}{brackets[1]}"


def read_document(path: PathLike) -> Json:
    """The file's object, once it is known to be of this format and of a version that can be read.

    Columns of ids in its graph may be arrays.
    """
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"cannot read {path}: {reason(error)}") from None
    text = decode(data)
    if not text or text.isspace():
        raise FileError(f"{path}: the file is empty")
    if not text.lstrip().startswith("{"):
        raise FileError(f"{path}: {mistaken_format(data, EXTENSION) or 'not a b-graph, which is a JSON object'}")
    with blaming(path):
        try:
            document: Json = _parse(text)
        except json.JSONDecodeError as error:
            problem = error.msg.removesuffix(" at").removesuffix(" starting").lower()
            raise FileError(
                f"{path}:{error.lineno}:{error.colno}: the file is cut short or damaged: {problem}"
            ) from None
        except ValueError:
            raise DamageError("a number has too many digits") from None
        if document.get("format") != FORMAT:
            raise FileError(f'{path}: not a b-graph: it lacks "format": "{FORMAT}"')
        version = count(document, "version", least=1)
    if version > VERSION:
        raise FileError(
            f"{path}: the file is of version {version}, newer than this Genesis reads ({VERSION}); upgrade Genesis"
        )
    return document


def _parse(text: str) -> Any:
    if len(text) > _LARGE:
        from brep.bgraph import long_columns  # loads NumPy

        if document := long_columns.parse(text):
            return document
    return json.loads(text, parse_constant=_refuse_constant)


def _refuse_constant(name: str) -> None:
    raise DamageError(f"{name} is not a JSON number")


@contextmanager
def blaming(path: PathLike) -> Iterator[None]:
    """Turn whatever is found wrong with the contents into a `FileError`."""
    try:
        yield
    except (DamageError, InvalidModelError) as error:
        raise FileError(f"{path}: the file is damaged: {error}") from None
    except RecursionError:
        raise FileError(f"{path}: the file is damaged: it nests too deeply") from None


def expect(value: Any, kind: type[T], what: str) -> T:
    if type(value) is not kind:
        raise DamageError(f"{what} must be {_TYPE_NAMES[kind]}")
    return value


def field(parent: Json, key: str, kind: type[T], default: T | None = None) -> T:
    if type(value := parent.get(key, default)) is kind:
        return value
    if key not in parent and default is None:
        raise DamageError(f'"{key}" is missing')
    return expect(value, kind, f'"{key}"')


def items(parent: Json, key: str, kind: type[T], length: int | None = None) -> list[T]:
    """A list whose items are all of one type."""
    found = field(parent, key, list)
    if not set(map(type, found)) <= {kind}:
        raise DamageError(f'each item of "{key}" must be {_TYPE_NAMES[kind]}')
    if length is not None and len(found) != length:
        raise DamageError(f'"{key}" has {len(found):,} items, not {length:,}')
    return found


def count(parent: Json, key: str, least: int = 0) -> int:
    number = field(parent, key, int)
    if not least <= number < 2**53:
        raise DamageError(f'"{key}" is out of range')
    return number
