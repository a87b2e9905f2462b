"""From a failure to a clause that forbids it: resolution to the first unique implication point."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import zeros
from ozone.engines._timetable import Timetable
from ozone.engines.layout import (
    BY_ARC,
    BY_BROKEN_ARC,
    BY_CLAUSE,
    BY_LOOP,
    BY_NO_ROOM,
    BY_RULE,
    BY_SUM,
    DECIDED,
)
from ozone.kernel._heap import Heap

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

LEAST_BUMP, MOST_BUMP = 2**12, 2**52
SHORTENING_DEPTH = 3


class Learning(Timetable):
    """Variables that took part in recent failures wait in `active`, each with its last `split`."""

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        self.kept_event, self.kept_value = zeros(self.sides), zeros(self.sides)  # by side
        self.kept = zeros(self.sides)  # the sides in the clause that is being learned
        self.size = 0
        self.activity, self.split = zeros(self.sides), zeros(self.sides)
        self.bump = LEAST_BUMP
        self.active = Heap()
        self.active.reserve(self.sides)
        self.failures = 0

    def _explain(self, event: int, value: int) -> None:
        """Cite literals that held before an event, and that make its side at least `value`."""
        kind, number = self.reason[event] & 15, self.reason[event] >> 4
        self.work += 8
        if kind == BY_ARC:
            self._explain_arc(number, value)
        elif kind == BY_CLAUSE:
            self._explain_clause(number, self.raised[event])
        elif kind == BY_NO_ROOM:
            self._explain_no_room(number, event, value)
        elif kind == BY_BROKEN_ARC:
            self._explain_broken_arc(number, event)
        elif kind == BY_SUM:
            self._explain_sum(number, event, value)
        elif kind == BY_RULE:
            self._explain_rule(number, value)
        elif kind == BY_LOOP:
            self._explain_loop(number)
        else:
            self._explain_overload(number, event)

    def _learn(self) -> bool:
        """Go back to where the new clause raises a bound. False if no decision is to blame."""
        self.failures += 1
        level = self._cite_failure()
        if not level:
            self._cite_all_causes()
            return False
        self._undo_to(level)
        self.size = 0
        open_events, event = self._mark_causes(), self.events
        while True:
            event -= 1
            if self.needed[event]:
                value = self.before[event] + self.needed[event]
                self.needed[event] = 0
                self._bump(self.raised[event], value)
                open_events -= 1
                if not open_events:
                    break
                self._explain(event, value)
                open_events += self._mark_causes()
        self.work += self.events - event
        self._shorten(self.raised[event])
        self._assert(self.raised[event] ^ 1, 1 - value)
        self._age()
        return True

    def _cite_failure(self) -> int:
        """Returns the last level among the causes."""
        event = self.events - 1
        opposite = self.raised[event] ^ 1
        self.causes = 0
        self._explain(event, 1 - self.low[opposite])
        self._cite(opposite, self.low[opposite])
        level = 0
        for at in range(self.causes):
            level = max(
                level, self.depth[self._event_of(self.cause_side[at], self.cause_value[at])]
            )
        return level

    def _cite_all_causes(self) -> None:
        """Follow the last failure back as far as it goes, so that `cited` shows what took part."""
        self.cited[self.raised[self.events - 1]] = 1
        for event in range(self.events - 1, 0, -1):
            if self.needed[event] and self.reason[event] & 15 != DECIDED:
                self._explain(event, self.before[event] + self.needed[event])
            for at in range(self.causes):
                cause = self._event_of(self.cause_side[at], self.cause_value[at])
                self.needed[cause] = max(
                    self.needed[cause], self.cause_value[at] - self.before[cause]
                )
            self.causes = 0

    def _mark_causes(self) -> int:
        """Keep those of earlier levels for the clause, and count the new ones of this level."""
        count = 0
        self.work += 4 * self.causes
        for at in range(self.causes):
            side, value = self.cause_side[at], self.cause_value[at]
            event = self._event_of(side, value)
            if self.depth[event] == self.level:
                count += not self.needed[event]
                self.needed[event] = max(self.needed[event], value - self.before[event])
            elif self.depth[event]:
                if not self.kept_event[side]:
                    self.kept[self.size] = side
                    self.size += 1
                elif value <= self.kept_value[side]:
                    continue
                self.kept_event[side], self.kept_value[side] = event, value
        self.causes = 0
        return count

    def _shorten(self, asserted: int) -> None:
        """Leave in `kept` only the literals that the others do not imply."""
        for at in range(self.size):
            side = self.kept[at]
            self._bump(side, self.kept_value[side])
            event = self.kept_event[side]
            if side == asserted or self._is_implied(event, self.kept_value[side], SHORTENING_DEPTH):
                self.kept[at] = ~side
        size = 0
        for at in range(self.size):
            if self.kept[at] < 0:
                self.kept_event[~self.kept[at]] = 0
            else:
                self.kept[size] = self.kept[at]
                size += 1
        self.size = size

    def _is_implied(self, event: int, value: int, depth: int) -> bool:
        kind = self.reason[event] & 15
        if kind in (DECIDED, BY_SUM) or 2 * self.causes > self.cause_room // 2:
            return False
        if not depth or (kind == BY_NO_ROOM and depth < SHORTENING_DEPTH):
            return False
        first = self.causes
        self._explain(event, value)
        implied = True
        for at in range(first, self.causes):
            side, least = self.cause_side[at], self.cause_value[at]
            if 0 < self.kept_event[side] < event and self.kept_value[side] >= least:
                continue
            cause = self._event_of(side, least)
            self.work += 3
            if self.depth[cause] and not self._is_implied(cause, least, depth - 1):
                implied = False
                break
        self.causes = first
        return implied

    def _assert(self, side: int, value: int) -> None:
        first = self.literals_from[self.clauses]
        self.side[first], self.value[first] = side, value
        level = levels = rating = 0
        for at in range(self.size):
            kept = self.kept[at]
            depth = self.depth[self.kept_event[kept]]
            self.kept_event[kept] = 0
            self.side[first + 1 + at], self.value[first + 1 + at] = (
                kept ^ 1,
                1 - self.kept_value[kept],
            )
            if depth > level:
                level = depth
                self._swap(first + 1, first + 1 + at)
            bit = 1 << depth % 31
            rating += not levels & bit
            levels |= bit
        self._undo_to(level)
        clause = self._close_clause(first + 1 + self.size, rating + 1) if self.size else 0
        self._raise(side, value, BY_CLAUSE, clause)

    def _bump(self, side: int, value: int) -> None:
        variable = side & ~1
        self.split[variable] = 1 - value if side & 1 else value
        self.activity[variable] += self.bump
        self.active.offer(variable, self.activity[variable])

    def _age(self) -> None:
        self.bump += self.bump // 20
        if self.bump > MOST_BUMP:
            self.bump //= MOST_BUMP // LEAST_BUMP
            for variable in range(self.sides):
                self.activity[variable] //= MOST_BUMP // LEAST_BUMP
            for slot in range(1, self.active.size + 1):
                self.active.keys[slot] //= MOST_BUMP // LEAST_BUMP
