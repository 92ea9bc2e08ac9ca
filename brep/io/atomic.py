"""Write files whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from brep.errors import FileError

PathLike = str | os.PathLike[str]


def check_target(path: PathLike) -> None:
    """Refuse a path at which no file can be made, whatever its format."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            problem = "it is a directory"
        elif not target.parent.is_dir():
            problem = f"there is no directory {Path(path).parent}"
        elif target.exists() and not target.is_file():
            problem = "it is not a regular file"
        elif not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            problem = "permission denied"
        else:
            return
    except OSError as error:
        problem = reason(error)
    raise FileError(f"cannot write {path}: {problem}")


@contextmanager
def write_whole(path: PathLike) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` only if the block runs to its end."""
    check_target(path)
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    # Not `tempfile`, whose files are private to their owner whatever the umask.
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
        with suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise FileError(f"cannot write {path}: {reason(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
