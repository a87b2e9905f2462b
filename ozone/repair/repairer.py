"""`Plan.repair`: from events to a repair, a conflict, or no answer."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import islice
from typing import Any

import attrs

from conflicts import LimitReached, UsageError
from conflicts.wording import listed, quoted
from ozone.activities.activity import Connective
from ozone.activities.progress import Progress
from ozone.explain.diagnosis import diagnose, diagnose_by_search
from ozone.explain.report import conflict_for
from ozone.network.constraints import Constraint, Kind
from ozone.network.stock import with_ancestors
from ozone.plans.home import Home
from ozone.repair.afresh import Afresh
from ozone.repair.contest import Contest
from ozone.repair.disturbance import Disturbance
from ozone.repair.events import Edit, Event
from ozone.repair.moves import Move, Weights
from ozone.repair.nearness import by_nearness
from ozone.repair.result import Repair
from ozone.repair.situation import Situation
from ozone.repair.strategies import Strategy
from ozone.search.limits import Limits
from relations.values import span


@attrs.frozen
class Repairer:
    home: Home
    now: int
    schedule: Mapping[Any, Any] | None
    strategies: tuple[Strategy, ...]
    weights: Weights | None
    new_limits: Callable[[], Limits]

    def __attrs_post_init__(self) -> None:
        for strategy in self.strategies:
            if not isinstance(strategy, Strategy):
                raise UsageError(f"{quoted(strategy)} is no instance of a Strategy")
        if self.now < self.home.now:
            raise UsageError(
                f"it is {self.now}, but the plan was last repaired at {self.home.now}", "now"
            )
        if not isinstance(self.weights, Weights | None):
            raise UsageError(f"weights must be Weights, not {quoted(self.weights)}")

    def run(self, events: list[Event]) -> Repair:
        editor, limits = self.home.editor, self.new_limits()
        version = editor.version
        with editor.draft() as edits:
            self.home.journal.assign(self.home, "now", self.now)
            is_sound = self.schedule is None or self._adopt(self.schedule)
            world = Disturbance(self.home, events, self.now, edits)
            if not is_sound:
                world.touched = dict.fromkeys(world.timing.spans) | world.touched
            contest = Contest(world, self.weights)
            afresh = cache(partial(Afresh, contest, limits))
            situation = Situation(contest, limits, afresh)
            self._search(situation, contest, limits)
            if contest.best is None:
                may_relax = any(each.relaxes_deadlines for each in self.strategies)
                raise self._failure(
                    afresh(may_relax and situation.has_reversible_deadlines), events
                )
            best = contest.best._replace(moves=_with_causes(contest.best.moves, contest))
            best.proposal.write(best.relaxations)
            return Repair(best, contest.is_won, list(edits), version)

    def _adopt(self, schedule: Mapping[Any, Any]) -> bool:
        """Give the plan these times in place of its own, and tell whether they are valid."""
        plan, times = self.home.plan, {}
        for key, value in schedule.items():
            if not isinstance(value, tuple | list) or len(value) not in (2, 3):
                raise UsageError(f"{quoted(value)} is not (start, finish)", f"the times of {key!r}")
            start, finish, *segments = value
            activity = plan[key] if isinstance(key, str) else key
            self.home.check_member(activity, noun="activity")
            times[activity] = span((start, finish), "scheduled")
            if segments and segments[0]:
                activity.update(
                    scheduled=times[activity],
                    progress=Progress(self.now, segments[0], ["duration"]),
                )
        for node in with_ancestors(times):
            if (
                node.connective is Connective.OR
                and len(
                    ways := [
                        way.name
                        for way in node.children
                        if any(each in times for each in way.walk())
                    ]
                )
                > 1
            ):
                raise UsageError(
                    f"{listed(ways)} are alternatives, and only one can take place", "schedule"
                )
        nodes: list[Any] = [each for each in plan if hasattr(each, "scheduled")]
        for node in nodes:
            keeps_times = not node.children or node.scheduled or getattr(node, "uses", None)
            if keeps_times and node.scheduled != times.get(node):
                if node.pinned and node.scheduled:
                    raise UsageError(
                        f"the schedule moves {quoted(node.name)}, which is pinned", "schedule"
                    )
                node.scheduled = times.get(node)
        return not plan.violations(times)

    def _search(self, situation: Situation, contest: Contest, limits: Limits) -> None:
        def is_late() -> bool:
            return contest.best is not None and limits.are_reached(0, True)

        try:
            for strategy in self.strategies:
                if contest.is_won or (is_late() and not strategy.is_quick):
                    continue
                for changes in strategy.propose(situation):
                    if changes is not None:
                        contest.enter(changes, strategy.relaxes_deadlines, type(strategy).__name__)
                    if contest.is_won or is_late():
                        break
        except KeyboardInterrupt:
            contest.best = contest.best or contest.valid_shift()
            if contest.best is None:
                raise

    def _failure(self, afresh: Afresh, events: list[Event]) -> Exception:
        if afresh.changes is not None:
            return LimitReached("the strategies found no repair, although there is a schedule")
        if not afresh.is_impossible:
            return LimitReached("found neither a repair nor a proof of none in the time")
        region = afresh.region

        def repair_with(change: Callable[[], None]) -> None:
            self.run([*events, Edit(lambda _: change(), "a fix is applied")]).apply()

        def is_past(culprit: Constraint) -> bool:
            if culprit.kind in (Kind.NOW, Kind.STARTED):
                return True
            if culprit.kind is not Kind.SCHEDULED:
                return False
            return any(map(region.world.has_started, region.timing.leaves(culprit.subject)))

        network = region.network()
        diagnosis = (
            diagnose_by_search(network, afresh.suspects, afresh.refuted)
            if network.try_settle()
            else diagnose(network, None)
        )
        return conflict_for(diagnosis, repair_with, is_past)


def _with_causes(moves: list[Move], contest: Contest) -> list[Move]:
    """The event that moved it in the right shift, or else the one that is nearest to it."""
    world = contest.world
    causes: dict[Any, Event | None] = {
        leaf: event for leaf, event in contest.shift.cause.items() if event
    }
    usual = next(filter(None, (*causes.values(), *world.touched.values())), None)
    if any(event is not usual for event in causes.values()):
        near = by_nearness(contest.broken(), contest.timing, world)
        for leaf, source in islice(near, 100 + 10 * len(moves)):
            causes.setdefault(leaf, causes.get(source) or usual)

    def cause(node: Any) -> Event | None:
        return next(filter(None, map(causes.get, node.walk())), world.cause(node) or usual)

    return [attrs.evolve(move, event=cause(move.activity)) for move in moves]
