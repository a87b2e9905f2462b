"""What the resources have free for a right shift. Each is looked at only once it is needed."""

from collections.abc import Container, Iterator
from math import inf
from typing import Any

from ozone.activities.bounds import Direction
from ozone.network.bisection import least_passing
from ozone.network.supply import Limit, nearest_fit
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Span
from ozone.repair.work import Work
from ozone.resources.changeovers import Changeovers
from ozone.resources.profile import CLOSED, Profile
from ozone.resources.resource import Resource
from relations.values import LARGEST, Time

Turn = tuple[Time, int, Any]  # old start, serial, leaf


class Room:
    """All the scheduled leaves on a resource up to `passed`, in their old order, had their turn."""

    def __init__(self, resource: Resource, world: Disturbance) -> None:
        self.resource = resource
        self.ledger = ledger = world.supply.ledgers[resource]
        self.passed: Turn = -inf, 0, None
        self.load = Profile(ledger.closed)
        self.changeovers = ledger.changeovers and Changeovers(ledger.changeovers.setups)
        self.reach = self.changeovers.longest if self.changeovers else 0
        self.booked: set[Any] = set()

    def between(self, time: Time, end: Turn) -> list[Any]:
        """The users that are yet to pass before `end`, and that might matter from `time` on."""
        first = max(self.passed, (time - self.reach - self.ledger.longest, 0, None))
        return [user for _, _, user in self.ledger.booked.irange(first, end, (True, False))]

    def book(self, leaf: Any, pieces: list[Span]) -> None:
        if leaf not in self.booked:
            self.booked.add(leaf)
            for piece in pieces:
                self.load.add(*piece, leaf._uses[self.resource])
                if self.changeovers:
                    self.changeovers.book(piece, leaf._serial, leaf.setup_family)

    def limits(self, leaf: Any) -> Iterator[Limit]:
        room = self.resource.capacity - leaf._uses[self.resource]
        yield self.load, CLOSED - 1 if self.resource.consumable else room
        if self.changeovers:
            yield self.changeovers, leaf


class Rooms:
    def __init__(self, world: Disturbance) -> None:
        self.world = world
        self._rooms: dict[Resource, Room] = {}

    def of(self, leaf: Any) -> list[Room]:
        resources = (
            self.world.supply.demands.get(leaf, ()) if self.world.home.check_resources else ()
        )
        for resource in resources:
            if resource not in self._rooms:
                self._rooms[resource] = Room(resource, self.world)
        return [self._rooms[resource] for resource in resources]

    def limits(self, leaf: Any, turn: Turn, pending: Container[Any]) -> list[Limit]:
        """With all booked whose turn is over."""
        world, spans = self.world, self.world.timing.spans
        limits: list[Limit] = []
        horizon = min(turn[0], world.now) if world.loose else turn[0]
        for room in self.of(leaf):
            for user in room.between(horizon, turn):
                if user in spans and spans[user][1] + room.reach > horizon and user not in pending:
                    room.book(user, world.supply.pieces(user))
            room.passed = turn
            limits += room.limits(leaf)
        return limits

    def book(self, leaf: Any, pieces: list[Span]) -> None:
        for room in self.of(leaf):
            room.book(leaf, pieces)

    def crowded_out(self, leaf: Any, span: Span) -> Iterator[Any]:
        """Those whose turn is yet to come, and that might not fit beside that span."""
        spans = self.world.timing.spans
        for room in self.of(leaf):
            if not room.resource.consumable:
                for user in room.between(span[0], (span[1] + room.reach, 0, None)):
                    if (
                        user in spans
                        and spans[user][1] + room.reach > span[0]
                        and user not in room.booked
                    ):
                        yield user

    def book_pinned(self, leaf: Any, span: Span) -> bool:
        """Pinned work does not wait for its turn. Tells whether any was in the way."""
        pinned = [user for user in self.crowded_out(leaf, span) if user.pinned]
        for user in pinned:
            self.book(user, self.world.supply.pieces(user))
        return bool(pinned)


def fits(limits: list[Limit], span: Span) -> bool:
    return nearest_fit(limits, span[0], span[1] - span[0], Direction.FORWARD) == span[0]


def in_pieces(limits: list[Limit], start: int, amount: int, work: Work) -> list[Span] | None:
    """The earliest spans from `start` on with room for that work. None if there are too few."""
    pieces = []
    while amount:
        found = nearest_fit(limits, start, 1, Direction.FORWARD)
        if found > LARGEST or work.finish(int(found), amount) > LARGEST:
            return None
        start = int(found)

        def is_too_late(end: int, start: int = start) -> bool:
            return not fits(limits, (start, end))

        wanted = work.finish(start, amount)
        end = (least_passing(is_too_late, start + 1, wanted) or wanted + 1) - 1
        if done := work.amount((start, end)):
            pieces.append((start, end))
        start, amount = end, amount - done
    return pieces
