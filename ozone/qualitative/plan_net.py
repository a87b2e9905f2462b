"""The net of a plan, whose scenarios have times that keep all the plan's constraints."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from itertools import combinations
from math import inf
from typing import Any

from conflicts import OzoneError, UsageError
from conflicts.wording import listed
from ozone.kernel.layout import FINISH
from ozone.network.constraints import Constraint, Kind, constraint_of
from ozone.plans.contents import serial_of
from ozone.plans.home import Home
from ozone.qualitative._scenarios import Scenarios
from ozone.qualitative.answers import Scenario
from ozone.qualitative.cluster import claims_for
from ozone.qualitative.layout import EXHAUSTED
from ozone.qualitative.net import Net
from ozone.qualitative.options import Options
from ozone.qualitative.puzzle import Literal, Puzzle, check_size, claims_of, finish, working
from ozone.qualitative.timing import Timing
from ozone.qualitative.windows import direct_cases, flat, windows_of
from ozone.scheduling.checker import violations_of
from ozone.search.budget import Budget
from ozone.search.decision import Times, earliest_times, solution
from relations.calculi import ALLEN
from relations.calculus import Calculus
from relations.geometry import FREE, bits_of
from relations.qualitative import Qualitative

BY_THE_TIMES = "their windows and lags"
ONLY_LOWER = (Kind.DURATION, Kind.RELEASE, Kind.FINISH_AFTER)


def bare_net(home: Home, intervals: Sequence[Any]) -> Net:
    """Of the relations outside any alternative. It needs no bounds, and knows nothing of times."""
    relations = [
        each
        for each in home.contents.relations
        if isinstance(each, Qualitative) and not each.excuse
        if home.editor.network.imply((), each.ends)
    ]
    net = Net([], _calculus_for(home, relations), **home.search)
    _fill(net, relations, intervals)
    return net


def _calculus_for(home: Home, relations: Sequence[Qualitative]) -> Calculus:
    calculi = {each.calculus for each in relations} or {home.calculus}
    return calculi.pop() if len(calculi) == 1 else ALLEN


def _fill(net: Net, relations: Sequence[Qualitative], intervals: Sequence[Any]) -> list[Any]:
    calculus = net.calculus
    relations = [each for each in relations if each.calculus.points == calculus.points]
    if not calculus.points:  # a milestone is no interval
        intervals = [each for each in intervals if getattr(each, "duration", 1) not in (0, (0, 0))]
    members = sorted({*intervals, *(end for each in relations for end in each.ends)}, key=serial_of)
    numbers = {member: at for at, member in enumerate(members)}
    net.names = tuple(member.name for member in members)
    net._numbers = {name: at for at, name in enumerate(net.names)}
    for each in relations:
        net._claims += claims_for(each, numbers, calculus)
        weights = {
            relation: weight
            for name, weight in each.weights.items()
            for relation in bits_of(calculus.covering(each.calculus, each.calculus.label([name])))
        }
        net._prefer(numbers[each.source], numbers[each.target], each.priority, weights)
    return members


class PlanNet(Net):
    """Its own intervals are those that are sure to take place.

    If others may, the searches go through the nets of each selection of them.
    """

    def __init__(
        self,
        home: Home,
        intervals: Sequence[Any],
        options: dict[str, Any],
        decided: tuple[tuple[Any, bool], ...] = (),
    ) -> None:
        self._home, self._version, self._network = home, home.editor.version, home.settled()
        self._given, self._decided = (intervals, options), decided
        network = self._network
        stated = network.disjunctions.at if network.has_disjunctions else {}
        relations = {each: None for own in stated.values() for each in own}
        qualitative = sorted(
            (each for each in relations if isinstance(each, Qualitative)), key=serial_of
        )
        super().__init__([], _calculus_for(home, qualitative), **options)
        touched = dict.fromkeys([*intervals, *(end for each in qualitative for end in each.ends)])
        self._undecided = [
            each for each in touched if network.is_possible(each) and not network.is_certain(each)
        ]
        self._relations = [each for each in qualitative if all(map(network.is_certain, each.ends))]
        self._members = _fill(self, self._relations, [*filter(network.is_certain, intervals)])

    def constrain(self, *_: Any, **__: Any) -> None:
        raise UsageError("this net belongs to a plan; relate its activities, and ask for it again")

    @contextmanager
    def _deciding(self) -> Iterator[bool]:
        """The plan's network under this net's decisions, and whether it settles."""
        network, editor = self._network, self._home.editor
        if editor.version != self._version:
            raise UsageError("the plan has changed since this net was made; ask for it again")
        editor.check_not_consulting()
        with network.trial():
            for activity, takes_place in self._decided:
                (network.exclude_rivals if takes_place else network.exclude)(activity)
            for member in () if self.calculus.points else self._members:
                network.require(network.interval[member], network.interval[member] + FINISH, 1)
            yield network.settle()

    def _selections(self, budget: Budget) -> Sequence[Net]:
        found, todo = [], [self]
        while todo:
            budget.spend(1)
            if not (net := todo.pop())._undecided:
                found.append(net)
            for takes_place in (False, True) if net._undecided else ():
                twin = copy(net)
                twin._decided += ((net._undecided[0], takes_place),)
                with twin._deciding() as settles:
                    todo += [PlanNet(self._home, *self._given, twin._decided)] if settles else []
        return found

    def _puzzle(self, timed: bool = False) -> Puzzle:
        puzzle = super()._puzzle()
        if timed and not self._is_untimed() and not self.calculus.points:
            return puzzle._replace(claims=[*puzzle.claims, *self._by_windows])
        return puzzle

    @cached_property
    def _by_windows(self) -> list[Any]:
        check_size(len(self._members))
        numbers = {member: at for at, member in enumerate(self._members)}
        with self._deciding() as settles:
            if not settles:
                return claims_of(self.calculus, [], BY_THE_TIMES)
            windows = windows_of(self._network, self._members)
            cases = [(*pair, FREE) for pair in combinations(numbers.values(), 2)]
            for each, case in direct_cases(self._network, numbers):
                cases.append((numbers[each.source], numbers[each.target], case))
        fitting = (
            (a, b, windows.fitting(a, b, ALLEN.universal, flat(case))) for a, b, case in cases
        )
        return [
            claim
            for one, other, label in fitting
            if label != ALLEN.universal
            for literal in [(one, other, self.calculus.covering(ALLEN, label))]
            for claim in claims_of(self.calculus, [literal], BY_THE_TIMES)
        ]

    @cached_property
    def _is_simple(self) -> bool:
        """Whether propagating the relations of a scenario tells if it has times."""
        network, own = self._network, set(self._relations)
        is_own = all(
            each in own and each.calculus == self.calculus for each in network.open_relations
        )
        is_plain = not (
            network.groups
            or network.open_ranges
            or network.supply.demands
            or network.chains[Kind.AVAILABILITY]
        )
        return is_own and is_plain and self.calculus.is_convex

    def _is_untimed(self) -> bool:
        return self._has_no_limits

    @cached_property
    def _has_no_limits(self) -> bool:
        """Then any order of the end points can be stretched to fit."""
        own = set(self._relations)

        def is_loose(each: Constraint) -> bool:
            if each.kind is Kind.RELATION:
                return each.subject in own and each.subject.calculus == self.calculus
            return (
                each.kind in ONLY_LOWER
                and each.high is None
                and not each.has_gaps
                and not each.is_scaled
            )

        chains = self._network.chains
        posted = (self._network.posted(kind, each) for kind in Kind for each in chains[kind])
        return self._is_simple and all(map(is_loose, posted))

    @contextmanager
    def _timing(self, walk: Scenarios, options: Options) -> Iterator[None]:
        with self._deciding() as settles:
            if options.timed and not settles:
                walk.timing = lambda *_: False
            elif options.timed:
                walk.timing = Timing(self._network, self._members, self.calculus)
                walk.retime()
            yield

    def _count(self, walk: Scenarios, options: Options, budget: Budget) -> int:
        if self._is_untimed():
            return super()._count(walk, Options(timed=False), budget)
        if self._is_simple or not options.timed:
            return super()._count(walk, options, budget)
        total = 0
        with self._timing(walk, options):
            while finish(working(walk, lambda effort: walk.run(effort, True)), budget) != EXHAUSTED:
                total += self._times_with(self._literals(walk), budget) is not None
        return total

    def _scenario(self, walk: Scenarios, options: Options, budget: Budget) -> Scenario | None:
        if not options.timed:
            return super()._scenario(walk, options, budget)
        spans: Times | None = earliest_times(self._network, self._with_neighbours)
        if not self._is_simple:
            spans = self._times_with(self._literals(walk), budget)
        if spans is None:
            return None
        if options.check:
            self._check_times(spans)
        scenario = self._of_labels(walk, {member.name: spans[member] for member in self._members})
        return self._checked(scenario, super()._puzzle()) if options.check else scenario

    @cached_property
    def _with_neighbours(self) -> dict[Any, None]:
        """Those whose times it takes to check the members'."""
        relations = (each for member in self._members for each in getattr(member, "relations", ()))
        return dict.fromkeys([*self._members, *(end for each in relations for end in each.ends)])

    def _times_with(self, literals: list[Literal], budget: Budget) -> Times | None:
        """Call it under `_deciding`."""
        network, members = self._network, self._members
        with network.trial():
            for one, other, label in literals:
                names = self.calculus.names(label)
                twin = Qualitative(members[one], members[other], any=names, calculus=self.calculus)
                network.post(constraint_of(Kind.RELATION, twin))
            return solution(network, budget, self._with_neighbours)

    def _check_times(self, times: Times) -> None:
        if broken := violations_of(self._home.plan, times, self._members):
            raise OzoneError(f"a scenario failed its check: {listed(broken, most=3)}")

    def _of_times(self, times: Times | None) -> Scenario | None:
        if times is None:
            return None
        self._check_times(times)
        return self._of_spans([times[member] for member in self._members])

    def _one(self, puzzle: Puzzle, budget: Budget, method: Any, seed: int) -> Scenario | None:
        if not self.options.timed:
            return super()._one(puzzle, budget, method, seed)
        if (found := super()._one(self._puzzle(True), budget, method, seed)) is None:
            return None
        with self._deciding():
            literals = [(*pair, found._label(*pair)) for pair in puzzle.pairs()]
            times = self._times_with(literals, budget)
            return self._of_times(self._times_with([], budget) if times is None else times)

    def _one_with(self, literal: Literal, budget: Budget) -> Scenario | None:
        if not self.options.timed or self._is_untimed():
            puzzle = self._puzzle()
            claims = [*puzzle.claims, *claims_of(self.calculus, [literal])]
            return super()._one(puzzle._replace(claims=claims), budget, "search", 0)
        with self._deciding():
            return self._of_times(self._times_with([literal], budget))

    def _keys(self, rule: str) -> Sequence[Any]:
        def key(member: Any) -> Any:
            if rule == "shortest_first":
                return self._network.supply.length(member)[0]
            names = ("due", "deadline") if rule == "due_date" else ("release",)
            dates = (getattr(member, name, None) for name in names)
            return next((each for each in dates if each is not None), inf if len(names) > 1 else 0)

        return [key(member) for member in self._members]
