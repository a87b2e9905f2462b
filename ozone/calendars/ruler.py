"""A granularity or a calendar on one clock, as a table of ticks that grows when it must."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from functools import cached_property, lru_cache
from math import lcm
from threading import RLock
from typing import Any, NamedTuple

from conflicts import UsageError
from ozone.kernel._scales import Scales
from ozone.kernel.layout import HORIZON, MISSING, NEVER
from relations.calendars import Calendar
from relations.clock import DAY, ERA, WEEK, Clock, in_words, wall_of
from relations.granularities import ELAPSED, name_of, pattern_of
from relations.patterns import Granule, Pattern, Shared, Span, joined

FIRST_TABLE = 400 * DAY
YEAR = ERA // 400

GROWING = RLock()  # tables are shared between plans, which may be on different threads


class Counts(Enum):
    GRANULES = "granules"
    TICKS = "ticks"  # each that is covered: working time
    STRETCHES = "stretches"  # without a gap


class Table(NamedTuple):
    """As `Scales.load` takes it. It never changes: a longer one takes its place."""

    runs: "list[array[int]]"
    fields: list[int]
    scales: Scales  # with it alone


class Ruler:
    """Indexes count from 0 at the first granule that reaches past the clock's origin."""

    def __init__(self, source: Any, clock: Clock, counts: Counts) -> None:
        self.source, self.clock, self.counts = source, clock, counts
        sources = source if isinstance(source, tuple) else (source,)
        self.name = " and ".join(map(name_of, sources))
        self.even = ELAPSED.get(source) if isinstance(source, str) else None
        patterns = [pattern_of(each, clock) for each in sources]
        self.pattern: Pattern = Shared(*patterns) if len(patterns) > 1 else patterns[0]
        is_full = self.is_whole and counts is not Counts.GRANULES
        follows_zone = clock.changes_yearly and not (self.even or is_full)
        self.period = (
            lcm(1 if is_full else self.pattern.period, clock.seconds, ERA if follows_zone else 1)
            // clock.seconds
        )
        self._patience = 1
        if counts is Counts.GRANULES:
            self._check_tick()
        self._build(FIRST_TABLE // clock.seconds + 1)

    def _check_tick(self) -> None:
        start, tick = self.clock.start, self.clock.seconds
        sample = self.pattern.granules(start, start + min(2 * self.pattern.period, FIRST_TABLE))
        if (self.even or tick) % tick or any(each[-1][1] - each[0][0] < tick for each in sample):
            raise UsageError(f"{self.name} is finer than a tick, which is {in_words(tick)}")

    @cached_property
    def settled(self) -> int:
        """The tick from which it repeats every `period`."""
        wall = self.pattern.settled if self.even else max(self.pattern.settled, self.clock.settled)
        return max(0, self.clock.tick_at(wall) + 1) if wall > self.clock.start else 0

    @property
    def is_whole(self) -> bool:
        """Whether it covers every tick, by its very kind."""
        return isinstance(self.source, str) and not self.source.startswith("b")

    def grow_past(self, table: Table) -> None:
        """Unless another has already taken that table's place."""
        with GROWING:
            if self.table is table:
                is_far = self._end * self.clock.seconds > ERA // 4
                self._build(self._end * (6 if is_far else 3))

    def _build(self, wanted: int) -> None:
        enough = self._enough(wanted)
        end = min(wanted, enough)
        runs = self._listed(end)
        fields = self._repetition(runs) if end == enough else None
        count = self._count(runs)
        if fields is None:
            self._patience *= 2 if end == enough else 1
            # The last granule may go on beyond what was listed.
            last = runs[-1][2] if runs else 0
            begins = next((start for start, _, index in runs if index == last), 0)
            fields = [end, count] if self.counts is Counts.TICKS else [begins, last]
            fields += [0, 0, 0, 0]
        columns = [
            array("q", column) for column in zip(*runs, (NEVER, 4 * HORIZON, count), strict=True)
        ]
        fields.insert(2, self.counts is Counts.TICKS)
        (scales := Scales()).load(0, columns, fields)
        self._end: int = end  # of the ticks in the table
        self.table: Table = Table(columns, fields, scales)

    def _enough(self, wanted: int) -> int:
        """The ticks that show how it repeats. Where it settles is asked only once that matters."""
        if wanted < self.period:
            return wanted + 1
        margin = min(2 * self.period, 3 * YEAR // self.clock.seconds) + 2
        return self.settled + self._patience * (self.period + margin)

    def _count(self, runs: list[tuple[int, int, int]]) -> int:
        start, end, index = runs[-1] if runs else (0, 1, -1)
        return index + (end - start if self.counts is Counts.TICKS else 1)

    def _listed(self, end: int) -> list[tuple[int, int, int]]:
        """Start, end and index of each run, at least up to that tick."""
        start, tick = self.clock.start, self.clock.seconds
        stretch = start - DAY, start + end * tick + 2 * DAY
        granules: Iterable[Granule]
        if self.counts is Counts.GRANULES:
            if self.even:
                stretch = start, start + end * tick + self.even
            granules = map(self._in_ticks, self.pattern.granules(*stretch))
        else:
            spans = (
                [(0, end + 1)] if self.is_whole else self._in_ticks(self.pattern.spans(*stretch))
            )
            granules = ([(opens, min(closes, end + 1))] for opens, closes in spans if opens <= end)
        runs, index = [], 0
        for granule in filter(None, granules):
            runs += [(opens, closes, index) for opens, closes in granule]
            index += granule[0][1] - granule[0][0] if self.counts is Counts.TICKS else 1
        return runs

    def _in_ticks(self, spans: Iterable[Span]) -> list[Span]:
        tick_at, start, tick = self.clock.tick_at, self.clock.start, self.clock.seconds
        if self.even:
            return joined(
                (max(0, -((start - a) // tick)), -((start - b) // tick)) for a, b in spans
            )
        return joined((max(0, tick_at(opens)), tick_at(closes)) for opens, closes in spans)

    def _repetition(self, runs: list[tuple[int, int, int]]) -> list[int] | None:
        """The fields of a table that answers for all time, if these runs are enough for one."""
        settled, period = self.settled, self.period
        firsts = [
            run
            for at, run in enumerate(runs)
            if at and run[2] != runs[at - 1][2] and run[0] > settled
        ]
        if not firsts and (
            not runs or runs[-1][1] <= settled + 1 or self.counts is not Counts.GRANULES
        ):
            if runs and runs[-1][1] > settled + period:
                runs[-1] = runs[-1][0], HORIZON + 1, runs[-1][2]  # it never closes again
            return [4 * HORIZON, self._count(runs), 0, 0, 0, 0]
        again = next((run for run in firsts if run[0] == firsts[0][0] + period), None)
        if again is None or again[2] == runs[-1][2]:
            return None
        return [again[0], again[2], firsts[0][0], period, firsts[0][2], again[2] - firsts[0][2]]

    def _ask(self, question: Callable[[Scales, int, int], int], value: int) -> int:
        value = max(-NEVER, min(value, NEVER))
        while (answer := question((table := self.table).scales, 0, value)) == MISSING:
            self.grow_past(table)
        return answer

    def index_after(self, tick: int) -> int:
        return self._ask(Scales.index_after, tick)

    def index_before(self, tick: int) -> int:
        return self._ask(Scales.index_before, tick)

    def first_tick(self, index: int) -> int:
        return self._ask(Scales.first_tick, index)

    def last_tick(self, index: int) -> int:
        return self._ask(Scales.last_tick, index)

    def covers(self, tick: int) -> bool:
        ticks = ruler_for(self.source, self.clock, Counts.TICKS)
        return ticks.index_after(tick) == ticks.index_before(tick)

    def stretches(self, start: int, finish: int) -> Iterator[Span]:
        """The parts of `[start, finish)` that it covers."""
        ruler = ruler_for(self.source, self.clock, Counts.STRETCHES)
        for index in (
            range(ruler.index_after(start), ruler.index_before(finish - 1) + 1)
            if start < finish
            else ()
        ):
            yield max(start, ruler.first_tick(index)), min(finish, ruler.last_tick(index) + 1)

    def closures(self, start: int, finish: int) -> list[str]:
        """The holidays and closures between two ticks."""
        times = self.clock.time(max(0, start)), self.clock.time(finish)
        return (
            [*dict.fromkeys(self.pattern.closures(wall_of(times[0]), wall_of(times[1])))]
            if times[0] and times[1]
            else []
        )


PLAIN_CLOCK = Clock("2001-01-01", "day")  # for a calendar that only names ticks


@lru_cache(maxsize=128)
def ruler_for(source: Any, clock: Clock | None, counts: Counts) -> Ruler:
    """`source` is a granularity, a calendar, or a tuple of calendars that must all be working."""
    for each in source if isinstance(source, tuple) else (source,):
        if clock is None and (not isinstance(each, Calendar) or each.needs_clock):
            raise UsageError(f"{name_of(each)} needs a plan with a clock")
    return Ruler(source, clock or PLAIN_CLOCK, counts)


def repeats_by(rulers: Iterable[Ruler], start: int, reach: int) -> int:
    """A tick by which, from `start` on, they have shown every pattern that is `reach` ticks long.

    That takes one common period, which with months or daylight saving is 400 years. But the clocks
    change on the same weekday every year, and any three years in a row come up within 28.
    """
    rulers = list(rulers)
    clock, patterns = rulers[0].clock, [each.pattern for each in rulers]
    start = max(start, *(each.settled for each in rulers))
    period = lcm(*(each.period for each in rulers))
    year = YEAR // clock.seconds + 1
    if period <= 33 * year or DAY % clock.seconds:
        return start + period
    if reach <= year // 6 and all(WEEK % each.period == 0 for each in patterns):
        return start + year * 3 // 2
    if reach <= year * 9 // 10 and all(each.yearly for each in patterns):
        first = (clock.start + start * clock.seconds) // YEAR + 1
        centuries = (each for each in range(first, first + 34) if each % 100 == 0 and each % 400)
        return start + (next(centuries, first) - first + 33) * year
    return start + period
