"""Bounds and schedules as answers."""

from collections.abc import Iterable
from functools import cache, partial
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts.wording import listed
from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds
from ozone.answers.answer import Answer, finite, missed_lines, table
from ozone.explain.sentences import spelt_time, with_date
from ozone.plans.plan import Plan
from ozone.reports import Reason, Report, Row
from ozone.scheduling.schedule import Schedule
from relations.values import Time

if TYPE_CHECKING:
    from ozone.repair import Repair

BOUNDS = ("activity", "earliest start", "latest start", "earliest finish", "latest finish")
TIMES = {
    key: f"{key}_at"
    for key in (
        *Bounds._fields,
        "earliest_finish",
        "start",
        "finish",
        "segments",
        "makespan",
        "lower_bound",
    )
}


def dates_of(plan: Plan) -> Report:
    """A report with no rows, which turns the plan's ticks into dates."""
    return Report(rows=[], clock=plan.clock, is_zoneless=plan._home.is_zoneless)


def bounds_answer(plan: Plan) -> Answer:
    report, levels = dates_of(plan), dict[Any, int]()
    for each in plan:
        levels[each] = levels.get(each.parent, -1) + 1
        report.rows.append(Row(each.name, each.title, levels[each], False, None, plan.bounds(each)))
    missed, end = plan.missed_due_dates(), with_date(plan.earliest_finish, plan.clock)
    fields = {
        "activities": [_bounds_entry(row) for row in report.rows],
        "earliest_finish": plan.earliest_finish,
        "exact": plan.exact,
        "missed": [each.as_dict() for each in missed],
    }

    def lines() -> Iterable[str]:
        rows = (_bounds_row(row, report) for row in report.rows)
        yield from (*table((*BOUNDS, ""), rows, range(1, 5)), "")
        if plan.exact:
            yield f"The plan can finish at {end}."
        else:
            yield f"The plan cannot finish before {end}."
            yield "These bounds may not all be reachable; `ozone schedule` finds times that are."
        yield from missed_lines(missed)

    return Answer("consistent", _with_dates(fields, report), lines)


def dates_answer(report: Report) -> Answer:
    """The dates of a document, which has slack and findings of its own."""
    findings = {key: getattr(report, key) for key in ("missed", "broken", "differences")}
    fields = {
        "activities": [
            _bounds_entry(row) | {"slack": row.slack, "critical": row.is_critical}
            for row in report.rows
        ],
        "earliest_finish": report.finish,
        "exact": report.exact,
    }

    def lines() -> Iterable[str]:
        rows = ([*_bounds_row(row, report)[:-1], report.spelt_slack(row)] for row in report.rows)
        yield from table((*BOUNDS, "slack"), rows, range(1, 6))
        yield from ("", f"The plan finishes on {_shown(report, report.finish)}.")
        for found in findings.values():
            yield from missed_lines(found)

    more = {key: [each._asdict() for each in found] for key, found in findings.items()}
    return Answer("consistent", _with_dates(fields, report) | more, lines)


def reason_answer(reason: Reason, dates: Report) -> Answer:
    fields = {
        "est": finite(reason.start),
        "message": reason.message,
        "culprits": [{"kind": kind, "name": name} for kind, name in reason.culprits],
        "changes": [each._asdict() for each in reason.changes],
    }

    def lines() -> Iterable[str]:
        yield from reason.message.split("\n")
        if reason.changes:
            yield from ("", "Any one of these lets it start earlier:")
            yield from (f"  {each.message}" for each in reason.changes)
        elif reason.culprits and reason.start:
            yield from (
                "",
                "No one of the nearest would free it, for others hold it too.",
            )

    return Answer("consistent", _with_dates(fields, dates), lines)


def _named(name: str, title: str | None) -> dict[str, Any]:
    return {"name": name, "title": title} if title else {"name": name}


def _bounds_entry(row: Row) -> dict[str, Any]:
    times = dict(zip(Bounds._fields, map(finite, row.bounds), strict=True))
    return {**_named(row.name, row.title), **times, "possible": row.bounds.est != inf}


def _bounds_row(row: Row, report: Report) -> list[object]:
    name = _indented(row.level, row.name, row.title)
    if row.bounds.est == inf:
        return [name, "", "", "", "", "ruled out"]
    return [name, *(_shown(report, time) for time in row.bounds), ""]


def _shown(dates: Report, tick: Time) -> str:
    time = dates.at(tick)
    return spelt_time(time, dates.clock) if time else "-" if tick == inf else str(tick)


def _with_dates(fields: dict[str, Any], dates: Report) -> Any:
    """Beside each time, the same under its key with `_at` added."""
    spelt = cache(partial(iso, dates=dates))
    for entry in (fields, *fields.get("activities", ())) if dates.clock else ():
        entry.update({TIMES[key]: spelt(part) for key, part in entry.items() if key in TIMES})
    return fields


def iso(ticks: Any, dates: Report) -> Any:
    if isinstance(ticks, tuple):
        return [iso(each, dates) for each in ticks]
    return (time := dates.at(ticks)) and time.isoformat()


def _indented(level: int, name: str, title: str | None) -> str:
    return "  " * level + (f"{name} {title}" if title else name)


def schedule_answer(schedule: Schedule, has_objective: bool) -> Answer:
    end = with_date(schedule.makespan, schedule.plan.clock)
    bound = with_date(schedule.lower_bound, schedule.plan.clock)
    verdict = f"It finishes at {end}. None can before {bound}."
    if has_objective:
        rest = "less" if schedule.optimal else f"under {schedule.score_bound}"
        verdict = f"It finishes at {end} and scores {schedule.score}. None scores {rest}."
    elif schedule.optimal:
        verdict = f"It finishes at {end}, and no schedule finishes earlier."
    more = {"score": schedule.score, "score_bound": schedule.score_bound}
    return times_answer("optimal" if schedule.optimal else "feasible", schedule, more, verdict)


def repair_answer(repair: "Repair") -> Answer:
    more = {
        "moved": [move.activity.name for move in repair.moves],
        "moves": [
            {"name": move.activity.name, "shift": move.shift, "message": str(move)}
            for move in repair.moves
        ],
        "fewest_moves": repair.optimal,
    }
    return times_answer("feasible", repair.schedule(), more, str(repair))


def times_answer(status: str, schedule: Schedule, more: dict[str, Any], verdict: str) -> Answer:
    missed, dates = schedule.missed_due_dates(), dates_of(schedule.plan)
    entries = []
    for activity, (start, finish) in schedule.items():
        entries.append(_named(activity.name, activity.title) | {"start": start, "finish": finish})
        if activity in schedule.segments:
            entries[-1]["segments"] = schedule.segments[activity]
    fields = {
        "makespan": schedule.makespan,
        "lower_bound": schedule.lower_bound,
        "activities": entries,
        "missed": [each.as_dict() for each in missed],
    }

    def lines() -> Iterable[str]:
        rows = (
            [
                _indented(len([*each.ancestors()]), each.name, each.title),
                *(_shown(dates, time) for time in span),
                _uses(each),
            ]
            for each, span in schedule.items()
        )
        yield from table(("activity", "start", "finish", "uses"), rows, range(1, 3))
        yield from ("", *verdict.split("\n"))
        yield from missed_lines(missed)

    return Answer(status, _with_dates(fields, dates) | more, lines)


def _uses(activity: Activity) -> str:
    uses = getattr(activity, "uses", {}).items()
    return listed([each.name if n == 1 else f"{each.name} x{n}" for each, n in uses if n])
