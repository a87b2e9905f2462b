"""A project as a live plan, whose earliest times are its dates.

A link that a date or a fact overrides stays in the plan, excused.
"""

from collections import defaultdict
from functools import cache
from math import ceil
from typing import Any

import attrs

from domains.project.findings import origin_of, segments_of
from domains.project.hours import YEAR, combined
from domains.project.model import Constraint, Link, Project, some
from domains.project.network import ELAPSED, Node, Tie
from domains.project.passes import Cause, Dates, dates_of
from ozone import (
    Before,
    Clock,
    Connective,
    Plan,
    Relation,
    Resource,
    SameEnd,
    SameStart,
    StartToEnd,
    Task,
)
from ozone.calendars import WorkingTime
from ozone.repair import Excuse, Progress

RELATIONS = {"FS": Before, "SS": SameStart, "FF": SameEnd, "SF": StartToEnd}
GROUPS = {
    "work": ("duration", "elapsed"),
    "crew": ("calendar", "uses"),
    "limits": ("release", "start_by", "finish_after", "deadline"),
    "due": ("due",),
    "facts": ("scheduled", "pinned", "progress"),
}


@attrs.define
class Translation:
    """What each entry and link became, so that a writer can tell which were edited since."""

    settings: dict[str, dict[str, Any]] = attrs.field(factory=dict)
    links: dict[Any, list[tuple[str, Link]]] = attrs.field(factory=dict)  # each with its entry
    marks: set[str] = attrs.field(factory=set)  # milestones that are part of a link
    parts: dict[str, int] = attrs.field(factory=dict)  # of one unit of each resource


def settings_of(task: Any) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        return {each.name: n for each, n in value.items()} if hasattr(value, "items") else value

    return {
        group: [plain(getattr(task, each, None)) for each in names]
        for group, names in GROUPS.items()
    }


def terms_of(relation: Relation) -> tuple[Any, ...]:
    ends = relation.source.name, relation.target.name
    return *ends, type(relation), relation.lower, relation.upper, relation.unit, relation.ranges


def fill(project: Project, plan: Plan, notes: list[str]) -> Translation:
    if delayed := [each for each in project.entries if each.delay]:
        notes.append(f"Scheduling levels afresh, without the levelling delays of {some(delayed)}.")
        project = attrs.evolve(
            project, entries=[attrs.evolve(each, delay=0) for each in project.entries]
        )
    return Builder(dates_of(project), plan, notes).build()


class Builder:
    def __init__(self, dates: Dates, plan: Plan, notes: list[str]) -> None:
        self.dates, self.project, self.plan, self.notes = dates, dates.project, plan, notes
        self.origin = origin_of(dates)
        self.made = Translation()
        self.tasks: dict[Any, Task] = {}
        first, last = dates.at(self.origin).date(), dates.at(dates.finish).date() + 10 * YEAR
        merged = cache(lambda *groups: combined(groups, first, last))
        self.calendars = {
            each: merged(*(crew.calendars for crew in each.crews))
            for each in dates.leaves
            if each.crews[0].calendars
        }
        self.uses = self._demands()

    def build(self) -> Translation:
        plan, project = self.plan, self.project
        plan.clock, plan.calendar = Clock(self.dates.at(self.origin), "minute"), project.calendar
        users = defaultdict(set)
        for node in self.dates.nodes.values():
            for name in self.uses[node]:
                users[name].add(self.calendars.get(node))
        for name, supply in project.resources.items():
            # In a plan it would bind each user, and in Project it may not.
            is_theirs = users[name] <= {supply.calendar}
            plan.add(
                Resource(
                    name, self._capacity(name), calendar=supply.calendar if is_theirs else None
                )
            )
        for node in self.dates.nodes.values():
            self._add(node)
        for node in self.dates.nodes.values():
            for tie in node.into:
                self._link_all(tie)
        if loose := [each.entry for each in self.tasks if each.children and each.entry.manual]:
            self.notes.append(
                f"In scheduling, a manual summary ends with its parts: {some(loose)}."
            )
        return self.made

    def _capacity(self, name: str) -> int:
        return round(self.project.resources[name].capacity * self.made.parts[name])

    def _demands(self) -> dict[Node, dict[str, int]]:
        """No more than levelling could ever make room for."""
        amounts = {name: [each.capacity] for name, each in self.project.resources.items()}
        for each in (each for entry in self.project.entries for each in entry.assignments):
            amounts[each.resource].append(each.units)
        self.made.parts = {
            name: 100 if any(each % 1 for each in own) else 1 for name, own in amounts.items()
        }
        uses: dict[Node, dict[str, int]] = defaultdict(dict)
        held: dict[str, list[tuple[int, int]]] = defaultdict(list)
        cut: dict[str, list[Any]] = defaultdict(list)
        for node in sorted(self.dates.leaves, key=lambda each: each.resumes):
            entry = node.entry
            is_fixed = (
                entry.manual
                or entry.actual_start
                or (entry.constraint.pushes and entry.constraint.holds_back)
            )
            for name, units, *_ in () if entry.actual_finish else entry.assignments:
                wanted, room = ceil(round(units * self.made.parts[name], 6)), self._capacity(name)
                if is_fixed and node.resumes < node.eft:
                    held[name] = [each for each in held[name] if each[0] > node.resumes]
                    room -= sum(amount for _, amount in held[name])
                    held[name].append((node.eft, min(wanted, room)))
                uses[node][name] = min(wanted, room)
                cut[name] += [entry] * (wanted > room and node.resumes < node.eft)
        for name, entries in cut.items():
            if entries:
                cause = "they ask for more than it has, or have fixed dates"
                self.notes.append(f"{name} stays overloaded by {some(entries)}: {cause}.")
        if summaries := [
            each.entry
            for each in self.dates.nodes.values()
            if each.children and each.entry.assignments
        ]:
            self.notes.append(f"The resources of summaries are not levelled: {some(summaries)}.")
        return uses

    def _add(self, node: Node) -> None:
        entry, settings = node.entry, dict[str, Any]()
        if node.children:
            settings["connective"] = Connective.AND
        elif entry.manual or entry.actual_start:
            settings = self._work(node) | self._fixed(node)
        else:
            settings = self._work(node) | self._limits(node)
        dues = [self.dates.tick(entry.deadline)] if entry.deadline else []
        if (
            node.children
            and entry.constraint_date
            and entry.constraint.holds_back
            and entry.constraint.is_on_finish
        ):
            dues.append(self.dates.tick(entry.constraint_date))
        if self.project.from_finish and not node.parent:
            dues.append(self.dates.end)
        if dues:
            settings["due"] = min(dues) - self.origin
        task = self.plan.add(
            Task(entry.id, title=entry.name, **settings), self.tasks.get(node.parent)
        )
        self.tasks[node], self.made.settings[entry.id] = task, settings_of(task)

    def _time(self, node: Node) -> Any:
        calendar = self.calendars.get(node)
        return WorkingTime(self.dates.clock, calendar) if calendar else ELAPSED

    def _work(self, node: Node) -> dict[str, Any]:
        settings: dict[str, Any] = {"duration": node.crews[0].length}
        if len(node.crews) > 1:
            settings["duration"] = self._amount(node, node.est, node.eft)
        if node.entry.estimate:
            settings["estimate"] = [*map(self.dates.ticks, node.entry.estimate)]
        if node not in self.calendars:
            settings["elapsed"] = True
        elif self.calendars[node] != self.project.calendar:
            settings["calendar"] = self.calendars[node]
        return settings | ({"uses": self.uses[node]} if self.uses[node] else {})

    def _amount(self, node: Node, start: int, finish: int) -> int:
        before = self._time(node).before
        return int(before(finish) - before(start))

    def _fixed(self, node: Node) -> dict[str, Any]:
        origin, start, finish = self.origin, node.est, node.eft
        spans = (segments_of(self.dates, node) if node.entry.actual_start else []) or [
            (start, finish)
        ]
        settings: dict[str, Any] = {
            "scheduled": (start - origin, finish - origin),
            "duration": sum(self._amount(node, *each) for each in spans),
        }
        if node.entry.actual_start:
            segments = [(a - origin, b - origin) for a, b in spans] if len(spans) > 1 else []
            as_of = max(start, min(node.resumes, finish)) - origin
            return settings | {"progress": Progress(as_of, segments, ["duration"])}
        if start < finish and not (
            self._amount(node, start, start + 1) and self._amount(node, finish - 1, finish)
        ):
            settings |= {"duration": finish - start, "elapsed": True}
        return settings | {"pinned": True}

    def _limits(self, node: Node) -> dict[str, Any]:
        dates, constraint, limits = self.dates, node.entry.constraint, {}
        floors = [dates.start] if node.cause is not node or node.est >= dates.start else [node.est]
        for each in node.line()[1:]:
            floors += [each.floor[0]] if each.floor and each.floor[1] is each else []
        if node.cause is Cause.LATE or (node.cause is node and constraint.holds_back):
            floors.append(node.est)
        if node.entry.constraint_date:
            tick = dates.tick(node.entry.constraint_date)
            start = node.start_for(tick) if constraint.is_on_finish else node.start_from(tick)
            finish = (
                min(tick, node.finish_from(start))
                if len(node.crews) == 1
                else node.finish_from(start)
            )
            if constraint.is_on_finish and constraint.pushes:
                limits["finish_after"] = min(finish, node.eft)
            elif constraint.pushes:
                floors.append(start)
            if constraint.holds_back:
                limits |= (
                    {"deadline": max(tick, node.eft)}
                    if constraint.is_on_finish
                    else {"start_by": max(start, node.est)}
                )
        if (
            release := min(max(floors), node.est)
        ) > self.origin or constraint is Constraint.MUST_START_ON:
            limits["release"] = release
        return {name: tick - self.origin for name, tick in limits.items()}

    def _link_all(self, tie: Tie) -> None:
        """A link into a summary that some leaf overrides is given to each of its leaves."""
        leaves = tie.target.leaves()
        ahead = [each for each in leaves if self._is_ahead(each, tie)]
        if not ahead:
            self._link(tie, tie.target)
            return
        if tie.target.children:
            self._link(tie, tie.target, Excuse())
        for leaf in leaves:
            waits = leaf.entry.actual_start and not (
                tie.to_finish or leaf.entry.actual_finish or leaf.entry.manual
            )
            point = tie.source.eft if tie.from_finish else tie.source.est
            waits = waits and leaf.resumes >= max(point, tie.earliest())
            excuse = Excuse(leaf.resumes - self.origin if waits else None)
            self._link(tie, leaf, excuse if self._is_ahead(leaf, tie) else None)

    def _is_ahead(self, leaf: Node, tie: Tie) -> bool:
        entry = leaf.entry
        if not (entry.manual or entry.actual_start or leaf.cause is leaf or leaf.parent):
            return False
        before = self._time(leaf).before if tie.to_finish and leaf.est < leaf.eft else int
        return bool(before(tie.earliest()) > before(leaf.eft if tie.to_finish else leaf.est))

    def _link(self, tie: Tie, node: Node, excuse: Excuse | None = None) -> None:
        source, target, kind = self.tasks[tie.source], self.tasks[node], tie.link.kind
        unit = None if tie.time is ELAPSED else tie.target.entry.calendar or self.project.calendar
        terms: dict[str, Any] = {"lower": tie.lag, "unit": unit} if tie.lag else {}
        if excuse:
            terms["excuse"] = excuse
        elif self._ends_in_a_break(tie, node):
            if tie.lag:
                source, kind = self._mark(source, kind, terms, tie), "SF"
            # Only this way round may work end on Friday, where its link asks for Monday morning.
            terms = {"lower": None, "upper": 0, "unit": self.calendars[node]}
            source, target, kind = target, source, kind[::-1]
        relation = self.plan.add(RELATIONS[kind](source, target, **terms))
        self.made.links.setdefault(terms_of(relation), []).append((tie.owner.entry.id, tie.link))

    def _ends_in_a_break(self, tie: Tie, node: Node) -> bool:
        """Whether a link may ask for a finish at a time at which no work ends."""
        if not (tie.to_finish and node.est < node.eft and node in self.calendars):
            return False
        is_alike = tie.from_finish and self.calendars.get(tie.source) == self.calendars[node]
        is_plain = is_alike and tie.source.est < tie.source.eft
        return tie.earliest() > node.eft or not (tie.lag or is_plain)

    def _mark(self, source: Task, kind: str, terms: dict[str, Any], tie: Tie) -> Task:
        """A milestone at the end of a lag, since one relation cannot count two kinds of time."""
        name = f"lag of {tie.name}"
        while name in self.plan:
            name += "'"
        mark = self.plan.add(Task(name, duration=0))
        self.plan.add(RELATIONS[f"{kind[0]}S"](source, mark, **terms))
        self.made.marks.add(name)
        return mark
