"""The algebra of granularities, on wall time. A pattern lists its granules in any stretch of it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from math import gcd, lcm

from conflicts import LimitReached
from relations.clock import DAY, ERA, WEEK

Span = tuple[int, int]
Granule = Sequence[Span]  # in order, with gaps between

MOST_GRANULES = 3_000_000  # listed at once
MONTHS = 4800  # in an era


class Pattern:
    """From `settled` on it repeats every `period` seconds.

    It is `yearly` if a year's granules depend only on the weekdays and leap days around them.
    """

    period: int
    settled = 0
    yearly: bool

    def granules(self, start: int, end: int) -> list[Granule]:
        """Whole, and at least those with a part in `[start, end)`."""
        raise NotImplementedError

    def spans(self, start: int, end: int) -> list[Span]:
        """What it covers, at least in `[start, end)`."""
        return joined(span for granule in self.granules(start, end) for span in granule)

    def closures(self, start: int, end: int) -> list[str]:
        """The named reasons for gaps in that stretch."""
        return []

    @cached_property
    def count(self) -> int:
        """Of the granules in one period."""
        start = max(self.settled, ERA)
        listed = self.granules(start, start + self.period)
        return sum(start <= granule[0][0] < start + self.period for granule in listed)


def check_size(count: int) -> None:
    if count > MOST_GRANULES:
        raise LimitReached(f"a granularity or calendar would need over {MOST_GRANULES:,} spans")


def joined(spans: Iterable[Span]) -> list[Span]:
    """Sorted spans, with those that meet made one."""
    result: list[Span] = []
    for start, end in spans:
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        elif start < end:
            result.append((start, end))
    return result


class Cover:
    """Sorted spans that do not meet, to cut others to."""

    def __init__(self, spans: list[Span]) -> None:
        self.spans = spans
        self.starts, self.ends = [start for start, _ in spans], [end for _, end in spans]

    def part_of(self, spans: Iterable[Span]) -> list[Span]:
        return [
            (max(start, opens), min(end, closes))
            for start, end in spans
            for opens, closes in self.spans[
                bisect_right(self.ends, start) : bisect_left(self.starts, end)
            ]
        ]


class Even(Pattern):
    """Granules of one length with no gaps. The year 1 began on a Monday, so weeks do."""

    def __init__(self, length: int) -> None:
        self.period, self.yearly = length, WEEK % length == 0

    def granules(self, start: int, end: int) -> list[Granule]:
        length = self.period
        check_size((end - start) // length)
        return [((at, at + length),) for at in range(start - start % length, end, length)]


class Months(Pattern):
    period, yearly = ERA, True

    def granules(self, start: int, end: int) -> list[Granule]:
        first, last = start * MONTHS // ERA - 1, end * MONTHS // ERA + 2
        check_size(last - first)
        edges = [self._beginning(month) for month in range(first, last + 1)]
        return [((edges[at], edges[at + 1]),) for at in range(last - first)]

    @staticmethod
    def _beginning(month: int) -> int:
        eras, month = divmod(month, MONTHS)
        return eras * ERA + (date(month // 12 + 1, month % 12 + 1, 1).toordinal() - 1) * DAY


class Derived(Pattern):
    def __init__(self, base: Pattern, *others: Pattern) -> None:
        self.base, self.parts = base, (base, *others)
        self.period = lcm(*(each.period for each in self.parts))
        self.settled = max(each.settled for each in self.parts)
        self.yearly = all(each.yearly for each in self.parts)

    def closures(self, start: int, end: int) -> list[str]:
        return [name for part in self.parts for name in part.closures(start, end)]


class Cycled(Derived):
    """The base's granules in cycles of `size`, one of which begins with the granule at `anchor`.

    Each cycle becomes one granule; or, given `places` (from 0), only those of its granules stay.
    """

    def __init__(
        self, base: Pattern, size: int, anchor: int, places: Iterable[int] | None = None
    ) -> None:
        super().__init__(base)
        self.size, self.anchor = size, anchor
        self.places = None if places is None else sorted({*places})
        self.period *= size // gcd(size, base.count or size)
        divides_year = isinstance(base, Months) and 12 % size == 0
        self.yearly = base.yearly and (WEEK % self.period == 0 or divides_year)
        if base.settled:
            self.settled += self.period  # a cycle that began before may last that long

    def granules(self, start: int, end: int) -> list[Granule]:
        start, end, margin = min(start, self.anchor), max(end, self.anchor + 1), DAY
        while True:
            listed = self.base.granules(start - margin, end + margin)
            before = sum(granule[-1][1] <= start for granule in listed[: 2 * self.size + 2])
            after = sum(granule[0][0] >= end for granule in listed[-2 * self.size - 2 :])
            if min(before, after) >= self.size or margin > 2 * self.period + max(
                0, self.settled - start
            ):
                break
            margin *= 4
        first = next(
            (at for at, each in enumerate(listed) if each[-1][1] > self.anchor), len(listed)
        )
        if self.places is not None:
            kept = set(self.places)
            return [each for at, each in enumerate(listed) if (at - first) % self.size in kept]
        firsts = range(first % self.size - self.size, len(listed), self.size)
        cycles = (listed[max(0, at) : at + self.size] for at in firsts)
        whole = (joined(span for each in cycle for span in each) for cycle in cycles if cycle)
        return [each for each in whole if each[-1][1] > start and each[0][0] < end]


class Picked(Derived):
    """In each granule of `outer`, those of the base at `places`: from 0, or back from -1."""

    def __init__(self, base: Pattern, outer: Pattern, places: Iterable[int]) -> None:
        super().__init__(base, outer)
        self.outer, self.places = outer, tuple(places)
        if self.settled:
            self.settled += outer.period // (outer.count or 1) * 2

    def granules(self, start: int, end: int) -> list[Granule]:
        outers = self.outer.granules(start, end)
        listed = self.base.granules(outers[0][0][0], outers[-1][-1][1]) if outers else []
        starts, picked = [granule[0][0] for granule in listed], []
        for outer in outers:
            inside = [
                at for a, b in outer for at in range(bisect_left(starts, a), bisect_left(starts, b))
            ]
            places = {inside[place] for place in self.places if -len(inside) <= place < len(inside)}
            picked += [listed[at] for at in sorted(places)]
        return picked


class Shifted(Derived):
    def __init__(self, base: Pattern, seconds: int) -> None:
        super().__init__(base)
        self.seconds = seconds
        self.yearly = base.yearly and abs(seconds) <= 100 * DAY
        if self.settled:
            self.settled += abs(seconds)

    def granules(self, start: int, end: int) -> list[Granule]:
        by = self.seconds
        listed = self.base.granules(start - by, end - by)
        return [[(opens + by, closes + by) for opens, closes in each] for each in listed]


class Restricted(Derived):
    """What `cover` covers of each of the base's granules. Those left empty do not count."""

    def __init__(self, base: Pattern, cover: Pattern) -> None:
        super().__init__(base, cover)
        self.cover = cover
        if self.settled:
            self.settled += base.period // (base.count or 1) * 2

    def granules(self, start: int, end: int) -> list[Granule]:
        listed = self.base.granules(start, end)
        cover = Cover(self.cover.spans(listed[0][0][0], listed[-1][-1][1]) if listed else [])
        return [part for granule in listed if (part := cover.part_of(granule))]


class Shared(Derived):
    """What several cover at once. It has spans, and no granules."""

    def spans(self, start: int, end: int) -> list[Span]:
        common = [(start, end)]
        for part in self.parts:
            common = Cover(part.spans(start, end)).part_of(common)
        return common
