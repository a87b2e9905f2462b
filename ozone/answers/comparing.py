"""What `diff` answers."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from conflicts import UsageError
from conflicts.wording import counted, listed, quoted
from ozone.answers.answer import Answer, table
from ozone.files.events_reader import entries_in
from ozone.files.formats import Opened, ending_of
from ozone.files.source import Source, placed_in
from ozone.files.trees import check_keys, parse_json
from ozone.reports import report_of
from relations.clock import parsed
from relations.values import text, whole


class Times(NamedTuple):
    title: str | None
    ticks: tuple[int, ...]
    dates: tuple[Any, ...] | None


def times_in(source: Source, format: str | None, options: dict[str, Any]) -> dict[str, Times]:
    if ending_of(Path(source.name)) == "json":
        with placed_in(source):
            if isinstance(tree := parse_json(source), dict) and "format" not in tree:
                check_keys(tree, tuple(tree), ["activities"])
                printed = (each for each, _ in entries_in(source, tree, "activities"))
                return dict(_printed(each) for each in printed if each.get("possible", True))
    file = Opened(source, format, options)
    report = file.document.report() if file.document else report_of(file.load())
    return {
        row.name: Times(row.title, row.span, report.clock and (*map(report.at, row.span),))
        for row in report.rows
        if row.span
    }


def _printed(entry: dict[str, Any]) -> tuple[str, Times]:
    keys = ("est", "eft") if "est" in entry else ("start", "finish")
    check_keys(entry, tuple(entry), ("name", *keys))
    dates = tuple(parsed(entry[f"{key}_at"], key) for key in keys if entry.get(f"{key}_at"))
    if not all(isinstance(each, datetime) for each in dates):
        raise UsageError(f"{quoted(str(dates[0]))} has no time of day")
    ticks = tuple(whole(entry[key], key) for key in keys)
    title = str(entry["title"]) if entry.get("title") else None
    return text(entry["name"], "name"), Times(title, ticks, dates if len(dates) == 2 else None)


def diff_answer(old: dict[str, Times], new: dict[str, Times]) -> Answer:
    """By the wall clock if both have dates, since their ticks may count from different origins."""
    is_dated = all(each.dates for side in (old, new) for each in side.values())

    def span(times: Times) -> list[Any]:
        return (
            [each.replace(tzinfo=None) for each in times.dates or ()]
            if is_dated
            else [*times.ticks]
        )

    def spelt(time: Any) -> Any:
        return time.isoformat() if isinstance(time, datetime) else time

    changed = {name: (span(old[name]), span(each)) for name, each in new.items() if name in old}
    changed = {name: spans for name, spans in changed.items() if spans[0] != spans[1]}
    ends = [max((span(each)[1] for each in side.values()), default=None) for side in (old, new)]
    fields: dict[str, Any] = {
        "changed": [
            {"name": name, "old": [*map(spelt, was)], "new": [*map(spelt, now)]}
            for name, (was, now) in changed.items()
        ],
        "moved": [name for name, (was, now) in changed.items() if was[0] != now[0]],
        "added": [name for name in new if name not in old],
        "removed": [name for name in old if name not in new],
        "finish": {"old": spelt(ends[0]), "new": spelt(ends[1])},
    }

    def lines() -> Iterable[str]:
        rows = (
            [
                f"{name} {new[name].title or ''}",
                *map(_shown, (was[0], now[0])),
                _shift(now[0] - was[0]),
                *map(_shown, (was[1], now[1])),
            ]
            for name, (was, now) in changed.items()
        )
        header = ("activity", "old start", "new start", "shift", "old finish", "new finish")
        yield from (*table(header, rows, range(1, 6)), "") if changed else ()
        yield f"{counted(len(changed), 'activity has', 'activities have')} other times."
        for key in ("added", "removed"):
            yield from [f"{key.title()}: {listed(fields[key], most=50)}."] if fields[key] else ()
        if ends[0] == ends[1]:
            yield f"The finish stays at {_shown(ends[0])}."
        else:
            yield f"The finish moves from {_shown(ends[0])} to {_shown(ends[1])}."

    return Answer("consistent", fields, lines)


def _shown(time: Any) -> str:
    return time.isoformat(" ", "minutes") if isinstance(time, datetime) else str(time)


def _shift(amount: Any) -> str:
    if isinstance(amount, int):
        return f"{amount:+}"
    hours = amount.total_seconds() / 3600
    return f"{hours:+.3g}h" if abs(hours) < 24 else f"{round(hours / 24, 1):+g}d"
