"""What is uncertain, and how it is sampled."""

from collections.abc import Iterator
from itertools import count
from math import sqrt
from random import Random
from typing import Any, NamedTuple

from conflicts import LimitReached
from relations.ranges import Ranges

MOST_OUTAGES = 10_000  # of one resource in one run


class Uniform(NamedTuple):
    """Over the whole ticks of some ranges."""

    ranges: tuple[tuple[int, int], ...]

    @property
    def least(self) -> int:
        return self.ranges[0][0]

    @property
    def most(self) -> int:
        return self.ranges[-1][1]

    def sample(self, random: Random, runs: int) -> list[int]:
        if len(self.ranges) == 1:
            return random.choices(range(self.least, self.most + 1), k=runs)
        sizes = [high - low + 1 for low, high in self.ranges]
        return [random.randint(*each) for each in random.choices(self.ranges, sizes, k=runs)]


class Triangular(NamedTuple):
    """Rounded to the nearest tick."""

    least: int
    likely: int
    most: int

    def sample(self, random: Random, runs: int) -> list[int]:
        least, likely, most = self
        rising, falling = (most - least) * (likely - least), (most - least) * (most - likely)
        peak, draw = (likely - least) / (most - least or 1), random.random
        return [
            round(
                least + sqrt(u * rising) if (u := draw()) < peak else most - sqrt((1 - u) * falling)
            )
            for _ in range(runs)
        ]


Draw = Uniform | Triangular


def draw_for(leaf: Any, spread: tuple[float, float] | None, done: int) -> Draw | None:
    """A spread leaves alone the work that is `done`."""
    if leaf.estimate:
        return Triangular(*leaf.estimate)
    least, most = leaf.min_duration, leaf.max_duration
    if most is None:
        return None
    if least < most:
        ranges: Any = leaf.duration if isinstance(leaf.duration, Ranges) else [(least, most)]
        return Uniform(tuple(ranges))
    if spread and least:
        low, high = (least + round(max(0, least - done) * (each - 1)) for each in spread)
        return Triangular(low, least, high)
    return None


def outages(breakdowns: tuple[int, int, int], seed: str, now: int) -> Iterator[tuple[int, int]]:
    """The time from the end of one to the next is exponential, and its length uniform."""
    random, (uptime, least, most) = Random(seed), breakdowns
    for number in count():
        if number == MOST_OUTAGES:
            raise LimitReached(f"a run has more than the limit of {MOST_OUTAGES:,} breakdowns")
        start = now + round(random.expovariate(1 / uptime))
        yield start, (now := start + random.randint(least, most))
