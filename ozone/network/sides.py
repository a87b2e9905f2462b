"""The two sides of a range, for a lag, a duration or a time, in ticks or on a calendar."""

from bisect import bisect_left
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from ozone.kernel.layout import CALLBACK, FINISH, HORIZON, ORIGIN
from ozone.network.constraints import Constraint, Kind
from relations import Point
from relations.ranges import as_limits

if TYPE_CHECKING:
    from ozone.network.network import Network

End = tuple[Any, Point] | None  # None is time 0


class Side(NamedTuple):
    """`head >= tail + weight`, and if it has a rule of the calendars, by that too."""

    tail: End
    head: End
    weight: int
    rule: Any = None

    def earliest(self, tail: int) -> int:
        return int(self.rule.earliest(tail)) if self.rule else tail + self.weight

    def is_kept(self, time: Callable[[End], int]) -> bool:
        return self.earliest(time(self.tail)) <= time(self.head)

    def fits(self, network: "Network") -> bool:
        """Whether the bounds leave room for it."""
        time = network.kernel.time
        earliest = self.earliest(int(time(point_at(network, self.tail))))
        return earliest <= time(point_at(network, self.head) + 1)

    def post(self, network: "Network", kind: int = 0, chain: int = 0) -> int:
        ends = point_at(network, self.tail), point_at(network, self.head)
        if self.rule:
            number = network.rules.number(self.rule)
            return network.kernel.add_rule(*ends, self.weight, CALLBACK | kind, number, chain)
        return network.kernel.add_arc(*ends, max(-HORIZON, self.weight), kind, kind, chain)


def point_at(network: "Network", end: End) -> int:
    return ORIGIN if end is None else network.interval[end[0]] + FINISH * end[1]


def ends_of(constraint: Constraint) -> tuple[End, End]:
    """The points whose difference it limits."""
    kind, subject = constraint.key
    if kind is Kind.RELATION:
        return (subject.source, subject.source_point), (subject.target, subject.target_point)
    if kind is Kind.DURATION:
        return (subject, Point.START), (subject, Point.FINISH)
    is_finish = kind in (Kind.FINISH_WINDOWS, Kind.FINISH_AFTER, Kind.DEADLINE)
    return None, (subject, Point(is_finish))


def counts_ticks(constraint: Constraint) -> bool:
    """Work that may not pause is on a calendar, but its length is plain ticks."""
    is_whole = constraint.kind is Kind.DURATION and not getattr(constraint.subject, "_pauses", True)
    return is_whole or not constraint.is_scaled


def sides_of(constraint: Constraint, low: int | None, high: int | None) -> list[Side]:
    """For other limits than its own. What it asks of each point alone is left out."""
    tail, head = ends_of(constraint)
    if counts_ticks(constraint):
        sides = [] if low is None else [Side(tail, head, low)]
        return sides if high is None else [*sides, Side(head, tail, -high)]
    from ozone.calendars.meaning import lag_parts, lag_ruler, work_between, working_ruler

    subject: Any = constraint.subject
    if constraint.kind is Kind.RELATION:
        parts = lag_parts(subject, lag_ruler(subject), low, high)  # type: ignore[arg-type]
    else:
        parts = work_between(working_ruler(subject), tail, head, low, high)  # type: ignore[arg-type]
    return [
        Side(each.tail, each.head, each.at_least, each.rule) for each in parts if not each.is_domain
    ]


def first_within(constraint: Constraint, allows: Callable[[Side], bool]) -> int:
    """The place of its first range whose upper side is allowed; past the last if none is."""
    return _bisect(constraint, 1, lambda sides: all(map(allows, sides)))


def first_beyond(constraint: Constraint, allows: Callable[[Side], bool]) -> int:
    """The same for the first whose lower side is not."""
    return _bisect(constraint, 0, lambda sides: not all(map(allows, sides)))


def _bisect(constraint: Constraint, upper: int, passes: Callable[[list[Side]], bool]) -> int:
    def key(range_: tuple[Any, Any]) -> bool:
        low, high = as_limits(range_)
        return passes(
            sides_of(constraint, None, high) if upper else sides_of(constraint, low, None)
        )

    return bisect_left(constraint.ranges or (), True, key=key)
