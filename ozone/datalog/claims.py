"""Constraints with no variables left in them."""

from collections.abc import Iterator
from functools import cache
from math import isinf
from typing import Any, NamedTuple

from ozone.datalog.values import INTERVAL, Moment, Stretch, Time, Value, spelt
from relations.calculi import ALLEN
from relations.geometry import INTERVALS, LENGTHS, POINT_INTERVAL, Case
from relations.point_interval import NAMES, atoms_of
from relations.ranges import Ranges

AFTER, NOT_BEFORE = Ranges([(1, None)]), Ranges([(0, None)])


class Difference(NamedTuple):
    """`head - tail` lies in the ranges."""

    tail: Time
    head: Time
    ranges: Ranges

    @property
    def times(self) -> tuple[Time, ...]:
        return self.tail, self.head

    def denials(self) -> Iterator[list["Difference"]]:
        """Every way to break it, each with single ranges."""
        return ([self._replace(ranges=Ranges.merging([each]))] for each in ~self.ranges)

    def __str__(self) -> str:
        tail, head, ranges = self
        if isinstance(head, int):
            tail, head, ranges = head, tail, -ranges
        shift = _offset(tail) - _offset(head)
        subject = " - ".join(
            spelt(each.anchor) for each in (head, tail) if isinstance(each, Moment)
        )
        if not subject:
            subject, shift = str(-shift), 0
        (low, high), *more = pairs = [(a + shift, b + shift) for a, b in ranges] or [(1, 0)]
        if not more and (low == high or isinf(low) != isinf(high)):
            sign = "<=" if isinf(low) else ">=" if isinf(high) else "="
            return f"{subject} {sign} {high if isinf(low) else low}"
        return f"{subject} in " + " or ".join(f"[{low}, {high}]" for low, high in pairs)


class Placement(NamedTuple):
    """Where an interval or a point lies beside an interval. `times` are their starts and ends."""

    one: Value
    names: tuple[str, ...]
    other: Value
    times: tuple[Time, ...]

    @property
    def is_of_a_point(self) -> bool:
        return self.times[0] == self.times[1] == self.one

    def ways(self) -> list[list[Difference]]:
        return [*map(self._differences, _cases(self.names, self.is_of_a_point, False))]

    def denials(self) -> Iterator[list[Difference]]:
        # An activity may last no time, which no relation allows.
        for at in (2,) if self.is_of_a_point else (0, 2):
            yield [Difference(self.times[at], self.times[at + 1], ~AFTER)]
        yield from map(self._differences, _cases(self.names, self.is_of_a_point, True))

    def _differences(self, case: Case) -> list[Difference]:
        return [
            Difference(self.times[measure >> 1], self.times[2 + (measure & 1)], _ranges(limits))
            for measure, limits in enumerate(case[:LENGTHS])
            if limits != (None, None)
        ]

    def __str__(self) -> str:
        one = spelt(self.one) if self.is_of_a_point else _interval(self.one)
        return f"{one} {{{', '.join(self.names)}}} {_interval(self.other)}"


Claim = Difference | Placement


def _offset(time: Time) -> int:
    return time if isinstance(time, int) else time.offset


def _interval(value: Value) -> str:
    return spelt(value) if isinstance(value, Stretch) else f"{INTERVAL}({spelt(value)})"


@cache
def _ranges(limits: Any) -> Ranges:
    return Ranges([limits])


@cache
def _cases(names: tuple[str, ...], of_a_point: bool, denied: bool) -> tuple[Case, ...]:
    if denied:
        names = tuple(
            each for each in (NAMES if of_a_point else ALLEN.relations) if each not in names
        )
    if of_a_point:
        return POINT_INTERVAL.cases(atoms_of(names))
    return INTERVALS.cases(ALLEN.atoms(ALLEN.label(names)))
