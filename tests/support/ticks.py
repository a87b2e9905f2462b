"""Granularities and calendars as explicit lists of ticks, made with `datetime` alone."""

from bisect import bisect_left
from datetime import UTC, timedelta
from functools import cache
from itertools import accumulate
from zoneinfo import ZoneInfo

KEYS = {
    "hour": lambda time: time.astimezone(UTC),
    "day": lambda time: time.date(),
    "week": lambda time: time.isocalendar()[:2],
    "month": lambda time: (time.year, time.month),
    "quarter": lambda time: (time.year, (time.month - 1) // 3),
    "year": lambda time: time.year,
}


@cache
def local_times(origin, zone, hours, count):
    """When each tick of that many hours begins; ticks of 24 go by the date."""
    start = origin.replace(tzinfo=ZoneInfo(zone))
    if hours == 24:
        return [start + timedelta(days=tick) for tick in range(count)]
    return [
        (start.astimezone(UTC) + timedelta(hours=hours * tick)).astimezone(start.tzinfo)
        for tick in range(count)
    ]


def key_of(unit, time):
    if unit in KEYS:
        return KEYS[unit](time)
    in_office = unit in ("bhday", "business_hour")
    if time.weekday() > 4 or (in_office and not 9 <= time.hour < 17):
        return None
    return KEYS["day" if unit == "bhday" else unit.removeprefix("business_")](time)


def numbered(keys):
    """The index of each tick's granule, or None."""
    index = {}
    return [None if key is None else index.setdefault(key, len(index)) for key in keys]


@cache
def indexes(unit, *clock):
    return numbered(key_of(unit, time) for time in local_times(*clock))


def worked_before(is_working):
    return list(accumulate(is_working, initial=0))


def arc_consistent(domains, constraints):
    """AC-3 on sets. A constraint is `(x, y, index at x, index at y, low, high)`."""
    domains = {name: set(values) for name, values in domains.items()}
    arcs = [*constraints, *((y, x, b, a, -high, -low) for x, y, a, b, low, high in constraints)]
    todo = list(arcs)
    while todo:
        x, y, at_x, at_y, low, high = todo.pop()
        known = sorted({at_x[time] for time in domains[x]} - {None})
        kept = {
            time
            for time in domains[y]
            if at_y[time] is not None and _any_within(known, at_y[time] - high, at_y[time] - low)
        }
        if kept != domains[y]:
            domains[y] = kept
            if not kept:
                return None
            todo += [arc for arc in arcs if arc[0] == y]
    return domains


def _any_within(ordered, low, high):
    at = bisect_left(ordered, low)
    return at < len(ordered) and ordered[at] <= high
