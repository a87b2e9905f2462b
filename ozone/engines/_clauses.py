"""Clauses over bounds, given and learned, each watched at its first two literals."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import zeros
from ozone.engines._trail import Trail
from ozone.engines.layout import BY_CLAUSE, GIVEN
from ozone.kernel._stack import widened

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

FIRST_PURGE = 2000  # learned clauses; each purge allows a few more


class Clauses(Trail):
    """Clauses count from 1. The watch `2 * clause + k` is on the clause's literal k.

    A watch is in the list of the side that makes its literal false, by reaching `trigger`.
    """

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        self.clauses = 1
        self.clause_room = 1024
        self.literal_room = 4 * self.sides + 16384
        self.literals_from, self.rating = zeros(self.clause_room + 1), zeros(self.clause_room)
        self.side, self.value = zeros(self.literal_room), zeros(self.literal_room)
        self.first_watch = zeros(self.sides)
        self.next_watch, self.trigger = zeros(2 * self.clause_room), zeros(2 * self.clause_room)
        self.learned = 0
        self.purge_at = FIRST_PURGE

    def widen_clauses(self, literals: int) -> None:
        """Make room for another clause of that size."""
        if self.clauses + 2 >= self.clause_room:
            size = self.clause_room = 2 * self.clause_room
            self.literals_from = widened(self.literals_from, size + 1)
            self.rating = widened(self.rating, size)
            self.next_watch = widened(self.next_watch, 2 * size)
            self.trigger = widened(self.trigger, 2 * size)
        if self.literals_from[self.clauses] + literals >= self.literal_room:
            size = self.literal_room = 2 * self.literal_room + literals
            self.side, self.value = widened(self.side, size), widened(self.value, size)

    def _has_room(self) -> bool:
        """For the longest clause that could be learned."""
        literals = self.literals_from[self.clauses] + self.sides
        return self.clauses + 2 < self.clause_room and literals < self.literal_room

    def _close_clause(self, end: int, rating: int) -> int:
        """Make a clause of the two or more literals that were written after the last one."""
        clause = self.clauses
        self.clauses += 1
        self.literals_from[clause + 1], self.rating[clause] = end, rating
        self.learned += rating != GIVEN
        self._watch(2 * clause)
        self._watch(2 * clause + 1)
        return clause

    def _watch(self, watch: int) -> None:
        at = self.literals_from[watch >> 1] + (watch & 1)
        self.trigger[watch] = 1 - self.value[at]
        self.next_watch[watch] = self.first_watch[self.side[at] ^ 1]
        self.first_watch[self.side[at] ^ 1] = watch

    def _is_false(self, at: int) -> bool:
        return self.value[at] + self.low[self.side[at] ^ 1] > 0

    def _swap(self, one: int, other: int) -> None:
        self.side[one], self.side[other] = self.side[other], self.side[one]
        self.value[one], self.value[other] = self.value[other], self.value[one]

    def _wake_clauses(self, side: int, old: int) -> bool:
        new, previous, watch = self.low[side], 0, self.first_watch[side]
        while watch:
            following = self.next_watch[watch]
            self.work += 1
            if old < self.trigger[watch] <= new:
                first = self.literals_from[watch >> 1]
                other = first + 1 - (watch & 1)
                if self.low[self.side[other]] < self.value[other]:
                    at, end = first + 2, self.literals_from[(watch >> 1) + 1]
                    while at < end and self._is_false(at):
                        at += 1
                    self.work += 4 + at - first
                    if at < end:
                        if previous:
                            self.next_watch[previous] = following
                        else:
                            self.first_watch[side] = following
                        self._swap(first + (watch & 1), at)
                        self._watch(watch)
                        watch = following
                        continue
                    if not self._raise(self.side[other], self.value[other], BY_CLAUSE, watch >> 1):
                        return False
            previous, watch = watch, following
        return True

    def _explain_clause(self, clause: int, implied: int) -> None:
        for at in range(self.literals_from[clause], self.literals_from[clause + 1]):
            if self.side[at] != implied:
                self._cite(self.side[at] ^ 1, 1 - self.value[at])

    def _purge(self) -> None:
        """With everything propagated and no decision made, drop the worse half of the learned."""
        worst, better = 1, 0
        while better < self.learned // 2:
            worst += 1
            better = 0
            for clause in range(1, self.clauses):
                better += GIVEN < self.rating[clause] <= worst
        surplus = better - self.learned // 2
        count, begin = self.clauses, self.literals_from[1]
        self.work += self.literals_from[count] + 10 * count
        self.clauses, self.learned = 1, 0
        for side in range(self.sides):
            self.first_watch[side] = 0
        for clause in range(1, count):
            end, rating = self.literals_from[clause + 1], self.rating[clause]
            if rating == worst and surplus > 0:
                surplus -= 1
            elif rating <= worst:
                self._rewrite(begin, end, rating)
            begin = end
        self.purge_at += FIRST_PURGE // 10

    def _rewrite(self, begin: int, end: int, rating: int) -> None:
        size = self.literals_from[self.clauses]
        for at in range(begin, end):
            if self.low[self.side[at]] >= self.value[at]:
                return
            if not self._is_false(at):
                self.side[size], self.value[size] = self.side[at], self.value[at]
                size += 1
        self._close_clause(size, rating)
