"""A net of points and intervals by itself, with metric and qualitative constraints together."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from math import inf
from typing import Any

from conflicts import OzoneError, UsageError
from conflicts.wording import quoted
from ozone.disjunctive.combined import Ends, Label, exchange
from ozone.engines.differences import MOST_POINTS
from ozone.qualitative.answers import number_of
from ozone.qualitative.base import MOST_NAMES
from ozone.qualitative.points import ranks_of
from ozone.qualitative.puzzle import finish
from ozone.search.budget import Budget
from ozone.search.labelling import table_for
from ozone.search.limits import Limits
from ozone.search.propagators import MOST_FRAGMENTS, Emptied, Table, checked_propagator, propagate
from relations.calculi import ALLEN, POINT
from relations.calculus import Names, split_names
from relations.geometry import bits_of
from relations.point_interval import atoms_of, checked_positions, position
from relations.ranges import ANY, Ranges, checked_choice
from relations.values import natural, text

SIGNS = (Ranges([(1, None)]), Ranges([(0, 0)]), Ranges([(None, -1)]))  # for <, = and >
ORDERS = [Ranges.merging(SIGNS[at][0] for at in bits_of(label)) for label in range(8)]


class MetricNet:
    """`points` are names or a number of them. An interval adds `NAME.start` and `NAME.finish`.

    Times are whole, and may be negative. `revisions` and `dead_ends` are those of the last call.
    With no `time_limit`, a call raises `LimitReached` after 30 s.
    """

    def __init__(self, points: int | Iterable[str] = (), intervals: Iterable[str] = ()) -> None:
        if isinstance(points, str) or isinstance(intervals, str):
            raise UsageError("points and intervals are lists of names, not one text")
        if not isinstance(points, Iterable):
            points = map(str, range(min(natural(points, "the number of points"), MOST_NAMES + 1)))
        names = [text(each, "the name of a point") for each in points]
        self._variables: list[Ends] = [(at, at) for at in range(len(names))]
        self.points = list(names)
        for name in intervals:
            names.append(text(name, "the name of an interval"))
            self._variables.append((len(self.points), len(self.points) + 1))
            self.points += f"{name}.start", f"{name}.finish"
        if len(self.points) > MOST_NAMES:
            raise UsageError(f"a net has at most {MOST_NAMES:,} points")
        self._names = {name: at for at, name in enumerate(names)}
        self._numbers = {name: at for at, name in enumerate(self.points)}
        if len(self._names) < len(names) or len(self._numbers) < len(self.points):
            raise UsageError("the names of points and intervals must all differ")
        self._limits = [(*ends, SIGNS[0]) for ends in self._variables if ends[0] != ends[1]]
        self._labels: list[Label] = []
        self._closed: tuple[Table | None, list[Label]] | None = None
        self.revisions = self.dead_ends = 0

    def limit(self, one: Any, other: Any, ranges: Any) -> None:
        """`other - one` lies in one of these ranges."""
        ends = number_of(one, self._numbers, "point"), number_of(other, self._numbers, "point")
        self._limits.append(
            (*ends, checked_choice(() if ranges is None else ranges, "ranges") or ANY)
        )
        self._closed = None

    def relate(self, one: Any, any: Names, other: Any) -> None:
        """Points by `< = > <= >= !=`, a point to an interval by `b s d f a`, or Allen's 13."""
        first, second = self._pair(one, other)
        if first[0] != first[1]:
            self._labels.append(Label(first, second, ALLEN.atoms(ALLEN.label(any))))
        elif second[0] != second[1]:
            self._labels.append(Label(first, second, atoms_of(checked_positions(any))))
        else:
            compound = {"<=": "<=", ">=": ">=", "!=": "<>"}
            names = [each for name in split_names(any) for each in compound.get(name, [name])]
            self._limits.append((first[0], second[0], ORDERS[POINT.label(names)]))
        self._closed = None

    def propagate(
        self,
        method: str = "lpc",
        time_limit: float | None = None,
        *,
        most_fragments: int = MOST_FRAGMENTS,
    ) -> bool:
        """Tighten what `ranges` and `label` answer. False proves that there is no solution."""
        method, labels = checked_propagator(method), list[Label]()
        table = Table(self._size(), natural(most_fragments, "most_fragments"))
        table.budget = Limits(time_limit).budget()
        closed = None
        with suppress(Emptied):
            for limit in self._limits:
                table.narrow(*limit)
            has_news = True
            while has_news:
                propagate(table, method)
                is_metric = len(self.points) == len(self._variables)
                labels, has_news = (
                    ([], False) if is_metric else exchange(table, self._variables, self._labels)
                )
            closed = table
        self._closed, self.revisions = (closed, labels), table.revisions
        return closed is not None

    def ranges(self, one: Any, other: Any) -> Ranges:
        """What the last propagation left of `other - one`; by default, that of LPC."""
        first, second = (
            number_of(one, self._numbers, "point"),
            number_of(other, self._numbers, "point"),
        )
        if (table := self._propagated()[0]) is None:
            return Ranges()
        return SIGNS[1] if first == second else table.labels[first][second]

    def label(self, one: Any, other: Any) -> tuple[str, ...]:
        """The same for the relations that `relate` takes."""
        first, second = self._pair(one, other)
        table, labels = self._propagated()
        if second[0] == second[1]:
            ranges = self.ranges(one, other)
            return tuple(name for name, sign in zip("<=>", SIGNS, strict=True) if ranges & sign)
        if first == second:
            return ("eq",) if table else ()
        pairs = [
            each.geometry.examples[atom][:: 1 if each.one == first else -1]
            for each in (labels if table else ())
            if {each.one, each.other} == {first, second}
            for atom in bits_of(each.atoms)
        ]
        if first[0] == first[1]:
            return checked_positions([position(point[0], span) for point, span in pairs])
        return ALLEN.names(sum(1 << ALLEN.between(*pair) for pair in pairs))

    def solve(
        self, time_limit: float | None = None, *, method: str = "auto"
    ) -> dict[str, int] | None:
        """A time for each point, or None on a proof that there are none.

        By default it is the compiled search; or if the constraints only order points, no search.
        With the name of a propagator, it is plain backtracking that checks forward by that.
        """
        method = checked_propagator(method, ("auto", "search"))
        is_ordinal = not self._labels and all(each[2] in ORDERS for each in self._limits)
        if method == "auto" and is_ordinal:
            self.dead_ends = 0
            times = ranks_of(
                len(self.points), ((a, b, ORDERS.index(n)) for a, b, n in self._limits)
            )
        else:
            table = self._searched(method, Limits(time_limit).budget())
            times = table and table.times()
        if times is not None and not self._is_kept(times):
            raise OzoneError("a solution failed its check. This is a fault in Ozone.")
        return None if times is None else dict(zip(self.points, times, strict=True))

    def minimal(self, time_limit: float | None = None) -> dict[tuple[str, str], Ranges]:
        """For every two points, just the differences that some solution has."""
        budget = Limits(time_limit).budget()
        seen = dict.fromkeys(combinations(range(self._size()), 2), Ranges())
        for pair in seen:
            while (rest := ~seen[pair]) and (
                table := self._searched("search", budget, (*pair, rest))
            ):
                for a, b in seen:
                    seen[a, b] |= Ranges.merging([(table.least(a, b), -table.least(b, a))])
            if not seen[pair]:
                break
        return {(self.points[a], self.points[b]): ranges for (a, b), ranges in seen.items()}

    def _size(self) -> int:
        if len(self.points) > MOST_POINTS:
            raise UsageError(
                f"a table of {len(self.points):,} points is past the limit of {MOST_POINTS}"
            )
        return len(self.points)

    def _pair(self, one: Any, other: Any) -> tuple[Ends, Ends]:
        first, second = (
            self._variables[number_of(each, self._names, "point or interval")]
            for each in (one, other)
        )
        if first[0] != first[1] and second[0] == second[1]:
            raise UsageError(f"the point {quoted(other)} comes first, and then the interval")
        return first, second

    def _propagated(self) -> tuple[Table | None, list[Label]]:
        if self._closed is None:
            self.propagate()
        return self._closed  # type: ignore[return-value]

    def _searched(self, method: str, budget: Budget, *more: tuple[int, int, Ranges]) -> Any:
        table = table_for(method, self._size(), budget.stop_at)
        for limit in (*self._limits, *more):
            table.limit(*limit)
        for label in self._labels:
            table.require_any(
                [*_arcs(label.limits(case))] for case in label.geometry.cases(label.atoms)
            )
        if not table.fits:
            raise UsageError("its numbers, times its points, are past the limit of 2^57")
        is_solved = finish(table.search(), budget)
        self.dead_ends = table.failures
        return table if is_solved else None

    def _is_kept(self, times: list[int]) -> bool:
        def is_kept(label: Label) -> bool:
            x, y = ((times[start], times[end]) for start, end in label[:2])
            signs, examples = label.geometry.signs, label.geometry.examples
            return any(signs(*examples[atom]) == signs(x, y) for atom in bits_of(label.atoms))

        kept = (ranges.covers(times[b] - times[a]) for a, b, ranges in self._limits)
        return all(kept) and all(map(is_kept, self._labels))

    def __repr__(self) -> str:
        return f"<MetricNet of {len(self.points):,} points>"


def _arcs(limits: Iterable[tuple[int, int, Ranges]]) -> Iterator[tuple[int, int, int]]:
    for tail, head, ((low, high),) in limits:
        yield from [] if low == -inf else [(tail, head, low)]
        yield from [] if high == inf else [(head, tail, -high)]
