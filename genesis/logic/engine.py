"""A program at work on a host: the substitution, with all that goals need around it."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from genesis.logic.clock import TIMER, check_deadline
from genesis.logic.constraints.residue import residue
from genesis.logic.constraints.store import Store
from genesis.logic.errors import GenesisError, LimitError, Site
from genesis.logic.fusion.variants import Fusion
from genesis.logic.goals.compiler import extended
from genesis.logic.limits import Limits
from genesis.logic.math_functions import as_prolog_error
from genesis.logic.procedure import Procedure
from genesis.logic.program import Clause, Predicate, Program
from genesis.logic.random_generator import Chance
from genesis.logic.substitution import Substitution
from genesis.logic.syntax.reader import Sentence
from genesis.logic.syntax.writer import Answer
from genesis.logic.terms import Ref, make_list, variables

if TYPE_CHECKING:
    from genesis.logic.on_kanren.clauses import KanrenGoals

T = TypeVar("T")

_CHECK_EVERY = 20_000  # calls, if the timer does not ring sooner
_WORTH_CHECKING = 1_000_000  # bytes
_PYTHON_FRAMES = 12_000  # for generated code, which nests to a fixed depth, and for terms written deep in the source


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
        fuse: bool = True,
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
        self.interrupted = False
        self.watching = False  # while set, calls note in `reads` what they depend on
        self.reads: list[tuple[Any, ...]] = []
        self._fusions: dict[tuple[bool, int], Fusion] | None = {} if fuse else None
        self.unfused: dict[tuple[Site | None, str], None] = {}  # what fusion left to general goals, and why
        self.fuel = self._issued = 0  # calls until limits are next checked; the timer takes away what is left
        self._timed = False
        self.renew()
        self._schedule_check()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_FRAMES))

    @cached_property
    def kanren(self) -> KanrenGoals:
        from genesis.logic.on_kanren.clauses import KanrenGoals

        return KanrenGoals(self)

    @property
    def fusion(self) -> Fusion | None:
        if self._fusions is None:
            return None
        key = (self.watching, self.program.version)
        if key not in self._fusions:
            self._fusions = {old: fusion for old, fusion in self._fusions.items() if old[1] == key[1]}
            self._fusions[key] = Fusion(self, self.watching)
        return self._fusions[key]

    def mark(self) -> tuple[int, int]:
        return len(self.trail), len(self.journal)

    def undo(self, bindings: int, changes: int) -> None:
        if len(self.trail) > bindings:
            self.unbind(bindings)
        if len(self.journal) > changes:
            self.host.rollback(changes)

    def renew(self) -> int:
        """Start a new allowance of calls. Returns `spent`."""
        spent = self._issued - self.fuel
        self._allowed_until = spent + self.limits.calls
        return spent

    @property
    def spent(self) -> int:
        """The calls and retries counted so far: a measure of work that does not depend on the machine."""
        return self._issued - self.fuel

    def spend(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            self.check_limits()

    def poll(self) -> None:
        """For work that is not counted as a call, but may be long."""
        if self.fuel < 0:
            self.check_limits()

    def reserve(self, size: int) -> None:
        """Refuse now to make something of so many bytes, if there is no room for it."""
        if size > _WORTH_CHECKING:
            self.limits.check_memory(size)

    def check_interruption(self) -> None:
        if self.interrupted:
            self.interrupted = False
            raise KeyboardInterrupt

    def check_limits(self) -> None:
        self.check_interruption()
        if self.spent > self._allowed_until:
            raise self.limits.too_many_calls()
        check_deadline()
        self.limits.check_memory()
        self._schedule_check()

    def _schedule_check(self) -> None:
        self._set_fuel(min(self._allowed_until - self.spent, _CHECK_EVERY))
        if not self._timed:
            self._timed = True
            TIMER.call_soon(self._ring)

    def _ring(self) -> None:
        self._timed = False
        self._set_fuel(-1)

    def _set_fuel(self, fuel: int) -> None:
        """Keeps `spent`. Python changes threads only at calls and loops, so this and `fuel -= 1` need no lock."""
        self._issued, self.fuel = self._issued - self.fuel + fuel, fuel

    def translate(self, problem: Exception) -> GenesisError:
        """One of `expected_errors` as the grammar sees it, placed if it came through generated code."""
        if isinstance(problem, GenesisError):
            error = problem
        elif isinstance(problem, ArithmeticError | ValueError):
            error = as_prolog_error(problem)
        elif isinstance(problem, RecursionError):
            error = LimitError("a goal is nested too deeply")
        else:
            error = self.host.translate(problem)
        for site in self.fusion.names.sites(problem.__traceback__) if self.fusion else ():
            error.locate(site)
        return error

    def apart(self, stream: Iterator[T], store: Store | None = None) -> Iterator[T]:
        """Give a stream a trail and constraints of its own, so that other goals can run between its answers."""
        trail: list[Ref] = []
        while True:
            outer_trail, outer_store, self.trail = self.trail, self.store, trail
            if store is not outer_store:
                self.use_store(store)
            try:
                answer = next(stream, None)
            finally:
                store, self.trail = self.store, outer_trail
                if store is not outer_store:
                    self.use_store(outer_store)
            if answer is None:
                return
            yield answer

    def procedure(self, predicate: Predicate, inputs: int, watched: bool = False, is_lhs: bool = False) -> Procedure:
        return Procedure(self, predicate, inputs, watched, is_lhs)

    def answers(self, query: Sentence) -> Iterator[Answer]:
        """The values of a query's named variables in each answer. Stopping early keeps that answer's operations."""
        names = [name for name in query.variables if not name.startswith("_")]
        head = extended("query", [query.variables[name] for name in names])
        main = self.program.main
        predicate = Predicate(
            ("query", len(names)), main, [Clause(replace(query, term=(":-", head, query.term)), main)]
        )
        procedure = self.procedure(predicate, 0)
        for values in procedure.answers((), self.read_only):
            answer = Answer(zip(names, values, strict=True))
            if procedure.constraints:
                answer.constraints = residue(procedure.constraints, variables(make_list(values)))
            yield answer
