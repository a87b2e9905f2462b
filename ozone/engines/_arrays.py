"""Columns of 64-bit integers, and the few things that are done to whole columns."""

from array import array
from collections.abc import Iterable


def zeros(size: int) -> "array[int]":
    return array("q", bytes(8 * size))


def column(items: Iterable[int]) -> "array[int]":
    return array("q", items)


def gathered(items: "array[int]", order: "array[int]") -> "array[int]":
    result = view = zeros(len(order))
    for at in range(len(order)):
        view[at] = items[order[at]]
    return result


def grouped(keys: "array[int]", count: int) -> "tuple[array[int], array[int]]":
    """`(first, places)`: the key k stands at `places[first[k] : first[k + 1]]`, in order."""
    firsts = first = zeros(count + 2)
    result = places = zeros(len(keys))
    for at in range(len(keys)):
        first[keys[at] + 2] += 1
    for key in range(count):
        first[key + 2] += first[key + 1]
    for at in range(len(keys)):
        places[first[keys[at] + 1]] = at
        first[keys[at] + 1] += 1
    return firsts, result


def components(
    first: "array[int]", target: "array[int]", weight: "array[int]", lightest: int
) -> "array[int]":
    """Each side's strong component (Tarjan), by the arcs that are no lighter than `lightest`.

    Arcs lead to components with the same number or a lower one. ZERO joins nothing.
    """
    count = len(first) - 2
    result = component = zeros(count)
    entered, lowest, cursor = zeros(count), zeros(count), zeros(count)
    path, unplaced = zeros(count), zeros(count)
    clock = found = waiting = 0
    for root in range(count - 1, 1, -1):
        depth = 0 if entered[root] else 1
        path[0] = root
        while depth:
            side = path[depth - 1]
            if not entered[side]:
                clock += 1
                entered[side] = lowest[side] = clock
                cursor[side] = first[side]
                unplaced[waiting] = side
                waiting += 1
            if cursor[side] < first[side + 1]:
                head = target[cursor[side]]
                if head > 1 and weight[cursor[side]] >= lightest and not component[head]:
                    if not entered[head]:
                        path[depth] = head
                        depth += 1
                        continue
                    lowest[side] = min(lowest[side], lowest[head])
                cursor[side] += 1
                continue
            depth -= 1
            if lowest[side] == entered[side]:
                found += 1
                while not component[side]:
                    waiting -= 1
                    component[unplaced[waiting]] = found
    return result


def tails(
    first: "array[int]",
    target: "array[int]",
    weight: "array[int]",
    counts: "array[int]",
    order: "array[int]",
) -> "array[int]":
    """The longest way on from each variable, by the arcs that count and that follow `order`."""
    result = tail = zeros(len(first))
    passed = zeros(len(first))
    for at in range(len(order) - 1, -1, -1):
        side = order[at]
        for half in range(first[side], first[side + 1]):
            if counts[half] and passed[target[half]]:
                tail[side] = max(tail[side], weight[half] + tail[target[half]])
        passed[side] = 1
    return result
