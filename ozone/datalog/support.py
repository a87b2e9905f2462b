"""The few claims that entail another, or that contradict each other."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from ozone.datalog.claims import Claim
from ozone.datalog.timeline import Contradiction, Timeline
from ozone.datalog.values import Moment, Stretch, Time
from ozone.network.bisection import least_passing
from ozone.search.budget import Budget

T = TypeVar("T")

STEPS = 300_000  # claims tried, for one explanation: a second or two
NETWORK_COST = 30  # of a claim that sums do not settle


def needed(items: list[T], suffices: Callable[[list[T]], bool], kept: Sequence[T] = ()) -> list[T]:
    """A part of items that suffice, with none to spare (QuickXplain)."""
    if suffices([*kept]):
        return []
    if len(items) < 2:
        return items
    early, late = items[: len(items) // 2], items[len(items) // 2 :]
    late = needed(late, suffices, [*kept, *early])
    return needed(early, suffices, [*kept, *late]) + late


class Support:
    """Its answers are the numbers of claims. They raise `LimitReached` after much work."""

    def __init__(self, timeline: Timeline) -> None:
        self.simple, self.budget = timeline.simple, Budget(STEPS)
        self.claims = [claim for claim, _ in timeline.claims]
        self._about: dict[Any, list[int]] = defaultdict(list)
        for number, claim in enumerate(self.claims):
            for token in set(_tokens(claim.times)):
                self._about[token].append(number)

    def reasons(self, wanted: Sequence[Claim], known: int) -> list[int]:
        """Among the first `known`."""
        return self._nearest(
            wanted, known, lambda numbers: self.entail([self.claims[at] for at in numbers], wanted)
        )

    def clash(self) -> list[int]:
        def fail(numbers: Iterable[int]) -> bool:
            return self.entail([self.claims[at] for at in numbers], None)

        self.budget.steps += 40 * len(self.claims)
        last = least_passing(lambda n: fail(range(n + 1)), 0, len(self.claims) - 1) or 0
        return [
            *self._nearest([self.claims[last]], last, lambda numbers: fail([*numbers, last])),
            last,
        ]

    def entail(self, claims: Sequence[Claim], wanted: Sequence[Claim] | None) -> bool:
        """With None, whether they contradict each other."""
        timeline = Timeline(self.budget, self.simple)
        for claim in claims:
            timeline.post(claim, None)
        try:
            timeline.check()
            return wanted is not None and all(map(timeline.entails, wanted))
        except Contradiction:
            return True
        finally:
            self.budget.spend((3 + len(claims)) * (NETWORK_COST if timeline.is_on_network else 1))

    def _nearest(
        self, seeds: Sequence[Claim], known: int, suffices: Callable[[list[int]], bool]
    ) -> list[int]:
        tokens = list(seen := {token: None for each in seeds for token in _tokens(each.times)})
        near: dict[int, None] = {}
        size = 2
        for token in tokens:
            for number in (each for each in self._about[token] if each < known):
                near[number] = None
                tokens += (
                    new := {
                        each: None
                        for each in _tokens(self.claims[number].times)
                        if each not in seen
                    }
                )
                seen |= new
            if len(near) >= size:
                if suffices(sorted(near)):
                    break
                size = 2 * len(near)
        return sorted(needed(list(near), lambda numbers: suffices(sorted(numbers))))


def _tokens(times: Iterable[Time]) -> Iterator[Any]:
    for token in (each.token for each in times if isinstance(each, Moment)):
        yield from _tokens((*token.begins, *token.ends)) if isinstance(token, Stretch) else [token]
