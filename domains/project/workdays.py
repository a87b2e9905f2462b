"""The working time of a task list, and what a date with no time of day means in it."""

import re
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

from domains.project.model import MINUTE, STANDARD, Length, quoted
from domains.project.network import earlier, later
from ozone import Clock, UsageError
from ozone.calendars import Calendar, WorkingTime, closures_in

MARGIN = 2  # years before the first date


def calendar_of(hours: Any, holidays: str | None) -> tuple[Calendar, int, int]:
    """With the working seconds of its usual day, and of its week."""
    if isinstance(hours, str) and re.search("[a-zA-Z]", hours):
        parts = [
            re.fullmatch(r"\s*([a-zA-Z][-a-zA-Z, ]*?)[ :=]+([0-9].*)", each)
            for each in hours.split(";")
        ]
        if not all(parts):
            raise UsageError(
                f"hours must be like 'mon-fri 8-12, 13-17; sat 8-12', not {quoted(hours)}"
            )
        hours = {each[1]: each[2] for each in parts if each}
    if isinstance(hours, Calendar) and holidays is None:
        calendar = hours
    elif holidays is not None and str(holidays).lower().endswith(".ics"):
        calendar = Calendar(STANDARD.name, hours or STANDARD.hours, closures_in(holidays))
    else:
        calendar = Calendar(STANDARD.name, hours or STANDARD.hours, holidays=holidays)
    days = [sum(end - start for start, end in each) for each in calendar.week if each]
    if not days:
        raise UsageError("its calendar needs weekly hours")
    return calendar, max(days, key=days.count), sum(days)


class Workdays:
    def __init__(self, calendar: Calendar, year: int) -> None:
        self.origin = datetime(min(year, 3000) - MARGIN, 1, 1)
        self.time = WorkingTime(Clock(self.origin, "minute"), calendar)
        self.moment = cache(self._moment)

    def _tick(self, moment: datetime) -> int:
        return (moment - self.origin) // timedelta(minutes=1)

    def _at(self, tick: int) -> datetime:
        return self.origin + timedelta(minutes=tick)

    def _moment(self, day: date | None, is_end: bool) -> datetime | None:
        """When work begins on that day or the next working one; or ends on it or the last."""
        if not day:
            return None
        if isinstance(day, datetime):
            return day
        number = self.time.before(self._tick(datetime.combine(day + timedelta(is_end), time())))
        return self._at(self.time.start_of(number - is_end) + is_end)

    def work(self, start: datetime, finish: datetime) -> int:
        return (
            max(0, self.time.before(self._tick(finish)) - self.time.before(self._tick(start)))
            * MINUTE
        )

    def shifted(self, moment: datetime, length: Length, sign: int) -> datetime:
        minutes = round(length.amount / MINUTE)
        if length.is_elapsed:
            return moment + sign * timedelta(minutes=minutes)
        try:
            return self._at(
                (later if sign > 0 else earlier)(self.time, self._tick(moment), minutes)
            )
        except IndexError:
            raise UsageError(
                f"a task that finishes on {moment} and lasts over {MARGIN} years needs a start"
            ) from None
