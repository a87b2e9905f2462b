"""A scheduling problem as variables and a few kinds of constraint. See `layout` for the terms."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple, Self

from ozone.engines.layout import ALWAYS, FAR, ZERO

Arc = tuple[int, int, int, int, int]  # if both conditions hold: head >= tail + weight
Literal = tuple[int, int]  # a side, and the least that it is
Moment = tuple[int, int]  # a variable, and an offset from it
Term = tuple[int, int]  # a factor above 0, and a side
Values = Sequence[int]  # by side


class Pool(NamedTuple):
    """A resource. `setups[a][b]` is the least gap from a use of family a to a later one of b."""

    capacity: int
    setups: Sequence[Sequence[int]] = ()


class Use(NamedTuple):
    """If its condition holds, it lasts at least `length`, which is above 0."""

    pool: int
    start: Moment
    finish: Moment
    length: int
    amount: int
    condition: int = ALWAYS
    family: int = 0


class Choice(NamedTuple):
    """Exactly one option holds if `condition` does, and otherwise none.

    It falls due at the variable `start`, and `lengths` are the least durations of alternatives. A
    choice with no lengths only records how the times turn out, such as which child comes first.
    """

    condition: int
    options: list[int]
    lengths: list[int]
    start: int
    finish: int


class ScaledArc(NamedTuple):
    """If both conditions hold, a rule of the scales does. `reach` is a guess at its length."""

    tail: int
    head: int
    rule: int
    when: int
    also: int
    reach: int


class Window(NamedTuple):
    """If the condition holds, the moment lies in one of the ranges. It becomes a scaled arc too."""

    moment: Moment
    ranges: Sequence[tuple[Any, Any]]
    condition: int


class Sum(NamedTuple):
    terms: list[Term]
    limit: int


class Problem:
    """The least sum of `objective` is sought."""

    def __init__(self) -> None:
        self.low = [0, 0]
        self.times: list[int] = []  # the variables that are not conditions
        self.arcs: list[Arc] = []
        self.scaled: list[ScaledArc] = []
        self.windows: list[Window] = []
        self.scales: Any = None
        self.pools: list[Pool] = []
        self.uses: list[Use] = []
        self.choices: list[Choice] = []  # each after the one that it depends on
        self.sums: list[Sum] = []
        self.clauses: list[list[Literal]] = []
        self.objective: list[Term] = []
        self.makespan = ZERO
        self.horizon = 0
        # Hints for the solver: conditions to try first, and values to prefer to the least.
        self.wishes: list[int] = []
        self.aims: dict[int, int] = {}

    def copy(self) -> Self:
        twin = copy(self)
        vars(twin).update(
            {
                name: part.copy()
                for name, part in vars(self).items()
                if isinstance(part, list | dict)
            }
        )
        return twin

    def new_time(self, least: int, most: int = FAR) -> int:
        self.times.append(len(self.low))
        self.low += (least, -most)
        return self.times[-1]

    def new_condition(self) -> int:
        self.low += (0, -1)
        return len(self.low) - 2

    def require(
        self, tail: Moment, head: Moment, lag: int, when: int = ALWAYS, also: int = ALWAYS
    ) -> None:
        """`head >= tail + lag`, if both conditions hold."""
        source, target, weight = tail[0], head[0], tail[1] + lag - head[1]
        if source == target:
            if weight <= 0:
                return
            source = target = ZERO
        if when in (ALWAYS, also):
            when, also = also, ALWAYS
        self.arcs.append((source, target, weight, when, also))

    def equate(self, one: Moment, other: Moment, when: int = ALWAYS, also: int = ALWAYS) -> None:
        self.require(one, other, 0, when, also)
        self.require(other, one, 0, when, also)

    def choose(self, condition: int, lengths: list[int], start: int, finish: int) -> list[int]:
        """The conditions of a new choice's alternatives."""
        options = self.distinguish(condition, len(lengths), start)
        if len(options) > 1:
            self.choices[-1] = Choice(condition, options, lengths, start, finish)
        return options

    def distinguish(self, condition: int, cases: int, due: int) -> list[int]:
        """The conditions of cases, of which it is clear by the variable `due` which holds."""
        if cases == 1:
            return [condition]
        self.choices.append(
            Choice(condition, [self.new_condition() for _ in range(cases)], [], due, due)
        )
        return self.choices[-1].options

    def limit_times(self, base: int = 0) -> None:
        """Give the times a horizon that cuts off no best solution.

        After the last date in the problem, any tick that no arc, use or setup spans can be cut
        out of a schedule, at no cost. With scaled arcs that is not so, and the horizon is a guess.
        """
        low, reach = self.low, [0] * len(self.low)
        for tail, _, weight, _, _ in self.arcs:
            if weight > reach[tail]:
                reach[tail] = weight
        for arc in self.scaled:
            reach[arc.tail] += 2 * arc.reach
        setups = [max(map(max, pool.setups), default=0) for pool in self.pools]
        for use in self.uses:
            variable, offset = use.finish if use.finish[1] < FAR else use.start
            reach[variable] = max(reach[variable], offset + setups[use.pool])
        self.horizon = max([base, *(low[each] for each in self.times)]) + sum(reach)
        for each in self.times:
            low[each + 1] = max(low[each + 1], -self.horizon)

    def magnitude(self) -> int:
        """The most that any time or sum can come to."""
        low = self.low
        sums = (self.objective, *(each.terms for each in self.sums))
        totals = (sum(n * max(abs(low[x]), abs(low[x ^ 1])) for n, x in terms) for terms in sums)
        return max(self.horizon, sum(use.amount for use in self.uses), *totals)

    def score(self, values: Values) -> int:
        return sum(factor * values[side] for factor, side in self.objective)

    def keeps_arcs(self, values: Values) -> bool:
        broken = (arc for arc in self.arcs if values[arc[0]] + arc[2] > values[arc[1]])
        return not any(holds(arc[3], values) and holds(arc[4], values) for arc in broken)

    def completed(self, known: Mapping[int, int]) -> list[int]:
        """All values, given those of the activities: the rest only record or measure them."""
        values = [0] * len(self.low)

        def assign(variable: int, value: int) -> None:
            values[variable], values[variable + 1] = value, -value

        for variable in range(2, len(values), 2):
            assign(variable, known.get(variable, self.low[variable]))
        failing = [arc for arc in self.arcs if values[arc[0]] + arc[2] > values[arc[1]]]
        broken = {arc[3] for arc in failing if holds(arc[4], values)}
        for wish in broken.intersection(self.wishes) - known.keys():
            assign(wish & ~1, wish & 1)
        for condition, options, *_ in self.choices:
            if options[0] not in known and holds(condition, values):
                assign(next((each for each in options if each not in broken), options[0]), 1)
        for tail, head, weight, when, also in self.arcs:
            if head != ZERO and head not in known and holds(when, values) and holds(also, values):
                assign(head, max(values[head], values[tail] + weight))
        return values


def holds(condition: int, values: Values) -> bool:
    return values[condition] + (condition & 1) > 0


def truth(condition: int) -> Literal:
    return condition, 1 - (condition & 1)
