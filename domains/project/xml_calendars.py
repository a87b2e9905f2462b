"""The calendars of Microsoft Project's XML."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import islice
from typing import Any

from dateutil import rrule

from domains.project.hours import Hours, exceptions_for, joined
from domains.project.model import DAY, HOUR, MINUTE, STANDARD, quoted
from domains.project.xml_parts import Part
from ozone import UsageError
from ozone.calendars import Calendar
from ozone.files import Source

MOST_DAYS = 500_000  # that the exceptions of one file cover
TAKEN = re.compile(r"(business_)?(minute|hour|day|week|month|quarter|year)|bhday|working")
TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-4]):([0-5][0-9])(:[0-5][0-9])?")
WEEKDAYS = (range(7), range(5), (5, 6), *([each % 7] for each in range(6, 13)))  # by MonthItem

Dated = dict[date, tuple[Hours, str | None]]


class Calendars:
    """By UID. One that has no working time at all is None."""

    def __init__(self, parts: list[Part], source: Source) -> None:
        self.source = source
        self.parts = {each.get("UID"): each for each in parts}
        self.known: dict[Any, Calendar | None] = {}
        self.holidays: dict[Any, set[date]] = {}  # with those of its bases
        self.names: set[str] = set()
        self.days_left = MOST_DAYS
        for uid in self.parts:
            line = [uid]
            while (base := self._base_of(line[-1])) and line[-1] not in self.known:
                if base in line or len(line) > 50:
                    raise source.error(f"the calendar {uid} is its own base, or has over 50")
                line.append(base)
            for each in reversed(line):
                if each not in self.known:
                    self.known[each] = self._calendar(each)

    def _base_of(self, uid: Any) -> Any:
        part = self.parts[uid]
        base = part.get("BaseCalendarUID", "-1")
        return base if base in self.parts and part.get("IsBaseCalendar") != "1" else None

    def _calendar(self, uid: Any) -> Calendar | None:
        part, base_uid = self.parts[uid], self._base_of(uid)
        name, base = part.get("Name") or f"calendar {uid}", self.known.get(base_uid)
        self.source.place = f"calendar {uid} ({quoted(name)})"
        while name in self.names or TAKEN.fullmatch(name):
            name += f" ({uid})"
        self.names.add(name)
        if part.get("IsBaseCalendar") == "0" and not base_uid:
            self.source.notes.append(
                f"The calendar {name} has no base in the file, so the usual week stands in."
            )
        usual = base.week if base else ((),) * 7 if base_uid else STANDARD.week
        own = self._week(part)
        week = tuple(own.get(day, hours) for day, hours in enumerate(usual))
        inherited, exceptions = self.holidays.get(base_uid, set()), self._exceptions(part)
        self.holidays[uid] = inherited | exceptions.keys() if exceptions else inherited
        dated = {
            day: terms for day, terms in self._work_weeks(part) if day not in inherited
        } | exceptions
        try:
            return Calendar(
                name, None if base and week == usual else week, exceptions_for(dated), base=base
            )
        except UsageError:
            return None

    def _week(self, part: Part) -> dict[int, Hours]:
        week = {}
        for day in part.parts("WeekDays", "WeekDay") + part.parts("WeekDay"):
            if (number := day.whole("DayType", 0, 0, 7)) and (
                "DayWorking" in day or day.parts("WorkingTimes")
            ):
                week[(number - 2) % 7] = self._hours(day)
        return week

    def _hours(self, day: Part) -> Hours:
        spans = []
        for each in day.parts("WorkingTimes", "WorkingTime"):
            start, end = (self._time_of_day(each, name) for name in ("FromTime", "ToTime"))
            spans.append((start, end if end > start else end + DAY))
        if not day.flag("DayWorking", bool(spans)):
            return ()
        return joined(spans) or STANDARD.week[0]

    def _time_of_day(self, part: Part, name: str) -> int:
        if match := TIME_OF_DAY.fullmatch(part.get(name, "")):
            return (int(match[1]) * HOUR + int(match[2]) * MINUTE) % DAY
        self.source.fault(f"{name} must be like 08:00:00, not {quoted(part.get(name, ''))}")
        return 0

    def _period(self, part: Part) -> tuple[datetime, datetime] | None:
        for each in part.parts("TimePeriod"):
            first, last = each.time("FromDate"), each.time("ToDate")
            if first and last and first.date() <= last.date():
                return first.replace(hour=0, minute=0, second=0), last
        self.source.fault(
            "an exception or work week needs a FromDate, and a ToDate that is no earlier"
        )
        return None

    def _counted(self, days: Iterable[datetime]) -> list[date]:
        found = [each.date() for each in islice(days, self.days_left + 1)]
        self.days_left -= len(found)
        if self.days_left < 0:
            raise self.source.error(
                f"the exceptions cover more than the limit of {MOST_DAYS:,} days"
            )
        return found

    def _work_weeks(self, part: Part) -> Iterator[tuple[date, tuple[Hours, str | None]]]:
        for each in part.parts("WorkWeeks", "WorkWeek"):
            week, period = self._week(each), self._period(each)
            for day in (
                self._counted(rrule.rrule(rrule.DAILY, period[0], until=period[1]))
                if period
                else ()
            ):
                if day.weekday() in week:
                    yield day, (week[day.weekday()], each.get("Name"))

    def _exceptions(self, part: Part) -> Dated:
        """Newer files state them twice. One that happens once overrides one that recurs."""
        old = [each for each in part.parts("WeekDays", "WeekDay") if each.get("DayType") == "0"]
        dated: Dated = {}
        stated = part.parts("Exceptions", "Exception") or old
        for each in sorted(stated, key=lambda each: each.get("Type", "1") in ("1", "9")):
            if period := self._period(each):
                dated |= dict.fromkeys(
                    self._counted(_occurrences(each, *period)),
                    (self._hours(each), each.get("Name")),
                )
        return dated


def _occurrences(part: Part, first: datetime, last: datetime) -> Iterable[datetime]:
    kind, terms = part.whole("Type", 1, 1, 9), dict[str, Any]()
    frequency = {
        2: rrule.YEARLY,
        3: rrule.YEARLY,
        4: rrule.MONTHLY,
        5: rrule.MONTHLY,
        6: rrule.WEEKLY,
    }.get(kind, rrule.DAILY)
    if kind in (2, 3):
        terms["bymonth"] = part.whole("Month", first.month - 1, 0, 11) + 1
    elif kind != 9:
        terms["interval"] = part.whole("Period", 1, 0, 9999) or 1
    if kind in (2, 4):  # a month that is too short has it on its last day
        day = part.whole("MonthDay", first.day, 1, 31)
        terms |= {"bymonthday": range(min(day, 28), day + 1), "bysetpos": -1}
    elif kind in (3, 5):
        position = part.whole("MonthPosition", 0, 0, 4)
        terms |= {
            "byweekday": WEEKDAYS[part.whole("MonthItem", 0, 0, 9)],
            "bysetpos": position + 1 if position < 4 else -1,
        }
    elif kind == 6:
        mask = part.whole("DaysOfWeek", 0, 1, 127)
        terms |= {
            "byweekday": [(bit - 1) % 7 for bit in range(7) if mask >> bit & 1] or None,
            "wkst": rrule.SU,
        }
    elif kind == 8:
        weekdays = rrule.rrule(frequency, first, until=last, byweekday=range(5))
        return islice(weekdays, 0, None, terms["interval"])
    days: Iterable[datetime] = rrule.rrule(frequency, first, until=last, **terms)
    return days
