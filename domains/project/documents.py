"""The readers of task lists and of Microsoft Project's XML."""

from datetime import date, datetime
from typing import Any

import attrs

from domains.project.amounts import Amounts
from domains.project.findings import Findings
from domains.project.from_plan import Converter
from domains.project.model import MINUTE, Constraint, Length, Project, quoted, some
from domains.project.network import Loop, Tie
from domains.project.passes import Dates, dates_of
from domains.project.reasons import Reasons, Step
from domains.project.task_list import ListReader
from domains.project.to_plan import RELATIONS, Translation, fill
from domains.project.xml_reader import XMLReader
from ozone import Clock, Connective, Plan, Task, UsageError
from ozone.files import Source
from ozone.reports import Change, Document, Reason, Report
from ozone.scheduling import Schedule

MOST_TRIED = 200_000  # tasks, over all the changes that `why` tries


class ProjectDocument(Document):
    project: Project
    translation: Translation | None = None
    seconds = MINUTE  # in a tick of the passes

    def fill(self, plan: Plan) -> None:
        try:
            self.translation = fill(self.project, plan, self.source.notes)
        except Loop as loop:
            raise self._explained(loop) from None

    def report(self, deadline: int | str | None = None) -> Report:
        dates = self._dates()
        report = Findings(dates).report()
        if deadline is not None:
            end = report.clock.ticks(deadline, end=True) if isinstance(deadline, str) else deadline
            if end < report.finish:
                self._miss(end)
            if (moment := report.at(end)) is None:
                raise UsageError(f"the deadline {deadline} lies past the year 9998")
            differences, report = report.differences, Findings(self._dates(moment)).report()
            report.differences = differences
        return report

    def length(self, text: str) -> int:
        length = Amounts(self.project.day, self.project.week).length(text)
        if length.is_elapsed:
            raise UsageError(f"{quoted(text)} is elapsed time, but the task's is working time")
        return round(length.amount / MINUTE)

    def explain_miss(self, schedule: Schedule) -> dict[str, str]:
        converter = Converter(schedule.plan, schedule)
        try:
            findings = Findings(dates_of(converter.project(is_levelled=False)))
        except UsageError:  # it has since been given what a project cannot hold
            return {}
        return {
            task.name: findings.scheduled_miss(task.name, converter.at(due), converter.at(finish))
            for task, (_, finish) in schedule.items()
            if task.name in findings.dates.nodes
            and not converter.lost.keys() - {"outages"}
            and (due := getattr(task, "due", None)) is not None
            and finish > due
        }

    def _miss(self, end: int) -> None:
        """The plan can tell what would mend it."""
        with (plan := Plan(check_resources=False)).transaction():
            self.fill(plan)
            for task in plan.top_level:
                task.update(deadline=min(end, getattr(task, "deadline", None) or end))
        raise UsageError(
            "the deadline lies before the finish that the file's levelling or manual summaries give"
        )

    def _dates(self, end: datetime | None = None, project: Project | None = None) -> Dates:
        project = project or self.project
        try:
            dates = dates_of(project, self.seconds, end)
        except Loop as loop:
            raise self._explained(loop) from None
        except UsageError as error:
            raise self.source.error(error.cause) from None
        if dates.unheeded:
            cause = "their resources never work when they do"
            self.source.notes.append(
                f"Only their own calendars count for {some(dates.unheeded)}: {cause}."
            )
        return dates

    def _explained(self, loop: Loop) -> Exception:
        """Raises a conflict if no times can keep the loop. Otherwise it is only not allowed."""
        parents = {each.parent for each in self.project.entries}
        with (plan := Plan(clock=Clock(self.project.date, "minute"))).transaction():
            for entry in self.project.entries:
                work: Any = (
                    {"connective": Connective.AND}
                    if entry.id in parents
                    else {"duration": round(entry.duration.amount / MINUTE)}
                )
                plan.add(
                    Task(entry.id, title=entry.name, **work),
                    plan[entry.parent] if entry.parent else None,
                )
            for entry in self.project.entries:
                for source, kind, lag in entry.links:
                    minutes = round(lag.amount / MINUTE)
                    if lag.amount >= 0 or not (lag.is_percent or lag.is_elapsed):
                        plan.add(
                            RELATIONS[kind](
                                plan[source],
                                plan[entry.id],
                                lower=0 if lag.is_percent or lag.is_elapsed else minutes,
                            )
                        )
        return self.source.error(loop.cause)

    def why(self, name: str) -> Reason:
        dates = self._dates()
        named = [each for each in dates.nodes.values() if each.entry.name == name]
        if name not in dates.nodes and len(named) != 1:
            cause = (
                f"{len(named)} tasks have that name; give the ID"
                if named
                else "no task has that ID or name"
            )
            raise UsageError(cause, quoted(name))
        node, reasons, findings = dates.nodes.get(name) or named[0], Reasons(dates), Findings(dates)
        steps = [each for each in reasons.chain(node, False) if each.subject]
        changes = []
        for step in steps[::-1][: max(1, min(10, MOST_TRIED // len(dates.nodes)))]:
            words, project = self._without(step)
            other = self._dates(project=project)
            if (start := dates.tick(other.at(other.nodes[node.entry.id].est))) < node.est:
                message = f"{words} Then it can start on {reasons.when(start)}."
                changes.append(
                    Change(step.kind, _name_of(step.subject), findings.minute(start), message)
                )
        message = reasons.paragraph(
            f"{node.entry} cannot start before {reasons.when(node.est)}:", node, False
        )
        return Reason(
            findings.minute(node.est),
            message,
            [(each.kind, _name_of(each.subject)) for each in steps],
            changes,
        )

    def _without(self, step: Step) -> tuple[str, Project]:
        subject: Any = step.subject
        if step.kind == "relation":
            old = subject.owner.entry
            words = f"Remove the link from {subject.source.entry} to {old}."
            new = attrs.evolve(old, links=[each for each in old.links if each != subject.link])
        elif step.kind == "duration":
            old, words = subject.entry, f"Let {subject.entry} take no time."
            new = attrs.evolve(old, duration=Length(), remaining=0, idle=0)
        else:
            old, words = subject.entry, f"Schedule {subject.entry} as soon as possible."
            new = attrs.evolve(
                old, manual=None, constraint=Constraint.AS_SOON_AS_POSSIBLE, constraint_date=None
            )
        entries = [new if each is old else each for each in self.project.entries]
        return words, attrs.evolve(self.project, entries=entries)


def _name_of(subject: Any) -> str:
    return str(subject.name if isinstance(subject, Tie) else subject.entry.id)


class TaskList(ProjectDocument):
    """A table of tasks, as CSV or `.xlsx`."""

    options = ("start", "dates", "columns", "capacities", "hours", "holidays", "encoding", "sheet")

    def __init__(self, source: Source, **options: Any) -> None:
        super().__init__(source)
        reader = ListReader(source, **options)
        self.project = reader.project
        try:
            reader.follow_dates()
        except Loop as loop:
            raise self._explained(loop) from None


class ProjectXML(ProjectDocument):
    """Microsoft Project's XML. `start` takes the place of the project's own."""

    options = ("start",)

    def __init__(self, source: Source, start: date | str | None = None) -> None:
        super().__init__(source)
        reader = XMLReader(source, start)
        self.project = reader.project
        if reader.has_seconds:
            self.seconds = 1
            source.notes.append(
                "It has fractions of a minute, which are not shown, and which scheduling rounds."
            )
