"""The main jobs, from an opened file to an answer. `draw` gets a function that makes its report."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import FileError, UsageError
from conflicts.wording import listed, quoted
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.answers.answer import Answer
from ozone.answers.times import bounds_answer, dates_answer, dates_of, reason_answer
from ozone.files.formats import REPORTS, Opened, ending_of, writer_for
from ozone.files.source import Source
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.reports import Report, report_of
from ozone.scheduling.objective import Objective
from relations.dated import Role, is_dated
from relations.values import whole

if TYPE_CHECKING:
    from ozone.repair import Repair

Draw = Callable[[Callable[[], Report]], None]


def time_in(text: str, what: str, *words: str) -> int | str:
    """A tick, a date, or one of those words."""
    if text in words or is_dated(text):
        return text
    if not re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", text):
        raise UsageError(
            f"{quoted(text)} is no {listed(['whole number', 'date', *map(repr, words)], 'or')}",
            what,
        )
    return whole(int(text), what)


def objective_in(text: str | None) -> Objective | None:
    """Such as `makespan=2,cost`."""
    known, weights = [field.name for field in attrs.fields(Objective) if field.type is int], {}
    for part in text.split(",") if text is not None else ():
        name, equals, number = (each.strip() for each in part.partition("="))
        if (
            name not in known
            or name in weights
            or (equals and not re.fullmatch("[0-9]{1,18}", number))
        ):
            cause = (
                f"{quoted(part)} is not NAME or NAME=WEIGHT, once each for {listed(known, 'or')}"
            )
            raise UsageError(cause, "the objective")
        weights[name] = int(number or 1)
    return Objective(**weights) if weights else None


def bounds(
    file: Opened, deadline: str | None, resources: bool, draw: Draw = lambda _: None
) -> Answer:
    end = None if deadline is None else time_in(deadline, "--deadline", "earliest")
    if file.document:
        with collector_paused():
            report = file.document.report(None if end == "earliest" else end)
            draw(lambda: report)
            return dates_answer(report)
    plan = file.load(Plan(check_resources=resources))
    if end is not None:
        _end_by(plan, plan.earliest_finish if end == "earliest" else end)
    draw(lambda: report_of(plan))
    return bounds_answer(plan)


def _end_by(plan: Plan, deadline: int | str) -> None:
    end = plan._home.ticks(deadline, "--deadline", Role.END)
    with plan.transaction():
        for activity in plan.top_level:
            if isinstance(activity, MonotonicTBPMixin):
                own = activity.deadline
                activity.deadline = end if own is None else min(own, end)


def why(file: Opened, activity: str) -> Answer:
    from ozone.reports.reasons import reason_for

    if file.document:
        return reason_answer(file.document.why(activity), file.document.report())
    plan = file.load()
    return reason_answer(reason_for(plan, activity), dates_of(plan))


def repaired(plan: Plan, old: Source | None, events: Source, **limits: Any) -> "Repair":
    """Applied. With no `old` schedule, it starts from the plan's own times."""
    from ozone.files.events_reader import read_events, read_schedule

    now, happenings = read_events(events, plan)
    times = read_schedule(old, plan, happenings) if old else None
    try:
        repair = plan.repair(happenings, now, schedule=times, **limits)
    except UsageError as error:
        blamed = {"events": events, "now": events, "schedule": old}.get(error.place.split("[")[0])
        if isinstance(error, FileError) or blamed is None:
            raise
        raise FileError(error.cause, error.place, blamed.name) from None
    repair.apply()
    return repair


def convert(file: Opened, out: Path, keep: Callable[[str | bytes], None]) -> None:
    """`out` gives the format. A plan with a conflict is kept too, before that is raised."""
    write, plan = writer_for(out), Plan()
    if ending_of(out) in REPORTS:
        report = file.document.report() if file.document else report_of(file.load())
        keep(attrs.evolve(report, title=Path(file.source.name).stem).written_as(out))
        return
    with plan.transaction():
        file.fill(plan)
        keep(write(plan, None, file.source.notes))
