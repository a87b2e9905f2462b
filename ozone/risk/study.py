"""A plan made ready to be played out: a baseline schedule, and what may differ from it."""

from collections.abc import Iterator
from contextlib import suppress
from heapq import merge
from itertools import repeat
from random import Random
from typing import Any, NamedTuple

import attrs

from conflicts import Conflict, LimitReached
from conflicts.wording import listed
from ozone.activities.activity import Connective
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.plans.plan import Plan
from ozone.repair.work import Work
from ozone.risk.draws import Draw, draw_for, outages
from ozone.scheduling.schedule import Schedule
from relations import Point

EFFORTS = (8, 3000)  # steps for the baseline: a count, so that a seed gives the same one anywhere
LIMITS = {"deadline": Point.FINISH, "due": Point.FINISH, "start_by": Point.START}


class Limit(NamedTuple):
    name: str
    kind: str
    point: Point
    time: int


class Tally(NamedTuple):
    """Of some runs. A run in which no schedule was found has no finish."""

    finishes: list[int]
    critical: list[int]  # by the study's names
    kept: list[int]  # by its limits


@attrs.frozen
class Study:
    """`names` are what takes place. The limits are not enforced in a run, but measured."""

    seed: int
    now: int
    names: list[str]
    draws: dict[str, Draw]
    breakdowns: dict[str, tuple[int, int, int]]
    limits: list[Limit]

    def durations(self, batch: int, runs: int) -> dict[str, list[int]]:
        random = Random(f"{self.seed} {batch}")
        return {name: draw.sample(random, runs) for name, draw in self.draws.items()}

    def outages(self, batch: int, run: int) -> Iterator[tuple[tuple[int, int], str]]:
        """Without end, by their starts, each with its resource."""
        return merge(
            *(
                zip(outages(terms, f"{self.seed} {batch} {run} {name}", self.now), repeat(name))
                for name, terms in self.breakdowns.items()
            )
        )


def prepare(
    original: Plan, seed: int, spread: tuple[float, float] | None, notes: list[str]
) -> tuple[Study, Plan, Schedule]:
    """With a copy of the plan that is scheduled and has no limits, and the baseline."""
    plan = original.copy()
    plan._home.document = None
    timed: list[Any] = [
        each
        for each in plan
        if isinstance(each, MonotonicTBPMixin) and each not in plan._home.derived
    ]
    for node in timed:
        _hand_down_duration(node)
    if ranged := [
        each.name for each in timed if each.children and each.duration and draw_for(each, None, 0)
    ]:
        notes.append(f"These last as their parts do, and are not sampled: {listed(ranged)}.")
    leaves = [each for each in timed if not each.children and not _is_over(each, plan.now)]
    draws = {
        each: draw for each in leaves if (draw := draw_for(each, spread, _done(each, plan.now)))
    }
    if endless := [
        each.name
        for each in leaves
        if each.duration and each.max_duration is None and each not in draws
    ]:
        notes.append(f"These have no longest duration, and are not sampled: {listed(endless)}.")
    baseline = _baseline(plan, draws, seed)
    limits = [limit for each in timed if each in baseline for limit in _limits_of(each)]
    with plan.transaction():
        for each in timed:
            each.update(**dict.fromkeys(LIMITS), pinned=False)
        for each in (each for each in draws if each in baseline and not each.scheduled):
            each.duration = Work(each).amount(baseline[each])
        baseline.apply()
        for node in (x for x in timed if x.connective is Connective.OR and x in baseline):
            node.choose(next((way for way in node.children if way in baseline), None))
    study = Study(
        seed,
        plan.now,
        [each.name for each in baseline],
        {each.name: draw for each, draw in draws.items() if each in baseline},
        {
            each.name: each.breakdowns
            for each in plan.resources
            if each.breakdowns and plan.check_resources
        },
        limits,
    )
    if not (study.draws or study.breakdowns):
        notes.append(
            "Nothing is uncertain: give ranges of durations, estimates, breakdowns or a spread."
        )
    return study, plan, baseline


def _hand_down_duration(node: Any) -> None:
    """An OR node's duration is that of alternatives which have none."""
    ways = node.children if node.connective is Connective.OR and node.duration else ()
    is_bare = all(isinstance(x, MonotonicTBPMixin) and x.duration is None for x in ways)
    if ways and is_bare and not node.plan._home.is_granular:
        for way in ways:
            way.duration = node.duration
        node.duration = None


def _now_for(leaf: Any, now: int) -> int:
    return max(now, leaf.progress.as_of if leaf.progress else 0)


def _is_over(leaf: Any, now: int) -> bool:
    now = _now_for(leaf, now)
    return bool(leaf.scheduled and leaf.scheduled[1] <= now and now)


def _done(leaf: Any, now: int) -> int:
    spans = (leaf.progress and leaf.progress.segments) or filter(None, [leaf.scheduled])
    now = _now_for(leaf, now)
    return sum(Work(leaf).amount((start, min(end, now))) for start, end in spans if start < now)


def _limits_of(activity: Any) -> Iterator[Limit]:
    for kind, point in LIMITS.items():
        if (time := getattr(activity, kind)) is not None:
            yield Limit(activity.name, kind, point, time)
    if activity.pinned and activity.scheduled:
        yield Limit(activity.name, "pinned", Point.START, activity.scheduled[0])


def _baseline(plan: Plan, draws: dict[Any, Draw], seed: int) -> Schedule:
    """With the least durations, since shifting right never starts anything earlier."""
    with suppress(Conflict, LimitReached), plan.what_if():
        with plan.transaction():
            for leaf in (each for each in draws if not each.scheduled):
                leaf.duration = draws[leaf].least
        return plan.schedule(iterations=EFFORTS[0], workers=1, seed=seed)
    with suppress(LimitReached):
        return plan.schedule(iterations=EFFORTS[0], workers=1, seed=seed)
    return plan.schedule(iterations=EFFORTS[1], workers=1, seed=seed)
