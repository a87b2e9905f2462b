"""The loop of plain arcs that a conflict's pivot closes."""

from heapq import heappop, heappush
from typing import NamedTuple

from ozone.kernel.layout import MINIMUM, ORIGIN
from ozone.network.arcs import arcs_of
from ozone.network.constraints import Constraint, Kind
from ozone.network.network import Network

FLOOR = 0  # stands for an arc from ORIGIN: nothing starts before 0


class Hop(NamedTuple):
    """`head >= tail + weight`, copied out of the kernel."""

    tail: int
    head: int
    weight: int
    kind: Kind
    owner: object
    is_minimum: bool


def hop_of(network: Network, half: int) -> Hop:
    kernel, arc = network.kernel, half & ~1
    tail, head = kernel.target[arc + 1] - 1, kernel.target[arc]
    kind, owner = Kind(kernel.tag[arc >> 1]), kernel.owner[arc >> 1]
    return Hop(tail, head, kernel.weight[arc >> 1], kind, owner, bool(kernel.kind[arc] & MINIMUM))


def heaviest_loop(network: Network, pivot: Constraint) -> list[Hop]:
    """Of the loops through `pivot` that gain most, one with the fewest constraints.

    The network is settled without `pivot`, and has no OR node. The loop ends with `pivot`.
    """
    with network.trial():
        network.post(pivot)
        closers = [hop_of(network, arc) for arc in arcs_of(network, *pivot.key)]
    loops = []
    for closer in closers:
        path = _longest_path(network, closer.head, closer.tail)
        if path is not None:
            loops.append([*path, closer])
    return max(loops, key=lambda loop: (gain(loop), -_blamed(loop)), default=[])


def _blamed(loop: list[Hop]) -> int:
    return sum(hop.kind is not Kind.GIVEN for hop in loop)


def gain(loop: list[Hop]) -> int:
    return sum(hop.weight for hop in loop)


def _longest_path(network: Network, start: int, goal: int) -> list[Hop] | None:
    """Dijkstra's algorithm on slack, with the earliest times as the potential."""
    kernel = network.kernel
    value, first, after = kernel.value, kernel.first, kernel.next
    target, weight, tag, kind = kernel.target, kernel.weight, kernel.tag, kernel.kind
    reached_by: dict[int, int] = {}
    frontier = [(0, 0, start, FLOOR)]
    while frontier and goal not in reached_by:
        slack, blamed, point, arc = heappop(frontier)
        if point in reached_by:
            continue
        reached_by[point] = arc
        if point == ORIGIN:
            for each in network.interval.values():
                heappush(frontier, (slack + value[each], blamed, each, FLOOR))
        arc = first[point]
        while arc:
            is_users = tag[arc >> 1] > Kind.CHILD_ROOT
            if (is_users or kind[arc] & MINIMUM) and target[arc] not in reached_by:
                room = value[target[arc]] - value[point] - weight[arc >> 1]
                heappush(frontier, (slack + room, blamed + is_users, target[arc], arc))
            arc = after[arc]
    if goal not in reached_by:
        return None
    path = []
    while goal != start:
        arc = reached_by[goal]
        floor = Hop(ORIGIN, goal, 0, Kind.GIVEN, None, True)
        path.append(floor if arc == FLOOR else hop_of(network, arc))
        goal = path[-1].tail
    return path[::-1]
