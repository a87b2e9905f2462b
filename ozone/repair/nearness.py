"""What lies near a disturbance."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any

from ozone.activities.activity import Connective
from ozone.network.supply import Ledger
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Timing
from relations.values import Time

BYSTANDERS = 30  # on a resource, on each side of a region


def by_nearness(
    sources: Iterable[Any], timing: Timing, world: Disturbance
) -> Iterator[tuple[Any, Any]]:
    """Each unfinished leaf that can be reached, with the source that is nearest to it.

    The way to a successor is shortest, because a delay travels there first, and an only successor
    comes along at once. Any other way is the time between the two, and the neighbour's length.
    """
    ties = count()
    frontier = [(-1, next(ties), source, source) for source in sources]
    seen = set()
    while frontier:
        distance, _, leaf, source = heappop(frontier)
        if leaf in seen:
            continue
        seen.add(leaf)
        yield leaf, source
        start, finish = timing.span(leaf) or (world.now, world.now)
        neighbours = list(_neighbours(leaf, start, timing, world))
        is_chain = sum(is_successor for _, is_successor in neighbours) == 1
        for other, is_successor in neighbours:
            span = timing.spans.get(other)
            if span and other not in seen and not world.has_finished(other):
                gap = max(0, span[0] - finish, start - span[1])
                way = (0 if is_chain else gap // 2) if is_successor else gap + span[1] - span[0]
                heappush(frontier, (distance + 1 + way, next(ties), other, source))


def _neighbours(
    leaf: Any, start: int, timing: Timing, world: Disturbance
) -> Iterator[tuple[Any, bool]]:
    users = [leaf]
    for node in (leaf, *leaf.ancestors()):
        for relation in getattr(node, "relations", ()):
            is_source = relation.source is node
            for end in relation.ends:
                yield from ((other, is_source) for other in timing.leaves(end) if end is not node)
        if node.connective is Connective.OR:
            users += node.walk()
    for ledger in _ledgers(users, world):
        at = ledger.booked.bisect_left((start, leaf._serial, leaf))
        for _, _, user in ledger.booked.islice(max(0, at - 1), at + 2):
            yield from ((each, False) for each in timing.leaves(user))


def _ledgers(users: Iterable[Any], world: Disturbance) -> list[Ledger]:
    resources = {each: None for user in users for each in world.supply.demands.get(user, ())}
    return [world.supply.ledgers[each] for each in resources]


def window_around(
    leaves: list[Any], first: int, last: int, world: Disturbance
) -> tuple[Time, Time]:
    """`first` to `last`, widened until some resource of these leaves has enough bystanders."""
    opens: Time = -inf
    closes: Time = inf
    for ledger in _ledgers(leaves, world):
        booked = ledger.booked
        before = booked.bisect_left((first, 0, None)) - BYSTANDERS
        after = booked.bisect_left((last, 0, None)) + BYSTANDERS
        if before > 0:
            opens = max(opens, booked[before][0])
        if after < len(booked):
            closes = min(closes, booked[after][0])
    return opens, closes
