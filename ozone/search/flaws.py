"""What keeps the earliest times from being a solution, and every way to mend it.

On a settled network the earliest times keep every arc and hook. They are a solution unless a
choice is open, a disjunction is broken, an AND node outlasts its children, or a resource has no
room.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import permutations
from typing import Any

from ozone.activities.activity import Activity
from ozone.activities.bounds import Direction
from ozone.kernel.layout import EFT, FINISH, LST, NEVER, ORIGIN
from ozone.network.constraints import Kind
from ozone.network.network import Network
from ozone.network.supply import Ledger
from ozone.resources.changeovers import Changeovers

Arc = tuple[int, int, Any]  # tail, head, weight; or in its place a `Side`, or a domain's rule
Branches = Iterator[list[Arc]]
Use = tuple[int, int, int, int]  # start, finish, amount, interval


def first_flaw(network: Network) -> Branches | None:
    """Branches that each mend something, and leave no solution out. None if nothing is wrong."""
    if choice := open_choice(network):
        return choice
    if domain := _outside_granules(network):
        return iter([domain])
    if network.open_ranges:
        from ozone.search.gaps import broken_range

        if (sides := broken_range(network)) is not None:
            return sides
    if network.open_relations:
        from ozone.search.ways import broken_relation

        if (ways := broken_relation(network)) is not None:
            return ways
    for find in (_idle_end, _resource_flaw, _refused_span):
        if (options := find(network)) is not None:
            return _one_of(options)
    return None


def open_choice(network: Network) -> Branches | None:
    kernel = network.kernel
    narrowest: tuple[int, int, Activity] | None = None
    for node, group in network.groups.items():
        if group and kernel.value[group] > 1 and network.is_certain(node):
            key = (kernel.value[group], node._serial, node)
            narrowest = min(narrowest or key, key)
    if narrowest is None:
        return None
    living = [child for child in network.children(narrowest[2]) if network.is_possible(child)]
    best = min(living, key=lambda child: kernel.time(network.interval[child] + EFT))
    ends = {child: (ORIGIN, network.interval[child], NEVER) for child in living}
    return iter([[arc for child, arc in ends.items() if child is not best], [ends[best]]])


def _one_of(options: list[Arc]) -> Branches:
    refused: list[Arc] = []
    for tail, head, weight in options:
        yield [*refused, (tail, head, weight)]
        refused.append((head, tail, 1 - weight))


def _outside_granules(network: Network) -> list[Arc] | None:
    """The domains of a relation from an alternative, which propagation leaves out."""
    if not (network.has_rules and network.groups):
        return None
    from ozone.network.rules import parts_of

    for relation in network.chains[Kind.RELATION]:
        if (
            relation.unit
            and network.is_certain(relation.source)
            and network.is_certain(relation.target)
        ):
            for part in parts_of(network.posted(Kind.RELATION, relation)):
                point = network.rules.point(part.tail)
                if part.is_domain and not network.rules.is_confined(point, part.rule):
                    return [(point, point, part.rule)]
    return None


def _idle_end(network: Network) -> list[Arc] | None:
    value = network.kernel.value
    for node, group in network.groups.items():
        if not group and network.is_certain(node):
            end = network.interval[node] + FINISH
            ends = [network.interval[child] + FINISH for child in network.children(node)]
            ends.sort(key=value.__getitem__, reverse=True)
            if value[ends[0]] < value[end]:
                return [(end, child_end, 0) for child_end in ends]
    return None


def _resource_flaw(network: Network) -> list[Arc] | None:
    """The earliest of them, over all resources."""
    flaws = []
    for ledger in network.supply.ledgers.values():
        if ledger.capacity is not None:
            uses = _uses(network, ledger)
            flaws.append(_outage(ledger, uses))
            if not ledger.consumable:
                flaws.append(_overload(network, ledger.capacity, uses))
            if ledger.changeovers:
                flaws.append(_short_setup(network, ledger.changeovers, uses))
    earliest = min(filter(None, flaws), key=lambda flaw: flaw[0], default=None)
    return None if earliest is None else earliest[1]


def _uses(network: Network, ledger: Ledger) -> list[Use]:
    kernel, value = network.kernel, network.kernel.value
    uses = []
    for user, amount in ledger.users.items():
        at = network.interval[user]
        if user in network.supply.held:
            uses += [(*piece, amount, at) for piece in network.supply.pieces(user)]
        elif value[at] < value[at + EFT] and kernel.is_certain(at):
            uses.append((value[at], value[at + EFT], amount, at))
    return sorted(uses)


def _outage(ledger: Ledger, uses: list[Use]) -> tuple[int, list[Arc]] | None:
    for start, finish, _, at in uses if ledger.closed else ():
        if ledger.load.is_closed(start, finish):
            for opens, closes in ledger.closed:
                if max(start, opens) < (finish if closes is None else min(finish, closes)):
                    after = [] if closes is None else [(ORIGIN, at, closes)]
                    return start, [*after, (at + FINISH, ORIGIN, -opens), (at + FINISH, at, 0)]
    return None


def _overload(network: Network, capacity: int, uses: list[Use]) -> tuple[int, list[Arc]] | None:
    running: list[tuple[int, int, int, int]] = []
    load = 0
    for start, finish, amount, at in uses:
        while running and running[0][0] <= start:
            load -= heappop(running)[1]
        heappush(running, (finish, amount, at, start))
        load += amount
        if load > capacity:
            running.sort(key=lambda use: use[1], reverse=True)
            while load - running[-1][1] > capacity:
                load -= running.pop()[1]
            return start, _separations(
                network, [(since, until, n, at) for until, n, at, since in running]
            )
    return None


def _short_setup(
    network: Network, log: Changeovers, uses: list[Use]
) -> tuple[int, list[Arc]] | None:
    for place, one in enumerate(uses):
        for other in map(uses.__getitem__, range(place + 1, len(uses))):
            if other[0] >= one[1] + log.longest:
                break
            first, second = (network.activity_at(each[3]).setup_family for each in (one, other))
            if one[3] != other[3] and other[0] < one[1] + log.gap(first, second):
                apart = _after(network, one, other, log.gap(first, second))
                back = _after(network, other, one, log.gap(second, first))
                return one[0], [apart, back, *_vanishing(network, [one, other])]
    return None


def _separations(network: Network, crowd: list[Use]) -> list[Arc]:
    """Intervals that overlap in pairs share a moment, so two must part or one be empty."""
    time = network.kernel.time
    pairs = sorted(permutations(crowd, 2), key=lambda pair: pair[0][1] - pair[1][0])
    arcs = [_after(network, *pair, 0) for pair in pairs]
    possible = [arc for arc in arcs if time(arc[0]) + arc[2] <= time(arc[1] + LST)]
    return possible + _vanishing(network, crowd)


def _after(network: Network, earlier: Use, later: Use, gap: int) -> Arc:
    """A use of work that pauses is a fixed way from the ends of its activity."""
    value, tail, head = network.kernel.value, earlier[3] + FINISH, later[3]
    return tail, head, earlier[1] - value[tail] + gap - (later[0] - value[head])


def _vanishing(network: Network, crowd: list[Use]) -> list[Arc]:
    intervals = (use[3] for use in crowd)
    return [
        (at + FINISH, at, 0)
        for at in intervals
        if not network.supply.length(network.activity_at(at))[0]
    ]


def _refused_span(network: Network) -> list[Arc] | None:
    """Propagation asks `find_available_time` about the least duration; this asks the real one."""
    value = network.kernel.value
    for activity in network.chains[Kind.AVAILABILITY]:
        if network.is_certain(activity):
            at = network.interval[activity]
            start, length = value[at], value[at + EFT] - value[at]
            found = network.callbacks.available_start(activity, start, length, Direction.FORWARD)
            if found != start:
                return [(ORIGIN, at, start + 1)]
    return None
