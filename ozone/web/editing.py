"""The workbench's jobs. The page holds the plan file, and sends it with each request."""

from functools import lru_cache
from math import inf
from time import monotonic
from typing import Any

from conflicts import Conflict, UsageError
from ozone.answers.answer import Answer, conflict_answer, finite
from ozone.answers.jobs import repaired
from ozone.explain.sentences import spelt_time
from ozone.files.formats import Opened
from ozone.files.plan_writer import tree_of
from ozone.files.source import Source
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.repair.work import Work
from ozone.reports import Report, report_of
from ozone.reports.chart import chart_of, place_of, tick_at
from ozone.reports.reasons import report_with
from ozone.scheduling.schedule import Schedule
from ozone.web.jobs import PLAN, Reading, opened, parts_of, plan_in, source_of
from ozone.web.worker import Call

TIMES = ("release", "deadline", "due", "start_by", "finish_after", "now")
REFRESH = 0.2  # seconds between two lines of progress


def _file(body: bytes) -> Opened:
    return Opened(Source(body, PLAN), "json", {})


@lru_cache(maxsize=2)
def _live(body: bytes) -> Plan:
    """Kept, so that a drag is one edit, and builds nothing."""
    return _file(body).load()


def _answer(status: str = "consistent", **fields: Any) -> Answer:
    return Answer(status, fields, list)


def _readable(value: Any, clock: Any, key: str = "") -> Any:
    """A plan file's tree as JSON, with dates and lengths for ticks."""
    if isinstance(value, dict):
        is_plain = key in ("uses", "facts", "setups", "search", "weights")
        return {
            name: _readable(each, None if is_plain else clock, name) for name, each in value.items()
        }
    if isinstance(value, list | tuple):
        return [_readable(each, clock, key) for each in value]
    if (
        clock
        and type(value) is int
        and key in TIMES
        and not clock.is_civil
        and (time := clock.time(value))
    ):
        return time.isoformat().removesuffix("+00:00" if clock.zone.key == "UTC" else "")
    if (
        clock
        and type(value) is int
        and key == "duration"
        and value
        and clock.seconds == 60
        and not value % 60
    ):
        return f"{value // 60} hours"
    return finite(value) if isinstance(value, float) else value


def open_file(call: Call, reading: Reading) -> Answer:
    plan = Plan()
    with plan._home.editor.draft():
        opened(call, reading).fill(plan)
        return _answer(plan=_readable(tree_of(plan), plan.clock))


def _shown(report: Report, answer: Answer) -> Answer:
    def spelt(tick: Any) -> str:
        time = report.at(tick)
        return spelt_time(time, report.clock) if time else "no limit" if tick == inf else str(tick)

    bounds = {row.name: [*map(spelt, row.bounds)] for row in report.rows if row.span}
    begun = [row.name for row in report.rows if row.span and row.span[0] < report.now]
    report.caption = ""
    answer.fields.update(chart=chart_of(report), bounds=bounds, exact=report.exact, begun=begun)
    return answer


def _with_conflict(conflict: Conflict, file: Opened) -> Answer:
    try:
        report = report_with(conflict, file.fill)
    except Conflict:
        report = Report(rows=[])
    answer = conflict_answer(conflict)
    for fix in answer.fields["conflict"]["fixes"]:
        fix["value"] = _readable(fix["value"], report.clock, fix["kind"])
    return _shown(report, answer)


def view(call: Call) -> Answer:
    with collector_paused():
        try:
            plan = _live(call.body)
        except Conflict as conflict:
            return _with_conflict(conflict, _file(call.body))
        leaves = [each for each in plan if not each.children and plan.bounds(each).est != inf]
        if leaves and all(getattr(each, "scheduled", None) for each in leaves):
            times: Any = {
                each: (own.est, own.eft) for each in plan if (own := plan.bounds(each)).est != inf
            }
            if not plan.violations(times):
                return _shown(report_of(Schedule(plan, times)), _answer())
        return _shown(report_of(plan), _answer())


def drag(call: Call, name: str, place: int, is_finish: bool) -> Answer:
    """The settings that put an end of an activity there, and the bars that then move."""
    plan = _live(call.body)
    settings = _settings_for(activity := plan[name], max(0, tick_at(place, plan.clock)), is_finish)
    fields = {"settings": _readable(settings, plan.clock)}
    network = plan._network()
    since = network.kernel.trail_size
    try:
        with plan.what_if():
            activity.update(**settings)
            moved = {
                network.activity_at(each) for each in network.kernel.moved(since, 0) if not each & 1
            }
            bounds = ((each.name, plan.bounds(each)) for each in moved if each)
            spans = {
                name: [place_of(own.est, plan.clock), place_of(own.eft, plan.clock)]
                for name, own in bounds
                if own.est != inf
            }
            return _answer(spans=spans, **fields)
    except Conflict as conflict:
        return _answer("conflict", message=conflict.message.partition("\n")[0], **fields)


def _settings_for(activity: Any, tick: int, is_finish: bool) -> dict[str, Any]:
    if activity.children:
        if is_finish:
            raise UsageError("its length is that of its parts", repr(activity))
        return {"release": tick}
    work, start = Work(activity), activity.est
    if is_finish:
        amount = work.amount((start, max(start, tick)))
        return {"duration": amount} | (
            {"scheduled": (start, work.finish(start, amount))} if activity.scheduled else {}
        )
    if not activity.scheduled:
        return {"release": tick}
    amount = work.amount(activity.scheduled)
    return {"scheduled": work.fitted(tick, 0, amount)}


def _times(schedule: Schedule) -> dict[str, Any]:
    held = (each for each in schedule if not each.children or getattr(each, "uses", None))
    return {
        "times": {
            each.name: schedule[each] for each in held if each not in schedule.plan._home.derived
        },
        "finish": _spelt_finish(schedule.makespan, schedule.plan),
        "bound": _spelt_finish(schedule.lower_bound, schedule.plan),
    }


def _spelt_finish(tick: int, plan: Plan) -> str:
    time = plan.clock and plan.clock.time(tick)
    return spelt_time(time, plan.clock) if time else str(tick)


def schedule(call: Call, time_limit: float | None) -> Answer:
    told = -inf

    def tell(found: Schedule) -> None:
        nonlocal told
        if monotonic() > told + REFRESH:
            call.tell(_times(found))
            told = monotonic()

    try:
        found = _file(call.body).load().schedule(time_limit, workers=1, callback=tell)
    except Conflict as conflict:
        return _with_conflict(conflict, _file(call.body))
    return _answer("optimal" if found.optimal else "feasible", **_times(found))


def repair(call: Call) -> Answer:
    parts = parts_of(call, ("plan", "events"))
    file = plan_in(parts["plan"], call)
    try:
        found = repaired(
            file.load(), None, source_of(parts["events"], "the event", call), workers=1
        )
    except Conflict as conflict:
        return _with_conflict(conflict, file)
    return _shown(
        report_of(found),
        _answer(
            "feasible", plan=_readable(tree_of(found.plan), found.plan.clock), message=str(found)
        ),
    )
