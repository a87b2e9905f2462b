"""The checker's part for calendars and units. It counts ticks and granules, and uses no arcs."""

from math import inf
from typing import Any

from ozone.calendars.meaning import domain_ruler, lag_ruler, offset_of, working_ruler
from ozone.calendars.ruler import Counts
from ozone.scheduling.checker import is_among
from relations import Point, Relation


def kept_by(activity: Any, start: int, finish: int) -> dict[str, bool]:
    kept = {}
    for name, point, time in (
        ("starts_in", Point.START, start),
        ("finishes_in", Point.FINISH, finish),
    ):
        if cover := domain_ruler(activity, point):
            kept[name] = cover.covers(time + offset_of(activity, point))
    if (ruler := working_ruler(activity)) and activity.max_duration != 0:
        work = ruler.index_after(finish) - ruler.index_after(start)
        if not getattr(activity, "pauses", True):
            is_placed = ruler.covers(start) and work == finish - start
        else:
            is_placed = not activity.min_duration or (
                ruler.covers(start) and ruler.covers(finish - 1)
            )
        kept["duration"] = (
            is_placed
            and _between(work, activity.min_duration, activity.max_duration)
            and is_among(work, activity.duration)
        )
    return kept


def keeps_lags(relation: Relation, source: int, target: int) -> bool:
    ruler: Any = lag_ruler(relation)
    if ruler.counts is Counts.GRANULES:
        source += offset_of(relation.source, relation.source_point)
        target += offset_of(relation.target, relation.target_point)
        if not (ruler.covers(source) and ruler.covers(target)):
            return False
    difference = ruler.index_after(target) - ruler.index_after(source)
    return _between(difference, relation.lower, relation.upper) and is_among(
        difference, relation.ranges
    )


def _between(amount: int, low: int | None, high: int | None) -> bool:
    return (-inf if low is None else low) <= amount <= (inf if high is None else high)
