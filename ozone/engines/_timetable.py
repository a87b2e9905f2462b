"""Timetabling: the parts that uses must cover add up to a load, which pushes other uses away."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._scaled import Scaled
from ozone.engines.layout import BY_NO_ROOM, BY_OVERLOAD, FAR

if TYPE_CHECKING:
    from ozone.engines.tables import Tables


class Timetable(Scaled):
    """A sure part has two edges: `use` at the latest start, and `use + 1` at the earliest finish.

    The load is steps in `since` and `load`, first forward and then again with time reversed.
    """

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        uses = len(tables.pool)
        self.edges = column(range(uses))  # kept from call to call, so nearly sorted
        self.edge_time = zeros(uses)
        self.since, self.load = zeros(2 * uses + 6), zeros(2 * uses + 6)
        self.steps = 0

    def _earliest_start(self, use: int) -> int:
        return self.low[self.begin[use]] + self.offset[use]

    def _latest_start(self, use: int) -> int:
        return self.offset[use] - self.low[self.begin[use] ^ 1]

    def _check_pool(self, pool: int) -> bool:
        first, last = self.pool_from[pool], self.pool_from[pool + 1]
        self._sort_edges(first, last)
        peak = self._add_up(first, last)
        if self.load[peak] > self.capacity[pool]:
            middle = self.since[peak] + (self.since[peak + 1] - 1 - self.since[peak]) // 2
            return self._note(self._fail(BY_OVERLOAD, first), middle)
        spare = self.capacity[pool] - self.load[peak]
        for use in range(first, last):
            if self.amount[use] <= spare:
                break  # they are sorted by amount
            if self._holds(self.present[use]):
                if self.low[self.begin[use]] + self.low[self.begin[use] ^ 1] < 0:
                    if not self._make_room(use):
                        return False
            elif not use & 1 and not self._holds(self.present[use] ^ 1):
                if not self._rule_out(use):
                    return False
        return True

    def _note(self, consistent: bool, time: int) -> bool:
        """Record the tick that explains the last event."""
        if not self.cramped:
            self.detail[self.events - 1] = time
        return consistent

    def _sort_edges(self, first: int, last: int) -> None:
        for pair in range(first >> 1, last >> 1):
            self.edge_time[2 * pair] = self._latest_start(2 * pair)
            self.edge_time[2 * pair + 1] = -self._latest_start(2 * pair + 1)
        moves = 0
        for at in range(first + 1, last):
            edge, place = self.edges[at], at
            while place > first and self.edge_time[self.edges[place - 1]] > self.edge_time[edge]:
                self.edges[place] = self.edges[place - 1]
                place -= 1
            self.edges[place] = edge
            moves += at - place
        self.work += 3 * (last - first) + moves // 2

    def _add_up(self, first: int, last: int) -> int:
        """Returns the step with the highest load."""
        step = peak = 0
        self.since[0], self.load[0] = -4 * FAR, 0
        for at in range(first, last):
            edge = self.edges[at]
            if self.edge_time[edge & ~1] < self.edge_time[edge | 1]:
                if self._holds(self.present[edge]):
                    if self.edge_time[edge] > self.since[step]:
                        peak = step if self.load[step] > self.load[peak] else peak
                        step += 1
                        self.since[step] = self.edge_time[edge]
                        self.load[step] = self.load[step - 1]
                    self.load[step] += -self.amount[edge] if edge & 1 else self.amount[edge]
        self.steps = steps = step + 1
        self.since[steps] = self.since[2 * steps + 1] = 4 * FAR
        for step in range(steps):
            self.since[2 * steps - step] = -self.since[step + 1]
            self.load[2 * steps - step] = self.load[step]
        return peak

    def _step_at(self, backward: int, time: int) -> int:
        step, count = backward * (self.steps + 1), self.steps
        while count > 1:
            half = count >> 1
            step += half if self.since[step + half] <= time else 0
            count -= half
        self.work += 6
        return step

    def _make_room(self, use: int) -> bool:
        side, room = self.begin[use], self.capacity[self.pool[use]] - self.amount[use]
        start, finish = self._earliest_start(use), -self._latest_start(use ^ 1)
        # From its own sure part on, it is counted in the load, and has room.
        own = -self.edge_time[use] if use & 1 else self.edge_time[use]
        if self.edge_time[use & ~1] >= self.edge_time[use | 1]:
            own = 4 * FAR
        own_end = -self.edge_time[use ^ 1] if use & 1 else self.edge_time[use ^ 1]
        step = self._step_at(use & 1, start)
        while start < finish and self.since[step] < finish:
            end = self.since[step + 1]
            if self.load[step] > room and not own <= self.since[step] < own_end:
                tick = min(end, finish) - 1
                if not self._note(self._raise(side, end - self.offset[use], BY_NO_ROOM, use), tick):
                    return False
                start, finish = end, -self._latest_start(use ^ 1)
            step += 1
            self.work += 1
        return True

    def _rule_out(self, use: int) -> bool:
        """A use that is not sure to take place, and would overload the pool if it did."""
        start, finish = self.edge_time[use], self.edge_time[use + 1]
        step = self._step_at(0, start) if start < finish else self.steps
        while self.since[step] < finish:
            if self.load[step] + self.amount[use] > self.capacity[self.pool[use]]:
                tick = max(start, self.since[step])
                return self._note(self._deny(self.present[use], BY_NO_ROOM, use), tick)
            step += 1
        return True

    def _explain_no_room(self, use: int, event: int, value: int) -> None:
        tick = self.detail[event]
        room = self.capacity[self.pool[use]] - self.amount[use]
        self._cite(self.begin[use ^ 1] ^ 1, tick + 1 + self.offset[use ^ 1])
        if self.raised[event] == self.begin[use]:
            self._cite_condition(self.present[use])
            self._cite_load(use, event, tick, max(tick + 1, value + self.offset[use]), room)
        else:
            self._cite(self.begin[use] ^ 1, self.offset[use] - tick)
            self._cite_load(use, event, tick, tick + 1, room)

    def _explain_overload(self, use: int, event: int) -> None:
        tick = self.detail[event]
        self._cite_load(use, event, tick, tick + 1, self.capacity[self.pool[use]])

    def _cite_load(self, use: int, event: int, start: int, finish: int, room: int) -> None:
        """Other uses that covered `[start, finish)` before the event, and exceed `room`."""
        first, last = self.pool_from[self.pool[use]], self.pool_from[self.pool[use] + 1]
        skipped = use if self.reason[event] & 15 == BY_NO_ROOM else -1
        self.work += last - first
        for pair in range(first >> 1, last >> 1):
            other = 2 * pair + (use & 1)
            early, late = self.begin[other] ^ 1, self.begin[other ^ 1] ^ 1
            started, lasts = self.offset[other] - start, finish + self.offset[other ^ 1]
            if self.low[early] < started or self.low[late] < lasts or other == skipped:
                continue
            present = self.present[other]
            if self._event_of(early, started) < event and self._event_of(late, lasts) < event:
                if self._held_before(present, 1 - (present & 1), event):
                    self._cite(early, started)
                    self._cite(late, lasts)
                    self._cite_condition(present)
                    room -= self.amount[other]
                    if room < 0:
                        return
