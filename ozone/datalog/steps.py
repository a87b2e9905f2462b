"""The steps of a body. Each takes rows, and gives on some of them, made longer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from math import inf
from typing import Any

from conflicts import LimitReached
from ozone.datalog.tables import Row, Table, picker
from ozone.datalog.terms import Getter, Undefined
from ozone.datalog.tokens import Tokens
from ozone.datalog.values import Stretch, Term, Value
from ozone.search.budget import Budget

Step = Callable[[Iterable[Row]], Iterable[Row]]
Finder = Callable[[], Callable[[Row], Iterable[Row]]]  # first brings an index up to date

BATCH = 64  # rows between two looks at the clock
MOST_TICKS = 1_000_000  # that a variable takes inside one interval


def run(steps: Sequence[Step], rows: Iterable[Row]) -> Iterable[Row]:
    for step in steps:
        rows = step(rows)
    return rows


def by_value(table: Table, columns: tuple[int, ...], key: Getter) -> Finder:
    def finder() -> Callable[[Row], Iterable[Row]]:
        get = table.by_value(columns).get
        return lambda row: get(key(row), ())

    return finder


def by_time(
    table: Table, columns: tuple[int, ...], key: Getter, at: int, window: Getter, tokens: Tokens
) -> Finder:
    def finder() -> Callable[[Row], Iterable[Row]]:
        get = table.by_time(columns, at, tokens.hull).get
        return lambda row: bucket.near(*window(row)) if (bucket := get(key(row))) else ()

    return finder


def common(windows: Sequence[Getter]) -> Getter:
    def get(row: Row) -> tuple[Any, Any]:
        low, high = -inf, inf
        for window in windows:
            try:
                first, last = window(row)
            except Undefined:
                return inf, -inf
            low, high = max(low, first), min(high, last)
        return low, high

    return get


def join(finder: Finder, budget: Budget) -> Step:
    def step(rows: Iterable[Row]) -> Iterator[Row]:
        find, source = finder(), iter(rows)

        def batches() -> Iterator[Iterable[Row]]:
            while batch := list(islice(source, BATCH)):
                budget.spend(1)
                yield (row + fact for row in batch for fact in find(row))

        return chain.from_iterable(batches())

    return step


def keep(test: Callable[[Row], bool]) -> Step:
    def step(rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            try:
                if test(row):
                    yield row
            except Undefined:
                continue

    return step


def append(value: Getter) -> Step:
    """A row in which the value is None or undefined is dropped."""

    def step(rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            try:
                if (found := value(row)) is not None:
                    yield (*row, found)
            except Undefined:
                continue

    return step


def unpack(slot: int, name: str, arity: int) -> Step:
    return lambda rows: (
        row + term.args
        for row in rows
        if type(term := row[slot]) is Term and term.name == name and len(term.args) == arity
    )


def covering(
    finder: Finder, at: int, arity: int, token: Getter, tokens: Tokens
) -> Callable[[], Any]:
    """Finds the facts that cover a token: as one fact, whose token is the chain of theirs."""
    data = picker([each for each in range(arity) if each != at])

    def outer() -> Callable[[Row], Iterator[Row]]:
        find = finder()

        def covers(row: Row) -> Iterator[Row]:
            groups: dict[Any, list[Row]] = {}
            for fact in find(row):
                groups.setdefault(data(fact), []).append(fact)
            for facts in groups.values():
                if found := tokens.cover([each[at] for each in facts], token(row)):
                    yield (*facts[0][:at], found, *facts[0][at + 1 :])

        return covers

    return outer


def points_in(slot: int, window: Getter, named: Finder, tokens: Tokens) -> Finder:
    """A point itself; or the ticks and named points that are sure to be inside an interval."""
    timeline = tokens.timeline

    def finder() -> Callable[[Row], Iterator[Row]]:
        near = named()

        def points(row: Row) -> Iterator[Row]:
            if not tokens.is_interval(outer := row[slot]):
                yield (outer,)
                return
            (begins, ends), (low, high) = tokens.ends(outer), window(row)
            timeline.maybes += any(type(each) is not int for each in (*begins, *ends))
            low = max(low, *(timeline.extreme(each, 1) + 1 for each in begins))
            high = min(high, *(timeline.extreme(each, -1) - 1 for each in ends))
            if low <= high:
                if high - low >= MOST_TICKS:
                    raise LimitReached(
                        f"a variable would take more than {MOST_TICKS:,} ticks of one interval"
                    )
                yield from ((tick,) for tick in range(low, high + 1))
            yield from (each for each in near(row) if tokens.includes(outer, each[0]))

        return points

    return finder


def part_of(slot: int, stretch: Stretch, tokens: Tokens) -> Getter:
    """The token itself if it has just those ends, or else that part of it."""

    def get(row: Row) -> Value | None:
        outer = row[slot]
        if not (tokens.is_interval(outer) and tokens.includes(outer, stretch)):
            return None
        return outer if tokens.includes(stretch, outer) else stretch

    return get
