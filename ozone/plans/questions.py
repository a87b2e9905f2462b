"""What can be asked of a plan without changing it."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import TYPE_CHECKING, Any

from conflicts import DisconnectedSubgraphs, UsageError
from conflicts.wording import quoted, suggestion
from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds, Direction
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.kernel.layout import EFT, FINISH, LFT
from ozone.network.constraints import HOOKS, Kind
from ozone.network.network import Network
from ozone.plans.home import Home
from relations import Before, Point, Relation
from relations.dated import Role, When
from relations.temporal import is_plain
from relations.values import Time, whole

if TYPE_CHECKING:
    from ozone.calendars.tightening import Tightened
    from ozone.explain.chains import Chain
    from ozone.explain.dues import Missed
    from ozone.qualitative import Net

IGNORED = {
    Direction.FORWARD: ("deadline", "start_by"),
    Direction.BACKWARD: ("release", "finish_after"),
    None: (),
}


class Questions:
    """The explaining modules are imported on first use, to keep `import ozone` quick."""

    _home: Home

    def bounds(self, activity: Activity) -> Bounds:
        """The bounds of any activity of the plan, whatever its mixins."""
        self._home.check_member(activity, Activity, "activity")
        return self._home.settled().bounds(activity)

    @property
    def earliest_finish(self) -> int:
        """The greatest `eft` at the top level."""
        network = self._home.settled()
        ends = (network.interval[each] + EFT for each in self._home.contents.top_level)
        return int(max(map(network.kernel.time, ends), default=0))

    @property
    def exact(self) -> bool:
        """Whether the plan is sure to have a solution, and each bound to be reached by one."""
        network = self._home.settled()
        classes: set[type[Relation]] = set(map(type, network.chains[Kind.RELATION]))
        return not (
            network.groups
            or (self._home.check_resources and network.supply.demands)
            or any(network.chains[kind] for kind in HOOKS)
            or network.open_relations
            or network.open_ranges
            or not all(each.is_disjunctive or is_plain(each) for each in classes)
            or (network.has_rules and self._may_end_unseen(network))
        )

    def _may_end_unseen(self, network: Network) -> bool:
        """What only a calendar's exceptions allow has a latest time that no bound shows."""
        is_open = any(network.kernel.time(at + LFT) == inf for at in network.interval.values())
        return is_open and any(each.pattern.settled for each in network.rules.rulers())

    def domain(
        self, activity: Activity, point: Point = Point.START, until: When | None = None
    ) -> Iterator[tuple[int, int]]:
        """The `[from, to)` spans, in order, of the times that propagation allows for that point.

        Where the bounds are exact, so is this. If the point has no latest time, give `until`.
        """
        from ozone.explain.slack import domain

        network = self._network(activity)
        at = network.interval[activity] + FINISH * Point(point)
        end = network.kernel.time(at + 1) + 1
        if until is not None:
            end = min(end, whole(self._home.ticks(until, "until", Role.END), "until"))
        if end == inf:
            raise UsageError(
                "it has no latest time, so its domain needs an `until`", repr(activity)
            )
        return iter(list(domain(network, at, end)))

    def tighten(self, time_limit: float | None = None, *, complete: bool = True) -> "Tightened":
        """What follows for every two points, in each granularity that the plan's relations use.

        Unless `complete`, it uses only conversion and path consistency, and gives no solution.
        """
        from ozone.calendars.tightening import Tightened

        return Tightened(self._network(), time_limit, complete, self.exact)

    def net(self, *intervals: Activity, **options: Any) -> "Net":
        """The qualitative net of the activities that qualitative relations touch, and of these.

        It answers until the plan is edited. The options are those of `ozone.qualitative.Options`.
        """
        from ozone.qualitative.plan_net import PlanNet

        self._network(*intervals)
        return PlanNet(self._home, intervals, self._home.search | options)

    def why(self, activity: Activity, bound: str = "est") -> "Chain":
        """The chain that holds one of an activity's four bounds, or that rules it out."""
        from ozone.explain.chains import chain_to

        if bound not in Bounds._fields:
            raise UsageError(
                f"there is no bound {quoted(bound)}{suggestion(bound, Bounds._fields)}"
            )
        network = self._network(activity)
        return chain_to(network, network.interval[activity] + Bounds._fields.index(bound))

    def critical_path(self) -> list[Activity]:
        """The leaves along one chain that holds the earliest finish, in order."""
        top_level = self._home.contents.top_level
        if not top_level:
            return []
        last = max(reversed(top_level), key=lambda each: self.bounds(each).eft)
        return [each for each in self.why(last, "eft").activities if not each.children]

    def total_slack(self, activity: Activity) -> Time:
        """How much later it can start, with the plan ending no later and every constraint kept.

        Minus infinity for an alternative that would delay the plan, or is ruled out.
        """
        from ozone.explain.slack import total_slacks

        network, editor = self._network(activity), self._home.editor
        if editor.slacks is None:
            editor.slacks = total_slacks(network, self._home.contents.top_level)
        return editor.slacks[activity]

    def free_slack(self, activity: Activity) -> Time:
        """As much of its total slack as moves no other activity's earliest times."""
        from ozone.explain.slack import free_slack

        return free_slack(self._network(activity), activity, self.total_slack(activity))

    def distance(
        self, source: Activity, target: Activity, kind: type[Relation] = Before
    ) -> tuple[Time, Time]:
        """The least and greatest lag that such a relation could have, if both take place."""
        from ozone.explain.slack import distance

        network = self._network(source, target)
        if not (isinstance(kind, type) and issubclass(kind, Relation)):
            raise UsageError(f"{quoted(kind)} is not a relation class such as Before")
        tail = network.interval[source] + FINISH * kind.source_point
        found = distance(network, tail, network.interval[target] + FINISH * kind.target_point)
        if found is None:
            raise UsageError(f"{source.name} and {target.name} cannot both take place")
        return found

    def missed_due_dates(self) -> list["Missed"]:
        """The activities whose earliest finish is after their due date, each with its chain."""
        from ozone.explain.dues import missed_due_dates

        return missed_due_dates(self._network(), self._home.contents.walk())

    def disconnected_parts(self) -> DisconnectedSubgraphs | None:
        """A notice, to raise or to ignore, if some parts have no relation between them."""
        from ozone.explain.connectivity import disconnected_parts

        return disconnected_parts(self._home.contents.walk())

    def violations(self, times: Mapping[Any, tuple[int, int]]) -> list[str]:
        """What is wrong with these `(start, finish)` times, by activity or name, as a schedule."""
        from ozone.scheduling.checker import violations

        return violations(self._home.plan, times)

    def trial_pass(
        self, direction: Direction | None = None, *, longest: bool = False
    ) -> dict[Activity, Bounds]:
        """The bounds as they would be in a pass that leaves the plan as it is.

        FORWARD leaves out deadlines and `start_by`, so that lateness shows; BACKWARD leaves out
        releases and `finish_after`. With `longest`, each duration that has a most takes it.
        """
        if direction not in IGNORED:
            raise UsageError(f"{quoted(direction)} is no Direction")
        editor = self._home.editor
        activities = list(self._home.contents.walk())
        with editor.what_if(quiet=True):
            with editor.transaction():
                for activity in activities:
                    if isinstance(activity, MonotonicTBPMixin):
                        changes: dict[str, Any] = dict.fromkeys(IGNORED[direction])
                        if longest and activity.max_duration is not None:
                            changes["duration"] = activity.max_duration
                        activity.update(**changes)
            return {activity: self.bounds(activity) for activity in activities}

    def _network(self, *activities: Activity) -> Network:
        for activity in activities:
            self._home.check_member(activity, Activity, "activity")
        self._home.editor.check_not_consulting()
        return self._home.settled()
