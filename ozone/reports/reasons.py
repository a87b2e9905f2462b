"""Why an activity of a plan cannot start earlier, and the picture of a conflict."""

from collections.abc import Callable
from typing import Any

from conflicts import Conflict, Culprit
from ozone.explain.sentences import dated, fix_sentence
from ozone.network.constraints import SETTINGS, Kind, constraint_of
from ozone.plans import edits
from ozone.plans.plan import Plan
from ozone.reports.building import report_of
from ozone.reports.report import Change, Reason, Report

MOST_TRIED = 10  # the constraints nearest the activity
MOST_LIFTED = 50
KINDS = {kind.word: kind for kind in (*SETTINGS, Kind.RELATION, Kind.RESOURCE)}


def reason_for(plan: Plan, name: str) -> Reason:
    activity = plan[name]
    chain, changes = plan.why(activity), []
    for culprit in [each for each in chain.culprits if each.kind in KINDS][: -MOST_TRIED - 1 : -1]:
        with plan._home.editor.what_if(quiet=True):
            words = fix_sentence(constraint_of(KINDS[culprit.kind], culprit.subject), None)
            if culprit.kind == "duration":
                words = f"Let {culprit.name} take no time."
            _lift(plan, culprit)
            if (start := plan.bounds(activity).est) < chain.time:
                message = f"{words} Then {name} can start at {dated(activity, start)}."
                changes.append(Change(culprit.kind, culprit.name, int(start), message))
    return Reason(
        chain.time, chain.message, [(each.kind, each.name) for each in chain.culprits], changes
    )


def _lift(plan: Plan, culprit: Culprit) -> None:
    home = plan._home
    if culprit.kind in ("relation", "resource"):
        home.editor.run(edits.remove, home, culprit.subject)
    else:
        culprit.subject.update(**{culprit.kind: None})


def report_with(conflict: Conflict, fill: Callable[[Plan], None]) -> Report:
    """The plan at its earliest times, less one culprit of each conflict that it has by itself."""
    plan, lifted = Plan(), list[Any]()
    with plan.transaction():
        fill(plan)
        dues = {each.name: getattr(each, "deadline", None) for each in plan}
        ends = {each.name: [end.name for end in each.ends] for each in plan.relations}
        while culprits := _culprits_in(plan):
            if len(lifted) == MOST_LIFTED:
                raise conflict
            lifted.append(max(culprits, key=lambda each: KINDS[each.kind]))
            _lift(plan, lifted[-1])
    report = report_of(plan)
    for row in report.rows:
        row.due = dues[row.name] if row.due is None else row.due
    for culprit in conflict.culprits:
        if culprit.kind == "relation":
            report.blamed |= {("relation", culprit.name)}
            report.blamed |= {("activity", each) for each in ends.get(culprit.name, ())}
        elif culprit.kind != "resource":
            report.blamed.add(("activity", culprit.name))
    report.caption = f"Conflict: {conflict.message}"
    if lifted:
        report.caption += f"\nThis is drawn without: {', '.join(map(str, lifted))}."
    return report


def _culprits_in(plan: Plan) -> list[Culprit]:
    try:
        plan._home.settled()
    except Conflict as conflict:
        if culprits := [each for each in conflict.culprits if each.kind in KINDS]:
            return culprits
        raise
    return []
