"""Bounds and schedules as answers."""

from collections.abc import Iterable
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts.wording import listed
from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds
from ozone.cli.output import Answer, finite, missed_lines, table
from ozone.plans.plan import Plan
from ozone.scheduling.schedule import Schedule

if TYPE_CHECKING:
    from ozone.repair import Repair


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
            yield f"The plan can finish at {plan.earliest_finish}."
        else:
            yield f"The plan cannot finish before {plan.earliest_finish}."
            yield "These bounds may not all be reachable; `ozone schedule` finds times that are."
        yield from missed_lines(missed)

    return Answer("consistent", fields, lines)


def _bounds_entry(activity: Activity, bounds: Bounds) -> dict[str, Any]:
    times = {name: finite(time) for name, time in bounds._asdict().items()}
    return {"name": activity.name, **times, "possible": bounds.est != inf}


def _bounds_row(activity: Activity, bounds: Bounds) -> list[object]:
    if bounds.est == inf:
        return [_indented(activity), "", "", "", "", "ruled out"]
    return [_indented(activity), *("-" if time == inf else time for time in bounds), ""]


def _indented(activity: Activity) -> str:
    return "  " * sum(1 for _ in activity.ancestors()) + activity.name


def schedule_answer(schedule: Schedule, has_objective: bool) -> Answer:
    verdict = f"It finishes at {schedule.makespan}. None can before {schedule.lower_bound}."
    if has_objective:
        rest = "less" if schedule.optimal else f"under {schedule.score_bound}"
        verdict = (
            f"It finishes at {schedule.makespan} and scores {schedule.score}. None scores {rest}."
        )
    elif schedule.optimal:
        verdict = f"It finishes at {schedule.makespan}, and no schedule finishes earlier."
    more = {"score": schedule.score, "score_bound": schedule.score_bound}
    return _times_answer("optimal" if schedule.optimal else "feasible", schedule, more, verdict)


def repair_answer(repair: "Repair") -> Answer:
    more = {
        "moved": [move.activity.name for move in repair.moves],
        "moves": [
            {"name": move.activity.name, "shift": move.shift, "message": str(move)}
            for move in repair.moves
        ],
        "fewest_moves": repair.optimal,
    }
    return _times_answer("feasible", repair.schedule(), more, str(repair))


def _times_answer(status: str, schedule: Schedule, more: dict[str, Any], verdict: str) -> Answer:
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
        rows = ([_indented(each), *span, _uses(each)] for each, span in schedule.items())
        yield from table(("activity", "start", "finish", "uses"), rows, range(1, 3))
        yield from ("", *verdict.split("\n"))
        yield from missed_lines(missed)

    return Answer(status, fields | more, lines)


def _uses(activity: Activity) -> str:
    uses = getattr(activity, "uses", {}).items()
    return listed([each.name if n == 1 else f"{each.name} x{n}" for each, n in uses if n])
