"""A plan as Microsoft Project's XML. The elements stand in the order of its schema."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any
from xml.sax.saxutils import escape

from domains.project.from_plan import project_of
from domains.project.hours import YEAR, Days, Hours, days_of, runs_of
from domains.project.list_writer import UNWRITABLE
from domains.project.model import DAY, HOUR, MINUTE, Length, Project, some
from domains.project.network import Node
from domains.project.passes import dates_of
from domains.project.xml_parts import NAMESPACE, TENTH
from domains.project.xml_reader import KINDS
from ozone import Plan
from ozone.calendars import Calendar
from ozone.scheduling import Schedule

HEAD = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<Project xmlns="{NAMESPACE}">\n'


def write_xml(plan: Plan, schedule: Schedule | None, notes: list[str]) -> str:
    project = project_of(plan, schedule, notes)
    if estimated := [each for each in project.entries if each.estimate]:
        notes.append(f"The format cannot hold estimates: {some(estimated)}.")
    return XMLWriter(project, notes).text()


def _elements(**fields: Any) -> str:
    """A list holds elements that are written already."""
    return "".join(
        f"<{name}>{_value(value)}</{name}>"
        for name, value in fields.items()
        if value not in (None, [])
    )


def _value(value: Any) -> str:
    if isinstance(value, list):
        return "".join(value)
    if isinstance(value, str):
        return escape(UNWRITABLE.sub("?", value))
    return value.isoformat(timespec="seconds") if isinstance(value, datetime) else f"{value:.12g}"


def _line(name: str, *parts: str, **fields: Any) -> str:
    return f"<{name}>{_elements(**fields)}{''.join(parts)}</{name}>\n"


def _duration(seconds: float) -> str:
    seconds = round(seconds)
    return f"PT{seconds // HOUR}H{seconds % HOUR // MINUTE}M{seconds % MINUTE}S"


def _format(length: Length) -> int:
    return (19 if length.is_percent else 7) + length.is_elapsed


def _working(hours: Hours) -> dict[str, Any]:
    def spelt(seconds: int) -> str:
        return f"{seconds % DAY // HOUR:02}:{seconds % HOUR // MINUTE:02}:00"

    times = [_line("WorkingTime", FromTime=spelt(start), ToTime=spelt(end)) for start, end in hours]
    return {"DayWorking": bool(hours), "WorkingTimes": times}


class XMLWriter:
    def __init__(self, project: Project, notes: list[str]) -> None:
        self.project, self.dates = project, dates_of(project)
        self.uids = {each.id: each.id for each in project.entries}
        if not all(re.fullmatch("[1-9][0-9]{0,8}", each) for each in self.uids):
            self.uids = {name: str(number) for number, name in enumerate(self.uids, 1)}
            notes.append("The tasks are numbered afresh, since a UID is a number from 1.")
        if split := [each for each in project.entries if each.idle]:
            notes.append(f"Splits are written as part of the duration: {some(split)}.")
        self.calendars: list[str] = []
        self.known: dict[Calendar, tuple[int, Days]] = {}
        self.first, self.last = (
            self.dates.at(self.dates.start).date(),
            self.dates.at(self.dates.finish).date() + 10 * YEAR,
        )

    def text(self) -> str:
        project, dates = self.project, self.dates
        calendar = self._base(project.calendar)
        for each in project.calendars:
            self._base(each)
        tasks = [self._task(number, node) for number, node in enumerate(dates.nodes.values(), 1)]
        resources = [
            _line(
                "Resource",
                UID=uid,
                ID=uid,
                Name=name,
                Type=1,
                MaxUnits=each.capacity,
                CalendarUID=self._derived(name, each.calendar or project.calendar),
            )
            for uid, (name, each) in enumerate(project.resources.items(), 1)
        ]
        body = _elements(
            SaveVersion=14,
            Title=project.title,
            ScheduleFromStart=not project.from_finish,
            StartDate=dates.at(dates.start),
            FinishDate=dates.at(dates.end),
            CalendarUID=calendar,
            MinutesPerDay=project.day // MINUTE,
            MinutesPerWeek=project.week // MINUTE,
            DaysPerMonth=20,
            SplitsInProgressTasks=project.splits_begun_work,
            Calendars=self.calendars,
            Tasks=tasks,
            Resources=resources,
            Assignments=list(self._assignments()),
        )
        return f"{HEAD}{body}\n</Project>\n"

    def _base(self, calendar: Calendar) -> int:
        if calendar not in self.known:
            days = days_of([[calendar]], self.first, self.last)
            self.known[calendar] = self._add(calendar.name, calendar, days, None), days
        return self.known[calendar][0]

    def _derived(self, name: str, calendar: Calendar) -> int:
        """Each resource has its own, which lists what differs from a base."""
        base = calendar if calendar in self.known else calendar.base or calendar
        self._base(base)
        days = (
            self.known[base][1]
            if calendar is base
            else days_of([[calendar]], self.first, self.last)
        )
        return self._add(name, calendar, days, base)

    def _add(self, name: str, calendar: Calendar, days: Days, base: Calendar | None) -> int:
        base_uid, usual = self.known[base] if base else (-1, None)
        inherited = usual.dates if usual else {}
        own = [
            day
            for day in (*days.dates, *inherited)
            if days.on(day) != inherited.get(day, days.week[day.weekday()])
        ]
        names: dict[date, str | None] = {}
        for each in (
            each for layer in calendar.layers()[::-1] for each in layer.exceptions if each.name
        ):
            names |= {
                date.fromordinal(day): each.name
                for day in range(each.first.toordinal(), each.last.toordinal() + 1)
            }
        exceptions = [
            _line(
                "Exception",
                EnteredByOccurrences=0,
                TimePeriod=[_elements(FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")],
                Occurrences=(last - first).days + 1,
                Name=title,
                Type=1,
                **_working(hours),
            )
            for first, last, hours, title in runs_of(
                {day: (days.on(day), names.get(day)) for day in own}
            )
        ]
        week = [
            _line("WeekDay", DayType=(day + 1) % 7 + 1, **_working(days.week[day]))
            for day in (6, *range(6))
            if not usual or days.week[day] != usual.week[day]
        ]
        uid = len(self.calendars) + 1
        self.calendars.append(
            _line(
                "Calendar",
                UID=uid,
                Name=name,
                IsBaseCalendar=base is None,
                BaseCalendarUID=base_uid,
                WeekDays=week,
                Exceptions=exceptions,
            )
        )
        return uid

    def _task(self, number: int, node: Node) -> str:
        entry, dates, is_leaf = node.entry, self.dates, not node.children
        start, finish = dates.at(node.est), dates.at(node.eft)
        seconds = entry.duration.amount + entry.idle if is_leaf else dates.length_of(node) * MINUTE
        is_begun, slack = is_leaf and entry.actual_start is not None, dates.slack(node)
        left = entry.remaining + entry.idle if is_begun else seconds
        is_running = is_begun and not entry.actual_finish
        links = (
            _line(
                "PredecessorLink",
                PredecessorUID=self.uids[source],
                Type=KINDS.index(kind),
                LinkLag=round(lag.amount / (1 if lag.is_percent else TENTH)),
                LagFormat=_format(lag),
            )
            for source, kind, lag in entry.links
        )
        return _line(
            "Task",
            *links,
            UID=self.uids[entry.id],
            ID=number,
            Name=entry.name or entry.id,
            Active=1,
            Manual=entry.manual is not None,
            Type=int(not (entry.heeds_resources or entry.calendar)),
            OutlineLevel=len(node.line()),
            Start=start,
            Finish=finish,
            Duration=_duration(seconds),
            ManualStart=entry.manual and start,
            ManualFinish=entry.manual and finish,
            ManualDuration=entry.manual and _duration(seconds),
            DurationFormat=_format(entry.duration),
            Stop=dates.at(dates.done_by(node)) if is_running else None,
            Resume=dates.at(node.resumes) if is_running else None,
            Milestone=is_leaf and not seconds,
            Summary=not is_leaf,
            Critical=slack <= 0 and not entry.actual_finish,
            EarlyStart=start,
            EarlyFinish=finish,
            LateStart=dates.at(node.lst),
            LateFinish=dates.at(node.lft),
            TotalSlack=slack * MINUTE // TENTH,
            PercentComplete=round(100 * entry.done) if is_begun else None,
            ActualStart=entry.actual_start,
            ActualFinish=entry.actual_finish,
            ActualDuration=_duration(max(0, seconds - left)),
            RemainingDuration=_duration(left),
            ConstraintType=entry.constraint.value,
            CalendarUID=self._base(entry.calendar) if entry.calendar else -1,
            ConstraintDate=entry.constraint_date,
            Deadline=entry.deadline,
            LevelingDelay=entry.delay // TENTH or None,
            LevelingDelayFormat=8 if entry.delay else None,
            IgnoreResourceCalendar=bool(entry.calendar) and not entry.heeds_resources,
        )

    def _assignments(self) -> Iterator[str]:
        uids = {name: uid for uid, name in enumerate(self.project.resources, 1)}
        pairs = ((entry, each) for entry in self.project.entries for each in entry.assignments)
        for uid, (entry, each) in enumerate(pairs, 1):
            whole = entry.remaining if entry.actual_start else entry.duration.amount
            left = whole + entry.idle if each.seconds is None or entry.idle else each.seconds
            done = max(0, entry.duration.amount - whole)
            yield _line(
                "Assignment",
                UID=uid,
                TaskUID=self.uids[entry.id],
                ResourceUID=uids[each.resource],
                ActualWork=_duration(done * each.units),
                Delay=each.delay // TENTH or None,
                RemainingWork=_duration(left * each.units),
                Units=each.units,
                Work=_duration((done + left) * each.units),
            )
