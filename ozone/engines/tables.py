"""A problem as columns, which all the engines read and none changes."""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, chain
from operator import attrgetter

from ozone.engines._arrays import column, components, gathered, grouped, tails, zeros
from ozone.engines.layout import ALWAYS, FAR
from ozone.engines.problem import Problem
from ozone.kernel._scales import Scales


class Tables:
    """A name that ends in `_from` indexes a list of lists: row k is `[from[k], from[k + 1])`.

    An arc is two *halves*: one from its tail to its head, and one between their negations.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.low = column(problem.low)
        self._lay_arcs()
        self._lay_rules()
        self._lay_uses()
        self._lay_choices()
        self._lay_sums()
        rank = components(self.arcs_from, self.target, self.weight, 0)
        # Along the arcs that are not negative, and parents first where those form a loop.
        self.order = column(sorted(problem.times, key=rank.__getitem__, reverse=True))

    def _lay_arcs(self) -> None:
        flat = column(chain.from_iterable(self.problem.arcs))
        tail, head, weight, when, also = (flat[at::5] for at in range(5))
        source = tail + column([side ^ 1 for side in head])
        self.arcs_from, halves = grouped(source, len(self.low))
        self.source = gathered(source, halves)
        self.target = gathered(head + column([side ^ 1 for side in tail]), halves)
        self.weight, self.when, self.also = (
            gathered(each * 2, halves) for each in (weight, when, also)
        )
        self.woken_from, places = grouped(self.when + self.also, len(self.low))
        self.woken = gathered(column(range(len(halves))) * 2, places)

    def _lay_rules(self) -> None:
        """The scaled arcs, as halves like the plain ones."""
        self.scales = self.problem.scales or Scales()
        halves = sorted(
            half
            for tail, head, rule, when, also, _ in self.problem.scaled
            for half in (
                (tail, head, 2 * rule, when, also),
                (head ^ 1, tail ^ 1, 2 * rule + 1, when, also),
            )
        )
        self.rule_source, self.rule_target, self.rule, self.rule_when, self.rule_also = (
            column(half[at] for half in halves) for at in range(5)
        )
        self.rules_from = self.index(self.rule_source)[0]
        self.rules_woken_from, places = self.index(self.rule_when + self.rule_also)
        self.rules_woken = column(place % len(halves) for place in places)

    def _lay_uses(self) -> None:
        pools = self.problem.pools
        uses = sorted(self.problem.uses, key=lambda use: (use.pool, -use.amount))
        self.pool_from = column(2 * at for at in self.index((u.pool for u in uses), len(pools))[0])
        self.begin = _both_ways([u.start[0] for u in uses], [u.finish[0] ^ 1 for u in uses])
        self.offset = _both_ways([u.start[1] for u in uses], [-u.finish[1] for u in uses])
        fields = ("pool", "length", "amount", "condition", "family")
        self.pool, self.length, self.amount, self.present, self.family = (
            _both_ways(each, each) for each in ([*map(attrgetter(name), uses)] for name in fields)
        )
        self.capacity = column(pool.capacity for pool in pools)
        self.families = column(len(pool.setups) for pool in pools)
        self.setups = column(gap for pool in pools for row in pool.setups for gap in row)
        self.setups_from = _starts(len(pool.setups) ** 2 for pool in pools)
        self.longest_setup = column(max(map(max, pool.setups), default=0) for pool in pools)

    def _lay_choices(self) -> None:
        choices = self.problem.choices
        self.options_from = _starts(len(choice.options) for choice in choices)
        self.option = column(option for choice in choices for option in choice.options)
        self.option_length = column(
            n for each in choices for n in each.lengths or [0] * len(each.options)
        )
        self.choice_when = column(choice.condition for choice in choices)
        self.choice_start = column(choice.start for choice in choices)

    def _lay_sums(self) -> None:
        """The objective comes last, as a sum with no limit."""
        sums = [*self.problem.sums, (self.problem.objective, FAR)]
        self.terms_from = _starts(len(terms) for terms, _ in sums)
        self.factor = column(factor for terms, _ in sums for factor, _ in terms)
        self.term = column(side for terms, _ in sums for _, side in terms)
        self.sum_of = column(at for at, (terms, _) in enumerate(sums) for _ in terms)
        self.limit = column(limit for _, limit in sums)

    def index(self, keys: Iterable[int], count: int = -1) -> "tuple[array[int], array[int]]":
        """Where each key stands among `keys`. By default the keys are sides."""
        return grouped(column(keys), len(self.low) if count < 0 else count)

    @cached_property
    def component(self) -> "array[int]":
        """Variables that share one are on a loop of arcs: a cycle structure."""
        return components(self.arcs_from, self.target, self.weight, -FAR)

    @cached_property
    def on_loop(self) -> "array[int]":
        sizes = Counter(self.component)
        return column(sizes[each] > 1 for each in self.component)

    def tails(self, sure: bool) -> "array[int]":
        """How long the arcs go on after each variable: all of them, or the unconditional ones."""
        counts = column(not sure or when == ALWAYS for when in self.when)
        makespan = self.problem.makespan
        after = {side for _, side in self.problem.objective} - {makespan} if sure else set()
        order = column(each for each in self.order if each not in after)
        return tails(self.arcs_from, self.target, self.weight, counts, order)


def _both_ways(forward: Sequence[int], backward: Sequence[int]) -> "array[int]":
    both = zeros(2 * len(forward))
    both[::2], both[1::2] = column(forward), column(backward)
    return both


def _starts(sizes: Iterable[int]) -> "array[int]":
    return column(accumulate(sizes, initial=0))
