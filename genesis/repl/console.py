"""Where lines come from."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from io import BufferedReader

from brep.io.text import decode

_WIDE_MARKS = (b"\xff", b"\xfe")


class Console:
    interactive = False

    def __init__(self) -> None:
        self.line_number = 0
        self._waiting: deque[str] = deque()

    def read(self, prompt: str, answer: bool = False) -> str | None:
        """The next line, or None at the end. An `answer` is to a question, so it is neither completed nor recalled."""
        if not self._waiting:
            text = self._fetch(prompt, answer)
            if text is None:
                return None
            self._waiting += text.split("\n")
        self.line_number += 1
        return self._waiting.popleft()

    def put_back(self, line: str) -> None:
        self.line_number -= 1
        self._waiting.appendleft(line)

    def discard(self) -> None:
        """Forget lines that were pasted but are not yet read."""
        self._waiting.clear()

    def _fetch(self, prompt: str, answer: bool) -> str | None:
        raise NotImplementedError


class Pipe(Console):
    """Reads no further than it must, so that a program can wait for each reply. It shows no prompts."""

    def __init__(self, stream: BufferedReader) -> None:
        super().__init__()
        self._texts = self._decoded(stream)

    @staticmethod
    def _decoded(stream: BufferedReader) -> Iterator[str]:
        start = stream.peek(4)[:4]
        if start.startswith(_WIDE_MARKS) or 0 in start:  # UTF-16 and UTF-32 cannot be split at a newline's byte
            yield decode(stream.read())
        for line in stream:
            yield decode(line).removesuffix("\n")

    def _fetch(self, prompt: str, answer: bool) -> str | None:
        return next(self._texts, None)
