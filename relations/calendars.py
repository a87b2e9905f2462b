"""Working calendars, as users state them."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, ClassVar

import attrs

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from relations.clock import DAY, parsed, seconds_in
from relations.hours import Hours, Week, hours_of, week_of
from relations.values import optional_text, text, whole

YEARLY = "year"


def _moment(value: Any) -> date | int | None:
    if value is None or isinstance(value, date | str):
        return value if value is None else parsed(value, "a date")
    return whole(value, "a tick")


def _every(value: Any) -> int | str | None:
    """In days."""
    if value is None or value == YEARLY:
        return value  # type: ignore[no-any-return]
    seconds = value * DAY if type(value) is int else seconds_in(value, "every")
    if seconds <= 0 or seconds % DAY:
        raise UsageError(f"every must be whole days or weeks, or 'year', not {quoted(value)}")
    return seconds // DAY


def is_day(moment: Any) -> bool:
    return isinstance(moment, date) and not isinstance(moment, datetime)


@attrs.frozen
class Exceptional:
    """The days `first` to `last`, both included; or the datetimes or ticks `[first, last)`.

    Days may recur `every` so many days or weeks, or each year, `until` a last date.
    """

    is_open: ClassVar[bool]

    first: Any = attrs.field(converter=_moment)
    last: Any = attrs.field(default=None, converter=_moment)
    name: str | None = attrs.field(default=None, kw_only=True)
    every: Any = attrs.field(default=None, kw_only=True, converter=_every)
    until: Any = attrs.field(default=None, kw_only=True, converter=_moment)

    def __attrs_post_init__(self) -> None:
        optional_text(self.name, "name")
        if is_day(self.first) and self.last is None:
            object.__setattr__(self, "last", self.first)
        kinds = {
            (type(each), getattr(each, "tzinfo", None) is None) for each in (self.first, self.last)
        }
        if self.first is None or len(kinds) > 1:
            raise UsageError("give two dates, two datetimes or two ticks, or one date")
        if self.last < self.first:
            raise UsageError(f"{self.first} to {self.last} is the wrong way round")
        if (self.every and not is_day(self.first)) or (
            self.until and not (self.every and is_day(self.until))
        ):
            raise UsageError(
                "only whole days can recur, and until is the last date on which they do"
            )
        if self.every and (self.last - self.first).days >= (
            365 if self.every == YEARLY else self.every
        ):
            raise UsageError(
                f"{self.first} to {self.last} is longer than the time after which it recurs"
            )


@attrs.frozen
class Closed(Exceptional):
    """No shift begins on these days, or no work is done between these times."""

    is_open = False


def _hours(value: Any) -> Hours | None:
    is_parsed = isinstance(value, tuple) and all(isinstance(each, tuple) for each in value)
    return value if value is None or is_parsed else hours_of(value)


@attrs.frozen
class Open(Exceptional):
    """These days have these `hours`, by default their usual ones or else a usual working day's."""

    is_open = True

    hours: Any = attrs.field(default=None, kw_only=True, converter=_hours)

    def __attrs_post_init__(self) -> None:
        Exceptional.__attrs_post_init__(self)
        if self.hours is not None and not is_day(self.first):
            raise UsageError("hours go with dates; between two times it is open throughout")


def _week(value: Any) -> Week | None:
    is_parsed = (
        isinstance(value, tuple)
        and len(value) == 7
        and all(isinstance(each, tuple) for each in value)
    )
    return value if value is None or is_parsed else week_of(value)


def _exceptions(value: Iterable[Any]) -> tuple[Exceptional, ...]:
    entries = tuple(value) if isinstance(value, Iterable) else (value,)
    for entry in entries:
        if not isinstance(entry, Closed | Open):
            raise UsageError(f"each exception must be Closed or Open, not {quoted(entry)}")
    return entries


@attrs.frozen(cache_hash=True, repr=False)
class Calendar:
    """When work is done: weekly `hours`, then `holidays`, then `exceptions`.

    `hours` is like "9:00-17:00" for Monday to Friday, or {"mon-thu": "8-12, 13-17", "fri": "8-12"}.
    Without any it has those of its `base`, or every hour of the week. `holidays` is a country or a
    part of one, such as "DE" or "DE-BY". What it says of a day overrides what its base says, and a
    one-off entry overrides one that recurs. Of two alike the shorter wins, and then the closed.
    """

    is_calendar: ClassVar[bool] = True

    name: str
    hours: Any = attrs.field(default=None, converter=_week)
    exceptions: tuple[Exceptional, ...] = attrs.field(default=(), converter=_exceptions)
    holidays: str | None = attrs.field(default=None, kw_only=True)
    base: "Calendar | None" = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        text(self.name, "a calendar's name")
        if not isinstance(self.base, Calendar | None):
            raise UsageError(f"its base must be a Calendar, not {quoted(self.base)}", repr(self))
        if self.holidays is not None:
            public_holidays(text(self.holidays, "holidays"))
        opens = any(each.is_open for layer in self.layers() for each in layer.exceptions)
        if not (opens or any(self.week)):
            raise UsageError("it has no working time", repr(self))

    def layers(self) -> list["Calendar"]:
        """Itself, its base, and so on."""
        layers = [self]
        while layers[-1].base:
            layers.append(layers[-1].base)
        return layers

    @property
    def week(self) -> Week:
        stated = (layer.hours for layer in self.layers() if layer.hours is not None)
        return next(stated, (((0, DAY),),) * 7)

    @property
    def needs_clock(self) -> bool:
        """Unless it only names ticks."""
        return any(
            layer.hours is not None
            or layer.holidays
            or any(isinstance(each.first, date) for each in layer.exceptions)
            for layer in self.layers()
        )

    def __repr__(self) -> str:
        return f"Calendar({self.name!r})"


def public_holidays(place: str) -> Any:
    import holidays

    country, _, part = place.upper().partition("-")
    try:
        return holidays.country_holidays(country, subdiv=part or None, language="en_US")
    except NotImplementedError:
        known = holidays.list_supported_countries(include_aliases=False)
        hint = suggestion(
            place, [f"{country}-{each}" for each in known[country]] if country in known else known
        )
        raise UsageError(
            f"no holidays are known for {quoted(place)}; give a code such as 'DE' or 'DE-BY'{hint}"
        ) from None
