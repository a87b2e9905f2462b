"""Whether times keep every constraint of a plan.

It reads the plan through its public names, and shares no code with propagation or search.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts import ResourceUnavailability
from ozone.activities.activity import Activity, Connective
from ozone.activities.bounds import Direction
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.user import ResourceUserMixin
from ozone.resources.resource import Resource
from relations import Relation
from relations.values import pair, whole

if TYPE_CHECKING:
    from ozone.plans.plan import Plan

Times = dict[Activity, tuple[int, int]]


def violations(plan: "Plan", given: Mapping[Any, tuple[int, int]]) -> list[str]:
    times: Times = {}
    found = []
    for key, span in given.items():
        activity = plan[key] if isinstance(key, str) else key
        start, finish = pair(span, f"the times of {key!r}", "(start, finish)")
        if type(start) is not int or type(finish) is not int:
            start, finish = whole(start, "a start"), whole(finish, "a finish")
        if activity in plan:
            times[activity] = start, finish
        else:
            found.append(f"{activity!r} is not in the plan")
    found += [f"{each.name} is missing" for each in plan.top_level if each not in times]
    left_out = (each for each in plan.activities if each not in times)
    found += [f"{each.name} is scheduled, but missing" for each in left_out if _is_fixed(each)]
    for activity in times:
        found += _in_hierarchy(activity, times)
        if isinstance(activity, MonotonicTBPMixin):
            found += _in_settings(activity, *times[activity])
    for relation in plan.relations:
        if relation.source in times and relation.target in times and not _holds(relation, times):
            found.append(f"the relation {relation.name} is broken")
    if plan.check_resources:
        found += _in_resources(times)
    return found


def _is_fixed(activity: Activity) -> bool:
    return getattr(activity, "scheduled", None) is not None


def _in_hierarchy(activity: Activity, times: Times) -> Iterator[str]:
    name, (start, finish) = activity.name, times[activity]
    if not 0 <= start <= finish:
        yield f"{name} runs from {start} to {finish}"
    if activity.parent is not None and activity.parent not in times:
        yield f"{name} takes place without its parent"
    children = activity.children
    if not children:
        return
    spans = [times[child] for child in children if child in times]
    if len(spans) != (len(children) if activity.connective is Connective.AND else 1):
        yield f"{len(spans)} of the {len(children)} children of {name} take place"
    elif (min(span[0] for span in spans), max(span[1] for span in spans)) != (start, finish):
        yield f"{name} does not start and finish with its children"
    chosen = getattr(activity, "chosen", None)
    if chosen is not None and chosen not in times:
        yield f"{chosen.name} is chosen, but does not take place"


def _in_settings(activity: MonotonicTBPMixin, start: int, finish: int) -> Iterator[str]:
    kept = {
        "duration": _within(finish - start, activity.min_duration, activity.max_duration),
        "window for its start": _within(start, activity.release, activity.start_by),
        "window for its finish": _within(finish, activity.finish_after, activity.deadline),
        "scheduled times": activity.scheduled in (None, (start, finish)),
        "compute_start": activity.compute_start(start, Direction.FORWARD) == start,
        "compute_finish": activity.compute_finish(finish, Direction.FORWARD) == finish,
    }
    for what, is_kept in kept.items():
        if not is_kept:
            yield f"{activity.name}, from {start} to {finish}, breaks its {what}"


def _within(value: int, low: int | None, high: int | None) -> bool:
    return (low is None or low <= value) and (high is None or value <= high)


def _holds(relation: Relation, times: Times) -> bool:
    source, target = times[relation.source], times[relation.target]
    for source_point, target_point, lower, upper in relation.separations():
        if not _within(target[target_point] - source[source_point], lower, upper):
            return False
    time, then = source[relation.source_point], target[relation.target_point]
    return relation.compute_earliest(time) <= then <= relation.compute_latest(time)


def _in_resources(times: Times) -> Iterator[str]:
    uses: dict[Resource, list[tuple[int, int, int]]] = defaultdict(list)
    for activity, (start, finish) in times.items():
        if isinstance(activity, ResourceUserMixin):
            for resource, amount in activity.uses.items():
                if amount:
                    uses[resource].append((start, finish, amount))
            if not _is_available(activity, start, finish):
                yield f"{activity.name}, from {start} to {finish}, breaks its find_available_time"
    for resource, spans in uses.items():
        yield from _in_resource(resource, spans)


def _is_available(activity: ResourceUserMixin, start: int, finish: int) -> bool:
    if type(activity).find_available_time is ResourceUserMixin.find_available_time:
        return True
    try:
        return activity.find_available_time(start, finish - start, Direction.FORWARD) == start
    except ResourceUnavailability:
        return False


def _in_resource(resource: Resource, spans: list[tuple[int, int, int]]) -> Iterator[str]:
    events: list[tuple[float, int, int]] = []
    for start, finish, amount in spans:
        if start < finish:
            events += [(start, amount, 0), (finish, -amount, 0)]
    for opens, closes in resource.unavailable:
        events += [(opens, 0, 1), (inf if closes is None else closes, 0, -1)]
    events.sort()
    load = closures = 0
    for at, (time, change, closing) in enumerate(events):
        load, closures = load + change, closures + closing
        if at + 1 < len(events) and events[at + 1][0] == time:
            continue
        if load and closures:
            yield f"{resource.name} is used at {time}, when it is unavailable"
            return
        if load > resource.capacity and not resource.consumable:
            yield f"{resource.name} has {resource.capacity}, but {load} are used at {time}"
            return
    total = sum(amount for _, _, amount in spans)
    if resource.consumable and total > resource.capacity:
        yield f"{resource.name} has {resource.capacity} in all, but {total} are used"
