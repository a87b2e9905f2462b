"""The points that disjunctions touch, with the rest of the plan as least differences between them.

That leaves out resources, calendars and open alternatives, so it can refute but only suggest. On a
plan with none of those it decides.
"""

from collections.abc import Generator, Sequence
from typing import Any

from ozone.engines.differences import MOST_POINTS, DifferenceTable
from ozone.kernel._paths import least_differences
from ozone.kernel.layout import HORIZON, ORIGIN
from ozone.network.constraints import Constraint, Kind
from ozone.network.network import Network
from ozone.network.sides import End, counts_ticks, ends_of, point_at
from ozone.search.gaps import range_at, ranges_left, with_gaps
from ozone.search.ways import way_of
from relations import Point
from relations.disjunction import Way
from relations.geometry import limiting

FEW_WINDOWS = 50  # more are left to propagation, unless their points are there anyway


class Skeleton:
    """When `search` ends with true, `ways` keep its disjunctions."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.points = [ORIGIN]
        self.moments: dict[End, tuple[int, int]] = {None: (0, 0)}  # a point's number, and an offset
        self.ways: list[Way] = []
        self.relations = [each for each in network.open_relations if self._binds(each.ends)]
        ranged = [each for each in with_gaps(network) if counts_ticks(each)]
        ranged = [each for each in ranged if self._binds(each.activities())]
        self.ranged = [each for each in ranged if ends_of(each)[0]]
        for end in (each for constraint in self.ranged for each in ends_of(constraint)):
            self._admit(end)
        for activity in (each for relation in self.relations for each in relation.ends):
            for point in Point:
                self._admit((activity, point))
        windows = [each for each in ranged if not ends_of(each)[0]]
        for each in windows if len(windows) <= FEW_WINDOWS and len(self.points) > 1 else ():
            self._admit(ends_of(each)[1])
        self.windows = [each for each in windows if ends_of(each)[1] in self.moments]
        self._distances: list[list[int]] = []

    @property
    def is_useful(self) -> bool:
        return 1 < len(self.points) <= MOST_POINTS

    @property
    def activities(self) -> list[Any]:
        return [*{end[0]: None for end in self.moments if end}]

    def search(
        self, new_table: Any, fixed: Sequence[Way] = ()
    ) -> Generator[int, None, bool | None]:
        """With some ways as given. None if the numbers are too large."""
        yield from self.measure()
        table: DifferenceTable = new_table(len(self.points))
        self.state(table, fixed)
        if not table.fits:
            return None
        if not (yield from table.search()):
            return False
        times = table.times()

        def time(end: End) -> int:
            return times[self.moments[end][0]] + self.moments[end][1]

        self.ways = [_way(each, range_at(each, time)) for each in self.ranged]
        for relation in self.relations:
            spans = {
                end: (time((end, Point.START)), time((end, Point.FINISH))) for end in relation.ends
            }
            self.ways.append(way_of(relation, spans))
        return True

    def measure(self) -> Generator[int, None, None]:
        for point in self.points[1 + len(self._distances) :]:
            *row, work = least_differences(self.network.kernel, point, self.points)
            self._distances.append(row)
            yield 1 + work // 200

    def _binds(self, activities: Sequence[Any]) -> bool:
        return all(map(self.network.is_certain, activities))

    def _admit(self, end: Any) -> None:
        """The finish of an activity of fixed length needs no point of its own."""
        if end in self.moments:
            return
        least, most = self.network.supply.own_length(end[0])
        if end[1] is Point.FINISH and least == most:
            self._admit(start := (end[0], Point.START))
            self.moments[end] = self.moments[start][0], least
        else:
            self.moments[end] = len(self.points), 0
            self.points.append(point_at(self.network, end))

    def state(self, table: Any, fixed: Sequence[Way]) -> None:
        value = self.network.kernel.value
        table.guess = [value[point] for point in self.points]
        for tail, row in enumerate(self._distances, 1):
            table.require(0, tail, value[self.points[tail]])
            for head, least in enumerate((value[self.points[tail] + 1], *row[1:])):
                if least > -HORIZON and head != tail:
                    table.require(tail, head, least)
        for constraint in (*self.ranged, *self.windows):
            (tail, before), (head, after) = map(self.moments.__getitem__, ends_of(constraint))
            left = ranges_left(self.network, constraint)
            table.limit(
                tail, head, [(low + before - after, high + before - after) for low, high in left]
            )
        for relation in self.relations:
            for end in relation.lasting:
                table.require_any([self._arcs(Way(end, end, limiting(1, (1, None))))])
            table.require_any([self._arcs(way) for way in relation.ways()])
        for way in fixed:
            table.require_any([self._arcs(way)])

    def _arcs(self, way: Way) -> list[tuple[int, int, int]]:
        arcs = []
        for source_point, target_point, lower, upper in way.separations():
            tail, before = self.moments[way.source, source_point]
            head, after = self.moments[way.target, target_point]
            arcs += [] if lower is None else [(tail, head, lower + before - after)]
            arcs += [] if upper is None else [(head, tail, after - before - upper)]
        return arcs


def _way(constraint: Constraint, limits: tuple[int | None, int | None]) -> Way:
    subject = constraint.subject
    if constraint.kind is Kind.DURATION:
        return Way(subject, subject, limiting(1, limits))
    measure = 2 * subject.source_point + subject.target_point
    return Way(subject.source, subject.target, limiting(measure, limits))
