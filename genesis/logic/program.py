"""Clauses gathered into predicates, modules and a program."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from genesis.logic.arithmetic import is_arithmetic
from genesis.logic.errors import Site, did_you_mean
from genesis.logic.goals.compiler import CONSTRUCTS, Code, Compiler, compile_clause, extended, key_of
from genesis.logic.goals.effects import Effects
from genesis.logic.goals.machine import Goal
from genesis.logic.iso_errors import error
from genesis.logic.primitives import Key, Library, Primitive
from genesis.logic.syntax.operators import Operators
from genesis.logic.syntax.reader import Sentence
from genesis.logic.syntax.writer import brief, write_atom
from genesis.logic.terms import Ref, Term, deref, is_compound, is_ground

_FEW_FACTS = 16
_ABSENT = {
    **dict.fromkeys(("assert", "asserta", "assertz", "retract", "retractall"), "keep facts in labels"),
    **dict.fromkeys(("open", "shell", "consult", "halt"), "a grammar reaches nothing outside its model"),
}


@dataclass(eq=False)
class Clause:
    sentence: Sentence
    module: Module  # where its body's names are looked up

    @property
    def head(self) -> Term:
        term = self.sentence.term
        return term[1] if is_compound(term, ":-", 2) else term

    @property
    def body(self) -> Term:
        term = self.sentence.term
        return term[2] if is_compound(term, ":-", 2) else "true"

    @cached_property
    def code(self) -> Code:
        """Compiled on first use, when every predicate is known."""
        return compile_clause(self.sentence, self.module)


def index_key(term: Term) -> object:
    """What a first argument must share with a clause's."""
    return (term[0], len(term)) if type(term) is tuple else term


class Rewriting(NamedTuple):
    """Predicates and primitives that were made together from a program's own. The same name gives the same parts."""

    name: str
    parts: list[Predicate | Primitive]


class Predicate:
    rewriting: Rewriting | None = None  # that made it

    def __init__(self, key: Key, module: Module, clauses: list[Clause] | None = None) -> None:
        self.key = key
        self.module = module
        self.clauses = clauses or []
        self.closures: dict[int, int] = {}  # arguments that are goals, and how many arguments each lacks
        self.setting: Term | None = None
        """If this is one ground fact that may be replaced, its argument. Generated code reads it here."""

    @property
    def evaluates(self) -> bool:
        return self.module.evaluates

    def set_to(self, value: Term, site: Site) -> None:
        self.clauses, self.setting = [Clause(Sentence((self.key[0], value), site), self.module)], value
        self.__dict__.pop("index", None)
        self.module.program.revision += 1

    def replace(self, clauses: list[Clause]) -> None:
        self.clauses = clauses
        self.__dict__.pop("index", None)
        self.module.program.version += 1
        self.module.program.revision += 1

    @cached_property
    def is_table(self) -> bool:
        """Whether this is many facts with neither variables nor arithmetic."""
        terms = [clause.sentence.term for clause in self.clauses]
        return len(terms) > _FEW_FACTS and all(
            term is clause.head and type(term) is tuple and is_ground(term) and not any(map(is_arithmetic, term))
            for term, clause in zip(terms, self.clauses, strict=True)
        )

    @cached_property
    def index(self) -> tuple[dict[object, list[Clause]], list[Clause]]:
        """The clauses for each first argument, and those for any other."""
        keyed: dict[object, list[Clause]] = {}
        general: list[Clause] = []
        for clause in self.clauses:
            first = clause.head[1]
            if type(first) is Ref or (self.evaluates and is_arithmetic(first)):
                for group in (general, *keyed.values()):
                    group.append(clause)
            else:
                keyed.setdefault(index_key(first), list(general)).append(clause)
        return keyed, general

    def candidates(self, arguments: list[Term]) -> list[Clause]:
        """The clauses that the first argument does not rule out."""
        if not arguments or type(arguments[0]) is Ref:
            return self.clauses
        keyed, general = self.index
        return keyed.get(index_key(arguments[0]), general)


class Module:
    """A name space. A name means the module's own predicate, else an imported or standard one."""

    def __init__(self, name: str, program: Program, evaluates: bool = True) -> None:
        self.name = name
        self.program = program
        self.evaluates = evaluates  # whether written arithmetic has its CLP(R) meaning here
        self.predicates: dict[Key, Predicate] = {}
        self.exports: set[Key] | None = None  # None: everything
        self.imports: list[Module] = []

    def define(self, key: Key) -> Predicate:
        if key not in self.predicates:
            self.predicates[key] = Predicate(key, self)
        return self.predicates[key]

    def exported(self) -> Iterator[Key]:
        return (key for key in self.predicates if self.exports is None or key in self.exports)

    def find(self, key: Key) -> Predicate | Primitive | None:
        program = self.program
        if key in self.predicates:
            return self.predicates[key]
        for module in (*self.imports, *program.standard):
            if key in module.predicates and (module.exports is None or key in module.exports):
                return module.predicates[key]
        # Last come the grammar's own predicates: that is how a library reads a parameter.
        return program.library.primitives.get(key) or program.main.predicates.get(key)

    def visible(self) -> list[Key]:
        imported = [key for module in (*self.imports, *self.program.standard) for key in module.exported()]
        keys = (*self.predicates, *imported, *self.program.library.primitives, *CONSTRUCTS)
        return [key for key in dict.fromkeys(keys) if not key[0].startswith("$")]

    def explain_unknown(self, key: Key) -> str:
        name, arity = key
        known = self.visible()
        if library := self.program.library_of(key):
            hint = f"; it is in a library, so add :- use_module(library({library})). at the top"
        elif arities := sorted(count for other, count in known if other == name):
            hint = f"; did you mean {' or '.join(f'{name}/{count}' for count in arities)}?"
        elif name in _ABSENT:
            hint = f"; {_ABSENT[name]}"
        else:
            hint = did_you_mean(f"{name}/{arity}", (f"{other}/{count}" for other, count in known))
        return f"unknown predicate {write_atom(name)}/{arity}{hint}"

    def compile_call(self, closure: Term, extra: list[Term]) -> Goal:
        """The goal that `call(Closure, Extra...)` means."""
        module, closure = self, deref(closure)
        while is_compound(closure, ":", 2):
            name, closure = deref(closure[1]), deref(closure[2])
            if type(name) is not str or name not in self.program.modules:
                raise error(("existence_error", "module", name), f"unknown module {brief(name)}")
            module = self.program.modules[name]
        key_of(closure)
        term = extended(closure, extra)
        if extra and key_of(term) not in CONSTRUCTS:
            return Compiler(module).call(term, None, as_written=False)
        return Compiler(module).goal(term)


class Program:
    """A grammar's module, `main`, and everything that it can reach."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.operators = Operators()
        self.main = Module("user", self)
        self.modules = {self.main.name: self.main}
        self.standard: list[Module] = []  # visible everywhere without import
        self.effects = Effects()
        self.version = 0  # goes up when clauses are replaced, which generated code does not outlast
        self.digest: str | None = None  # of all its text, if that alone decides what it means
        self.revision = 0  # and this when a setting changes too
        self.library_of: Callable[[Key], str | None] = lambda _: None  # which could be imported for a predicate

    def clause_at(self, site: Site) -> tuple[Predicate, Clause] | None:
        """The clause in whose text a place lies."""
        before = [
            (predicate, clause)
            for module in self.modules.values()
            for predicate in module.predicates.values()
            for clause in predicate.clauses
            if clause.sentence.site.source is site.source and clause.sentence.site.offset <= site.offset
        ]
        return max(before, key=lambda found: found[1].sentence.site.offset, default=None)

    def copy(self) -> Self:
        """A program whose clauses can be replaced without changing this one. Nothing is read again."""
        twin = copy(self)
        twin.effects = Effects()
        modules = {each: Module(each.name, twin, each.evaluates) for each in self.modules.values()}
        for module, new in modules.items():
            new.exports, new.imports = module.exports, [modules[each] for each in module.imports]
            for key, predicate in module.predicates.items():
                new.define(key).clauses = [Clause(each.sentence, modules[each.module]) for each in predicate.clauses]
                new.define(key).closures, new.define(key).setting = predicate.closures, predicate.setting
        twin.main, twin.standard = modules[self.main], [modules[each] for each in self.standard]
        twin.modules = {name: modules[each] for name, each in self.modules.items()}
        return twin
