"""Disjunctive relations in a repair: what a right shift keeps of them, and what facts excuse."""

from collections.abc import Callable, Iterator
from typing import Any

from ozone.kernel.layout import HORIZON
from ozone.qualitative.windows import flat, new_windows
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Timing, hull
from relations import Point
from relations.geometry import FREE, keeps


def demands(
    relation: Any, node: Any, world: Disturbance, timing: Timing
) -> Iterator[tuple[Point, int]]:
    """The earliest times for one end, if the relation is to be kept in the way that it was."""
    if relation.excuse or not all(each is node or timing.span(each) for each in relation.ends):
        return
    old = {end: hull(map(world.old.get, end.walk())) for end in relation.ends}
    kept = (
        way
        for way in (relation.ways() if all(old.values()) else ())
        if keeps(way.case, old[way.source], old[way.target])  # type: ignore[arg-type]
    )
    way = next(kept, relation.common())
    source, target = timing.span(way.source), timing.span(way.target)
    for source_point, target_point, lower, upper in way.separations():
        if way.source is not node is way.target and source and lower is not None:
            yield target_point, source[source_point] + lower
        elif way.source is node is not way.target and target and upper is not None:
            yield source_point, target[target_point] - upper


def is_past_keeping(
    relation: Any, is_fact: Callable[[Any, Point], bool], timing: Timing, now: int
) -> bool:
    """Whether what has happened leaves no way. Between work that has all begun, as it stands."""
    ends = relation.ends
    spans: dict[Any, Any] = {end: timing.span(end) for end in ends}
    begun = [end for end in ends if is_fact(end, Point.START)]
    if not (begun and all(spans.values())):
        return False
    if len(begun) == len(ends):
        return not relation.holds(spans)
    windows = new_windows(len(ends))
    for member, end in enumerate(ends):
        times = [
            (spans[end][point], -spans[end][point]) if is_fact(end, point) else (now, -HORIZON)
            for point in Point
        ]
        windows.set(member, [*times[0], *times[1], end in relation.lasting, -HORIZON])
    if not all(windows.fits(at, at, flat(FREE)) for at in range(len(ends))):
        return True
    return not any(
        windows.fits(ends.index(way.source), ends.index(way.target), flat(way.case))
        for way in relation.ways()
    )
