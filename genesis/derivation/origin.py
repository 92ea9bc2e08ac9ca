"""What came before a derivation's first step."""

from __future__ import annotations

from dataclasses import dataclass, field

from brep.bgraph.document import Json
from brep.errors import PreconditionError
from brep.model import Model
from genesis.derivation.history import History
from genesis.logic.loader import SourceFile
from genesis.render.options import View


@dataclass
class Origin:
    """What a replay needs beside the steps."""

    start: Json | None = None  # the input, as it was before `initial`
    earlier: list[Json] = field(default_factory=list)  # the stages of the grammars that ran before
    former_seeds: list[tuple[int, int]] = field(default_factory=list)  # a count of steps, and their seed
    strategy: str | None = None  # as the command line asked
    probability: float | None = None
    before: tuple[History, Origin] | None = None  # of the grammar that ran just before, if it can be undone
    view: View | None = None  # the last that an earlier grammar named
    sources: dict[str, SourceFile] | None = None  # the text that a loaded derivation was saved with


def snapshot(model: Model) -> Json | None:
    """None for a model that cannot be saved, which may still be derived from."""
    from brep.bgraph.graph import encode_graph
    from genesis.derivation.snapshots import Terms

    try:
        return encode_graph(Terms(model))
    except PreconditionError:
        return None
