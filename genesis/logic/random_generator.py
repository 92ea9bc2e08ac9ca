"""The derivation's one source of chance."""

from itertools import repeat, starmap
from random import Random
from typing import TypeVar

T = TypeVar("T")
_BLOCK = 512


class Chance:
    """A seeded generator whose whole state is the count of `draws`, so that any step can be returned to."""

    def __init__(self, seed: int = 0) -> None:
        self.seed = seed
        self.draws = 0
        self._first = -_BLOCK
        self._block: list[float] = []

    def uniform(self) -> float:
        """A number from 0 up to 1."""
        place = self.draws - self._first
        if not 0 <= place < _BLOCK:
            block, place = divmod(self.draws, _BLOCK)
            # Python promises that `random` gives the same sequence for a seed in every version.
            draw = Random(f"{self.seed}/{block}").random
            self._first, self._block = block * _BLOCK, list(starmap(draw, repeat((), _BLOCK)))
        self.draws += 1
        return self._block[place]

    def below(self, count: int) -> int:
        return min(int(self.uniform() * count), count - 1)

    def shuffled(self, items: list[T]) -> list[T]:
        return sorted(items, key=lambda _: self.uniform())
