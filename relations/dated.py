"""Dates and lengths in place of ticks, and checks that load the calendars only when one is used."""

import re
from datetime import date, timedelta
from enum import Enum
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from conflicts.wording import quoted

if TYPE_CHECKING:
    from relations.clock import Clock

When = int | date | str  # a tick, a date or a datetime, or one of those in ISO 8601

_WORDS = r"\s*([0-9]{4}-[0-9]{2}-[0-9]{2}|(-?[0-9]+)?\s*(second|minute|hour|day|week)s?\s*$)"


class Role(Enum):
    """What a date alone means in a setting."""

    START = "a day's beginning"
    END = "a day's end"
    SPAN = "the first of a pair is a beginning, the second an end"
    STARTS = "the same, but of a day's last tick"
    LENGTH = "nothing"


def is_dated(value: Any) -> bool:
    """Whether it needs a clock to become ticks."""
    if type(value) is int or value is None:
        return False
    if isinstance(value, list | tuple):
        return any(map(is_dated, value))
    return isinstance(value, date | timedelta) or (
        isinstance(value, str) and bool(re.match(_WORDS, value))
    )


def is_day_alone(value: Any) -> bool:
    return type(value) is date or (
        isinstance(value, str) and bool(re.fullmatch(r"\s*[0-9]{4}-[0-9]{2}-[0-9]{2}\s*", value))
    )


def check_not_days(value: Any, clock: "Clock | None", what: str) -> None:
    """Of working time, "2 days" would be 48 hours of work, which is seldom what was meant."""
    if isinstance(value, list | tuple):
        for each in value:
            check_not_days(each, clock, what)
    elif isinstance(value, str) and clock and not clock.is_civil and re.search("day|week", value):
        raise UsageError(
            f"{what} is working time, in which {quoted(value)} has no one length; give it in hours"
        )


def in_ticks(value: Any, role: Role, clock: "Clock | None", what: str) -> Any:
    """Whatever is not dated stays as it is, for the setting's own check."""
    if not is_dated(value):
        return value
    if isinstance(value, list | tuple):
        is_pair = len(value) == 2 and not isinstance(value[0], list | tuple)
        if is_pair and role is Role.STARTS and is_dated(value[1]):
            first, last = in_ticks(value, Role.START, clock, what)
            return first, max(last, in_ticks(value[1], Role.END, clock, what) - 1)
        roles = (Role.START, Role.END) if is_pair and role is Role.SPAN else [role] * len(value)
        return tuple(
            in_ticks(each, own, clock, what) for each, own in zip(value, roles, strict=True)
        )
    if clock is None:
        raise UsageError(f"{what} is {quoted(str(value))}, which needs a plan with a clock")
    is_date = isinstance(value, date) or (isinstance(value, str) and "-" in value.strip()[1:])
    if is_date and role is Role.LENGTH:
        raise UsageError(f"{what} must be a length, not the date {value}")
    try:
        return clock.ticks(value, end=role is Role.END)
    except UsageError as error:
        raise UsageError(f"{what}: {error.cause}") from None


def checked_calendar(value: Any, what: str) -> Any:
    if value is not None:
        from relations.calendars import Calendar

        if not isinstance(value, Calendar):
            raise UsageError(f"{what} must be a Calendar, not {quoted(value)}")
    return value


def checked_cover(value: Any, what: str) -> Any:
    """A granularity or a calendar."""
    if value is None:
        return None
    from relations import granularities

    return granularities.checked_cover(value, what)
