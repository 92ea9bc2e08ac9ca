"""A program at work on a host: the substitution, with all that goals need around it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TextIO

from genesis.logic.calls import CallClauses
from genesis.logic.chance import Chance
from genesis.logic.compiler import extended
from genesis.logic.errors import GenesisError, LimitError
from genesis.logic.functions import as_prolog_error
from genesis.logic.limits import Limits
from genesis.logic.program import Clause, Predicate, Program
from genesis.logic.reader import Sentence
from genesis.logic.substitution import Substitution
from genesis.logic.terms import Ref, Term, copy, make_list, split_list

_CHECK_EVERY = 20_000
_PYTHON_FRAMES = 12_000  # for terms written deep in the source; a grammar's recursion takes none


class Host:
    """The world that operations change. Backtracking rolls it back to a length of its `journal`."""

    errors: tuple[type[Exception], ...] = ()

    def __init__(self) -> None:
        self.journal: list[Any] = []
        self.services: dict[str, Any] = {}

    def rollback(self, length: int) -> None:
        del self.journal[length:]

    def translate(self, problem: Exception) -> GenesisError:
        """One of `errors` as the grammar sees it."""
        return GenesisError(str(problem))


class Engine(Substitution):
    def __init__(
        self,
        program: Program,
        host: Host | None = None,
        chance: Chance | None = None,
        limits: Limits | None = None,
        output: TextIO | None = None,
    ) -> None:
        super().__init__()
        self.program = program
        self.host = host or Host()
        self.chance = chance or Chance()
        self.limits = limits or Limits()
        self.output = output  # None: standard output
        self.journal = self.host.journal
        self.services = {"engine": self, "chance": self.chance, **self.host.services}
        self.expected_errors: tuple[type[Exception], ...]
        self.expected_errors = (GenesisError, ArithmeticError, ValueError, RecursionError, *self.host.errors)
        self.read_only: str | None = None  # while set, the place where operations are not allowed
        self.renew()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_FRAMES))

    def mark(self) -> tuple[int, int]:
        return len(self.trail), len(self.journal)

    def undo(self, bindings: int, changes: int) -> None:
        if len(self.trail) > bindings:
            self.unbind(bindings)
        if len(self.journal) > changes:
            self.host.rollback(changes)

    def renew(self) -> None:
        """Start a new allowance of calls."""
        self.fuel = min(self.limits.calls, _CHECK_EVERY)
        self._reserve = self.limits.calls - self.fuel

    def spend(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            self.refuel()

    def refuel(self) -> None:
        if self._reserve <= 0:
            raise self.limits.too_many_calls()
        self.limits.check_memory()
        self.fuel = min(self._reserve, _CHECK_EVERY) - 1
        self._reserve -= _CHECK_EVERY

    def translate(self, problem: Exception) -> GenesisError:
        if isinstance(problem, GenesisError):
            return problem
        if isinstance(problem, ArithmeticError | ValueError):
            return as_prolog_error(problem)
        if isinstance(problem, RecursionError):
            return LimitError("a goal is nested too deeply")
        return self.host.translate(problem)

    def perform(self, predicate: Predicate, arguments: Sequence[Term]) -> bool:
        """Run a predicate to its first answer, keeping its operations. If it fails they are undone."""
        bindings = len(self.trail)
        self.renew()
        try:
            return next(CallClauses(predicate, arguments, None)(self), None) is not None
        finally:
            self.unbind(bindings)

    def observe(self, predicate: Predicate, given: Sequence[Term], where: str | None) -> Iterator[list[Term]]:
        """The remaining arguments of each answer. If `where` names a place, operations are refused there."""
        unknowns = [Ref() for _ in range(predicate.key[1] - len(given))]
        stream = CallClauses(predicate, [*given, *unknowns], None)(self)
        suspended: list[Ref] = []
        while True:
            # Between answers the trail is set aside, so that other goals can run on this engine meanwhile.
            outer, self.trail = self.trail, suspended
            allowed, self.read_only = self.read_only, where
            self.renew()
            try:
                if next(stream, None) is None:
                    return
            finally:
                self.trail, self.read_only = outer, allowed
            yield split_list(copy(make_list(unknowns)))[0]

    def answers(self, query: Sentence) -> Iterator[dict[str, Term]]:
        """The values of a query's named variables in each answer. Stopping early keeps that answer's operations."""
        names = [name for name in query.variables if not name.startswith("_")]
        head = extended("query", [query.variables[name] for name in names])
        main = self.program.main
        predicate = Predicate(
            ("query", len(names)), main, [Clause(replace(query, term=(":-", head, query.term)), main)]
        )
        for values in self.observe(predicate, (), self.read_only):
            yield dict(zip(names, values, strict=True))
