"""The order of labels."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain

_RUN = 1024


class Serials:
    """Whole numbers, ascending, in short runs.

    Rules mostly take the oldest label and add new ones. A general sorted list takes several times as long over that.
    """

    __slots__ = ("_floors", "count", "runs")

    def __init__(self, numbers: Iterable[int] = ()) -> None:
        ordered = sorted(numbers)
        self.count = len(ordered)
        self.runs = [ordered[start : start + _RUN] for start in range(0, self.count, _RUN)]  # none is empty
        self._floors = ordered[_RUN::_RUN]  # for each run but the first: it holds none below, and those before no other

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.runs)

    def __getitem__(self, index: int) -> int:
        ends = list(accumulate(map(len, self.runs)))
        place = bisect_right(ends, index)
        return self.runs[place][index - ends[place]]

    def some_from(self, least: int, most: int) -> list[int]:
        """The first few from `least` on, at most so many. Empty only if there is none."""
        place = bisect_right(self._floors, least)
        for run in self.runs[place : place + 2]:
            if (start := bisect_left(run, least)) < len(run):
                return run[start : start + most]
        return []

    def add(self, number: int) -> None:
        self.count += 1
        if not self.runs:
            self.runs.append([number])
            return
        place, run = -1, self.runs[-1]
        if number > run[-1]:
            run.append(number)
        else:
            insort(run := self.runs[place := bisect_right(self._floors, number)], number)
        if len(run) == 2 * _RUN:
            place %= len(self.runs)
            self.runs[place : place + 1] = run[:_RUN], run[_RUN:]
            self._floors.insert(place, run[_RUN])

    def remove(self, number: int) -> None:
        self.count -= 1
        place, run = 0, self.runs[0]
        if number == run[0]:
            del run[0]
        else:
            run = self.runs[place := bisect_right(self._floors, number)]
            del run[bisect_left(run, number)]
        if not run:
            del self.runs[place], self._floors[max(place - 1, 0) : place or 1]
