"""Whether times keep every constraint of a plan.

It reads the plan through its public names, and shares no code with propagation or search.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts import ResourceUnavailability
from ozone.activities.activity import Activity, Connective
from ozone.activities.bounds import Direction
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.user import ResourceUserMixin
from ozone.resources.resource import Resource
from relations import Relation
from relations.ranges import Ranges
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
    return found + violations_of(plan, times, times)


def violations_of(plan: "Plan", times: Times, checked: Iterable[Activity]) -> list[str]:
    """Of some activities' settings and relations, and of the resources by all in `times`."""
    found = []
    relations: dict[Relation, None] = {}
    for activity in checked:
        start, finish = times[activity]
        relations.update(dict.fromkeys(getattr(activity, "relations", ())))
        for what in broken_settings(activity, start, finish):
            if not _is_excused(activity, what):
                found.append(f"{activity.name}, from {start} to {finish}, breaks its {what}")
    for relation in relations:
        if all(map(times.__contains__, relation.ends)) and not is_kept(relation, times):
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


def broken_settings(activity: Activity, start: int, finish: int) -> Iterator[str]:
    if isinstance(activity, ResourceUserMixin) and not _is_available(activity, start, finish):
        yield "availability"
    if not isinstance(activity, MonotonicTBPMixin):
        return
    kept = {
        "duration": _within(finish - start, activity.min_duration, activity.max_duration)
        and is_among(finish - start, activity.duration),
        "start_windows": is_among(start, getattr(activity, "start_windows", None)),
        "finish_windows": is_among(finish, getattr(activity, "finish_windows", None)),
        "release": _within(start, activity.release, None),
        "start_by": _within(start, None, activity.start_by),
        "finish_after": _within(finish, activity.finish_after, None),
        "deadline": _within(finish, None, activity.deadline),
        "scheduled times": activity.scheduled in (None, (start, finish)),
        "hook": activity.compute_start(start, Direction.FORWARD) == start
        and activity.compute_finish(finish, Direction.FORWARD) == finish,
    }
    if activity.plan and activity.plan._home.is_granular:
        from ozone.scheduling.calendar_checks import kept_by

        kept |= kept_by(activity, start, finish)
    yield from (what for what, holds in kept.items() if not holds)


def _is_excused(activity: Activity, what: str) -> bool:
    progress = getattr(activity, "progress", None)
    return progress is not None and what in progress.excused


def _within(value: int, low: int | None, high: int | None) -> bool:
    return (low is None or low <= value) and (high is None or value <= high)


def is_among(value: int, ranges: Any) -> bool:
    """Anything but a choice of ranges is no limit."""
    return not isinstance(ranges, Ranges) or any(low <= value <= high for low, high in ranges)


def is_kept(relation: Relation, times: Times) -> bool:
    source, target = times[relation.source], times[relation.target]
    if relation.excuse:
        resumes = relation.excuse.resumes
        return resumes is None or _within(
            resumes - source[relation.source_point],
            0 if relation.unit and relation.lower is not None else relation.lower,
            None,
        )
    if relation.is_disjunctive:
        return relation.holds(times)  # type: ignore[attr-defined, no-any-return]
    if relation.unit:
        from ozone.scheduling.calendar_checks import keeps_lags

        if not keeps_lags(relation, source[relation.source_point], target[relation.target_point]):
            return False
    for source_point, target_point, lower, upper in relation.separations():
        if not _within(target[target_point] - source[source_point], lower, upper):
            return False
    time, then = source[relation.source_point], target[relation.target_point]
    if not (relation.unit or is_among(then - time, relation.ranges)):
        return False
    return relation.compute_earliest(time) <= then <= relation.compute_latest(time)


def _in_resources(times: Times) -> Iterator[str]:
    users: dict[Resource, list[ResourceUserMixin]] = defaultdict(list)
    for activity in times:
        if isinstance(activity, ResourceUserMixin):
            for resource, amount in activity.uses.items():
                if amount:
                    users[resource].append(activity)
    for resource, sharing in users.items():
        work = [(*span, each) for each in sharing for span in _work_ahead(each, *times[each])]
        yield from _in_resource(resource, [(a, b, each.uses[resource]) for a, b, each in work])
        if resource.setups:
            yield from _in_setups(resource, sorted(work, key=lambda each: each[0]))
        if (
            resource.consumable
            and (total := sum(each.uses[resource] for each in sharing)) > resource.capacity
        ):
            yield f"{resource.name} has {resource.capacity} in all, but {total} are used"


def _work_ahead(activity: Activity, start: int, finish: int) -> list[tuple[int, int]]:
    spans = [(start, finish)]
    if progress := getattr(activity, "progress", None):
        spans = [(max(begin, progress.as_of), end) for begin, end in progress.segments or spans]
    return [(begin, end) for begin, end in spans if begin < end]


def _in_setups(resource: Resource, work: list[tuple[int, int, ResourceUserMixin]]) -> Iterator[str]:
    setups = resource.setups
    last_of: dict[Any, tuple[int, Activity]] = {}  # family
    for start, finish, activity in work:
        for family, (end, earlier) in last_of.items():
            gap = setups.get(family, {}).get(activity.setup_family or "", 0)
            if gap and start < end + gap and earlier is not activity:
                yield f"{resource.name} needs {gap} between {earlier.name} and {activity.name}"
        last_of[activity.setup_family] = finish, activity


def _is_available(activity: ResourceUserMixin, start: int, finish: int) -> bool:
    is_plain = type(activity).find_available_time is ResourceUserMixin.find_available_time
    if is_plain or not (activity.plan and activity.plan.check_resources):
        return True
    try:
        return activity.find_available_time(start, finish - start, Direction.FORWARD) == start
    except ResourceUnavailability:
        return False


def _in_resource(resource: Resource, spans: list[tuple[int, int, int]]) -> Iterator[str]:
    events: list[tuple[float, int, int]] = []
    for start, finish, amount in spans:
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
