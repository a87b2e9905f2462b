"""A plan's clock: what ticks mean as dates and times.

A *wall* time is what a clock on the wall shows, in seconds since the year 1 began.
"""

import re
from datetime import UTC, date, datetime, timedelta
from functools import cached_property, lru_cache
from math import isinf
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import attrs

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from relations.values import LARGEST, Time

MINUTE, HOUR, DAY = 60, 3600, 86400
WEEK = 7 * DAY
ERA = 146097 * DAY  # 400 years, after which the Gregorian calendar repeats, weekdays and all
SECONDS = {"second": 1, "minute": MINUTE, "hour": HOUR, "day": DAY, "week": WEEK}
FIRST = datetime(1, 1, 1)
RULES_BY = 2100  # the year from which every zone follows a yearly rule, or none

_LENGTH = re.compile(rf"\s*(-?[0-9]{{1,15}})?\s*({'|'.join(SECONDS)})s?\s*")


def wall_of(moment: date) -> int:
    seconds = (moment.toordinal() - 1) * DAY
    if isinstance(moment, datetime):
        seconds += moment.hour * HOUR + moment.minute * MINUTE + moment.second
    return seconds


def seconds_in(length: Any, what: str) -> int:
    """Of a timedelta, or of words such as "hour" or "15 minutes"."""
    if isinstance(length, timedelta) and not length.microseconds:
        return length.days * DAY + length.seconds
    if isinstance(length, str) and (match := _LENGTH.fullmatch(length.lower())):
        return int(match[1] or 1) * SECONDS[match[2]]
    raise UsageError(f"{what} must be like 'hour' or '15 minutes', not {quoted(length)}")


def in_words(seconds: int) -> str:
    unit = next(name for name, size in reversed(SECONDS.items()) if seconds % size == 0)
    return unit if seconds == SECONDS[unit] else f"{seconds // SECONDS[unit]} {unit}s"


def parsed(moment: Any, what: str) -> date:
    """A date or a datetime, which may be given in ISO 8601."""
    if isinstance(moment, date):
        return moment
    for cls in (date, datetime) if isinstance(moment, str) else ():
        try:
            return cls.fromisoformat(moment.strip())
        except ValueError:
            continue
    raise UsageError(
        f"{what} must be like '2027-01-04' or '2027-01-04T08:00', not {quoted(moment)}"
    )


def _zone(name: Any) -> ZoneInfo:
    if isinstance(name, ZoneInfo) and name.key:
        return name
    try:
        return ZoneInfo(name)
    except (KeyError, OSError, TypeError, ValueError):
        hint = suggestion(name, available_timezones())
        raise UsageError(f"there is no time zone {quoted(name)}{hint}") from None


@attrs.frozen(init=False, slots=False, repr=False, hash=False)
class Clock:
    """Tick 0 begins at `origin`. A tick divides a day, or is a whole number of days.

    A tick shorter than a day is elapsed time. Any other goes by the date, whatever the clocks do.
    """

    origin: datetime = attrs.field(eq=datetime.isoformat)
    seconds: int  # in a tick
    zone: ZoneInfo = attrs.field(eq=str)

    def __init__(
        self, origin: date | str, tick: timedelta | str = "hour", zone: ZoneInfo | str | None = None
    ) -> None:
        seconds, given = seconds_in(tick, "the tick"), parsed(origin, "the origin")
        if seconds <= 0 or (seconds % DAY and DAY % seconds):
            raise UsageError(
                f"the tick must divide a day, or be whole days; {quoted(tick)} is neither"
            )
        if not 2 <= given.year <= 9000:
            raise UsageError(f"the origin must be from the year 2 to 9000, not {given.year}")
        own = getattr(given, "tzinfo", None)
        object.__setattr__(
            self,
            "zone",
            _zone(zone if zone is not None else own if isinstance(own, ZoneInfo) else "UTC"),
        )
        object.__setattr__(self, "seconds", seconds)
        object.__setattr__(self, "origin", self._placed(given, "the origin"))

    def ticks(self, value: date | timedelta | str, *, end: bool = False) -> int:
        """A time or a length in ticks. A date is that day's beginning, or with `end` its end."""
        if isinstance(value, timedelta) or (isinstance(value, str) and _LENGTH.fullmatch(value)):
            seconds = seconds_in(value, "a length")
        elif not isinstance(moment := parsed(value, "a time"), datetime):
            seconds = self._elapsed(wall_of(moment) + DAY * end)
        elif self.is_civil:
            seconds = wall_of(self._placed(moment, "the time")) - self.start
        else:
            placed = self._placed(moment, "the time")
            seconds = wall_of(placed) - _offset(placed) - self._instant
        if seconds % self.seconds:
            raise UsageError(
                f"{value} is not a whole number of ticks; a tick is {in_words(self.seconds)}"
            )
        if abs(seconds // self.seconds) > LARGEST:
            raise UsageError(f"{value} is past the limit of 2^53 ticks")
        return seconds // self.seconds

    def time(self, tick: Time) -> datetime | None:
        """When a tick begins, in the clock's zone. None for no limit, or past the year 9998."""
        if isinf(tick) or not 366 * DAY < self.start + tick * self.seconds < 9997 * 365.2425 * DAY:
            return None
        passed = timedelta(seconds=tick * self.seconds)
        if self.is_civil:
            return (self.origin + passed).astimezone(UTC).astimezone(self.zone)
        return (self.origin.astimezone(UTC) + passed).astimezone(self.zone)

    def length(self, ticks: int) -> timedelta:
        return timedelta(seconds=ticks * self.seconds)

    @property
    def is_civil(self) -> bool:
        return self.seconds >= DAY

    @cached_property
    def start(self) -> int:
        """The wall time of tick 0."""
        return wall_of(self.origin)

    def tick_at(self, wall: int) -> int:
        """The first tick that begins at that wall time or later."""
        return -(-self._elapsed(wall) // self.seconds)

    def _elapsed(self, wall: int) -> int:
        """A wall time that occurs twice counts as the first; one that is skipped, as the jump."""
        if self.is_civil or self.zone.key == "UTC":
            return wall - self.start
        if (steady := _steady_offset(self, wall // WEEK)) is not None:
            return wall - steady - self._instant
        before, after = self._offset_at(wall, 0), self._offset_at(wall, 1)
        while (
            before < after == self._offset_at(wall - MINUTE, 1)
            and self._offset_at(wall - MINUTE, 0) == before
        ):
            wall -= MINUTE
        return wall - before - self._instant

    def _offset_at(self, wall: int, fold: int) -> int:
        if wall > 20 * ERA:
            wall = wall % ERA + 10 * ERA
        moment = FIRST + timedelta(seconds=max(wall, 2 * DAY))
        offset = self.zone.utcoffset(moment.replace(fold=1) if fold else moment)
        return offset.days * DAY + offset.seconds if offset else 0

    @cached_property
    def _instant(self) -> int:
        return self.start - _offset(self.origin)

    @cached_property
    def changes_yearly(self) -> bool:
        """Whether the clocks go forward and back for ever."""
        seasons = (self._offset_at(7 * ERA + month * 30 * DAY, 0) for month in range(12))
        return not self.is_civil and len(set(seasons)) > 1

    @cached_property
    def settled(self) -> int:
        """The wall time from which the zone does every year what it will do 400 years later."""
        noons = range(wall_of(datetime(RULES_BY, 1, 1, 12)), self.start - DAY, -DAY)
        for noon in () if self.is_civil or self.zone.key == "UTC" else noons:
            if self._offset_at(noon, 0) != self._offset_at(noon + 6 * ERA, 0):
                return noon + 2 * DAY
        return self.start

    def _placed(self, moment: date, what: str) -> datetime:
        if not isinstance(moment, datetime):
            # A day whose midnight is skipped begins when the clocks jump.
            midnight = datetime(moment.year, moment.month, moment.day, tzinfo=self.zone)
            return midnight.astimezone(UTC).astimezone(self.zone)
        if moment.microsecond or not 2 <= moment.year <= 9998:
            raise UsageError(f"{what} {moment} must be whole seconds in the years 2 to 9998")
        local = moment if moment.tzinfo else moment.replace(tzinfo=self.zone)
        first, second = _offset(local.replace(fold=0)), _offset(local.replace(fold=1))
        if first < second:
            raise UsageError(
                f"{what} {moment:%Y-%m-%d %H:%M} does not exist: {local.tzinfo} skips it"
            )
        if first > second and not (moment.tzinfo or moment.fold):
            raise UsageError(
                f"{what} {moment:%Y-%m-%d %H:%M} occurs twice in {self.zone}; "
                f"give its offset, as in {local.isoformat(timespec='minutes')}"
            )
        return local.astimezone(self.zone)

    def __hash__(self) -> int:
        return self.start + self.seconds

    def __repr__(self) -> str:
        return f"Clock({self.origin.isoformat()!r}, {in_words(self.seconds)!r}, {self.zone.key!r})"


@lru_cache(maxsize=64)
def _steady_offset(clock: Clock, week: int) -> int | None:
    """None if the clocks change in that week, or next to it."""
    first, last = (clock._offset_at(wall, 0) for wall in (week * WEEK - DAY, week * WEEK + 8 * DAY))
    return first if first == last else None


def _offset(moment: datetime) -> int:
    return int((moment.utcoffset() or timedelta()).total_seconds())
