"""What calendars and units ask of an activity or a relation."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from conflicts import UsageError
from ozone.activities.activity import Connective
from ozone.calendars.ruler import Counts, Ruler, ruler_for
from ozone.kernel.layout import HORIZON
from relations import Point, Relation
from relations.calendars import Calendar
from relations.temporal import WORKING

End = tuple[Any, Point]  # an activity's start or finish


class Rule(NamedTuple):
    """`index(tail + tail_offset) + count <= index(head + head_offset)`; see `Scales`."""

    ruler: Ruler
    steps: int
    tail_offset: int
    head_offset: int

    def earliest(self, tail: int) -> int:
        index = self.ruler.index_after(tail + self.tail_offset)
        return self.ruler.first_tick(index + self.steps) - self.head_offset


class Part(NamedTuple):
    """A rule from one end to another, which keeps them `at_least` ticks apart."""

    tail: End
    head: End
    rule: Rule
    at_least: int = -HORIZON
    is_minimum: bool = False
    is_domain: bool = False  # from an end to itself: it lies in a granule


def calendar_of(activity: Any) -> Calendar | None:
    """Its own, or the nearest above it, or the plan's."""
    for node in (activity, *activity.ancestors()):
        if calendar := getattr(node, "_calendar", None):
            return calendar  # type: ignore[no-any-return]
    return activity._home.calendar  # type: ignore[no-any-return]


def working_ruler(leaf: Any) -> Ruler | None:
    """The ticks in which a leaf can work: those that its resources' calendars have too."""
    home = leaf._home
    if leaf in home.contents.children or getattr(leaf, "_elapsed", False) or leaf._duration is None:
        return None
    calendars = [calendar_of(leaf)]
    if home.check_resources and (uses := getattr(leaf, "_uses", None)):
        calendars += [resource._calendar for resource, amount in uses.items() if amount]
    distinct = tuple(dict.fromkeys(filter(None, calendars)))
    return ruler_for(distinct, home.clock, Counts.TICKS) if distinct else None


def pausing_ruler(leaf: Any) -> Ruler | None:
    """The same, if its duration is counted in them."""
    is_timed = leaf._home.is_granular and hasattr(leaf, "_duration")
    return working_ruler(leaf) if is_timed and getattr(leaf, "_pauses", True) else None


def lag_ruler(relation: Relation) -> Ruler | None:
    """What a relation's lags are counted in, if not in ticks."""
    unit, clock = relation.unit, relation.source._home.clock
    if unit == WORKING and (unit := calendar_of(relation.target)) is None:
        raise UsageError("its unit is working time, but its target has no calendar", repr(relation))
    if isinstance(unit, Calendar):
        return ruler_for((unit,), clock, Counts.TICKS)
    return None if unit is None else ruler_for(unit, clock, Counts.GRANULES)


def offset_of(activity: Any, point: Point) -> int:
    """A finish counts by its last tick, unless the activity may have none."""
    return 0 if point is Point.START or _may_be_empty(activity) else -1


def _may_be_empty(activity: Any) -> bool:
    children = activity._home.contents.children
    path = [(activity, iter(children.get(activity, ())))]
    answer = None  # for the node that was left last
    while path:
        node, below = path[-1]
        is_choice = node.connective is Connective.OR and node in children
        if getattr(node, "min_duration", 0):
            answer = False
        elif answer is None or answer != is_choice:
            if (child := next(below, None)) is not None:
                path.append((child, iter(children.get(child, ()))))
                answer = None
                continue
            answer = not is_choice
        path.pop()
    return bool(answer)


def _within(ruler: Ruler, end: End, offset: int) -> Iterator[Part]:
    if not ruler.is_whole:
        ticks = ruler_for(ruler.source, ruler.clock, Counts.TICKS)
        yield Part(end, end, Rule(ticks, 0, offset, offset), 0, is_domain=True)


def work_between(
    ruler: Ruler, tail: End, head: End, low: int | None, high: int | None
) -> Iterator[Part]:
    if low is not None:
        yield Part(tail, head, Rule(ruler, low - 1, 0, -1), low if low >= 0 else -HORIZON, True)
    if high is not None:
        yield Part(head, tail, Rule(ruler, -high - 1, 0, -1), -high if high < 0 else -HORIZON)


def duration_parts(leaf: Any, ruler: Ruler, low: int, high: int | None) -> Iterator[Part]:
    """Work that must not pause has a plain range of ticks as well."""
    start, finish = (leaf, Point.START), (leaf, Point.FINISH)
    if high == 0:
        return
    if not getattr(leaf, "_pauses", True):
        stretches = ruler_for(ruler.source, ruler.clock, Counts.STRETCHES)
        yield Part(finish, start, Rule(stretches, 0, -1, 0))
        yield from _within(ruler, start, 0)
        return
    yield from work_between(ruler, start, finish, low if low > 0 else None, high)
    if low > 0:
        yield from _within(ruler, start, 0)
        yield from _within(ruler, finish, -1)


def lag_parts(
    relation: Relation, ruler: Ruler, low: int | None, high: int | None
) -> Iterator[Part]:
    tail, head = (relation.source, relation.source_point), (relation.target, relation.target_point)
    if ruler.counts is Counts.TICKS:
        yield from work_between(ruler, tail, head, low, high)
        return
    before, after = offset_of(*tail), offset_of(*head)
    if low is not None:
        at_least = low + before - after if low > 0 else -HORIZON
        yield Part(tail, head, Rule(ruler, low, before, after), at_least, True)
    if high is not None:
        at_least = -high + after - before if high < 0 else -HORIZON
        yield Part(head, tail, Rule(ruler, -high, after, before), at_least)
    yield from _within(ruler, tail, before)
    yield from _within(ruler, head, after)


def domain_ruler(activity: Any, point: Point) -> Ruler | None:
    cover = getattr(activity, "_finishes_in" if point else "_starts_in", None)
    source = (cover,) if isinstance(cover, Calendar) else cover
    return None if cover is None else ruler_for(source, activity._home.clock, Counts.TICKS)


def domain_parts(activity: Any, point: Point) -> Iterator[Part]:
    if ruler := domain_ruler(activity, point):
        yield from _within(ruler, (activity, point), offset_of(activity, point))


def own_parts(leaf: Any, amount: int) -> Iterator[Part]:
    """All that ties a leaf of that length to the calendar, wherever the others are."""
    if hasattr(leaf, "_duration") and (ruler := working_ruler(leaf)):
        yield from duration_parts(leaf, ruler, amount, amount)
    node = leaf
    while True:
        for point in Point:
            yield from domain_parts(node, point)
        for relation in getattr(node, "relations", ()):
            if ruler := lag_ruler(relation):
                parts = lag_parts(relation, ruler, None, None)
                yield from (part for part in parts if part.tail[0] is node)
        node = node.parent
        if node is None or node.connective is not Connective.OR:
            return
