"""The files that `run`, `convert` and `plan` are asked for."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any

from brep.bgraph.document import is_bgraph
from brep.picture.options import Size, View
from genesis.cli import options
from genesis.cli.interruption import exit_on_interrupt
from genesis.derivation.derivation import Derivation
from genesis.derivation.files import check_report, is_drawing, is_picture, save, save_clashes
from genesis.derivation.spaces import Spaces
from genesis.handover import ClashCounts
from genesis.handover.choices import Drawings
from genesis.logic.errors import GenesisError


@dataclass(frozen=True)
class Outputs:
    outputs: Sequence[Path]
    view: View | None
    size: Size | None
    plans: Sequence[str]
    sections: Sequence[str]
    scale: str | None
    spaces: Spaces = False
    clashes: Path | None = None

    def check(self) -> None:
        """Refuse a bad request now, not after a long derivation."""
        options.check_outputs(self.outputs, self.size)
        if Drawings.read(self.plans, self.sections, self.scale) != Drawings() and not any(
            map(is_drawing, self.outputs)
        ):
            raise GenesisError("--plan, --section and --scale are for drawings: add -o FILE.svg or -o FILE.dxf")
        if self.clashes:
            check_report(self.clashes)
            if os.path.realpath(self.clashes) in map(os.path.realpath, self.outputs):
                raise GenesisError(f"{self.clashes} cannot be both the bill of materials and the clash report")

    def write(self, derivation: Derivation) -> ClashCounts | None:
        """What may be refused comes last, so that a model that cannot be drawn, say, is still saved."""
        drawn = [path for path in self.outputs if is_picture(path) or is_drawing(path)]
        with exit_on_interrupt(unwind=True):
            for path in sorted(self.outputs, key=lambda path: not is_bgraph(path)):
                if path not in drawn:
                    self._save(derivation, path)
            counts = save_clashes(derivation, self.clashes, spaces=self.spaces) if self.clashes else None
            for path in sorted(drawn, key=is_drawing):
                self._save(derivation, path)
        return counts

    def _save(self, derivation: Derivation, path: Path) -> None:
        save(
            derivation,
            path,
            view=self.view,
            size=self.size,
            spaces=self.spaces,
            plans=self.plans,
            sections=self.sections,
            scale=self.scale,
        )


def with_outputs(command: Callable[..., None]) -> Callable[..., None]:
    """The options for files, checked and passed on as `wanted`, with any `--spaces` and `--clashes` of the command."""

    @wraps(command)
    def gathering(**given: Any) -> None:
        wanted = Outputs(**{field.name: given.pop(field.name) for field in fields(Outputs) if field.name in given})
        wanted.check()
        command(wanted=wanted, **given)

    for option in (options.scale, options.sections, options.plans, options.size, options.view, options.outputs):
        option(gathering)
    return gathering
