"""What `can`, `must`, `when` and `minimal` answer."""

import re
from collections.abc import Iterable
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.answers.answer import Answer, table
from ozone.answers.times import dates_of, iso, times_answer
from ozone.explain.sentences import dated_ranges
from ozone.files.definitions import Definitions
from ozone.plans.plan import Plan
from relations import Point, Relation
from relations.point_interval import PointInterval
from relations.qualitative import Qualitative
from relations.ranges import Ranges, as_limits
from relations.temporal import BY_KIND

BY_LABEL = {"allen": Qualitative, "point_interval": PointInterval}


def relation_asked(
    plan: Plan, source: str, target: str, terms: str, kind: str, unit: str | None
) -> Relation:
    ends = plan[source], plan[target]
    if kind not in BY_LABEL:
        counted = None if unit is None else Definitions(plan).find(unit, "unit")
        return BY_KIND[kind](*ends, ranges=Ranges(terms), unit=counted)
    if unit is not None:
        raise UsageError(f"a relation of the kind {kind!r} has no unit")
    return BY_LABEL[kind](*ends, any=terms)  # type: ignore[no-any-return]


def verdict_answer(
    plan: Plan, question: str, relation: Relation, time_limit: float | None
) -> Answer:
    verdict = getattr(plan, question)(relation, time_limit)
    if verdict.example is None:
        words = "Yes: every solution keeps it." if verdict else "No: no solution keeps it."
        return Answer("consistent", {"answer": verdict.holds}, lambda: [words])
    words = "Yes: these times keep it." if verdict else "No: these times break it."
    return times_answer("consistent", verdict.example, {"answer": verdict.holds}, words)


def when_answer(
    plan: Plan,
    activity: str,
    finish: bool,
    given: dict[Point, Iterable[str]],
    until: Any,
    time_limit: float | None,
) -> Answer:
    known: dict[Any, Any] = {}
    for point, assignments in given.items():
        for name, time in map(_assignment, assignments):
            if known.setdefault((name, point), time) != time:
                raise UsageError(f"{quoted(name)} is given two times")
    ranges = plan.when(activity, Point(finish), given=known, until=until, time_limit=time_limit)
    fields: dict[str, Any] = {"ranges": _spelt(ranges)}
    if plan.clock:
        fields["ranges_at"] = iso(tuple(map(as_limits, ranges)), dates_of(plan))
    verb = "finish" if finish else "start"
    words = (
        f"can {verb} at {dated_ranges(plan.clock, ranges, len(ranges))}"
        if ranges
        else f"can never {verb} then"
    )
    return Answer("consistent", fields, lambda: [f"{activity} {words}."])


def minimal_answer(
    plan: Plan, activities: Iterable[str], kind: str, time_limit: float | None
) -> Answer:
    lags = plan.minimal(*activities, kind=BY_KIND[kind], time_limit=time_limit)
    entries = [
        {"kind": kind, "from": a, "to": b, "ranges": _spelt(each)} for (a, b), each in lags.items()
    ]
    rows = [
        (*pair, dated_ranges(None, each, len(each)) or "never together")
        for pair, each in lags.items()
    ]
    return Answer(
        "consistent", {"minimal": entries}, lambda: table(("from", "to", kind), rows, range(0))
    )


def _spelt(ranges: Ranges) -> list[Any]:
    return [list(as_limits(each)) for each in ranges]


def _assignment(words: str) -> tuple[str, Any]:
    name, _, time = words.rpartition("=")
    if not name:
        raise UsageError(f"a given time is written NAME=TIME, not {quoted(words)}")
    return name, int(time) if re.fullmatch(r"\s*-?[0-9]{1,30}\s*", time) else time
