"""Tokens in time: their kinds, their ends, and how they fuse."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ozone.datalog.claims import AFTER, NOT_BEFORE, Difference
from ozone.datalog.sorts import POINT, Sorts
from ozone.datalog.timeline import Timeline
from ozone.datalog.values import (
    BEGIN,
    END,
    INTERVAL,
    TIME,
    Moment,
    Stretch,
    Term,
    Time,
    Value,
    in_order,
)

Ends = tuple[tuple[Time, ...], tuple[Time, ...]]  # all that it begins and ends with


class Tokens:
    """`on_meeting` gets each named token once, when its times are first needed."""

    def __init__(self, sorts: Sorts, timeline: Timeline) -> None:
        self.sorts, self.timeline = sorts, timeline
        self.on_meeting: Callable[[Value], None] | None = None
        self._is_interval: dict[Value, bool] = {}

    def is_interval(self, value: Value) -> bool:
        if (known := self._is_interval.get(value)) is not None:
            return known
        if type(value) not in (str, Term):
            return type(value) is Stretch
        line = [value]
        while (
            type(line[-1]) is Term
            and type(inner := line[-1].args[0]) in (str, Term)
            and inner not in self._is_interval
        ):
            line.append(inner)
        for token in reversed(line):
            if token not in self._is_interval:
                self._is_interval[token] = self._kind(token) == INTERVAL
                if self.on_meeting:
                    self.on_meeting(token)
        return self._is_interval[value]

    def _kind(self, token: Value) -> str:
        if (activity := self.timeline.activities.get(token)) is not None:
            return POINT if activity.max_duration == 0 else INTERVAL
        if kind := self.sorts.kind_of(token):
            return kind
        if type(token) is Term:
            return INTERVAL if self.is_interval(token.args[0]) else POINT
        return POINT

    def suits(self, value: Value, kind: str) -> bool:
        """An activity has all of begin, end and time, which is its start."""
        return self.is_interval(value) == (kind == INTERVAL) or value in self.timeline.activities

    def moment(self, value: Value, side: str) -> Time:
        """For a value that suits that side."""
        if type(value) is int or type(value) is Moment:
            return value
        if type(value) is Stretch:
            times = value.begins if side == BEGIN else value.ends
            return times[0] if len(times) == 1 else Moment(value, side)
        if not self.is_interval(value):
            return Moment(value, TIME)
        return Moment(value, END if side == END else BEGIN)

    def time(self, value: Value, side: str) -> Time:
        """As a number, if it is known to be one."""
        if type(value) is int:
            return value
        if (
            value in self._is_interval
            and (pin := self.timeline.pins.get((value, side, 0))) is not None
        ):
            return pin
        return self.timeline.fixed(self.moment(value, side))

    def ends(self, value: Value) -> Ends:
        if type(value) is Stretch:
            return tuple(map(self.timeline.fixed, value.begins)), tuple(
                map(self.timeline.fixed, value.ends)
            )
        if self.is_interval(value):
            return (self.time(value, BEGIN),), (self.time(value, END),)
        return (time := (self.time(value, TIME),)), time

    def hull(self, value: Value) -> tuple[Any, Any]:
        """It lies between these numbers, which may be infinite."""
        begins, ends = self.ends(value)
        if type(begins[0]) is type(ends[0]) is int:
            return begins[0], ends[0]
        return self.timeline.bounds(begins[0])[0], self.timeline.bounds(ends[0])[1]

    def fuse(self, one: Value, other: Value) -> Value | None:
        """The part that they are sure to have in common."""
        if one == other:
            return one
        points = [each for each in (one, other) if not self.is_interval(each)]
        if len(points) == 2:
            return min(points, key=_named_first) if self.includes(one, other) else None
        if points:
            return (
                points[0] if self.includes(other if points[0] is one else one, points[0]) else None
            )
        (begins, ends), (later_begins, later_ends) = self.ends(one), self.ends(other)
        if not (
            self._all_precede(begins, later_ends, True)
            and self._all_precede(later_begins, ends, True)
        ):
            return None
        return self.stretch(begins + later_begins, ends + later_ends)

    def stretch(self, begins: Sequence[Time], ends: Sequence[Time]) -> Stretch:
        return Stretch(self._foremost(begins, 1), self._foremost(ends, -1))

    def _foremost(self, times: Sequence[Time], sign: int) -> tuple[Time, ...]:
        """Those that may be the last; or with -1, the first."""
        if all(type(each) is int for each in times):
            return ((max if sign > 0 else min)(times),)
        kept = sorted(set(times), key=in_order, reverse=True)
        for time in list(kept):
            pairs = ((time, each) if sign > 0 else (each, time) for each in kept if each != time)
            if any(self.timeline.precedes(*pair, False) for pair in pairs):
                kept.remove(time)
        return tuple(reversed(kept))

    def includes(self, outer: Value, inner: Value) -> bool:
        return outer == inner or self.cover([outer], inner) is not None

    def cover(self, candidates: Iterable[Value], inner: Value) -> tuple[Value, ...] | None:
        """Some of the candidates, in order, that leave no point of `inner` out."""
        candidates = list(candidates)
        if inner in candidates:
            return (inner,)
        is_point, (begins, ends) = not self.is_interval(inner), self.ends(inner)
        points = [each for each in candidates if not self.is_interval(each)]
        if is_point and (twin := self._point_at(points, begins[0])):
            return twin
        spans = {each: self.ends(each) for each in candidates if self.is_interval(each)}
        chains: list[tuple[Value, ...]] = [
            (each,)
            for each, (first, _) in spans.items()
            if self._each_precedes(first, begins, is_point)
        ]
        reached = {chain[0] for chain in chains}
        for chain in chains:
            last = spans[chain[-1]][1]
            if all(
                any(self.timeline.precedes(end, each, is_point) for end in ends) for each in last
            ):
                return chain
            for each, (first, _) in spans.items() if not is_point else ():
                if each not in reached and (joint := self._joint(last, first, points)) is not None:
                    reached.add(each)
                    chains.append((*chain, *joint, each))
        return None

    def _joint(
        self, ends: tuple[Time, ...], begins: tuple[Time, ...], points: list[Value]
    ) -> tuple[Value, ...] | None:
        """What leads from one interval to the next: an overlap, or the point between."""
        if self._all_precede(begins, ends, True):
            return ()
        if points and len(ends) == 1 and self._all_precede(begins, ends, False):
            return self._point_at(points, ends[0])
        return None

    def _point_at(self, points: list[Value], time: Time) -> tuple[Value] | None:
        for each in points:
            own = self.time(each, TIME)
            if self.timeline.precedes(own, time, False) and self.timeline.precedes(
                time, own, False
            ):
                return (each,)
        return None

    def _all_precede(self, early: Sequence[Time], late: Sequence[Time], strictly: bool) -> bool:
        return all(self.timeline.precedes(one, other, strictly) for one in early for other in late)

    def _each_precedes(self, early: Sequence[Time], late: Sequence[Time], strictly: bool) -> bool:
        return all(
            any(self.timeline.precedes(one, other, strictly) for other in late) for one in early
        )

    def reasons_for(self, chain: Sequence[Value], inner: Value) -> Iterator[Difference]:
        """The constraints that make a chain cover it."""
        if tuple(chain) == (inner,):
            return
        order = NOT_BEFORE if self.is_interval(inner) or not self.is_interval(chain[0]) else AFTER
        yield Difference(self.moment(chain[0], BEGIN), self.moment(inner, BEGIN), order)
        for one, other in pairwise(chain):
            overlaps = self.is_interval(one) and self.is_interval(other)
            yield Difference(
                self.moment(other, BEGIN), self.moment(one, END), AFTER if overlaps else NOT_BEFORE
            )
        yield Difference(self.moment(inner, END), self.moment(chain[-1], END), order)


def _named_first(value: Value) -> tuple[bool, Any]:
    return type(value) not in (str, Term), in_order(value)
