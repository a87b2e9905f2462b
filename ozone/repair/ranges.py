"""Choices of ranges in a right shift: stepping over the gaps."""

from collections.abc import Iterable
from typing import Any

from ozone.network.constraints import Kind, constraint_of
from ozone.network.sides import End, first_within, sides_of
from ozone.repair.timing import Span, Timing
from relations.ranges import as_limits
from relations.values import LARGEST


def past_gaps(span: Span, nodes: list[Any], relations: Iterable[Any], timing: Timing) -> Span:
    """The first times, with neither earlier, that fall into no gap of a window or a lag.

    `nodes` are a leaf and the OR nodes that it stands for. The other ends stay where they are.
    """
    times = list(span)

    def time(end: End) -> int:
        return times[end[1]] if end[0] in nodes else timing.span(end[0])[end[1]]  # type: ignore[index]

    for node in nodes:
        for point, name in enumerate(("start_windows", "finish_windows")):
            if windows := getattr(node, name, None):
                times[point] = int(min(2 * LARGEST, windows.at_least(times[point])))
    for relation in relations if max(times) <= LARGEST else ():
        constraint = constraint_of(Kind.RELATION, relation)
        ranges = constraint.ranges or ()
        above = first_within(constraint, lambda side: side.is_kept(time))
        if not 0 < above < len(ranges):
            continue
        (over,) = sides_of(constraint, as_limits(ranges[above])[0], None)
        (under,) = sides_of(constraint, None, as_limits(ranges[above - 1])[1])
        if not over.is_kept(time):
            side: Any = over if relation.target in nodes else under
            times[side.head[1]] = max(times[side.head[1]], side.earliest(time(side.tail)))
    return times[0], times[1]
