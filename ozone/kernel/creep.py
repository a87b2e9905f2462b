"""Where a loop through hulls would end, found without walking there.

Fix each bound's present support. What is left is a system of `min` and `+` alone, whose loops all
gain (each was closed by a strict rise), so it has one solution above the present values: a shortest
path from the bounds that are not moving. This is a step of strategy iteration (Gawlitza and Seidl).
"""

from collections import defaultdict
from heapq import heappop, heappush

from ozone.kernel._store import Store
from ozone.kernel.layout import BY_FLOOR, BY_HULL, HORIZON, JUMPED, NEVER
from ozone.kernel.reading import hull_members, source_of


def destinations(store: Store, moving: list[int]) -> list[tuple[int, int]]:
    """Values that the `moving` bounds must reach; NEVER for those that would rise without end."""
    value, scope = store.value, store.scope
    living = {bound for bound in moving if not value[scope[bound]]}
    followers = defaultdict(list)
    frontier: list[tuple[int, int]] = []
    for bound in living:
        support = store.support[bound]
        is_computed = support > BY_HULL and store.weight[support >> 1] == -HORIZON
        if support == BY_FLOOR or is_computed or store.flags[bound] & JUMPED:
            heappush(frontier, (0, bound))
            continue
        for half in hull_members(store, bound) if support == BY_HULL else [support]:
            source = source_of(store, half)
            if value[scope[source]]:
                continue
            room = value[source] + store.weight[half >> 1] - value[bound]
            if source in living:
                followers[source].append((room, bound))
            else:
                heappush(frontier, (room, bound))
    rise: dict[int, int] = {}
    while frontier:
        distance, bound = heappop(frontier)
        if bound not in rise:
            rise[bound] = distance
            for room, follower in followers[bound]:
                heappush(frontier, (distance + room, follower))
    return [
        (bound, min(value[bound] + rise[bound], NEVER - 1) if bound in rise else NEVER)
        for bound in living
        if rise.get(bound) != 0
    ]
