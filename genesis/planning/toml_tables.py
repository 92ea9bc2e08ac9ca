"""TOML tables that know where they were written, so that a complaint can point at its line."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from genesis.logic.errors import GenesisError, Site, Source, did_you_mean

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    entries: dict[str, Any]
    source: Source
    start: int = 0
    title: str = ""

    @classmethod
    def parse(cls, source: Source) -> "Table":
        try:
            return cls(tomllib.loads(source.text), source)
        except RecursionError:
            raise GenesisError(f"{source.name}: this is nested too deeply to be a list of rooms") from None
        except ValueError as error:
            cause, _, place = str(error).partition(" (at ")
            offset = len(source.text.rstrip())
            if numbers := re.findall(r"\d+", place):
                line, column = map(int, numbers)
                offset = sum(len(each) + 1 for each in source.text.split("\n")[: line - 1]) + column - 1
            raise GenesisError(f"this is not TOML: {cause[0].lower()}{cause[1:]}", Site(source, offset)) from None

    def site(self, key: str | None = None) -> Site:
        """Found by searching the text, for `tomllib` keeps no positions."""
        pattern = rf"(?m)^[^#\n]*?(?<![\w-])({re.escape(key or '')})[\"']?[ \t]*[=.\]]"
        found = re.compile(pattern).search(self.source.text, self._line_start()) if key else None
        return Site(self.source, found.start(1) if found else self.start)

    def error(self, cause: str, key: str | None = None) -> GenesisError:
        return GenesisError(f"{self.title}: {cause}" if self.title else cause, self.site(key))

    def allow(self, keys: Iterable[str]) -> None:
        known = list(keys)
        for key in self.entries:
            if key not in known:
                hint = did_you_mean(key.lower(), known) or f"; the keys are {', '.join(known)}"
                raise self.error(f"unknown key {key}{hint}", key)

    def get(self, key: str, reader: Callable[[Any], T], default: T) -> T:
        return self.need(key, reader) if key in self.entries else default

    def need(self, key: str, reader: Callable[[Any], T]) -> T:
        if key not in self.entries:
            raise self.error(f"{key} is missing")
        try:
            return reader(self.entries[key])
        except ValueError as error:
            written = json.dumps(self.entries[key], default=str, ensure_ascii=False)
            raise self.error(f"{key} must be {error}, not {written[:80]}", key) from None

    def tables(self, key: str) -> list["Table"]:
        """Those of `[[key]]`, or of `[key.Name]` with the name as an entry."""
        given = self.entries.get(key, [])
        members = list(given.values()) if isinstance(given, dict) else given
        if not isinstance(members, list) or not all(isinstance(member, dict) for member in members):
            raise self.error(f"begin each {key.removesuffix('s')} with the line [[{key}]]", key)
        if isinstance(given, dict):
            return [Table({"name": name} | each, self.source, self.site(name).offset) for name, each in given.items()]
        starts = [each.start(1) for each in re.finditer(rf"(?m)^[ \t]*(\[\[)\s*{key}\s*\]\]", self.source.text)]
        if len(starts) != len(members):
            starts = self._inline_starts(key, len(members))
        return [Table(each, self.source, start) for each, start in zip(members, starts, strict=True)]

    def _inline_starts(self, key: str, count: int) -> list[int]:
        first = self.site(key).offset
        lines = [each.start(1) for each in re.compile(r"(?m)^[ \t]*(\{)").finditer(self.source.text, first)]
        return lines[:count] if len(lines) >= count else [first] * count

    def _line_start(self) -> int:
        return self.source.text.rfind("\n", 0, self.start) + 1
