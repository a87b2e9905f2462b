"""The facts of one predicate, with indexes by value and by time."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import inf
from operator import itemgetter
from typing import Any

from ozone.datalog.values import Value

Row = tuple[Any, ...]
Hull = Callable[[Value], tuple[Any, Any]]

_FIRST = itemgetter(0)


def picker(columns: Sequence[int]) -> Callable[[Row], Any]:
    """One column gives its value, and any other number a tuple."""
    return itemgetter(*columns) if columns else lambda _: ()


class Table:
    """`origins` has each fact's statement or first derivation. Indexes catch up when asked for."""

    def __init__(self) -> None:
        self.origins: dict[Row, Any] = {}
        self.facts: list[Row] = []
        self._indexes: dict[Any, list[Any]] = {}  # each with the number of facts in it

    def add(self, origins: dict[Row, Any]) -> None:
        """Of facts that it does not have."""
        self.origins |= origins
        self.facts += origins

    def by_value(self, columns: tuple[int, ...]) -> dict[Any, list[Row]]:
        index, fresh = self._index(columns, list)
        key = picker(columns)
        for fact in fresh:
            index[key(fact)].append(fact)
        return index

    def by_time(self, columns: tuple[int, ...], at: int, hull: Hull) -> "dict[Any, Timed]":
        index, fresh = self._index((columns, at), Timed)
        key = picker(columns)
        for first, last, fact in sorted(((*hull(each[at]), each) for each in fresh), key=_FIRST):
            index[key(fact)].add(first, last, fact)
        return index

    def _index(self, name: Any, bucket: Any) -> tuple[dict[Any, Any], list[Row]]:
        entry = self._indexes.get(name) or self._indexes.setdefault(name, [defaultdict(bucket), 0])
        fresh, entry[1] = self.facts[entry[1] :], len(self.facts)
        return entry[0], fresh


class Timed:
    """Facts by their first times, in a list for each magnitude of length."""

    __slots__ = ("_by_length", "_endless")

    def __init__(self) -> None:
        self._by_length: dict[int, list[tuple[int, int, Row]]] = {}
        self._endless: list[tuple[Any, Any, Row]] = []

    def add(self, first: Any, last: Any, fact: Row) -> None:
        if last - first == inf:
            self._endless.append((first, last, fact))
        else:
            longest = (1 << (last - first).bit_length()) - 1
            insort(self._by_length.setdefault(longest, []), (first, last, fact), key=_FIRST)

    def near(self, low: Any, high: Any) -> Iterator[Row]:
        """Those that may reach into that closed range."""
        for longest, entries in self._by_length.items():
            for at in range(
                bisect_left(entries, low - longest, key=_FIRST),
                bisect_right(entries, high, key=_FIRST),
            ):
                if entries[at][1] >= low:
                    yield entries[at][2]
        for first, last, fact in self._endless:
            if first <= high and last >= low:
                yield fact
