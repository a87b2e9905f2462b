"""The solver's bounds, and the events that raised them, each with its reason."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import zeros
from ozone.engines._engine import Engine
from ozone.engines.layout import FAR, ZERO
from ozone.kernel._stack import widened

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

MOST_EVENTS = 2**20


class Trail(Engine):
    """Events count from 1. What holds before any decision has the event 0.

    A failure is an event too, the last: it raises a bound past its opposite. Memory cannot grow
    while other threads run, so a full column sets `cramped`, and the search returns for more.
    """

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        self.low = tables.low[:]
        self.latest = zeros(self.sides)  # the event that set `low`
        self.scanned = zeros(self.sides)  # the value that propagation last saw
        self.event_room = 4 * self.sides + 1000
        self.raised, self.before = zeros(self.event_room), zeros(self.event_room)
        self.prior, self.depth = zeros(self.event_room), zeros(self.event_room)
        self.reason, self.detail = zeros(self.event_room), zeros(self.event_room)
        self.needed = zeros(self.event_room)  # in a failure's analysis, above `before`; or 0
        self.events = 1
        self.cursor = 1  # the first event that is not propagated
        self.level = 0
        self.level_from = zeros(self.event_room)
        self.level_from[0] = 1
        self.cramped = False

        # The literals that explain an event.
        self.cause_room = 4 * (self.sides + len(tables.pool) + len(tables.term)) + 100
        self.cause_side, self.cause_value = zeros(self.cause_room), zeros(self.cause_room)
        self.causes = 0
        self.cited = zeros(self.sides)  # whether ever

    def widen_trail(self) -> None:
        if self.event_room > MOST_EVENTS + 16 * self.sides:
            return  # the search starts again, and what it learned leads it another way
        size = self.event_room = 2 * self.event_room
        self.raised, self.before = widened(self.raised, size), widened(self.before, size)
        self.prior, self.depth = widened(self.prior, size), widened(self.depth, size)
        self.reason, self.detail = widened(self.reason, size), widened(self.detail, size)
        self.needed, self.level_from = widened(self.needed, size), widened(self.level_from, size)

    def _raise(self, side: int, value: int, kind: int, number: int) -> bool:
        """Make `side >= value`, which does not hold yet. False is a failure, or `cramped`."""
        event = self.events
        if event + 1 >= self.event_room:
            self.cramped = True
            return False
        self.events += 1
        self.raised[event], self.before[event] = side, self.low[side]
        self.prior[event], self.depth[event] = self.latest[side], self.level
        self.reason[event] = number << 4 | kind
        self.low[side], self.latest[side] = value, event
        self.work += 4
        return value + self.low[side ^ 1] <= 0

    def _fail(self, kind: int, number: int) -> bool:
        return self._raise(ZERO, 1, kind, number)

    def _holds(self, condition: int) -> bool:
        return self.low[condition] + (condition & 1) > 0

    def _deny(self, condition: int, kind: int, number: int) -> bool:
        return self._raise(condition ^ 1, condition & 1, kind, number)

    def _event_of(self, side: int, value: int) -> int:
        """The event that first made a true literal true."""
        event = self.latest[side]
        while event and self.before[event] >= value:
            event = self.prior[event]
        return event

    def _held_before(self, side: int, value: int, event: int) -> bool:
        return self.low[side] >= value and self._event_of(side, value) < event

    def _low_before(self, side: int, event: int) -> int:
        value, later = self.low[side], self.latest[side]
        while later >= event:
            value, later = self.before[later], self.prior[later]
        return value

    def _cite(self, side: int, value: int) -> None:
        self.cited[side] = 1
        if self.latest[side]:
            self.cause_side[self.causes], self.cause_value[self.causes] = side, value
            self.causes += 1

    def _cite_condition(self, condition: int) -> None:
        self._cite(condition, 1 - (condition & 1))

    def _undo_to(self, level: int) -> None:
        while self.level > level:
            while self.events > self.level_from[self.level]:
                self.events -= 1
                side = self.raised[self.events]
                self._on_undo(side)
                self.low[side] = self.scanned[side] = self.before[self.events]
                self.latest[side] = self.prior[self.events]
            self.level -= 1
            self.cursor = self.events

    def _on_undo(self, side: int) -> None:
        """Called before a bound goes back."""

    def _forget_events(self) -> None:
        """With no decision made, what is true needs no reason."""
        for event in range(1, self.events):
            self.latest[self.raised[event]] = 0
        self.events = self.cursor = 1

    def _review(self, side: int) -> None:
        """Queue a side as if it had been raised."""
        self.scanned[side] = -2 * FAR
        self.raised[self.events] = side
        self.events += 1
