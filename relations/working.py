"""A calendar as a pattern: the spans of wall time in which it works."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from math import lcm
from typing import Any

from conflicts import UsageError
from relations.calendars import YEARLY, Calendar, Exceptional, is_day, public_holidays
from relations.clock import DAY, ERA, WEEK, Clock, in_words, wall_of
from relations.hours import Hours, spelt_hours
from relations.patterns import Cover, Pattern, Span, check_size, joined

LAST_HOLIDAY = date(2100, 12, 31)  # as far as the `holidays` package goes
ERA_DAYS = ERA // DAY

Ruling = tuple[Hours | None, str | None]  # a day's hours, None for the usual ones; and why


class Working(Pattern):
    """It has spans, and no granules. Days count from 0, the first of the year 1."""

    def __init__(self, calendar: Calendar, clock: Clock, is_strict: bool = True) -> None:
        """`is_strict` refuses hours that split a tick."""
        self.calendar, self.clock = calendar, clock
        self.layers = calendar.layers()[::-1]
        self.week = calendar.week
        worked = Counter(hours for hours in self.week if hours)
        self.usual: Hours = worked.most_common(1)[0][0] if worked else ((0, DAY),)
        entries = [each for layer in self.layers for each in layer.exceptions]
        endless = [each.every for each in entries if each.every and not each.until]
        self.period = lcm(WEEK, *(ERA if every == YEARLY else every * DAY for every in endless))
        self.yearly = all(every in (YEARLY, 1, 7) for every in endless)
        ends = [
            self._wall(each.until or each.last) + 367 * DAY * bool(each.until) for each in entries
        ]
        ends += [wall_of(LAST_HOLIDAY) for layer in self.layers if layer.holidays]
        self.settled = max(ends) + 3 * DAY if ends else 0
        if is_strict:
            self._check_ticks(
                [*self.week, *(getattr(each, "hours", None) or () for each in entries)]
            )

    def _check_ticks(self, days: list[Hours]) -> None:
        tick = self.clock.seconds
        if tick > DAY:
            raise UsageError(
                f"its days are finer than a tick, which is {in_words(tick)}", repr(self.calendar)
            )
        for hours in days if tick < DAY else ():
            if any((edge - self.clock.start) % tick for span in hours for edge in span):
                cause = f"the hours {spelt_hours(hours)} split a tick, which is {in_words(tick)}"
                raise UsageError(cause, repr(self.calendar))

    def _wall(self, moment: Any) -> int:
        if isinstance(moment, int):
            time = self.clock.time(moment)
            return wall_of(time) if time else self.clock.start + moment * self.clock.seconds
        if isinstance(moment, datetime) and moment.tzinfo:
            return wall_of(moment.astimezone(self.clock.zone))
        return wall_of(moment)

    def spans(self, start: int, end: int) -> list[Span]:
        first, last = start // DAY - 1, end // DAY + 1
        check_size(last - first)
        rulings = self._rulings(first, last)
        spans: list[Span] = []
        for day in range(first, last):
            hours = rulings[day][0] if day in rulings else self.week[day % 7]
            if hours is None:
                hours = self.week[day % 7] or self.usual
            if hours and self.clock.is_civil:
                hours = ((0, DAY),)  # a tick is a day, and any work makes it a working day
            spans += [(day * DAY + opens, day * DAY + closes) for opens, closes in hours]
        spans = joined(spans)
        for layer in self.layers:
            timed = [
                (each.is_open, self._exact(each))
                for each in layer.exceptions
                if not is_day(each.first)
            ]
            if timed:
                spans = joined(sorted([*spans, *(span for is_open, span in timed if is_open)]))
                closed = joined(sorted(span for is_open, span in timed if not is_open))
                edges = [first * DAY, *(edge for span in closed for edge in span), last * DAY + DAY]
                between = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
                spans = Cover(between).part_of(spans)
        return spans

    def _exact(self, entry: Exceptional) -> Span:
        """A tick that is partly closed is closed."""
        tick, zero = self.clock.seconds, self.clock.start
        start, end = self._wall(entry.first) - zero, self._wall(entry.last) - zero
        if entry.is_open:
            return zero + start + -start % tick, zero + end - end % tick
        return zero + start - start % tick, zero + end + -end % tick

    def _rulings(self, first: int, last: int) -> dict[int, Ruling]:
        """The days that are not as the week has them. Each ruling overrides those before it."""
        rulings: dict[int, Ruling] = {}
        for layer in self.layers:
            if layer.holidays:
                rulings.update(
                    (day, ((), name)) for day, name in _holidays(layer.holidays, first, last)
                )
            dated = (each for each in layer.exceptions if is_day(each.first))
            for entry in sorted(dated, key=_strength):
                ruling = getattr(entry, "hours", ()), entry.name
                rulings.update(dict.fromkeys(_days_of(entry, first, last), ruling))
        return rulings

    def closures(self, start: int, end: int) -> list[str]:
        first, last = start // DAY, min(-(-end // DAY), start // DAY + 1000)
        days = defaultdict(list)
        for day, (hours, name) in sorted(self._rulings(first, last).items()):
            if hours == () and self.week[day % 7] and first <= day < last:
                days[name or "a closure"].append(_date(day))
        found = [
            f"{name} ({each[0]})" if len(each) == 1 else f"{name} ({each[0]} to {each[-1]})"
            for name, each in days.items()
        ]
        for entry in (
            each for layer in self.layers for each in layer.exceptions if not is_day(each.first)
        ):
            opens, closes = self._exact(entry)
            if not entry.is_open and opens < end and start < closes:
                found.append(f"{entry.name or 'a closure'} ({entry.first} to {entry.last})")
        return found


def _strength(entry: Exceptional) -> tuple[Any, ...]:
    return (
        not entry.every,
        entry.first - entry.last,
        not entry.is_open,
        getattr(entry, "hours", None) or (),
    )


def _date(day: int) -> date:
    return date.fromordinal(day + 1 if day < 9000 * 365 else day % ERA_DAYS + 20 * ERA_DAYS + 1)


def _days_of(entry: Exceptional, first: int, last: int) -> Iterator[int]:
    begins, length = entry.first.toordinal() - 1, (entry.last - entry.first).days + 1
    last = min(last, entry.until.toordinal() + length - 1) if entry.until else last
    starts: Any = [begins]
    if entry.every == YEARLY:
        years = range(
            max(entry.first.year, first * 400 // ERA_DAYS - 1), last * 400 // ERA_DAYS + 3
        )
        starts = filter(None, (_in_year(entry.first, year) for year in years))
    elif entry.every:
        starts = range(
            begins + max(0, first - length - begins) // entry.every * entry.every, last, entry.every
        )
    for start in starts:
        if not entry.until or start < entry.until.toordinal():
            yield from range(max(first, start), min(last, start + length))


def _in_year(day: date, year: int) -> int | None:
    """None for 29 February in a year without one."""
    eras, year = divmod(year - 1, 400)
    try:
        return eras * ERA_DAYS + day.replace(year=year + 1).toordinal() - 1
    except ValueError:
        return None


def _holidays(place: str, first: int, last: int) -> list[tuple[int, str]]:
    last = min(last, LAST_HOLIDAY.toordinal())
    if not 0 < first < last:
        return []
    known = public_holidays(place)
    return [(day.toordinal() - 1, known[day]) for day in known[_date(first) : _date(last)]]
