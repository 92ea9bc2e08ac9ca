"""What stops a grammar that would not stop by itself."""

import os
import sys
from dataclasses import dataclass
from functools import cache
from math import inf
from numbers import Real
from typing import Any

from genesis.logic.errors import GenesisError, LimitError

if sys.platform != "win32":
    import resource


@cache
def _process(number: int) -> Any:
    import psutil

    return psutil.Process(number)


def _peak_memory() -> float:
    """No less than the process holds, in bytes, and far quicker to learn."""
    if sys.platform == "win32":
        return inf
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


@dataclass(frozen=True)
class Limits:
    """Each is changed by the flag of its name, such as `--max-depth`."""

    depth: int = 1_000_000
    """Calls that are waiting for another to return."""
    calls: int = 10_000_000
    """Calls and retries within one match, one rule application, `initial`, or one answer to a query."""
    steps: int = 1_000_000
    """Rule applications in a run that was not given a number of steps."""
    memory: int = 1_700
    """Megabytes that the process holds."""

    def __post_init__(self) -> None:
        for name, most in vars(self).items():
            if isinstance(most, bool) or not issubclass(type(most), Real) or not most > 0:
                raise GenesisError(f"the limit on {name} must be a number above 0, not {most!r}")

    def check_memory(self, more: int = 0) -> None:
        """Refuse to go on if the process holds too much, or would with so many bytes more."""
        room = self.memory * 1_000_000 - more
        if _peak_memory() > room and _process(os.getpid()).memory_info().rss > room:
            passed = "would pass" if more else "passed"
            raise LimitError(f"memory {passed} the limit of {self.memory:,} MB; raise it with --max-memory")

    def too_deep(self) -> LimitError:
        return LimitError(
            f"recursion went more than {self.depth:,} calls deep and may be endless; raise the limit with --max-depth"
        )

    def too_many_calls(self) -> LimitError:
        return LimitError(
            f"a goal made more than {self.calls:,} calls and may be endless; raise the limit with --max-calls"
        )
