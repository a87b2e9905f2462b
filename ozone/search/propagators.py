"""Path consistency and its cheaper kin (Schwalb and Dechter): each an operator and an order."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import combinations
from math import isinf
from typing import Any, NamedTuple, Self

from conflicts import LimitReached, UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.search.budget import Budget
from relations.ranges import ANY

MOST_FRAGMENTS = 1000  # ranges on one pair
MOST_SUMS = 5_000_000  # in one composition


class Emptied(Exception):
    """Some pair has nothing left."""


class Operator(NamedTuple):
    """How a triangle revises its third side, and which changes are worth passing on."""

    compose: Callable[[Any, Any], Any]
    meet: Callable[[Any, Any], Any]
    is_news: Callable[[Any, Any], bool]


def _looseness(ranges: Any) -> int:
    """It can fall only a few times, which is what keeps the loose propagators polynomial."""
    return len(ranges) + isinf(ranges[0][0]) + isinf(ranges[-1][1])


EXACT = Operator(lambda a, b: a.compose(b), lambda _, common: common, lambda old, new: old != new)
HULLS = EXACT._replace(compose=lambda a, b: a.hull().compose(b.hull()))
LOOSE = Operator(
    EXACT.compose,
    lambda old, common: old.loosely(common),
    lambda old, new: _looseness(new) < _looseness(old),
)


class Table:
    """A label for every pair: `Ranges`, or anything with the same operations.

    `stated` are the pairs that were constrained from outside, each with the lower number first.
    """

    def __init__(self, size: int, most_fragments: int = MOST_FRAGMENTS) -> None:
        self.size, self.most_fragments = size, most_fragments
        self.labels: list[list[Any]] = [[ANY] * size for _ in range(size)]
        self.stated: dict[tuple[int, int], None] = {}
        self.budget = Budget()
        self.revisions = 0

    def copy(self) -> Self:
        twin = copy(self)
        twin.labels, twin.stated = [row[:] for row in self.labels], dict(self.stated)
        return twin

    def narrow(self, one: int, other: int, label: Any) -> bool:
        """Whether that changed anything."""
        if one == other:
            if not label.covers(0):
                raise Emptied
            return False
        self.stated[min(one, other), max(one, other)] = None
        old = self.labels[one][other]
        self._set(one, other, label if old is ANY else old & label)
        return bool(self.labels[one][other] != old)

    def revise(self, operator: Operator, one: int, other: int, vias: Iterable[int]) -> bool:
        """By the triangles through those, together. Tells whether there is news."""
        labels = self.labels
        common = old = labels[one][other]
        for via in vias:
            first, second = labels[one][via], labels[via][other]
            if first is not ANY and second is not ANY:
                if len(first) * len(second) > MOST_SUMS and operator is not HULLS:
                    raise LimitReached(f"a composition would pass the limit of {MOST_SUMS:,} sums")
                self.revisions += 1
                common = common & operator.compose(first, second)
                self.budget.spend(1)
        if common == old:
            return False
        new = operator.meet(old, common)
        if len(new) > max(len(old), self.most_fragments):
            raise LimitReached(
                f"path consistency has split one constraint into {len(new):,} ranges, past the "
                f"limit of {self.most_fragments:,}; lpc and ult never split one"
            )
        self._set(one, other, new)
        return operator.is_news(old, new)

    def _set(self, one: int, other: int, label: Any) -> None:
        if not label:
            raise Emptied
        if label != ANY:
            self.labels[one][other], self.labels[other][one] = label, -label

    def triangles(self) -> Iterator[tuple[int, int, int]]:
        """Each pair with each third point, in the order of Floyd and Warshall."""
        for via in range(self.size):
            near = [each for each, label in enumerate(self.labels[via]) if label is not ANY]
            yield from ((one, other, via) for one, other in combinations(near, 2))


def queued(table: Table, operator: Operator) -> None:
    """Every triangle, and again each in which a side has changed."""
    todo: Iterable[tuple[int, int, int]] = table.triangles()
    while news := {each[:2]: None for each in todo if table.revise(operator, *each[:2], each[2:])}:
        sides = (side for pair in news for side in (pair, pair[::-1]))
        thirds = ((end, third, via) for end, via in sides for third in range(table.size))
        todo = {(min(a, b), max(a, b), via): None for a, b, via in thirds if a != b}


def directional(table: Table, operator: Operator) -> None:
    """Once, eliminating the points from the last to the first."""
    for via in reversed(range(table.size)):
        near = [each for each in range(via) if table.labels[via][each] is not ANY]
        for one, other in combinations(near, 2):
            table.revise(operator, one, other, [via])


def in_rounds(table: Table, operator: Operator) -> None:
    while sum(table.revise(operator, one, other, [via]) for one, other, via in table.triangles()):
        pass


def pair_by_pair(table: Table, operator: Operator) -> None:
    """Each pair by all its triangles at once, in rounds."""
    pairs, points = list(combinations(range(table.size), 2)), range(table.size)
    while sum(table.revise(operator, *pair, points) for pair in pairs):
        pass


def stated_pairs(table: Table, operator: Operator) -> None:
    """The same, on the triangles that have two stated sides, of which it revises one."""
    near: list[set[int]] = [set() for _ in range(table.size)]
    for one, other in table.stated:
        near[one].add(other)
        near[other].add(one)
    while sum(table.revise(operator, a, b, sorted(near[a] | near[b])) for a, b in table.stated):
        pass


ULT = (in_rounds, HULLS)
# The loose ones stop once no range goes, so they end with ULT, never to be weaker than it.
PROPAGATORS: dict[str, list[tuple[Callable[[Table, Operator], None], Operator]]] = {
    "pc": [(queued, EXACT)],
    "dpc": [(directional, EXACT)],
    "ult": [ULT],
    "ult-2": [(queued, HULLS)],
    "dult": [(directional, HULLS)],
    "lpc": [(pair_by_pair, LOOSE), ULT],
    "lpc-2": [(queued, LOOSE), ULT],
    "dlpc": [(directional, LOOSE)],
    "plpc": [(stated_pairs, LOOSE)],
}


def checked_propagator(name: Any, others: tuple[str, ...] = ()) -> str:
    known = [*others, *PROPAGATORS]
    if not isinstance(name, str) or name.lower() not in known:
        hint = suggestion(name, known) or f"; it is {listed(known, 'or', most=20)}"
        raise UsageError(f"there is no method {quoted(name)}{hint}")
    return name.lower()


def propagate(table: Table, name: str) -> None:
    """Raises `Emptied` on a proof that there is no solution."""
    for order, operator in PROPAGATORS[name]:
        order(table, operator)
