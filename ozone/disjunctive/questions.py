"""Can this hold, must it, and when: each answered by complete searches on a plan."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import combinations, islice
from math import inf, isinf
from typing import Any

import attrs

from conflicts import LimitReached, UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.disjunctive.freezing import freeze
from ozone.explain.slack import greatest
from ozone.kernel.layout import HORIZON
from ozone.network.constraints import Kind, constraint_of
from ozone.network.sides import End, point_at
from ozone.plans import edits
from ozone.plans.contents import serial_of
from ozone.plans.home import Home
from ozone.scheduling.objective import Objective
from ozone.scheduling.schedule import Schedule
from ozone.scheduling.scheduler import network_from_now
from ozone.scheduling.solving import solve
from ozone.search.cuts import coded_limits
from ozone.search.decision import Times, solution
from ozone.search.flaws import first_flaw
from ozone.search.gaps import with_gaps
from ozone.search.limits import Limits
from relations import Point, Relation
from relations.dated import Role
from relations.point_interval import NAMES, PointInterval
from relations.qualitative import Qualitative
from relations.ranges import ANY, Ranges
from relations.temporal import is_plain
from relations.values import whole

MOST_GAPS = 1000  # between granules, in which to seek a point that has no latest time

Demand = tuple[End, End, Any, Any]  # two points, and the range of their difference


@attrs.frozen
class Verdict:
    """True or false. `example` is a schedule that shows a `can`, or that refutes a `must`."""

    holds: bool
    example: Schedule | None = None

    def __bool__(self) -> bool:
        return self.holds


class Inquiry:
    """Making one raises the plan's conflict, if it has no solution at all."""

    def __init__(self, home: Home, time_limit: float | None) -> None:
        limits = Limits(time_limit)
        solve(home, limits, "auto")
        self.home, self.network = home, network_from_now(home)
        self.budget = limits.budget()

    def can(self, relation: Relation) -> Verdict:
        twin = self._twin(relation)
        example = self._example(twin.ends, twin)
        return Verdict(example is not None, example)

    def must(self, relation: Relation) -> Verdict:
        twin = self._twin(relation)
        for denial in self._denials(twin):
            if (example := self._example(twin.ends, denial)) is not None:
                return Verdict(False, example)
        return Verdict(True)

    def when(self, end: End, given: Mapping[Any, Any], until: Any) -> Ranges:
        if not isinstance(given, Mapping):
            raise UsageError(f"given must map activities to times, not be {quoted(given)}")
        last = inf if until is None else whole(self.home.ticks(until, "until", Role.END), "until")
        with self.network.trial():
            for key, value in given.items():
                time = whole(self.home.ticks(value, "a given time"), "a given time")
                self._demand(
                    None, self.end(*key) if isinstance(key, tuple) else self.end(key), time, time
                )
            return self.differences(None, end, Ranges.merging([(0, last)] if last >= 0 else []))

    def minimal(self, activities: Sequence[Any], kind: Any) -> dict[tuple[str, str], Ranges]:
        if not (isinstance(kind, type) and issubclass(kind, Relation)):
            raise UsageError(f"{quoted(kind)} is not a relation class such as Before")
        touched = {end for each in with_gaps(self.network) for end in each.activities()}
        chosen = [self.end(each)[0] for each in activities] or sorted(touched, key=serial_of)
        return {
            (one.name, other.name): self.differences(
                (one, kind.source_point), (other, kind.target_point)
            )
            for one, other in combinations(chosen, 2)
        }

    def end(self, activity: Any, point: Point = Point.START) -> tuple[Any, Point]:
        activity = self.home.plan[activity] if isinstance(activity, str) else activity
        self.home.check_member(activity, Activity, "activity")
        if point not in (*Point,):
            raise UsageError(f"{quoted(point)} is neither Point.START nor Point.FINISH")
        return activity, Point(point)

    def differences(self, tail: End, head: End, among: Ranges = ANY) -> Ranges:
        """Each solution shows a whole range of them, and the next is sought outside all so far."""
        found, todo = Ranges(), list(among)
        while todo:
            low, high = todo.pop()
            with self.network.trial():
                self._demand(tail, head, low, high)
                if (times := self._solution()) is not None:
                    near = Ranges.merging([self._around(times, tail, head)])
                    found |= near
                    todo += Ranges.merging([(low, high)]) & ~near
        return found

    def _around(self, times: Times, tail: End, head: End) -> tuple[Any, Any]:
        network = self.network
        one, other = point_at(network, tail), point_at(network, head)
        freeze(network, times)
        network.settle()
        least, most = -greatest(network, other, one), greatest(network, one, other)
        if not (
            network.has_rules
            or any(not getattr(each, "is_disjunctive", False) for _, each in coded_limits(network))
        ):
            return least, most
        if isinf(least) or isinf(most):
            raise UsageError(
                "with calendars or hooks the answer has no end; give a deadline, or until"
            )
        first = last = (times[head[0]][head[1]] if head else 0) - (
            times[tail[0]][tail[1]] if tail else 0
        )
        while last < most and self._is_reached(tail, head, last + 1):
            last += 1
        return first, last

    def _is_reached(self, tail: End, head: End, difference: int) -> bool:
        self.budget.spend(1)
        with self.network.trial():
            self._demand(tail, head, difference, difference)
            return self.network.settle() and first_flaw(self.network) is None

    def _demand(self, tail: End, head: End, low: Any, high: Any) -> None:
        network = self.network
        for end in filter(None, (tail, head)):
            network.exclude_rivals(end[0])
        for one, other, weight in ((tail, head, low), (head, tail, -high)):
            if weight != -inf:
                network.require(point_at(network, one), point_at(network, other), weight)

    def _solution(self) -> Times | None:
        with self.network.trial():
            self.budget.spend(1)
            return solution(self.network, self.budget, self.network.interval)

    def _example(self, ends: tuple[Any, ...], demand: Relation | Demand) -> Schedule | None:
        network, plan = self.network, self.home.plan
        with network.trial():
            for end in ends:
                network.exclude_rivals(end)
            if isinstance(demand, Relation):
                network.post(constraint_of(Kind.RELATION, demand))
            else:
                self._demand(*demand)
            times = self._solution()
        if times is None:
            return None
        return Schedule(plan, times, Objective(makespan=1), plan.earliest_finish)

    def _twin(self, relation: Any) -> Any:
        if not isinstance(relation, Relation):
            raise UsageError(f"{quoted(relation)} is no relation, such as Before(a, b, upper=5)")
        if not (relation.is_disjunctive or is_plain(type(relation))):
            raise UsageError(
                "a question cannot be about a relation with code of its own", repr(relation)
            )
        edits.check_ends(self.home, relation)
        twin = copy(relation)
        twin.excuse = None
        return twin

    def _denials(self, relation: Any) -> Iterator[Relation | Demand]:
        """Every way to break it."""
        if isinstance(relation, Qualitative | PointInterval) and not relation.when:
            yield from (((end, Point.START), (end, Point.FINISH), 0, 0) for end in relation.lasting)
            names = NAMES if isinstance(relation, PointInterval) else relation.calculus.relations
            yield _changed(relation, any=[name for name in names if name not in relation.any])
        elif relation.is_disjunctive and relation.when:
            raise UsageError("must cannot be asked of a rule", repr(relation))
        else:
            stated = relation.ranges or Ranges([(relation.lower, relation.upper)])
            for low, high in ~stated:
                yield _changed(relation, ranges=None, lower=low, upper=high)
            yield from self._outside_granules(relation) if relation.counts_granules else ()

    def _outside_granules(self, relation: Relation) -> Iterator[Demand]:
        from ozone.network.rules import parts_of

        network = self.network
        for part in parts_of(constraint_of(Kind.RELATION, relation)):
            point, offset = point_at(network, part.tail), part.rule.tail_offset
            if part.is_domain and not network.rules.is_confined(point, part.rule):
                latest = network.kernel.time(point + 1)
                gaps = _gaps(part.rule.ruler, network.kernel.value[point] + offset, latest + offset)
                for first, last in islice(gaps, MOST_GAPS if isinf(latest) else None):
                    yield None, part.tail, first - offset, last - offset
                if isinf(latest):
                    raise LimitReached(
                        f"{part.tail[0].name} needs a deadline to show that it stays in its unit"
                    )


def _changed(relation: Relation, **values: Any) -> Relation:
    twin = copy(relation)
    twin.update(**values)
    return twin


def _gaps(ticks: Any, time: int, last: float) -> Iterator[tuple[int, int]]:
    """The stretches that a ruler of ticks leaves out, from `time` on."""
    from ozone.calendars.ruler import Counts, ruler_for

    stretches = ruler_for(ticks.source, ticks.clock, Counts.STRETCHES)
    while time <= last:
        index = stretches.index_after(time)
        if (begin := stretches.first_tick(index)) > time:
            yield time, min(begin, HORIZON) - 1
        if begin >= HORIZON:
            return
        time = stretches.last_tick(index) + 1
