"""Claims as ordinary relations, and tokens as activities of a plan."""

from collections.abc import Callable, Iterator
from typing import Any

from ozone.activities.task import Task
from ozone.datalog.claims import NOT_BEFORE, Claim, Difference, Placement
from ozone.datalog.values import BEGIN, END, TIME, Moment, Stretch, Time, Value, spelt
from ozone.plans import edits
from ozone.plans.home import Home
from relations import Point, Relation
from relations.calculi import POINT
from relations.point_interval import PointInterval
from relations.qualitative import Qualitative
from relations.ranges import Ranges
from relations.temporal import BY_KIND

BY_POINTS = {(each.source_point, each.target_point): each for each in BY_KIND.values()}
ZERO = "time 0"
EQUAL = Ranges([(0, 0)])


def relation_for(claim: Claim, activity_of: Callable[[Value], Any]) -> Relation:
    """`activity_of` knows tokens, and 0 for the milestone at time 0."""
    if isinstance(claim, Placement):
        kind = PointInterval if claim.is_of_a_point else Qualitative
        return kind(activity_of(claim.one), activity_of(claim.other), any=claim.names)
    (source, tail, before), (target, head, after) = map(split, claim.times)
    ranges = Ranges.merging(
        (low + before - after, high + before - after) for low, high in claim.ranges
    )
    lags: Any = (
        {"ranges": ranges}
        if len(ranges) > 1
        else dict(zip(("lower", "upper"), ranges.limits, strict=True))
    )
    return BY_POINTS[tail, head](activity_of(source), activity_of(target), **lags)


def split(time: Time) -> tuple[Value, Point, int]:
    if isinstance(time, int):
        return 0, Point.START, time
    return time.token, Point(time.side == END), time.offset


def as_plain(claim: Claim) -> list[Claim]:
    """Differences, if they can say all of it."""
    ways = claim.ways() if isinstance(claim, Placement) else []
    return [*ways[0]] if len(ways) == 1 else [claim]


def unique(name: str, taken: Any) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return next(each for each in numbered if each not in taken) if name in taken else name


class Scratch:
    """Adds to a plan behind its editor's back, so the caller must roll its network back."""

    def __init__(self, home: Home, activities: dict[Value, Any], zero: int) -> None:
        self.home, self.activities, self.zero = home, dict(activities), zero
        self.first_serial = home.contents.added + 1
        self.is_named = bool(activities)  # only beside users' activities can a name be seen

    def post(self, claim: Claim, name: str | None = None) -> None:
        for each in as_plain(claim):
            if isinstance(each, Placement):
                self._tie_ends(each)
            relation = relation_for(each, self._activity_for(each))
            if name and self.is_named:
                relation.name = unique(name, self.home.contents.named_relations)
            edits.add(self.home, relation, None)

    def activity(self, time: Time) -> Any:
        token = split(time)[0]
        if token not in self.activities:
            if isinstance(time, int):
                self._add(0, duration=0, release=self.zero, deadline=self.zero)
            else:
                self._add(token, duration=0 if time.side == TIME else (1, None))
                for claim in self._definition(token):
                    self.post(claim)
        return self.activities[token]

    def _add(self, key: Value, **settings: Any) -> Task:
        taken = self.home.contents.activities
        name = (
            unique(ZERO if key == 0 else spelt(key)[:80], taken)
            if self.is_named
            else str(len(taken))
        )
        task = self.activities[key] = Task(name, elapsed=True, **settings)
        edits.add(self.home, task, None)
        return task

    def _activity_for(self, claim: Claim) -> Callable[[Value], Any]:
        for time in claim.times:
            self.activity(time)
        if isinstance(claim, Placement) and claim.is_of_a_point:
            return lambda value: (
                self._milestone(value) if value is claim.one else self.activities[value]
            )
        return self.activities.__getitem__

    def _tie_ends(self, claim: Placement) -> None:
        for value in (claim.one, claim.other):
            if isinstance(value, Stretch):
                self.activity(Moment(value, BEGIN))

    def _milestone(self, time: Any) -> Any:
        """An activity that starts at that time."""
        if isinstance(time, Moment) and time.side != END and not time.offset:
            return self.activity(time)
        own = Moment(("at", time), TIME)
        if own.token not in self.activities:
            self.activities[own.token] = self._add(f"at {spelt(time)}", duration=0)
            self.post(Difference(time, own, EQUAL))
        return self.activities[own.token]

    def _definition(self, token: Value) -> Iterator[Difference]:
        """A stretch begins with the last of some times, and ends with the first of others."""
        if not isinstance(token, Stretch):
            return
        for side, times, ranges in (
            (BEGIN, token.begins, NOT_BEFORE),
            (END, token.ends, -NOT_BEFORE),
        ):
            own = Moment(token, side)
            yield from (
                Difference(each, own, ranges if len(times) > 1 else EQUAL) for each in times
            )
            if len(times) > 1:
                point, first, *others = map(self._milestone, (own, *times))
                apart = [(point, "< >", each) for each in others]
                edits.add(
                    self.home, Qualitative(point, first, any="=", calculus=POINT, when=apart), None
                )
