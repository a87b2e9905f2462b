"""What is shown of a plan: a row for each activity, and the links between them."""

from collections.abc import Sequence
from datetime import datetime
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from conflicts import FileError
from ozone.activities.bounds import Bounds
from ozone.files.text import write_text
from relations import Point
from relations.values import Time

Span = tuple[int, int]


@attrs.define
class Row:
    """Times are ticks. `span` is where it is drawn, and None if it is ruled out.

    `slack` is in working ticks where there is a calendar, and `latest` its finish if it takes all
    that. `before` is its span before a repair, and `done` the share of it that is complete.
    """

    name: str
    title: str | None
    level: int  # 0 at the top
    is_summary: bool
    span: Span | None
    bounds: Bounds
    slack: Time = inf
    latest: int | None = None
    uses: dict[str, float] = attrs.field(factory=dict)
    segments: Sequence[Span] = ()
    due: int | None = None
    before: Span | None = None
    done: float = 0
    is_elapsed: bool = False  # and so is its slack

    @property
    def is_critical(self) -> bool:
        return self.span is not None and self.slack <= 0 and self.done < 1


class Arrow(NamedTuple):
    """`lag` is in ticks, of working time if its relation counts those."""

    name: str
    source: str
    source_point: Point
    target: str
    target_point: Point
    lag: int = 0
    is_broken: bool = False


class Finding(NamedTuple):
    """Something wrong with an activity or a link, by so many ticks."""

    name: str
    by: int
    message: str


class Change(NamedTuple):
    """Were it made, the activity could start at `start`."""

    kind: str
    name: str
    start: int
    message: str


class Reason(NamedTuple):
    """`culprits` are the kinds and names of the constraints that hold a start."""

    start: Time
    message: str
    culprits: list[tuple[str, str]]
    changes: list[Change]


@attrs.define(kw_only=True)
class Report:
    """`broken` are links that a date overrides, and `differences` those from a file's own dates.

    The chart shows `caption`, and lights up the activities and links that are `blamed`.
    """

    rows: list[Row]
    arrows: list[Arrow] = attrs.field(factory=list)
    capacities: dict[str, float] = attrs.field(factory=dict)
    clock: Any = None
    calendar: Any = None
    is_zoneless: bool = False
    now: int = 0
    day: int | None = None  # the ticks in a working day, if lengths are to be shown in those
    exact: bool = False
    missed: list[Finding] = attrs.field(factory=list)
    broken: list[Finding] = attrs.field(factory=list)
    differences: list[Finding] = attrs.field(factory=list)
    title: str = "Plan"
    caption: str = ""
    blamed: set[tuple[str, str]] = attrs.field(factory=set)  # "activity" or "relation", and a name

    @property
    def finish(self) -> int:
        return max((row.span[1] for row in self.rows if row.span and not row.level), default=0)

    def at(self, tick: Time | None) -> datetime | None:
        time = None if tick is None or self.clock is None else self.clock.time(tick)
        return time.replace(tzinfo=None) if time and self.is_zoneless else time

    def spelt_slack(self, row: Row) -> str:
        ticks = int(row.slack)
        if self.day and row.is_elapsed:
            return f"{round(ticks * self.clock.seconds / 86400, 2):g}ed"
        if self.day:
            return f"{round(ticks / self.day, 2):g}d"
        if self.clock and not self.clock.is_civil:
            return f"{round(ticks * self.clock.seconds / 3600, 2):g}h"
        return str(ticks)

    def records(self) -> list[dict[str, Any]]:
        """A flat mapping for each row, as `pandas.DataFrame` takes them.

        Times are datetimes if there is a clock, and None where there is no limit.
        """

        def shown(tick: Any) -> Any:
            return self.at(tick) if self.clock else None if tick in (inf, -inf) else tick

        return [
            {
                "name": row.name,
                "title": row.title,
                "level": row.level,
                "summary": row.is_summary,
                **dict(zip(("start", "finish"), map(shown, row.span or (None, None)), strict=True)),
                **{name: shown(tick) for name, tick in row.bounds._asdict().items()},
                "slack": None if row.slack in (inf, -inf) else row.slack,
                "critical": row.is_critical,
                "uses": ", ".join(row.uses),
            }
            for row in self.rows
        ]

    def html(self) -> str:
        """A Gantt chart as one page, which needs no network."""
        from ozone.reports.page import page_of

        return page_of(self)

    def svg(self) -> str:
        """A Gantt chart as a picture."""
        from ozone.reports.picture import picture_of

        return picture_of(self)

    _repr_svg_ = svg

    def ics(self) -> str:
        """An iCalendar event for each leaf."""
        from ozone.reports.events import calendar_of

        return calendar_of(self)

    def written_as(self, path: Path) -> str:
        write = {".html": self.html, ".htm": self.html, ".svg": self.svg, ".ics": self.ics}
        if path.suffix.lower() not in write:
            raise FileError("its name must end in .html, .svg or .ics", file=str(path))
        return write[path.suffix.lower()]()

    def save(self, path: str | PathLike[str]) -> None:
        """As `.html`, `.svg` or `.ics`."""
        write_text(Path(path), self.written_as(Path(path)))
