"""What the resources have free for a right shift. Each is looked at only once it is needed."""

from bisect import bisect_left
from collections.abc import Container, Iterator
from math import inf
from typing import Any

from ozone.activities.bounds import Direction
from ozone.network.bisection import least_passing
from ozone.network.supply import Limit, nearest_fit
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Span
from ozone.resources.changeovers import Changeovers
from ozone.resources.profile import CLOSED, Profile
from ozone.resources.resource import Resource
from relations.values import Time

Turn = tuple[Time, int, Any]  # old start, serial, leaf


class Room:
    """`queue` is a resource's scheduled leaves in their old order; `passed` have had their turn."""

    def __init__(self, resource: Resource, world: Disturbance) -> None:
        self.resource = resource
        ledger, spans = world.supply.ledgers[resource], world.timing.spans
        self.queue: list[Turn] = sorted(
            (spans[user][0], user._serial, user) for user in ledger.users if user in spans
        )
        self.passed = 0
        self.load = Profile(ledger.closed)
        self.changeovers = ledger.changeovers and Changeovers(ledger.changeovers.setups)
        self.reach = self.changeovers.longest if self.changeovers else 0
        self.booked: set[Any] = set()
        self.has_pins = False

    def place_of(self, time: Time, serial: int = 0) -> int:
        return bisect_left(self.queue, (time, serial))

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
        """With all booked whose turn is over. Pinned work is in the way only of what can move."""
        world = self.world
        limits: list[Limit] = []
        horizon = min(turn[0], world.now) if world.loose else turn[0]
        for room in self.of(leaf):
            while room.passed < len(room.queue) and room.queue[room.passed][:2] < turn[:2]:
                user = room.queue[room.passed][2]
                room.passed += 1
                if world.timing.spans[user][1] + room.reach > horizon and user not in pending:
                    room.book(user, world.supply.pieces(user))
            if not (room.has_pins or world.has_started(leaf)):
                room.has_pins = True
                for _, _, user in room.queue[room.passed :]:
                    if user._pinned and not world.has_started(user):
                        room.book(user, world.supply.pieces(user))
            limits += room.limits(leaf)
        return limits

    def book(self, leaf: Any, pieces: list[Span]) -> None:
        for room in self.of(leaf):
            room.book(leaf, pieces)

    def crowded_out(self, leaf: Any, span: Span) -> Iterator[Any]:
        """Those whose turn is yet to come, and that might not fit beside that span."""
        spans = self.world.timing.spans
        for room in self.of(leaf):
            for _, _, user in room.queue[room.passed : room.place_of(span[1] + room.reach)]:
                if spans[user][1] + room.reach > span[0] and not room.resource.consumable:
                    yield user


def fits(limits: list[Limit], span: Span) -> bool:
    return nearest_fit(limits, span[0], span[1] - span[0], Direction.FORWARD) == span[0]


def in_pieces(limits: list[Limit], start: int, work: int) -> list[Span] | None:
    """The earliest ticks from `start` on that have room. None if there are too few."""
    pieces = []
    while work:
        if (found := nearest_fit(limits, start, 1, Direction.FORWARD)) == inf:
            return None
        start = int(found)

        def is_too_long(length: int, start: int = start) -> bool:
            return not fits(limits, (start, start + length))

        length = (least_passing(is_too_long, 1, work) or work + 1) - 1
        pieces.append((start, start + length))
        start, work = start + length, work - length
    return pieces
