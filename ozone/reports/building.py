"""The report of a plan, a schedule or a repair."""

from collections.abc import Mapping
from math import inf, isinf
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.bounds import Bounds
from ozone.plans.plan import Plan
from ozone.reports.report import Arrow, Finding, Report, Row, Span
from ozone.scheduling.schedule import Schedule
from relations import Relation
from relations.values import Time


def report_of(subject: Any) -> Report:
    """Of a `Plan` at its earliest times, a `Schedule`, or a `Repair` with the times before it.

    A schedule's slack is what it has if each resource keeps its order of work.
    """
    from ozone.explain.slack import latest_times
    from ozone.repair import Repair

    if isinstance(subject, Repair):
        with subject._made():
            report = report_of(subject.schedule())
        old = {leaf.name: span for leaf, span in subject._world.old.items()}
        for row in report.rows:
            row.before = old.get(row.name) if old.get(row.name) != row.span else None
        report.caption = str(subject)
        return report
    if isinstance(subject, Schedule):
        bounds = latest_times(subject.plan._network(), subject._times)
        slipped = {each: own.lst for each, own in bounds.items()}
        return _report(subject.plan, subject, bounds, slipped, subject.missed_due_dates())
    if not isinstance(subject, Plan):
        raise UsageError(f"{quoted(subject)} is no plan, schedule or repair")
    bounds = {each: subject.bounds(each) for each in subject}
    times: Any = {each: (own.est, own.eft) for each, own in bounds.items() if own.est != inf}
    slipped = {each: bounds[each].est + subject.total_slack(each) for each in times}
    report = _report(subject, times, bounds, slipped, subject.missed_due_dates())
    report.exact = subject.exact
    return report


def _report(
    plan: Plan,
    times: Mapping[Any, Span],
    bounds: dict[Any, Bounds],
    slipped: dict[Any, Time],
    missed: list[Any],
) -> Report:
    rows, levels = [], dict[Any, int]()
    for activity, own in ((each, bounds.get(each)) for each in plan):
        levels[activity] = level = levels.get(activity.parent, -1) + 1
        if own is None:
            continue
        row = Row(activity.name, activity.title, level, bool(activity.children), None, own)
        rows.append(row)
        if own.est == inf:
            continue
        row.span = times[activity]
        row.slack = _work_between(plan, row.span[0], slipped[activity])
        if not (isinf(late := slipped[activity]) or row.span[1] < plan.now):
            row.latest = _finish_from(activity, row.span, int(late))
        uses = getattr(activity, "uses", {}).items()
        row.uses = {each.name: amount for each, amount in uses if not each.consumable}
        row.segments = getattr(getattr(activity, "progress", None), "segments", ())
        limits = (getattr(activity, each, None) for each in ("due", "deadline"))
        row.due = min((each for each in limits if each is not None), default=None)
    shown = {row.name for row in rows if row.span}
    return Report(
        rows=rows,
        arrows=[
            _arrow(each) for each in plan.relations if {each.source.name, each.target.name} <= shown
        ],
        capacities={each.name: each.capacity for each in plan.resources if not each.consumable},
        now=plan.now,
        clock=plan.clock,
        calendar=plan.calendar,
        is_zoneless=plan._home.is_zoneless,
        missed=[Finding(each.activity.name, each.by, each.message) for each in missed],
    )


def _work_between(plan: Plan, start: int, end: Time) -> Time:
    if plan.calendar is None or isinf(end) or end <= start:
        return end - start
    from ozone.calendars import work_between

    return work_between(plan.clock, plan.calendar, start, int(end))


def _finish_from(activity: Any, span: Span, start: int) -> int:
    from ozone.repair.work import Work

    if start <= span[0] or not hasattr(activity, "duration"):
        return span[1] + max(0, start - span[0])
    work = Work(activity)
    return work.finish(start, work.amount(span))


def _arrow(relation: Relation) -> Arrow:
    source, target = (
        (relation.source.name, relation.source_point),
        (relation.target.name, relation.target_point),
    )
    lag, is_broken = relation.lower, relation.excuse is not None
    if lag is None and relation.upper is not None:
        source, target, lag = target, source, -relation.upper
    is_ticks = not (relation.is_disjunctive or relation.counts_granules)
    return Arrow(relation.name, *source, *target, (lag or 0) * is_ticks, is_broken)
