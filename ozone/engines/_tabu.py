"""Tabu search on a critical path: reorder one of its blocks, or move to another machine.

A block is a run of the path on one machine. An operation moves to either end of its block, or
one at an end moves inside. Each move is judged by the longest path through what it shifts.
"""

from typing import TYPE_CHECKING

from ozone.engines._arrays import zeros
from ozone.engines._sequences import Sequences
from ozone.engines.layout import ALWAYS, FAR

if TYPE_CHECKING:
    from ozone.engines.shop import Shop
    from ozone.engines.tables import Tables

MEMORY = 1 << 16  # slots for the orders that may not come back
STALE_MOVES = 6000  # with no better schedule, after which the search goes back to its base


class Tabu(Sequences):
    """It needs a first solution, by `adopt`."""

    def __init__(self, tables: "Tables", seed: int, shop: "Shop") -> None:
        super().__init__(tables, seed, shop)
        self.path = zeros(self.count)
        self.path_size = 0
        self.run_of, self.run_head = zeros(self.count), zeros(self.count)  # a move's new order
        self.order_banned = zeros(MEMORY)  # until which move
        self.way_banned = zeros(self.ways_from[self.count])
        self.moves = self.stale = 0
        self.trial = zeros(self.sides)
        # The best schedule since the last restart, and the one from which restarts set out.
        self.local_head, self.local_way = zeros(self.count), zeros(self.count)
        self.base_head, self.base_way = zeros(self.count), zeros(self.count)
        self.local = self.base = FAR
        # The move that looks best so far: places on the path, or a way and a new neighbour.
        self.estimate = self.ties = 0
        self.mover = self.move_to = self.move_way = 0

    def _take_up(self) -> None:
        self._arrange_values()
        self.local = FAR
        self._remember()

    def _search(self, stop: int) -> None:
        while self.work < stop:
            self.stale += 1
            if self.stale > STALE_MOVES or not self._step(False):
                self._restart()
            elif self.makespan < self.local:
                self._remember()

    def _remember(self) -> None:
        self.local, self.stale = self.makespan, 0
        for operation in range(self.count):
            self.local_head[operation] = self.head[operation]
            self.local_way[operation] = self.way[operation]
        self.work += self.count
        if self.makespan < self.score and self._is_valid():
            self.score = self.makespan
            for side in range(self.sides):
                self.values[side] = self.trial[side]

    def _restart(self) -> None:
        """A schedule a little worse than the base may replace it, so that the search drifts."""
        if self.local <= self.base + self._random(self.local // 150 + 1):
            self.base = self.local
            for operation in range(self.count):
                self.base_head[operation] = self.local_head[operation]
                self.base_way[operation] = self.local_way[operation]
        for operation in range(self.count):
            self.head[operation] = self.base_head[operation]
            self._set_way(operation, self.base_way[operation])
        self._arrange()
        for _ in range(2 + self._random(8)):
            self._step(True)
        self.local = FAR
        self._remember()

    def _is_valid(self) -> bool:
        """Write `trial`, and check what the sequences leave out: deadlines, above all."""
        for operation in range(self.count):
            start = self.head[operation]
            self._write(self.start_side[operation], start)
            if self.finish_side[operation]:
                self._write(self.finish_side[operation], start + self.lasts[operation])
            for way in range(self.ways_from[operation], self.ways_from[operation + 1]):
                if self.way_condition[way] != ALWAYS:
                    self._write(self.way_condition[way], way == self.way[operation])
            if self.has_setups and not self._is_set_up(operation):
                return False
        self.work += self.sides + self.arcs_from[self.sides]
        for side in range(self.sides):
            if self.trial[side] < self.floor[side]:
                return False
            for half in range(self.arcs_from[side], self.arcs_from[side + 1]):
                if self.trial[side] + self.weight[half] > self.trial[self.target[half]]:
                    if self._is_taken(self.when[half]) and self._is_taken(self.also[half]):
                        return False
        return True

    def _is_set_up(self, operation: int) -> bool:
        """Against the last operation before it that has a family."""
        other = self.previous[operation]
        while self.kind[operation] and other != self.count and not self.kind[other]:
            other = self.previous[other]
        return (
            self.head[other] + self.lasts[other] + self._gap(other, operation)
            <= self.head[operation]
        )

    def _write(self, variable: int, value: int) -> None:
        self.trial[variable], self.trial[variable + 1] = value, -value

    def _is_taken(self, condition: int) -> bool:
        return condition == ALWAYS or self.trial[condition] > 0

    def _step(self, at_random: bool) -> bool:
        """Make the best move that is allowed, or else any. False if there is none."""
        self._trace_path()
        self.moves += 1
        self.estimate, self.ties = 2 * FAR, 0
        first = 0
        while first < self.path_size:
            last = first
            while (
                last + 1 < self.path_size and self.following[self.path[last]] == self.path[last + 1]
            ):
                last += 1
            self._try_block(first, last, at_random)
            first = last + 1
        for at in range(self.path_size):
            operation = self.path[at]
            for way in range(self.ways_from[operation], self.ways_from[operation + 1]):
                if way != self.way[operation]:
                    self._try_way(operation, way, at_random)
        if not self.ties:
            return False
        if self.move_way >= 0:
            self.way_banned[self.way[self.mover]] = (
                self.moves + self._tenure() + self.path_size // 2
            )
            self._move(self.mover, self.move_way, self.move_to)
        else:
            self._shift(self.mover, self.move_to)
        return True

    def _tenure(self) -> int:
        return 3 + self._random(8)

    def _trace_path(self) -> None:
        """One of the critical paths, at random."""
        size, operation = 0, self.end
        while operation != self.count:
            self.spare[size] = operation
            size += 1
            start, other, ties = self.head[operation], self.previous[operation], 0
            earlier = self.count
            if self.head[other] + self.lasts[other] + self._gap(other, operation) == start:
                earlier, ties = other, other != self.count
            if self.ready[operation] == start:
                for link in range(self.into_from[operation], self.into_from[operation + 1]):
                    other = self.into[link]
                    if self.head[other] + self.lasts[other] + self.into_lag[link] == start:
                        ties += 1
                        earlier = other if ties == 1 or not self._random(ties) else earlier
            operation = earlier
        for at in range(size):
            self.path[at] = self.spare[size - 1 - at]
        self.path_size = size
        self.work += 6 * size

    def _offer(self, estimate: int, is_banned: bool, at_random: bool) -> bool:
        """Whether this move is now the one to make."""
        if at_random or (is_banned and estimate >= self.local):
            estimate = FAR
        if estimate > self.estimate:
            return False
        self.ties = self.ties + 1 if estimate == self.estimate else 1
        self.estimate = estimate
        return self.ties == 1 or not self._random(self.ties)

    def _try_block(self, first: int, last: int, at_random: bool) -> None:
        for at in range(first, last):
            self._try_shift(at, last, at_random)
        for at in range(first + 1, last + 1):
            if last - first > 1:
                self._try_shift(at, first, at_random)
        for at in range(first + 2, last):
            self._try_shift(first, at, at_random)
        for at in range(first + 1, last - 1):
            self._try_shift(last, at, at_random)
        for at in range(first + 1, last - 1):
            if self.has_setups:
                self._try_shift(at, at + 1, at_random)

    def _slot(self, earlier: int, later: int) -> int:
        return (earlier * 40503 + later) & (MEMORY - 1)

    def _try_shift(self, source: int, target: int, at_random: bool) -> None:
        """The operation at one place of the path goes just beyond the one at another."""
        mover, passed = self.path[source], self.path[target]
        earlier, later = (mover, passed) if source < target else (passed, mover)
        # A loop would need a path of links from the one, or to the other, past the rest.
        leaves_late = self.after[earlier] < self.tail[later]
        arrives_early = self.ready[later] < self.head[earlier] + self.lasts[earlier]
        is_swap = abs(source - target) == 1
        if not (
            (leaves_late if source < target else arrives_early)
            or (is_swap and (leaves_late or arrives_early))
        ):
            return
        first, size, is_banned = min(source, target), abs(source - target) + 1, False
        for at in range(size - 1):
            if source < target:
                other = self.run_of[at] = self.path[first + 1 + at]
                is_banned = is_banned or self.order_banned[self._slot(other, mover)] > self.moves
            else:
                other = self.run_of[at + 1] = self.path[first + at]
                is_banned = is_banned or self.order_banned[self._slot(mover, other)] > self.moves
        self.run_of[size - 1 if source < target else 0] = mover
        estimate = self._longest_through(self.previous[earlier], size, self.following[later])
        if self._offer(estimate, is_banned, at_random):
            self.mover, self.move_to, self.move_way = source, target, -1

    def _longest_through(self, previous: int, size: int, following: int) -> int:
        time = self.head[previous] + self.lasts[previous]
        for at in range(size):
            operation = self.run_of[at]
            if self.has_setups:
                time += self._gap(previous, operation)
            time = self.run_head[at] = max(time, self.ready[operation])
            time, previous = time + self.lasts[operation], operation
        longest, time = 0, self.tail[following]
        for at in range(size - 1, -1, -1):
            operation = self.run_of[at]
            if self.has_setups:
                time += self._gap(operation, following)
            time, following = self.lasts[operation] + max(time, self.after[operation]), operation
            longest = max(longest, self.run_head[at] + time)
        self.work += 8 + 3 * size
        return longest

    def _shift(self, source: int, target: int) -> None:
        mover, until = self.path[source], self.moves + self._tenure()
        for at in range(source + 1, target + 1):
            self.order_banned[self._slot(mover, self.path[at])] = until
        for at in range(target, source):
            self.order_banned[self._slot(self.path[at], mover)] = until
        passed = self.path[target]
        self._move(mover, self.way[mover], passed if source < target else self.previous[passed])

    def _try_way(self, operation: int, way: int, at_random: bool) -> None:
        """Each place on its machine that is neither after a successor nor before a predecessor."""
        machine, kind = self.way_machine[way], self.way_family[way]
        ready, after = self.ready[operation], self.after[operation]
        finish = self.head[operation] + self.lasts[operation]
        previous, best, least = self.count, self.count, FAR
        following = self.first_on[machine] if machine >= 0 else self.count
        while True:
            if following == operation:
                following = self.following[operation]
            is_end = following == self.count
            if (
                is_end
                or self.head[following] + self.lasts[following] > ready
                or self.tail[following] - self.lasts[following] < self.tail[operation]
            ):
                start, rest = self.head[previous] + self.lasts[previous], self.tail[following]
                if self.has_setups and machine >= 0 and self.families[machine]:
                    start += self._setup(machine, self.kind[previous], kind)
                    rest += self._setup(machine, kind, self.kind[following])
                if max(start, ready) + max(rest, after) < least:
                    best, least = previous, max(start, ready) + max(rest, after)
            self.work += 2
            if is_end or (self.head[following] >= finish and self.tail[following] <= after):
                break
            previous, following = following, self.following[following]
        is_banned = self.way_banned[way] > self.moves
        if least < FAR and self._offer(least + self.way_length[way], is_banned, at_random):
            self.mover, self.move_to, self.move_way = operation, best, way
