"""TSAT: local search on the order of the end points, with weights on the broken constraints."""

from ozone.engines._arrays import column, grouped, zeros
from ozone.qualitative.layout import SOLVED, WORKING

SPACING = 2**30  # between end points, when they are numbered afresh
ZONES = 5  # before an interval, at its start, inside it, at its finish, and after it


class Tsat:
    """A move puts an interval with a broken constraint where it breaks the least weight.

    The end points of its neighbours cut time into *slots*: the points, and the gaps between. Where
    its start and finish are in a neighbour's zones gives their relation by one look-up. A sweep of
    the start over the slots keeps the cost of each finish up to date, as differences.

    Constraint c has the *halves* 2c and 2c + 1, as seen from each of its ends. `zoned` has a label
    for each zone of the start and of the finish.
    """

    def __init__(
        self,
        size: int,
        constraints: list[tuple[int, int, int, int, int]],
        zoned: list[int],
        patience: tuple[int, int, int],
        seed: int,
    ) -> None:
        """A constraint is two intervals, its label, the converse, and what breaking it costs."""
        owners = [end for each in constraints for end in each[:2]]
        if (
            min(owners, default=0) < 0
            or max(owners, default=-1) >= size
            or len(zoned) != ZONES * ZONES
        ):
            raise IndexError("no such interval or zone")
        self.size, self.count = size, len(constraints)
        self.owner = column(owners)
        self.label = column([label for each in constraints for label in each[2:4]])
        self.price = column([each[4] for each in constraints])
        self.zoned = column(zoned)
        halves_from, halves = grouped(column(owners), size)
        self.halves_from, self.halves = halves_from, halves
        # A neighbour's start or finish, by the half that leads to it; nearly in order of time.
        self.marks = column([2 * half + end for half in halves for end in range(2)])
        self.time, self.best = zeros(2 * size), zeros(2 * size)
        self.weight, self.broken = zeros(self.count), zeros(self.count)
        self.trouble = zeros(size)  # the number of its constraints that are broken
        self.slot_of = zeros(4 * self.count)
        self.slot_time, self.change = zeros(8 * size + 8), zeros(8 * size + 8)
        self.max_flats, self.max_weights, self.max_flat_weights = patience
        self.flats = self.increases = self.flat_weights = 0
        self.state = seed % 2147483646 + 1
        self.cost = self.loss = self.work = self.moves = self.turn = self.cost_before = 0
        self.least_loss = -1
        self._restart()

    def run(self, effort: int) -> int:
        stop = self.work + effort
        while self.least_loss and self.work < stop:
            self.work += 1
            if self.trouble[self.turn]:
                self._move(self.turn)
            self.turn += 1
            if self.turn == self.size:
                self._end_sweep()
        return WORKING if self.least_loss else SOLVED

    def _random(self, count: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state % count

    def _restart(self) -> None:
        for one in range(self.size):
            start, finish = self._random(2 * self.size), self._random(2 * self.size)
            self.time[2 * one] = min(start, finish) * SPACING
            self.time[2 * one + 1] = (max(start, finish) + 1) * SPACING
        for constraint in range(self.count):
            self._reweigh(constraint, self.price[constraint])
            self._judge(2 * constraint)
        self.flat_weights = self.increases = 0
        self.cost_before = self.cost
        self._keep_if_best()

    def _end_sweep(self) -> None:
        self.turn = 0
        self.flats += 1
        if self.cost < self.cost_before:
            self.flats = self.flat_weights = 0
        elif self.flats > self.max_flats:
            self.flats = 0
            self.increases += 1
            self.flat_weights += 1
            is_easing = self.increases > self.max_weights
            for each in range(self.count):
                weight = self.weight[each] + self.broken[each] * self.price[each]
                self._reweigh(each, max(self.price[each], weight - is_easing * self.price[each]))
            self.work += 4 * self.count
            if is_easing:
                self.increases = 0
            elif self.flat_weights > self.max_flat_weights:
                self._restart()
        self.cost_before = self.cost

    def _reweigh(self, constraint: int, weight: int) -> None:
        self.cost += self.broken[constraint] * (weight - self.weight[constraint])
        self.weight[constraint] = weight

    def _zone(self, time: int, other: int) -> int:
        start, finish = self.time[2 * other], self.time[2 * other + 1]
        if time < finish:
            return 0 if time < start else 1 if time == start else 2
        return 3 if time == finish else 4

    def _judge(self, half: int) -> None:
        one, other, constraint = self.owner[half], self.owner[half ^ 1], half >> 1
        zones = ZONES * self._zone(self.time[2 * one], other)
        zones += self._zone(self.time[2 * one + 1], other)
        change = (0 if self.zoned[zones] & self.label[half] else 1) - self.broken[constraint]
        self.broken[constraint] += change
        self.trouble[one] += change
        self.trouble[other] += change
        self.cost += change * self.weight[constraint]
        self.loss += change * self.price[constraint]

    def _keep_if_best(self) -> None:
        if self.loss < self.least_loss or self.least_loss < 0:
            self.least_loss = self.loss
            for point in range(2 * self.size):
                self.best[point] = self.time[point]
            self.work += self.size

    def _time_of(self, mark: int) -> int:
        return self.time[2 * self.owner[mark >> 1 ^ 1] + (mark & 1)]

    def _lay_slots(self, first: int, end: int) -> int:
        """The odd slots are points. Returns the number of slots."""
        for at in range(first + 1, end):
            mark, place = self.marks[at], at
            time = self._time_of(mark)
            while place > first and self._time_of(self.marks[place - 1]) > time:
                self.marks[place] = self.marks[place - 1]
                place -= 1
            self.marks[place] = mark
            self.work += 3 + at - place
        slot = -1
        for at in range(first, end):
            time = self._time_of(self.marks[at])
            if slot < 0 or time > self.slot_time[slot]:
                slot += 2
                self.slot_time[slot] = time
            self.slot_of[self.marks[at]] = slot
        return slot + 2

    def _charge(self, half: int, zone: int, sign: int) -> None:
        """Add to each slot of the finish what this half costs, with the start in that zone."""
        start, finish = self.slot_of[2 * half], self.slot_of[2 * half + 1]
        weight, label, before = sign * self.weight[half >> 1], self.label[half], 0
        for other in range(ZONES):
            cost = 0 if self.zoned[ZONES * zone + other] & label else weight
            slot = 0 if other == 0 else start + other - 1 if other < 3 else finish + other - 3
            self.change[slot] += cost - before
            before = cost

    def _move(self, one: int) -> None:
        first, end = 2 * self.halves_from[one], 2 * self.halves_from[one + 1]
        slots = self._lay_slots(first, end)
        for slot in range(slots):
            self.change[slot] = 0
        for at in range(first >> 1, end >> 1):
            self._charge(self.halves[at], 0, 1)
        least, ties, best_start, best_finish = -1, 0, 0, 0
        at = passed = first
        for start in range(slots):
            # At a point its neighbours enter a zone, and in the next gap the zone after it.
            passed, at = (at, at) if start & 1 else (passed, passed)
            while start and at < end and self.slot_of[self.marks[at]] == (start - 1 | 1):
                zone = 2 * (self.marks[at] & 1) + 2 - (start & 1)
                self._charge(self.marks[at] >> 1, zone - 1, -1)
                self._charge(self.marks[at] >> 1, zone, 1)
                at += 1
            cost = 0
            for finish in range(start + (start & 1)):
                cost += self.change[finish]
            for finish in range(start + (start & 1), slots):
                cost += self.change[finish]
                if cost <= least or least < 0:
                    ties = ties + 1 if cost == least else 1
                    least = cost
                    if ties == 1 or not self._random(ties):
                        best_start, best_finish = start, finish
        self.work += slots * slots // 3 + 20 * slots
        self._place(one, best_start, best_finish, slots)

    def _place(self, one: int, start: int, finish: int, slots: int) -> None:
        if self._is_cramped(start, slots) or self._is_cramped(finish, slots):
            self._renumber()
            self._lay_slots(2 * self.halves_from[one], 2 * self.halves_from[one + 1])
        begins, ends = self._time_in(start, slots), self._time_in(finish, slots)
        self.time[2 * one] = min(begins, ends)
        self.time[2 * one + 1] = max(begins, ends) + (begins == ends)
        for at in range(self.halves_from[one], self.halves_from[one + 1]):
            self._judge(self.halves[at])
        self.moves += 1
        self._keep_if_best()

    def _is_cramped(self, slot: int, slots: int) -> bool:
        if slot == 0 or slot == slots - 1:
            return slots > 1 and abs(self.slot_time[max(1, slot - 1)]) > SPACING * SPACING
        return not slot & 1 and self.slot_time[slot + 1] - self.slot_time[slot - 1] < 4

    def _time_in(self, slot: int, slots: int) -> int:
        if slot & 1:
            return self.slot_time[slot]
        low = self.slot_time[slot - 1] if slot else self.slot_time[1] - SPACING
        high = self.slot_time[slot + 1] if slot < slots - 1 else low + SPACING
        return low + 1 + (high - low - 2) // 4096 * self._random(4096)

    def _renumber(self) -> None:
        times = sorted({self.time[point] for point in range(2 * self.size)})
        ranks = {time: rank for rank, time in enumerate(times)}
        for point in range(2 * self.size):
            self.time[point] = ranks[self.time[point]] * SPACING
        self.work += 200 * self.size
