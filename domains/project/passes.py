"""Dates by Microsoft Project's rules: one pass forward, and one backward.

They are not a plan's bounds. A date may override a link, and a late date may precede an early one.
"""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from enum import Enum, auto
from typing import Any

from domains.project.model import MINUTE, Constraint, Project
from domains.project.network import ELAPSED, Network, Node, Tie, earlier, later
from ozone import Clock, UsageError

MARGINS = (60, 4000, 150_000)  # days of room before the first date, for negative slack
LAST = datetime(9000, 1, 1)


class Cause(Enum):
    PROJECT = auto()  # its start, or its finish
    ACTUAL = auto()
    MANUAL = auto()
    LATE = auto()  # it is as late as possible
    WISH = auto()
    DEADLINE = auto()


def dates_of(
    project: Project,
    seconds: int = MINUTE,
    end: datetime | None = None,
    wishes: Mapping[str, datetime] | None = None,
) -> "Dates":
    """With ticks of so many seconds. `wishes` are starts, which win where they are later."""
    first = min([project.date, *(min(each.times(), default=LAST) for each in project.entries)])
    for margin in MARGINS:
        try:
            clock = Clock(first.date() - timedelta(margin), timedelta(seconds=seconds))
            return Dates(project, clock, end, wishes)
        except IndexError:
            continue
    raise UsageError("its calendars have too little working time for its tasks")


class Dates(Network):
    """An `IndexError` means that a date lies before the clock's origin, or after all work."""

    def __init__(
        self,
        project: Project,
        clock: Clock,
        end: datetime | None,
        wishes: Mapping[str, datetime] | None,
    ) -> None:
        super().__init__(project, clock)
        self.wishes = {name: self.tick(each) for name, each in (wishes or {}).items()}
        self.start = self.tick(project.date)
        self.leaves = [each for each in self.nodes.values() if not each.children]
        self.forward()
        self.end = self.tick(end) if end else self.start if project.from_finish else self.finish
        if wishes is not None:
            return
        self.backward()
        if project.from_finish:
            self.start = min((each.lst for each in self.leaves), default=self.start)
        if project.from_finish or any(map(self._is_late, self.leaves)):
            self.forward(with_late=True)

    def forward(self, with_late: bool = False) -> None:
        for node, is_done in self.order:
            if node.children and is_done:
                self._roll_up(node)
                continue
            demand = self._demand_on(node)
            if is_done:
                self._place(node, demand, with_late)
            else:
                node.floor = self._summary_floor(node, demand)
        self.finish = max((each.eft for each in self.nodes.values()), default=self.start)
        if self.finish > self.tick(LAST):
            raise UsageError(f"it would end after the year {LAST.year}")

    def _demand_on(self, node: Node) -> tuple[int, Any] | None:
        """The start that its links and its summaries ask for."""
        demand: tuple[int, Any] | None = node.parent.floor if node.parent else None
        for tie in node.into:
            if tie.link.lag.is_percent:
                self._set_share(tie)
            tick = node.start_for(tie.earliest()) if tie.to_finish else tie.earliest()
            if demand is None or tick > demand[0]:
                demand = tick, tie
        return demand

    def _set_share(self, tie: Tie) -> None:
        source, duration = tie.source, tie.source.entry.duration
        whole = self.length_of(source) if source.children else duration.amount / self.clock.seconds
        tie.lag = round(whole * tie.link.lag.amount / 100)
        tie.time = ELAPSED if duration.is_elapsed else tie.time

    def length_of(self, node: Node) -> int:
        return node.time.before(node.eft) - node.time.before(node.est)

    def _summary_floor(self, node: Node, demand: tuple[int, Any] | None) -> tuple[int, Any] | None:
        entry = node.entry
        if entry.manual:
            return self.tick(entry.manual[0]), node
        if entry.constraint is Constraint.START_NO_EARLIER_THAN and entry.constraint_date:
            tick = self.tick(entry.constraint_date)
            return (tick, node) if demand is None or tick >= demand[0] else demand
        return demand

    def _is_late(self, node: Node) -> bool:
        constraint = node.entry.constraint
        is_dated = self.project.from_finish and constraint.is_dated
        return is_dated or constraint is Constraint.AS_LATE_AS_POSSIBLE

    def _place(self, node: Node, demand: tuple[int, Any] | None, with_late: bool) -> None:
        entry = node.entry
        if entry.actual_start:
            self._continue(node, entry.actual_start, demand)
            return
        if entry.manual:
            node.est, node.eft = map(self.tick, entry.manual)
            node.resumes, node.cause = node.est, Cause.MANUAL
            return
        start, node.cause = self.start, Cause.PROJECT
        asked = self._asked_start(node) if entry.constraint_date else None
        constraint, is_early = (
            entry.constraint,
            self.tick(entry.constraint_date) < start if entry.constraint_date else False,
        )
        # A date before the project's start takes the place of that.
        if asked is not None and constraint.pushes and (asked >= start or is_early):
            start, node.cause = asked, node
        if demand and demand[0] >= start:
            start, node.cause = demand
        if entry.delay:
            start = node.start_from(start) + self.ticks(entry.delay)
        if with_late and self._is_late(node) and node.lst > node.start_from(start):
            start, node.cause = node.lst, Cause.LATE
        if (
            asked is not None
            and constraint.holds_back
            and (constraint.pushes or node.start_from(start) > node.start_from(asked))
        ):
            start, node.cause = asked, node
        if self.wishes and self._is_wished_later(node, start):
            start, node.cause = self.wishes[entry.id], Cause.WISH
        node.resumes = node.est = node.start_from(start)
        node.eft = node.finish_from(node.est)

    def _is_wished_later(self, node: Node, start: int) -> bool:
        wish = self.wishes.get(node.entry.id, start)
        return any(time.before(wish) > time.before(start) for _, time, _ in node.crews)

    def _asked_start(self, node: Node) -> int:
        tick = self.tick(node.entry.constraint_date or LAST)
        return node.start_for(tick) if node.entry.constraint.is_on_finish else tick

    def _continue(self, node: Node, start: date, demand: tuple[int, Any] | None) -> None:
        entry = node.entry
        node.est, node.cause = self.tick(start), Cause.ACTUAL
        if entry.actual_finish or entry.manual:
            node.eft = self.tick(entry.actual_finish or (entry.manual or (LAST,))[-1])
            node.resumes = node.eft if entry.actual_finish else node.start_for(node.eft)
            return
        resumes = max(self.done_by(node), self.tick(entry.resumes or start))
        if demand and demand[0] > resumes and self.project.splits_begun_work:
            resumes, node.cause = demand
        is_held = entry.constraint is Constraint.FINISH_NO_EARLIER_THAN
        if is_held and (asked := self._asked_start(node)) > resumes:
            resumes, node.cause = asked, node
        node.resumes = node.start_from(max(resumes, node.est))
        node.eft = node.finish_from(node.resumes)

    def done_by(self, node: Node) -> int:
        """When the part that is done would end, had it not paused."""
        done = self.ticks(max(0, node.entry.duration.amount - node.entry.remaining))
        return later(node.crews[0].time, node.est, done)

    def _roll_up(self, node: Node) -> None:
        if manual := node.entry.manual:
            node.est, node.eft = map(self.tick, manual)
        else:
            node.est = min([each.est for each in node.children])
            node.eft = max([each.eft for each in node.children])

    def backward(self) -> None:
        starts_by: dict[Node, tuple[int, Any]] = {}  # for the first leaf of a summary
        for node, is_done in reversed(self.order):
            if not is_done:
                node.lst = min([each.lst for each in node.children])
                node.lft = max([each.lft for each in node.children])
                begun = [each.resumes_by for each in node.children if each.resumes_by >= 0]
                node.resumes_by = min(begun, default=-1)
                continue
            limits = [node.parent.ceiling if node.parent else (self.end, Cause.PROJECT)]
            for tie, tick in self._late_demands(node):
                first = node if tie.from_finish else min(node.leaves(), key=lambda each: each.est)
                if tie.from_finish:
                    limits.append((tick, tie))
                elif not (first.entry.actual_start or first.entry.manual):
                    limit = first.finish_from(tick), tie
                    starts_by[first] = min(limit, starts_by.get(first, limit), key=_tick_of)
            limits += [starts_by[node]] if node in starts_by else []
            self._limit(node, limits)

    def _late_demands(self, node: Node) -> Iterator[tuple[Tie, int]]:
        for tie in node.out:
            target = tie.target
            if target.resumes_by >= 0:  # or else it is finished
                tick = target.lft if tie.to_finish else target.resumes_by
                # A summary that has begun counts by its actual start, and a leaf by what is left.
                tick = target.lst if target.children else tick - self.ticks(target.entry.delay)
                yield tie, earlier(tie.time, tick, tie.lag)

    def _limit(self, node: Node, limits: list[tuple[int, Any]]) -> None:
        entry, constraint = node.entry, node.entry.constraint
        if constraint.holds_back and entry.constraint_date and not entry.manual:
            tick = self.tick(entry.constraint_date)
            if constraint.is_on_finish or not (node.children or entry.actual_start):
                own = tick if constraint.is_on_finish else node.finish_from(tick), node
                limits = [own] if constraint.pushes and not node.children else [*limits, own]
        if entry.deadline:
            limits.append((self.tick(entry.deadline), Cause.DEADLINE))
        finish, node.late_cause = node.ceiling = min(limits, key=_tick_of)
        if node.children:
            return
        if entry.actual_finish:
            node.lst, node.lft, node.resumes_by, node.late_cause = (
                node.est,
                node.eft,
                -1,
                Cause.ACTUAL,
            )
            return
        node.resumes_by = node.start_for(finish)
        if node.resumes_by <= 0:
            raise IndexError
        node.lst = node.est if entry.actual_start else node.resumes_by
        node.lft = min(finish, node.finish_from(node.resumes_by))

    def slack_time(self, node: Node) -> Any:
        return ELAPSED if node.entry.duration.is_elapsed and not node.children else node.time

    def slack(self, node: Node) -> int:
        """Work that a date holds ahead of its links is short by that much."""
        before = self.slack_time(node).before
        slack: int = before(node.lft) - before(node.eft)
        if not (node.entry.actual_start or node.entry.manual):
            slack = min(slack, before(node.lst) - before(node.est))
        if node.cause is node:
            slack = min([slack, *(-by for _, by in self.overridden(node))])
        return slack

    def overridden(self, leaf: Node) -> Iterator[tuple[Tie, int]]:
        """The links that a leaf does not keep, each with the working ticks by which it is early."""
        if leaf.cause is leaf or leaf.entry.manual or leaf.entry.actual_start:
            for tie in (each for node in leaf.line() for each in node.into):
                before = self.slack_time(leaf).before
                if (
                    by := before(tie.earliest()) - before(leaf.eft if tie.to_finish else leaf.est)
                ) > 0:
                    yield tie, by


def _tick_of(limit: tuple[int, Any]) -> int:
    return limit[0]


def hold(project: Project, starts: Mapping[str, datetime]) -> Dates:
    """Give a constraint to each task that its links alone would start sooner."""
    dates = dates_of(project, wishes=starts)
    for node in (each for each in dates.leaves if each.cause is Cause.WISH):
        entry, is_limited = node.entry, node.entry.constraint.holds_back
        entry.constraint = (
            Constraint.MUST_START_ON if is_limited else Constraint.START_NO_EARLIER_THAN
        )
        entry.constraint_date = dates.at(node.est)
    return dates
