"""What stops a grammar that would not stop by itself."""

from dataclasses import dataclass

from genesis.logic.errors import LimitError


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

    def check_memory(self) -> None:
        import psutil

        if psutil.Process().memory_info().rss > self.memory * 1_000_000:
            raise LimitError(f"memory passed the limit of {self.memory:,} MB; raise it with --max-memory")

    def too_deep(self) -> LimitError:
        return LimitError(
            f"recursion went more than {self.depth:,} calls deep and may be endless; raise the limit with --max-depth"
        )

    def too_many_calls(self) -> LimitError:
        return LimitError(
            f"a goal made more than {self.calls:,} calls and may be endless; raise the limit with --max-calls"
        )
