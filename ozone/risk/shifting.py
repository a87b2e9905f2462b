"""Runs that are played out by the compiled right shift, for the plans that it can hold."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

import attrs

from conflicts import LimitReached
from ozone.calendars.meaning import lag_parts, lag_ruler, working_ruler
from ozone.calendars.ruler import Ruler, Table, ruler_for
from ozone.engines._arrays import column
from ozone.engines.layout import FAR, LONGEST, ZERO
from ozone.engines.problem import Pool, Problem, Use
from ozone.engines.tables import Tables
from ozone.kernel._scales import Scales
from ozone.network.constraints import hooks_of
from ozone.plans.plan import Plan
from ozone.repair.work import Work
from ozone.risk._playout import Playout
from ozone.risk.study import Study, Tally
from ozone.scheduling.schedule import Schedule
from relations import Point
from relations.temporal import is_plain

MOST_ARCS = 1_000_000
OF_LEAVES = ("start_windows", "finish_windows", "starts_in", "finishes_in")
OF_NODES = (*OF_LEAVES, "duration", "uses", "finish_after", "scheduled")


class Arc(NamedTuple):
    """A point is twice a leaf's number, and one more for its finish."""

    head: int
    tail: int
    weight: int
    rule: tuple[int, ...] | None  # a scale, a count and two offsets


class Unsuited(Exception):
    """The plan needs the general repair."""


@attrs.define
class Shifting:
    """Activities are numbered in the order of placing, the leaves first."""

    study: Study
    numbers: dict[str, int] = attrs.field(factory=dict)
    parents: list[int] = attrs.field(factory=list)
    leaves: list[tuple[int, int, int, int]] = attrs.field(factory=list)  # see `Playout`
    arcs: list[Arc] = attrs.field(factory=list)
    scales: list[Any] = attrs.field(factory=list)  # what makes each ruler
    pools: dict[str, int] = attrs.field(factory=dict)
    capacities: list[int] = attrs.field(factory=list)
    uses: list[tuple[int, int, int]] = attrs.field(factory=list)  # pool, amount and leaf
    closures: list[tuple[int, int, int]] = attrs.field(factory=list)  # pool, start and end
    horizon: int = 0

    batch_size = 250

    def play(self, batch: int, runs: int) -> Tally:
        durations = self.study.durations(batch, runs)
        lengths = column(each[1] for each in self.leaves) * runs
        for name, own in durations.items():
            lengths[self.numbers[name] :: len(self.leaves)] = column(own)
        rulers = [ruler_for(*each) for each in self.scales]
        horizon = 2 * self.horizon + 1
        while True:
            tables = [each.table for each in rulers]
            playout = self._playout(tables)
            finishes = []
            for run in range(runs):
                flat = self._outages(batch, run, horizon) if self.study.breakdowns else []
                finishes.append(playout.play(lengths, run, column(flat or [0]), len(flat) // 3))
            reached = max(each for each in (0, *finishes) if each < FAR)
            if playout.missing >= 0:
                rulers[playout.missing].grow_past(tables[playout.missing])
            elif self.study.breakdowns and reached > horizon:
                horizon = 2 * reached
            else:
                critical = [playout.critical[self.numbers[name]] for name in self.study.names]
                return Tally(
                    [each for each in finishes if each < FAR],
                    critical,
                    list(playout.kept)[: len(self.study.limits)],
                )

    def _outages(self, batch: int, run: int, horizon: int) -> list[int]:
        sampled = takewhile(lambda each: each[0][0] < horizon, self.study.outages(batch, run))
        return [each for span, name in sampled for each in (self.pools[name], *span)]

    def _playout(self, tables: list[Table]) -> Playout:
        problem = Problem()
        problem.scales = scales = Scales()
        for scale, table in enumerate(tables):
            scales.load(scale, table.runs, table.fields)
        problem.pools = [Pool(each) for each in self.capacities]
        closing = [(pool, self.capacities[pool], -1) for pool, *_ in self.closures]
        uses = sorted(
            [*self.uses, *closing], key=lambda each: (each[0], -each[1])
        )  # as `Tables` does
        problem.uses = [Use(pool, (ZERO, 0), (ZERO, 0), 1, amount) for pool, amount, _ in uses]
        own = sorted((leaf, 2 * at) for at, (_, _, leaf) in enumerate(uses) if leaf >= 0)
        rules = {each: scales.add_rule(*each) for each in {arc.rule for arc in self.arcs} if each}
        limits = (
            (2 * self.numbers[name] + point, time) for name, _, point, time in self.study.limits
        )
        return Playout(
            Tables(problem),
            self.parents,
            self.leaves,
            [
                (*arc[:3], rules.get(arc.rule or (), 0), arc.rule[0] if arc.rule else -1)
                for arc in self.arcs
            ],
            self._index(each.head >> 1 for each in self.arcs),
            [use for _, use in own],
            self._index(leaf for leaf, _ in own),
            self.closures,
            list(limits),
        )

    def _index(self, leaves: Iterator[int]) -> list[int]:
        counts = [0] * len(self.leaves)
        for leaf in leaves:
            counts[leaf] += 1
        return list(accumulate(counts, initial=0))


def shifting(study: Study, plan: Plan, baseline: Schedule) -> Shifting | None:
    try:
        return Flattener(study, plan, baseline).model
    except Unsuited:
        return None


class Flattener:
    def __init__(self, study: Study, plan: Plan, baseline: Schedule) -> None:
        self.model, self.baseline = Shifting(study, horizon=baseline.makespan), baseline
        self.under: dict[Any, list[Any]] = {}
        for activity in reversed(list(baseline)):
            self._check(activity, plan.now)
            children = (each for each in activity.children if each in baseline)
            self.under[activity] = [leaf for each in children for leaf in self.under[each]] or [
                activity
            ]
        arcs: list[tuple[Any, ...]] = []
        for relation in (
            each for each in plan.relations if all(end in baseline for end in each.ends)
        ):
            arcs += self._arcs_of(relation)
            if len(arcs) > MOST_ARCS:
                raise Unsuited
        leaves = self._in_order(arcs)
        self._number([*leaves, *reversed([each for each in baseline if each.children])])
        numbers = self.model.numbers
        self.model.arcs = sorted(
            (
                Arc(2 * numbers[head.name] + at, 2 * numbers[tail.name] + point, weight, rule)
                for (head, at), (tail, point), weight, rule in arcs
            ),
            key=lambda each: each.head,
        )
        self.model.leaves = [*map(self._leaf, leaves)]
        self._lay_resources(plan, leaves)
        longest = sum(each.most for each in study.draws.values())
        if (
            baseline.makespan + longest + sum(max(0, each.weight) for each in self.model.arcs)
            > LONGEST >> 4
        ):
            raise LimitReached("the sampled times may pass the limit of 2^53")

    def _check(self, activity: Any, now: int) -> None:
        is_unusual = any(
            getattr(activity, each, None) for each in (OF_NODES if activity.children else OF_LEAVES)
        )
        start, finish = self.baseline[activity]
        progress = getattr(activity, "progress", None)
        is_running = start < max(now, progress.as_of if progress else 0) < finish or (
            progress and progress.segments
        )
        if (
            is_unusual
            or is_running
            or hooks_of(type(activity))
            or not getattr(activity, "pauses", True)
        ):
            raise Unsuited

    def _scale(self, ruler: Ruler | None) -> int:
        if ruler is None:
            return -1
        if (key := (ruler.source, ruler.clock, ruler.counts)) not in self.model.scales:
            self.model.scales.append(key)
        return self.model.scales.index(key)

    def _arcs_of(self, relation: Any) -> Iterator[tuple[Any, ...]]:
        if relation.excuse and relation.excuse.resumes is None:
            return
        if (
            relation.excuse
            or relation.ranges
            or relation.counts_granules
            or not is_plain(type(relation))
            or relation.is_disjunctive
        ):
            raise Unsuited
        source, target = (
            (relation.source, relation.source_point),
            (relation.target, relation.target_point),
        )
        parts: list[tuple[Any, ...]] = []
        if ruler := lag_ruler(relation):
            for tail, head, rule, weight, *_ in lag_parts(
                relation, ruler, relation.lower, relation.upper
            ):
                parts.append((head, tail, max(weight, -FAR), (self._scale(ruler), *rule[1:])))
        else:
            parts += [(target, source, relation.lower, None)] * (relation.lower is not None)
            parts += [] if relation.upper is None else [(source, target, -relation.upper, None)]
        for head, tail, *terms in parts:
            heads, tails = self.under[head[0]], self.under[tail[0]]
            # A node starts with some child and ends with some child, which no one arc says.
            if (head[1] is Point.FINISH and len(heads) > 1) or (
                tail[1] is Point.START and len(tails) > 1
            ):
                raise Unsuited
            yield from (
                ((one, head[1]), (other, tail[1]), *terms) for one in heads for other in tails
            )

    def _in_order(self, arcs: list[tuple[Any, ...]]) -> list[Any]:
        """By their old starts, each after its predecessors."""
        leaves = [each for each in self.baseline if not each.children]
        waiting, following = dict.fromkeys(leaves, 0), defaultdict(list)
        for (head, _), (tail, _), *_ in arcs:
            waiting[head] += 1
            following[tail].append(head)
        turns = {each: (self.baseline[each][0], each._serial, each) for each in leaves}
        heapify(ready := [turns[each] for each in leaves if not waiting[each]])
        order = []
        while ready:
            order.append(heappop(ready)[2])
            for other in following[order[-1]]:
                waiting[other] -= 1
                if not waiting[other]:
                    heappush(ready, turns[other])
        if len(order) < len(leaves):
            raise Unsuited
        return order

    def _number(self, activities: list[Any]) -> None:
        numbers = self.model.numbers = {each.name: at for at, each in enumerate(activities)}
        self.model.parents = [
            numbers[each.parent.name] if each.parent else -1 for each in activities
        ]

    def _leaf(self, leaf: Any) -> tuple[int, int, int, int]:
        span = self.baseline[leaf]
        if getattr(leaf, "progress", None) or not hasattr(leaf, "duration"):
            return span[0], span[1] - span[0], -1, 0
        return (
            span[0],
            Work(leaf).amount(span),
            self._scale(working_ruler(leaf)),
            leaf.finish_after or 0,
        )

    def _lay_resources(self, plan: Plan, leaves: list[Any]) -> None:
        model = self.model
        for resource in plan.resources if plan.check_resources else ():
            if resource.setups or (
                resource.consumable and (resource.unavailable or resource.breakdowns)
            ):
                raise Unsuited
            if not resource.consumable:
                pool = model.pools[resource.name] = len(model.capacities)
                model.capacities.append(resource.capacity)
                model.closures += [
                    (pool, start, 2 * FAR if end is None else end)
                    for start, end in resource.unavailable
                    if end is None or start < end
                ]
        for at, leaf in enumerate(leaves):
            is_over = (
                getattr(leaf, "progress", None) and leaf.progress.as_of >= self.baseline[leaf][1]
            )
            for resource, amount in () if is_over else getattr(leaf, "uses", {}).items():
                if amount and resource.name in model.pools:
                    model.uses.append((model.pools[resource.name], amount, at))
