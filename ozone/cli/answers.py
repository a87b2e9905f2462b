"""Bounds and schedules as answers."""

from collections.abc import Iterable
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts.wording import listed
from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds
from ozone.cli.output import Answer, finite, missed_lines, table
from ozone.explain.sentences import spelt_time, with_date
from ozone.plans.plan import Plan
from ozone.scheduling.schedule import Schedule
from relations.values import Time

if TYPE_CHECKING:
    from ozone.repair import Repair

TIMES = {
    *Bounds._fields,
    "earliest_finish",
    "start",
    "finish",
    "segments",
    "makespan",
    "lower_bound",
}


def bounds_answer(plan: Plan) -> Answer:
    bounds = {activity: plan.bounds(activity) for activity in plan}
    missed = plan.missed_due_dates()
    fields = {
        "activities": [_bounds_entry(*item) for item in bounds.items()],
        "earliest_finish": plan.earliest_finish,
        "exact": plan.exact,
        "missed": [each.as_dict() for each in missed],
    }

    def lines() -> Iterable[str]:
        header = (
            "activity",
            "earliest start",
            "latest start",
            "earliest finish",
            "latest finish",
            "",
        )
        yield from table(header, (_bounds_row(*item) for item in bounds.items()), range(1, 5))
        yield ""
        if plan.exact:
            yield f"The plan can finish at {with_date(plan.earliest_finish, plan.clock)}."
        else:
            yield f"The plan cannot finish before {with_date(plan.earliest_finish, plan.clock)}."
            yield "These bounds may not all be reachable; `ozone schedule` finds times that are."
        yield from missed_lines(missed)

    return Answer("consistent", _with_dates(fields, plan), lines)


def _bounds_entry(activity: Activity, bounds: Bounds) -> dict[str, Any]:
    times = {name: finite(time) for name, time in bounds._asdict().items()}
    return {"name": activity.name, **times, "possible": bounds.est != inf}


def _bounds_row(activity: Activity, bounds: Bounds) -> list[object]:
    if bounds.est == inf:
        return [_indented(activity), "", "", "", "", "ruled out"]
    return [_indented(activity), *(_shown(activity.plan, time) for time in bounds), ""]


def _shown(plan: Any, tick: Time) -> str:
    time = plan.clock and plan.clock.time(tick)
    return spelt_time(time, plan.clock) if time else "-" if tick == inf else str(tick)


def _with_dates(value: Any, plan: Plan) -> Any:
    """Beside each time, the same under its key with `_at` added."""
    if plan.clock is None or not isinstance(value, dict | list):
        return value
    if isinstance(value, list):
        return [_with_dates(each, plan) for each in value]
    dated = {}
    for key, part in value.items():
        dated[key] = _with_dates(part, plan)
        if key in TIMES:
            dated[f"{key}_at"] = iso(part, plan)
    return dated


def iso(ticks: Any, plan: Plan) -> Any:
    if isinstance(ticks, tuple):
        return [iso(each, plan) for each in ticks]
    time = None if ticks is None else plan.clock.time(ticks)
    return time and time.isoformat()


def _indented(activity: Activity) -> str:
    return "  " * sum(1 for _ in activity.ancestors()) + activity.name


def schedule_answer(schedule: Schedule, has_objective: bool) -> Answer:
    end = with_date(schedule.makespan, schedule.plan.clock)
    verdict = f"It finishes at {end}. None can before {schedule.lower_bound}."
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
    missed = schedule.missed_due_dates()
    entries = []
    for activity, (start, finish) in schedule.items():
        entries.append({"name": activity.name, "start": start, "finish": finish})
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
            [_indented(each), *(_shown(each.plan, time) for time in span), _uses(each)]
            for each, span in schedule.items()
        )
        yield from table(("activity", "start", "finish", "uses"), rows, range(1, 3))
        yield from ("", *verdict.split("\n"))
        yield from missed_lines(missed)

    return Answer(status, _with_dates(fields, schedule.plan) | more, lines)


def _uses(activity: Activity) -> str:
    uses = getattr(activity, "uses", {}).items()
    return listed([each.name if n == 1 else f"{each.name} x{n}" for each, n in uses if n])
