"""The right shift of one sampled run, and the chain of work that makes its finish."""

from array import array
from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._timelines import Timelines
from ozone.engines.layout import FAR
from ozone.kernel.layout import MISSING

if TYPE_CHECKING:
    from ozone.engines.tables import Tables


def _flat(rows: "list[tuple[int, ...]]") -> "array[int]":
    return column([each for row in rows for each in row] + [0])


class Playout(Timelines):
    """Work waits for a breakdown, and keeps its resources meanwhile.

    `missing` is a scale whose table proved too short, which makes all the results void.
    """

    def __init__(
        self,
        tables: "Tables",
        parents: list[int],
        leaves: "list[tuple[int, int, int, int]]",
        arcs: "list[tuple[int, ...]]",
        arcs_from: list[int],
        uses: list[int],
        uses_from: list[int],
        closures: "list[tuple[int, int, int]]",
        limits: "list[tuple[int, int]]",
    ) -> None:
        """A leaf is its old start, its length, its scale or -1, and its least finish.

        An arc is its head, tail, weight, rule or 0, and that rule's scale.
        """
        super().__init__(tables, 0)
        self.count, self.leaves = len(parents), len(leaves)
        self.parent, self.leaf, self.arc = column([*parents, 0]), _flat([*leaves]), _flat(arcs)
        self.into_from, self.own_from, self.own = (
            column(arcs_from),
            column(uses_from),
            column([*uses, 0]),
        )
        self.closure, self.closures = _flat([*closures]), len(closures)
        self.bar, self.bars = _flat([*limits]), len(limits)
        self.time, self.lasts = zeros(2 * self.count + 1), zeros(self.leaves + 1)
        self.is_critical = zeros(self.count + 1)
        self.critical, self.kept = zeros(self.count + 1), zeros(self.bars + 1)
        self.outage, self.outages = zeros(1), 0
        self.missing = -1

    def play(self, lengths: "array[int]", run: int, outage: "array[int]", outages: int) -> int:
        """The finish, or FAR. Each outage is a pool, a start and an end, in order of time."""
        self.outage, self.outages = outage, outages
        self._clear()
        for at in range(0, 3 * self.closures, 3):
            pool = self.closure[at]
            self._add(pool, self.closure[at + 1], self.closure[at + 2], self.capacity[pool])
        end = 0
        for leaf in range(self.leaves):
            self.lasts[leaf] = lengths[run * self.leaves + leaf]
            self._place(leaf)
            end = max(end, self.time[2 * leaf + 1])
            if end >= FAR:
                return FAR
        self._mark(end)
        self._tally()
        return end

    def _number(self, scale: int, tick: int) -> int:
        """Of the first working tick from this one on."""
        return (
            tick
            if scale < 0
            else self._known(scale, self.scales.index_after(scale, min(tick, FAR)))
        )

    def _tick(self, scale: int, number: int) -> int:
        return number if scale < 0 else self._known(scale, self.scales.first_tick(scale, number))

    def _known(self, scale: int, value: int) -> int:
        if value == MISSING:
            self.missing = scale
            return FAR
        return max(-FAR, min(value, FAR))

    def _snapped(self, leaf: int, tick: int) -> int:
        scale = self.leaf[4 * leaf + 2]
        return self._tick(scale, self._number(scale, max(0, tick))) if self.lasts[leaf] else tick

    def _start_for(self, leaf: int, finish: int) -> int:
        """The first from which it ends no earlier."""
        scale, length = self.leaf[4 * leaf + 2], self.lasts[leaf]
        if not length or finish <= 0:
            return finish
        return self._tick(scale, max(0, self._number(scale, finish - 1) + 1 - length))

    def _demand(self, leaf: int, arc: int) -> int:
        tail = self.time[self.arc[5 * arc + 1]]
        head = tail + self.arc[5 * arc + 2]
        if self.arc[5 * arc + 3]:
            head = max(
                head,
                self._known(
                    self.arc[5 * arc + 4], self.scales.follow(self.arc[5 * arc + 3], 0, tail)
                ),
            )
        return self._start_for(leaf, head) if self.arc[5 * arc] & 1 else head

    def _place(self, leaf: int) -> None:
        start = max(self.leaf[4 * leaf], self._start_for(leaf, self.leaf[4 * leaf + 3]))
        for arc in range(self.into_from[leaf], self.into_from[leaf + 1]):
            start = max(start, self._demand(leaf, arc))
        finish, tried = start, -1
        while self.lasts[leaf] and tried < start < FAR:
            tried = start = self._begin(leaf, start)
            finish = self._end(leaf, start)
            for at in range(self.own_from[leaf], self.own_from[leaf + 1]):
                # Over breaks a later start may make it shorter, so only the first clash is passed.
                start = max(start, self._past_clash(self.own[at], tried, finish))
        self.time[2 * leaf], self.time[2 * leaf + 1] = start, max(start, finish)
        for at in range(self.own_from[leaf], self.own_from[leaf + 1]):
            if start < finish < FAR:
                self._add(self.pool[self.own[at]], start, finish, self.amount[self.own[at]])

    def _past_clash(self, use: int, start: int, finish: int) -> int:
        room, step = (
            self.capacity[self.pool[use]] - self.amount[use],
            self._step_at(self.pool[use], start),
        )
        while self.since[step] < finish:
            step += 1
            if self.load[step - 1] > room:
                return self.since[step]
        return start

    def _uses(self, leaf: int, pool: int) -> int:
        for at in range(self.own_from[leaf], self.own_from[leaf + 1]):
            if self.pool[self.own[at]] == pool:
                return self.amount[self.own[at]]
        return 0

    def _begin(self, leaf: int, tick: int) -> int:
        """The first tick from this one on in which it can work."""
        tick = self._snapped(leaf, tick)
        for at in range(0, 3 * self.outages, 3):
            if self.outage[at + 1] <= tick < self.outage[at + 2] and self._uses(
                leaf, self.outage[at]
            ):
                tick = self._snapped(leaf, self.outage[at + 2])
        return tick

    def _end(self, leaf: int, start: int) -> int:
        scale = self.leaf[4 * leaf + 2]
        reached = self._number(scale, start)
        last = reached + self.lasts[leaf]
        for at in range(0, 3 * self.outages, 3):
            if self._uses(leaf, self.outage[at]):
                opens = max(reached, self._number(scale, self.outage[at + 1]))
                if opens >= last:
                    break
                reached = max(opens, self._number(scale, self.outage[at + 2]))
                last += reached - opens
        return min(FAR, self._tick(scale, min(FAR, last - 1)) + 1)

    def _mark(self, end: int) -> None:
        for at in range(self.count):
            self.is_critical[at] = at < self.leaves and self.time[2 * at + 1] == end
        for leaf in range(self.leaves - 1, -1, -1):
            if self.is_critical[leaf]:
                is_explained = False
                for arc in range(self.into_from[leaf], self.into_from[leaf + 1]):
                    if self._holds(leaf, self._demand(leaf, arc)):
                        self.is_critical[self.arc[5 * arc + 1] >> 1] = is_explained = True
                for other in range(leaf if self.own_from[leaf] < self.own_from[leaf + 1] else 0):
                    if self._hands_over(other, leaf, is_explained):
                        self.is_critical[other] = True

    def _holds(self, leaf: int, tick: int) -> bool:
        return (self._begin(leaf, tick) if self.lasts[leaf] else tick) == self.time[2 * leaf]

    def _hands_over(self, other: int, leaf: int, is_explained: bool) -> bool:
        """Where a link explains the start too, only work that could not run beside it counts."""
        finish = self.time[2 * other + 1]
        if finish > self.time[2 * leaf] or not (self.lasts[other] and self.lasts[leaf]):
            return False
        for at in range(self.own_from[leaf], self.own_from[leaf + 1]):
            pool = self.pool[self.own[at]]
            amount = self._uses(other, pool)
            if amount and (
                not is_explained or amount + self.amount[self.own[at]] > self.capacity[pool]
            ):
                return self._holds(leaf, finish)
        return False

    def _tally(self) -> None:
        for node in range(self.leaves, self.count):
            self.time[2 * node], self.time[2 * node + 1] = FAR, 0
        for at in range(self.count):
            self.critical[at] += self.is_critical[at]
            node = self.parent[at]
            if node >= 0:
                self.is_critical[node] |= self.is_critical[at]
                self.time[2 * node] = min(self.time[2 * node], self.time[2 * at])
                self.time[2 * node + 1] = max(self.time[2 * node + 1], self.time[2 * at + 1])
        for at in range(self.bars):
            self.kept[at] += self.time[self.bar[2 * at]] <= self.bar[2 * at + 1]
