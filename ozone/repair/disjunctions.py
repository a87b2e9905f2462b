"""Disjunctive relations in a repair: what a right shift keeps of them, and what facts excuse."""

from collections.abc import Callable, Iterator
from typing import Any

from ozone.kernel.layout import HORIZON
from ozone.qualitative.windows import flat, new_windows
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Timing, hull
from ozone.repair.work import Work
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


def _finishes(leaf: Any, start: int, now: int) -> tuple[int, int] | None:
    """The earliest finish of running work, and minus the latest; None if it has no choice."""
    if leaf.children or leaf.progress or leaf.min_duration == leaf.max_duration:
        return None
    work, most = Work(leaf), leaf.max_duration
    latest = HORIZON if most is None else work.finish(start, most)
    return max(now, work.finish(start, leaf.min_duration)), -latest


def is_past_keeping(
    relation: Any, is_fact: Callable[[Any, Point], bool], timing: Timing, now: int
) -> bool:
    """Whether what has happened leaves no way. Running work may end as its duration allows."""
    ends = relation.ends
    spans: dict[Any, Any] = {end: timing.span(end) for end in ends}
    begun = [end for end in ends if is_fact(end, Point.START)]
    if not (begun and all(spans.values())):
        return False
    finishes = {end: (now, -HORIZON) for end in ends if not is_fact(end, Point.FINISH)}
    if len(begun) == len(ends):
        finishes = {end: own for end in finishes if (own := _finishes(end, spans[end][0], now))}
        if relation.holds(spans) or not finishes:
            return not relation.holds(spans)
    windows = new_windows(len(ends))
    for member, end in enumerate(ends):
        start, finish = ((time, -time) for time in spans[end])
        start = start if end in begun else (now, -HORIZON)
        windows.set(member, [*start, *finishes.get(end, finish), end in relation.lasting, -HORIZON])
    if not all(windows.fits(at, at, flat(FREE)) for at in range(len(ends))):
        return True
    return not any(
        windows.fits(ends.index(way.source), ends.index(way.target), flat(way.case))
        for way in relation.ways()
    )
