"""A net's constraints, and what closure makes of them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import log2
from time import perf_counter
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.plans.collector import collector_paused
from ozone.qualitative.answers import Statistics, number_of
from ozone.qualitative.clustering import Clustering
from ozone.qualitative.options import Options
from ozone.qualitative.puzzle import Claim, Literal, Puzzle, claims_of
from ozone.qualitative.tiu.chip import TIU
from ozone.qualitative.trace import Trace, sentence
from ozone.qualitative.walking import Preference
from ozone.search.budget import Budget
from ozone.search.limits import Limits
from relations.calculi import calculus_of
from relations.calculus import Calculus, Names
from relations.qualitative import checked_priority, checked_weights
from relations.values import natural, optional_text, text

MOST_NAMES = 100_000


class Stated:
    """The name of a constraint that was given none, spelt only if it is asked for."""

    __slots__ = ("literals", "net")

    def __init__(self, net: "ClosedNet", literals: list[Literal]) -> None:
        self.net, self.literals = net, literals

    def __str__(self) -> str:
        names, calculus = self.net.names, self.net.calculus
        conclusion, *denied = self.literals
        parts = [conclusion, *((a, b, calculus.universal & ~label) for a, b, label in denied)]
        said, *premises = (
            f"{names[a]} {calculus.spelt(label)} {names[b]}" for a, b, label in parts
        )
        return f"{said} if {' and '.join(premises)}" if premises else said


class ClosedNet:
    def __init__(
        self, intervals: int | Iterable[str], calculus: Calculus | str = "allen", **options: Any
    ) -> None:
        if isinstance(intervals, Iterable):
            self.names = tuple(text(each, "the name of an interval") for each in intervals)
            count = len(self.names)
        else:
            count = natural(intervals, "the number of intervals")
            self.names = tuple(map(str, range(min(count, MOST_NAMES))))
        if count > MOST_NAMES:
            raise UsageError(f"{count:,} intervals are past the limit of {MOST_NAMES:,}")
        self._numbers = {name: at for at, name in enumerate(self.names)}
        if len(self._numbers) < len(self.names):
            raise UsageError(f"{quoted(Counter(self.names).most_common(1)[0][0])} is there twice")
        self.calculus, self.options = calculus_of(calculus), Options().but(options)
        self._claims: list[Claim] = []
        self._preferences: dict[tuple[int, int], Preference] = {}
        self._closed: tuple[Clustering, bool] | None = None
        self._seconds = 0.0

    def constrain(
        self,
        one: Any,
        any: Names,
        other: Any,
        *,
        name: str | None = None,
        when: Iterable[tuple[Any, Names, Any]] = (),
        priority: int = 1,
        weights: Mapping[str, int] | None = None,
    ) -> None:
        """As `QualitativeMixin.relate`, but nothing is propagated, so a net may be impossible."""
        calculus = self.calculus
        literals = [(self._number(one), self._number(other), calculus.label(any))]
        for a, names, b in when:
            literals.append(
                (self._number(a), self._number(b), calculus.universal & ~calculus.label(names))
            )
        priority, given = (
            checked_priority(priority, "priority"),
            checked_weights(weights, "weights"),
        )
        by_number = {calculus.number(each): weight for each, weight in (given or {}).items()}
        self._add(literals, optional_text(name, "name"), priority)
        self._prefer(*literals[0][:2], priority, by_number)

    def close(self, tiu: TIU | None = None) -> bool:
        """Make it path consistent, on that chip if one is given. False proves no scenario."""
        if tiu is not None or self._closed is None:
            with self._working() as budget, collector_paused():
                clustering = Clustering(self._puzzle(self.options.timed))
                self._closed = clustering, clustering.close(budget, tiu, self.options.whole_labels)
        return self._closed[1]

    def label(self, one: Any, other: Any) -> tuple[str, ...]:
        """The relations that closure leaves; none at all if it fails."""
        return self.calculus.names(self._label(self._number(one), self._number(other)))

    def why(self, one: Any, relation: str, other: Any) -> str:
        """The steps by which closure strikes a relation out."""
        pair, label = (self._number(one), self._number(other)), 1 << self.calculus.number(relation)
        subject = f"{self.names[pair[0]]} {self.calculus.spelt(label)} {self.names[pair[1]]}"
        if self._label(*pair) & label:
            return f"Closure leaves {subject} possible."
        clustering, is_closed = self._closed  # type: ignore[misc]
        path = clustering.forest.path(*pair) if is_closed else None
        if is_closed and not path:
            return f"Not {subject}: an interval is identical to itself."
        numbers, puzzle = (
            clustering.part([each[1] for each in path]) if path else clustering.refuted
        )
        trace = Trace(puzzle, Budget())
        steps = (
            trace.removal_of(numbers[pair[0]], numbers[pair[1]], label) if path else trace.failure()
        )
        names = [self.names[each] for each in numbers]
        headline = f"Not {subject}:" if path else "Closure leaves some pair with no relation:"
        return "\n  ".join([headline, *(sentence(step, puzzle, names) for step in steps)])

    def statistics(self) -> Statistics:
        self.close()
        clustering = self._closed[0]  # type: ignore[index]
        labels = Counter(clustering.labels())
        edges = labels.total() - labels[self.calculus.universal]
        sizes = [len(block.members) for block in clustering.forest.blocks]
        space = sum(count * log2(label.bit_count()) for label, count in labels.items())
        return Statistics(
            nodes=len(self.names),
            constraints=len(self._claims),
            edges=edges,
            clusters=len(sizes),
            largest_cluster=max(sizes, default=0),
            connectivity=2 * edges / max(1, len(self.names)),
            space=space if self.close() else 0.0,
            seconds=self._seconds,
        )

    def _number(self, interval: Any) -> int:
        return number_of(interval, self._numbers)

    def _label(self, one: int, other: int) -> int:
        return self._closed[0].label(one, other) if self.close() else 0  # type: ignore[index]

    def _add(self, literals: list[Literal], name: Any = None, price: int = 1) -> None:
        self._claims += claims_of(self.calculus, literals, name or Stated(self, literals), price)
        self._closed = None

    def _prefer(self, one: int, other: int, priority: int, weights: Mapping[int, int]) -> None:
        if one == other or (priority == 1 and not weights):
            return
        if one > other:
            one, other = other, one
            weights = {self.calculus.converses[at]: each for at, each in weights.items()}
        old = self._preferences.get((one, other), Preference())
        before = old.weights or (0,) * len(self.calculus.relations)
        total = tuple(each + weights.get(at, 0) for at, each in enumerate(before))
        self._preferences[one, other] = Preference(
            max(priority, old.priority), total if any(total) else ()
        )

    def _puzzle(self, timed: bool = False) -> Puzzle:
        """If `timed`, with what a plan's windows strike out."""
        return Puzzle(self.calculus, len(self.names), list(self._claims))

    @contextmanager
    def _working(self, time_limit: float | None = None) -> Iterator[Budget]:
        budget = Budget() if time_limit is None else Limits(time_limit).budget()
        began = perf_counter()
        try:
            yield budget
        finally:
            self._seconds += perf_counter() - began

    def __repr__(self) -> str:
        return f"<Net of {len(self.names):,} intervals in {self.calculus.name}>"
