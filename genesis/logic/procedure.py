"""A predicate as Python calls it, again and again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from genesis.logic.constraints.store import Store
from genesis.logic.fusion.shapes import GIVEN, Pattern
from genesis.logic.fusion.variants import Variant
from genesis.logic.goals.calls import CallClauses
from genesis.logic.program import Predicate
from genesis.logic.terms import Ref, Term, fresh_variables, is_ground, substitute

if TYPE_CHECKING:
    from genesis.logic.engine import Engine


class Procedure:
    """The first `inputs` arguments are given, and the rest found. With `watched`, reads of the host are noted.

    What is not fused runs on the machine or, if it `is_lhs`, on kanren.
    """

    def __init__(self, engine: Engine, predicate: Predicate, inputs: int, watched: bool, is_lhs: bool) -> None:
        self._is_lhs = is_lhs
        self._engine = engine
        self._predicate = predicate
        self._watched = watched
        outputs = list(range(predicate.key[1] - inputs))
        self._pattern = Pattern((*[GIVEN] * inputs, *outputs), [None] * inputs, outputs)
        self._version = -1
        self._fused: Variant | None = None
        self.ground = False
        """Whether the answers that are now being given are known to hold no variables."""
        self.constraints: Store | None = None
        """Those that are left on the variables of the last answer."""
        self.searches = 0
        """How often `answers` has been asked."""
        self.most_spent = 0
        """The calls and retries of the longest search for an answer so far."""

    def _variant(self) -> Variant | None:
        engine = self._engine
        if self._version != engine.program.version:
            watching, engine.watching = engine.watching, self._watched
            try:
                self._fused = engine.fusion.variant(self._predicate, self._pattern) if engine.fusion else None
            finally:
                engine.watching = watching
            self._version = engine.program.version
            self.ground = self._fused is not None and not self._fused.signature.uncertain
        return self._fused

    def _stream(self, given: Sequence[Term], ground: bool) -> Iterator[Sequence[Term]]:
        variant = self._fused if self._version == self._engine.program.version else self._variant()
        if variant and (ground or all(map(is_ground, given))):
            return iter(variant.answers(0, given))
        unknowns = [Ref() for _ in self._pattern.outputs]
        return (unknowns for _ in CallClauses(self._predicate, [*given, *unknowns], None)(self._engine))

    def perform(self, given: Sequence[Term], ground: bool = False, constraints: Store | None = None) -> bool:
        """Run to the first answer, keeping its operations. If it fails they are undone; if it raises, they are not."""
        engine = self._engine
        bindings, changes = len(engine.trail), len(engine.journal)
        engine.renew()
        outer_store = engine.store
        if constraints:
            engine.use_store(constraints)
        try:
            if engine.fuel < 0:
                engine.check_limits()
            if next(self._stream(given, ground), None) is not None:
                return True
            engine.undo(bindings, changes)
            return False
        except engine.expected_errors as problem:
            raise engine.translate(problem) from None
        finally:
            if len(engine.trail) > bindings:
                engine.unbind(bindings)
            if constraints:
                engine.use_store(outer_store)

    def answers(self, given: Sequence[Term], read_only: str | None) -> Iterator[Sequence[Term]]:
        """What is found in each answer, given ground terms. If `read_only` names a place, operations are refused."""
        engine = self._engine
        stream: Iterator[Sequence[Term]] | None = None
        self.searches += 1
        while True:
            outer = engine.read_only, engine.watching
            engine.read_only, engine.watching = read_only, self._watched
            before = engine.renew()
            try:
                values = next(stream := stream or self._answers(given), None)
            except engine.expected_errors as problem:
                raise engine.translate(problem) from None
            finally:
                engine.read_only, engine.watching = outer
            if (spent := engine.spent - before) > self.most_spent:
                self.most_spent = spent
            if values is None:
                return
            yield values

    def _answers(self, given: Sequence[Term]) -> Iterator[Sequence[Term]]:
        engine = self._engine
        fused = self._fused if self._version == engine.program.version else None
        if fused and self.ground and not fused.signature.effects and not engine.store:
            self.constraints = None
            return iter(fused.answers(0, given))  # it needs no trail of its own, and no copies
        return engine.apart(self._copies(given))

    def _copies(self, given: Sequence[Term]) -> Iterator[Sequence[Term]]:
        """Answers that backtracking will not change."""
        if self._variant() is None and self._is_lhs:
            for values, constraints in self._engine.kanren.answers(self._predicate, given):
                self.constraints = constraints
                yield values
        elif self.ground:
            self.constraints = None
            yield from self._stream(given, ground=True)
        else:
            for found in self._stream(given, ground=True):
                copy_of = fresh_variables(copies := dict[Any, Ref]())
                values = [substitute(each, copy_of) for each in found]
                self.constraints = store.renamed(copy_of) if copies and (store := self._engine.store) else None
                yield values
