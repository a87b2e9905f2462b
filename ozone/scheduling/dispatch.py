"""Building a schedule on the propagator, one activity at a time, the most urgent first.

An activity that finds no room is only told to start later. If that drags along one that is placed
already, through a maximum lag, that one is taken off its resources and placed again.
"""

from collections.abc import Mapping
from heapq import heappop, heappush
from math import inf
from random import Random

from ozone.activities.activity import Activity
from ozone.activities.bounds import Direction
from ozone.kernel.layout import EFT, FINISH, LST, ORIGIN
from ozone.network.bisection import FURTHEST
from ozone.network.network import Network
from ozone.network.supply import nearest_fit
from ozone.resources.profile import CLOSED, Profile
from ozone.resources.resource import Resource
from ozone.search.budget import Budget

PLACINGS = 30  # for each activity, after which an attempt is given up


class Dispatcher:
    """One attempt. It commits its decisions, so the network serves for no other."""

    def __init__(
        self,
        network: Network,
        budget: Budget,
        random: Random | None,
        ranks: Mapping[Activity, int] | None,
    ) -> None:
        self.network = network
        self.budget = budget
        self.random = random
        self.urgency: Mapping[Activity, float] = (
            ranks if ranks and not random else self._urgencies()
        )
        self.queue: list[tuple[float, int, Activity]] = []
        self.placed: dict[Activity, tuple[int, int]] = {}
        self.loads: dict[Resource, Profile] = {}
        for resource, ledger in network.supply.ledgers.items():
            if ledger.capacity is not None:
                self.loads[resource] = Profile(ledger.closed)
        for activity in network.supply.held:
            for span in network.supply.pieces(activity):
                self._book(activity, span, 1)

    def run(self) -> bool:
        """Whether every choice was made and every activity placed."""
        network = self.network
        self._admit([each for each in network.interval if each.parent is None])
        chosen: set[Activity] = set()
        for _ in range(PLACINGS * len(network.interval) + 1):
            if not self.queue:
                return True
            self.budget.spend(1)
            activity = heappop(self.queue)[2]
            if network.groups.get(activity) and activity not in chosen:
                chosen.add(activity)
                if not self._choose(activity):
                    return False
            elif not self._place(activity):
                return False
        return False

    def _urgencies(self) -> dict[Activity, float]:
        """Latest starts, under a horizon that rules nothing out."""
        network = self.network
        time = network.kernel.time
        lengths = {each: network.supply.length(each)[0] for each in network.interval}
        ends = (time(at + EFT) for at in network.interval.values())
        horizon = min(
            FURTHEST, sum(lengths.values()) + max((t for t in ends if t != inf), default=0)
        )
        with network.trial():
            for activity, at in network.interval.items():
                if activity.parent is None:
                    network.require(at + FINISH, ORIGIN, -int(horizon))
            offset = LST if network.try_settle() else 0
            urgency = {each: time(at + offset) for each, at in network.interval.items()}
        if self.random:
            spread = self.random.choice((1, 3, 10)) * sum(lengths.values()) / (len(lengths) or 1)
            return {each: due + spread * self.random.random() for each, due in urgency.items()}
        return urgency

    def _admit(self, activities: list[Activity]) -> None:
        """Queue what now takes place, down to the next choices."""
        network = self.network
        while activities:
            activity = activities.pop()
            if network.groups.get(activity) or self._needs_placing(activity):
                self._enqueue(activity)
            if network.groups.get(activity) == 0:
                activities += activity.children

    def _needs_placing(self, activity: Activity) -> bool:
        return activity in self.network.supply.demands and activity not in self.network.supply.held

    def _enqueue(self, activity: Activity) -> None:
        heappush(self.queue, (self.urgency[activity], activity._serial, activity))

    def _choose(self, node: Activity) -> bool:
        network = self.network
        for alternative in sorted(filter(network.is_possible, node.children), key=self._finish):
            savepoint = network.savepoint()
            for rival in network.rivals(alternative):
                network.exclude(rival)
            if self._settle(savepoint[1][0]):
                self._admit([alternative])
                if self._needs_placing(node):
                    self._enqueue(node)
                return True
            network.rollback(savepoint)
        return False

    def _finish(self, alternative: Activity) -> float:
        est, _, eft, _ = self.network.bounds(alternative)
        noise = self.random.random() * (eft - est) / 2 if self.random else 0
        return self._fit(alternative, int(est), int(eft)) + eft - est + noise

    def _fit(self, activity: Activity, start: int, finish: int) -> float:
        limits = [
            (self.loads[each], CLOSED - 1 if each.consumable else each.capacity - amount)
            for each, amount in self.network.supply.demands.get(activity, {}).items()
            if each in self.loads
        ]
        return nearest_fit(limits, start, finish - start, Direction.FORWARD)

    def _place(self, activity: Activity) -> bool:
        network = self.network
        span = self._span(activity)
        start = self._fit(activity, *span)
        if start == span[0]:
            self.placed[activity] = span
            self._book(activity, span, 1)
            return True
        if start == inf:
            return False
        since = network.kernel.trail_size
        network.require(ORIGIN, network.interval[activity], int(start))
        self._enqueue(activity)
        return self._settle(since)

    def _settle(self, since: int) -> bool:
        network = self.network
        if not network.settle(probing=False):
            return False
        moved = dict.fromkeys(map(network.activity_at, network.kernel.moved(since, 0)))
        for activity in moved:
            if activity in self.placed and self.placed[activity] != self._span(activity):
                self._book(activity, self.placed.pop(activity), -1)
                self._enqueue(activity)
        network.commit()
        return True

    def _span(self, activity: Activity) -> tuple[int, int]:
        time, at = self.network.kernel.time, self.network.interval[activity]
        return int(time(at)), int(time(at + EFT))

    def _book(self, activity: Activity, span: tuple[int, int], sign: int) -> None:
        for resource, amount in self.network.supply.demands.get(activity, {}).items():
            if resource in self.loads and not resource.consumable:
                self.loads[resource].add(*span, sign * amount)
