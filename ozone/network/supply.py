"""What resources have free, given their outages and the activities that are scheduled."""

from collections.abc import Iterator, Sequence
from math import inf, isinf
from typing import TYPE_CHECKING, Any

from sortedcontainers import SortedList

from ozone.activities.activity import Activity
from ozone.activities.bounds import Direction
from ozone.network.constraints import HOOKS, WINDOWS, Kind
from ozone.resources.changeovers import Changeovers, Setups
from ozone.resources.profile import CLOSED, Profile
from ozone.resources.resource import Resource, Span
from relations.values import Time

if TYPE_CHECKING:
    from ozone.network.network import Network

Limit = tuple[Any, Any]  # a `Profile` and a ceiling, or `Changeovers` and an activity


class Ledger:
    """One resource in one network. While `capacity` is None the resource is not posted."""

    def __init__(self) -> None:
        self.capacity: int | None = None
        self.consumable = False
        self.closed: tuple[Span, ...] = ()
        self.load = Profile()
        self.changeovers: Changeovers | None = None
        self.booked: SortedList[tuple[Time, int, Any]] = SortedList()  # start, serial, held user
        self.longest = 0  # that any held user has lasted
        self.users: dict[Activity, int] = {}
        self.waiting: dict[Activity, None] = {}  # the users that are not scheduled


class Supply:
    def __init__(self, network: "Network") -> None:
        self.network = network
        self.journal = network.journal
        self.ledgers: dict[Resource, Ledger] = {}
        self.demands: dict[Activity, dict[Resource, int]] = {}
        self.held: dict[Activity, tuple[int, int]] = {}
        self._ahead: dict[Activity, list[tuple[int, int]]] = {}  # of held work with `progress`
        self._lengths: dict[Activity, tuple[int, bool]] = {}
        # A rollback may leave too much in these, which costs only time.
        self._stale: dict[Activity, None] = {}
        self._stale_ledgers: dict[Ledger, None] = {}

    def ledger(self, resource: Resource) -> Ledger:
        if resource not in self.ledgers:
            self.journal.put(self.ledgers, resource, Ledger())
        return self.ledgers[resource]

    def enrol(self, activity: Activity) -> None:
        uses = getattr(activity, "_uses", None)
        if uses and (demands := {each: amount for each, amount in uses.items() if amount}):
            self.journal.put(self.demands, activity, demands)
            for resource, amount in demands.items():
                self.journal.put(self.ledger(resource).users, activity, amount)
            self._book(activity, 1)

    def withdraw(self, activity: Activity) -> None:
        self.lengths_changed(activity)
        if activity in self.demands:
            self._book(activity, -1)
            for resource in self.journal.drop(self.demands, activity) or ():
                self.journal.drop(self.ledgers[resource].users, activity)

    def hold(self, activity: Any, scheduled: bool) -> None:
        """Start or stop counting an activity's demands against the others."""
        self._book(activity, -1)
        self.journal.drop(self._ahead, activity)
        if scheduled:
            self.journal.put(self.held, activity, activity.scheduled)
            if activity.progress:
                self.journal.put(
                    self._ahead, activity, activity.progress.ahead(*activity.scheduled)
                )
        else:
            self.journal.drop(self.held, activity)
        self._book(activity, 1)
        self.lengths_changed(activity)

    def pieces(self, activity: Activity) -> list[tuple[int, int]]:
        """The spans in which a held activity takes room."""
        if activity in self._ahead:
            return self._ahead[activity]
        start, finish = self.held[activity]
        return [(start, finish)] if start < finish else []

    def paused(self) -> list[Any]:
        return [each for each in self._ahead if each.progress.segments]  # type: ignore[attr-defined]

    def _book(self, activity: Activity, sign: int) -> None:
        span = self.held.get(activity)
        for resource, amount in self.demands.get(activity, {}).items():
            ledger = self.ledgers[resource]
            self._stale[activity] = None
            if ledger.consumable:
                self.network.stock.forget()
            if span is None and sign > 0:
                self.journal.put(ledger.waiting, activity, None)
            elif span is None:
                self.journal.drop(ledger.waiting, activity)
            else:
                entry = span[0], activity._serial, activity
                do, undo = (ledger.booked.add, ledger.booked.discard)[::sign]
                self.journal.record(undo, entry)
                do(entry)
                ledger.longest = max(ledger.longest, span[1] - span[0])
                for piece in self.pieces(activity):
                    self._add_load(ledger, *piece, sign * amount)
                    if ledger.changeovers:
                        self._note_family(ledger.changeovers, activity, piece, sign)
                self._stale_ledgers[ledger] = None

    def _note_family(self, log: Changeovers, user: Any, piece: tuple[int, int], sign: int) -> None:
        if sign > 0:
            log.book(piece, user._serial, user.setup_family)
            self.journal.record(log.release, piece, user._serial)
        else:
            self.journal.record(log.book, piece, user._serial, log.release(piece, user._serial))

    def _add_load(self, ledger: Ledger, start: int, end: int | None, amount: int) -> None:
        ledger.load.add(start, end, amount)
        self.journal.record(ledger.load.add, start, end, -amount)

    def offer(self, resource: Resource, capacity: int | None) -> None:
        """Post a resource with that capacity, or retract it."""
        ledger = self.ledger(resource)
        closed = () if capacity is None else resource.unavailable
        setups = {} if capacity is None else resource._setups or {}
        for spans, amount in ((ledger.closed, -CLOSED), (closed, CLOSED)):
            for start, end in spans:
                self._add_load(ledger, start, end, amount)
        if ledger.consumable or resource.consumable:
            self.network.stock.forget()
        keeps_setups = setups == (ledger.changeovers.setups if ledger.changeovers else {})
        if keeps_setups and (capacity, resource.consumable) == (ledger.capacity, ledger.consumable):
            self._stale.update(ledger.waiting)
            for start, end in set(closed) - set(ledger.closed):
                self._stale.update(dict.fromkeys(self.held_during(ledger, start, end)))
        else:
            self._stale.update(dict.fromkeys(ledger.users))
        if not keeps_setups:
            self.journal.assign(ledger, "changeovers", self._changeovers(ledger, setups))
        self.journal.assign(ledger, "capacity", capacity)
        self.journal.assign(ledger, "closed", closed)
        self.journal.assign(ledger, "consumable", resource.consumable)

    def _changeovers(self, ledger: Ledger, setups: Setups) -> Changeovers | None:
        log = Changeovers(setups)
        users: list[Any] = [each for each in ledger.users if each in self.held] if setups else []
        for user in users:
            for piece in self.pieces(user):
                log.book(piece, user._serial, user.setup_family)
        return log if setups else None

    def held_during(self, ledger: Ledger, start: Time, end: Time | None) -> list[Activity]:
        near = ledger.booked.irange(
            (start - ledger.longest, 0, None), (inf if end is None else end, 0, None)
        )
        return [user for _, _, user in near if self.held[user][1] > start]

    def lengths_changed(self, activity: Activity) -> None:
        if self._lengths:
            for node in (activity, *activity.ancestors()):
                if self.journal.drop(self._lengths, node):
                    self._stale[node] = None

    def refilter(self, activity: Activity) -> None:
        self._stale[activity] = None

    def forget_stale(self) -> None:
        """For a network that is settled."""
        self._stale.clear()
        self._stale_ledgers.clear()

    def flush(self) -> bool:
        """Have the kernel look again at each activity whose room may have changed, if any."""
        if not (self._stale or self._stale_ledgers):
            return False
        network, stale = self.network, self._stale
        for ledger in self._stale_ledgers:
            stale.update(ledger.waiting)
        if self._stale_ledgers:
            # An overridden hook may read any resource.
            stale.update(dict.fromkeys(network.chains[Kind.AVAILABILITY]))
        self.journal.assign(self, "_stale", {})
        self.journal.assign(self, "_stale_ledgers", {})
        for activity in stale:
            if interval := network.interval.get(activity):
                hooked = any(activity in network.chains[kind] for kind in (*HOOKS, *WINDOWS))
                network.kernel.set_filter(interval, hooked or any(self.limits(activity)))
        return True

    def limits(self, activity: Activity) -> Iterator[Limit]:
        """Each profile that can keep an activity out, and the most load it can stand there."""
        for resource, amount in self.demands.get(activity, {}).items():
            ledger = self.ledgers[resource]
            if ledger.capacity is None:
                continue
            if not ledger.consumable:
                yield ledger.load, ledger.capacity - amount
            elif ledger.closed:
                yield ledger.load, CLOSED - 1
            if ledger.changeovers:
                yield ledger.changeovers, activity

    def nearest_start(
        self, activity: Activity, start: Time, length: int, direction: Direction
    ) -> Time:
        """Where an activity fits on all its resources, or infinity in that direction."""
        limits = list(self.limits(activity))
        span = self.held.get(activity)
        if span is None:
            return nearest_fit(limits, start, length, direction)
        # Its own load is on the profiles, and must not count against it.
        own = {self.ledgers[each].load: n for each, n in self.demands.get(activity, {}).items()}
        raised = [
            (load, min(n + own[load], CLOSED - 1) if load in own else n) for load, n in limits
        ]
        if activity in self._ahead:
            pieces = self._ahead[activity]
            fits = all(nearest_fit(raised, a, b - a, Direction.FORWARD) == a for a, b in pieces)
            return start if fits else inf * direction.value
        if (
            span == (start, start + length)
            and nearest_fit(raised, start, length, direction) == start
        ):
            return start
        for load, amount in own.items():
            load.add(*span, -amount)
        try:
            return nearest_fit(limits, start, length, direction)
        finally:
            for load, amount in own.items():
                load.add(*span, amount)

    def length(self, activity: Activity) -> tuple[int, bool]:
        """The least that an activity lasts, children counted, and whether it is also the most."""
        lengths, network = self._lengths, self.network
        todo = [] if activity in lengths else [activity]
        while todo:
            node = todo[-1]
            children = network.children(node) if node in network.groups else []
            if unknown := [child for child in children if child not in lengths]:
                todo += unknown
                continue
            least, most = self.own_length(todo.pop())
            if children:
                pick = min if network.groups[node] else max
                least = max(least, pick(lengths[child][0] for child in children))
            self.journal.put(lengths, node, (least, least == most))
        return lengths[activity]

    def own_length(self, activity: Activity) -> tuple[int, int | None]:
        least, most = 0, None
        if activity in self.network.chains[Kind.DURATION]:
            duration = self.network.posted(Kind.DURATION, activity)
            least, most = max(0, duration.low or 0), duration.high
            if most and duration.is_scaled and getattr(activity, "_pauses", True):
                most = None  # breaks draw it out
        if span := self.held.get(activity):
            return max(least, span[1] - span[0]), span[1] - span[0]
        return least, most

    def free_over_time(self, resource: Resource) -> list[tuple[int, int]]:
        ledger = self.ledger(resource)
        profile = Profile(resource.unavailable)
        for user, amount in ledger.users.items():
            if user in self.held and resource.consumable:
                profile.add(self.held[user][0], None, amount)
            elif user in self.held:
                for piece in self.pieces(user):
                    profile.add(*piece, amount)
        free = {max(0, time): max(0, resource.capacity - load) for time, load in profile.steps()}
        steps: list[tuple[int, int]] = []
        for time, level in free.items():
            if not steps or steps[-1][1] != level:
                steps.append((int(time), level))
        return steps


def nearest_fit(limits: Sequence[Limit], start: Time, length: int, direction: Direction) -> Time:
    """The nearest start of a span in which each profile stays under its ceiling."""
    forward = direction is Direction.FORWARD
    agreed = at = 0
    while length and agreed < len(limits):
        profile, ceiling = limits[at]
        found: Time = (profile.earliest_fit if forward else profile.latest_fit)(
            start, length, ceiling
        )
        if found != start and isinf(found):
            return found
        agreed = agreed + 1 if found == start else 1
        start, at = found, (at + 1) % len(limits)
    return start
