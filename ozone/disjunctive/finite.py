"""ULT on networks with finite domains, where the hull of a relation is its row-convex one."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations
from operator import or_
from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.search.limits import Limits
from ozone.search.propagators import Emptied, Table, checked_propagator, propagate
from relations.geometry import bits_of

Pairs = set[tuple[Any, Any]]


@attrs.frozen
class Rows:
    """A relation as a matrix: for each value of one variable, a bit for each of the other."""

    rows: tuple[int, ...]
    width: int

    def hull(self) -> "Rows":
        filled = (row and (1 << row.bit_length()) - (row & -row) for row in self.rows)
        return Rows(tuple(filled), self.width)

    def compose(self, other: "Rows") -> "Rows":
        rows = (reduce(or_, map(other.rows.__getitem__, bits_of(row)), 0) for row in self.rows)
        return Rows(tuple(rows), other.width)

    def __and__(self, other: "Rows") -> "Rows":
        return Rows(tuple(a & b for a, b in zip(self.rows, other.rows, strict=True)), self.width)

    def __neg__(self) -> "Rows":
        rows = list(enumerate(self.rows))
        columns = (sum((row >> at & 1) << own for own, row in rows) for at in range(self.width))
        return Rows(tuple(columns), len(rows))

    def __len__(self) -> int:
        return int(any(self.rows))


def tighten_finite(
    domains: Mapping[Any, Sequence[Hashable]],
    allowed: Mapping[tuple[Any, Any], Iterable[tuple[Any, Any]]],
    method: str = "ult",
    time_limit: float | None = None,
) -> dict[tuple[Any, Any], Pairs] | None:
    """The pairs of values that are left for every two variables, or None on a proof of no solution.

    `allowed` lists the pairs for some of them. Rows are convex or not in the order of `domains`.
    The method is any propagator that is not loose.
    """
    if "lpc" in (method := checked_propagator(method)):
        raise UsageError(f"{method} works on ranges, and not on finite domains")
    domains = {name: list(dict.fromkeys(values)) for name, values in domains.items()}
    numbers = {name: at for at, name in enumerate(domains)}
    places = {name: {value: at for at, value in enumerate(own)} for name, own in domains.items()}
    table, pairs = Table(len(numbers)), list(combinations(domains, 2))
    table.budget = Limits(time_limit).budget()
    given = [(pair, _rows(pair, values, places)) for pair, values in allowed.items()]
    for a, b in pairs:
        given.append(((a, b), Rows(((1 << len(places[b])) - 1,) * len(places[a]), len(places[b]))))
    try:
        for (one, other), rows in given:
            table.narrow(numbers[one], numbers[other], rows)
        propagate(table, method)
    except Emptied:
        return None
    return {
        (a, b): {
            (x, domains[b][at])
            for x, row in zip(domains[a], rows, strict=True)
            for at in bits_of(row)
        }
        for a, b in pairs
        for rows in [table.labels[numbers[a]][numbers[b]].rows]
    }


def _rows(pair: Any, values: Iterable[Any], places: dict[Any, dict[Any, int]]) -> Rows:
    if not (isinstance(pair, tuple) and len({*pair} & places.keys()) == len(pair) == 2):
        raise UsageError(f"{quoted(pair)} is no pair of different variables")
    first, second = places[pair[0]], places[pair[1]]
    rows = [0] * len(first)
    for one, other in values:
        if one not in first or other not in second:
            raise UsageError(f"{quoted((one, other))} is not in the domains of {quoted(pair)}")
        rows[first[one]] |= 1 << second[other]
    return Rows(tuple(rows), len(second))
