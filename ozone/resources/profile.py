"""A resource's load as a step function of time."""

from collections.abc import Iterable, Iterator
from math import inf

from sortedcontainers import SortedDict

from relations.values import Time

CLOSED = 2**100  # the load of an unavailable span: more than any capacity


class Profile:
    """Each key is a time at which the load changes, and its value the load from then on."""

    def __init__(self, closed: Iterable[tuple[int, int | None]] = ()) -> None:
        self._levels: SortedDict[Time, int] = SortedDict({-inf: 0, inf: 0})
        for start, end in closed:
            self.add(start, end, CLOSED)

    def add(self, start: Time, end: Time | None, amount: int) -> None:
        """Raise the load in `[start, end)`, in O(log n) and the steps in that span."""
        end = inf if end is None else end
        if start >= end:
            return
        levels = self._levels
        levels[end] = self.at(end)
        levels[start] = self.at(start)
        for time in levels.irange(start, end, inclusive=(True, False)):
            levels[time] += amount
        for time in (start, end):
            if time != inf and levels[time] == levels[self._step_before(time)]:
                del levels[time]

    def at(self, time: Time) -> int:
        return self._levels[next(self._levels.irange(maximum=time, reverse=True))]

    def is_closed(self, start: int, finish: int) -> bool:
        """Whether an unavailable span meets `[start, finish)`."""
        return self.earliest_fit(start, finish - start, CLOSED - 1) != start

    def steps(self) -> Iterator[tuple[Time, int]]:
        return ((time, load) for time, load in self._levels.items() if time != inf)

    def earliest_fit(self, start: Time, duration: int, ceiling: int) -> Time:
        """The first start, from `start` on, of a span whose load is at most `ceiling`."""
        if ceiling < 0:
            return inf
        blocked = self.at(start) > ceiling
        for time in self._levels.irange(start, inclusive=(False, True)):
            if blocked:
                start = time
            elif time >= start + duration:
                break
            blocked = self._levels[time] > ceiling
        return start

    def latest_fit(self, start: Time, duration: int, ceiling: int) -> Time:
        """The last start, up to `start`, of a span whose load is at most `ceiling`."""
        if ceiling < 0:
            return -inf
        earlier = self._levels.irange(None, start + duration, (True, False), reverse=True)
        for time in earlier:
            if self._levels[time] > ceiling:
                start = time - duration
            elif time <= start:
                break
        return start

    def _step_before(self, time: Time) -> Time:
        return next(self._levels.irange(None, time, (True, False), reverse=True))
