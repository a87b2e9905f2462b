"""Deciding a puzzle in Allen's calculus, by each engine and by the choice between them."""

from itertools import combinations, product
from random import Random
from typing import Any

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.qualitative._closure import Closure
from ozone.qualitative._decider import Decider
from ozone.qualitative._tsat import Tsat
from ozone.qualitative.algebras import algebra_of
from ozone.qualitative.layout import CLOSED, SOLVED
from ozone.qualitative.puzzle import (
    EFFORT,
    WORK_PER_STEP,
    Claim,
    Puzzle,
    Steps,
    spans_for,
    working,
)
from ozone.qualitative.tiu.chip import TIU
from ozone.qualitative.tiu.driver import Driver
from relations.calculi import ALLEN
from relations.geometry import Span

METHODS = ("auto", "search", "closure", "tsat", "tiu")
# Sweeps with no gain before weights rise, rises before they fall, and rises before a restart.
PATIENCE = (4, 10, 50)

SEARCH_SHARE, HEAD_START = 6, 3  # in a race: its steps to one of TSAT, and its turns before any

Spans = list[Span] | None  # None is a proof that there are none


class Undecided(Exception):
    """Closure alone has neither refuted the net nor left only ORD-Horn labels."""


def checked_method(method: Any) -> Any:
    if not isinstance(method, TIU) and (not isinstance(method, str) or method not in METHODS):
        hint = suggestion(method, METHODS) or f"; it is {listed(METHODS, 'or')}"
        raise UsageError(f"there is no method {quoted(method)}{hint}")
    return method


def decide(puzzle: Puzzle, method: str | TIU, seed: int = 0) -> Steps[Spans]:
    if isinstance(method, TIU) or method == "tiu":
        return Driver(method if isinstance(method, TIU) else TIU(), puzzle).decide()
    if method == "tsat":
        return Walk(puzzle, seed).until_kept()
    is_plain = method in ("search", "closure")
    return search(puzzle, method == "closure") if is_plain else _race(puzzle, seed)


def searched(puzzle: Puzzle) -> Steps[Decider | None]:
    """The engine, at a closed state that proves a scenario. This one takes any calculus."""
    engine = puzzle.engine(Decider)
    if not puzzle.state(engine):
        return None
    is_split = engine.algebra.tractable_count > 0
    pairs = puzzle.pairs() if is_split else combinations(range(puzzle.size), 2)
    engine.take_edges([one * puzzle.size + other for one, other in pairs])
    outcome = yield from working(engine, engine.run)
    yield len(puzzle.claims) + engine.work % EFFORT // WORK_PER_STEP
    return engine if outcome == SOLVED else None


def search(puzzle: Puzzle, only_closure: bool = False) -> Steps[Spans]:
    pairs = puzzle.pairs()
    if only_closure:
        yield from _check_closure_decides(puzzle)
    if (engine := (yield from searched(puzzle))) is None:
        return None
    return spans_for(ALLEN, puzzle.size, ((*pair, engine.label(*pair)) for pair in pairs))


def _check_closure_decides(puzzle: Puzzle) -> Steps[None]:
    engine, hulls = puzzle.engine(Closure), algebra_of(ALLEN).hulls
    if puzzle.state(engine) and (yield from working(engine, engine.close)) == CLOSED:
        for claim in puzzle.claims:
            if all(hulls[engine.label(a, b)] & ~label for a, b, label in claim.literals):
                raise Undecided


def _race(puzzle: Puzzle, seed: int) -> Steps[Spans]:
    """Only the search can refute, and it goes first. TSAT is by far the quicker to find a scenario
    of a dense net, or a large one.
    """
    complete, local = search(puzzle), None
    try:
        while True:
            for _ in range(SEARCH_SHARE * (1 if local else HEAD_START)):
                yield next(complete)
            local = local or Walk(puzzle, seed).until_kept()
            yield next(local)
    except StopIteration as end:
        spans: Spans = end.value
        return spans


def _zoned() -> list[int]:
    """The label for each zone of a start and of a finish, beside the interval from 2 to 6."""
    starts, finishes = (0, 2, 3, 6, 7), (1, 2, 4, 6, 8)
    return [
        1 << ALLEN.between((start, finish), (2, 6)) if start < finish else 0
        for start, finish in product(starts, finishes)
    ]


class Walk:
    """TSAT on a puzzle. `best` is the ordering that has broken the least so far."""

    def __init__(
        self, puzzle: Puzzle, seed: int, patience: tuple[int, int, int] = PATIENCE
    ) -> None:
        self.puzzle, self.random, self.patience = puzzle, Random(seed), patience
        self.best: list[Span] = []
        self.broken: list[Claim] = []

    def until_kept(self) -> Steps[Spans]:
        """It takes a rule into account once an ordering breaks it, by one of its literals."""
        enforced: dict[Claim, Claim] = {}
        plain = [claim for claim in self.puzzle.claims if len(claim.literals) == 1]
        attempt = 0
        while True:
            attempt += 1
            engine, loss = self._engine([*plain, *enforced.values()]), None
            for _ in range(attempt if self.puzzle.rules else 2**62):
                before, is_kept = engine.work, engine.run(EFFORT) == SOLVED
                if loss != engine.least_loss:
                    loss, broken = engine.least_loss, self._judge(list(engine.best))
                    if not broken:
                        return self.best
                yield 1 + (engine.work - before) // WORK_PER_STEP
                if is_kept:
                    break
            for rule in self.puzzle.rules:
                if rule in broken or (rule in enforced and not is_kept):
                    enforced[rule] = rule._replace(literals=(self.random.choice(rule.literals),))

    def _engine(self, claims: list[Claim]) -> Tsat:
        converse = algebra_of(ALLEN).converse
        constraints = [
            (one, other, label, converse(label), price)
            for ((one, other, label),), _, price in claims
        ]
        seed = self.random.getrandbits(31)
        return Tsat(self.puzzle.size, constraints, _zoned(), self.patience, seed)

    def _judge(self, times: list[int]) -> list[Claim]:
        rank = {time: at for at, time in enumerate(sorted(set(times)))}
        spans = [(rank[times[at]], rank[times[at + 1]]) for at in range(0, len(times), 2)]
        broken = self.puzzle.broken_by(spans)
        if not self.best or _price(broken) < _price(self.broken):
            self.best, self.broken = spans, broken
        return broken


def _price(claims: list[Claim]) -> int:
    return sum(claim.price for claim in claims)
