"""A grammar: its clauses, parameters and rules, read and ready to run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from brep.errors import PreconditionError
from brep.io.text import decode
from brep.picture.options import View, read_view
from genesis.derivation.parameters import Parameter, declared_parameter
from genesis.derivation.rules import DESCRIPTION, LHS, RHS, Rule, clauses_of, gather_rules
from genesis.derivation.shipped import LIBRARIES, STANDARD_LIBRARIES, find_grammar
from genesis.derivation.units import declared_units
from genesis.logic.calls import CallPrimitive
from genesis.logic.effects import reachable
from genesis.logic.errors import GenesisError, did_you_mean
from genesis.logic.loader import Loader, SourceFile
from genesis.logic.program import Clause
from genesis.logic.reader import Sentence
from genesis.logic.terms import Term, identical
from genesis.logic.writer import brief, write
from genesis.relations import RELATIONS

STRATEGIES = ("first", "random", "dfs", "bfs", "best")
_PARAMS, _RUN_OPTION = (("param", 3), ("param", 2)), ("run_option", 2)
_SHARED = {LHS, RHS, DESCRIPTION, *_PARAMS}


class Grammar:
    """Make one with `Grammar.load` or `Grammar.parse`. `Grammar()` has the standard predicates alone."""

    def __init__(self, name: str = "", read: Callable[[Loader], None] | None = None) -> None:
        self.name = name
        self._read = read
        loader = Loader(RELATIONS, LIBRARIES, _SHARED, decode)
        for library in STANDARD_LIBRARIES:
            loader.add_standard(library)
        if read:
            read(loader)
        self.program = loader.program
        self.sources = loader.sources
        self.rules = gather_rules(self.program.main)
        self.parameters: dict[str, Parameter] = {}
        self.values: Mapping[str, Term] = {}  # replaced, never changed, so that a step can hold on to it
        self.configured: set[str] = set()  # the parameters that were asked for, and so outweigh saved values
        self.strategy = "first"
        self.steps: int | None = None
        self.view: View | None = None
        self.units = declared_units(self.program.main)
        self._each_clause(_PARAMS, self._declare)
        self._each_clause([_RUN_OPTION], self._set_option)

    @classmethod
    def load(cls, source: str | Path, /, **settings: Any) -> Grammar:
        """A grammar file, or a shipped grammar by name, with parameters set by keyword."""
        path = find_grammar(source)
        return cls(path.stem, lambda loader: loader.load_file(path)).configure(settings)

    @classmethod
    def parse(cls, text: str, name: str = "<grammar>", /, **settings: Any) -> Grammar:
        return cls(name, lambda loader: loader.load_text(text, name)).configure(settings)

    @classmethod
    def carried(cls, name: str, sources: Mapping[str, SourceFile], carrier: str) -> Grammar:
        """The grammar whose `sources` were saved in the file `carrier`. Only libraries are read from the disk."""
        return cls(name, lambda loader: loader.load_carried(sources, carrier))

    def configure(self, settings: Mapping[str, Any]) -> Grammar:
        """Set parameters, all or none. Returns this grammar."""
        for name in settings:
            if name not in self.parameters:
                raise unknown_parameter(name, self.name, self.parameters)
        self.assign({name: self.parameters[name].parse(setting) for name, setting in settings.items()})
        self.configured |= set(settings)
        return self

    def assign(self, values: Mapping[str, Term]) -> None:
        """Set parameters to terms that are known to suit them."""
        main = self.program.main
        for name, value in values.items() if values is not self.values else ():
            if name in self.parameters and not identical(self.values.get(name), value):
                self.values = {**self.values, name: value}
                main.define((name, 1)).replace([Clause(Sentence((name, value), self.parameters[name].site), main)])

    def reloaded(self) -> Grammar:
        """The grammar read afresh. Parameters that were set keep their values, where those still suit."""
        fresh = Grammar(self.name, self._read)
        fresh.assign(fresh.carried_over(self.values, self))
        return fresh

    def carried_over(self, values: Mapping[str, Term], former: Grammar) -> Mapping[str, Term]:
        """This grammar's values, but for those that were set on a former one and suit this one."""
        carried = dict(self.values)
        for name, value in values.items():
            unset = name in former.parameters and identical(value, former.parameters[name].default)
            if name in self.parameters and not unset:
                with suppress(GenesisError):
                    carried[name] = self.parameters[name].accept(value)
        return carried

    def defines(self, name: str, arity: int) -> bool:
        return bool(clauses_of(self.program.main, (name, arity)))

    def rule(self, name: str) -> Rule:
        rules = {rule.name: rule for rule in self.rules}
        if name not in rules:
            raise GenesisError(f"{self.name or 'the grammar'} has no rule {name}{did_you_mean(name, rules)}")
        return rules[name]

    @cached_property
    def can_finish(self) -> bool:
        """Whether any clause that is the grammar's, or that its rules reach, might set the state to `done`."""
        calls = (goal for goal in reachable(self.program.main.predicates.values()) if isinstance(goal, CallPrimitive))
        states = (call.arguments[0] for call in calls if call.primitive.name == "set_state")
        return any(state == "done" or type(state) is not str for state in states)

    def _each_clause(self, keys: Any, handle: Callable[[Clause], None]) -> None:
        for clause in [clause for key in keys for clause in clauses_of(self.program.main, key)]:
            try:
                handle(clause)
            except GenesisError as error:
                error.locate(clause.sentence.site)
                raise

    def _declare(self, clause: Clause) -> None:
        parameter = declared_parameter(clause)
        if others := clauses_of(self.program.main, (parameter.name, 1)):
            raise GenesisError(f"parameter {parameter.name} is also defined at {others[0].sentence.site}")
        self.parameters[parameter.name] = parameter
        self.assign({parameter.name: parameter.default})

    def _set_option(self, clause: Clause) -> None:
        match clause.sentence.term:
            case (_, "strategy", str(strategy)) if strategy in STRATEGIES:
                self.strategy = strategy
            case (_, "steps", int(steps)) if steps >= 0:
                self.steps = steps
            case (_, "view", view):
                self.view = _view(view)
            case other:
                raise GenesisError(
                    "expected run_option(steps, Count), run_option(view, View) or "
                    f"run_option(strategy, {'|'.join(STRATEGIES)}), found {brief(other)}"
                )


def _view(term: Term) -> View:
    try:
        return read_view(write(term, quoted=False).strip("[]"))
    except PreconditionError as error:
        raise GenesisError(str(error)) from None


def unknown_parameter(name: str, grammar: str, known: Mapping[str, Parameter]) -> GenesisError:
    hint = did_you_mean(name, known) or (f"; it has {', '.join(known)}" if known else "")
    return GenesisError(f"{grammar or 'the grammar'} has no parameter {name}{hint}")
