"""A project's dates as a report, with what it misses, breaks, and has differently from its file."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from domains.project.model import MINUTE, Length
from domains.project.network import Node
from domains.project.passes import Dates
from domains.project.reasons import Reasons, spelt_time
from ozone import Clock, Point
from ozone.activities import Bounds
from ozone.reports import Arrow, Finding, Report, Row

POINTS = list(Point)
STATED = {
    "start": ("est", "start"),
    "finish": ("eft", "finish"),
    "est": ("est", "early start"),
    "eft": ("eft", "early finish"),
    "lst": ("lst", "late start"),
    "lft": ("lft", "late finish"),
}


def origin_of(dates: Dates) -> int:
    """The whole minute that is tick 0 for users: the project's start, unless work comes before."""
    first = min([dates.start, *(each.est for each in dates.nodes.values())])
    return first - first % dates.ticks(MINUTE)


class Findings:
    def __init__(self, dates: Dates) -> None:
        self.dates, self.reasons = dates, Reasons(dates)
        self.origin, self.per_minute = origin_of(dates), dates.ticks(MINUTE)

    def minute(self, tick: int) -> int:
        return (tick - self.origin) // self.per_minute

    def minutes(self, ticks: int) -> int:
        return round(ticks / self.per_minute)

    def report(self) -> Report:
        dates, project = self.dates, self.dates.project
        broken = [(leaf, *each) for leaf in dates.leaves for each in dates.overridden(leaf)]
        overridden = {tie for _, tie, _ in broken}
        ties = [tie for node in dates.nodes.values() for tie in node.into]
        report = Report(
            rows=self._rows(),
            arrows=[
                Arrow(
                    tie.name,
                    tie.source.entry.id,
                    POINTS[tie.from_finish],
                    tie.target.entry.id,
                    POINTS[tie.to_finish],
                    self.minutes(tie.lag),
                    tie in overridden,
                )
                for tie in ties
            ],
            capacities={name: each.capacity for name, each in project.resources.items()},
            clock=Clock(dates.at(self.origin), "minute"),
            calendar=project.calendar,
            day=project.day // MINUTE,
            is_zoneless=True,
            title=project.title,
            missed=[each for node in dates.nodes.values() for each in self._missed(node)],
            broken=[self._broken(*each) for each in broken],
            differences=[each for node in dates.nodes.values() for each in self._difference(node)],
        )
        report.exact = not any(
            each.parent or each.assignments or any(each.times()) for each in project.entries
        )
        return report

    def _rows(self) -> list[Row]:
        rows, minute, levels = [], self.minute, dict[Any, int]()
        for node in self.dates.nodes.values():
            entry = node.entry
            levels[node] = level = levels.get(node.parent, -1) + 1
            est, eft, lft = minute(node.est), minute(node.eft), minute(node.lft)
            bounds, slack = (
                Bounds(est, minute(node.lst), eft, lft),
                self.minutes(self.dates.slack(node)),
            )
            row = Row(
                entry.id, entry.name, level, bool(node.children), (est, eft), bounds, slack, lft
            )
            row.is_elapsed = entry.duration.is_elapsed and not node.children
            rows.append(row)
            if entry.assignments:
                row.uses = {each.resource: each.units for each in entry.assignments}
            if entry.deadline:
                row.due = minute(self.dates.tick(entry.deadline))
            if entry.actual_start and not node.children:
                row.done = entry.done
                if spans := segments_of(self.dates, node):
                    row.segments = [(minute(start), minute(finish)) for start, finish in spans]
        return rows

    def _missed(self, node: Node) -> Iterator[Finding]:
        entry, reasons = node.entry, self.reasons
        limits = [entry.deadline] if entry.deadline else []
        if node.children and entry.constraint.holds_back and entry.constraint.is_on_finish:
            limits += filter(None, [entry.constraint_date])
        if limits:
            before, due = self.dates.slack_time(node).before, self.dates.tick(min(limits))
            if (by := before(node.eft) - before(due)) > 0:
                late = reasons.amount(by, node)
                headline = f"{entry} is due on {reasons.when(due)}, and finishes {late} late:"
                message = reasons.paragraph(headline, node, True)
                yield Finding(entry.id, self.minutes(node.eft - due), message)

    def scheduled_miss(self, name: str, due: datetime, finish: datetime) -> str:
        """These dates are the best that its links allow."""
        node, reasons, tick = self.dates.nodes[name], self.reasons, self.dates.tick
        before = self.dates.slack_time(node).before
        late, wait = (before(tick(finish)) - before(each) for each in (tick(due), node.eft))
        words = f"{node.entry} is due on {spelt_time(due)}"
        words += f", and finishes {reasons.amount(late, node)} late."
        if node.eft <= tick(due):
            return f"{words} Its links alone would let it be on time."
        if wait > 0:
            words += f" Its links alone would let it finish {reasons.amount(wait, node)} sooner."
        return reasons.paragraph(f"{words[:-1]}:", node, True)

    def _broken(self, leaf: Node, tie: Any, by: int) -> Finding:
        reasons, entry = self.reasons, leaf.entry
        winner = f"{entry} has gone ahead" if entry.actual_start else reasons.constraint(leaf)
        headline = f"The link {tie.name} is broken by {reasons.amount(by, leaf)}, because {winner}:"
        message = reasons.paragraph(headline, tie.source, tie.from_finish)
        return Finding(
            tie.name, self.minutes(by), f"{message}\n  and the link says that {reasons.link(tie)}"
        )

    def _difference(self, node: Node) -> Iterator[Finding]:
        stated, reasons = node.entry.stated, self.reasons
        if not stated:
            return
        parts, gaps, tick = [], {}, self.dates.tick
        for key, (field, words) in STATED.items():
            is_alike = key not in stated or (
                type(stated[key]) is datetime and tick(stated[key]) == getattr(node, field)
            )
            if not (is_alike or field in gaps) and (by := self._gap(node, field, stated[key])):
                theirs = (
                    spelt_time(stated[key]) if isinstance(stated[key], datetime) else stated[key]
                )
                ours = reasons.when(getattr(node, field))
                parts.append(f"its {words} is {ours} here and {theirs} in the file")
                gaps[field] = by
        if not parts and "slack" in stated:
            own = self.dates.slack(node)
            if abs(by := own - self.dates.ticks(stated["slack"])) >= self.per_minute:
                theirs = reasons.length(Length(stated["slack"], node.entry.duration.is_elapsed))
                parts.append(
                    f"its slack is {reasons.amount(own, node)} here and {theirs} in the file"
                )
                gaps["slack"] = by
        if parts:
            field, by = next(iter(gaps.items()))
            why = (
                reasons.chain(node, field == "eft")[-1].words
                if field in ("est", "eft")
                else reasons.late(node)
            )
            message = f"{node.entry} differs: {'; '.join(parts)}.\n  Here, {why}."
            yield Finding(node.entry.id, self.minutes(by), message)

    def _gap(self, node: Node, field: str, stated: Any) -> int:
        """In working ticks. A date with no time of day agrees with all the work of that day."""
        own, theirs, gaps = getattr(node, field), self.dates.tick(stated), []
        for time in [each.time for each in node.crews] or [node.time]:
            ours, first = time.before(own), time.before(theirs)
            last = first
            if not isinstance(stated, datetime):
                last = time.before(self.dates.tick(stated + timedelta(1)))
                if first < last and node.est < node.eft:
                    first, last = (
                        (first + 1, last) if field in ("eft", "lft") else (first, last - 1)
                    )
            gaps.append(ours - min(max(ours, first), last))
        gap = max(gaps, key=abs)
        return gap if abs(gap) >= self.per_minute else 0


def segments_of(dates: Dates, node: Node) -> list[tuple[int, int]]:
    """The part that is done and the rest, if there is working time between them."""
    before, done = node.crews[0].time.before, dates.done_by(node)
    if node.entry.actual_finish or before(done) >= before(node.resumes):
        return []
    return [(node.est, done), (node.resumes, node.eft)]
