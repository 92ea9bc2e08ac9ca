"""The options that commands share, and what they are turned into."""

from pathlib import Path
from typing import Annotated

from typer import Option

from brep import io
from brep.model import Model
from genesis.derivation.grammar import Grammar, unknown_parameter
from genesis.logic.errors import GenesisError

Inputs = Annotated[
    list[Path] | None,
    Option("--input", metavar="MESH", help="Load solids before `initial` runs.", readable=False),
]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="Set a parameter.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of all chance.")]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help=f"Write the model: {', '.join(io.WRITABLE)}.", readable=False),
]
Unary = Annotated[
    int | None, Option(metavar="N", min=1, help="Replace the solids by the space that they enclose N times or more.")
]
Fuse = Annotated[bool, Option("--fuse/--no-fuse", help="Compile runs of goals to Python. No answer depends on it.")]
Json = Annotated[bool, Option("--json", help="Print the result's counts and measures as one JSON object.")]


def _limit(text: str) -> object:
    return Option(metavar="N", min=1, help=text, rich_help_panel="Limits")


MaxDepth = Annotated[int, _limit("Most calls that may wait for one another.")]
MaxCalls = Annotated[int, _limit("Most calls in one match, rule application or answer.")]
MaxSteps = Annotated[int, _limit("Most rule applications, when --steps is not given.")]
MaxMemory = Annotated[int, _limit("Most memory, in MB.")]


def load_grammars(sources: list[str], settings: list[str] | None) -> list[Grammar]:
    """Each setting goes to every grammar that has the parameter."""
    grammars = [Grammar.load(source) for source in sources] or [Grammar()]
    known = {name: parameter for grammar in grammars for name, parameter in grammar.parameters.items()}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise GenesisError(f"--set takes NAME=VALUE, not {setting}")
        if name not in known:
            raise unknown_parameter(name, " + ".join(grammar.name for grammar in grammars), known)
        for grammar in grammars:
            if name in grammar.parameters:
                grammar.configure({name: value})
    return grammars


def read_model(paths: list[Path] | None) -> Model:
    model = Model()
    for path in paths or ():
        io.read(model, path)
    return model


def check_outputs(paths: list[Path] | None) -> None:
    """Refuse a bad name now, not after a long derivation."""
    for path in paths or ():
        io.check_writable(path)
