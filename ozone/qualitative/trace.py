"""Why closure struck a relation out, and which claims a contradiction needs."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from conflicts import LimitReached
from ozone.qualitative._closure import Closure
from ozone.qualitative.layout import BY_CLAUSE, EVENT, LINK, STATED
from ozone.qualitative.methods import searched
from ozone.qualitative.puzzle import Claim, Puzzle, closes, finish, numbered, state
from ozone.search.budget import Budget


class Removal(NamedTuple):
    """Relations went from a pair: by a claim, or by `first` and `second` through `via`."""

    one: int
    other: int
    gone: int
    claim: Claim | None
    via: int = 0
    first: int = 0
    second: int = 0


class Trace:
    """A closure from the start, with the claim behind each event that was stated."""

    def __init__(self, puzzle: Puzzle, budget: Budget) -> None:
        self.puzzle, self.rules = puzzle, puzzle.rules
        self.engine = engine = puzzle.engine(Closure)
        self._stated: dict[int, Claim] = {}
        self._refused: Claim | None = None
        self._needed: dict[tuple[int, int], int] = defaultdict(int)
        self._earlier: dict[tuple[int, int], int] = {}  # the labels as the walk back has left them
        for claim in puzzle.claims:
            self._stated[engine.top] = claim
            if not state(engine, claim):
                self.is_closed, self._refused = False, claim
                return
        self.is_closed = closes(engine, budget)

    def removal_of(self, one: int, other: int, label: int) -> list[Removal]:
        """The steps that it took, in order. A trace answers once."""
        self._need(one, other, label)
        return [*self._walk_back()][::-1]

    def failure(self) -> list[Removal]:
        engine = self.engine
        if self._refused and not self._refused.literals:
            return [Removal(0, 0, 0, self._refused)]
        one, other = engine.failed_one, engine.failed_other
        left = engine.label(one, other)
        last = self._explain(one, other, left, engine.failed_reason, engine.top)
        allowed = engine.algebra.universal
        if self._refused:
            allowed = self._refused.literals[0][2]
        return [*self.removal_of(one, other, allowed & ~left), last]

    def _walk_back(self) -> Iterator[Removal]:
        trail = list(self.engine.trail[: self.engine.top])
        for event in range(self.engine.top - EVENT, 0, -EVENT):
            one, other, old, new, reason = trail[event : event + LINK]
            self._earlier[one, other] = old
            if gone := self._needed.get((one, other), 0) & old & ~new:
                yield self._explain(one, other, gone, reason, event)

    def _explain(self, one: int, other: int, gone: int, reason: int, event: int) -> Removal:
        if reason == STATED:
            return Removal(one, other, gone, self._stated[event])
        if reason <= BY_CLAUSE:
            for literal in (rule := self.rules[BY_CLAUSE - reason]).literals:
                if literal[:2] != (one, other):
                    self._need(*literal)
            return Removal(one, other, gone, rule)
        algebra = self.engine.algebra
        first, second = self._label(one, reason), self._label(reason, other)
        supporting = algebra.compose(algebra.converse(first), gone)
        self._need(reason, other, supporting)
        kept = algebra.converse(algebra.universal & ~supporting)
        self._need(one, reason, algebra.compose(gone, kept))
        return Removal(one, other, gone, None, reason, first, second)

    def _label(self, one: int, other: int) -> int:
        if one > other:
            return self.engine.algebra.converse(self._label(other, one))
        return self._earlier.get((one, other)) or self.engine.label(one, other)

    def _need(self, one: int, other: int, label: int) -> None:
        if one > other:
            one, other, label = other, one, self.engine.algebra.converse(label)
        self._needed[one, other] |= label


def sentence(
    step: Removal, puzzle: Puzzle, names: Sequence[str], spelt: Callable[[int], str] | None = None
) -> str:
    if step.claim and not step.gone:
        return f"{step.claim.name} cannot hold"
    spelt, one, other = spelt or puzzle.calculus.spelt, names[step.one], names[step.other]
    via = names[step.via]
    sides = f"{one} {spelt(step.first)} {via} and {via} {spelt(step.second)} {other}"
    cause = step.claim.name if step.claim else sides
    return f"not {one} {spelt(step.gone)} {other}, because of {cause}"


def culprits(puzzle: Puzzle, budget: Budget) -> tuple[list[Claim], bool]:
    """Of a puzzle with no scenario: claims that have none either, and whether none is idle."""
    places = [claim._replace(origin=at) for at, claim in enumerate(puzzle.claims)]
    doubted, needed = places, list[Claim]()

    def core(claims: list[Claim]) -> list[Claim] | None:
        """Some of them that have no scenario, if they have none."""
        ends = (end for claim in claims for each in claim.literals for end in each[:2])
        part = puzzle.among(numbered(ends), claims)
        if not (trace := Trace(part, budget)).is_closed:
            cited = {step.claim.origin for step in trace.failure() if step.claim}
            return [claim for claim in claims if claim.origin in cited]
        return None if finish(searched(part), budget) else claims

    try:
        trace = Trace(puzzle._replace(claims=places), Budget())
        if not trace.is_closed:
            doubted = [*{step.claim: None for step in trace.failure() if step.claim}]
        # A loose claim is the likeliest to be idle.
        doubted.sort(key=lambda claim: sum(each[2].bit_count() for each in claim.literals))
        count = max(1, len(doubted) // 16)
        while doubted:
            if (rest := core(needed + doubted[:-count])) is not None:
                doubted = [claim for claim in rest if claim not in needed]
                count = max(1, min(2 * count, len(doubted) // 16))
            elif count > 1:
                count //= 2
            else:
                needed.append(doubted.pop())
    except LimitReached:
        pass
    kept = sorted(claim.origin for claim in needed + doubted)
    return [puzzle.claims[at] for at in kept], not doubted
