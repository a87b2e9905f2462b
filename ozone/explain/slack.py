"""How far times can move: slack, and the distance between two points. Each is found by trying."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from math import inf
from typing import Any

from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds
from ozone.kernel.layout import EFT, EST, FINISH, LST, ORIGIN
from ozone.network.bisection import FURTHEST, least_passing
from ozone.network.constraints import WINDOWS, Constraint, Kind
from ozone.network.network import Network
from ozone.search.cuts import coded_limits
from relations.values import Time


def total_slacks(network: Network, top_level: list[Activity]) -> dict[Activity, Time]:
    """How much later each possible activity can start, with the plan ending no later."""
    time = network.kernel.time
    ends = [network.interval[each] + FINISH for each in top_level]
    earliest = {each: time(at + EST) for each, at in network.interval.items()}
    slacks: dict[Activity, Time] = {}

    def ends_by(horizon: int) -> bool:
        with network.trial():
            for end in ends:
                network.require(end, ORIGIN, -horizon)
            if not network.settle():
                return False
            slacks.clear()
            for each, at in network.interval.items():
                slacks[each] = time(at + LST) - earliest[each]
            return True

    # Where the bounds are not exact, the earliest finish may prove out of reach.
    finish = int(max(map(time, ends), default=0))
    horizon = least_passing(ends_by, finish, far_is_costly=network.has_rules)
    if horizon is not None and horizon != finish:
        ends_by(horizon)
    return slacks


def latest_times(network: Network, times: Mapping[Any, tuple[int, int]]) -> dict[Activity, Bounds]:
    """How far a schedule can slip and end no later, if each resource keeps its order of work."""
    at, end = network.interval, max((finish for _, finish in times.values()), default=0)
    with network.trial():
        for activity, (start, finish) in times.items():
            if not getattr(activity, "pinned", False):
                network.retract(Kind.SCHEDULED, activity)
            if getattr(activity, "progress", None):  # it took that long, whatever its duration
                _stretch(network, activity, start, finish)
            network.exclude_rivals(activity)
            network.require(ORIGIN, at[activity], start)
            network.require(at[activity] + FINISH, ORIGIN, -end)
        for earlier, later, gap in _handovers(times):
            network.require(at[earlier] + FINISH, at[later], gap)
        if not network.settle():
            return {each: Bounds(a, a, b, b) for each, (a, b) in times.items()}
        return {each: network.bounds(each) for each in times}


def _stretch(network: Network, leaf: Any, start: int, finish: int) -> None:
    """In working time, if it both began and ends in some."""
    from ozone.repair.work import Work

    work = Work(leaf)
    if work.ruler and start < finish and all(map(work.ruler.covers, (start, finish - 1))):
        amount = work.amount((start, finish))
        network.post(Constraint(Kind.DURATION, leaf, amount, amount, altered=True))
    else:
        network.retract(Kind.DURATION, leaf)
        network.require(network.interval[leaf], network.interval[leaf] + FINISH, finish - start)


def _handovers(times: Mapping[Any, tuple[int, int]]) -> Iterator[tuple[Any, Any, int]]:
    """Each user takes units that are unused, or else those that have been free for longest."""
    unused: dict[Any, int] = {}
    held: dict[Any, list[tuple[int, int, int, Any]]] = defaultdict(list)
    for order, user in enumerate(sorted(times, key=times.__getitem__)):
        start, finish = times[user]
        is_working = start < finish and user._home.check_resources
        for resource, amount in getattr(user, "uses", {}).items() if is_working else ():
            if resource.consumable or not amount:
                continue
            heap, left = held[resource], unused.get(resource, resource.capacity)
            unused[resource], wanted = max(0, left - amount), amount - left
            while wanted > 0 and heap and heap[0][0] <= start:
                free, place, units, holder = heappop(heap)
                if units > wanted:
                    heappush(heap, (free, place, units - wanted, holder))
                wanted -= units
                yield (
                    holder,
                    user,
                    resource.setups.get(holder.setup_family, {}).get(user.setup_family, 0),
                )
            heappush(heap, (finish, order, amount, user))


def free_slack(network: Network, activity: Activity, at_most: Time) -> Time:
    """How much later an activity can start with no other moving, its own family apart."""
    if at_most <= 0:
        return at_most
    kernel, start = network.kernel, network.interval[activity]
    family = {*activity.ancestors(), *activity.walk()}
    est = kernel.value[start]

    def disturbs(delay: int) -> bool:
        since = kernel.trail_size
        with network.trial():
            network.require(ORIGIN, start, est + delay)
            if not network.settle():
                return True
            moved = (bound for bound in kernel.moved(since, 0) if bound & 3 in (EST, EFT))
            others = {network.activity_at(bound) for bound in moved} - family - {None}
            return any(map(network.is_possible, others))

    first = least_passing(disturbs, 1, int(min(at_most, FURTHEST)), network.has_rules)
    return at_most if first is None else first - 1


def distance(network: Network, tail: int, head: int) -> tuple[Time, Time] | None:
    """The least and greatest `head - tail`, given that both take place. None if they cannot."""
    with network.trial():
        for point in (tail, head):
            network.exclude_rivals(network.activity_at(point))
        if not network.settle():
            return None
        return -greatest(network, head, tail), greatest(network, tail, head)


def greatest(network: Network, tail: int, head: int) -> Time:
    def is_too_far(length: int) -> bool:
        with network.trial():
            network.require(tail, head, length)
            return not network.settle()

    at_earliest = network.kernel.value[head] - network.kernel.value[tail]
    beyond = least_passing(is_too_far, at_earliest + 1, far_is_costly=network.has_rules)
    return inf if beyond is None else beyond - 1


def domain(network: Network, point: int, end: Time) -> Iterator[tuple[int, int]]:
    """A solution with the point at some time exists just if that is its least one from there on."""

    def first_from(time: int) -> Time:
        with network.trial():
            network.exclude_rivals(network.activity_at(point))
            network.require(ORIGIN, point, time)
            return network.kernel.value[point] if network.settle() else inf

    has_gaps = (
        network.has_rules
        or network.groups
        or network.supply.demands
        or network.open_relations
        or network.open_ranges
        or any(network.chains[kind] for kind in WINDOWS)
        or coded_limits(network)
    )
    start = first_from(0)
    while start < end:
        time, after = (int(start) + 1, inf) if has_gaps else (int(end), inf)
        while time < end and (after := first_from(time)) == time:
            time, after = time + 1, inf
        yield int(start), time
        start = after
