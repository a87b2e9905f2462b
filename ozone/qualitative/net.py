"""A qualitative net, and the searches on it."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import combinations, islice
from typing import Any

from conflicts import LimitReached, OzoneError, UsageError
from ozone.qualitative._scenarios import Scenarios
from ozone.qualitative.answers import Count, Scenario, Step
from ozone.qualitative.base import ClosedNet
from ozone.qualitative.clustering import Clustering
from ozone.qualitative.layout import CLOSED, EXHAUSTED, SOLVED
from ozone.qualitative.methods import (
    PATIENCE,
    Spans,
    Undecided,
    Walk,
    checked_method,
    search,
    searched,
)
from ozone.qualitative.options import Options
from ozone.qualitative.points import ranks_of
from ozone.qualitative.puzzle import Claim, Literal, Puzzle, check_size, finish, spans_for, working
from ozone.qualitative.tiu.chip import TIU
from ozone.qualitative.tiu.driver import Driver
from ozone.qualitative.trace import culprits
from ozone.qualitative.walking import new_walk, worth_of
from ozone.search.budget import Budget
from relations.calculi import ALLEN, POINT
from relations.geometry import Span
from relations.values import natural, whole


class Net(ClosedNet):
    """Intervals, given by their names or their number, and constraints in one calculus.

    The keywords are those of `Options`. A search that reaches its `time_limit` with no answer
    raises `LimitReached`; without one it goes on to the end. In a calculus that compares lengths
    or has no rules, a scenario is one that passes closure; only a plan's net finds times for it.
    """

    def solve(
        self, time_limit: float | None = None, *, method: str | TIU = "auto", seed: int = 0
    ) -> Scenario | None:
        """One scenario, or None on a proof that there is none. See `Plan.solve` for `method`."""
        checked_method(method)
        with self._working(time_limit) as budget:
            try:
                return self._one(self._puzzle(), budget, method, whole(seed, "seed"))
            except Undecided:
                raise LimitReached("closure alone does not decide this net") from None

    def closest(
        self,
        time_limit: float = 1,
        *,
        seed: int = 0,
        max_flats: int = PATIENCE[0],
        max_weights: int = PATIENCE[1],
        max_flat_weights: int = PATIENCE[2],
    ) -> Scenario:
        """The ordering that TSAT finds to break the least priority, which may well be none.

        Weights rise after `max_flats` sweeps with no gain, and fall after `max_weights` rises. It
        starts again after `max_flat_weights` rises with no gain.
        """
        flats, weights = natural(max_flats, "max_flats"), natural(max_weights, "max_weights")
        patience = flats, weights, natural(max_flat_weights, "max_flat_weights")
        walk = Walk(self._in_allen(self._puzzle(), "TSAT"), whole(seed, "seed"), patience)
        with self._working(time_limit) as budget, suppress(LimitReached):
            finish(walk.until_kept(), budget)
        return self._of_spans(walk.best, walk.broken)

    def scenarios(self, time_limit: float | None = None, **options: Any) -> Iterator[Scenario]:
        """Each in turn, found as it is asked for. The keywords override the net's options."""
        steps = self._steps(time_limit, self.options.but(options), False)
        return (step.scenario for step in steps if step.scenario)

    def steps(self, time_limit: float | None = None, **options: Any) -> Iterator[Step]:
        """The same search, one decision at a time."""
        return self._steps(time_limit, self.options.but(options), True)

    def best(self, time_limit: float | None = None, **options: Any) -> Scenario | None:
        """A scenario of the greatest worth; of several, the first that the search comes to."""
        found, chosen = None, self.options.but(options | {"fuel": None})
        with self._working(time_limit) as budget:
            for net, walk in self._walks(chosen, budget):
                while True:
                    if found:
                        walk.least_worth = found.worth + 1
                    if not (step := net._advance(walk, chosen, budget, False)):
                        break
                    found = step.scenario or found
        return found

    def count(self, time_limit: float | None = None, *, tiu: TIU | None = None) -> Count:
        """All the scenarios, without making any; on that chip if one is given."""
        total = self.count_scenarios(time_limit, timed=False, tiu=tiu)
        return Count(total, total if self._is_untimed() else self.count_scenarios(time_limit))

    def count_scenarios(
        self, time_limit: float | None = None, *, timed: bool = True, tiu: TIU | None = None
    ) -> int:
        """One of those two numbers."""
        options = Options(timed=timed, first_fail=False, whole_labels=self.options.whole_labels)
        total = 0
        with self._working(time_limit) as budget:
            for net, walk in self._walks(options, budget):
                if tiu and not (timed and not net._is_untimed()):
                    total += net._count_on(tiu, budget)
                else:
                    total += net._count(walk, options, budget)
        return total

    def minimal(self, time_limit: float | None = None) -> dict[tuple[str, str], tuple[str, ...]]:
        """For each pair, just the relations that some scenario has."""
        check_size(len(self.names))
        seen = dict.fromkeys(combinations(range(len(self.names)), 2), 0)
        with self._working(time_limit) as budget:
            for pair in seen if self.close() else ():
                while rest := self._label(*pair) & ~seen[pair]:
                    if (found := self._one_with((*pair, rest), budget)) is None:
                        break
                    for each in seen:
                        seen[each] |= found._label(*each)
                if not seen[pair]:
                    break
        names = self.calculus.names
        return {(self.names[a], self.names[b]): names(label) for (a, b), label in seen.items()}

    def culprits(self, time_limit: float | None = None) -> list[str]:
        """The names of constraints that have no scenario together, none of them idle; or none."""
        clustering = Clustering(self._puzzle())
        with self._working(time_limit) as budget:
            for _, part in clustering.all_parts():
                part = part.translated(ALLEN) if self.calculus.is_of_end_points else part
                if not finish(searched(part), budget):
                    claims, minimal = culprits(part, budget)
                    if not minimal:
                        raise LimitReached("there is no scenario, but the time ran out on why")
                    return [claim.name for claim in claims]
        return []

    def _one(self, puzzle: Puzzle, budget: Budget, method: Any, seed: int) -> Scenario | None:
        if self.calculus.is_of_end_points or method in ("tsat", "closure"):
            clustering = Clustering(self._in_allen(puzzle, f"the method {method}"))
            if clustering.is_refuted and method == "tsat":
                raise LimitReached("TSAT finds no scenario, and proves nothing")
            spans = finish(clustering.decide(method, seed), budget)
            return None if spans is None else self._checked(self._of_spans(spans), puzzle)
        if (
            self.calculus == POINT
            and method == "auto"
            and all(len(each.literals) == 1 for each in puzzle.claims)
        ):
            ranks = ranks_of(puzzle.size, (each.literals[0] for each in puzzle.claims))
            return (
                None
                if ranks is None
                else self._checked(self._of_spans([(n, n) for n in ranks]), puzzle)
            )
        engine: Any
        if method in ("auto", "search"):
            engine = finish(searched(puzzle), budget)
        else:
            chip = TIU(max(14, len(self.calculus.relations))) if method == "tiu" else method
            driver = Driver(chip, puzzle)
            engine = finish(driver.scenarios(lambda: True), budget) and driver.copied()
        return self._checked(self._of_labels(engine), puzzle) if engine else None

    def _one_with(self, literal: Literal, budget: Budget) -> Scenario | None:
        puzzle = self._puzzle()
        return self._one(
            puzzle._replace(claims=[*puzzle.claims, Claim((literal,))]), budget, "search", 0
        )

    def _in_allen(self, puzzle: Puzzle, user: str) -> Puzzle:
        if not self.calculus.is_of_end_points:
            raise UsageError(f"{user} needs relations that compare the end points of intervals")
        return puzzle.translated(ALLEN)

    def _of_spans(self, spans: Sequence[Span], broken: Sequence[Claim] = ()) -> Scenario:
        def label(one: int, other: int) -> int:
            return 1 << self.calculus.between(spans[one], spans[other])

        times, worth = dict(zip(self.names, spans, strict=True)), worth_of(self._preferences, label)
        names, loss = [claim.name for claim in broken], sum(claim.price for claim in broken)
        return Scenario(self.calculus, self._numbers, label, times, worth, names, loss)

    def _of_labels(self, engine: Any, times: dict[str, Span] | None = None) -> Scenario:
        labels: list[int] = memoryview(engine.labels).tolist()
        size: int = engine.size

        def label(one: int, other: int) -> int:
            return labels[one * size + other]

        return Scenario(
            self.calculus, self._numbers, label, times, worth_of(self._preferences, label)
        )

    def _checked(self, scenario: Scenario, puzzle: Puzzle) -> Scenario:
        calculus, times = self.calculus, [*(scenario.times or {}).values()]

        def holds(one: int, other: int, label: int) -> bool:
            if not scenario._label(one, other) & label:
                return False
            names = calculus.names(scenario._label(one, other)) if times else ()
            return all(calculus.holds(name, times[one], times[other]) for name in names)

        for claim in puzzle.claims:
            if not any(holds(*literal) for literal in claim.literals):
                raise OzoneError(f"a scenario breaks {claim.name}. This is a fault in Ozone.")
        return scenario

    def _steps(self, time_limit: float | None, options: Options, each: bool) -> Iterator[Step]:
        with self._working(time_limit) as budget:
            fuel = options.fuel

        def steps() -> Iterator[Step]:
            left = fuel
            for net, walk in self._walks(options, budget):
                while left != 0:
                    with self._working():
                        step = net._advance(walk, options, budget, each)
                    if step is None:
                        break
                    left = left - 1 if left and step.scenario else left
                    yield step

        return islice(steps(), 0 if fuel == 0 else None)

    def _walks(self, options: Options, budget: Budget) -> Iterator[tuple["Net", Scenarios]]:
        for net in self._selections(budget):
            puzzle = net._puzzle(options.timed)
            check_size(puzzle.size)
            # The walk learns nothing, and would take long to find that there is none.
            if self.calculus != ALLEN or finish(searched(puzzle), budget):
                keys = net._keys(options.rule) if options.rule else None
                if walk := new_walk(puzzle, options, net._preferences, keys):
                    yield net, walk

    def _advance(
        self, walk: Scenarios, options: Options, budget: Budget, each: bool
    ) -> Step | None:
        """To the next scenario, or if `each`, over one decision. None at the end."""
        run = walk.step if each else lambda effort: walk.run(effort, True)
        with self._timing(walk, options):
            state = finish(working(walk, run), budget)
            budget.spend(0)
            if state == EXHAUSTED:
                return None
            scenario = self._scenario(walk, options, budget) if state == SOLVED else None
        depth, decision = walk.level - (state == CLOSED), None
        if depth:
            one, other, label = walk.decision(depth)
            decision = self.names[one], self.calculus.names(label)[0], self.names[other]
        outcome = "scenario" if scenario else "closed" if state == CLOSED else "dead end"
        return Step(depth, decision, outcome, scenario)

    def _count(self, walk: Scenarios, options: Options, budget: Budget) -> int:
        stops, unreal = self._is_coarse, 0
        with self._timing(walk, options):
            while finish(working(walk, lambda effort: walk.run(effort, stops)), budget) == SOLVED:
                unreal += self._spans(walk, budget) is None
        return walk.count - unreal

    def _count_on(self, chip: TIU, budget: Budget) -> int:
        driver, total = Driver(chip, self._puzzle()), 0

        def tally() -> bool:
            nonlocal total
            total += not self._is_coarse or self._spans(driver, budget) is not None
            return False

        finish(driver.scenarios(tally), budget)
        return total

    @property
    def _is_coarse(self) -> bool:
        """Then one relation for each pair may pass closure, and fit no order of the end points."""
        return self.calculus.is_of_end_points and not self.calculus.is_convex

    def _literals(self, walk: Scenarios | Driver) -> list[Literal]:
        return [(*pair, walk.label(*pair)) for pair in combinations(range(len(self.names)), 2)]

    def _spans(self, walk: Scenarios | Driver, budget: Budget) -> Spans:
        size, literals = len(self.names), self._literals(walk)
        if not self._is_coarse:
            return spans_for(self.calculus, size, literals)
        puzzle = Puzzle(self.calculus, size, [Claim((each,)) for each in literals])
        return finish(search(puzzle.translated(ALLEN)), budget)

    def _scenario(self, walk: Scenarios, options: Options, budget: Budget) -> Scenario | None:
        times = None
        if self._is_coarse or (options.timed and self.calculus.is_convex):
            if (spans := self._spans(walk, budget)) is None:
                return None
            times = dict(zip(self.names, spans, strict=True)) if options.timed else None
        scenario = self._of_labels(walk, times)
        return self._checked(scenario, self._puzzle()) if options.check else scenario

    # A net of a plan overrides the rest.

    def _selections(self, budget: Budget) -> Sequence["Net"]:
        return [self]

    def _is_untimed(self) -> bool:
        """Whether every scenario has times."""
        return True

    def _timing(self, walk: Scenarios, options: Options) -> AbstractContextManager[None]:
        return nullcontext()

    def _keys(self, rule: str) -> Sequence[Any]:
        if rule != "first_in":
            raise UsageError(f"the rule {rule} needs the net of a plan")
        return range(len(self.names))
