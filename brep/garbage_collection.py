"""Keeping Python's cycle collector out of the way while a model grows."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def seldom_collecting(objects: int = 700_000) -> Iterator[None]:
    """Look for garbage only once there are so many more objects: nearly every element that is made stays alive."""
    usual = gc.get_threshold()
    gc.set_threshold(max(objects, usual[0]), 30, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def ignoring_existing_objects() -> Iterator[None]:
    """Look for garbage only among new objects: going through a finished model takes a second, and frees little."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
