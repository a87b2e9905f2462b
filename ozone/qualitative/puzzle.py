"""A qualitative net as numbers, which each engine can take."""

from array import array
from collections.abc import Callable, Generator, Iterable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from conflicts import UsageError
from ozone.engines._arrays import column, components, gathered, grouped, zeros
from ozone.kernel import COMPILED
from ozone.qualitative._closure import Closure
from ozone.qualitative.algebras import algebra_of
from ozone.qualitative.layout import CLOSED
from ozone.search.budget import Budget
from relations.calculus import Calculus
from relations.geometry import LENGTHS, Span

C = TypeVar("C", bound=Closure)
T = TypeVar("T")

Literal = tuple[int, int, int]  # two intervals, and a label from the first to the second
Steps = Generator[int, None, T]  # each yields what it cost, in the steps of a `Budget`

MOST_INTERVALS = 3000  # in one matrix
BYTES_PER_CELL = 30
EFFORT = 1_000_000 if COMPILED else 10_000  # of one step
WORK_PER_STEP = 400 if COMPILED else 4


class Claim(NamedTuple):
    """At least one of its literals holds. They are on different pairs, each the lower first."""

    literals: tuple[Literal, ...]
    origin: Any = None
    price: int = 1  # of breaking it

    @property
    def name(self) -> str:
        return str(getattr(self.origin, "name", self.origin))


def claims_of(
    calculus: Calculus, literals: list[Literal], origin: Any = None, price: int = 1
) -> list[Claim]:
    """One, or none if it always holds."""
    if len(literals) == 1:
        one, other, label = literals[0]
        if one < other and 0 < label < calculus.universal:
            return [Claim((literals[0],), origin, price)]
    labels: dict[tuple[int, int], int] = {}
    for one, other, label in literals:
        if one == other and label >> calculus.identity & 1:
            return []
        if one > other:
            one, other, label = other, one, algebra_of(calculus).converse(label)
        if label and one != other:
            labels[one, other] = labels.get((one, other), 0) | label
    if calculus.universal in labels.values():
        return []
    return [Claim(tuple([(*pair, label) for pair, label in labels.items()]), origin, price)]


def check_size(size: int) -> None:
    if size > MOST_INTERVALS:
        need = f"about {size * size * BYTES_PER_CELL >> 20:,} MiB"
        raise UsageError(
            f"a net of {size:,} intervals would need {need}, and the limit is {MOST_INTERVALS:,}; "
            "clusters that share only a reference interval count apart"
        )


class Puzzle(NamedTuple):
    calculus: Calculus
    size: int
    claims: Sequence[Claim]

    @property
    def rules(self) -> list[Claim]:
        """In the order of an engine's clauses."""
        return [claim for claim in self.claims if len(claim.literals) > 1]

    def pairs(self) -> list[tuple[int, int]]:
        return [*{each[:2]: None for claim in self.claims for each in claim.literals}]

    def engine(self, cls: Callable[..., C], whole_labels: bool = True) -> C:
        """One that has the rules; see `state`."""
        check_size(self.size)
        engine = cls(algebra_of(self.calculus, whole_labels), self.size, self.calculus.identity)
        for rule in self.rules:
            engine.add_clause([(a * self.size + b, label) for a, b, label in rule.literals])
        return engine

    def state(self, engine: Closure) -> bool:
        """Narrow its labels, and tell whether each has a relation left."""
        return all(state(engine, claim) for claim in self.claims)

    def among(self, numbers: dict[int, int], claims: Iterable[Claim]) -> "Puzzle":
        """Some claims, with their intervals numbered afresh in the same order."""
        renamed = [
            Claim(
                tuple([(numbers[a], numbers[b], label) for a, b, label in literals]), origin, price
            )
            for literals, origin, price in claims
        ]
        return Puzzle(self.calculus, len(numbers), renamed)

    def translated(self, calculus: Calculus) -> "Puzzle":
        if calculus == self.calculus:
            return self
        covering = cache(partial(calculus.covering, self.calculus))
        claims = [
            claim._replace(literals=tuple((a, b, covering(n)) for a, b, n in claim.literals))
            for claim in self.claims
        ]
        return Puzzle(calculus, self.size, claims)

    def broken_by(self, spans: Sequence[Span]) -> list[Claim]:
        between = self.calculus.between
        return [
            claim
            for claim in self.claims
            if not any(label >> between(spans[a], spans[b]) & 1 for a, b, label in claim.literals)
        ]


def state(engine: Closure, claim: Claim) -> bool:
    count = len(claim.literals)
    return count > 1 or (count == 1 and engine.narrow(*claim.literals[0]))


def numbered(intervals: Iterable[int]) -> dict[int, int]:
    return {each: at for at, each in enumerate(sorted(set(intervals)))}


def working(engine: Any, run: Callable[[int], int]) -> Steps[int]:
    """Call one of an engine's methods until it comes to an end, and return that."""
    while True:
        before = engine.work
        outcome = run(EFFORT)
        if outcome:
            return outcome
        yield (engine.work - before) // WORK_PER_STEP


def finish(steps: Steps[T], budget: Budget) -> T:
    try:
        while True:
            budget.spend(next(steps))
    except StopIteration as end:
        result: T = end.value
        return result


def closes(engine: Closure, budget: Budget) -> bool:
    return finish(working(engine, engine.close), budget) == CLOSED


def spans_for(calculus: Calculus, size: int, labels: Iterable[Literal]) -> list[Span]:
    """End points in an order that keeps the convex hull of each label, and apart where they may be.

    That keeps each ORD-Horn label itself, if the net is closed (Ligozat).
    """
    geometry = calculus.timed()
    # The points count from 2, as the sides of the engines' graphs do.
    tails, heads = array("q", range(2, 2 * size + 2, 2)), array("q", range(3, 2 * size + 3, 2))
    for one, other, label in labels:
        for measure, (low, high) in enumerate(geometry.hull(calculus.atoms(label))[:LENGTHS]):
            ends = 2 * one + 2 + (measure >> 1), 2 * other + 2 + (measure & 1)
            for limit, (tail, head) in ((low, ends), (high, ends[::-1])):
                if limit is not None:
                    tails.append(tail)
                    heads.append(head)
    first, places = grouped(column(tails), 2 * size + 2)
    rank = components(first, gathered(heads, places), zeros(len(heads)), 0)
    last = max(rank)
    return [
        (last - rank[at], last - rank[at + (not calculus.points)])
        for at in range(2, 2 * size + 2, 2)
    ]
