"""The point algebra, `!=` included, decided in linear time by strong components (van Beek)."""

from collections.abc import Iterable

from ozone.engines._arrays import column, components, gathered, grouped, zeros
from relations.calculi import POINT

BEFORE, EQUAL, AFTER = (POINT.label([name]) for name in "<=>")


def ranks_of(size: int, labels: Iterable[tuple[int, int, int]]) -> list[int] | None:
    """Times that keep the labels, or None if there are none.

    Points on a loop of `<=` are equal. All the others can differ, in dense time or in any that has
    no end, so the net is impossible just if two on one loop must differ.
    """
    tails, heads, apart = [], [], []
    for one, other, label in labels:
        if not label & EQUAL:
            apart.append((one + 2, other + 2))  # the engines' graphs count from 2
        for tail, head, against in ((one, other, AFTER), (other, one, BEFORE)):
            if not label & against:
                tails.append(tail + 2)
                heads.append(head + 2)
    first, places = grouped(column(tails), size + 2)
    rank = components(first, gathered(column(heads), places), zeros(len(heads)), 0)
    if any(rank[one] == rank[other] for one, other in apart):
        return None
    last = max(rank)
    return [last - each for each in rank[2:]]
