"""Source files read into a program: clauses, directives, includes and modules."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cache
from pathlib import Path

from genesis.logic.compiler import CONSTRUCTS, key_of
from genesis.logic.errors import GenesisError, Source, did_you_mean
from genesis.logic.kinds import proper_list
from genesis.logic.operators import TYPES
from genesis.logic.primitives import Key, Library
from genesis.logic.program import Clause, Module, Program
from genesis.logic.reader import Reader, Sentence
from genesis.logic.terms import NIL, Term, is_compound, split_operator
from genesis.logic.writer import brief

PRELUDE = Path(__file__).with_name("prelude.bsg")
MAX_FILE_BYTES = 20_000_000
_EXTENSIONS = (".bsg", ".pl")
_REPLACEABLE = {("not", 1), ("ignore", 1), ("forall", 2)}  # constructs that ISO leaves to libraries


class Loader:
    """Loads files into `program`. Clauses for `shared` predicates go to the grammar, whichever file holds them."""

    def __init__(
        self,
        library: Library,
        directory: Path | None = None,
        shared: Collection[Key] = (),
        decode: Callable[[bytes], str] = bytes.decode,
    ) -> None:
        self.program = Program(library)
        self.files: list[Path] = []
        self._directory = directory
        self._shared = shared
        self._decode = decode
        self._modules: dict[Path, Module] = {}
        self._open: list[Path] = []
        self.program.standard.append(self._module(PRELUDE, evaluates=False))

    def add_standard(self, name: str) -> None:
        """Make a library visible without import, ahead of those before it."""
        self.program.standard.insert(0, self._module(self._library_path(name)))

    def load_file(self, path: Path) -> None:
        self._include(path, self.program.main)

    def load_text(self, text: str, name: str) -> None:
        self._load(Source(name, text), Path(), self.program.main)

    def _is_library(self, path: Path) -> bool:
        return path == PRELUDE or path.parent == self._directory

    def _include(self, path: Path, module: Module) -> None:
        if path.resolve() in self._open:
            raise GenesisError(f"{path} includes itself")
        try:
            with path.open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except OSError as problem:
            raise GenesisError(f"cannot read {path}: {problem.strerror}") from None
        if len(data) > MAX_FILE_BYTES:
            raise GenesisError(f"{path} is larger than {MAX_FILE_BYTES // 1_000_000} MB, the limit for a grammar")
        self.files.append(path)
        self._open.append(path.resolve())
        self._load(Source(str(path), self._decode(data), self._is_library(path)), path.parent, module)
        self._open.pop()

    def _module(self, path: Path, evaluates: bool = True) -> Module:
        identity = path.resolve()
        if identity not in self._modules:
            name = path.stem
            while name in self.program.modules:
                name += "_"
            module = self._modules[identity] = self.program.modules[name] = Module(name, self.program, evaluates)
            self._include(path, module)
        return self._modules[identity]

    def _load(self, source: Source, folder: Path, module: Module) -> None:
        reader = Reader(source, self.program.operators)
        for sentence in _read_library(source.name, source.text) if source.library else reader:
            try:
                term = sentence.term
                if is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
                    for directive in split_operator(term[1], ","):
                        self._obey(directive, reader, folder, module)
                else:
                    self._add(sentence, module)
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
            (key[0] == "is" or not key[0][:1].isalpha()) and key in self.program.library.primitives
        ):
            raise GenesisError(f"{key[0]}/{key[1]} is part of the language and cannot be redefined")
        owner = self.program.main if key in self._shared else module
        owner.define(key).clauses.append(clause)

    def _obey(self, directive: Term, reader: Reader, folder: Path, module: Module) -> None:
        match directive:
            case ("include", target):
                self._include(self._path(target, folder), module)
            case ("use_module" | "ensure_loaded", target) | ("use_module", target, _):
                if not (is_compound(target, "library", 1) and target[1] in ("lists", "apply", "pairs", "random")):
                    module.imports.append(self._module(self._path(target, folder)))
            case ("module", str(name), exports):
                self.program.modules.setdefault(name, module)
                module.exports = set(_indicators(exports))
            case ("dynamic", keys):
                for key in _indicators(keys):
                    module.define(key)
            case ("discontiguous" | "multifile", keys):
                _indicators(keys)
            case ("meta_predicate", heads):
                for head in split_operator(heads, ","):
                    closures = (
                        {place: n for place, n in enumerate(head[1:]) if type(n) is int} if key_of(head)[1] else {}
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

    def _path(self, target: Term, folder: Path) -> Path:
        if is_compound(target, "library", 1):
            return self._library_path(target[1])
        if type(target) is not str or "\0" in target:
            raise GenesisError(f"expected a quoted file name or library(Name), found {brief(target)}")
        # Only grammar text may be named, or an error message could show a line of any file.
        return folder / (target if target.lower().endswith(_EXTENSIONS) else target + _EXTENSIONS[0])

    def _library_path(self, name: Term) -> Path:
        known = {path.stem: path for path in self._directory.glob("*.bsg")} if self._directory else {}
        if type(name) is not str or name not in known:
            hint = did_you_mean(brief(name), known) or f"; the libraries are {', '.join(sorted(known))}"
            raise GenesisError(f"unknown library {brief(name)}{hint}")
        return known[name]


@cache
def _read_library(name: str, text: str) -> list[Sentence]:
    """Libraries are read once, with the standard operators whatever a grammar declares."""
    return list(Reader(Source(name, text, library=True)))


def _indicators(term: Term) -> list[Key]:
    items = proper_list(term) if term == NIL or is_compound(term, ".", 2) else split_operator(term, ",")
    for item in items:
        if not (is_compound(item, "/", 2) and type(item[1]) is str and type(item[2]) is int):
            raise GenesisError(f"expected Name/Arity, found {brief(item)}")
    return [(item[1], item[2]) for item in items]
