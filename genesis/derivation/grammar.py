"""A grammar: its clauses, parameters and rules, read and ready to run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from brep.io.text import decode
from genesis.derivation.parameters import Parameter, declared_parameter
from genesis.derivation.rules import DESCRIPTION, LHS, RHS, clauses_of, gather_rules
from genesis.derivation.shipped import LIBRARIES, STANDARD_LIBRARIES, find_grammar
from genesis.logic.errors import GenesisError, did_you_mean
from genesis.logic.loader import Loader
from genesis.logic.program import Clause
from genesis.logic.reader import Sentence
from genesis.logic.terms import Term
from genesis.logic.writer import brief
from genesis.relations import RELATIONS

STRATEGIES = ("first", "random")
_PARAMS, _RUN_OPTION = (("param", 3), ("param", 2)), ("run_option", 2)
_SHARED = {LHS, RHS, DESCRIPTION, *_PARAMS}


class Grammar:
    """Make one with `Grammar.load` or `Grammar.parse`. `Grammar()` has the standard predicates alone."""

    def __init__(self, name: str = "", read: Callable[[Loader], None] | None = None) -> None:
        self.name = name
        loader = Loader(RELATIONS, LIBRARIES, _SHARED, decode)
        for library in STANDARD_LIBRARIES:
            loader.add_standard(library)
        if read:
            read(loader)
        self.program = loader.program
        self.rules = gather_rules(self.program.main)
        self.parameters: dict[str, Parameter] = {}
        self.values: dict[str, Term] = {}
        self.strategy = "first"
        self.steps: int | None = None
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

    def configure(self, settings: Mapping[str, Any]) -> Grammar:
        """Set parameters, all or none. Returns this grammar."""
        for name in settings:
            if name not in self.parameters:
                raise unknown_parameter(name, self.name, self.parameters)
        for name, value in {name: self.parameters[name].parse(text) for name, text in settings.items()}.items():
            self._assign(self.parameters[name], value)
        return self

    def _assign(self, parameter: Parameter, value: Term) -> None:
        self.values[parameter.name] = value
        main = self.program.main
        main.define((parameter.name, 1)).replace([Clause(Sentence((parameter.name, value), parameter.site), main)])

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
        self._assign(parameter, parameter.default)

    def _set_option(self, clause: Clause) -> None:
        match clause.sentence.term:
            case (_, "strategy", str(strategy)) if strategy in STRATEGIES:
                self.strategy = strategy
            case (_, "steps", int(steps)) if steps >= 0:
                self.steps = steps
            case other:
                raise GenesisError(
                    f"expected run_option(steps, Count) or run_option(strategy, {'|'.join(STRATEGIES)}), "
                    f"found {brief(other)}"
                )


def unknown_parameter(name: str, grammar: str, known: Mapping[str, Parameter]) -> GenesisError:
    hint = did_you_mean(name, known) or (f"; it has {', '.join(known)}" if known else "")
    return GenesisError(f"{grammar or 'the grammar'} has no parameter {name}{hint}")
