"""Microsoft Project's XML as a project."""

from collections import defaultdict
from datetime import date, datetime
from typing import Any

import attrs

from domains.project.dates import given_day
from domains.project.model import (
    MINUTE,
    STANDARD,
    Assignment,
    Constraint,
    Entry,
    Length,
    Link,
    Project,
    Supply,
    quoted,
    some,
)
from domains.project.outline import check_links, parents_by_level, without
from domains.project.xml_calendars import Calendars
from domains.project.xml_parts import TENTH, Part, parts_in, time_in
from ozone import Clock
from ozone.calendars import Calendar, work_between
from ozone.files import Source

CONSTRAINTS = list(Constraint)
KINDS = ("FF", "FS", "SF", "SS")
ELAPSED_FORMATS, PERCENT_FORMATS = (4, 6, 8, 10, 12, 20), (19, 20)
ESTIMATED = 32  # added to a format
STATED = {
    "start": "Start",
    "finish": "Finish",
    "est": "EarlyStart",
    "eft": "EarlyFinish",
    "lst": "LateStart",
    "lft": "LateFinish",
}
NO_WORK = "PT0H0M0S"
LEAST_SPLIT = 15 * MINUTE  # shorter gaps come from rounding
FIXED_DURATION, NO_RESOURCE, REMAINING_WORK = "1", "-65535", "1"


@attrs.define
class Task:
    """What is kept of an element until the whole file is read."""

    entry: Entry
    level: int
    calendar: str | None
    is_active: bool
    ignores_resources: bool
    is_fixed_duration: bool
    has_constraint: bool
    work: list[tuple[datetime, datetime]] = attrs.field(factory=list)  # the spans that have some


class XMLReader:
    def __init__(self, source: Source, start: date | str | None) -> None:
        self.source = source
        self.tasks: dict[str, Task] = {}
        self.unmodelled: dict[str, list[Any]] = defaultdict(list)
        self.has_seconds = False
        resources, assignments = [], []
        for kind, part in parts_in(source):
            if kind == "Task":
                self._read_task(part)
            elif kind == "Resource":
                resources.append(part)
            elif kind == "Assignment":
                assignments.append(self._assignment(part))
        self.calendars = Calendars(part.parts("Calendars", "Calendar"), source).known
        source.place = "the project"
        self.project = self._project(part, start)
        names = self._read_resources(resources)
        for each in assignments:
            self._assign(names, *each)
        self._finish_tasks()
        source.check()
        source.place = ""
        source.notes += [
            f"Not modelled: {what}: {some(which)}." for what, which in self.unmodelled.items()
        ]

    def _project(self, part: Part, start: date | str | None) -> Project:
        from_finish = not part.flag("ScheduleFromStart", True) and start is None
        name = "FinishDate" if from_finish else "StartDate"
        moment: Any = part.time(name) if start is None else given_day(start)
        if moment is None and name not in part:
            self.source.fault(f"it has no {name}; give --start")
        if moment and not isinstance(moment, datetime):
            part[name] = f"{moment}T{part.get('DefaultStartTime', '08:00')}"
            moment = part.time(name)
        uid = part.get("CalendarUID")
        if uid not in self.calendars:
            uid = next(iter(self.calendars), None)
            used = (
                f"its first, {quoted(getattr(self.calendars[uid], 'name', uid))}"
                if self.calendars
                else "Monday to Friday, 8-12 and 13-17"
            )
            self.source.notes.append(
                f"It names none of its calendars as the project's, which is taken to be {used}."
            )
        if part.flag("MultipleCriticalPaths"):
            self.unmodelled["the option"].append("multiple critical paths")
        return Project(
            moment,
            [each.entry for each in self.tasks.values()],
            calendar=(self._calendar(uid) if self.calendars else None) or STANDARD,
            calendars=[each for each in self.calendars.values() if each and not each.base],
            from_finish=from_finish,
            splits_begun_work=part.flag("SplitsInProgressTasks", True),
            day=(part.whole("MinutesPerDay", 480, 0, 1440) or 480) * MINUTE,
            week=(part.whole("MinutesPerWeek", 2400, 0, 10080) or 2400) * MINUTE,
            title=part.get("Title") or part.get("Name") or "Plan",
        )

    def _calendar(self, uid: Any) -> Calendar | None:
        if uid not in self.calendars:
            self.source.fault(f"its calendar {quoted(uid)} is not in the file")
        elif self.calendars[uid] is None:
            self.source.fault(f"its calendar {uid} has no working time")
        return self.calendars.get(uid)

    def _read_task(self, part: Part) -> None:
        uid, source = part.get("UID"), self.source
        if uid == "0" or part.get("IsNull") in ("1", "true"):
            return
        source.place = f"task {uid or 'with no UID'} ({quoted(part.get('Name', ''))})"
        if uid is None or uid in self.tasks:
            source.fault("each task needs a UID of its own")
            return
        seconds = part.seconds("Duration")
        is_elapsed = part.whole("DurationFormat", 7) % ESTIMATED in ELAPSED_FORMATS
        entry = Entry(uid, part.get("Name"), None, Length(seconds or 0, is_elapsed))
        entry.links = [
            *filter(None, (self._link(each, entry) for each in part.parts("PredecessorLink")))
        ]
        entry.stated = {
            key: moment
            for key, name in STATED.items()
            if name in part and (moment := time_in(part[name]) or part.time(name))
        }
        if "TotalSlack" in part:
            entry.stated["slack"] = part.number("TotalSlack") * TENTH
        entry.deadline, entry.delay = (
            part.time("Deadline"),
            round(part.number("LevelingDelay", 0, 0) * TENTH),
        )
        entry.constraint = CONSTRAINTS[part.whole("ConstraintType", 0, 0, 7)]
        if entry.constraint.is_dated:
            entry.constraint_date = part.time("ConstraintDate")
            if "ConstraintDate" not in part:
                source.fault(f"its constraint, {entry.constraint.words}, has no ConstraintDate")
        self._read_manual(part, entry)
        if "ActualStart" in part or "ActualFinish" in part:
            self._read_progress(part, entry)
        if "Duration" not in part and not (
            entry.manual or part.flag("Milestone") or part.flag("Summary")
        ):
            self.unmodelled["tasks with no Duration, which last 0 here"].append(entry)
        self.has_seconds |= any(
            each % MINUTE for each in (seconds or 0, entry.remaining, entry.delay)
        )
        calendar = part.get("CalendarUID", "-1")
        self.tasks[uid] = Task(
            entry,
            part.whole("OutlineLevel", 1, 0),
            None if calendar == "-1" else calendar,
            part.flag("Active", True),
            part.flag("IgnoreResourceCalendar"),
            part.get("Type") == FIXED_DURATION,
            "ConstraintType" in part,
        )

    def _link(self, part: Part, entry: Entry) -> Link | None:
        if part.get("PredecessorUID", "-1") == "-1":
            self.unmodelled["links to other projects, or to no task"].append(entry)
            return None
        name, kind = part["PredecessorUID"], KINDS[part.whole("Type", 1, 0, 3)]
        if not (lag := part.number("LinkLag", 0, -(10**9), 10**9)):
            return Link(name, kind)
        unit = part.whole("LagFormat", 7) % ESTIMATED
        length = Length(
            lag if unit in PERCENT_FORMATS else lag * TENTH,
            unit in ELAPSED_FORMATS,
            unit in PERCENT_FORMATS,
        )
        self.has_seconds |= not length.is_percent and bool(length.amount % MINUTE)
        return Link(name, kind, length)

    def _read_manual(self, part: Part, entry: Entry) -> None:
        is_foreign = part.flag("ExternalTask") or part.flag("IsSubproject")
        if is_foreign:
            self.unmodelled["other projects, whose tasks keep their stored dates"].append(entry)
        if is_foreign or part.flag("Manual"):
            start, finish = (
                entry.stated.get(each.lower()) or part.time(f"Manual{each}")
                for each in ("Start", "Finish")
            )
            if start and finish and start > finish:
                self.source.fault("its Finish is before its Start")
            elif start and finish:
                entry.manual, entry.delay = (start, finish), 0
            else:
                self.unmodelled["manual tasks without both dates, which are automatic here"].append(
                    entry
                )
                if start and not entry.constraint_date:
                    entry.constraint, entry.constraint_date = Constraint.MUST_START_ON, start

    def _read_progress(self, part: Part, entry: Entry) -> None:
        entry.actual_finish = part.time("ActualFinish")
        entry.actual_start = part.time("ActualStart") or (
            entry.actual_finish
            and min(entry.stated.get("start", entry.actual_finish), entry.actual_finish)
        )
        if entry.actual_start and entry.actual_finish and entry.actual_start > entry.actual_finish:
            self.source.fault("its ActualFinish is before its ActualStart")
        whole, done, left = (
            entry.duration.amount,
            part.seconds("ActualDuration"),
            part.seconds("RemainingDuration"),
        )
        if done is None:
            done = round(whole * part.number("PercentComplete", 0, 0, 100) / 100 / MINUTE) * MINUTE
        entry.remaining = (
            0 if entry.actual_finish else max(0, round(whole - done)) if left is None else left
        )
        entry.resumes, entry.delay = None if entry.actual_finish else part.time("Resume"), 0

    def _read_resources(self, parts: list[Part]) -> dict[Any, str | None]:
        """Their names by UID; None for materials and costs, which move no date."""
        names: dict[Any, str | None] = {NO_RESOURCE: None, "0": None}
        for part in parts:
            uid = part.get("UID")
            name = part.get("Name") or f"resource {uid}"
            self.source.place, names[uid] = f"resource {uid} ({quoted(name)})", None
            if part.flag("IsNull") or (uid == "0" and "Name" not in part):
                continue
            if part.get("Type", "1") != "1" or part.flag("IsCostResource"):
                self.unmodelled["materials and costs"].append(name)
                continue
            while name in self.project.resources:
                name += f" ({uid})"
            periods = part.parts("AvailabilityPeriods", "AvailabilityPeriod")
            if len(periods) > 1 or any(
                each.get("AvailableFrom", "") > "1985" or each.get("AvailableTo", "2049") < "2049"
                for each in periods
            ):
                self.unmodelled["availability that changes with the date"].append(name)
            calendar = self.calendars.get(part.get("CalendarUID"))
            if not calendar and part.get("CalendarUID", "-1") != "-1":
                self.unmodelled["resource calendars that are missing or never work"].append(name)
            self.project.resources[name] = Supply(part.number("MaxUnits", 1, 0, 10**9), calendar)
            names[uid] = name
        return names

    def _assignment(self, part: Part) -> tuple[Any, ...]:
        self.source.place = f"assignment {part.get('UID', '')}"
        units, work = (
            part.number("Units", 1, 0, 10**9),
            part.seconds("RemainingWork" if "RemainingWork" in part else "Work"),
        )
        is_flat = part.get("WorkContour", "0") == "0"
        own = (
            round((work - (part.seconds("RemainingOvertimeWork") or 0)) / units)
            if is_flat and units and work is not None
            else None
        )
        delay = 0 if "ActualStart" in part else round(part.number("Delay") * TENTH)
        spans = [
            (time_in(each.get("Start", "")), time_in(each.get("Finish", "")))
            for each in part.parts("TimephasedData")
            if each.get("Type") == REMAINING_WORK and each.get("Value", NO_WORK) != NO_WORK
        ]
        return (
            part.get("TaskUID"),
            Assignment(part.get("ResourceUID", NO_RESOURCE), units, own, delay),
            is_flat,
            spans if all(map(all, spans)) else [],
        )

    def _assign(
        self,
        names: dict[Any, str | None],
        uid: Any,
        assignment: Assignment,
        is_flat: bool,
        spans: list[Any],
    ) -> None:
        if (task := self.tasks.get(uid)) is None:
            return
        entry, name = task.entry, names.get(assignment.resource)
        if assignment.resource not in names:
            self.unmodelled["assignments of resources that are not in the file"].append(entry)
        if name or assignment.resource == NO_RESOURCE:
            task.work += spans
        if name and assignment.units and all(each.resource != name for each in entry.assignments):
            entry.assignments.append(assignment._replace(resource=name))
            if not is_flat or assignment.delay:
                self.unmodelled[
                    "work contours and delayed assignments, which are levelled as flat"
                ].append(entry)

    def _finish_tasks(self) -> None:
        tasks, project = self.tasks.values(), self.project
        for task, parent in zip(
            tasks, parents_by_level([(each.entry.id, each.level) for each in tasks]), strict=True
        ):
            entry = task.entry
            entry.parent = parent
            self.source.place = f"task {entry.id} ({quoted(entry.name or '')})"
            entry.calendar = self._calendar(task.calendar) if task.calendar else None
            entry.heeds_resources = not (
                task.is_fixed_duration or (task.ignores_resources and entry.calendar)
            )
            if project.from_finish and not task.has_constraint:
                entry.constraint = Constraint.AS_LATE_AS_POSSIBLE
            if task.work and not (
                entry.actual_finish or entry.duration.is_elapsed or task.is_fixed_duration
            ):
                self._find_splits(task)
            if any(each.lag.is_percent and each.lag.is_elapsed for each in entry.links):
                self.unmodelled[
                    "elapsed percent lags, taken here as that share of the working hours"
                ].append(entry)
        check_links(
            project.entries,
            self.source,
            lambda entry: f"task {entry.id} ({quoted(entry.name or '')})",
        )
        project.entries = without(
            project.entries, {each.entry.id for each in tasks if not each.is_active}, self.source
        )

    def _find_splits(self, task: Task) -> None:
        """Only the work, spread over time, shows them."""
        entry = task.entry
        own = [self.project.resources[each.resource].calendar for each in entry.assignments]
        calendar = entry.calendar or next(filter(None, own), self.project.calendar)
        worked = sorted(task.work)
        if len({each and (each.week, each.exceptions) for each in own}) > 1:
            return
        clock, idle, reached = Clock(date(worked[0][0].year, 1, 1), "second"), 0, worked[0][1]
        for start, finish in worked:
            gap = work_between(clock, calendar, reached, start) if start > reached else 0
            idle += gap if gap >= LEAST_SPLIT else 0
            reached = max(reached, finish)
        if idle:
            entry.idle = idle
            self.unmodelled["the places of splits, which only lengthen their tasks"].append(entry)
