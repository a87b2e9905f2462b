"""Where a loop through calendars or units would end, found on the loop alone.

Such a loop can creep a day at a time for ever. Its rules repeat with the calendar, so once all of
it has passed through every pattern that the calendar has, it is proved never to stop.
"""

from collections.abc import Iterator
from math import lcm
from typing import TYPE_CHECKING, NamedTuple

from ozone.calendars.ruler import Counts, Ruler, repeats_by
from ozone.kernel.layout import BY_HULL, GUARDED, HELD, HORIZON, HULL, HULLED, INERT, NEVER
from ozone.kernel.reading import entering, hull_members, source_of

if TYPE_CHECKING:
    from ozone.network.network import Network

ROUNDS_PER_REVIEW = 16
COST_OF_BOUND = 200  # of reading what moves it, in the kernel's scans
MOST_BOUNDS = 500  # in which to look for a loop that gains
MOST_STEPS = 3_000_000  # at one time; the propagator's own limit of work ends the rest


class Step(NamedTuple):
    """`target` is at least the least of `sources`, plus `weight` or by `rule`."""

    sources: tuple[int, ...]
    target: int
    weight: int
    rule: int


def destinations(network: "Network", moving: list[int]) -> Iterator[tuple[int, int]]:
    """Values that `moving` bounds must reach; NEVER for those that would rise without end."""
    kernel = network.kernel
    kernel.work += COST_OF_BOUND * len(moving)
    living = [bound for bound in moving if not kernel.value[kernel.scope[bound]]]
    for backward in (0, 1):
        bounds = {bound for bound in living if bound & 1 == backward}
        if backward:
            # Latest times would creep down from however far a deadline; the earliest tell sooner.
            mirrored = Orbit(network, list(_steps(network, bounds, 1))).run()
            if doomed := [bound ^ 1 for bound, value in mirrored.items() if value == NEVER]:
                yield doomed[0], NEVER
                return
        reached = Orbit(network, list(_steps(network, bounds, 0))).run()
        yield from (
            (bound, value) for bound, value in reached.items() if value > kernel.value[bound]
        )


def _steps(network: "Network", bounds: set[int], mirror: int) -> Iterator[Step]:
    """What has raised these bounds."""
    kernel = network.kernel
    for bound in sorted(bounds, key=kernel.value.__getitem__):
        support = kernel.support[bound]
        for half in {*entering(kernel, bound, HELD), *([support] if support > BY_HULL else [])}:
            half ^= mirror
            if not kernel.kind[half] & (INERT | HULL | (GUARDED if mirror else 0)):
                ends = (source_of(kernel, half),), kernel.target[half]
                yield Step(*ends, kernel.weight[half >> 1], kernel.rule[half >> 1])
        if kernel.flags[bound] & HULLED and not mirror:
            members = (source_of(kernel, half) for half in hull_members(kernel, bound))
            if living := tuple(each for each in members if not kernel.value[kernel.scope[each]]):
                yield Step(living, bound, 0, 0)
        for half in network.rules.domains(bound):
            yield Step((bound ^ mirror,), bound ^ mirror, -HORIZON, kernel.rule[half >> 1])


class Orbit:
    def __init__(self, network: "Network", steps: list[Step]) -> None:
        self.network, self.rules = network, network.rules
        self.steps = _on_loops(steps, {step.target for step in steps})
        self.value = {step.target: network.kernel.value[step.target] for step in self.steps}
        self.origin: dict[int, int] = {}  # the values when all were past every exception
        self.spread = 0

    def run(self) -> dict[int, int]:
        value, kernel = self.value, self.network.kernel
        if endless := self._outrun():
            return dict.fromkeys(endless, NEVER)
        allowance = MOST_STEPS
        while allowance > 0 and any(step.rule for step in self.steps):
            before = {step.target: value[step.target] for step in self.steps}
            for _ in range(ROUNDS_PER_REVIEW):
                if not self._go_round() or any(
                    value[b] + kernel.value[b ^ 1] > 0 or value[b] >= NEVER for b in before
                ):
                    return value
            allowance -= ROUNDS_PER_REVIEW * len(self.steps)
            risen = {bound: value[bound] for bound in before if value[bound] > before[bound]}
            if len(risen) < len(before):
                self.steps, self.origin, self.spread = _on_loops(self.steps, {*risen}), {}, 0
            elif next(iter(risen)) & 1:
                self._skip_periods(risen)
            elif self._has_seen_all(risen):
                return value | dict.fromkeys(risen, NEVER)
        kernel.work += 3 * (MOST_STEPS - allowance)
        return value

    def _go_round(self) -> bool:
        value, follow = self.value, self.rules.follow
        least, most = NEVER, -NEVER
        has_risen = False
        for sources, target, weight, rule in self.steps:
            source = (
                value[sources[0]] if len(sources) == 1 else min(map(value.__getitem__, sources))
            )
            if source >= NEVER:
                break
            reached = source + weight if weight > -HORIZON else -NEVER
            if rule:
                reached = max(reached, follow(rule, target & 1, source))
            if reached > value[target]:
                value[target], has_risen = reached, True
            least, most = min(least, source), max(most, value[target])
        self.spread = max(self.spread, most - least)
        return has_risen

    def _rulers(self) -> set[Ruler]:
        return {self.rules.numbered[step.rule].ruler for step in self.steps if step.rule}

    def _period(self) -> int:
        return lcm(*(each.period for each in self._rulers()))

    def _has_gained(self, period: int) -> bool:
        """Since all were past every exception. The rules repeat, so then it will do so again."""
        return all(self.value[bound] - then >= period for bound, then in self.origin.items())

    def _skip_periods(self, now: dict[int, int]) -> None:
        """Latest times fall only as far as the last exception."""
        if not self.origin:
            self.origin = now
        elif self._has_gained(period := self._period()):
            room = -max(now.values()) - max((each.settled for each in self._rulers()), default=0)
            skipped = max(0, room // period - 2) * period
            self.value.update({bound: value + skipped for bound, value in now.items()})
            self.origin = {}

    def _has_seen_all(self, now: dict[int, int]) -> bool:
        rulers, least = self._rulers(), min(now.values())
        if not self.origin:
            if least > max(each.settled for each in rulers) + 1:
                self.origin, self.spread = now, 0
            return False
        seen_by = repeats_by(rulers, max(self.origin.values()), self.spread) + self.spread
        return least > seen_by or self._has_gained(self._period())

    def _outrun(self) -> set[int]:
        """The bounds after a loop that gains in one calendar or unit, which needs no walking."""
        rules = {step: self.rules.numbered[step.rule] for step in self.steps if step.rule}
        for ruler in (
            {rule.ruler for rule in rules.values()} if len(self.value) <= MOST_BOUNDS else ()
        ):
            is_dense = ruler.counts is Counts.TICKS
            gains = []
            for step in self.steps:
                if step.sources == (step.target,) or len(step.sources) > 1:
                    continue
                if step in rules and rules[step].ruler is ruler:
                    gains.append((step.sources[0], step.target, rules[step].steps + is_dense))
                elif step.weight >= (0 if is_dense else 1):  # a finish may count a tick earlier
                    gains.append((step.sources[0], step.target, 0))
            count, rising = dict.fromkeys(self.value, 0), set(self.value)
            for _ in range(len(count)):
                rising = set()
                for source, target, gain in gains:
                    if count[source] + gain > count[target]:
                        count[target] = count[source] + gain
                        rising.add(target)
                if not rising:
                    break
            if rising:
                return rising
        return set()


def _on_loops(steps: list[Step], bounds: set[int]) -> list[Step]:
    """Without what only leads into the loops among those bounds, or out of them."""
    while True:
        steps = [
            step for step in steps if step.target in bounds and bounds.issuperset(step.sources)
        ]
        links = [step for step in steps if step.sources != (step.target,) or step.weight > -HORIZON]
        kept = {step.target for step in links} & {each for step in links for each in step.sources}
        alone = [step.target for step in steps if step.sources == (step.target,)]
        kept |= _repeated(alone)
        if kept == bounds:
            return steps
        bounds = kept


def _repeated(bounds: list[int]) -> set[int]:
    """Two domains on one bound can pass it back and forth."""
    seen: set[int] = set()
    return {bound for bound in bounds if bound in seen or seen.add(bound)}  # type: ignore[func-returns-value]
