"""What a Gantt chart draws, as plain data for both the page and the picture.

With a clock, a place on the time axis is the wall time in seconds since 1970; otherwise a tick.
"""

from collections import Counter, defaultdict
from datetime import datetime
from functools import cache, partial
from itertools import accumulate, islice
from math import isinf
from typing import Any

from conflicts import UsageError
from ozone.calendars import WorkingTime
from ozone.reports.report import Report, Row
from relations.clock import wall_of

EPOCH = datetime(1970, 1, 1)
MAY_BE_ZERO = ("level", "due", "latest")
MOST_BREAKS = 50_000


def place_of(tick: Any, clock: Any) -> Any:
    if tick is None or clock is None:
        return tick
    if (time := clock.time(tick)) is None:
        raise UsageError(f"the tick {tick} lies past the year 9998, and cannot be drawn")
    return int((time.replace(tzinfo=None) - EPOCH).total_seconds())


def tick_at(place: int, clock: Any) -> int:
    return place if clock is None else int(clock.tick_at(wall_of(EPOCH) + place))


def chart_of(report: Report) -> dict[str, Any]:
    place = cache(partial(place_of, clock=report.clock))

    def entry(row: Row) -> dict[str, Any]:
        fields = {
            "name": row.name,
            "title": row.title,
            "level": row.level,
            "summary": row.is_summary,
            "span": row.span and [*map(place, row.span)],
            "latest": place(row.latest),
            "slack": None if isinf(row.slack) else report.spelt_slack(row),
            "critical": row.is_critical,
            "segments": [[*map(place, each)] for each in row.segments],
            "before": row.before and [*map(place, row.before)],
            "due": place(row.due),
            "done": row.done,
            "uses": row.uses,
            "blamed": ("activity", row.name) in report.blamed,
        }
        return {
            key: value
            for key, value in fields.items()
            if value or (value == 0 and key in MAY_BE_ZERO)
        }

    spans = [each for row in report.rows for each in (row.span, row.before) if each]
    first = min((each[0] for each in spans), default=0)
    last = max((each[1] for each in spans), default=0)
    dues = (row.due for row in report.rows if row.due is not None)
    last = max([first + 1, last, *(each for each in dues if each <= 2 * last - first)])
    number = {row.name: at for at, row in enumerate(report.rows)}
    findings = (*report.missed, *report.broken)
    return {
        "title": report.title,
        "caption": "\n".join(filter(None, [report.caption, *(each.message for each in findings)])),
        "dated": report.clock is not None,
        "now": place(report.now) if report.now else None,
        "range": [place(first), place(last)],
        "rows": [*map(entry, report.rows)],
        "links": [
            [
                number[each.source],
                each.source_point,
                number[each.target],
                each.target_point,
                _state(report, each, number),
            ]
            for each in report.arrows
        ],
        "breaks": [[place(a), place(b)] for a, b in _breaks(report, first, last)],
        "loads": [
            {
                "name": name,
                "capacity": report.capacities[name],
                "steps": [[place(a), b] for a, b in steps],
            }
            for name, steps in _loads(report).items()
        ],
    }


def _state(report: Report, arrow: Any, number: dict[str, int]) -> str:
    if ("relation", arrow.name) in report.blamed:
        return "blamed"
    ends = (report.rows[number[each]] for each in (arrow.source, arrow.target))
    return (
        "broken"
        if arrow.is_broken
        else "critical"
        if all(each.is_critical for each in ends)
        else "plain"
    )


def _breaks(report: Report, first: int, last: int) -> list[tuple[int, int]]:
    if report.calendar is None:
        return []
    worked = list(
        islice(WorkingTime(report.clock, report.calendar).spans(first, last), MOST_BREAKS)
    )
    edges = [first, *(edge for span in worked for edge in span), last]
    breaks = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
    return breaks[:-1] if len(worked) == MOST_BREAKS else breaks


def _loads(report: Report) -> dict[str, list[tuple[int, float]]]:
    """For each resource that is used: the times at which its load changes, and the new load."""
    changes: dict[str, Any] = defaultdict(Counter)
    for row in report.rows:
        for name, amount in row.uses.items() if row.span else ():
            for start, finish in row.segments or [row.span or (0, 0)]:
                changes[name][start] += amount
                changes[name][finish] -= amount
    loads = {}
    for name in filter(changes.__contains__, report.capacities):
        times = sorted(changes[name])
        totals = accumulate(map(changes[name].__getitem__, times))
        loads[name] = [(time, round(total, 6)) for time, total in zip(times, totals, strict=True)]
    return loads
