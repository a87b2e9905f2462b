"""The load of each pool over time, as sorted steps."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._engine import Engine
from ozone.engines.layout import FAR

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

LONG_SCAN = 512  # steps; passing more gives up the gaps behind, to keep huge plans linear


class Timelines(Engine):
    """A pool's steps are `[first_step[pool], last_step[pool]]`; the last is only an end.

    A pool with setups runs one use at a time, so its load tells that use's family: 1 + family.
    """

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        uses = len(tables.pool)
        self.first_step = column(tables.pool_from[at] + 4 * at for at in range(self.pools))
        self.last_step = zeros(self.pools)
        self.given_up = zeros(self.pools)  # the time before which no gap is sought
        self.since = zeros(uses + 4 * self.pools)
        self.load = zeros(uses + 4 * self.pools)
        self.booked_from, self.booked_to = zeros(uses), zeros(uses)

    def _clear(self) -> None:
        for pool in range(self.pools):
            step = self.first_step[pool]
            self.since[step] = self.given_up[pool] = -4 * FAR
            self.since[step + 1] = 4 * FAR
            self.load[step] = self.load[step + 1] = 0
            self.last_step[pool] = step + 1
        for use in range(self.pool_from[self.pools]):
            self.booked_from[use] = self.booked_to[use]

    def _step_at(self, pool: int, time: int) -> int:
        step = self.first_step[pool]
        count = self.last_step[pool] - step
        while count > 1:
            half = count >> 1
            step += half if self.since[step + half] <= time else 0
            count -= half
        return step

    def _earliest(self, use: int, start: int, length: int) -> int:
        """The first time, from `start` on, at which there is room for a use."""
        pool = self.pool[use]
        start = max(start, self.given_up[pool])
        if self.families[pool]:
            return self._earliest_after_setup(use, start, length)
        room = self.capacity[pool] - self.amount[use]
        step = first = self._step_at(pool, start)
        while self.since[step] < start + length:
            step += 1
            if self.load[step - 1] > room:
                start = self.since[step]
        self._count_scan(pool, first, step)
        return start

    def _earliest_after_setup(self, use: int, start: int, length: int) -> int:
        pool, own = self.pool[use], self.family[use]
        reach = self.longest_setup[pool]
        step = first = self._step_at(pool, start - reach)
        while self.since[step] < start + length + reach:
            other = self.load[step] - 1
            step += 1
            self.work += 2
            if other >= 0:
                into, out_of = self._setup(pool, other, own), self._setup(pool, own, other)
                if use & 1:
                    into, out_of = out_of, into
                if self.since[step - 1] - length - out_of < start < self.since[step] + into:
                    start = self.since[step] + into
                    step = self._step_at(pool, start - reach)
        self._count_scan(pool, first, step)
        return start

    def _count_scan(self, pool: int, first: int, last: int) -> None:
        self.work += 6 + last - first
        if last - first > LONG_SCAN:
            self.given_up[pool] = self.since[last - LONG_SCAN // 2]

    def _book(self, use: int, start: int, finish: int) -> bool:
        """Whether there was room."""
        pool = self.pool[use]
        self.booked_from[use], self.booked_to[use] = start, finish
        if self.families[pool]:
            return self._add(pool, start, finish, 1 + self.family[use]) == 1 + self.family[use]
        return self._add(pool, start, finish, self.amount[use]) <= self.capacity[pool]

    def _unbook(self, use: int) -> None:
        if self.booked_from[use] < self.booked_to[use]:
            pool = self.pool[use]
            amount = 1 + self.family[use] if self.families[pool] else self.amount[use]
            self._add(pool, self.booked_from[use], self.booked_to[use], -amount)
            self.booked_from[use] = self.booked_to[use]

    def _add(self, pool: int, start: int, finish: int, amount: int) -> int:
        """Returns the highest load in the span."""
        first = self._step_at(pool, start)
        if self.since[first] < start:
            first += 1
            self._split(pool, first, start)
        step, peak = first, 0
        while self.since[step] < finish:
            if self.since[step + 1] > finish:
                self._split(pool, step + 1, finish)
            self.load[step] += amount
            peak = max(peak, self.load[step])
            step += 1
        self.work += 10 + step - first
        if self.load[step] == self.load[step - 1]:
            self._join(pool, step)
        if self.load[first] == self.load[first - 1]:
            self._join(pool, first)
        return peak

    def _split(self, pool: int, step: int, time: int) -> None:
        last = self.last_step[pool] + 1
        for at in range(last, step - 1, -1):
            self.since[at] = self.since[at - 1]
            self.load[at] = self.load[at - 1]
        self.since[step] = time
        self.last_step[pool] = last
        self.work += (last - step) >> 2

    def _join(self, pool: int, step: int) -> None:
        last = self.last_step[pool] - 1
        for at in range(step, last + 1):
            self.since[at] = self.since[at + 1]
            self.load[at] = self.load[at + 1]
        self.last_step[pool] = last
        self.work += (last - step) >> 2
