"""What a strategy sees, and what it can ask for."""

from collections.abc import Callable, Iterable
from itertools import islice
from math import inf

from ozone.activities.activity import Activity
from ozone.network.constraints import Kind
from ozone.plans.relaxation import reversible
from ozone.repair.afresh import Afresh
from ozone.repair.contest import Contest
from ozone.repair.moves import Move
from ozone.repair.nearness import by_nearness, window_around
from ozone.repair.rearrangement import Rearrangement
from ozone.repair.region import Region
from ozone.repair.timing import Changes, Span, Timing, hull
from ozone.search.limits import Limits

LOCAL_STEPS = 2  # of the solver on a part of the plan, and one more for each hundred leaves


class Situation:
    """The plan after the events, while a repair is sought.

    Read the settings of `plan`, but not its bounds, and do not edit it. A proposal maps leaves to
    their new `(start, finish)`, or to None if they no longer take place.
    """

    def __init__(self, contest: Contest, limits: Limits, afresh: Callable[[bool], Afresh]) -> None:
        self._contest, self._world = contest, contest.world
        self._limits, self._afresh = limits, afresh
        self.plan, self.now = self._world.home.plan, self._world.now

    @property
    def broken(self) -> list[Activity]:
        """The leaves that the events hit, or that have no times yet."""
        return self._contest.broken()

    @property
    def moves(self) -> list[Move] | None:
        """Those of the best repair so far, if there is one."""
        return self._contest.best.moves if self._contest.best else None

    @property
    def size(self) -> int:
        """The number of scheduled leaves."""
        return len(self._world.timing.spans)

    @property
    def has_reversible_deadlines(self) -> bool:
        return bool(reversible(self._world.supply.network.constraints([Kind.DEADLINE])))

    def times(self, activity: Activity) -> Span | None:
        """As scheduled, with the facts counted; None if it does not take place."""
        return self._contest.timing.span(activity)

    def is_fixed(self, leaf: Activity) -> bool:
        """Whether it has begun or is pinned."""
        return self._world.is_fixed(leaf)

    def right_shift(self, most: float = inf) -> Changes | None:
        """It may be no valid schedule. None if it would change more leaves than `most`."""
        shift = self._contest.shift
        shift.run(most)
        return dict(shift.timing.changes) if shift.is_complete else None

    def nearest(self, count: int) -> list[Activity]:
        """The broken leaves, and that many more that relations or resources join to them."""
        broken = self.broken
        near = by_nearness(broken, self._contest.timing, self._world)
        return [leaf for leaf, _ in islice(near, len(broken) + count)]

    def rearranged(
        self,
        leaves: Iterable[Activity] | None = None,
        *,
        alternatives: bool = False,
        relax: bool = False,
    ) -> Changes | None:
        """The least change found in which only these leaves and the broken ones move.

        With `alternatives`, the OR nodes above them may switch. With no `leaves`, everything may
        move and switch, and the search takes the rest of the time. With `relax`, reversible
        deadlines may be missed, by as little as possible.
        """
        if leaves is None:
            return self._all_rearranged(relax)
        contest, free = self._contest, [*dict.fromkeys([*self.broken, *leaves])]
        region = Region(self._world, contest.timing, free, alternatives, relax)
        members = [each for each in region.active if not each.children]
        timings = contest.timing, contest.shift.timing
        now = self.now
        first, last = hull(each.span(leaf) for leaf in members for each in timings) or (now, now)
        opens, closes = window_around(
            members, now if self._world.loose else first, last, self._world
        )
        window = max(opens, now), min(closes, contest.cap())
        steps = LOCAL_STEPS + len(free) // 100
        return Rearrangement(region, window, contest.weights).search(
            self._seeds(), self._limits, steps
        )

    def _all_rearranged(self, relax: bool) -> Changes | None:
        contest = self._contest
        contest.shift.run()
        if not (seeds := self._seeds()):
            if (first := self._afresh(relax).changes) is None:
                return None
            seeds = [contest.timing.with_changes(first)]
        region = Region(self._world, contest.timing, None, True, relax)
        rearrangement = Rearrangement(region, (self.now, contest.cap()), contest.weights)
        changes = rearrangement.search(seeds, self._limits, inf)
        if changes is None:
            return dict(seeds[0].changes)
        contest.proof = changes if rearrangement.is_proved else None
        return changes

    def _seeds(self) -> list[Timing]:
        known = self._contest.best, self._contest.valid_shift()
        return [each.proposal.timing for each in known if each]
