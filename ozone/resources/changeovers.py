"""The gaps that setups need around the work that is booked on a resource."""

from collections.abc import Mapping
from math import inf
from typing import Any

from sortedcontainers import SortedDict

from relations.values import Time

Setups = Mapping[str, Mapping[str, int]]


class Changeovers:
    """It answers like a `Profile`, given the activity in place of a ceiling."""

    def __init__(self, setups: Setups) -> None:
        self.setups = setups
        self.longest = max((gap for row in setups.values() for gap in row.values()), default=0)
        self._booked: SortedDict[tuple[Time, Time, int], str | None] = SortedDict()
        self._longest_work = 0

    def gap(self, earlier: str | None, later: str | None) -> int:
        return self.setups.get(earlier, {}).get(later, 0) if earlier and later else 0

    def book(self, span: tuple[int, int], serial: int, family: str | None) -> None:
        self._booked[*span, serial] = family
        self._longest_work = max(self._longest_work, span[1] - span[0])

    def release(self, span: tuple[int, int], serial: int) -> str | None:
        return self._booked.pop((*span, serial))

    def earliest_fit(self, start: Time, duration: int, activity: Any) -> Time:
        while ends := [last for _, last in self._in_the_way(start, duration, activity)]:
            start = max(ends)
        return start

    def latest_fit(self, start: Time, duration: int, activity: Any) -> Time:
        while ends := [first for first, _ in self._in_the_way(start, duration, activity)]:
            start = min(ends)
        return start

    def _in_the_way(self, start: Time, duration: int, activity: Any) -> list[tuple[Time, Time]]:
        """The open ranges of forbidden starts that hold this one."""
        own, found = activity.setup_family, []
        earliest, latest = (
            start - self.longest - self._longest_work,
            start + duration + self.longest,
        )
        for key in self._booked.irange((earliest, -inf, 0), (latest, -inf, 0)) if own else ():
            opens, closes, serial = key
            first = opens - duration - self.gap(own, self._booked[key])
            last = closes + self.gap(self._booked[key], own)
            if first < start < last and serial != activity._serial:
                found.append((first, last))
        return found
