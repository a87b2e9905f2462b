"""Every scenario of a net, one at a time: depth first, with closure after each decision."""

from array import array
from collections.abc import Callable

from ozone.kernel._stack import widened
from ozone.qualitative._algebra import Algebra
from ozone.qualitative._closure import Closure
from ozone.qualitative.layout import (
    CLOSED,
    EVENT,
    EXHAUSTED,
    FAILED,
    NEW,
    ONE,
    OTHER,
    SOLVED,
    STATED,
    WORKING,
)

FRAME = 4  # of a decision: the place of its edge, the relations left to try, the trail, the cursor
LOWEST = -(2**62)


class Scenarios(Closure):
    """A *profile* has a number for each relation. An edge has one for its order of trying them, and
    one for their worth; the first profile is all 0. Once `least_worth` is set, only scenarios that
    are worth that much are found.

    `timing(level, pairs)` is told which pairs became settled at a level, in place of all from that
    level on, and says whether times may still exist.
    """

    def __init__(self, algebra: Algebra, size: int, identity: int) -> None:
        Closure.__init__(self, algebra, size, identity)
        self.edges = self.ranks = self.orders = self.worths = array("i", [0])
        self.weighted = self.profiles = array("i", [0])
        self.edge_count = self.weighted_count = 0
        self.first_fail = self.must_retreat = False
        self.frames = array("i", [0]) * (16 * FRAME)
        self.level = self.cursor = self.count = 0
        self.least_worth = LOWEST
        self.timing: Callable[[int, list[tuple[int, int, int]]], bool] | None = None

    def take_edges(
        self, edges: list[tuple[int, int, int, int]], profiles: list[int], first_fail: bool
    ) -> None:
        """Each is a cell, a rank and two profiles. They are settled in this order, or with
        `first_fail`, the smallest label first among those of one rank.
        """
        for cell, _, order, worth in edges:
            self._check(cell // self.size, cell % self.size)
            if min(order, worth) < 0 or (max(order, worth) + 1) * self.algebra.size > len(profiles):
                raise IndexError(f"no such profiles: {order} and {worth}")
        self.edges, self.ranks, self.orders, self.worths = [
            array("i", [*[edge[at] for edge in edges], 0]) for at in range(4)
        ]
        self.weighted = array("i", [*[at for at, edge in enumerate(edges) if edge[3]], 0])
        self.edge_count, self.weighted_count = len(edges), len(self.weighted) - 1
        self.profiles, self.first_fail = array("i", profiles), first_fail

    def step(self, effort: int) -> int:
        """Make one decision and close the net, or go on closing it."""
        if self.must_retreat and not self._try_next():
            return EXHAUSTED
        state = self.close(effort)
        if state == WORKING:
            self.must_retreat = False
            return WORKING
        self.must_retreat = True
        if state == FAILED or self.worth() < self.least_worth or not self._has_times(self.level):
            return FAILED
        if self._open_edge():
            return CLOSED
        self.count += 1
        return SOLVED

    def run(self, effort: int, stops: bool) -> int:
        """If it `stops`, it does so at each scenario."""
        stop = self.work + effort
        while self.work < stop:
            state = self.step(effort)
            if state == EXHAUSTED or (state == SOLVED and stops):
                return state
        return WORKING

    def retime(self) -> None:
        """Tell `timing` again of every level that is finished."""
        for level in range(self.level):
            self._has_times(level)

    def worth(self) -> int:
        """The most that a scenario from here can be worth."""
        total = 0
        for at in range(self.weighted_count):
            edge = self.weighted[at]
            relation = self._best(self.labels[self.edges[edge]], self.worths[edge])
            total += self.profiles[self.worths[edge] * self.algebra.size + relation]
        self.work += 10 * self.weighted_count
        return total

    def decision(self, level: int) -> tuple[int, int, int]:
        """Its two intervals and its label."""
        if not 0 < level <= self.level or self.frames[FRAME * level + 2] >= self.top:
            raise IndexError(f"no such decision: {level}")
        event = self.frames[FRAME * level + 2]
        return self.trail[event + ONE], self.trail[event + OTHER], self.trail[event + NEW]

    def _best(self, label: int, profile: int) -> int:
        best, first = -1, profile * self.algebra.size
        for relation in range(self.algebra.size):
            if label >> relation & 1:
                if best < 0 or self.profiles[first + relation] > self.profiles[first + best]:
                    best = relation
        return best

    def _open_edge(self) -> bool:
        while self.cursor < self.edge_count and self._count_at(self.cursor) == 1:
            self.cursor += 1
        if self.cursor == self.edge_count:
            return False
        best = edge = self.cursor
        while self.first_fail and edge < self.edge_count and self._count_at(best) > 2:
            if self.ranks[edge] == self.ranks[best] and 1 < self._count_at(edge) < self._count_at(
                best
            ):
                best = edge
            edge += 1
        self.work += 5 + edge - self.cursor
        self.level += 1
        frame = FRAME * self.level
        if frame == len(self.frames):
            self.frames = widened(self.frames, 2 * frame)
        self.frames[frame], self.frames[frame + 1] = best, self.labels[self.edges[best]]
        self.frames[frame + 2], self.frames[frame + 3] = self.top, self.cursor
        return True

    def _count_at(self, edge: int) -> int:
        return self.algebra.count(self.labels[self.edges[edge]])

    def _try_next(self) -> bool:
        while self.level and not self.frames[FRAME * self.level + 1]:
            self.level -= 1
        if not self.level:
            return False
        frame = FRAME * self.level
        edge, left = self.frames[frame], self.frames[frame + 1]
        self.undo(self.frames[frame + 2])
        self.cursor = self.frames[frame + 3]
        label = 1 << self._best(left, self.orders[edge]) if self.orders[edge] else left & -left
        self.frames[frame + 1] = left & ~label
        return self._narrow_cell(self.edges[edge], label, STATED)

    def _has_times(self, level: int) -> bool:
        if self.timing is None:
            return True
        first = self.frames[FRAME * level + 2] if level else EVENT
        end = self.frames[FRAME * (level + 1) + 2] if level < self.level else self.top
        settled = []
        for number in range(first // EVENT, end // EVENT):
            event = number * EVENT
            if self.algebra.count(self.trail[event + NEW]) == 1:
                settled.append(
                    (self.trail[event + ONE], self.trail[event + OTHER], self.trail[event + NEW])
                )
        self.work += 500 + 100 * len(settled)
        return self.timing(level, settled)
