"""The generated functions of one engine, each made when its pattern of call first turns up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any
from zlib import crc32

from genesis.logic import arithmetic, math_functions, terms
from genesis.logic.errors import GenesisError
from genesis.logic.fusion.archive import Archive, Kept
from genesis.logic.fusion.procedures import Procedure, Signature
from genesis.logic.fusion.shapes import Pattern, Shape, filled, pattern_with
from genesis.logic.fusion.source import Constrains, Function, Namespace, Unfusable
from genesis.logic.goals.calls import CallClauses
from genesis.logic.goals.control import require_partial_list
from genesis.logic.goals.templates import Slot
from genesis.logic.primitives import VOLATILE
from genesis.logic.program import Predicate, index_key
from genesis.logic.terms import Ref, Term

if TYPE_CHECKING:
    from genesis.logic.engine import Engine

DEEPEST = 1000
"""Generated functions call one another on Python's stack. Deeper than this, general goals take over."""

PREDICATES = "predicates_by_function"
"""Among the globals of generated functions, for a profiler."""

_MOST_NESTED = 10  # patterns of one predicate being compiled at once: recursion can make ever larger ones
_QUICK_LOOK = 64  # parts of an argument that a general call examines, in the hope that it is ground


@dataclass(eq=False)
class Variant:
    predicate: Predicate
    shapes: tuple[Shape, ...]
    inputs: int
    outputs: int
    name: str
    signature: Signature
    recursive: bool = False  # it was called while still being compiled
    unchecked: int = 1  # the most calls that it may make, itself included, without a look at the limits
    function: Any = None
    never_holds: bool = False
    open_calls: set[Variant] = field(default_factory=set)  # those that it leads to which were still being compiled

    @property
    def relied_on(self) -> tuple[Any, ...]:
        """By the code of those that call it."""
        return self.name, self.signature.many, self.signature.effects, self.signature.uncertain

    def run_generally(self, engine: Engine, depth: int, *inputs: Term) -> Iterator[Any]:
        """The same answers in the same form, from the general goal."""
        unknowns, bindings = [Ref() for _ in range(self.outputs)], len(engine.trail)
        slots = [Slot(place) for place in range(self.inputs + self.outputs)]
        goal = CallClauses(self.predicate, filled(self.shapes, slots, slots[self.inputs :]), None)
        for _ in goal(engine, [*inputs, *unknowns], depth):
            values = tuple(map(terms.resolve, unknowns))
            if not self.signature.many and not self.signature.effects:
                engine.unbind(bindings)
            yield values[0] if self.outputs == 1 else values

    def answers(self, depth: int, inputs: Sequence[Term]) -> Iterable[Sequence[Term]]:
        result = self.function(depth, *inputs)
        results = result if self.signature.many else () if result is None else (result,)
        return zip(results) if self.outputs == 1 else results


def _restoring(engine: Engine, items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        bindings, changes = len(engine.trail), len(engine.journal)
        yield item
        engine.undo(bindings, changes)


_RUNTIME = {
    "Ref": Ref,
    "VOLATILE": VOLATILE,
    "restoring": _restoring,
    "index_key": index_key,
    "require_partial_list": require_partial_list,
    "checked": math_functions.checked,
    **{name: getattr(terms, name) for name in ("deref", "identical", "resolve", "split_list")},
    **{name: getattr(arithmetic, name) for name in ("equate", "evaluate", "reduce")},
}


class Fusion:
    """With `watched`, its functions note what they read of the host."""

    def __init__(self, engine: Engine, watched: bool) -> None:
        self.engine = engine
        self.watched = watched
        self.deepest = min(DEEPEST, engine.limits.depth)
        self.names = Namespace({**_RUNTIME, **engine.services, "note": engine.reads.append, PREDICATES: {}})
        self._variants: dict[tuple[Predicate, tuple[Shape, ...]], Variant | None] = {}
        self._compiling: list[Variant] = []
        self._archive = Archive(engine.program, (watched, self.deepest))
        self._namesakes = Counter[str]()
        self.constraining: set[Predicate] = set()  # found to post constraints, themselves or through helpers

    def enter(self, predicate: Predicate, arguments: Sequence[Term]) -> tuple[Variant, Pattern] | None:
        """The function for a call made by a general goal, if each argument is ground or a plain variable."""
        pattern, shapes, store = Pattern(), [], self.engine.store
        for term in arguments:
            if type(term) is tuple:
                parts = list(islice(terms.subterms(term), _QUICK_LOOK))
                if len(parts) == _QUICK_LOOK or Ref in map(type, parts):
                    return None
                term = terms.resolve(term)
            elif store and type(term) is Ref and term in store.variables:
                return None
            shapes.append(pattern.unknown(term) if type(term) is Ref else pattern.given(term))
        pattern.shapes = tuple(shapes)
        variant = None if predicate.is_table or predicate.setting is not None else self.variant(predicate, pattern)
        return (variant, pattern) if variant else None

    def variant(self, predicate: Predicate, pattern: Pattern) -> Variant | None:
        key = (predicate, pattern.shapes)
        if key not in self._variants:
            if sum(other.predicate is predicate for other in self._compiling) >= _MOST_NESTED:
                return None
            sizes = len(pattern.inputs), len(pattern.outputs)
            self._compile(Variant(predicate, pattern.shapes, *sizes, self._name(predicate, pattern), Signature()))
        variant = self._variants[key]
        if variant and variant in self._compiling:
            variant.recursive = True
        return variant

    def _name(self, predicate: Predicate, pattern: Pattern) -> str:
        """The same from run to run, as a rule, so that kept functions can call one another."""
        start = [clause.sentence.site.offset for clause in predicate.clauses[:1]]
        owner = predicate.rewriting.name if predicate.rewriting else predicate.module.name
        name = f"fused{crc32(ascii((owner, predicate.key, start, pattern.shapes)).encode())}"
        self._namesakes[name] += 1
        return f"{name}n{self._namesakes[name]}"

    def _restored(self, variant: Variant) -> Function | None:
        """Its kept function, if all that this calls are as they were then."""
        kept = self._archive.fetch(variant.predicate, variant.shapes)
        if kept is None or kept.function.name != variant.name:
            return None
        *signature, unchecked, never_holds = kept.traits
        variant.signature, earlier = Signature(*signature), len(self._variants)
        for predicate, shapes, relied_on in kept.callees:
            callee = self.variant(predicate, pattern_with(shapes))
            if callee is None or callee.relied_on != relied_on or (callee is not variant and not callee.function):
                self._forget(earlier)
                variant.signature, variant.recursive = Signature(), False
                return None
        variant.unchecked, variant.never_holds = unchecked, never_holds
        return kept.function

    def _generated(self, variant: Variant) -> Function:
        """A recursive call is compiled on the hope of the best signature, and again whenever that proves wrong."""
        earlier = len(self._variants)
        while True:
            procedure = Procedure(self, variant)
            block, signature = procedure.generate()
            hoped, variant.signature = variant.signature, signature
            if signature == hoped or not variant.recursive:
                break
            self._forget(earlier)
        function, variant.never_holds = procedure.names.finished(block, self._archive.compiled), not procedure.exits
        # Of several that call one another in a circle, the first to be compiled is the one that guards against going
        # too deep. Which that is may differ in the next run.
        callees = dict.fromkeys(procedure.calls.callees)
        variant.open_calls = {each for callee in callees for each in (callee, *callee.open_calls) if not each.function}
        if variant.open_calls <= {variant} and not any(
            variant in each.open_calls for each in callees if each is not variant
        ):
            called = [(each.predicate, each.shapes, each.relied_on) for each in callees]
            traits = (*variant.relied_on[1:], variant.unchecked, variant.never_holds)
            self._archive.keep(variant.predicate, variant.shapes, Kept(function, called, traits))
        return function

    def _compile(self, variant: Variant) -> None:
        key = (variant.predicate, variant.shapes)
        earlier = len(self._variants)
        self._variants[key] = variant
        self._compiling.append(variant)
        try:
            variant.function = self.names.define(self._restored(variant) or self._generated(variant))
            self.names.names[f"{variant.name}_variant"] = variant
            self.names.names[PREDICATES][variant.name] = variant.predicate
        except (Unfusable, GenesisError, RecursionError) as obstacle:
            # An ill-formed clause is an error only once it is reached.
            for clause in variant.predicate.clauses[:1]:
                reason = obstacle.cause if isinstance(obstacle, GenesisError) else obstacle
                self.engine.unfused[clause.sentence.site, f"all of {variant.predicate.key[0]}, as {reason}"] = None
            if isinstance(obstacle, Constrains):
                self.constraining.add(variant.predicate)
            self._forget(earlier + 1 if variant.recursive else len(self._variants))
            self._variants[key] = None
        except BaseException:
            self._forget(earlier)
            raise
        finally:
            self._compiling.pop()

    def _forget(self, keep: int) -> None:
        while len(self._variants) > keep:
            if forgotten := self._variants.popitem()[1]:
                self._namesakes[forgotten.name.rpartition("n")[0]] -= 1
