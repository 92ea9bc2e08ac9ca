"""The user's functions: where they stand, what they mention, and what they raise."""

from __future__ import annotations

import inspect
import linecache
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any

from brep.errors import ModelError
from genesis.logic.errors import GenesisError, Site, Source

Function = Callable[..., Any]


@dataclass(frozen=True)
class Line:
    file: str
    number: int

    @classmethod
    def of_caller(cls) -> Line:
        """Where the function that asks was called from."""
        frame = inspect.currentframe()
        assert frame and frame.f_back and frame.f_back.f_back
        return cls(frame.f_back.f_back.f_code.co_filename, frame.f_back.f_back.f_lineno)

    def of(self, function: Function) -> Line:
        """Where a function begins; this line if it has no code of its own."""
        code = getattr(inspect.unwrap(function), "__code__", None)
        return Line(code.co_filename, code.co_firstlineno) if code else self

    def raising(self, problem: BaseException) -> Line:
        """The innermost line of this file that an exception passed through; else this one."""
        from traceback import walk_tb

        frames = walk_tb(problem.__traceback__)
        numbers = [number for frame, number in frames if frame.f_code.co_filename == self.file]
        return Line(self.file, numbers[-1]) if numbers else self

    @property
    def site(self) -> Site:
        text = linecache.getline(self.file, self.number)
        return Site(self.holding(text), self.number - 1 + len(text) - len(text.lstrip()))

    def holding(self, text: str) -> Source:
        """A source with this text at this line."""
        return Source(self.file, "\n" * (self.number - 1) + text)


@contextmanager
def blaming(line: Line) -> Iterator[None]:
    """Turns whatever the block raises into one error, at the user's line."""
    try:
        yield
    except GenesisError as error:
        if error.site is None or error.site.source.library or error.site.source.name == "<goal>":
            error.site = line.raising(error).site
        raise
    except (Exception, SystemExit) as problem:
        cause = str(problem) if isinstance(problem, ModelError) else f"{type(problem).__name__}: {problem}"
        raise GenesisError(cause.removesuffix(": "), line.raising(problem).site) from problem


def argument_names(function: Function, role: str, line: Line) -> list[str]:
    """Those after the first, which is the handle."""
    if not callable(function):
        raise GenesisError(f"{role} must be a function, not {function!r}", line.site)
    parameters = list(inspect.signature(function).parameters.values())
    if not parameters or any(each.kind is not each.POSITIONAL_OR_KEYWORD for each in parameters):
        raise GenesisError(f"{role} must take a handle, and then only plain named arguments", line.site)
    return [each.name for each in parameters[1:] if each.default is each.empty]


def words_in(functions: Iterable[Function]) -> set[str]:
    """The names and strings in these functions, and in those of their own modules that they name."""
    words: set[str] = set()
    found = [inspect.unwrap(getattr(each, "func", each)) for each in functions]
    for function in found:
        if not isinstance(function, FunctionType):
            continue
        parts: list[Any] = [function.__code__, *inspect.getclosurevars(function).nonlocals.values()]
        for part in parts:
            if isinstance(part, CodeType):
                words.update(part.co_names)
                named = (function.__globals__.get(name) for name in part.co_names)
                parts += [*part.co_consts, *(each for each in named if isinstance(each, str | FunctionType))]
            elif isinstance(part, str):
                words.update(part.replace("(", " ").split())
            elif isinstance(part, FunctionType) and part.__module__ == function.__module__ and part not in found:
                found.append(part)
    return words
