"""The steps by which a bound came to its value."""

from collections import defaultdict, deque
from math import inf
from typing import NamedTuple

from ozone.explain.loops import Hop, hop_of
from ozone.kernel.layout import (
    BY_FLOOR,
    BY_HULL,
    CALLBACK,
    FILTERED,
    HULL,
    HULLED,
    JUMPED,
    NEVER,
    ORIGIN,
    UNBOUNDED,
)
from ozone.kernel.reading import Ancestry, hull_members, source_of
from ozone.network.constraints import Kind
from ozone.network.network import Network

REPLAYED_RISES = 20  # of each bound, past which a loop is told as it stands


class Step(NamedTuple):
    """How a bound came to a value: along `hop`, or with no hop by its hooks and resources."""

    bound: int
    value: int
    hop: Hop | None
    is_hull: bool = False


def trace(network: Network, bound: int, most: float = inf) -> list[Step]:
    """The last `most` steps that lead to a bound, in order."""
    steps, adds_up = _along_supports(network, bound, most)
    if not adds_up and (replayed := Replay(network, bound).steps()):
        return replayed[-int(min(most, len(replayed))) :]
    return steps


def _along_supports(network: Network, bound: int, most: float) -> tuple[list[Step], bool]:
    """They do not add up if a bound has since moved because of what it caused itself."""
    kernel = network.kernel
    values, supports, flags = kernel.value, kernel.support, kernel.flags
    steps: list[Step] = []
    seen = set()
    adds_up = True
    while bound >> 1 != ORIGIN and bound not in seen and len(steps) < most:
        seen.add(bound)
        half, value = supports[bound], values[bound]
        if half == BY_HULL:
            half = _least_member(network, bound)
        hop = hop_of(network, half) if half != BY_FLOOR else None
        source = source_of(kernel, half) if hop else ORIGIN
        if hop and (rule := kernel.rule[half >> 1]) and flags[bound] & FILTERED:
            reached = network.rules.follow(rule, half & 1, values[source])
            if UNBOUNDED < reached < value:
                steps.append(Step(bound, value, None))
                value = reached
        elif flags[bound] & JUMPED and not (hop and kernel.kind[half] & CALLBACK):
            steps.append(Step(bound, value, None))
            value = values[source] + hop.weight if hop else 0
        if hop:
            steps.append(Step(bound, value, hop, bool(kernel.kind[half] & HULL)))
            adds_up = adds_up and min(NEVER, values[source] + hop.weight) <= values[bound]
        elif not bound & 1 and value == 0:
            steps.append(_at_time_zero(bound))
        bound = source
    return steps[::-1], adds_up and bound not in seen


def _at_time_zero(bound: int) -> Step:
    return Step(bound, 0, Hop(ORIGIN, bound, 0, Kind.GIVEN, None, True))


def _least_member(network: Network, bound: int) -> int:
    kernel = network.kernel

    def rank(half: int) -> tuple[int, int]:
        member = source_of(kernel, half)
        return kernel.value[kernel.scope[member]], kernel.value[member]

    return min(hull_members(kernel, bound), key=rank)


class Rise(NamedTuple):
    step: Step
    cause: "Rise | None"


class Replay:
    """Propagation once more over what a bound rests on, this time keeping every earlier value."""

    def __init__(self, network: Network, goal: int) -> None:
        self.network = network
        self.kernel = kernel = network.kernel
        self.goal = goal
        ancestry = Ancestry(kernel)
        halves, filtered = ancestry.extend([goal])
        self.filtered = set(filtered)
        self.hulls = [bound for bound in sorted(ancestry.seen) if kernel.flags[bound] & HULLED]
        self.leaving = defaultdict(list)
        for half in halves:
            self.leaving[source_of(kernel, half)].append(half)
        self.rises: dict[int, Rise] = {}
        sources = (each for each in ancestry.seen if each == 1 or not each & 1)
        self.queue = deque(sorted({*sources, *filtered}))
        self.allowance = REPLAYED_RISES * (len(ancestry.seen) + 100)

    def steps(self) -> list[Step]:
        """Empty if the goal was not reached."""
        while self._value(self.goal) < self.kernel.value[self.goal]:
            self.allowance -= 1
            # Hulls come last, for they may rest on the very verdict that is being explained.
            if self.allowance < 0 or not (self.queue or any(map(self._revise_hull, self.hulls))):
                return []
            self._scan(self.queue.popleft())
        steps, rise = [], self.rises.get(self.goal)
        while rise:
            steps.append(rise.step)
            rise = rise.cause
        return steps[::-1]

    def _value(self, bound: int) -> int:
        if bound in self.rises:
            return self.rises[bound].step.value
        return UNBOUNDED if bound & 1 and bound >> 1 != ORIGIN else 0

    def _scan(self, source: int) -> None:
        callbacks = self.network.callbacks
        if source in self.filtered and self._value(source) < NEVER:
            value = self._value(source)
            value = self.network.rules.confined(source, value) if self.network.has_rules else value
            self._raise(
                Step(source, callbacks.filter(source, value) if value < NEVER else value, None),
                source,
            )
        value = self._value(source)
        for half in self.leaving[source] if UNBOUNDED < value < NEVER else ():
            reached = value + self.kernel.weight[half >> 1]
            if self.kernel.kind[half] & CALLBACK:
                known = self._value(self.kernel.target[half])
                reached = max(reached, callbacks.follow(half, value, known))
            self._raise(Step(self.kernel.target[half], reached, hop_of(self.network, half)), source)

    def _revise_hull(self, bound: int) -> bool:
        kernel = self.kernel
        members = [(half, source_of(kernel, half)) for half in hull_members(kernel, bound)]
        living = [each for each in members if not kernel.value[kernel.scope[each[1]]]]
        half, member = min(living or members, key=lambda each: self._value(each[1]))
        return self._raise(
            Step(bound, self._value(member), hop_of(self.network, half), True), member
        )

    def _raise(self, step: Step, source: int) -> bool:
        if step.value <= self._value(step.bound):
            return False
        cause = self.rises.get(source)
        if cause is None and source >> 1 != ORIGIN and not source & 1:
            cause = Rise(_at_time_zero(source), None)
        self.rises[step.bound] = Rise(step, cause)
        self.queue.append(step.bound)
        return True
