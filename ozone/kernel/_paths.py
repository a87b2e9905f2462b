"""The least differences between points, along the arcs that hold for certain."""

from array import array

from ozone.kernel._heap import Heap
from ozone.kernel._scopes import Scopes
from ozone.kernel.layout import HORIZON, HULL, INERT


def least_differences(store: Scopes, source: int, points: list[int]) -> list[int]:
    """From one point to each of some, and last, the work. -HORIZON is no limit.

    Dijkstra's algorithm on slack, with the earliest times of a settled network as the potential.
    """
    slack = array("q", [HORIZON]) * store.bound_count
    wanted = array("q", [0]) * store.bound_count
    left = work = 0
    for point in [source, *points]:
        store._check(point)
        left += not wanted[point]
        wanted[point] = 1
    heap = Heap()
    heap.reserve(store.bound_count)
    heap.offer(source, 0)
    slack[source] = 0
    while left and not heap.is_empty():
        point = heap.pop()
        left -= wanted[point]
        half = store.first[point]
        while half:
            target, weight = store.target[half], store.weight[half >> 1]
            if not store.kind[half] & (INERT | HULL) and weight > -HORIZON:
                room = slack[point] + store.value[target] - store.value[point] - weight
                if room < slack[target] and store.is_certain(target):
                    slack[target] = room
                    heap.offer(target, -room)
            half = store.next[half]
            work += 1
    found = []
    for point in points:
        gap = store.value[point] - store.value[source]
        found.append(gap - slack[point] if slack[point] < HORIZON else -HORIZON)
    return [*found, work + store.bound_count // 20]
