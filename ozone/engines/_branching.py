"""Which decision the solver makes next."""

from array import array
from typing import TYPE_CHECKING

from ozone.engines._arrays import column
from ozone.engines._learning import Learning
from ozone.engines.layout import DECIDED, FAR, ZERO

if TYPE_CHECKING:
    from ozone.engines.tables import Tables


class Branching(Learning):
    """Recent failures come first. Without any it builds a schedule from the front.

    `guide` holds the best solution; or until there is one, the last values tried.
    """

    def __init__(self, tables: "Tables", seed: int, variables: int) -> None:
        """The variables from `variables` on only help to propagate, and need no value."""
        super().__init__(tables, seed)
        problem = tables.problem
        self.variables = variables
        starts = {*tables.begin[::2], *tables.choice_start, *problem.aims} - {ZERO}
        self.tasks = column(each for each in tables.order if each in starts)
        self.task_count = len(self.tasks)
        self.in_turn = False  # whether the tasks go in their order, and not by time
        rest = {*range(2, variables, 2)} - {*tables.order}
        self.rest = column([*tables.order, *sorted(rest)])
        self.rest_count = len(self.rest)
        self.wishes = column(problem.wishes)
        self.wish_count = len(self.wishes)
        self.aim = column(problem.aims.get(side, -FAR) for side in range(self.sides))
        self.guide = tables.low[:]
        self.choice_at = self.wish_at = self.rest_at = 0

    def take_in_turn(self, tasks: "array[int]") -> None:
        """Seek the solution in which the first of these is earliest, then the second, and so on."""
        self.tasks, self.task_count, self.in_turn = tasks, len(tasks), True

    def _on_undo(self, side: int) -> None:
        variable = side & ~1
        if self.score == FAR and self.low[side] + self.low[side ^ 1] == 0:
            self.guide[variable] = self.low[variable]
        if self.activity[variable] and not self.active.slot[variable]:
            self.active.offer(variable, self.activity[variable])
        self.choice_at = self.wish_at = self.rest_at = 0

    def _is_open(self, side: int) -> bool:
        return self.low[side] + self.low[side ^ 1] < 0

    def _decide(self, side: int, value: int) -> bool:
        self.level += 1
        self.level_from[self.level] = self.events
        self._raise(side, value, DECIDED, 0)
        return True

    def _branch(self) -> bool:
        """False when every variable has its value."""
        if self.in_turn:
            return self._fix_next_task() or self._make_choice() or self._fix_rest()
        return (
            self._split_active()
            or self._grant_wish()
            or self._make_choice()
            or self._fix_next_task()
            or self._fix_rest()
        )

    def _split_active(self) -> bool:
        while not self.active.is_empty():
            variable = self.active.pop()
            split = self.split[variable]
            self.work += 10
            if self.low[variable] < split <= -self.low[variable ^ 1]:
                if self.guide[variable] >= split:
                    return self._decide(variable, split)
                return self._decide(variable ^ 1, 1 - split)
        return False

    def _grant_wish(self) -> bool:
        while self.wish_at < self.wish_count:
            wish = self.wishes[self.wish_at]
            self.wish_at += 1
            self.work += 1
            if self._is_open(wish):
                return self._decide(wish, 1 - (wish & 1))
        return False

    def _make_choice(self) -> bool:
        while self.choice_at < self.choices:
            best = -1
            for at in range(
                self.options_from[self.choice_at], self.options_from[self.choice_at + 1]
            ):
                self.work += 1
                if self._is_open(self.option[at]) and (best < 0 or self._looks_better(at, best)):
                    best = at
            self.choice_at += 1
            if best >= 0:
                return self._decide(self.option[best], 1)
        return False

    def _looks_better(self, one: int, other: int) -> bool:
        if self.guide[self.option[one]] != self.guide[self.option[other]]:
            return self.guide[self.option[one]] > 0
        return self.option_length[one] < self.option_length[other]

    def _fix_next_task(self) -> bool:
        best = ZERO
        self.work += self.task_count
        for at in range(self.task_count):
            task = self.tasks[at]
            if self.low[task] + self.low[task ^ 1] < 0:
                if self.in_turn:
                    return self._fix(task)
                if not best or self._is_sooner(task, best):
                    best = task
        return best != ZERO and self._fix(best)

    def _is_sooner(self, task: int, other: int) -> bool:
        if self.low[task] != self.low[other]:
            return self.low[task] < self.low[other]
        return self.low[task ^ 1] > self.low[other ^ 1]

    def _fix_rest(self) -> bool:
        while self.rest_at < self.rest_count:
            self.work += 1
            if self._is_open(self.rest[self.rest_at]):
                return self._fix(self.rest[self.rest_at])
            self.rest_at += 1
        return False

    def _fix(self, variable: int) -> bool:
        if self.aim[variable] > self.low[variable]:
            return self._decide(variable, min(self.aim[variable], -self.low[variable ^ 1]))
        return self._decide(variable ^ 1, -self.low[variable])

    def _take_up(self) -> None:
        for variable in range(self.sides >> 1):
            self.guide[2 * variable] = self.values[2 * variable]
        for variable in range(self.variables >> 1, self.sides >> 1):
            self.guide[2 * variable] = self._fits_guide(2 * variable)
        self.work += 2 * self.sides

    def _fits_guide(self, condition: int) -> bool:
        """Whether the best solution keeps the arcs that depend on a helping condition."""
        for at in range(self.woken_from[condition], self.woken_from[condition + 1]):
            half = self.woken[at]
            if self.values[self.source[half]] + self.weight[half] > self.values[self.target[half]]:
                return False
        return True
