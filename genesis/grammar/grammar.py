"""A grammar: its clauses, parameters and rules, read and ready to run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import Any

from brep.errors import PreconditionError
from brep.io.text import decode
from genesis.grammar.drawn_rules import read_named_models
from genesis.grammar.formulas import Values, formulas_of, is_formula, propagated
from genesis.grammar.parameters import Parameter, declared_parameter
from genesis.grammar.rules import DESCRIPTION, LHS, RHS, Rule, clauses_of, gather_rules
from genesis.grammar.shipped import LIBRARIES, STANDARD_LIBRARIES, find_grammar
from genesis.grammar.short_rules import ShortRules
from genesis.grammar.units import declared_units
from genesis.logic import cache
from genesis.logic.arithmetic import is_arithmetic
from genesis.logic.errors import GenesisError, Site, did_you_mean
from genesis.logic.goals.calls import CallPrimitive
from genesis.logic.goals.effects import reachable
from genesis.logic.loader import Loader, SourceFile
from genesis.logic.program import Clause, Predicate
from genesis.logic.syntax.writer import brief, write
from genesis.logic.terms import Term, identical, is_number
from genesis.plugins.files import PluginLike, as_plugins
from genesis.plugins.loading import library_with, load_plugin
from genesis.plugins.user_code import words_in
from genesis.render.options import View, read_view

STRATEGIES = ("first", "random", "dfs", "bfs", "best")
_PARAMS, _RUN_OPTION = (("param", 3), ("param", 2)), ("run_option", 2)
_SHARED = {LHS, RHS, DESCRIPTION, *_PARAMS}


class Grammar:
    """Make one with `Grammar.load` or `Grammar.parse`. `Grammar()` has the standard predicates alone.

    `Grammar(plugins=[...])` is one that is written wholly in Python.
    """

    def __init__(
        self, name: str = "", read: Callable[[Loader], None] | None = None, plugins: Iterable[PluginLike] = ()
    ) -> None:
        self.plugins = as_plugins(plugins)
        self.missing_plugins: list[str] = []  # the names of those that a saved design needs, and was not given
        self.name = name or " + ".join(plugin.name for plugin in self.plugins)
        self._read = read
        loader = Loader(library_with(self.plugins), LIBRARIES, _SHARED, decode)
        loader.expand = ShortRules(loader.program)
        for library in STANDARD_LIBRARIES:
            loader.add_standard(library)
        if read:
            read(loader)
        for plugin in self.plugins:
            load_plugin(loader, plugin, [rule.name for rule in gather_rules(loader.program.main)])
        read_named_models(loader.program)
        self.program = loader.program
        self.program.digest = None if self.plugins else loader.digest.hexdigest()
        self.sources = loader.sources
        self.files = loader.files
        self.rules = gather_rules(self.program.main)
        self.parameters: dict[str, Parameter] = {}
        self.values: Mapping[str, Term] = {}  # replaced, never changed, so that a step can hold on to it
        self.configured: set[str] = set()  # the parameters that were asked for, and so outweigh saved values
        self.strategy = "first"
        self.steps: int | None = None
        self.view: View | None = None
        self.units = declared_units(self.program.main)
        self._each_clause(_PARAMS, self._declare)
        self._set_defaults()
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
    def carried(
        cls, name: str, sources: Mapping[str, SourceFile], carrier: str, plugins: Iterable[PluginLike] = ()
    ) -> Grammar:
        """The grammar whose `sources` were saved in the file `carrier`. Only libraries are read from the disk."""
        return cls(name, lambda loader: loader.load_carried(sources, carrier), plugins)

    def with_plugins(self, plugins: Iterable[PluginLike]) -> Grammar:
        """A grammar that also has these plugins, each a `Plugin` or the path of a file that makes one."""
        added = as_plugins(plugins)
        return self._read_again([*self.plugins, *added]) if added else self.copy()

    @property
    def plugin_names(self) -> list[str]:
        """Of all that it needs, whether they are here or missing."""
        return [*(plugin.name for plugin in self.plugins), *self.missing_plugins]

    def require_plugins(self) -> None:
        if self.missing_plugins:
            raise GenesisError(
                f"this design needs the Python plugin {' and the plugin '.join(self.missing_plugins)}; "
                "give its file with --plugin, or in Python use genesis.load(path, plugins=[...])"
            )

    def copy(self) -> Grammar:
        """The same grammar, with parameters of its own."""
        twin = copy(self)
        twin.program, twin.configured = self.program.copy(), set(self.configured)
        twin.rules = gather_rules(twin.program.main)
        return twin

    def configure(self, settings: Mapping[str, Any]) -> Grammar:
        """Set parameters to values, or to expressions of other parameters, all or none. Returns this grammar."""
        self.assign(self.values_with(settings))
        self.configured |= set(settings)
        return self

    def values_with(self, settings: Mapping[str, Any], start: Mapping[str, Term] | None = None) -> Values:
        """What the present values, or those of `start`, would become. Nothing is changed."""
        start = self.values if start is None else start
        values, formulas = {**self.values, **start}, dict(formulas_of(start))
        for name, setting in settings.items():
            if name not in self.parameters:
                raise unknown_parameter(name, self.name, self.parameters)
            formulas[name] = self.parameters[name].formula_in(setting, self.parameters)
            if formulas[name] is None:
                del formulas[name]
                values[name] = self.parameters[name].parse(setting)
        return propagated(self.parameters, values, formulas)

    def assign(self, values: Mapping[str, Term]) -> None:
        """Set parameters to terms that are known to suit them. Those that depend on them follow."""
        if values is self.values or not self.parameters:
            return
        if not (isinstance(values, Values) and values.keys() == self.parameters.keys()):
            formulas = {name: term for name, term in formulas_of(self.values).items() if name not in values}
            formulas |= {name: term for name, term in formulas_of(values).items() if name in self.parameters}
            known = {name: value for name, value in values.items() if name in self.parameters}
            values = propagated(self.parameters, {**self.values, **known}, formulas)
        main = self.program.main
        for name, value in values.items():
            if not identical(self.values.get(name), value):
                main.define((name, 1)).set_to(value, self.parameters[name].site)
        self.values = values

    def reloaded(self) -> Grammar:
        """The grammar read afresh. Parameters that were set keep their values, where those still suit."""
        return self._read_again([plugin.path or plugin for plugin in self.plugins])

    def _read_again(self, plugins: Iterable[PluginLike]) -> Grammar:
        self.require_plugins()
        fresh = Grammar(self.name, self._read, plugins)
        fresh.assign(fresh.carried_over(self.values, self))
        fresh.configured = self.configured & fresh.parameters.keys()
        return fresh

    def carried_over(self, values: Mapping[str, Term], former: Grammar) -> Mapping[str, Term]:
        """This grammar's values, but for those that were set on a former one and suit this one."""
        carried = self.values
        for name, value in values.items():
            setting = formulas_of(values).get(name, value)
            unset = name in former.parameters and identical(setting, former.parameters[name].written_default)
            if name in self.parameters and not unset:
                formulas = {other: term for other, term in formulas_of(carried).items() if other != name}
                if name in formulas_of(values):
                    formulas[name] = setting
                with suppress(GenesisError):
                    carried = Values({**carried, name: self.parameters[name].accept(value)}, formulas)
        with suppress(GenesisError):
            return propagated(self.parameters, carried, formulas_of(carried))
        return self.values

    def defines(self, name: str, arity: int) -> bool:
        return bool(clauses_of(self.program.main, (name, arity)))

    def rule(self, name: Rule | str) -> Rule:
        """This grammar's rule of that name, or its own copy of that rule."""
        name = name.name if isinstance(name, Rule) else name
        rules = {rule.name: rule for rule in self.rules}
        if name not in rules:
            self.require_plugins()
            raise GenesisError(f"{self.name or 'the grammar'} has no rule {name}{did_you_mean(name, rules)}")
        return rules[name]

    @cached_property
    def can_finish(self) -> bool:
        """Whether any clause that is the grammar's, or that its rules reach, might set the state to `done`.

        Python is judged by the words in it: `done` itself, and the names of predicates.
        """
        if not self.program.digest or self.program.version:
            return self._might_set_done()
        key = f"finishes {self.program.digest}"  # finding out compiles every clause
        if (known := cache.fetch(key)) is None:
            cache.store(key, known := self._might_set_done())
        return bool(known)

    def _might_set_done(self) -> bool:
        main, words = self.program.main, words_in(action for plugin in self.plugins for action in plugin.actions)
        named = (main.find(key) for key in main.visible() if key[0] in words)
        predicates = [*main.predicates.values(), *(each for each in named if isinstance(each, Predicate))]
        calls = (goal for goal in reachable(predicates) if isinstance(goal, CallPrimitive))
        states = (call.arguments[0] for call in calls if call.primitive.name == "set_state")
        return "done" in words or any(state == "done" or type(state) is not str for state in states)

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
        self.program.main.define((parameter.name, 1)).clauses = [clause]  # until its value is known

    def _set_defaults(self) -> None:
        parameters = self.parameters.values()
        numbers = {
            each.name for each in parameters if each.range or is_number(each.default) or is_arithmetic(each.default)
        }
        formulas: dict[str, Term] = {}
        site: Site | None = None
        try:
            for each in parameters:
                site = each.site
                # A bare atom is more likely a word, unless it names a number and is not one of the choices.
                names = self.parameters if is_arithmetic(each.default) else () if each.choices else numbers
                if is_formula(each.default, names):
                    formulas[each.name] = each.formula = each.default
                    each.default = 0
                else:
                    each.default = each.accept(each.default)
            site = next((each.site for each in parameters if each.formula), None)
            self.assign(propagated(self.parameters, {each.name: each.default for each in parameters}, formulas))
        except GenesisError as error:
            named = (self.parameters[name].site for name in formulas if error.cause.startswith(f"parameter {name} "))
            error.locate(next(named, site))
            raise
        for each in parameters:
            each.default = self.values[each.name]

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
