"""Ctrl-C in a command that writes files: one line, status 130, and no file left half written."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn


@contextmanager
def exit_on_interrupt(unwind: bool = False) -> Iterator[None]:
    """Leave at once, for taking a long derivation back can be slow; or first `unwind`, which removes drafts."""
    usual = signal.getsignal(signal.SIGINT)
    if usual in (signal.SIG_IGN, None) or threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted = False

    def handle(*_: object) -> None:
        nonlocal interrupted
        if not interrupted:  # a second Ctrl-C must not disturb the tidying
            interrupted = True
            if unwind:
                raise KeyboardInterrupt
            _leave()

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        if interrupted:  # whatever a library has made of the KeyboardInterrupt
            _leave()
        signal.signal(signal.SIGINT, usual)


def _leave() -> NoReturn:
    with suppress(OSError, RuntimeError):  # the signal may have come in the middle of a write
        sys.stdout.flush()
    with suppress(OSError):
        os.write(2, (b"\r\x1b[K" if os.isatty(2) else b"") + b"genesis: interrupted\n")
    os._exit(130)
