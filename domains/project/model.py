"""A project as a planner's tool holds it. Times are wall-clock datetimes, and lengths seconds."""

from collections.abc import Iterator
from datetime import datetime
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from ozone.calendars import Calendar

MINUTE, HOUR, DAY = 60, 3600, 86400
YEARS = range(1900, 2500)
LONGEST = 200 * 365 * DAY
STANDARD = Calendar("Standard", "08:00-12:00, 13:00-17:00")


class Length(NamedTuple):
    """Seconds of working time, unless it is elapsed, or a percentage of another duration."""

    amount: float = 0
    is_elapsed: bool = False
    is_percent: bool = False


NO_TIME = Length()


class Link(NamedTuple):
    """`kind` is FS, SS, FF or SF: the point of the predecessor, and then that of the successor."""

    source: str
    kind: str = "FS"
    lag: Length = NO_TIME


class Constraint(IntEnum):
    """With Microsoft Project's numbers."""

    AS_SOON_AS_POSSIBLE = 0
    AS_LATE_AS_POSSIBLE = 1
    MUST_START_ON = 2
    MUST_FINISH_ON = 3
    START_NO_EARLIER_THAN = 4
    START_NO_LATER_THAN = 5
    FINISH_NO_EARLIER_THAN = 6
    FINISH_NO_LATER_THAN = 7

    @cached_property
    def is_dated(self) -> bool:
        return self >= Constraint.MUST_START_ON

    @cached_property
    def is_on_finish(self) -> bool:
        return "FINISH" in self.name

    @cached_property
    def pushes(self) -> bool:
        return self.is_dated and "LATER" not in self.name

    @cached_property
    def holds_back(self) -> bool:
        return self.is_dated and "EARLIER" not in self.name

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").lower()


class Assignment(NamedTuple):
    """`seconds` is how long the resource has yet to work, if not all the time, after a `delay`."""

    resource: str
    units: float = 1
    seconds: int | None = None
    delay: int = 0


@attrs.define
class Supply:
    capacity: float = 1
    calendar: Calendar | None = None


@attrs.define
class Entry:
    """One task. Of work that has begun, `remaining` is left, and goes on no sooner than `resumes`.

    `idle` is the working time in the splits of what is left, and `delay` a levelling delay.
    `stated` holds the file's own results, which are only compared with ours.
    """

    id: str
    name: str | None = None
    parent: str | None = None
    duration: Length = NO_TIME
    links: list[Link] = attrs.field(factory=list)
    constraint: Constraint = Constraint.AS_SOON_AS_POSSIBLE
    constraint_date: datetime | None = None
    deadline: datetime | None = None
    calendar: Calendar | None = None
    heeds_resources: bool = True  # their calendars
    assignments: list[Assignment] = attrs.field(factory=list)
    manual: tuple[datetime, datetime] | None = None
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    remaining: int = 0
    resumes: datetime | None = None
    idle: int = 0
    delay: int = 0
    estimate: tuple[int, ...] | None = None  # the least, likely and most duration
    stated: dict[str, Any] = attrs.field(factory=dict)

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id

    def times(self) -> Iterator[datetime]:
        own = (
            self.constraint_date,
            self.deadline,
            self.actual_start,
            self.actual_finish,
            self.resumes,
        )
        return filter(None, (*own, *(self.manual or ())))

    @property
    def done(self) -> float:
        if self.actual_finish or not self.actual_start:
            return float(self.actual_finish is not None)
        return max(0, 1 - self.remaining / self.duration.amount) if self.duration.amount else 0


@attrs.define
class Project:
    """`date` is its start, or with `from_finish` its finish. Each entry follows its parent."""

    date: datetime
    entries: list[Entry]
    resources: dict[str, Supply] = attrs.field(factory=dict)
    calendar: Calendar = STANDARD
    calendars: list[Calendar] = attrs.field(factory=list)  # others, in use or not
    from_finish: bool = False
    splits_begun_work: bool = True  # whether what is left of it waits for its links
    day: int = 8 * HOUR
    week: int = 40 * HOUR
    title: str = "Plan"


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def some(things: list[Any], most: int = 6) -> str:
    more = f" and {len(things) - most:,} more" if len(things) > most else ""
    return ", ".join(map(str, things[:most])) + more
