"""Working hours as people write them: "08:00-12:00, 13:00-17:00", for days such as "mon-fri"."""

import re
from collections.abc import Mapping
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted
from relations.clock import DAY, HOUR, MINUTE
from relations.patterns import Span, joined

Hours = tuple[Span, ...]  # seconds from the day's beginning; a shift may end on the next day
Week = tuple[Hours, ...]  # from Monday

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_SHIFT = re.compile(r"\s*([0-9]{1,2})(?::([0-5][0-9]))?\s*-\s*([0-9]{1,2})(?::([0-5][0-9]))?\s*")


def hours_of(given: Any) -> Hours:
    """A shift whose end is not after its start runs over midnight."""
    shifts = given.split(",") if isinstance(given, str) else given
    if not isinstance(shifts, list | tuple):
        shifts = [given]
    spans = []
    for shift in shifts if given != "" else ():
        match = _SHIFT.fullmatch(shift) if isinstance(shift, str) else None
        start, end = (
            int(match[at]) * HOUR + int(match[at + 1] or 0) * MINUTE if match else -1
            for at in (1, 3)
        )
        if not (0 <= start < DAY and 0 <= end <= DAY):
            raise UsageError(f"hours must be like '08:00-12:00, 13:00-17:00', not {quoted(shift)}")
        spans.append((start, end if end > start else end + DAY))
    return tuple(joined(sorted(spans)))


def week_of(given: Any) -> Week:
    """Hours alone are those of Monday to Friday."""
    week: list[Hours | None] = [None] * 7
    for days, hours in (given if isinstance(given, Mapping) else {"mon-fri": given}).items():
        for day in _days(days):
            if week[day] is not None:
                raise UsageError(f"the hours of {DAYS[day].title()} are given twice")
            week[day] = hours_of(hours)
    return tuple(hours or () for hours in week)


def _days(given: Any) -> list[int]:
    days = []
    for part in str(given).lower().split(","):
        ends = [each.strip() for each in part.split("-", 1)]
        found = [at for end in ends for at, name in enumerate(DAYS) if end in (name, name[:3])]
        if len(found) != len(ends):
            raise UsageError(f"days must be like 'mon-fri' or 'sat, sun', not {quoted(given)}")
        days += [(found[0] + more) % 7 for more in range((found[-1] - found[0]) % 7 + 1)]
    return days


def spelt_hours(hours: Hours) -> str:
    def spelt(seconds: int) -> str:
        seconds -= DAY if seconds > DAY else 0
        return f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}"

    # Over a day at a stretch cannot be written as one shift.
    parts = (
        part
        for start, end in hours
        for part in (
            [(start, end)] if end - start <= DAY else [(start, DAY - MINUTE), (DAY - MINUTE, end)]
        )
    )
    return ", ".join(f"{spelt(start)}-{spelt(end)}" for start, end in parts)


def spelt_week(week: Week) -> dict[str, str]:
    days: dict[Hours, list[str]] = {}
    for name, hours in zip(DAYS, week, strict=True):
        if hours:
            days.setdefault(hours, []).append(name[:3])
    return {", ".join(names): spelt_hours(hours) for hours, names in days.items()}
