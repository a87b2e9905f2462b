"""`Plan.repair`: from events to a repair, a conflict, or no answer."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from conflicts import Conflict, LimitReached, UsageError
from conflicts.wording import quoted
from ozone.activities.progress import Progress
from ozone.explain.diagnosis import diagnose, diagnose_by_search
from ozone.explain.report import conflict_for
from ozone.network.constraints import Constraint, Kind
from ozone.plans.home import Home
from ozone.repair.disturbance import Disturbance
from ozone.repair.events import Edit, Event
from ozone.repair.moves import Weights
from ozone.repair.region import Region
from ozone.repair.result import Repair
from ozone.repair.situation import Situation
from ozone.repair.strategies import Strategy
from ozone.scheduling.limits import Limits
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
        if not isinstance(self.weights, Weights | None):
            raise UsageError(f"weights must be Weights, not {quoted(self.weights)}")

    def run(self, events: list[Event]) -> Repair:
        editor, limits = self.home.editor, self.new_limits()
        with editor.draft() as edits:
            self.home.journal.assign(self.home, "now", self.now)
            is_sound = self.schedule is None or self._adopt(self.schedule)
            world = Disturbance(self.home, events, self.now, edits)
            if not is_sound:
                world.touched = dict.fromkeys(world.timing.spans) | world.touched
            situation = Situation(world, limits, self.weights)
            self._search(situation)
            if (best := situation._best) is None:
                raise self._failure(situation, events)
            moves = situation._with_causes(best.moves)
            best.proposal.write(best.relaxations)
            is_optimal = situation._is_proved or not moves
            timing = best.proposal.timing
            repair = Repair(
                world, timing, list(edits), moves, best.relaxations, best.finder, is_optimal
            )
        repair._before = editor.version
        return repair

    def _adopt(self, schedule: Mapping[Any, Any]) -> bool:
        """Give the plan these times in place of its own, and tell whether they are valid."""
        plan, times = self.home.plan, {}
        for key, (start, finish, *segments) in schedule.items():
            activity = plan[key] if isinstance(key, str) else key
            self.home.check_member(activity, noun="activity")
            times[activity] = span((start, finish), "scheduled")
            if segments and segments[0]:
                activity.update(
                    scheduled=times[activity],
                    progress=Progress(self.now, segments[0], ["duration"]),
                )
        nodes: list[Any] = [each for each in plan if hasattr(each, "scheduled")]
        for node in nodes:
            keeps_times = not node.children or node.scheduled or getattr(node, "uses", None)
            if keeps_times and node.scheduled != times.get(node):
                if node.pinned and node.scheduled:
                    raise UsageError(f"the schedule moves {quoted(node.name)}, which is pinned")
                node.scheduled = times.get(node)
        return not plan.violations(times)

    def _search(self, situation: Situation) -> None:
        try:
            for strategy in self.strategies:
                if situation.is_settled and not strategy.is_quick:
                    continue
                for changes in strategy.propose(situation):
                    if changes is not None:
                        situation._consider(
                            changes, strategy.relaxes_deadlines, type(strategy).__name__
                        )
                    if situation.is_settled:
                        break
        except KeyboardInterrupt:
            if situation._best is None:
                raise

    def _failure(self, situation: Situation, events: list[Event]) -> Exception:
        world = situation._world
        relaxed = (
            any(each.relaxes_deadlines for each in self.strategies)
            and situation.has_reversible_deadlines
        )
        region = Region(world, situation._timing, None, True, relaxed)
        if situation._any_schedule(region) is not None:
            return LimitReached("the strategies found no repair, although there is a schedule")
        if relaxed not in situation._refuted:
            return LimitReached("found neither a repair nor a proof of none in the time")
        return self._conflict(region, events)

    def _conflict(self, region: Region, events: Iterable[Event]) -> Conflict:
        def repair_with(change: Callable[[], None]) -> None:
            self.run([*events, Edit(lambda _: change(), "a fix is applied")]).apply()

        def is_past(culprit: Constraint) -> bool:
            if culprit.kind in (Kind.NOW, Kind.STARTED):
                return True
            if culprit.kind is not Kind.SCHEDULED:
                return False
            return any(map(region.world.has_started, region.timing.leaves(culprit.subject)))

        network = region.network()
        diagnosis = diagnose_by_search(network) if network.try_settle() else diagnose(network, None)
        return conflict_for(diagnosis, repair_with, is_past)
