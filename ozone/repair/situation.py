"""What a strategy sees and can do, and the best repair so far."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from math import inf
from typing import Any, NamedTuple

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.network.constraints import Kind
from ozone.plans.relaxation import Relaxation, reversible
from ozone.repair.disturbance import Disturbance
from ozone.repair.moves import Move, Weights, moves_in
from ozone.repair.nearness import by_nearness, window_around
from ozone.repair.proposals import Proposal
from ozone.repair.rearrangement import Rearrangement
from ozone.repair.region import Region
from ozone.repair.shift import RightShift
from ozone.repair.timing import Changes, Span, Timing, hull
from ozone.scheduling.limits import Limits
from ozone.scheduling.objective import Objective
from ozone.scheduling.search import Search
from relations.values import Time, span

SHORT_SHIFT = 30  # changed leaves, after which a large plan's right shift waits until it is needed
LARGE_PLAN = 500  # leaves
LOCAL_STEPS = 2  # of the solver on a part of the plan, and one more for each hundred leaves


class Candidate(NamedTuple):
    rank: tuple[int, ...]
    proposal: Proposal
    moves: list[Move]
    relaxations: list[Relaxation]
    finder: str


class Situation:
    """The plan after the events, while a repair is sought.

    Read the settings of `plan`, but not its bounds, and do not edit it. A proposal maps leaves to
    their new `(start, finish)`, or to None if they no longer take place.
    """

    def __init__(self, world: Disturbance, limits: Limits, weights: Weights | None) -> None:
        self.plan, self.now = world.home.plan, world.now
        self._world, self._limits, self._weights = world, limits, weights
        self._shift = shift = RightShift(world)
        shift.run(SHORT_SHIFT if len(world.old) > LARGE_PLAN else inf)
        if any(leaf.progress for leaf in shift.facts.recorded):
            shift.run()  # work that waits resumes when the right shift says
        shift.facts.excuse()
        self._timing = world.timing.with_changes(
            {leaf: leaf.scheduled for leaf in shift.facts.recorded}
        )
        self._best: Candidate | None = None
        self._refuted: set[bool] = set()  # by whether deadlines were relaxed
        self._is_proved = False
        self._blamed: dict[Any, Any] = {}  # the event that is nearest to a leaf
        self._least_moves = len(moves_in(self._timing, world))

    @property
    def broken(self) -> list[Activity]:
        """The leaves that the events hit, or that have no times yet."""
        world, shift = self._world, self._shift
        changed = shift.timing.changes
        hit = (
            each
            for each in shift.direct
            if each in changed or world.cause(each) or not shift.is_complete
        )
        return [*dict.fromkeys([*hit, *(each for each in shift.facts.recorded if each in changed)])]

    @property
    def moves(self) -> list[Move] | None:
        """Those of the best repair so far, if there is one."""
        return self._best.moves if self._best else None

    @property
    def is_settled(self) -> bool:
        """Whether to stop: nothing could be better, or there is a repair and time is up."""
        if self._best is None:
            return False
        is_still = len(self._best.moves) == self._least_moves and not self._best.relaxations
        wants_more = self._weights and self._weights.makespan
        return self._is_proved or (is_still and not wants_more) or self._limits.are_reached(1, True)

    @property
    def size(self) -> int:
        """The number of scheduled leaves."""
        return len(self._timing.spans)

    @cached_property
    def has_reversible_deadlines(self) -> bool:
        return bool(reversible(self._world.supply.network.constraints([Kind.DEADLINE])))

    def times(self, activity: Activity) -> Span | None:
        """As scheduled, with the facts counted; None if it does not take place."""
        return self._timing.span(activity)

    def is_fixed(self, leaf: Activity) -> bool:
        """Whether it has begun or is pinned."""
        return self._world.is_fixed(leaf)

    def right_shift(self, most: float = inf) -> Changes | None:
        """It may be no valid schedule. None if it would change more leaves than `most`."""
        self._shift.run(most)
        return dict(self._shift.timing.changes) if self._shift.is_complete else None

    def nearest(self, count: int) -> list[Activity]:
        """The broken leaves, and that many more that relations or resources join to them."""
        return [*islice(self._surroundings(), len(self.broken) + count)]

    def _surroundings(self) -> Iterator[Any]:
        for leaf, source in by_nearness(self.broken, self._timing, self._world):
            self._blamed.setdefault(leaf, self._shift.cause[source])
            yield leaf

    def rearranged(
        self,
        leaves: Iterable[Activity] | None = None,
        *,
        alternatives: bool = False,
        relax: bool = False,
    ) -> Changes | None:
        """The least change found in which only these leaves and the broken ones move.

        With no `leaves`, everything may, and the search takes the rest of the time. With
        `alternatives`, the OR nodes above them may switch. With `relax`, reversible deadlines
        may be missed, by as little as possible.
        """
        free = None if leaves is None else [*dict.fromkeys([*self.broken, *leaves])]
        if free is None:
            self._shift.run()
        region = Region(self._world, self._timing, free, alternatives, relax)
        seeds = [each.proposal.timing for each in (self._best, self._shifted()) if each]
        if free is None and not seeds:
            if (first := self._any_schedule(region)) is None:
                return None
            seeds = [self._timing.with_changes(first)]
        rearrangement = Rearrangement(region, self._window(region), self._weights)
        steps = inf if free is None else LOCAL_STEPS + len(free) // 100
        changes = rearrangement.search(seeds, self._limits, steps)
        if free is None:
            self._is_proved = rearrangement.is_proved and changes is not None
            return dict(seeds[0].changes) if changes is None else changes
        return changes

    def _any_schedule(self, region: Region) -> Changes | None:
        if region.relaxed in self._refuted:
            return None
        network = region.network()
        if network.settle():
            search = Search(network, region.network, Objective(makespan=1), self._limits)
            search.run(lambda: None, share=0)
            if search.is_solved:
                times = search.best()
                leaves = (each for each in region.active if not each.children)
                return {
                    each: times.get(each) for each in leaves if times.get(each) != self.times(each)
                }
            if not search.is_impossible:
                return None
        self._refuted.add(region.relaxed)
        return None

    def _window(self, region: Region) -> tuple[Time, Time]:
        if region.is_whole:
            return self.now, self._cap()
        leaves = [each for each in region.active if not each.children]
        spans = (
            timing.span(each) for each in leaves for timing in (self._timing, self._shift.timing)
        )
        first, last = hull(spans) or (self.now, self.now)
        opens, closes = window_around(
            leaves, self.now if self._world.loose else first, last, self._world
        )
        return max(opens, self.now), min(closes, self._cap())

    def _shifted(self) -> Candidate | None:
        """The right shift, if it is complete and valid."""
        return self._checked_shift if self._shift.is_complete and not self._shift.is_stuck else None

    @cached_property
    def _checked_shift(self) -> Candidate | None:
        return self._assess(self._shift.timing.changes, False, "")

    def _cap(self) -> Time:
        """The right shift's makespan; while that is not complete, a time that it will reach."""
        shift = self._shift
        if shift.made_choices or (self._weights and not self._weights.capped):
            return inf
        if shift.is_complete:
            return self._shift_makespan if self._shifted() else inf
        shortened = {leaf: None for leaf in self._world.resized if leaf not in shift.timing.changes}
        return shift.timing.with_changes(shortened).makespan()

    @cached_property
    def _shift_makespan(self) -> int:
        return self._shift.timing.makespan()

    def _consider(self, changes: Any, relaxes: bool, finder: str) -> None:
        if not isinstance(changes, Mapping):
            raise UsageError(f"it proposed {quoted(changes)}, not times by leaf", finder)
        for leaf in changes:
            if leaf not in self.plan or not isinstance(leaf, Activity) or leaf.children:
                raise UsageError(
                    f"it proposed times for {quoted(leaf)}, which is no leaf of the plan", finder
                )
        spans = {leaf: times and span(times, "proposed") for leaf, times in changes.items()}
        found = self._assess(spans, relaxes, finder)
        if found and (self._best is None or found.rank < self._best.rank):
            if max((each[1] for each in spans.values() if each), default=0) > self._cap():
                self._shift.run()
            if found.proposal.timing.makespan() <= self._cap():
                self._best = found

    def _assess(self, changes: Changes, relaxes: bool, finder: str) -> Candidate | None:
        timing: Timing = self._timing.with_changes(changes)
        proposal = Proposal(self._world, timing, [*self._shift.direct])
        relaxations = proposal.overdue() if relaxes else []
        if next(proposal.refusals(), None):
            return None
        with self._world.home.editor.draft():
            proposal.write(relaxations)
            if proposal.violations():
                return None
        moves = moves_in(timing, self._world)
        rank: tuple[int, ...] = len(moves), sum(abs(move.shift) for move in moves)
        if weights := self._weights:
            end = weights.makespan and weights.makespan * timing.makespan()
            rank = (weights.move * rank[0] + weights.shift * rank[1] + end,)
        lateness = sum(each.new - each.old for each in relaxations)
        return Candidate((lateness, *rank), proposal, moves, relaxations, finder)

    def _with_causes(self, moves: list[Move]) -> list[Move]:
        causes = {leaf: event for leaf, event in self._shift.cause.items() if event}
        if len(set(map(id, causes.values()))) > 1:
            self.nearest(100 + 10 * len(moves))
        usual = next(iter(causes.values()), None) or next(iter(self._world.touched.values()), None)

        def cause(node: Activity) -> Any:
            found = (causes.get(each) or self._blamed.get(each) for each in node.walk())
            return self._world.cause(node) or next(filter(None, found), usual)

        return [attrs.evolve(move, event=cause(move.activity)) for move in moves]
