"""Results that are kept from one run to the next, in the user's own cache folder. Losing them costs only time."""

import marshal
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

_MOST_FILES = 500
_DIGEST = sha256().digest_size


def fetch(key: str) -> Any:
    """What was stored under this key by this very version of Genesis, or else None."""
    with suppress(OSError):
        if path := _path(key):
            data = path.read_bytes()
            if data[:_DIGEST] == _checksum(path, data[_DIGEST:]):
                return marshal.loads(data[_DIGEST:])
    return None


def store(key: str, value: Any) -> None:
    with suppress(OSError, ValueError):
        if path := _path(key):
            data, draft = marshal.dumps(value), path.with_suffix(f".{os.getpid()}")
            draft.write_bytes(_checksum(path, data) + data)
            draft.replace(path)
            for old in sorted(path.parent.glob("kept-*"), key=os.path.getmtime)[:-_MOST_FILES]:
                old.unlink()


def _checksum(path: Path, data: bytes) -> bytes:
    return sha256(path.name.encode() + data).digest()


def _path(key: str) -> Path | None:
    """What is kept may be code, so never in a folder that the working directory decides, or that others can write."""
    folder = Path(os.environ["GENESIS_CACHE"] if "GENESIS_CACHE" in os.environ else _usual_folder())
    if not folder.is_absolute():
        return None
    folder.mkdir(0o700, parents=True, exist_ok=True)
    if sys.platform != "win32" and (folder.stat().st_uid != os.getuid() or folder.stat().st_mode & 0o022):
        return None
    return folder / f"kept-{sha256(_installation() + key.encode()).hexdigest()[:40]}"


def _usual_folder() -> str:
    from platformdirs import user_cache_dir

    return user_cache_dir("genesis")


@cache
def _installation() -> bytes:
    """It changes with Python's version, and with any file of Genesis."""
    return repr([sys.version, *sorted(_sources(str(Path(__file__).parent.parent)))]).encode()


def _sources(folder: str) -> Iterator[tuple[str, int, int]]:
    for entry in list(os.scandir(folder)):
        if entry.name.endswith(".py"):
            yield entry.path, (stat := entry.stat()).st_size, stat.st_mtime_ns
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry.path)
