"""Plain backtracking over ranges, with a propagator to check forward. It learns nothing."""

from collections.abc import Generator, Iterable, Sequence
from math import inf
from typing import Any

from ozone.engines.differences import Arc, DifferenceTable
from ozone.network.network import Network
from ozone.search.budget import Budget
from ozone.search.propagators import PROPAGATORS, Emptied, Table, propagate
from ozone.search.skeleton import Skeleton
from relations.ranges import ANY, Ranges

Limit = tuple[int, int, Ranges]
Option = list[Limit]


def table_for(method: Any, points: int, stop_at: float = inf) -> Any:
    if isinstance(method, str) and method in PROPAGATORS:
        return Backtracking(points, method, stop_at)
    return DifferenceTable(points)


class Backtracking:
    """It stands in for a `DifferenceTable`, and settles the smallest choice first."""

    fits = True

    def __init__(self, points: int, propagator: str, stop_at: float) -> None:
        self.table, self.propagator = Table(points), propagator
        self.table.budget = Budget(stop_at=stop_at)
        self.limits: Option = []
        self.choices: list[list[Option]] = []
        self.failures = 0

    def require(self, tail: int, head: int, weight: int) -> None:
        self.limit(tail, head, [(weight, inf)])

    def limit(self, tail: int, head: int, ranges: Sequence[tuple[Any, Any]]) -> None:
        self.limits.append((tail, head, Ranges.merging(ranges)))

    def require_any(self, ways: Iterable[Sequence[Arc]]) -> None:
        self.choices.append(
            [[(a, b, Ranges.merging([(n, inf)])) for a, b, n in way] for way in ways]
        )

    def search(self) -> Generator[int, None, bool]:
        todo = [(self.table, self.limits, self.choices)]
        while todo:
            parent, limits, choices = todo.pop()
            table = parent.copy()
            try:
                for limit in limits:
                    table.narrow(*limit)
                propagate(table, self.propagator)
                options, choices = _smallest_choice(table, choices)
                if options is None:
                    propagate(table, "ult")  # which decides, now that no choice is left
                    self.table = table
                    return True
                todo += [(table, option, choices) for option in reversed(options)]
                self.failures += not options
            except Emptied:
                self.failures += 1
            yield table.revisions - parent.revisions
        return False

    def least(self, tail: int, head: int) -> Any:
        return 0 if tail == head else self.table.labels[tail][head][0][0]

    def times(self) -> list[int]:
        points = range(self.table.size)
        return [max(self.least(tail, head) for tail in points) for head in points]


def _smallest_choice(
    table: Table, choices: list[list[Option]]
) -> tuple[list[Option] | None, list[list[Option]]]:
    """Its options, and the choices between ways that are left after it."""

    def fits(tail: int, head: int, ranges: Ranges) -> bool:
        return ranges.covers(0) if tail == head else bool(table.labels[tail][head] & ranges)

    ways = [[each for each in choice if all(fits(*limit) for limit in each)] for choice in choices]
    ways.sort(key=len)
    labels = ((table.labels[one][other], one, other) for one, other in table.stated)
    split = (each for each in labels if len(each[0]) > 1)
    ranges, one, other = min(split, key=lambda each: len(each[0]), default=(ANY, 0, 0))
    if ways and (ranges is ANY or len(ways[0]) <= len(ranges)):
        return ways[0], ways[1:]
    if ranges is ANY:
        return None, []
    return [[(one, other, Ranges.merging([each]))] for each in ranges], ways


def closes_paths(network: Network, budget: Budget) -> bool:
    """False if path consistency on its ranges refutes a settled network."""
    skeleton = Skeleton(network)
    if not (network.open_ranges and skeleton.is_useful):
        return True
    table = Backtracking(len(skeleton.points), "pc", budget.stop_at)
    for cost in skeleton.measure():
        budget.spend(cost)
    skeleton.state(table, ())
    try:
        for limit in table.limits:
            table.table.narrow(*limit)
        propagate(table.table, "pc")
    except Emptied:
        return False
    return True
