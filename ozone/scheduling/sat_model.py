"""The engines' flat problem as a model for OR-Tools CP-SAT."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain

from conflicts import UsageError
from ozone.engines.layout import ALWAYS, FAR, LONGEST, ZERO
from ozone.engines.problem import Literal, Moment, Problem, ScaledArc, Term, Use
from ozone.kernel.layout import MISSING

MOST_TICKS = 20_000_000  # at which the rules of calendars and units are read, in all
MOST_PIECES = 500_000


class Piece(NamedTuple):
    """From `first` to `last`, a rule asks for `value + slope * (tail - first)`."""

    first: int
    last: int
    value: int
    slope: int


class Model:
    """`last` is a time after which no better schedule has anything."""

    def __init__(self, problem: Problem, last: int) -> None:
        self.sat, self.problem = CpModel(), problem
        self._pieces = 0
        low, times = problem.low, set(problem.times)
        self._ranges = [
            (low[at], max(low[at], min(-low[at + 1], last)) if at in times else -low[at + 1])
            for at in range(0, len(low), 2)
        ]
        self.variables = [self.sat.new_int_var(*each, "") for each in self._ranges]
        for tail, head, weight, when, also in problem.arcs:
            self._require((tail, 0), (head, 0), weight, self._literals(when, also))
        for choice in problem.choices:
            self.sat.add_exactly_one(self._literals(*choice.options, choice.condition ^ 1))
        for moment, ranges, condition in problem.windows:
            spans = [[max(low, 0), min(high, LONGEST)] for low, high in ranges]
            self._confine(self._time(moment), spans, self._literals(condition))
        # The last of the scaled arcs only say the windows again.
        scaled = problem.scaled[: len(problem.scaled) - len(problem.windows)]
        if sum(len(range(*self._ranges[arc.tail >> 1])) for arc in scaled) > MOST_TICKS:
            raise UsageError(f"its calendars span over {MOST_TICKS:,} ticks for CP-SAT to keep")
        for arc in scaled:
            self._follow(arc)
        for terms, limit in problem.sums:
            self.sat.add(self.total(terms) <= limit)
        crowds = defaultdict(list)
        for use in problem.uses:
            crowds[use.pool].append(use)
        for pool, uses in crowds.items():
            self._share(pool, uses)
        self.sat.minimize(self.total(problem.objective))

    def add_clause(self, clause: list[Literal]) -> None:
        options = [self.sat.new_bool_var("") for _ in clause]
        for (side, least), option in zip(clause, options, strict=True):
            least = max(-LONGEST, min(least, LONGEST))
            self.sat.add(self.total([(1, side)]) >= least).only_enforce_if(option)
        self.sat.add_bool_or(options)

    def total(self, terms: list[Term]) -> Any:
        signed = ((-factor if side & 1 else factor, side >> 1) for factor, side in terms)
        return sum((factor * self.variables[at] for factor, at in signed), self.variables[ZERO])

    def _confine(self, time: Any, spans: list[list[int]], literals: list[Any]) -> None:
        domain = Domain.from_intervals(spans)
        self.sat.add_linear_expression_in_domain(time, domain).only_enforce_if(literals)

    def _follow(self, arc: ScaledArc) -> None:
        literals = self._literals(arc.when, arc.also)
        tail, head = self.variables[arc.tail >> 1], self.variables[arc.head >> 1]
        latest = self._ranges[arc.head >> 1][1]
        pieces = [each for each in self._pieces_of(arc) if each.value <= latest]
        if arc.tail == arc.head:
            spans = [
                [first if slope else max(first, value), last]
                for first, last, value, slope in pieces
                if value <= (first if slope else last)
            ]
            self._confine(tail, spans, literals)
            return
        self._pieces += len(pieces)
        if self._pieces > MOST_PIECES:
            raise UsageError(f"its calendars have over {MOST_PIECES:,} breaks for CP-SAT to keep")
        options = [self.sat.new_bool_var("") for _ in pieces]
        for (first, last, value, slope), option in zip(pieces, options, strict=True):
            self._confine(tail, [[first, last]], [option])
            self.sat.add(head >= value + slope * (tail - first)).only_enforce_if(option)
        self.sat.add_at_most_one(options)
        self.sat.add_bool_or(options).only_enforce_if(literals)

    def _pieces_of(self, arc: ScaledArc) -> Iterator[Piece]:
        first, last = self._ranges[arc.tail >> 1]
        value, slope = self._reached(arc, first), 0
        for time in range(first + 1, last + 1):
            reached = self._reached(arc, time)
            if time == first + 1 and reached == value + 1:
                slope = 1
            elif reached != value + slope * (time - first):
                yield Piece(first, time - 1, value, slope)
                first, value, slope = time, reached, 0
        yield Piece(first, last, value, slope)

    def _reached(self, arc: ScaledArc, time: int) -> int:
        """The tables reach the horizon, so what they lack is past it."""
        value: int = self.problem.scales.follow(arc.rule, 0, time)
        return FAR if value == MISSING else max(value, -1)

    def _time(self, moment: Moment) -> Any:
        return self.variables[moment[0] >> 1] + moment[1]

    def _literals(self, *conditions: int) -> list[Any]:
        sure = (each for each in conditions if each > ALWAYS)
        return [
            ~self.variables[each >> 1] if each & 1 else self.variables[each >> 1] for each in sure
        ]

    def _require(self, tail: Moment, head: Moment, lag: int, literals: list[Any]) -> None:
        self.sat.add(self._time(head) >= self._time(tail) + lag).only_enforce_if(literals)

    def _share(self, pool: int, uses: list[Use]) -> None:
        capacity, setups = self.problem.pools[pool]
        uses = [self._ended(use) if use.finish[1] >= FAR else use for use in uses]
        intervals = [self._interval(use) for use in uses]
        if all(2 * use.amount > capacity for use in uses):
            self.sat.add_no_overlap(intervals)
        else:
            self.sat.add_cumulative(intervals, [use.amount for use in uses], capacity)
        for one, other in combinations(uses, 2) if setups else ():
            gap, back = setups[one.family][other.family], setups[other.family][one.family]
            if gap or back:
                first, both = (
                    self.sat.new_bool_var(""),
                    self._literals(one.condition, other.condition),
                )
                self._require(one.finish, other.start, gap, [first, *both])
                self._require(other.finish, one.start, back, [~first, *both])

    def _ended(self, outage: Use) -> Use:
        """An outage with no end needs to last only past the horizon."""
        length = self.problem.horizon + 1
        return outage._replace(finish=(ZERO, outage.start[1] + length), length=length)

    def _interval(self, use: Use) -> Any:
        size = use.length
        if use.start[0] != use.finish[0]:
            size = self.sat.new_int_var(size, max(size, self.problem.horizon), "")
        present = (self._literals(use.condition) or [True])[0]
        start, finish = self._time(use.start), self._time(use.finish)
        return self.sat.new_optional_interval_var(start, size, finish, present, "")
