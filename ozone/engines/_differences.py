"""The solver on a table of differences: its variables are the times from each point to each."""

from array import array
from itertools import accumulate
from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._solver import Solver
from ozone.engines.layout import BY_TRIANGLE, FAR, ZERO

if TYPE_CHECKING:
    from ozone.engines.problem import Literal
    from ozone.engines.tables import Tables

USUAL_SHARE, LEAST_SHARE = 0.25, 0.01
PATIENCE = 9


class Differences(Solver):
    """The table is closed after each event, so a clause may be learned on any two points.

    `cell[one * points + other]` is the side for `other - one`, and -FAR is no limit. The search
    ends when one literal of each of the `wanted` clauses holds.
    """

    def __init__(
        self, tables: "Tables", points: int, cells: "array[int]", wanted: "list[list[Literal]]"
    ) -> None:
        super().__init__(tables, 0, len(tables.low), ZERO, [])
        self.points = int(points)
        self.cell = column(cells)
        self.place = zeros(self.sides)  # in `cell`; 0 for a condition
        for at in range(len(cells)):
            self.place[cells[at]] = at if cells[at] else 0
        self.onward = zeros(points)
        self.wanted_count = len(wanted)
        self.wanted_from = column(accumulate(map(len, wanted), initial=0))
        self.wanted_side = column([side for clause in wanted for side, _ in clause])
        self.wanted_value = column([value for clause in wanted for _, value in clause])
        self.last_kept = zeros(len(wanted))  # one more than the literal that held last

    def prefer(self, places: list[int]) -> None:
        """For each wanted clause, the literal to try first."""
        for clause in range(self.wanted_count):
            self.last_kept[clause] = self.wanted_from[clause] + places[clause] + 1

    def _review_all(self) -> None:
        """Floyd and Warshall."""
        points = self.points
        for via in range(points):
            for one in range(points):
                there = self.low[self.cell[one * points + via]]
                for other in range(points if there > -FAR else 0):
                    onward = self.low[self.cell[via * points + other]]
                    side = self.cell[one * points + other]
                    if onward > -FAR and there + onward > self.low[side]:
                        if there + onward + self.low[side ^ 1] > 0:
                            self.bound = self.score
                            return
                        self.low[side] = there + onward
        self.work += points * points * points // 2
        Solver._review_all(self)

    def _raise(self, side: int, value: int, kind: int, number: int) -> bool:
        if not Solver._raise(self, side, value, kind, number):
            return False
        return not self.place[side] or self._spread(self.place[side], value)

    def _spread(self, place: int, value: int) -> bool:
        """The table was closed and allowed this, so it cannot fail; but it may become cramped."""
        points, count = self.points, 0
        tail, head = place // points, place % points
        for other in range(points):
            if self._extend(tail, head, other, value):
                self.onward[count] = other
                count += 1
        for one in range(points):
            there = self.low[self.cell[one * points + tail]]
            if one != tail and there > -FAR and self._extend(one, tail, head, there):
                for at in range(count):
                    self._extend(one, head, self.onward[at], there + value)
                self.work += count
        self.work += 2 * points
        return not self.cramped

    def _extend(self, one: int, via: int, other: int, there: int) -> bool:
        """Revise one triangle, and tell whether that raised anything."""
        onward = self.low[self.cell[via * self.points + other]]
        side = self.cell[one * self.points + other]
        if onward <= -FAR or there + onward <= self.low[side]:
            return False
        return Solver._raise(self, side, there + onward, BY_TRIANGLE, via)

    def _explain(self, event: int, value: int) -> None:
        if self.reason[event] & 15 != BY_TRIANGLE:
            Solver._explain(self, event, value)
            return
        via, place = self.reason[event] >> 4, self.place[self.raised[event]]
        first = self.cell[place - place % self.points + via]
        there = self._low_before(first, event)
        self._cite(first, there)
        self._cite(self.cell[via * self.points + place % self.points], value - there)
        self.work += 8

    def _on_undo(self, side: int) -> None:
        """No queue of variables is kept."""

    def _branch(self) -> bool:
        """Of the open clauses, one that cuts away much, and took part in recent failures."""
        best, most = -1, -1.0
        self.work += 2 * self.wanted_count
        for clause in range(self.wanted_count):
            roomiest, activity = -1, 0
            for at in range(self.wanted_from[clause], self.wanted_from[clause + 1]):
                if self.low[self.wanted_side[at]] >= self.wanted_value[at]:
                    self.last_kept[clause], roomiest = at + 1, -1
                    break
                if self._room(at) >= 0:
                    activity = max(activity, self.activity[self.wanted_side[at] & ~1])
                    if roomiest < 0 or self._is_better(clause, at, roomiest):
                        roomiest = at
            if roomiest >= 0:
                share = self._share_cut(clause)
                promise = (activity + 4.0 * self.bump) * share * share * share
                if promise > most:
                    best, most = roomiest, promise
        return best >= 0 and self._decide(self.wanted_side[best], self.wanted_value[best])

    def _share_cut(self, clause: int) -> float:
        """The part of a difference's span that a gap between two ranges takes up."""
        at = self.wanted_from[clause]
        side = self.wanted_side[at]
        if self.wanted_from[clause + 1] != at + 2 or self.wanted_side[at + 1] != side ^ 1:
            return USUAL_SHARE
        gap = self.wanted_value[at] + self.wanted_value[at + 1]
        return max(LEAST_SHARE, gap / (1.0 - self.low[side] - self.low[side ^ 1]))

    def _begin_episode(self) -> None:
        """Most of the time goes into proofs, which restarts only hold up."""
        Solver._begin_episode(self)
        self.ends_at += PATIENCE * (self.ends_at - self.failures)

    def _is_better(self, clause: int, one: int, other: int) -> bool:
        if self.last_kept[clause] in (one + 1, other + 1):
            return self.last_kept[clause] == one + 1
        return self._room(one) > self._room(other)

    def _room(self, at: int) -> int:
        return -self.low[self.wanted_side[at] ^ 1] - self.wanted_value[at]
