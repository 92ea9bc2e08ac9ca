"""Prolog text as tokens."""

import re
import sys
from collections.abc import Iterator
from math import isinf
from typing import Any, NamedTuple
from unicodedata import category

from genesis.logic.errors import GenesisError, Site, Source

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])"
_TOKEN = re.compile(
    rf"""
    (?P<layout>    (?: \s+ | %.* | /\*[\s\S]*?\*/ )++ )
  | (?P<word>      [^\W\d]\w* )
  | (?P<punct>     [()\[\]{{}},|] )
  | (?P<end>       \.(?=\s|%|\Z) )
  | (?P<character> 0'(?: {_ESCAPE} | '' | [^\\\n] ) )
  | (?P<radix>     0x[0-9a-fA-F]+ | 0o[0-7]+ | 0b[01]+ )
  | (?P<float>     [0-9]+ (?: \.[0-9]+ (?:[eE][+-]?[0-9]+)? | [eE][+-]?[0-9]+ ) )
  | (?P<integer>   [0-9]+ )
  | (?P<name>      [!;] | (?!/\*)[-+*/\\^<>=~:.?@\#&$]+ )
  | (?P<sign>      [^\x00-\x7f] )
  | (?P<quoted>    '(?: {_ESCAPE} | '' | [^'\\\n] )*+' )
  | (?P<string>    "(?: {_ESCAPE} | "" | [^"\\\n] )*+" )
    """,
    re.VERBOSE,
)
ESCAPES = dict(zip("abfnrtve\\'\"`", "\a\b\f\n\r\t\v\x1b\\'\"`", strict=True))
_LOOKALIKES = dict(zip("\u2018\u2019\u201c\u201d\u2212\u2013\u2014\u00d7", "''\"\"---*", strict=True))


class Token(NamedTuple):
    kind: str  # name, quoted, variable, number, string, punct, end or eof
    value: Any
    start: int
    stop: int


def syntax_error(cause: str, source: Source, offset: int) -> GenesisError:
    return GenesisError(f"syntax error: {cause}", Site(source, offset))


def tokenize(source: Source, start: int = 0) -> Iterator[Token]:
    text, at, last = source.text, start, start
    while at < len(text):
        found = _TOKEN.match(text, at)
        if found is None:
            raise syntax_error(_unreadable(text, at), source, at)
        kind, stop = found.lastgroup or "", found.end()
        if kind != "layout":
            try:
                yield Token(*_classify(kind, found[0]), at, stop)
            except ValueError as problem:
                raise syntax_error(str(problem), source, at) from None
            last = stop
        at = stop
    yield Token("eof", None, last, last)


def _classify(kind: str, text: str) -> tuple[str, Any]:
    match kind:
        case "word":
            return "variable" if text[0] == "_" or text[0].isupper() else "name", text
        case "integer" if len(text) <= sys.int_info.default_max_str_digits:
            return "number", int(text)
        case "float" if not isinf(float(text)):
            return "number", float(text)
        case "integer" | "float":
            raise ValueError("this number is too large")
        case "radix":
            return "number", int(text, 0)
        case "character":
            return "number", ord(_unescape(text[2:], "'") or "\n")
        case "sign" if category(text) in ("Sc", "Sm", "So") and text not in _LOOKALIKES:
            return "name", text
        case "sign":
            raise ValueError(_unreadable(text, 0))
        case "quoted" | "string":
            return kind, _unescape(text[1:-1], text[0])
    return kind, text


def _unescape(text: str, quote: str) -> str:
    def meaning(found: re.Match[str]) -> str:
        if found[0] == quote * 2:
            return quote
        body = found[0][1:]
        if len(body) > 1:
            code = int(body[1:].rstrip("\\"), 16) if body[0] in "xuU" else int(body[:-1], 8)
            if not is_character_code(code):
                raise ValueError(f"{found[0]} is not a character")
            return chr(code)
        if body != "\n" and body not in ESCAPES:
            raise ValueError(f"unknown escape {found[0]} (write a backslash as \\\\)")
        return ESCAPES.get(body, "")

    return re.sub(f"{_ESCAPE}|{quote * 2}", meaning, text)


def is_character_code(code: int) -> bool:
    return 0 <= code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF


def _unreadable(text: str, at: int) -> str:
    if text.startswith("/*", at):
        return "this comment is never closed"
    if text[at] in "'\"":
        return "this quote is not closed on its line"
    if text[at] in _LOOKALIKES:
        return f"{text[at]} is a typographic character; write {_LOOKALIKES[text[at]]}"
    return f"unexpected character {text[at]!r}"
