"""Whether a net has a scenario: a complete search with learning and restarts."""

from array import array

from ozone.qualitative._algebra import Algebra
from ozone.qualitative._learning import Learning
from ozone.qualitative.layout import CLOSED, EXHAUSTED, FAILED, SOLVED, STATED, WORKING

RESTART = 50  # failures, times a number of the ruler sequence
FIRST_PURGE = 2000  # learned clauses


class Decider(Learning):
    """For Allen's calculus it splits on ORD-Horn labels, for which closure is a proof.

    An edge is settled once some such label lies between its present one and its given one. In any
    other calculus, every pair must be an edge, and is settled when one relation is left.
    """

    def __init__(self, algebra: Algebra, size: int, identity: int) -> None:
        Learning.__init__(self, algebra, size, identity)
        self.edges, self.given, self.tried = array("i", [0]), array("i", [0]), array("i", [0])
        self.edge_count = self.rules = self.decisions = self.restarts = self.restart_at = 0
        self.activity = array("d", [1.0]) * len(self.labels)
        self.bump = 1.0
        self.purge_at = FIRST_PURGE

    def take_edges(self, cells: list[int]) -> None:
        """Call it when all is stated, and before any closure."""
        for cell in cells:
            self._check(cell // self.size, cell % self.size)
        self.edges = array("i", [*cells, 0])
        self.given = array("i", [self.labels[cell] for cell in self.edges])
        self.tried = array("i", [0]) * len(self.edges)
        self.edge_count, self.rules = len(cells), self.clauses

    def run(self, effort: int) -> int:
        stop = self.work + effort
        while self.work < stop:
            state = self.close(stop - self.work)
            if state == FAILED:
                if not self.level:
                    return EXHAUSTED
                self._learn()
                self._age()
            elif state != CLOSED:
                break
            elif self.failures >= self.restart_at:
                self._restart()
            elif not (self._split_edge() or self._keep_rule()):
                return SOLVED
        return WORKING

    def _restart(self) -> None:
        self._undo_to(0)
        self.restarts += 1
        self.restart_at = self.failures + RESTART * (self.restarts & -self.restarts)
        if self.clauses - self.rules > self.purge_at:
            self._forget_long_clauses(self.rules)
            self.purge_at += FIRST_PURGE // 10

    def _on_cited(self, cell: int) -> None:
        self.activity[cell] += self.bump

    def _age(self) -> None:
        self.bump *= 1.05
        if self.bump > 1e100:
            for cell in range(len(self.activity)):
                self.activity[cell] /= self.bump
            self.bump = 1.0

    def _is_settled(self, label: int, given: int) -> bool:
        if self.algebra.tractable_count:
            return not self.algebra.hulls[label] & ~given
        return not label & label - 1 and label & given != 0

    def _split_edge(self) -> bool:
        best, most = -1, -1.0
        self.work += self.edge_count
        for edge in range(self.edge_count):
            cell = self.edges[edge]
            if not self._is_settled(self.labels[cell], self.given[edge]):
                score = self.activity[cell] / self.algebra.weight(self.labels[cell])
                if score > most:
                    best, most = edge, score
        if best < 0:
            return False
        label = self.labels[self.edges[best]]
        if not (label & self.tried[best] and label & ~self.tried[best]):
            self.tried[best] = self._loosest_piece(label, self.given[best])
        return self._decide(self.edges[best], self.tried[best])

    def _keep_rule(self) -> bool:
        self.work += self.literals_from[self.rules]
        for clause in range(self.rules):
            possible = -1
            for at in range(self.literals_from[clause], self.literals_from[clause + 1]):
                if self._is_settled(self.labels[self.cells[at]], self.masks[at]):
                    break
                if not self._is_false(at):
                    possible = at
            else:
                cell = self.cells[possible]
                return self._decide(
                    cell, self._loosest_piece(self.labels[cell], self.masks[possible])
                )
        return False

    def _loosest_piece(self, label: int, given: int) -> int:
        best = label & given & -(label & given)
        most = self.algebra.weight(best)
        self.work += self.algebra.tractable_count // 2
        for at in range(self.algebra.tractable_count):
            piece = self.algebra.tractable[at]
            if not piece & ~given and self.algebra.weight(piece & label) >= most:
                best, most = piece, self.algebra.weight(piece & label)
        return best

    def _decide(self, cell: int, label: int) -> bool:
        self.decisions += 1
        self._open_level()
        return self._narrow_cell(cell, label, STATED)
