"""The tightened network: for every two points, a range in each granularity.

This is the GSTP solver's loop. Arc consistency is the plan's own propagation, and nothing that is
derived here can move its bounds, so that step comes first and only once.
"""

from array import array
from collections.abc import Iterator
from itertools import permutations, product
from typing import Any

from conflicts import LimitReached, UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.calendars.conversion import NO_LIMIT, Measure, as_range, conversion, covers
from ozone.calendars.meaning import End, offset_of
from ozone.calendars.ruler import Counts, Ruler, ruler_for
from ozone.kernel._distances import close
from ozone.kernel.layout import DOMAIN, FINISH, HORIZON, HULL, INERT, UNBOUNDED
from ozone.kernel.reading import leaving
from ozone.network.network import Network
from ozone.network.rules import parts_of
from ozone.search.limits import Limits
from relations import Before, Point, Relation
from relations.granularities import Unit, checked_unit
from relations.values import Time

MOST_POINTS = 500


class Tightened:
    """It holds the activities that surely take place, and leaves resources out.

    If it is `complete`, the network is proved consistent, and `solution` is its least. Otherwise
    the ranges are still implied, but `solution` is None.
    """

    def __init__(
        self, network: Network, time_limit: float | None, uses_bounds: bool, is_exact: bool
    ) -> None:
        limits = Limits(time_limit)
        self._network = network
        self._index: dict[End, int] = {}
        self._points: list[tuple[int, int]] = []  # in the network, and the offset that it counts by
        self._add_points()
        size = self._size = len(self._points)
        self._least: dict[Measure, array[int]] = {}
        self._inside: dict[Measure, set[int]] = {None: set(range(size))}
        self._domains: list[set[Ruler]] = [set() for _ in range(size)]
        self._add_constraints()
        for measure in self._least if uses_bounds else ():
            self._refine_from_bounds(measure)
        self._to_fixed_point(limits)
        self.complete = uses_bounds and is_exact
        self.solution: dict[Activity, tuple[int, int]] | None = None
        if self.complete:
            value = network.kernel.value
            self.solution = {
                each: (value[at], value[at + FINISH]) for each, at in network.interval.items()
            }
        self._offsets = {end: offset_of(*end) for end in self._index}
        self._clock = next((activity._home.clock for activity, _ in self._index), None)

    def _add_points(self) -> None:
        network = self._network
        activities: list[Any] = sorted(
            filter(network.is_certain, network.interval), key=lambda each: each._serial
        )
        for activity in activities:
            self._index[activity, Point.START] = self._index[activity, Point.FINISH] = len(
                self._points
            )
            self._points.append((network.interval[activity], 0))
            if network.supply.own_length(activity) not in ((0, 0), (1, 1)):
                self._index[activity, Point.FINISH] += 1
                self._points.append(
                    (network.interval[activity] + FINISH, offset_of(activity, Point.FINISH))
                )
        if len(self._points) > MOST_POINTS:
            raise UsageError(
                f"tightening takes up to {MOST_POINTS} points, not {len(self._points):,}"
            )

    def _limit(self, measure: Measure, one: int, other: int, least: int) -> None:
        size = self._size
        if measure not in self._least:
            self._least[measure] = array("q", [NO_LIMIT]) * (size * size + 1)
            self._least[measure][: size * size : size + 1] = array("q", [0]) * size
        matrix = self._least[measure]
        matrix[one * size + other] = max(matrix[one * size + other], least)

    def _add_constraints(self) -> None:
        network, kernel = self._network, self._network.kernel
        ends = {
            network.interval[each] + FINISH * point: (each, point) for each, point in self._index
        }
        for tail, end in ends.items():
            self._limit(None, self._index[end], self._index[end], 0)
            for half in leaving(kernel, tail):
                head, weight = ends.get(kernel.target[half]), kernel.weight[half >> 1]
                if (
                    head
                    and not kernel.kind[half] & (HULL | INERT | DOMAIN)
                    and abs(weight) < HORIZON
                ):
                    least = weight + offset_of(*head) - offset_of(*end)
                    self._limit(None, self._index[end], self._index[head], least)
        for constraint in network.constraints() if network.has_rules else ():
            if all(map(network.is_certain, constraint.activities())):
                for part in parts_of(constraint):
                    one, other, ruler = (
                        self._index[part.tail],
                        self._index[part.head],
                        part.rule.ruler,
                    )
                    if part.is_domain:
                        self._domains[one].add(ruler)
                    elif ruler.counts is Counts.GRANULES:
                        self._limit(ruler, one, other, part.rule.steps)
        for measure in filter(None, self._least):
            self._inside[measure] = self._points_inside(measure)

    def _points_inside(self, ruler: Ruler) -> set[int]:
        points = range(self._size)
        return {
            at
            for at in points
            if ruler.is_whole or any(covers(ruler, each) for each in self._domains[at])
        }

    def _refine_from_bounds(self, measure: Measure) -> None:
        value, firsts, lasts = self._network.kernel.value, {}, {}
        for at in self._inside[measure]:
            point, offset = self._points[at]
            first, last = value[point] + offset, offset - value[point + 1]
            firsts[at] = measure.index_after(first) if measure else first
            if value[point + 1] != UNBOUNDED:
                lasts[at] = measure.index_before(last) if measure else last
        for one, other in product(lasts, firsts):
            self._limit(measure, one, other, firsts[other] - lasts[one])

    def _to_fixed_point(self, limits: Limits) -> None:
        size, converted = self._size, {each: array("q") for each in self._least}
        cells = {
            (source, target): {
                one * size + other
                for one, other in permutations(self._inside[source] & self._inside[target], 2)
            }
            for source, target in permutations(self._least, 2)
        }
        while stale := [each for each in self._least if self._least[each] != converted[each]]:
            for source in stale:
                matrix, before = (
                    self._least[source],
                    converted[source] or array("q", [NO_LIMIT]) * (size * size + 1),
                )
                close(matrix, size)
                changed = {at for at, least in enumerate(matrix) if least != before[at]}
                converted[source] = matrix[:]
                for target, other in self._least.items():
                    if limits.elapsed > limits.patience:
                        raise LimitReached(f"the network was not tight after {limits.patience} s")
                    table = conversion(source, target) if target is not source else {}
                    for at in changed & cells.get((source, target), set()):
                        if (least := table[matrix[at]]) > other[at]:
                            other[at] = least

    def between(
        self,
        source: Activity,
        target: Activity,
        unit: Unit | None = None,
        kind: type[Relation] = Before,
    ) -> tuple[Time, Time] | None:
        """The range that such a relation has in any granularity, by default in ticks.

        None if one of its points need not lie in a granule.
        """
        ends = (source, kind.source_point), (target, kind.target_point)
        for activity, point in ends:
            if (activity, point) not in self._index:
                raise UsageError(f"{quoted(activity)} is not sure to take place in this plan")
        one, other = (self._index[end] for end in ends)
        measure = (
            None
            if unit is None
            else ruler_for(checked_unit(unit, "unit"), self._clock, Counts.GRANULES)
        )
        if measure and measure not in self._inside:
            self._inside[measure] = self._points_inside(measure)
        if not {one, other} <= self._inside[measure]:
            return None
        low, high = as_range(
            max(self._known(one, other, measure)), max(self._known(other, one, measure))
        )
        shift = 0 if measure else self._offsets[ends[0]] - self._offsets[ends[1]]
        return low + shift, high + shift

    def _known(self, one: int, other: int, measure: Measure) -> Iterator[int]:
        if one == other:
            yield 0
        for each, matrix in self._least.items():
            if {one, other} <= self._inside[each]:
                least = matrix[one * self._size + other]
                yield least if each is measure else conversion(each, measure)[least]

    def view(
        self, unit: Unit | None = None, kind: type[Relation] = Before
    ) -> dict[tuple[Activity, Activity], tuple[Time, Time]]:
        """`between` for every two activities, earlier added first, that have a range."""
        activities = [activity for activity, point in self._index if point is Point.START]
        pairs = (
            (one, other) for at, one in enumerate(activities) for other in activities[at + 1 :]
        )
        return {each: found for each in pairs if (found := self.between(*each, unit, kind))}
