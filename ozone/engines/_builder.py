"""From a list of the variables to a schedule: each in turn gets the first time that has room.

A variable that an arc drags along after it was placed is lifted, and placed again. That is the
unscheduling step, and it makes any list valid, maximum lags or not.
"""

from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._timelines import Timelines
from ozone.engines.layout import ALWAYS, FAR, GREEDY, LONGEST, ZERO

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

OPEN, MADE = 0, 1
PATIENCE = 40  # times the work of an undisturbed pass, after which a list is given up
STUBBORN = 8  # lifts of one variable, after which it leaps ahead


class Builder(Timelines):
    """With `flip` 1 it works on the negated variables, and so packs a schedule to the right."""

    def __init__(self, tables: "Tables", seed: int) -> None:
        super().__init__(tables, seed)
        ends = (tables.begin[use ^ 1] ^ 1 for use in range(len(tables.begin)))
        self.ending_from, self.ending = tables.index(ends)
        self.needing_from, self.needing = tables.index(tables.present)
        self.due_from, self.due = tables.index(tables.choice_start)
        self.drawing_from, self.drawing = tables.index(tables.term)
        choices = tables.problem.choices
        owners = {option: at for at, each in enumerate(choices) for option in each.options}
        self.above = column(owners.get(each.condition, -1) for each in choices)
        self.is_decision = column(bool(each.lengths) for each in choices)
        self.on_loop = tables.on_loop
        self.horizon = min(2 * tables.problem.horizon, 2 * LONGEST)

        self.sequence = column(tables.order)
        self.picked = column([GREEDY] * self.choices)
        self.time = zeros(self.sides)  # and 1 for each condition that holds
        self.position = zeros(self.sides)
        self.placed, self.lifts = zeros(self.sides), zeros(self.sides)
        self.status = zeros(self.choices)
        self.drawn = zeros(self.sums + 1)
        self.queue, self.queued = zeros(self.sides), zeros(self.sides)
        self.queue_head = self.queue_size = 0
        self.cursor = 0
        self.flip = 0
        self.patience = PATIENCE
        self.allowance = 0
        self.frontier = 0  # the last finish that is booked
        self.excess = 0  # by how much the last schedule misses deadlines and stocks
        self.cost = 0

    def _holds(self, condition: int) -> bool:
        return condition == ALWAYS or self.time[condition] > 0

    def _build(self, flip: int) -> bool:
        """Backward, the choices stay as they are, and so does each term of the objective."""
        self._reset(flip)
        self.allowance = self.patience * (self.times + self.arcs_from[self.sides] // 2 + 50)
        for at in range(self.ending_from[flip], self.ending_from[flip + 1]):
            use = self.ending[at]
            self._book(use, self.offset[use], -self.offset[use ^ 1])
        for at in range(self.due_from[ZERO], self.due_from[ZERO + 1]):
            self._make_due(self.due[at])
        if not self._spread(ZERO ^ flip):
            return False
        while self.cursor < self.times:
            side = self.sequence[self.cursor] ^ flip
            if self.placed[side]:
                self.cursor += 1
            elif not self._place(side):
                return False
        if not flip:
            self._assess()
        return True

    def _reset(self, flip: int) -> None:
        self._clear()
        self.flip = flip
        self.cursor = self.queue_size = 0
        self.frontier = -FAR
        for at in range(self.times):
            side = self.sequence[at] ^ flip
            self.time[side] = self.floor[side]
            self.position[side] = at
            self.placed[side] = self.queued[side] = self.lifts[side] = 0
        self.work += 2 * self.times
        if flip:
            for at in range(self.terms_from[self.sums], self.terms_from[self.sums + 1]):
                self.time[self.term[at] ^ 1] = -self.time[self.term[at]]
            return
        for at in range(self.options_from[self.choices]):
            self.time[self.option[at]] = 0
        for choice in range(self.choices):
            self.status[choice] = OPEN
        for at in range(self.sums):
            self.drawn[at] = 0

    def _place(self, side: int) -> bool:
        for at in range(self.due_from[side], self.due_from[side + 1]):
            self._make_due(self.due[at])
        first, last = self.ending_from[side], self.ending_from[side + 1]
        time = self.time[side]
        # Trying every gap in a crowded past takes too long, and there is room beyond the frontier.
        if self.lifts[side] >= STUBBORN + self.patience // PATIENCE and time < self.frontier:
            time += (self.frontier - time + 1) // 2
            self.lifts[side] = STUBBORN // 2
        at, agreed = first, 0
        while agreed < last - first and time <= self.horizon:
            use = self.ending[at]
            agreed += 1
            if self.begin[use] == side and self._holds(self.present[use]):
                found = self._earliest(use, time + self.offset[use], self.length[use])
                if found > time + self.offset[use]:
                    time, agreed = found - self.offset[use], 1
            at = at + 1 if at + 1 < last else first
        self.time[side] = time
        if time > self.horizon:
            return False
        if self.has_rules and self._is_off_calendar(side):
            self.allowance -= 1
            return self.allowance >= 0
        for at in range(first, last):
            use = self.ending[at]
            if self.begin[use] != side and self._holds(self.present[use]):
                if self._delays_start(use, time - self.offset[use ^ 1]):
                    return self._spread(self.begin[use])
        for at in range(first, last):
            use = self.ending[at]
            start = self.time[self.begin[use]] + self.offset[use]
            if self._holds(self.present[use]) and start < time - self.offset[use ^ 1]:
                self.frontier = max(self.frontier, time - self.offset[use ^ 1])
                if not self._book(use, start, time - self.offset[use ^ 1]):
                    return False
        self.placed[side] = 1
        return self._spread(side)

    def _is_off_calendar(self, side: int) -> bool:
        """If so, it is moved on, and waits to be placed again."""
        time = self.time[side]
        for half in range(self.rules_from[side], self.rules_from[side + 1]):
            if self.rule_target[half] == side:
                self.time[side] = max(self.time[side], self._by_rule(half))
        return self.time[side] > time

    def _by_rule(self, half: int) -> int:
        if self._holds(self.rule_when[half]) and self._holds(self.rule_also[half]):
            return self._reached(self.rule[half], self.time[self.rule_source[half]])
        return -FAR

    def _follow_rule(self, half: int) -> None:
        time = self._by_rule(half)
        if self.rule_target[half] > 1 and time > self.time[self.rule_target[half]]:
            self._delay(self.rule_target[half], time)

    def _delays_start(self, use: int, finish: int) -> bool:
        """A use whose length is not fixed finds out at its finish whether it had room."""
        start = self.time[self.begin[use]] + self.offset[use]
        found = self._earliest(use, start, finish - start) if start < finish else start
        if found > start:
            self._delay(self.begin[use], found - self.offset[use])
        return found > start

    def _delay(self, side: int, time: int) -> None:
        self.time[side] = time
        if (self.placed[side] or self.on_loop[side]) and not self.queued[side]:
            at = self.queue_head + self.queue_size
            self.queue[at if at < self.sides else at - self.sides] = side
            self.queue_size += 1
            self.queued[side] = 1
        if self.placed[side]:
            self._lift(side)

    def _lift(self, side: int) -> None:
        self.placed[side] = 0
        self.lifts[side] += 1
        self.cursor = min(self.cursor, self.position[side])
        for at in range(self.ending_from[side], self.ending_from[side + 1]):
            self._unbook(self.ending[at])

    def _spread(self, side: int) -> bool:
        """Follow the arcs from a side, and on from whatever is placed or on a loop."""
        while True:
            time = self.time[side]
            count = self.arcs_from[side + 1] - self.arcs_from[side]
            self.work += 4 + count
            self.allowance -= 1 + count
            if self.allowance < 0 or time > self.horizon:
                return False
            for half in range(self.arcs_from[side], self.arcs_from[side + 1]):
                if time + self.weight[half] > self.time[self.target[half]]:
                    self._follow(half)
            for half in range(self.rules_from[side], self.rules_from[side + 1]):
                self._follow_rule(half)
            if not self.queue_size:
                return True
            side = self.queue[self.queue_head]
            self.queued[side] = 0
            self.queue_head = self.queue_head + 1 if self.queue_head + 1 < self.sides else 0
            self.queue_size -= 1

    def _follow(self, half: int) -> None:
        if self.target[half] > 1 and self._holds(self.when[half]) and self._holds(self.also[half]):
            self._delay(self.target[half], self.time[self.source[half]] + self.weight[half])

    def _make_due(self, choice: int) -> None:
        """Make a choice, after those that it depends on."""
        while self.status[choice] == OPEN:
            top = choice
            while self.above[top] >= 0 and self.status[self.above[top]] == OPEN:
                top = self.above[top]
            self.status[top] = MADE
            if self._holds(self.choice_when[top]):
                if self.picked[top] == GREEDY or not self.is_decision[top]:
                    self.picked[top] = self._best_option(top)
                self._take(self.option[self.picked[top]])

    def _take(self, option: int) -> None:
        self.time[option] = 1
        for at in range(self.drawing_from[option], self.drawing_from[option + 1]):
            self.drawn[self.sum_of[self.drawing[at]]] += self.factor[self.drawing[at]]
        for at in range(self.needing_from[option], self.needing_from[option + 1]):
            end = self.begin[self.needing[at] ^ 1] ^ 1
            if self.placed[end] and not end & 1:
                self._lift(end)
        for at in range(self.woken_from[option], self.woken_from[option + 1]):
            half = self.woken[at]
            if not self.source[half] & 1:
                if self.time[self.source[half]] + self.weight[half] > self.time[self.target[half]]:
                    self._follow(half)
        for at in range(self.rules_woken_from[option], self.rules_woken_from[option + 1]):
            if not self.rule[self.rules_woken[at]] & 1:
                self._follow_rule(self.rules_woken[at])
        self.work += 20

    def _best_option(self, choice: int) -> int:
        best, least = self.options_from[choice], 4 * FAR
        for at in range(self.options_from[choice], self.options_from[choice + 1]):
            burden = self._burden(self.option[at], self.choice_start[choice])
            if burden + self.option_length[at] < least:
                best, least = at, burden + self.option_length[at]
        return best

    def _burden(self, option: int, side: int) -> int:
        """A guess at when it could start, plus its cost and how far it would push what is placed.

        FAR more if it looks hopeless.
        """
        start, latest, extra = self.time[side], FAR, 0
        for at in range(self.woken_from[option], self.woken_from[option + 1]):
            half = self.woken[at]
            if self._holds(self.when[half] ^ self.also[half] ^ option):
                if self.target[half] == side:
                    start = max(start, self.time[self.source[half]] + self.weight[half])
                elif self.source[half] == side and self.target[half] == ZERO:
                    latest = min(latest, -self.weight[half])
                elif self.placed[self.target[half]]:
                    push = (
                        self.time[self.source[half]]
                        + self.weight[half]
                        - self.time[self.target[half]]
                    )
                    extra = max(extra, push)
        for at in range(self.needing_from[option], self.needing_from[option + 1]):
            use = self.needing[at]
            if self.begin[use] == side and start <= self.horizon:
                start = self._earliest(use, start, self.length[use])
        for at in range(self.drawing_from[option], self.drawing_from[option + 1]):
            total, amount = self.sum_of[self.drawing[at]], self.factor[self.drawing[at]]
            if total == self.sums:
                extra += amount
            elif self.drawn[total] + amount > self.limit[total]:
                latest = -1
        return start + extra + (FAR if start > latest else 0)

    def _assess(self) -> None:
        excess = 0
        for at in range(self.times):
            side = self.order[at]
            excess = min(FAR, excess + max(0, self.time[side] + self.floor[side ^ 1]))
        for half in range(self.arcs_from[1], self.arcs_from[2]):
            if self._holds(self.when[half]) and self._holds(self.also[half]):
                late = self.time[self.target[half] ^ 1] + self.weight[half]
                excess = min(FAR, excess + max(0, late))
        for half in range(self.rules_from[1], self.rules_from[2]):
            late = self._by_rule(half) + self.time[self.rule_target[half] ^ 1]
            excess = min(FAR, excess + max(0, late))
        for total in range(self.sums):
            excess = min(FAR, excess + max(0, self.drawn[total] - self.limit[total]))
        self.excess, self.cost = excess, 0
        for at in range(self.terms_from[self.sums], self.terms_from[self.sums + 1]):
            self.cost += self.factor[at] * min(
                self.time[self.term[at]], -self.floor[self.term[at] ^ 1]
            )
