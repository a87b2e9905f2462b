"""The least and greatest lengths of activities, through the relations between lengths."""

from collections import Counter, defaultdict, deque
from math import inf
from typing import TYPE_CHECKING, Any

from ozone.qualitative.windows import LONGER
from relations.calculi import ALLEN
from relations.geometry import FREE, LENGTHS, Range, hull_of
from relations.qualitative import Qualitative

if TYPE_CHECKING:
    from ozone.network.network import Network

Gain = tuple[Any, Any, int, Any]  # the second lasts at least as the first does, plus that; and why


class Lengths:
    """They follow from the durations as stated, never from the bounds, so they cannot creep."""

    def __init__(self, network: "Network") -> None:
        self.network = network
        self.links: dict[Any, None] = {}
        self.ranges: dict[Any, tuple[int, int | None]] = {}
        self.failed: Any = None  # a relation on a contradiction

    def of(self, activity: Any) -> tuple[int, int | None]:
        return self.ranges.get(activity) or self.network.supply.own_length(activity)

    def entails(self, relation: Any) -> bool:
        (least, most), (fewest, greatest) = self.of(relation.source), self.of(relation.target)
        is_long = relation.lower is None or (most is not None and fewest - most >= relation.lower)
        return is_long and (
            relation.upper is None or (greatest is not None and greatest - least <= relation.upper)
        )

    def compute(self) -> None:
        gains = [gain for each in self.links for gain in _gains(each, (each.lower, each.upper))]
        own = {end: self.network.supply.own_length(end) for each in self.links for end in each.ends}
        least: dict[Any, Any] = {end: limits[0] for end, limits in own.items()}
        negated = {end: -inf if most is None else -most for end, (_, most) in own.items()}
        failed = _raise(least, gains) or _raise(negated, [(b, a, n, why) for a, b, n, why in gains])
        ranges = {end: (least[end], None if n == -inf else -n) for end, n in negated.items()}
        self.network.journal.assign(self, "failed", failed)
        self.network.journal.assign(self, "ranges", own if failed else ranges)

    def are_circular(self) -> bool:
        """Whether some activity must outlast itself, given also which lie inside which.

        A search would only try ever greater lengths.
        """
        network, gains = self.network, []
        for each in {each: None for own in network.disjunctions.at.values() for each in own}:
            if not each.when and all(map(network.is_certain, each.ends)):
                gains += _gains(each, each.hull()[LENGTHS]) + _gains(each, _by_nesting(each))
        return _raise({end: 0 for gain in gains for end in gain[:2]}, gains) is not None


def _by_nesting(relation: Any) -> Range:
    if not (isinstance(relation, Qualitative) and relation.lasting and relation.label):
        return FREE[LENGTHS]
    names = ALLEN.names(ALLEN.covering(relation.calculus, relation.label))
    return hull_of((LONGER.get(name, FREE[LENGTHS]),) for name in names)[0]


def _gains(relation: Any, limits: Range) -> list[Gain]:
    (lower, upper), source, target = limits, relation.source, relation.target
    gains = [] if lower is None else [(source, target, lower, relation)]
    return gains if upper is None else [*gains, (target, source, -upper, relation)]


def _raise(values: dict[Any, Any], gains: list[Gain]) -> Any:
    """Bellman and Ford. Returns a relation that is fed by a loop which gains, if there is one."""
    leaving = defaultdict(list)
    for tail, *rest in gains:
        leaving[tail].append(rest)
    queue, waiting, steps = deque(values), set(values), Counter[Any]()
    while queue:
        waiting.remove(tail := queue.popleft())
        for head, gain, relation in leaving[tail]:
            if values[tail] + gain > values[head]:
                values[head], steps[head] = values[tail] + gain, steps[tail] + 1
                if steps[head] >= len(values):
                    return relation
                if head not in waiting:
                    waiting.add(head)
                    queue.append(head)
    return None
