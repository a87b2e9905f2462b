"""A genetic search over lists of variables, each improved by packing right and then left again.

A member of the population is a schedule. Its times are the keys by which its list is sorted.
"""

from array import array
from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._builder import Builder
from ozone.engines.layout import FAR, GREEDY

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

MOST_MEMBERS = 60
MOST_PATIENCE = 200  # for a list, while none has given a schedule
MOST_CELLS = 2_000_000  # in the whole population
STALE_GENERATIONS = 25  # with no better member, after which the search starts afresh


class Evolution(Builder):
    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        tail = tables.tails(sure=False)
        self.urgency = column(-each for each in tail)
        self.span = max(tail) + 1
        self.component = tables.component
        self.key, self.spare, self.kept = zeros(self.sides), zeros(self.sides), zeros(self.sides)
        self.stride = self.times + self.choices
        self.room = max(2, min(MOST_MEMBERS, 12_000 // (self.times + 1) + 8))
        self.room = max(2, min(self.room, MOST_CELLS // (self.stride + 1)))
        self.genes = zeros(self.room * self.stride)
        self.excesses, self.costs, self.marks = zeros(self.room), zeros(self.room), zeros(self.room)
        self.members = 0
        self.attempts = 0
        self.stale = 0

    def construct(self, keys: "array[int]") -> None:
        """Build the one schedule that takes the variables in the order of these keys."""
        for side in range(self.sides):
            self.key[side] = keys[side]
        self._leave_choices_open()
        if self._decode():
            self._keep()

    def _search(self, stop: int) -> None:
        while self.work < stop:
            if self.members < self.room and (self.members < 2 or self.attempts < 3 * self.room):
                self._invent()
            else:
                self._cross(self._parent(), self._parent())
                self._mutate()
            self.attempts += 1
            self.stale += 1
            self.work += 20
            if self._decode():
                self._improve()
                self._keep()
            elif not self.members:
                self.patience = min(MOST_PATIENCE, self.patience + self.patience // 2)
            if self.stale > STALE_GENERATIONS * self.room:
                self.members = self.attempts = self.stale = 0

    def _take_up(self) -> None:
        for side in range(self.sides):
            self.time[side] = self.values[side]
        for choice in range(self.choices):
            for at in range(self.options_from[choice], self.options_from[choice + 1]):
                if self.values[self.option[at]]:
                    self.picked[choice] = at
        self.excess, self.cost = 0, self.score
        self._enlist()
        self._improve()
        self._keep()

    def _leave_choices_open(self) -> None:
        for choice in range(self.choices):
            self.picked[choice] = GREEDY

    def _invent(self) -> None:
        """The most urgent first: exactly so the first time, and afterwards with noise."""
        noise = self.span >> self._random(4) if self.attempts else 0
        for at in range(self.times):
            self.key[self.order[at]] = self.urgency[self.order[at]] + self._random(noise + 1)
        if self.attempts & 1:
            self._gather_loops()
        self._leave_choices_open()
        for choice in range(self.choices if self.attempts else 0):
            if not self._random(8):
                self._pick_any(choice)

    def _gather_loops(self) -> None:
        """A cycle structure that is placed all at once is seldom torn apart."""
        for side in range(self.sides):
            self.spare[side] = FAR
        for at in range(self.times):
            part = self.component[self.order[at]]
            self.spare[part] = min(self.spare[part], self.key[self.order[at]])
        for at in range(self.times):
            self.key[self.order[at]] = self.spare[self.component[self.order[at]]]

    def _pick_any(self, choice: int) -> None:
        first = self.options_from[choice]
        self.picked[choice] = first + self._random(self.options_from[choice + 1] - first)

    def _is_better(self, one: int, other: int) -> bool:
        if self.excesses[one] != self.excesses[other]:
            return self.excesses[one] < self.excesses[other]
        return self.costs[one] < self.costs[other]

    def _parent(self) -> int:
        one, other = self._random(self.members), self._random(self.members)
        return (one if self._is_better(one, other) else other) * self.stride

    def _cross(self, father: int, mother: int) -> None:
        """What the father does in some span of time, in his order, and the rest in the mother's."""
        one = self.genes[father + self._random(self.times)]
        other = self.genes[father + self._random(self.times)]
        opens, closes = min(one, other), max(one, other)
        for at in range(self.times):
            key = self.genes[father + at]
            self.spare[self.order[at]] = father if opens <= key <= closes else mother
            if key < opens:
                key = min(self.genes[mother + at], FAR) - FAR
            elif key > closes:
                key = self.genes[mother + at] + FAR
            self.key[self.order[at]] = key
        for choice in range(self.choices):
            parent = self.spare[self.choice_start[choice]] if self.choice_start[choice] else mother
            self.picked[choice] = self.genes[parent + self.times + choice]

    def _mutate(self) -> None:
        for _ in range(self._random(4)):
            side = self.order[self._random(self.times)]
            self.key[side] = self.key[self.order[self._random(self.times)]]
        for _ in range(self._random(4) if self.choices else 0):
            if self._random(2):
                self._pick_any(self._random(self.choices))
            else:
                self.picked[self._random(self.choices)] = GREEDY

    def _decode(self) -> bool:
        for at in range(self.times):
            side = self.sequence[at] = self.order[at]
            for half in range(self.arcs_from[side], self.arcs_from[side + 1]):
                if self.weight[half] >= 0 and self.key[self.target[half]] < self.key[side]:
                    self.key[self.target[half]] = self.key[side]
        self.work += self.arcs_from[self.sides]
        self._sort(self.sequence, self.spare, self.times, self.key)
        return self._build(0)

    def _improve(self) -> None:
        if self.excess:
            return
        self._keep_if_best()
        cost = self.cost
        for side in range(self.sides):
            self.kept[side] = self.time[side]
        if self._repack(1) and self._repack(0) and not self.excess and self.cost <= cost:
            return
        for side in range(self.sides):
            self.time[side] = self.kept[side]
        self.excess, self.cost = 0, cost

    def _repack(self, flip: int) -> bool:
        """What finishes last in one direction goes first in the other."""
        for at in range(self.times):
            variable = self.sequence[at] = self.order[self.times - 1 - at if flip else at]
            side = variable ^ flip ^ 1
            end = 0
            for each in range(self.ending_from[side], self.ending_from[side + 1]):
                if self._holds(self.present[self.ending[each]]):
                    end = -self.offset[self.ending[each] ^ 1]
                    break
            self.key[variable] = -self.time[side] - end
        self._sort(self.sequence, self.spare, self.times, self.key)
        return self._build(flip)

    def _keep(self) -> None:
        self._keep_if_best()
        self._enlist()

    def _keep_if_best(self) -> None:
        if not self.excess and self.cost < self.score:
            self.score = self.cost
            for variable in range(self.sides >> 1):
                self.values[2 * variable] = self.time[2 * variable]
                self.values[2 * variable + 1] = -self.time[2 * variable]

    def _enlist(self) -> None:
        """In place of the worst member, unless that is better or a twin is there already."""
        mark = 0
        for at in range(self.times):
            mark = (mark * 48271 + self.time[self.order[at]]) % 2147483647
        worst, is_best = 0, True
        for member in range(self.members):
            if self.marks[member] == mark and self.costs[member] == self.cost:
                return
            worst = member if self._is_better(worst, member) else worst
            is_best = is_best and self._beats(member, 0)
        if self.members < self.room:
            worst = self.members
            self.members += 1
        elif not self._beats(worst, 1):
            return
        if is_best:
            self.stale = 0
        self.excesses[worst], self.costs[worst], self.marks[worst] = self.excess, self.cost, mark
        for at in range(self.times):
            self.genes[worst * self.stride + at] = self.time[self.order[at]]
        for choice in range(self.choices):
            self.genes[worst * self.stride + self.times + choice] = self.picked[choice]

    def _beats(self, member: int, margin: int) -> bool:
        if self.excess != self.excesses[member]:
            return self.excess < self.excesses[member]
        return self.cost < self.costs[member] + margin
