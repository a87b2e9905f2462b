"""A shop's operations in sequence on their machines, with the longest paths to and from each."""

from typing import TYPE_CHECKING

from ozone.engines._arrays import column, gathered, zeros
from ozone.engines._engine import Engine
from ozone.engines.layout import ALWAYS

if TYPE_CHECKING:
    from ozone.engines.shop import Shop
    from ozone.engines.tables import Tables


class Sequences(Engine):
    """`count`, one past the last operation, stands for none; its times and length are 0.

    `head` is an operation's earliest start, and `tail` the longest path on from that start.
    `ready` and `after` are the same by the links alone, `after` counting from its finish.
    """

    def __init__(self, tables: "Tables", seed: int, shop: "Shop") -> None:
        super().__init__(tables, seed)
        count = self.count = len(shop.starts)
        self.start_side, self.finish_side = column(shop.starts), column(shop.finishes)
        self.release = gathered(tables.low, column(shop.starts))
        earlier, later, lags = (column([link[at] for link in shop.links]) for at in range(3))
        self.into_from, links = tables.index(later, count)
        self.into, self.into_lag = gathered(earlier, links), gathered(lags, links)
        self.onto_from, links = tables.index(earlier, count)
        self.onto, self.onto_lag = gathered(later, links), gathered(lags, links)
        self.ways_from = tables.index([at for at, own in enumerate(shop.ways) for _ in own], count)[
            0
        ]
        ways = [way for own in shop.ways for way in own]
        self.way_machine = column([way.machine for way in ways])
        self.way_length = column([way.length for way in ways])
        self.way_family = column([way.family for way in ways])
        self.way_condition = column([way.condition for way in ways])
        self.has_setups = any(tables.families)

        self.way, self.machine = zeros(count + 1), zeros(count + 1)
        self.lasts, self.kind = zeros(count + 1), zeros(count + 1)
        self.previous, self.following = zeros(count + 1), zeros(count + 1)
        self.first_on, self.last_on = zeros(self.pools), zeros(self.pools)
        self.head, self.tail = zeros(count + 1), zeros(count + 1)
        self.ready, self.after = zeros(count + 1), zeros(count + 1)
        self.sorted, self.place = zeros(count), zeros(count + 1)  # along links and sequences
        self.spare, self.mark = zeros(count + 1), zeros(count + 1)
        self.marks = 0
        self.end = shop.starts.index(tables.problem.makespan)
        self.makespan = 0

    def _gap(self, earlier: int, later: int) -> int:
        """The setup between neighbours."""
        if not self.has_setups or earlier == self.count or later == self.count:
            return 0
        machine = self.machine[earlier]
        return (
            self._setup(machine, self.kind[earlier], self.kind[later])
            if self.families[machine]
            else 0
        )

    def _set_way(self, operation: int, way: int) -> None:
        self.way[operation], self.machine[operation] = way, self.way_machine[way]
        self.lasts[operation], self.kind[operation] = self.way_length[way], self.way_family[way]

    def _arrange(self) -> None:
        """Sequence the machines as `head` orders the operations."""
        for machine in range(self.pools):
            self.first_on[machine] = self.last_on[machine] = self.count
        for operation in range(self.count):
            self.sorted[operation] = operation
        self._sort(self.sorted, self.spare, self.count, self.head)
        for at in range(self.count):
            operation = self.sorted[at]
            self.place[operation] = at
            machine = self.machine[operation]
            self._attach(operation, self.last_on[machine] if machine >= 0 else self.count)
        self._measure(0, self.count - 1)

    def _arrange_values(self) -> None:
        for operation in range(self.count):
            self.head[operation] = self.values[self.start_side[operation]]
            for way in range(self.ways_from[operation], self.ways_from[operation + 1]):
                if self.way_condition[way] == ALWAYS or self.values[self.way_condition[way]]:
                    self._set_way(operation, way)
        self._arrange()

    def _attach(self, operation: int, previous: int) -> None:
        machine, following = self.machine[operation], self.count
        if machine >= 0:
            if previous == self.count:
                following, self.first_on[machine] = self.first_on[machine], operation
            else:
                following, self.following[previous] = self.following[previous], operation
            if following == self.count:
                self.last_on[machine] = operation
            else:
                self.previous[following] = operation
        self.previous[operation], self.following[operation] = previous, following

    def _detach(self, operation: int) -> None:
        machine = self.machine[operation]
        previous, following = self.previous[operation], self.following[operation]
        if machine >= 0:
            if previous == self.count:
                self.first_on[machine] = following
            else:
                self.following[previous] = following
            if following == self.count:
                self.last_on[machine] = previous
            else:
                self.previous[following] = previous

    def _move(self, operation: int, way: int, previous: int) -> None:
        """Put an operation after `previous`, where it must close no loop."""
        self._detach(operation)
        self._set_way(operation, way)
        self._attach(operation, previous)
        first = last = self.place[operation]
        following = self.following[operation]
        if previous != self.count and self.place[previous] > first:
            last = self.place[previous]
            self._sort_later(first, last)
        elif following != self.count and self.place[following] < last:
            first = self.place[following]
            self._sort_earlier(first, last)
        self._measure(first, last)

    def _sort_later(self, first: int, last: int) -> None:
        """Move the first of a range, and what depends on it, to the range's end."""
        self.marks += 1
        self.mark[self.sorted[first]] = self.marks
        moved = 0
        for at in range(first, last + 1):
            operation = self.sorted[at]
            if self.mark[operation] == self.marks:
                self.spare[moved] = operation
                moved += 1
                self.mark[self.following[operation]] = self.marks
                for link in range(self.onto_from[operation], self.onto_from[operation + 1]):
                    self.mark[self.onto[link]] = self.marks
            else:
                self._put(at - moved, operation)
        for at in range(moved):
            self._put(last + 1 - moved + at, self.spare[at])

    def _sort_earlier(self, first: int, last: int) -> None:
        self.marks += 1
        self.mark[self.sorted[last]] = self.marks
        moved = 0
        for at in range(last, first - 1, -1):
            operation = self.sorted[at]
            if self.mark[operation] == self.marks:
                self.spare[moved] = operation
                moved += 1
                self.mark[self.previous[operation]] = self.marks
                for link in range(self.into_from[operation], self.into_from[operation + 1]):
                    self.mark[self.into[link]] = self.marks
            else:
                self._put(at + moved, operation)
        for at in range(moved):
            self._put(first + moved - 1 - at, self.spare[at])

    def _put(self, at: int, operation: int) -> None:
        self.sorted[at], self.place[operation] = operation, at

    def _measure(self, first: int, last: int) -> None:
        """Heads from one place in the order on, and tails from another back."""
        for at in range(first, self.count):
            operation = self.sorted[at]
            time = self.release[operation]
            for link in range(self.into_from[operation], self.into_from[operation + 1]):
                other = self.into[link]
                time = max(time, self.head[other] + self.lasts[other] + self.into_lag[link])
            self.ready[operation], other = time, self.previous[operation]
            free = self.head[other] + self.lasts[other]
            self.head[operation] = max(
                time, free + self._gap(other, operation) if self.has_setups else free
            )
        for at in range(last, -1, -1):
            operation = self.sorted[at]
            time = 0
            for link in range(self.onto_from[operation], self.onto_from[operation + 1]):
                time = max(time, self.tail[self.onto[link]] + self.onto_lag[link])
            self.after[operation], other = time, self.following[operation]
            rest = (
                self.tail[other] + self._gap(operation, other)
                if self.has_setups
                else self.tail[other]
            )
            self.tail[operation] = self.lasts[operation] + max(time, rest)
        self.makespan = self.head[self.end]
        self.work += 3 * (self.count - first + last) + 20
