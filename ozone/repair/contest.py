"""Judging proposed repairs, and keeping the best."""

from collections.abc import Mapping
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.plans.relaxation import Relaxation
from ozone.repair.disturbance import Disturbance
from ozone.repair.moves import Move, Weights, moves_in
from ozone.repair.proposals import Proposal
from ozone.repair.shift import RightShift
from ozone.repair.timing import Changes, check_reach
from relations.values import Time, span

SHORT_SHIFT = 30  # changed leaves, after which a large plan's right shift waits until it is needed
LARGE_PLAN = 500  # leaves


class Candidate(NamedTuple):
    rank: tuple[int, ...]
    proposal: Proposal
    moves: list[Move]
    relaxations: list[Relaxation]
    finder: str


class Contest:
    """`timing` is where every repair starts from: the old times, with the facts recorded."""

    def __init__(self, world: Disturbance, weights: Weights | None) -> None:
        self.world, self.weights = world, weights
        self.shift = shift = RightShift(world)
        shift.run(SHORT_SHIFT if len(world.old) > LARGE_PLAN else inf)
        if any(leaf.progress for leaf in shift.facts.recorded):
            shift.run()  # work that waits resumes when the right shift says
        shift.facts.excuse()
        facts = {leaf: leaf.scheduled for leaf in shift.facts.recorded}
        self.timing = world.timing.with_changes(facts)
        self.best: Candidate | None = None
        self.proof: Changes | None = None  # a proposal that is proved the best, if it is valid
        self._is_proved = False
        self._forced_moves = len(moves_in(self.timing, world))

    @property
    def is_won(self) -> bool:
        """Whether nothing could be better than the best."""
        if self.best is None:
            return False
        is_still = len(self.best.moves) == self._forced_moves and not self.best.relaxations
        return self._is_proved or (is_still and not (self.weights and self.weights.makespan))

    def valid_shift(self) -> Candidate | None:
        """The right shift, if it is complete and a valid schedule."""
        return self._assessed_shift if self.shift.is_complete and not self.shift.is_stuck else None

    @cached_property
    def _assessed_shift(self) -> Candidate | None:
        return self._assess(self.shift.timing.changes, False, "ShiftRight")

    def cap(self) -> Time:
        """The right shift's makespan; while that is not complete, a time that it will reach."""
        shift = self.shift
        if shift.made_choices or (self.weights and not self.weights.capped):
            return inf
        if shift.is_complete:
            return shift.timing.makespan() if self.valid_shift() else inf
        unknown = {leaf: None for leaf in self.world.resized if leaf not in shift.timing.changes}
        return shift.timing.with_changes(unknown).makespan()

    def enter(self, changes: Any, relaxes: bool, finder: str) -> None:
        if not isinstance(changes, Mapping):
            raise UsageError(f"it proposed {quoted(changes)}, not times by leaf", finder)
        for leaf in changes:
            if not isinstance(leaf, Activity) or leaf not in self.world.home.plan or leaf.children:
                raise UsageError(
                    f"it proposed times for {quoted(leaf)}, no leaf of the plan", finder
                )
            check_reach(leaf, changes[leaf])
        spans = {leaf: times and span(times, "proposed") for leaf, times in changes.items()}
        is_shift = not relaxes and spans == self.shift.timing.changes and self.shift.is_complete
        is_shift = is_shift and not self.shift.is_stuck
        found = self.valid_shift() if is_shift else self._assess(spans, relaxes, finder)
        if found and (self.best is None or found.rank < self.best.rank):
            end = found.proposal.timing.makespan()
            if end > self.cap():
                self.shift.run()
            if end <= self.cap():
                self.best = found._replace(finder=finder)
        self._is_proved |= found is not None and changes is self.proof

    def _assess(self, changes: Changes, relaxes: bool, finder: str) -> Candidate | None:
        timing = self.timing.with_changes(changes)
        proposal = Proposal(self.world, timing, [*self.shift.direct])
        relaxations = proposal.overdue() if relaxes else []
        if next(proposal.refusals(), None):
            return None
        with self.world.home.editor.draft():
            proposal.write(relaxations)
            if proposal.violations():
                return None
        moves = moves_in(timing, self.world)
        rank: tuple[int, ...] = len(moves), sum(abs(move.shift) for move in moves)
        if weights := self.weights:
            end = weights.makespan and weights.makespan * timing.makespan()
            rank = (weights.move * rank[0] + weights.shift * rank[1] + end,)
        lateness = sum(each.new - each.old for each in relaxations)
        return Candidate((lateness, *rank), proposal, moves, relaxations, finder)

    def broken(self) -> list[Any]:
        """The leaves that the events hit, or that have no times yet."""
        shift, changed = self.shift, self.shift.timing.changes
        hit = [
            leaf
            for leaf in shift.direct
            if leaf in changed or self.world.cause(leaf) or not shift.is_complete
        ]
        return [*dict.fromkeys(hit + [leaf for leaf in shift.facts.recorded if leaf in changed])]
