"""Read and write mesh files, by extension. Formats load on use, so importing this does not import NumPy."""

import warnings
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from brep.elements import Solid
from brep.errors import FileError
from brep.io.atomic import PathLike, check_target, reason
from brep.model import Model

__all__ = ["READABLE", "WRITABLE", "FileError", "FileWarning", "check_writable", "read", "write"]

READABLE = {".obj": "obj_read", ".off": "off", ".ply": "ply", ".stl": "stl"}
"""The module of this package whose `parse(data, path)` turns each kind of file into a `Mesh`."""

WRITABLE = {".obj": "obj_write", ".stl": "stl"}
"""The module of this package whose `write(path, solids)` makes each kind of file."""


class FileWarning(UserWarning):
    """A file was read, but something in it had to be mended."""


def read(model: Model, path: PathLike) -> list[Solid]:
    """Add the solids of a mesh file to the model. On `FileError` the model is as it was."""
    from brep.io.load import add_solid, prepare
    from brep.io.mesh import MeshError

    try:
        data = Path(path).read_bytes() if Path(path).suffix.lower() in READABLE else None
    except OSError as error:
        raise FileError(f"cannot read {path}: {reason(error)}") from None
    reader = _format(path, READABLE, "read")
    if not data or data.isspace():
        raise FileError(f"{path}: the file is empty")
    try:
        parts, repairs = prepare(reader.parse(data, Path(path)))
    except MeshError as error:
        place = f"{path}:{error.line}" if error.line else path
        raise FileError(f"{place}: {error}") from None
    with model.atomic():
        solids = [add_solid(model, part) for part in parts]
        for repair in repairs:
            warnings.warn(f"{path}: {repair}", FileWarning, stacklevel=2)
    return solids


def write(model: Model, path: PathLike, solids: Iterable[Solid] | None = None) -> None:
    """Write some solids, or all, in the format that the extension names: whole or not at all."""
    check_writable(path)
    chosen = list(model.solids if solids is None else dict.fromkeys(solids))
    model.require(*chosen)
    _format(path, WRITABLE, "write").write(Path(path), chosen)


def check_writable(path: PathLike) -> None:
    """Raise now the `FileError` that `write` would raise for this path."""
    check_target(path)
    _module_name(path, WRITABLE, "write")


def _format(path: PathLike, formats: dict[str, str], verb: str) -> ModuleType:
    return import_module(f"{__name__}.{_module_name(path, formats, verb)}")


def _module_name(path: PathLike, formats: dict[str, str], verb: str) -> str:
    extension = Path(path).suffix
    if extension.lower() not in formats:
        problem = f"unknown extension {extension}" if extension else "the name has no extension"
        raise FileError(f"cannot {verb} {path}: {problem}; use one of {', '.join(formats)}")
    return formats[extension.lower()]
