"""Arithmetic in working time and in granules, without a plan."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from conflicts import UsageError
from ozone.calendars.ruler import Counts, ruler_for
from ozone.kernel.layout import HORIZON
from relations.calendars import Calendar
from relations.clock import Clock
from relations.dated import When
from relations.granularities import Unit, checked_cover, checked_unit
from relations.values import natural, whole


class WorkingTime:
    """The ticks from a clock's origin on in which all the calendars work, numbered from 0."""

    def __init__(self, clock: Clock | None, *calendars: Calendar) -> None:
        if not calendars or not all(isinstance(each, Calendar) for each in calendars):
            raise UsageError("working time needs a clock, and then one or more calendars")
        self._ruler = ruler_for(calendars, clock, Counts.TICKS)

    def before(self, tick: int) -> int:
        """How many of them lie before a tick."""
        return self._ruler.index_after(tick)

    def start_of(self, number: int) -> int:
        """The tick that has that number. An `IndexError` if there is none."""
        if not -HORIZON < (tick := self._ruler.first_tick(number)) < HORIZON:
            raise IndexError(number)
        return tick

    def spans(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The parts of `[start, end)` that are worked."""
        return self._ruler.stretches(start, end)


def _tick(clock: Clock, time: When, end: bool = False) -> int:
    return natural(
        clock.ticks(time, end=end) if isinstance(time, date | str) else time,
        "a time, in ticks from the origin,",
    )


def work_between(clock: Clock, calendar: Calendar, start: When, end: When) -> int:
    """The working ticks in `[start, end)`. A date as `end` counts in full."""
    ruler = ruler_for(checked_cover(calendar, "calendar"), clock, Counts.TICKS)
    return ruler.index_after(_tick(clock, end, True)) - ruler.index_after(_tick(clock, start))


def granules_between(clock: Clock, unit: Unit, start: When, end: When) -> int:
    """The granules that have a tick in `[start, end)`. A date as `end` counts in full."""
    ruler = ruler_for(checked_unit(unit, "unit"), clock, Counts.GRANULES)
    first, last = _tick(clock, start), _tick(clock, end, True) - 1
    return max(0, ruler.index_before(last) - ruler.index_after(first) + 1) if first <= last else 0


def add_work(clock: Clock, calendar: Calendar, time: When, work: int | timedelta | str) -> datetime:
    """When that much work from `time` is done; or for a negative amount, when it must begin."""
    ruler = ruler_for(checked_cover(calendar, "calendar"), clock, Counts.TICKS)
    amount = clock.ticks(work) if isinstance(work, timedelta | str) else whole(work, "work")
    tick = _tick(clock, time, amount < 0)
    index = ruler.index_after(tick) + amount
    if amount:
        tick = ruler.first_tick(index) if amount < 0 else ruler.first_tick(index - 1) + 1
    if abs(tick) >= HORIZON or (found := clock.time(tick)) is None:
        where = f"between the clock's origin and {time}" if amount < 0 else f"after {time}"
        raise UsageError(f"{ruler.name} has too little working time {where}")
    return found
