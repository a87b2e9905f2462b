"""What every engine has: the tables, random numbers, a count of work, and its best solution."""

from array import array
from contextlib import nullcontext
from typing import TYPE_CHECKING

from ozone.engines._arrays import zeros
from ozone.engines.layout import FAR
from ozone.kernel.layout import MISSING

if TYPE_CHECKING:
    from ozone.engines.tables import Tables

try:
    from cython import nogil
except ImportError:
    globals()["nogil"] = nullcontext()

MODULUS = 2**31 - 1  # of the Lehmer generator, whose products fit in 64 bits


class Engine:
    """Work is counted in steps of a few nanoseconds, so that a run does not depend on the clock.

    The columns are explained in `Tables`.
    """

    def __init__(self, tables: "Tables", seed: int) -> None:
        self.sides = len(tables.low)
        self.floor = tables.low
        self.order = tables.order
        self.arcs_from, self.source, self.target = tables.arcs_from, tables.source, tables.target
        self.weight, self.when, self.also = tables.weight, tables.when, tables.also
        self.woken_from, self.woken = tables.woken_from, tables.woken
        self.pool_from, self.pool, self.capacity = tables.pool_from, tables.pool, tables.capacity
        self.begin, self.offset, self.length = tables.begin, tables.offset, tables.length
        self.amount, self.present, self.family = tables.amount, tables.present, tables.family
        self.families, self.setups = tables.families, tables.setups
        self.setups_from, self.longest_setup = tables.setups_from, tables.longest_setup
        self.options_from, self.option = tables.options_from, tables.option
        self.option_length = tables.option_length
        self.choice_when, self.choice_start = tables.choice_when, tables.choice_start
        self.terms_from, self.factor, self.term = tables.terms_from, tables.factor, tables.term
        self.sum_of, self.limit = tables.sum_of, tables.limit
        self.scales = tables.scales
        self.rules_from, self.rule = tables.rules_from, tables.rule
        self.rule_source, self.rule_target = tables.rule_source, tables.rule_target
        self.rule_when, self.rule_also = tables.rule_when, tables.rule_also
        self.rules_woken_from, self.rules_woken = tables.rules_woken_from, tables.rules_woken
        self.has_rules = any(tables.rule)
        self.times = len(tables.order)
        self.pools = len(tables.capacity)
        self.choices = len(tables.choice_when)
        self.sums = len(tables.limit) - 1

        self.state = seed % (MODULUS - 1) + 1
        self.work = 0
        self.values = zeros(self.sides)
        self.score = FAR  # of `values`
        self.bound = 0  # no solution scores less; FAR if there is none

    def run(self, effort: int) -> None:
        """Search for about that much work, while other threads run."""
        stop = self.work + effort
        with nogil:
            self._search(stop)

    def adopt(self, values: "array[int]", score: int) -> None:
        """Take note of a solution that is better than any so far."""
        for side in range(len(values)):
            self.values[side] = values[side]
        self.score = score
        self._take_up()

    def _search(self, stop: int) -> None:
        self.work = stop

    def _take_up(self) -> None:
        """Called when `values` came from elsewhere."""

    def _random(self, count: int) -> int:
        self.state = self.state * 48271 % 2147483647  # a literal divides faster
        return self.state % count

    def _reached(self, rule: int, value: int) -> int:
        """`rule` is twice that of the scales, and one more backward. They end past the horizon."""
        self.work += 10
        reached = self.scales.follow(rule >> 1, rule & 1, value)
        if reached == MISSING:
            return -FAR if rule & 1 else FAR
        return max(-FAR, min(reached, FAR))

    def _setup(self, pool: int, earlier: int, later: int) -> int:
        return self.setups[self.setups_from[pool] + earlier * self.families[pool] + later]

    def _sort(
        self, items: "array[int]", spare: "array[int]", count: int, key: "array[int]"
    ) -> None:
        """A stable merge sort of `items[:count]` by `key[item]`."""
        width = 1
        while width < count:
            left = 0
            while left + width < count:
                middle, end = left + width, min(left + 2 * width, count)
                if key[items[middle - 1]] > key[items[middle]]:
                    for at in range(left, middle):
                        spare[at] = items[at]
                    one, other, at = left, middle, left
                    while one < middle:
                        if other < end and key[items[other]] < key[spare[one]]:
                            items[at] = items[other]
                            other += 1
                        else:
                            items[at] = spare[one]
                            one += 1
                        at += 1
                left = end
            width *= 2
            self.work += count
