"""The tightest range in one granularity that a range in another implies."""

from array import array
from functools import cached_property, lru_cache
from math import inf

from conflicts import LimitReached
from ozone.calendars.ruler import GROWING, Counts, Ruler, repeats_by, ruler_for
from ozone.kernel._distances import least_difference
from ozone.kernel.layout import HORIZON
from relations.clock import Clock
from relations.granularities import Unit, checked_unit
from relations.values import Time, check_order, lower_limit, pair, upper_limit

NO_LIMIT = -HORIZON
MOST_GRANULES = 200_000  # to compare, past which nothing is concluded
MOST_CORRECTIONS = 1000

Measure = Ruler | None  # None counts ticks


class Conversion(dict[int, int]):
    """By a least difference in `source`, that in `target`, for points that lie in both."""

    def __init__(self, source: Measure, target: Measure) -> None:
        super().__init__({NO_LIMIT: NO_LIMIT})
        self.source, self.target = source, target
        self.ratio = _mean_length(source) / _mean_length(target)
        self.rulers = [each for each in (source, target) if each]
        # Where each of the source's granules begins and ends, counted in the target.
        self.firsts, self.lasts = array("q", [0]), array("q", [0])
        self.listed = 0

    def __missing__(self, least: int) -> int:
        is_coarser = self.source is not None and (self.ratio >= 1 or self.target is None)
        with GROWING:
            self[least] = self._compared(least) if is_coarser else self._inverted(least)
        return self[least]

    def _compared(self, least: int) -> int:
        """From the last tick of each granule to the first of the one that many later."""
        length = _mean_length(self.source)
        count = int(self._window(int((abs(least) + 2) * length * 1.05)) / length * 1.05) + 3
        if count + abs(least) > MOST_GRANULES:
            return NO_LIMIT
        try:
            self._list(count + abs(least))
        except LimitReached:  # the finer one's table would be too long
            return NO_LIMIT
        first = max(0, -least)
        last = min(first + count, self.listed - max(0, least))
        return (
            least_difference(self.firsts, self.lasts, least, first, last)
            if first < last
            else NO_LIMIT
        )

    def _window(self, reach: int) -> int:
        """The ticks in which every way shows for the two to lie against each other."""
        return self._period if self._period <= reach else repeats_by(self.rulers, 0, reach)

    @cached_property
    def _period(self) -> int:
        return repeats_by(self.rulers, 0, HORIZON)

    def _list(self, count: int) -> None:
        source, target = self.source, self.target
        if source is None or count <= self.listed:
            return
        firsts, lasts = self.firsts[: self.listed], self.lasts[: self.listed]
        for index in range(self.listed, count + min(count, 500)):
            first, last = source.first_tick(index), source.last_tick(index)
            if last >= HORIZON:
                break
            firsts.append(target.index_after(first) if target else first)
            lasts.append(target.index_before(last) if target else last)
        self.firsts, self.lasts, self.listed = (
            firsts + array("q", [0]),
            lasts + array("q", [0]),
            len(firsts),
        )

    def _inverted(self, least: int) -> int:
        """The fewest of the target's granules within which the source can differ by that much."""
        back = conversion(self.target, self.source)
        granules = int(least * self.ratio)
        for _ in range(MOST_CORRECTIONS if abs(granules) < MOST_GRANULES else 0):
            if -back[-granules] < least:
                granules += 1
            elif back[1 - granules] == NO_LIMIT:
                break
            elif -back[1 - granules] >= least:
                granules -= 1
            else:
                return granules
        return NO_LIMIT


@lru_cache(maxsize=512)
def conversion(source: Measure, target: Measure) -> Conversion:
    return Conversion(source, target)


@lru_cache(maxsize=128)
def _mean_length(measure: Measure) -> float:
    """From one granule to the next, in ticks; a little less, if anything."""
    if measure is None:
        return 1
    span = min(measure.period, 4 * 366 * 86400 // measure.clock.seconds)
    start = measure.settled
    return span / max(1, measure.index_after(start + span) - measure.index_after(start))


@lru_cache(maxsize=512)
def covers(outer: Ruler, inner: Ruler) -> bool:
    """Whether every tick of the one lies in a granule of the other."""
    if outer.is_whole or outer is inner:
        return True
    ticks = ruler_for(outer.source, outer.clock, Counts.TICKS)
    spans = inner.stretches(0, repeats_by([outer, inner], 0, 0))
    return all(
        ticks.index_after(end) - ticks.index_after(start) == end - start for start, end in spans
    )


def convert(
    clock: Clock, lags: tuple[Time | None, Time | None], unit: Unit, to: Unit | None = None
) -> tuple[Time, Time]:
    """The tightest range in `to`, by default in ticks, for two times that lie in granules of both.

    With ticks of an hour, `(1, 1)` in "business_day" is `(1, 95)`.
    """
    low, high = pair(lags, "the lags", "(least, most)")
    low, high = lower_limit(low, "the least"), upper_limit(high, "the most")
    check_order(low, high, "the range")
    source = ruler_for(checked_unit(unit, "unit"), clock, Counts.GRANULES)
    target = None if to is None else ruler_for(checked_unit(to, "to"), clock, Counts.GRANULES)
    least = conversion(source, target)
    return as_range(
        least[NO_LIMIT if low is None else low], least[NO_LIMIT if high is None else -high]
    )


def as_range(forward: int, backward: int) -> tuple[Time, Time]:
    """From the least differences there and back."""
    return -inf if forward <= NO_LIMIT else forward, inf if backward <= NO_LIMIT else -backward
