"""A complete search with clause learning, which also searches near the best solution.

It runs in episodes. Each begins with a script of decisions: none, a guess at a much better score,
or all of the best solution but a span of time. What one episode learns holds for all.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ozone.engines._arrays import column, zeros
from ozone.engines._branching import Branching
from ozone.engines.layout import DECIDED, FAR, GIVEN, ZERO

if TYPE_CHECKING:
    from ozone.engines.problem import Literal
    from ozone.engines.tables import Tables

PLAIN, PROBE, NEARBY = 0, 1, 2
PLAIN_FAILURES, NEARBY_FAILURES = 60, 40  # in one episode


class Solver(Branching):
    """It stops at each solution, and seeks a better one only after `adopt`.

    `nearby` is the share of work, in hundredths, that goes to searching near the best solution.
    """

    def __init__(
        self, tables: "Tables", seed: int, variables: int, goal: int, timed: list[int]
    ) -> None:
        """`goal` is at least the score. Only the pools in `timed` are timetabled."""
        super().__init__(tables, seed, variables)
        self.goal = goal
        self.makespan = int(tables.problem.makespan)
        self.nearby = 0
        self.candidate = zeros(self.sides)
        self.found = False
        self._link_checks(tables, timed)
        self.script_side = zeros(2 * self.task_count + self.choices + 1)
        self.script_value = zeros(2 * self.task_count + self.choices + 1)
        self.script_size = self.script_at = 0
        self.script_laid = False
        self.by_time, self.spare = column(self.tasks), zeros(self.task_count)
        self.by_time_count = self.task_count
        self.width = 10  # the number of tasks that a nearby episode sets free
        self.episode = PLAIN
        self.episodes = 0
        self.ends_at = 0  # in failures; at once
        self.began_at = self.nearby_work = self.other_work = 0
        self.ceiling = FAR
        self.unreviewed = True

    def _link_checks(self, tables: "Tables", timed: list[int]) -> None:
        """A check is a pool, or `pools` more than a sum."""
        links = {
            (tables.term[at], self.pools + tables.sum_of[at])
            for at in range(tables.terms_from[self.sums])
        }
        for pool in timed:
            for use in range(tables.pool_from[pool], tables.pool_from[pool + 1]):
                links.add((tables.begin[use], pool))
                links.add((tables.begin[use] ^ 1, pool))
                links.add((tables.present[use], pool))
        ordered = sorted(links)
        self.checks_from = tables.index([side for side, _ in ordered])[0]
        self.checks = column([check for _, check in ordered])
        self.all_checks = column([*timed, *range(self.pools, self.pools + self.sums)])
        self.check_count = len(self.all_checks)
        self.waiting, self.is_waiting = zeros(self.check_count + 1), zeros(self.pools + self.sums)
        self.waiting_head = self.waiting_size = 0

    def run(self, effort: int) -> None:
        self.found = False
        if self.cramped:
            self._undo_to(0)
            self.widen_trail()
            self.cramped, self.unreviewed = False, True
        self.widen_clauses(self.sides)
        Branching.run(self, effort)

    def add_clause(self, literals: "Iterable[Literal]") -> None:
        self._undo_to(0)
        self.ends_at = 0
        weakest: dict[int, int] = {}
        for side, value in literals:
            if self.low[side] >= value:
                return
            if value + self.low[side ^ 1] <= 0:
                weakest[side] = min(value, weakest.get(side, value))
        self.widen_clauses(len(weakest) + self.sides)
        end = self.literals_from[self.clauses]
        for side, value in weakest.items():
            self.side[end], self.value[end] = side, value
            end += 1
        if len(weakest) > 1:
            self._close_clause(end, GIVEN)
        elif weakest:
            self.low[self.side[end - 1]] = self.value[end - 1]
            self.unreviewed = True
        else:
            self.bound = self.score

    def _take_up(self) -> None:
        Branching._take_up(self)
        self.ceiling = self.score - 1
        self.ends_at = 0
        self._sort(self.by_time, self.spare, self.by_time_count, self.guide)

    def _search(self, stop: int) -> None:
        while (
            self.work < stop and self.bound < self.score and self._has_room() and not self.cramped
        ):
            if self.unreviewed:
                self._review_all()
            elif not self._propagate(stop):
                if not self.cramped and not self._learn():
                    self.bound = self.score
                self.script_at = 0
            elif self.cursor < self.events or (self.waiting_size and not self._is_scripted()):
                continue
            elif self.failures >= self.ends_at:
                self._end_episode()
            elif not (self._follow_script() or self.waiting_size or self._branch()):
                if self._is_solution():
                    return

    def _review_all(self) -> None:
        self._forget_events()
        self._review(ZERO)
        self._review(ZERO ^ 1)
        for at in range(self.rest_count):
            self._review(self.rest[at])
        for at in range(self.rest_count - 1, -1, -1):
            self._review(self.rest[at] ^ 1)
        for side in range(self.variables, self.sides):
            self._review(side)
        self._queue_all_checks()
        self.unreviewed = False

    def _is_scripted(self) -> bool:
        """While a script is laid, the costly checks wait for its end."""
        return self.level > 0 and self.script_at < self.script_size

    def _propagate(self, stop: int) -> bool:
        while self.work < stop:
            if self.cursor < self.events:
                side = self.raised[self.cursor]
                self.cursor += 1
                old = self.scanned[side]
                if old < self.low[side]:
                    self.scanned[side] = self.low[side]
                    if not (self._wake_clauses(side, old) and self._wake_arcs(side)):
                        return False
                    if self.has_rules and not self._wake_rules(side):
                        return False
                    for at in range(self.checks_from[side], self.checks_from[side + 1]):
                        self._queue_check(self.checks[at])
                    self.work += 4
            elif not self.waiting_size or self._is_scripted():
                break
            elif not self._run_check():
                return False
        return True

    def _queue_check(self, check: int) -> None:
        if not self.is_waiting[check]:
            self.is_waiting[check] = 1
            self.waiting[(self.waiting_head + self.waiting_size) % self.check_count] = check
            self.waiting_size += 1

    def _queue_all_checks(self) -> None:
        for at in range(self.check_count):
            self._queue_check(self.all_checks[at])

    def _run_check(self) -> bool:
        check = self.waiting[self.waiting_head]
        self.waiting_head = (self.waiting_head + 1) % self.check_count
        self.waiting_size -= 1
        self.is_waiting[check] = 0
        return (
            self._check_pool(check) if check < self.pools else self._check_sum(check - self.pools)
        )

    def _is_solution(self) -> bool:
        """A check that waited for a script may have been undone since, so all run once more."""
        self._queue_all_checks()
        if not self._propagate(4 * FAR):
            if not self.cramped and not self._learn():
                self.bound = self.score
            self.script_at = 0
            return False
        for side in range(self.variables):
            self.candidate[side] = self.low[side]
        self.found = True
        return True

    def _end_episode(self) -> None:
        """Each step here is followed by propagation, after which this is called again."""
        self._undo_to(0)
        self.script_size = 0
        if self.cursor < self.events or self.waiting_size:
            return
        if -self.low[self.goal ^ 1] > self.ceiling:
            if not self._raise(self.goal ^ 1, -self.ceiling, DECIDED, 0) and not self.cramped:
                self.bound = self.score
            return
        self._forget_events()
        self.bound = max(self.bound, self.low[self.goal])
        if self.learned >= self.purge_at:
            self._purge()
        self._begin_episode()

    def _begin_episode(self) -> None:
        if self.episode == NEARBY:
            self.nearby_work += self.work - self.began_at
            if self.ends_at > 0:
                self.width = max(4, self.width - 1 - self.width // 16)
        else:
            self.other_work += self.work - self.began_at
        self.began_at = self.work
        self.script_at, self.script_laid = 0, False
        wanted = self.nearby * (self.nearby_work + self.other_work) > 100 * self.nearby_work
        if wanted and self.score < FAR and self.width < self.by_time_count and not self.in_turn:
            self.episode, self.ends_at = NEARBY, self.failures + NEARBY_FAILURES
            self._script_nearby()
            return
        self.episodes += 1
        self.episode = PLAIN
        self.ends_at = self.failures + PLAIN_FAILURES * min(16, self.episodes & -self.episodes)
        if self.episodes % 4 == 1 and self.score < FAR and self.low[self.goal] < self.ceiling:
            self.episode = PROBE
            gap = self.ceiling - self.low[self.goal]
            self._script(self.goal ^ 1, -self.low[self.goal] - (gap >> 1 + self._random(4)))

    def _script(self, side: int, value: int) -> None:
        self.script_side[self.script_size], self.script_value[self.script_size] = side, value
        self.script_size += 1

    def _script_nearby(self) -> None:
        """Before the free span all stays; after it, all moves up by the tick to be gained."""
        first = self._random(self.by_time_count + self.width // 2) - self.width * 3 // 4
        first = max(0, min(first, self.by_time_count - self.width))
        opens = self.guide[self.by_time[first]]
        closes = self.guide[self.by_time[first + self.width - 1]]
        gain = 1 if self.goal == self.makespan else self._random(2)
        for choice in range(self.choices):
            if not opens <= self.guide[self.choice_start[choice]] <= closes:
                for at in range(self.options_from[choice], self.options_from[choice + 1]):
                    if self.guide[self.option[at]]:
                        self._script(self.option[at], 1)
        for at in range(first):
            self._script_task(self.by_time[at], 0)
        for at in range(self.by_time_count - 1, first + self.width - 1, -1):
            self._script_task(self.by_time[at], gain and self.aim[self.by_time[at]] == -FAR)

    def _script_task(self, task: int, gain: int) -> None:
        self._script(task, self.guide[task] - gain)
        self._script(task ^ 1, gain - self.guide[task])

    def _follow_script(self) -> bool:
        """The first time through, a step that cannot be taken is left out; later it ends all."""
        while self.script_at < self.script_size:
            at = self.script_at
            self.script_at += 1
            side, value = self.script_side[at], self.script_value[at]
            self.work += 1
            if value + self.low[side ^ 1] > 0:
                if self.script_laid:
                    self.ends_at = 0
                    self.width += self.episode == NEARBY
                    return True
                self.script_value[at] = -FAR
            elif self.low[side] < value:
                return self._decide(side, value)
        if not self.waiting_size:
            self.script_laid = True
        return False
