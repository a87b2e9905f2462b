"""Points with choices for their differences, and the search that settles those choices."""

from collections.abc import Generator, Iterable, Sequence
from itertools import combinations, pairwise
from math import inf
from typing import Any

from ozone.engines._arrays import zeros
from ozone.engines._differences import Differences
from ozone.engines.layout import FAR, LONGEST
from ozone.engines.methods import EFFORT
from ozone.engines.problem import Literal, Problem, truth
from ozone.engines.tables import Tables

Arc = tuple[int, int, int]  # head >= tail + weight

MOST_POINTS = 400
WORK_PER_STEP = EFFORT // 1000


class DifferenceTable:
    """State the constraints, and then `search` once. `failures` are its dead ends."""

    def __init__(self, points: int) -> None:
        self.points, self.problem = points, Problem()
        self.cells = zeros(points * points)
        for number, (one, other) in enumerate(combinations(range(points), 2), 1):
            self.cells[one * points + other] = 2 * number
            self.cells[other * points + one] = 2 * number + 1
        self.problem.low += [-FAR] * (points * (points - 1))
        self.wanted: list[list[Literal]] = []
        self.reach = self.failures = 0
        self.guess: Sequence[int] = ()  # times, near which to choose at first
        self.solved: Sequence[int] = ()

    @property
    def fits(self) -> bool:
        """Whether no sum along a path can pass the engine's numbers."""
        return self.reach * self.points <= LONGEST

    def literal(self, tail: int, head: int, weight: int) -> Literal:
        self.reach = max(self.reach, abs(weight))
        return self.cells[tail * self.points + head], weight

    def require(self, tail: int, head: int, weight: int) -> None:
        side, low = self.literal(tail, head, weight)[0], self.problem.low
        if weight + low[side ^ 1] > 0:
            self.problem.clauses.append([])
        elif weight > low[side]:
            low[side] = weight

    def limit(self, tail: int, head: int, ranges: Sequence[tuple[Any, Any]]) -> None:
        """`head - tail` lies in one of these, which are in order, and may reach to infinity."""
        if not ranges:
            self.problem.clauses.append([])
            return
        if ranges[0][0] != -inf:
            self.require(tail, head, ranges[0][0])
        if ranges[-1][1] != inf:
            self.require(head, tail, -ranges[-1][1])
        for (_, below), (above, _) in pairwise(ranges):
            self.wanted.append([self.literal(head, tail, -below), self.literal(tail, head, above)])

    def require_any(self, ways: Iterable[Sequence[Arc]]) -> None:
        """All the arcs of at least one way."""
        clause = []
        for arcs in ways:
            literals = [self.literal(*arc) for arc in arcs]
            if len(literals) != 1:
                way = self.problem.new_condition()
                self.problem.clauses += [[truth(way ^ 1), each] for each in literals]
                literals = [truth(way)]
            clause += literals
        self.wanted.append(clause)

    def search(self) -> Generator[int, None, bool]:
        """Whether there is a solution. On the way it yields its work, in the steps of a budget."""
        solver = Differences(Tables(self.problem), self.points, self.cells, self.wanted)
        if self.guess:
            solver.prefer(self._nearest())
        for clause in (*self.problem.clauses, *self.wanted):
            solver.add_clause(clause)
        yield 10 + len(self.wanted) + len(self.cells) // 10
        while solver.bound < FAR and not solver.found:
            before = solver.work
            solver.run(EFFORT)
            self.failures = solver.failures
            yield (solver.work - before) // WORK_PER_STEP
        self.solved = solver.candidate
        return solver.found

    def _nearest(self) -> list[int]:
        """For each wanted clause, the place of the literal that the guess misses by least."""
        points, guess = range(self.points), self.guess
        differences = (guess[other] - guess[one] for one in points for other in points)
        value = dict(zip(self.cells, differences, strict=True))
        misses = ([least - value.get(side, 0) for side, least in each] for each in self.wanted)
        return [each.index(min(each)) if each else 0 for each in misses]

    def least(self, tail: int, head: int) -> float:
        """After a search: the least `head - tail` that the choices of its solution allow."""
        value = self.solved[self.cells[tail * self.points + head]]
        return -inf if value == -FAR else value

    def times(self) -> list[int]:
        """The earliest that keep those choices, from 0."""
        solved, cells, points = self.solved, self.cells, self.points
        return [max(map(solved.__getitem__, cells[head::points])) for head in range(points)]
