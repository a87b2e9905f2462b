"""Calendars as plain days: a week, and the dates that differ from it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from domains.project.model import DAY, MINUTE
from ozone import Clock
from ozone.calendars import Calendar, Closed, Open, WorkingTime

Hours = tuple[tuple[int, int], ...]  # seconds within one day
Groups = Sequence[Sequence[Calendar]]  # it works when all the calendars of some group do

MONDAY = date(2001, 1, 1)
YEAR = timedelta(366)


class Days(NamedTuple):
    week: tuple[Hours, ...]  # from Monday
    dates: dict[date, Hours]

    def on(self, day: date) -> Hours:
        return self.dates.get(day, self.week[day.weekday()])


def joined(spans: Iterable[tuple[int, int]]) -> Hours:
    result: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return tuple(result)


def days_of(groups: Groups, first: date, last: date) -> Days:
    """What recurs for ever is listed from `first` to `last`; all other exceptions in full."""
    layers = [layer for group in groups for each in group for layer in each.layers()]
    edges = [first, last] if any(each.holidays for each in layers) else []
    for each in (each for layer in layers for each in layer.exceptions):
        end = each.until + (each.last - each.first) if each.until else each.last
        edges += (
            [max(first, each.first), last] if each.every and not each.until else [each.first, end]
        )
    edges = [each.date() if isinstance(each, datetime) else each for each in edges]
    bare = [
        [Calendar(each.name, each.week) for each in group]
        for group in groups
        if all(any(each.week) for each in group)
    ]
    week = tuple(_sampled(bare, MONDAY, 7))
    if not edges:
        return Days(week, {})
    hours = _sampled(groups, min(edges), (max(edges) - min(edges)).days + 2)
    dated = ((min(edges) + timedelta(at), each) for at, each in enumerate(hours))
    return Days(week, {day: each for day, each in dated if each != week[day.weekday()]})


def _sampled(groups: Groups, first: date, count: int) -> list[Hours]:
    spans, clock = defaultdict(list), Clock(first, "minute")
    for group in groups:
        for opens, closes in WorkingTime(clock, *group).spans(0, count * DAY // MINUTE):
            start, end = opens * MINUTE, closes * MINUTE
            for day in range(start // DAY, -(-end // DAY)):
                spans[day].append((max(0, start - day * DAY), min(DAY, end - day * DAY)))
    return [joined(spans[day]) for day in range(count)]


def runs_of(
    dates: dict[date, tuple[Hours, str | None]],
) -> list[tuple[date, date, Hours, str | None]]:
    """Days in a row that have the same hours and name, each as its first and last."""
    runs: list[tuple[date, date, Hours, str | None]] = []
    for day, terms in sorted(dates.items()):
        is_next = runs and runs[-1][1:] == (day - timedelta(1), *terms)
        runs.append((runs.pop()[0] if is_next else day, day, *terms))
    return runs


def exceptions_for(dates: dict[date, tuple[Hours, str | None]]) -> tuple[Closed | Open, ...]:
    return tuple(
        Open(first, last, hours=hours, name=name) if hours else Closed(first, last, name=name)
        for first, last, hours, name in runs_of(dates)
    )


def combined(groups: Groups, first: date, last: date) -> Calendar:
    if len(groups) == len(groups[0]) == 1:
        return groups[0][0]
    week, dates = days_of(groups, first, last)
    name = " or ".join(" and ".join(each.name for each in group) for group in groups)
    return Calendar(name, week, exceptions_for({day: (each, None) for day, each in dates.items()}))
