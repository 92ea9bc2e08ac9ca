"""Source files read into a program: clauses, directives, includes and modules."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from itertools import islice
from pathlib import Path

from genesis.logic.argument_kinds import proper_list
from genesis.logic.errors import GenesisError, Source, did_you_mean
from genesis.logic.file_access import GRAMMAR, PROLOG, Access, check_chosen
from genesis.logic.goals.compiler import CONSTRUCTS, key_of
from genesis.logic.primitives import Key, Library
from genesis.logic.program import Clause, Module, Program
from genesis.logic.syntax.kept import sentences
from genesis.logic.syntax.operators import TYPES, Operators
from genesis.logic.syntax.reader import Reader, Sentence
from genesis.logic.syntax.writer import brief
from genesis.logic.terms import NIL, Term, is_compound, split_operator

PRELUDE = Path(__file__).with_name("prelude.bsg")
MAX_FILE_BYTES = 20_000_000
MAX_FILES, MAX_NESTING = 1_000, 100
_ELSEWHERE = ".../"  # begins the name of a file outside the grammar's folder, if `../` does not lead to it
_WORKING_FOLDER = "."
ASSET = "asset:"  # begins the name of a drawn model among the sources
_LIBRARY = "library:"  # begins a link to a library that was named by its path
_BUILT_IN = ("lists", "apply", "pairs", "random", "clpr", "dif")  # other Prologs import these
# Constructs that ISO leaves to libraries.
_REPLACEABLE = {("not", 1), ("ignore", 1), ("forall", 2), ("aggregate_all", 3)}

Place = Path | str
"""A file on the disk, or the name of one that is carried."""


@dataclass
class SourceFile:
    """With the files that it links to, all that is needed to load a grammar again without the disk."""

    text: str
    links: dict[str, str] = field(default_factory=dict)  # each file as the text names it, and its name in `sources`


def outside_sources(sources: Mapping[str, SourceFile]) -> list[str]:
    """The names of those of a grammar's `sources` that were read from outside its folder."""
    return [name for name in sources if name.startswith(("../", _ELSEWHERE))]


class LoadedProgram(Program):
    """A program that knows which files it may go on to read."""

    access = Access()
    files: list[Path]
    sources: dict[str, SourceFile]


class Loader:
    """Loads files into `program`. Clauses for `shared` predicates go to the grammar, whichever file holds them."""

    def __init__(
        self,
        library: Library,
        directory: Path | None = None,
        shared: Collection[Key] = (),
        decode: Callable[[bytes], str] = bytes.decode,
    ) -> None:
        self.program = LoadedProgram(library)
        self.files: list[Path] = []
        self.sources: dict[str, SourceFile] = {}
        """All but the libraries: the main file first, and the others named relative to it."""
        self.program.files, self.program.sources = self.files, self.sources
        self._names: dict[Place, str] = {}
        self._carried: Mapping[str, SourceFile] = {}
        self._carrier = ""
        self.unsaved: Mapping[Path, str] = {}
        """An editor's text, which is read in place of these files."""
        self._count = 0
        self.digest = sha256()
        """Of all that has been read."""
        self.expand: Callable[[Sentence, Operators], list[Sentence]] = lambda sentence, _: [sentence]
        """Gives the clauses that a sentence stands for."""
        self._directory = directory
        if directory:
            self.program.library_of = lambda key: _library_exports(directory).get(key)
        self._shared = shared
        self._decode = decode
        self._modules: dict[Place, Module] = {}
        self._open: list[Place] = []
        self.program.standard.append(self._module(PRELUDE, evaluates=False))

    def add_standard(self, name: str) -> None:
        """Make a library visible without import, ahead of those before it."""
        self.program.standard.insert(0, self._module(self._library_path(name)))

    def load_file(self, path: Path) -> None:
        if path.resolve() not in self.unsaved:
            check_chosen(path)
        self.program.access = Access(path.parent)
        self._names[path.resolve()] = path.name
        self._modules.setdefault(path.resolve(), self.program.main)  # a module that it imports may import it in turn
        self._include(path, self.program.main)

    def load_text(self, text: str, name: str) -> None:
        place = Path("<text>")  # its includes are found from the working directory
        main = self._names[place.resolve()] = Path(name).name
        self.sources[main] = SourceFile(text)
        self._load(Source(name, text), place, self.program.main)

    def load_carried(self, sources: Mapping[str, SourceFile], carrier: str) -> None:
        """Load the `sources` of an earlier loader, kept in the file `carrier`. They can name no file but a library.

        The carrier `.` is for sources that were only handed to a worker, which derives files from its working folder.
        """
        self.program.access = Access(carrier=None if carrier == _WORKING_FOLDER else carrier)
        self._carried, self._carrier = sources, carrier
        self._names = {name: name for name in sources}
        if sources:
            main = next(iter(sources))
            self.sources[main] = SourceFile(sources[main].text)
            self.sources.update({name: each for name, each in sources.items() if name.startswith(ASSET)})
            self._include(main, self.program.main)
            for name in sources:  # in their order, so that it saves the same
                if name in self.sources:
                    self.sources[name] = self.sources.pop(name)

    def _is_library(self, path: Path) -> bool:
        return path == PRELUDE or path.parent == self._directory

    def _include(self, place: Place, module: Module) -> None:
        identity = _identity(place)
        if identity in self._open:
            raise GenesisError(f"{place} includes itself")
        self._count += 1
        if self._count > MAX_FILES or len(self._open) > MAX_NESTING:
            raise GenesisError(f"a grammar may include at most {MAX_FILES:,} files, nested {MAX_NESTING} deep")
        if isinstance(place, str):
            source = Source(f"{self._carrier}/{place}", self._carried[place].text)
        else:
            source = Source(str(place), self._read(place), self._is_library(place))
            self.files.append(place)
        if identity in self._names:
            self.sources.setdefault(self._names[identity], SourceFile(source.text))
        self._open.append(identity)
        self._load(source, place, module)
        self._open.pop()

    def _read(self, path: Path) -> str:
        if self.unsaved and path.resolve() in self.unsaved:
            return self.unsaved[path.resolve()]
        try:
            real = path.resolve()  # the file that was judged; a pipe has no such name
            with (real if real.is_file() else path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except OSError as problem:
            raise GenesisError(f"cannot read {path}: {problem.strerror}") from None
        if len(data) > MAX_FILE_BYTES:
            raise GenesisError(f"{path} is larger than {MAX_FILE_BYTES // 1_000_000} MB, the limit for a grammar")
        return self._decode(data)

    def _module(self, place: Place, evaluates: bool = True) -> Module:
        identity = _identity(place)
        if identity not in self._modules:
            name = Path(place).stem
            while name in self.program.modules:
                name += "_"
            module = self._modules[identity] = self.program.modules[name] = Module(name, self.program, evaluates)
            self._include(place, module)
        return self._modules[identity]

    def _load(self, source: Source, place: Place, module: Module) -> None:
        self.digest.update(ascii((module.name, source.library, source.text)).encode())
        reader = Reader(source, self.program.operators)
        own = reader if self.unsaved else sentences(reader)  # an editor's text changes at every key
        for sentence in _read_library(source.name, source.text) if source.library else own:
            try:
                term = sentence.term
                if is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
                    for directive in split_operator(term[1], ","):
                        self._obey(directive, reader, place, module)
                else:
                    for clause in self.expand(sentence, reader.operators):
                        self._add(clause, module)
            except GenesisError as error:
                error.locate(sentence.site)
                raise

    def _add(self, sentence: Sentence, module: Module) -> None:
        clause = Clause(sentence, module)
        key = key_of(clause.head)
        if key == ("-->", 2):
            raise GenesisError("definite clause grammars (-->) are not part of the language")
        if key == (",", 2):
            raise GenesisError("this is a body with no head; is there a full stop above in place of a comma?")
        if (key in CONSTRUCTS and key not in _REPLACEABLE) or (
            (key[0] == "is" or not (key[0][:1].isalpha() or key[0] == "{}")) and key in self.program.library.primitives
        ):
            raise GenesisError(f"{key[0]}/{key[1]} is part of the language and cannot be redefined")
        owner = self.program.main if key in self._shared else module
        owner.define(key).clauses.append(clause)

    def _obey(self, directive: Term, reader: Reader, place: Place, module: Module) -> None:
        match directive:
            case ("include", target):
                self._include(self._find(target, place), module)
            case ("use_module" | "ensure_loaded", target) | ("use_module", target, _):
                if not (is_compound(target, "library", 1) and target[1] in _BUILT_IN):
                    module.imports.append(self._module(self._find(target, place)))
            case ("module", str(name), exports):
                self.program.modules.setdefault(name, module)
                module.exports = set(_indicators(exports))
            case ("dynamic", keys):
                for key in _indicators(keys):
                    module.define(key)
            case ("discontiguous", keys):
                _indicators(keys)
            case ("multifile", keys):
                self._shared = {*self._shared, *_indicators(keys)}
                for key in _indicators(keys):
                    self.program.main.define(key)
            case ("meta_predicate", heads):
                for head in split_operator(heads, ","):
                    closures = (
                        {index: n for index, n in enumerate(head[1:]) if type(n) is int} if key_of(head)[1] else {}
                    )
                    module.define(key_of(head)).closures = closures
            case ("op", int(priority), shape, names) if 0 <= priority <= 1200 and shape in TYPES:
                for name in [names] if type(names) is str else proper_list(names):
                    if type(name) is not str or name in (",", "|", NIL):
                        raise GenesisError(f"{brief(name)} cannot be made an operator")
                    reader.operators.declare(priority, shape, name)
            case ("set_prolog_flag", "double_quotes", "atom" | "codes" | "chars" as meaning):
                reader.double_quotes = meaning
            case _:
                raise GenesisError(f"unknown directive {brief(directive)}; goals to run at the start go in `initial`")

    def _find(self, target: Term, place: Place) -> Place:
        """What a directive in the file at `place` refers to."""
        if is_compound(target, "library", 1):
            return self._library_path(target[1])
        if type(target) is not str or "\0" in target:
            raise GenesisError(f"expected a quoted file name or library(Name), found {brief(target)}")
        found: Place
        if isinstance(place, str):
            found = name = self._carried[place].links.get(target, "")
            if name not in self._carried:
                if not name.startswith(_LIBRARY):
                    raise GenesisError(f"{self._carrier} does not carry {target}")
                found = self._library_path(name.removeprefix(_LIBRARY))
        else:
            file = target if target.lower().endswith((GRAMMAR, PROLOG)) else target + GRAMMAR
            # A library's own includes are not the grammar's doing, so they are read even for one that is carried.
            found = (Access() if self._is_library(place) else self.program.access).find(file, place)
            name = _LIBRARY + found.stem if self._is_library(found) else self._name(found)
        if naming := self._names.get(_identity(place)):
            self.sources[naming].links[target] = name
        return found

    def _name(self, path: Path) -> str:
        """A name of its own for a file, which shows whether it is in the grammar's folder, but not where that is."""
        real, folder = path.resolve(), self.program.access.folder
        if real not in self._names:
            home = folder.resolve()
            written = os.path.normpath(path.relative_to(folder)) if path.is_relative_to(folder) else ""
            if inside := real.is_relative_to(home):
                name = real.relative_to(home).as_posix()
            elif Path(os.path.normpath(home / written)) == real:
                name = Path(written).as_posix()
            else:
                name = _ELSEWHERE + real.name
            while name in self._names.values():
                name = ("_/" if inside else _ELSEWHERE) + name
            self._names[real] = name
        return self._names[real]

    def _library_path(self, name: Term) -> Path:
        known = {path.stem: path for path in self._directory.glob("*.bsg")} if self._directory else {}
        if type(name) is not str or name not in known:
            hint = did_you_mean(brief(name), known) or f"; the libraries are {', '.join(sorted(known))}"
            raise GenesisError(f"unknown library {brief(name)}{hint}")
        return known[name]


def _identity(place: Place) -> Place:
    return place if isinstance(place, str) else place.resolve()


@cache
def _read_library(name: str, text: str) -> list[Sentence]:
    """Libraries are read once, with the standard operators whatever a grammar declares."""
    return list(sentences(Reader(Source(name, text, library=True))))


@cache
def _library_exports(directory: Path) -> dict[Key, str]:
    """The library for each predicate that one exports. Only their first sentences are read."""
    exports: dict[Key, str] = {}
    for path in sorted(directory.glob("*.bsg"), reverse=True):
        for sentence in islice(Reader(Source(str(path), path.read_text("utf-8"))), 1):
            match sentence.term:
                case (":-", ("module", _, keys)):
                    exports |= dict.fromkeys(_indicators(keys), path.stem)
    return exports


def _indicators(term: Term) -> list[Key]:
    items = proper_list(term) if term == NIL or is_compound(term, ".", 2) else split_operator(term, ",")
    for item in items:
        if not (is_compound(item, "/", 2) and type(item[1]) is str and type(item[2]) is int):
            raise GenesisError(f"expected Name/Arity, found {brief(item)}")
    return [(item[1], item[2]) for item in items]
