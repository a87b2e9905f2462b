"""Incremental path consistency, with clauses for users' rules and for what a search learns."""

from array import array

from ozone.kernel._stack import widened
from ozone.qualitative._algebra import Algebra
from ozone.qualitative._matrix import Matrix
from ozone.qualitative.layout import BY_CLAUSE, CLOSED, EVENT, FAILED, ONE, OTHER, WORKING


class Closure(Matrix):
    """A clause says that at least one of some cells has a relation in the label given with it.

    It is watched at its first two literals, by the watches `2 * clause + 1` and the next.
    """

    def __init__(self, algebra: Algebra, size: int, identity: int) -> None:
        Matrix.__init__(self, algebra, size, identity)
        self.clauses = self.literals = 0
        self.literals_from, self.next_watch = array("i", [0] * 8), array("i", [0] * 16)
        self.cells, self.masks = array("i", [0] * 8), array("i", [0] * 8)
        self.first_watch = array("i", [0])

    def add_clause(self, literals: list[tuple[int, int]]) -> None:
        """Two or more, on the cells of different pairs. Call it before any label is narrowed."""
        for cell, mask in literals:
            self._check(cell // self.size, cell % self.size)
            self._add_literal(cell, mask)
        self._close_clause()

    def close(self, effort: int) -> int:
        """After FAILED, undo to a state that was closed."""
        stop = self.work + effort
        while self.work < stop:
            if self.clauses and self.woken < self.top:
                self.woken += EVENT
                if not self._wake(self._cell(self.woken - EVENT)):
                    return FAILED
                continue
            event = self._next_event()
            if not event:
                self.woken = self.top
                return CLOSED
            one, other = self.trail[event + ONE], self.trail[event + OTHER]
            if not (self._spread(one, other) and self._spread(other, one)):
                return FAILED
        return WORKING

    def _spread(self, one: int, via: int) -> bool:
        """Revise each triangle that leads from `one` through `via`."""
        own, onward = one * self.size, via * self.size
        row = self.algebra._row(self.labels[own + via])
        self.work += 8 + self.degree[via]
        for at in range(onward, onward + self.degree[via]):
            other = self.near[at]
            label = self.labels[onward + other]
            if self.algebra.is_narrow:
                allowed = self.algebra.rows[row + (label & 127)]
                allowed |= self.algebra.rows[row + 128 + (label >> 7)]
            else:
                allowed = self.algebra._through(row, label)
            if self.labels[own + other] & ~allowed and not self._narrow(one, other, allowed, via):
                return False
        return True

    def _add_literal(self, cell: int, mask: int) -> None:
        if self.literals == len(self.cells):
            self.masks = widened(self.masks, 2 * self.literals)
            self.cells = widened(self.cells, 2 * self.literals)
        self.cells[self.literals], self.masks[self.literals] = cell, mask
        self.literals += 1

    def _close_clause(self) -> int:
        """Of the literals that were added since the last."""
        clause = self.clauses
        if len(self.first_watch) < len(self.labels):
            self.first_watch = array("i", [0]) * len(self.labels)
        if clause + 2 == len(self.literals_from):
            self.next_watch = widened(self.next_watch, 4 * clause + 8)
            self.literals_from = widened(self.literals_from, 2 * clause + 4)
        self.clauses += 1
        self.literals_from[self.clauses] = self.literals
        for place in range(2):
            self._watch(2 * clause + 1 + place, self.cells[self.literals_from[clause] + place])
        return clause

    def _watch(self, watch: int, cell: int) -> None:
        self.next_watch[watch] = self.first_watch[cell]
        self.first_watch[cell] = watch

    def _wake(self, cell: int) -> bool:
        previous, watch = 0, self.first_watch[cell]
        while watch:
            following, clause = self.next_watch[watch], (watch - 1) >> 1
            first, end = self.literals_from[clause], self.literals_from[clause + 1]
            own, other = first + 1 - (watch & 1), first + (watch & 1)
            self.work += 3
            if self._is_false(own) and self.labels[self.cells[other]] & ~self.masks[other]:
                at = first + 2
                while at < end and self._is_false(at):
                    at += 1
                self.work += at - first
                if at < end:
                    if previous:
                        self.next_watch[previous] = following
                    else:
                        self.first_watch[cell] = following
                    self.cells[own], self.cells[at] = self.cells[at], cell
                    self.masks[own], self.masks[at] = self.masks[at], self.masks[own]
                    self._watch(watch, self.cells[own])
                    watch = following
                    continue
                if not self._narrow_cell(self.cells[other], self.masks[other], BY_CLAUSE - clause):
                    return False
            previous, watch = watch, following
        return True

    def _is_false(self, literal: int) -> bool:
        return not self.labels[self.cells[literal]] & self.masks[literal]

    def _narrow_cell(self, cell: int, allowed: int, reason: int) -> bool:
        return self._narrow(cell // self.size, cell % self.size, allowed, reason)
