"""Learning a clause from a failed closure.

A failure needs certain relations to be gone from certain cells. Those that went at this level are
replaced by what removed them, the latest first, until one cell is left. The clause says that one of
the needed relations holds after all.
"""

from array import array

from ozone.kernel._stack import Stack, widened
from ozone.qualitative._algebra import Algebra
from ozone.qualitative._closure import Closure
from ozone.qualitative.layout import BY_CLAUSE, EVENT, NEW, OLD, ONE, OTHER, REASON


class Learning(Closure):
    def __init__(self, algebra: Algebra, size: int, identity: int) -> None:
        Closure.__init__(self, algebra, size, identity)
        cells = len(self.labels)
        self.root = array("i", [algebra.universal]) * cells  # the labels before any decision
        self.rooted = EVENT
        self.needed = array("i", [0]) * cells
        self.recent = array("i", [0]) * cells  # what went at this level
        self.cited = Stack()
        self.unresolved = 0  # the cells that need something recent
        self.level = self.failures = 0
        self.level_from = array("i", [0] * 16)

    def _open_level(self) -> None:
        while not self.level and self.rooted < self.top:
            one, other = self.trail[self.rooted + ONE], self.trail[self.rooted + OTHER]
            self.root[one * self.size + other] = self.labels[one * self.size + other]
            self.root[other * self.size + one] = self.labels[other * self.size + one]
            self.rooted += EVENT
        self.level += 1
        if self.level == len(self.level_from):
            self.level_from = widened(self.level_from, 2 * self.level)
        self.level_from[self.level] = self.top

    def _undo_to(self, level: int) -> None:
        if level < self.level:
            self.undo(self.level_from[level + 1])
            self.level = level

    def _learn(self) -> None:
        """Undo to where the new clause first applies, and apply it."""
        self.failures += 1
        begin = self.level_from[self.level]
        for number in range(begin // EVENT, self.top // EVENT):
            self.recent[self._cell(number * EVENT)] |= self._removed(number * EVENT)
        self._explain_failure()
        last = self._resolve()
        for number in range(begin // EVENT, self.top // EVENT):
            self.recent[self._cell(number * EVENT)] = 0
        self._undo_to(self.level - 1)
        self._assert(last)

    def _removed(self, event: int) -> int:
        return self.trail[event + OLD] & ~self.trail[event + NEW]

    def _explain_failure(self) -> None:
        one, other, via = self.failed_one, self.failed_other, self.failed_reason
        self.cited.size = 0
        self.unresolved = 0
        if via < 0:
            self._explain_clause(BY_CLAUSE - via, -1)
            return
        self._explain_triangle(one, other, via, self.labels[one * self.size + other])
        self._need(one, other, self.algebra.compose(self._kept(one, via), self._kept(via, other)))

    def _resolve(self) -> int:
        """Returns the one cell that is left. Each level was closed, so there is one."""
        while True:
            event = self.top - EVENT
            cell, reason = self._cell(event), self.trail[event + REASON]
            gone = self._removed(event)
            hit = self.needed[cell] & gone
            if hit and self.unresolved == 1:
                return cell
            self._undo_last()
            self.recent[cell] &= ~gone
            self.work += 2
            if hit:
                self.needed[cell] &= ~hit
                self.unresolved -= not self.needed[cell] & self.recent[cell]
                if reason < 0:
                    self._explain_clause(BY_CLAUSE - reason, cell)
                else:
                    one, other = self.trail[event + ONE], self.trail[event + OTHER]
                    self._explain_triangle(one, other, reason, hit)

    def _explain_clause(self, clause: int, implied: int) -> None:
        for at in range(self.literals_from[clause], self.literals_from[clause + 1]):
            if self.cells[at] != implied:
                self._need(self.cells[at] // self.size, self.cells[at] % self.size, self.masks[at])

    def _explain_triangle(self, one: int, other: int, via: int, gone: int) -> None:
        """Just the relations of the two other sides that would have supported those."""
        self._need(via, other, self.algebra.compose(self.labels[via * self.size + one], gone))
        self._need(one, via, self.algebra.compose(gone, self._kept(other, via)))
        self.work += 40

    def _kept(self, one: int, other: int) -> int:
        """A label as it would be if only what is needed were gone."""
        if one < other:
            return self.root[one * self.size + other] & ~self.needed[one * self.size + other]
        needed = self.algebra.converse(self.needed[other * self.size + one])
        return self.root[one * self.size + other] & ~needed

    def _need(self, one: int, other: int, label: int) -> None:
        cell = min(one, other) * self.size + max(one, other)
        label = (label if one < other else self.algebra.converse(label)) & self.root[cell]
        if label and not self.needed[cell]:
            self.cited.push(cell)
            self._on_cited(cell)
        if label & self.recent[cell] and not self.needed[cell] & self.recent[cell]:
            self.unresolved += 1
        self.needed[cell] |= label

    def _on_cited(self, cell: int) -> None:
        """Called for each cell that takes part in a failure."""

    def _assert(self, last: int) -> None:
        mask, self.needed[last] = self.needed[last], 0
        event = self.top - EVENT
        while event >= self.rooted and not self.needed[self._cell(event)] & self._removed(event):
            event -= EVENT
        while self.level and self.level_from[self.level] > event:
            self._undo_to(self.level - 1)
        if not self.level:
            self._narrow_cell(last, mask, BY_CLAUSE)  # needs no reason, being part of the root
            return
        self._add_literal(last, mask)
        self._move_to_clause(self._cell(event))
        for at in range(self.cited.size):
            self._move_to_clause(self.cited.items[at])
        self._narrow_cell(last, mask, BY_CLAUSE - self._close_clause())

    def _move_to_clause(self, cell: int) -> None:
        if self.needed[cell]:
            self._add_literal(cell, self.needed[cell])
            self.needed[cell] = 0

    def _forget_long_clauses(self, kept: int) -> None:
        """With no decision made, drop the longer half of all but the first `kept`."""
        count, longest, shorter = self.clauses, 1, 0
        while 2 * shorter < count - kept:
            longest += 1
            shorter = 0
            for clause in range(kept, count):
                shorter += self.literals_from[clause + 1] - self.literals_from[clause] <= longest
        for at in range(self.literals):
            self.first_watch[self.cells[at]] = 0
        self.clauses = self.literals = begin = 0
        for clause in range(count):
            end = self.literals_from[clause + 1]
            if clause < kept or end - begin <= longest:
                for at in range(begin, end):
                    self._add_literal(self.cells[at], self.masks[at])
                self._close_clause()
            begin = end
