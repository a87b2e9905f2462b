"""Granularities: ways to group time into granules, with or without gaps."""

from datetime import date
from functools import lru_cache
from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from relations.calendars import Calendar
from relations.clock import DAY, HOUR, MINUTE, WEEK, Clock, in_words, parsed, seconds_in, wall_of
from relations.patterns import Cycled, Even, Months, Pattern, Picked, Restricted, Shifted
from relations.values import natural, text, whole
from relations.working import Working

ELAPSED = {"minute": MINUTE, "hour": HOUR}  # these go on evenly when the clocks change
LONGEST_CYCLE = 100_000


def _places(value: Any) -> tuple[int, ...] | None:
    if value is None:
        return None
    places = tuple(
        whole(each, "a place")
        for each in (value if isinstance(value, list | tuple | range) else [value])
    )
    if not places or 0 in places:
        raise UsageError(f"select counts from 1, or back from -1; {quoted(value)} does not")
    return places


def _seconds(value: Any) -> int:
    return value if type(value) is int else seconds_in(value, "shift")


def _anchor(value: Any) -> date | None:
    return None if value is None else parsed(value, "anchor")


@attrs.frozen(cache_hash=True, repr=False)
class Granularity:
    """One of your own, made from `base` by these steps in this order. Each may be left out.

    - `during`: keep only what a calendar or a granularity covers of each granule.
    - `select`: keep the granules at these places, from 1, in each cycle of `every` granules; or in
      each granule of `within`, where -1 is the last.
    - `group`: join so many granules into one.
    - `shift`: move all later, by a timedelta or by words such as "6 hours".

    A cycle or a group begins with the granule that holds `anchor`, or the next; by default that is
    the clock's origin. A granularity is given as an instance, or by the name of a built-in one.
    """

    name: str
    base: "Granularity | str"
    during: "Granularity | Calendar | str | None" = attrs.field(default=None, kw_only=True)
    select: Any = attrs.field(default=None, kw_only=True, converter=_places)
    every: int | None = attrs.field(default=None, kw_only=True)
    within: "Granularity | str | None" = attrs.field(default=None, kw_only=True)
    group: int | None = attrs.field(default=None, kw_only=True)
    anchor: Any = attrs.field(default=None, kw_only=True, converter=_anchor)
    shift: Any = attrs.field(default=0, kw_only=True, converter=_seconds)

    def __attrs_post_init__(self) -> None:
        try:
            text(self.name, "its name")
            for what in ("base", "within"):
                if getattr(self, what) is not None or what == "base":
                    checked_unit(getattr(self, what), what)
            checked_cover(self.during, "during")
            for what in ("every", "group"):
                size = getattr(self, what)
                if size is not None and not 1 <= natural(size, what) <= LONGEST_CYCLE:
                    raise UsageError(f"{what} must be from 1 to {LONGEST_CYCLE:,}, not {size}")
            if bool(self.select) != (self.every is not None) + (self.within is not None):
                raise UsageError("select goes with one of every and within")
            if self.every and not all(1 <= place <= self.every for place in self.select):
                raise UsageError(f"the places in select must be from 1 to {self.every}")
        except UsageError as error:
            raise UsageError(error.cause, repr(self)) from None

    def __repr__(self) -> str:
        return f"Granularity({self.name!r})"


Unit = Granularity | str


def checked_unit(value: Any, what: str) -> Any:
    if isinstance(value, Granularity) or (isinstance(value, str) and value in NAMES):
        return value
    hint = suggestion(value, NAMES) or f"; built in are {listed(NAMES, most=20)}"
    raise UsageError(f"{what} names no granularity: {quoted(value)}{hint}")


def checked_cover(value: Any, what: str) -> Any:
    return value if value is None or isinstance(value, Calendar) else checked_unit(value, what)


def name_of(unit: Unit | Calendar) -> str:
    return unit if isinstance(unit, str) else unit.name


WEEKDAYS = Calendar("weekdays", "00:00-24:00")
OFFICE_HOURS = Calendar("office hours", "09:00-17:00")
NAMES = [
    *ELAPSED,
    *("day", "week", "month", "quarter", "year"),
    *("business_hour", "bhday", "business_day", "business_week", "business_month"),
]


def _built_in(name: str, clock: Clock) -> Pattern:
    if name in ("quarter", "year"):
        return Cycled(
            Months(), 3 if name == "quarter" else 12, wall_of(date(clock.origin.year, 1, 1))
        )
    if name == "month":
        return Months()
    if length := {**ELAPSED, "day": DAY, "week": WEEK}.get(name):
        return Even(length)
    if name in ("business_hour", "bhday"):
        if clock.seconds > HOUR:
            raise UsageError(f"{name} is finer than a tick, which is {in_words(clock.seconds)}")
        return Restricted(
            Even(DAY if name == "bhday" else HOUR), Working(OFFICE_HOURS, clock, False)
        )
    return Restricted(
        _built_in(name.removeprefix("business_"), clock), Working(WEEKDAYS, clock, False)
    )


@lru_cache(maxsize=256)
def pattern_of(unit: Unit | Calendar, clock: Clock) -> Pattern:
    if isinstance(unit, str):
        return _built_in(unit, clock)
    if isinstance(unit, Calendar):
        return Working(unit, clock)
    pattern = pattern_of(unit.base, clock)
    anchor = clock.start if unit.anchor is None else wall_of(unit.anchor)
    if unit.during:
        pattern = Restricted(pattern, pattern_of(unit.during, clock))
    if unit.every:
        pattern = Cycled(pattern, unit.every, anchor, (place - 1 for place in unit.select))
    elif unit.within:
        places = (place - (place > 0) for place in unit.select)
        pattern = Picked(pattern, pattern_of(unit.within, clock), places)
    if unit.group:
        pattern = Cycled(pattern, unit.group, anchor)
    return Shifted(pattern, unit.shift) if unit.shift else pattern
