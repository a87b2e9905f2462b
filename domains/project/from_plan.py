"""A plan as a project, for the formats of planners' tools. It notes what those cannot hold."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from typing import Any

import attrs

from domains.project.hours import YEAR, combined
from domains.project.model import Assignment, Constraint, Entry, Length, Link, Project, Supply, some
from domains.project.passes import dates_of, hold
from domains.project.to_plan import Translation, settings_of, terms_of
from ozone import Connective, MonotonicTBPMixin, Plan, Relation, UsageError
from ozone.calendars import Calendar, WorkingTime
from ozone.scheduling import Schedule

ALWAYS = Calendar("24 Hours")
LIMITS = {
    "release": Constraint.START_NO_EARLIER_THAN,
    "finish_after": Constraint.FINISH_NO_EARLIER_THAN,
    "start_by": Constraint.START_NO_LATER_THAN,
    "deadline": Constraint.FINISH_NO_LATER_THAN,
}
UNHELD = ("start_windows", "finish_windows", "starts_in", "finishes_in", "setup_family")


def project_of(plan: Plan, schedule: Schedule | None, notes: list[str]) -> Project:
    """What was read from a project's file, and has not been edited, is as it was there."""
    if plan.clock is None:
        raise UsageError("this format needs dates, and the plan has no clock")
    converter = Converter(plan, schedule)
    project = converter.project()
    notes += [
        f"The format cannot hold {what}: {some(names)}." for what, names in converter.lost.items()
    ]
    return project


def fix_starts(project: Project, starts: Mapping[str, datetime]) -> None:
    """Constraints take the place of levelling delays, and of scheduling late."""
    if project.from_finish:
        project.date, project.from_finish = min(starts.values(), default=project.date), False
    for entry in project.entries:
        entry.delay = 0
        if entry.constraint is Constraint.AS_LATE_AS_POSSIBLE:
            entry.constraint = Constraint.AS_SOON_AS_POSSIBLE
    hold(project, starts)


class Converter:
    def __init__(self, plan: Plan, schedule: Mapping[Any, tuple[int, int]] | None) -> None:
        self.plan, self.schedule = plan, schedule
        self.read: Project = getattr(plan.document, "project", None) or Project(self.at(0), [])
        self.made: Translation = getattr(plan.document, "translation", None) or Translation()
        self.lost: dict[str, list[str]] = defaultdict(list)
        self.starts: dict[str, datetime] = {}
        self.resized: set[Any] = set()
        self.dated = cache(self._dated)
        first = self.at(0).date()
        self.shared = cache(lambda *group: combined([group], first, first + 30 * YEAR))

    def at(self, tick: int) -> datetime:
        time: datetime | None = self.plan.clock.time(tick)
        if time is None:
            raise UsageError(f"the tick {tick} has no date")
        return time.replace(tzinfo=None)

    def project(self, is_levelled: bool = True) -> Project:
        """If `is_levelled`, constraints hold tasks at their scheduled times."""
        old = {each.id: each for each in self.read.entries}
        entries = {each: self._entry(each, old) for each in self.plan if self._takes_place(each)}
        for relation in self.plan.relations:
            if not self._restore(relation, entries) and all(
                each in entries for each in relation.ends
            ):
                self._link(relation, entries)
        for entry in entries.values():
            entry.links = list(dict.fromkeys(entry.links))
        project = attrs.evolve(
            self.read,
            entries=list(entries.values()),
            calendar=self.dated(self.plan.calendar) or ALWAYS,
            resources={
                each.name: self._supply(each) for each in self.plan.resources if self._is_held(each)
            },
        )
        if is_levelled and self.starts and self._differs(project):
            fix_starts(project, self.starts)
        return project

    def _differs(self, project: Project) -> bool:
        dates = dates_of(project)
        return any(
            dates.nodes[name].est != dates.tick(start) for name, start in self.starts.items()
        )

    def _takes_place(self, task: Any) -> bool:
        if task.name in self.made.marks:
            return False
        if self.schedule is not None:
            return task in self.schedule
        for node in (task, *task.ancestors()):
            if node.parent and node.parent.connective is Connective.OR:
                ways = node.parent.children
                timed = (
                    way
                    for way in ways
                    if any(getattr(each, "scheduled", None) for each in way.walk())
                )
                taken = getattr(node.parent, "chosen", None) or next(
                    timed, ways[0] if len(ways) == 1 else None
                )
                if taken is None:
                    raise UsageError(
                        "this format has no alternatives; choose one, or save a schedule",
                        repr(node.parent),
                    )
                if taken is not node:
                    return False
        return True

    def _dated(self, calendar: Calendar | None) -> Calendar | None:
        """With wall-clock times in place of ticks and zones."""

        def wall(moment: Any) -> Any:
            if getattr(moment, "tzinfo", None):
                return moment.astimezone(self.plan.clock.zone).replace(tzinfo=None)
            return self.at(moment) if isinstance(moment, int) else moment

        if calendar is None:
            return None
        exceptions = [
            attrs.evolve(each, first=wall(each.first), last=wall(each.last))
            for each in calendar.exceptions
        ]
        return attrs.evolve(calendar, exceptions=exceptions, base=self.dated(calendar.base))

    def _is_held(self, resource: Any) -> bool:
        if resource.consumable or resource.unavailable:
            self.lost["consumables" if resource.consumable else "outages"].append(resource.name)
        return not resource.consumable

    def _supply(self, resource: Any) -> Supply:
        old = self.read.resources.get(resource.name, Supply())
        return Supply(
            resource.capacity / self.made.parts.get(resource.name, 1),
            self.dated(resource.calendar) or old.calendar,
        )

    def _entry(self, task: Any, old: dict[str, Entry]) -> Entry:
        was = self.made.settings.get(task.name, {})
        edited = {group for group, now in settings_of(task).items() if was.get(group) != now}
        parent = task.parent and task.parent.name
        entry = attrs.evolve(
            old.get(task.name) or Entry(task.name),
            name=task.title,
            parent=parent,
            links=[],
            stated={},
        )
        self._note_unheld(task)
        if not isinstance(task, MonotonicTBPMixin):
            return entry
        span = self.schedule[task] if self.schedule is not None else task.scheduled
        if "crew" in edited:
            self._set_crew(task, entry)
        if "due" in edited:
            entry.deadline = None if task.due is None else self.at(task.due)
        if "limits" in edited:
            self._set_limits(task, entry)
        if task.children:
            return entry
        is_elapsed = getattr(task, "elapsed", False)
        entry.estimate = task.estimate and tuple(
            self._seconds(x, is_elapsed) for x in task.estimate
        )
        is_fact = span and (task.pinned or task.progress or span[0] < self.plan.now)
        if "work" in edited or (span and task.min_duration != task.max_duration):
            ticks = self._work(task, span) if span and not task.progress else task.min_duration
            self.resized.add(task)
            entry.duration = Length(self._seconds(ticks, is_elapsed), is_elapsed)
            entry.idle, entry.assignments = 0, [Assignment(*each[:2]) for each in entry.assignments]
        if "facts" in edited or (is_fact and self.plan.now and not entry.actual_finish):
            self._set_facts(task, entry, span if is_fact else None)
        if span and not is_fact:
            self.starts[task.name] = self.at(span[0])
        return entry

    def _note_unheld(self, task: Any) -> None:
        lost = [f"the setting {each}" for each in UNHELD if getattr(task, each, None)]
        if getattr(task, "duration", None) is not None and (
            task.children or task.min_duration != task.max_duration
        ):
            lost.append("a range of durations, or that of a summary")
        lost += ["work that must not pause"] * (not getattr(task, "pauses", True))
        lost += ["the alternatives that were not taken"] * (task.connective is Connective.OR)
        hooks = ("compute_start", "compute_finish")
        if any(
            getattr(type(task), each, None) not in (None, getattr(MonotonicTBPMixin, each))
            for each in hooks
        ):
            lost.append("hooks")
        for what in lost:
            self.lost[what].append(task.name)

    def _seconds(self, ticks: int, is_elapsed: bool) -> int:
        """Where a tick is a day, so is one of working time."""
        clock = self.plan.clock
        if is_elapsed or not clock.is_civil or self.plan.calendar is None:
            return int(ticks * clock.seconds)
        days = [
            sum(end - start for start, end in hours) for hours in self.plan.calendar.week if hours
        ]
        return int(ticks * max(days, key=days.count, default=clock.seconds))

    def _work(self, task: Any, span: tuple[int, int]) -> int:
        calendars = self._calendars(task)
        if getattr(task, "elapsed", False) or not calendars:
            return span[1] - span[0]
        time = WorkingTime(self.plan.clock, *calendars)
        return time.before(span[1]) - time.before(span[0])

    def _calendars(self, task: Any) -> list[Calendar]:
        line = (getattr(each, "calendar", None) for each in (task, *task.ancestors(), self.plan))
        others = [each.calendar for each in getattr(task, "uses", ())]
        return [*dict.fromkeys(filter(None, [next(filter(None, line), None), *others]))]

    def _set_crew(self, task: Any, entry: Entry) -> None:
        uses = [each for each in getattr(task, "uses", {}).items() if not each[0].consumable]
        entry.assignments = [
            Assignment(each.name, n / self.made.parts.get(each.name, 1)) for each, n in uses if n
        ]
        calendars = [*map(self.dated, self._calendars(task))]
        has_others = any(self._supply(each).calendar for each, _ in uses)
        is_usual = calendars in ([], [self.dated(self.plan.calendar)]) and not has_others
        entry.calendar = None if is_usual else self.shared(*calendars or [ALWAYS])
        entry.heeds_resources = is_usual

    def _set_limits(self, task: Any, entry: Entry) -> None:
        limits = {name: tick for name in LIMITS if (tick := getattr(task, name)) is not None}
        entry.constraint, entry.constraint_date = Constraint.AS_SOON_AS_POSSIBLE, None
        if not limits:
            return
        name, *others = limits
        entry.constraint, entry.constraint_date = LIMITS[name], self.at(limits[name])
        for other in others:
            if (name, other) in (("release", "start_by"), ("finish_after", "deadline")) and limits[
                other
            ] == limits[name]:
                entry.constraint = (
                    Constraint.MUST_START_ON if name == "release" else Constraint.MUST_FINISH_ON
                )
            elif other == "deadline" and not entry.deadline:
                entry.deadline = self.at(limits[other])
            else:
                self.lost["a second constraint on a task"].append(f"the {other} of {task.name}")

    def _set_facts(self, task: Any, entry: Entry, span: tuple[int, int] | None) -> None:
        entry.manual = entry.actual_start = entry.actual_finish = entry.resumes = None
        if span is None:
            return
        now = max(self.plan.now, task.progress.as_of if task.progress else 0)
        if task.pinned:
            entry.manual = self.at(span[0]), self.at(span[1])
        if span[0] < now or task.progress:
            entry.actual_start, entry.remaining = self.at(span[0]), 0
            spans = (task.progress and task.progress.segments) or [span]
            if left := [(max(start, now), finish) for start, finish in spans if finish > now]:
                work = sum(self._work(task, each) for each in left)
                entry.remaining, entry.resumes = (
                    self._seconds(work, entry.duration.is_elapsed),
                    self.at(left[0][0]),
                )
                entry.idle = self._seconds(
                    self._work(task, (left[0][0], span[1])) - work, entry.duration.is_elapsed
                )
            else:
                entry.actual_finish = self.at(span[1])

    def _link(self, relation: Relation, entries: dict[Any, Entry]) -> None:
        source, target, lag = relation.source, relation.target, relation.lower
        kind = "SF"[relation.source_point] + "SF"[relation.target_point]
        methods = ("separations", "compute_earliest", "compute_latest")
        is_plain = all(getattr(type(relation), each) is getattr(Relation, each) for each in methods)
        if relation.is_disjunctive or relation.counts_granules or not is_plain:
            self.lost["relations other than lags in time"].append(relation.name)
            return
        if lag is None and relation.upper == 0 and relation.unit:
            source, target, kind, lag = target, source, kind[::-1], 0
        elif relation.upper is not None or relation.ranges:
            self.lost["maximum lags"].append(relation.name)
        if lag is None:
            return
        is_elapsed = bool(lag) and not relation.unit and self.plan.calendar is not None
        entries[target].links.append(
            Link(source.name, kind, Length(self._seconds(lag, is_elapsed), is_elapsed))
        )
        usual = entries[target].calendar or self.dated(self.plan.calendar)
        if lag and isinstance(relation.unit, Calendar) and self.dated(relation.unit) != usual:
            self.lost["a lag on another calendar than its successor's"].append(relation.name)

    def _restore(self, relation: Relation, entries: dict[Any, Entry]) -> bool:
        """The links that it was made from, unless a percentage would now mean another lag."""
        links = self.made.links.get(terms_of(relation), ())
        names = (name for owner, link in links for name in (owner, link.source))
        if not all(name in self.plan and self.plan[name] in entries for name in names):
            return False
        if any(
            link.lag.is_percent and not self.resized.isdisjoint(self.plan[link.source].walk())
            for _, link in links
        ):
            return False
        for owner, link in links:
            entries[self.plan[owner]].links.append(link)
        return bool(links)
