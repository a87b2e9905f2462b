"""Finding the least change to a region, with the solver."""

from collections.abc import Iterator
from math import inf
from typing import Any

from ozone.activities.activity import Connective
from ozone.engines.board import Board
from ozone.engines.layout import ALWAYS, ZERO
from ozone.engines.methods import solve
from ozone.engines.portfolio import run
from ozone.engines.problem import Moment, Sum, Term
from ozone.kernel.layout import FINISH, ORIGIN
from ozone.network.constraints import Kind
from ozone.repair.moves import Weights
from ozone.repair.region import Region
from ozone.repair.timing import Changes, Timing, hull
from ozone.resources.resource import Resource
from ozone.search.cuts import Cuts
from ozone.search.limits import Limits
from ozone.search.pools import Booking
from ozone.search.translation import Translation
from relations.values import Time

FIRST_SHARE = 0.9  # of the time, for all but the last measure
NEARBY = (80, 95, 100, 30)  # for each worker, the hundredths that it spends near the best


class Rearrangement:
    """The free leaves stay inside `window`, so that only the work in it needs to be counted."""

    def __init__(self, region: Region, window: tuple[Time, Time], weights: Weights | None) -> None:
        self.region, self.world, self.window = region, region.world, window
        self.weights = weights
        self.is_proved = False
        self._movable = {*filter(self._can_move, region.active)}

    def search(self, seeds: list[Timing], limits: Limits, steps: float) -> Changes | None:
        """It starts from the best of the `seeds` that change nothing outside the region."""
        translation = self._translate()
        if translation is None:
            return None
        problem = translation.problem
        measures = self._measures(translation)
        last = max((span[1] for each in seeds for span in each.changes.values() if span), default=0)
        problem.objective = [term for terms in measures for term in terms]
        if not translation.close(
            max([last, *(self.world.old_start(each) or 0 for each in self._movable)])
        ):
            return None
        cuts = Cuts(translation)
        solutions = list(self._seeds(seeds, translation))
        self.is_proved = translation.is_horizon_sure
        for stage, terms in enumerate(measures, 1):
            problem = problem.copy()
            problem.objective = terms
            board = Board(problem, cuts if cuts.limits else None)
            for values in solutions:
                board.offer(values)
            self._run(board, limits, steps, 1 if stage == len(measures) else FIRST_SHARE)
            self.is_proved = self.is_proved and board.is_closed and not cuts.limits
            if not board.is_solved:
                return None
            solutions = [list(board.best[0])]
            problem = problem.copy()
            problem.sums.append(Sum(terms, board.score))
        return self.region.changes_to(translation.times_of(solutions[0]))

    def _run(self, board: Board, limits: Limits, steps: float, share: float) -> None:
        is_small = steps < inf or board.vet
        workers = range(1 if is_small else limits.workers)
        methods = [solve(board, limits.seed + at, NEARBY[at % len(NEARBY)]) for at in workers]

        def is_done(taken: int) -> bool:
            is_spent = taken >= steps or limits.are_reached(taken, board.is_solved, share)
            return board.is_closed or is_spent

        try:
            run(methods, is_done, lambda: None)
        except KeyboardInterrupt:
            if not board.is_solved:
                raise
            limits.stopped = True

    def _translate(self) -> Translation | None:
        region, (opens, closes) = self.region, self.window
        network = region.network(resources=False)
        for leaf in network.chains[Kind.NOW]:
            network.require(ORIGIN, network.interval[leaf], int(opens))
        limited = (
            [*network.chains[Kind.NOW], *network.chains[Kind.STARTED]] if closes != inf else []
        )
        for leaf in limited:
            network.require(network.interval[leaf] + FINISH, ORIGIN, -int(closes))
        if not network.settle():
            return None
        region.post_resources(network)
        switching = [node for node in region.active if network.groups.get(node)]
        translation = Translation(network, self._outside, switching)
        # An alternative has no bounds of its own in the problem.
        present = translation.condition
        for leaf in filter(present.__contains__, network.chains[Kind.NOW]):
            translation.require((ZERO, int(opens)), translation.start(leaf), 0, present[leaf])
        for leaf in filter(present.__contains__, limited):
            translation.require(translation.finish(leaf), (ZERO, int(closes)), 0, present[leaf])
        return translation

    def _outside(self, resource: Resource) -> Iterator[Booking]:
        supply, region = self.world.supply, self.region
        ledger = supply.ledgers[resource]
        if resource.consumable:
            users = [user for user in ledger.users if user not in region.is_active]
            yield from (
                (each, ledger.users[each], []) for each in filter(region.timing.takes_place, users)
            )
            return
        reach = ledger.changeovers.longest if ledger.changeovers else 0
        spans = [
            span
            for each in region.active
            if each in ledger.users and (span := supply.held.get(each))
        ]
        opens = min([self.window[0], *(span[0] for span in spans)])
        closes = max([self.window[1], *(span[1] for span in spans)])
        for user in supply.held_during(ledger, opens - reach, closes + reach):
            if user not in region.is_active:
                yield user, ledger.users[user], supply.pieces(user)

    def _seeds(self, seeds: list[Timing], translation: Translation) -> Iterator[list[int]]:
        region, low = self.region, translation.problem.low
        for seed in seeds:
            moved = (
                leaf for leaf, span in seed.changes.items() if span != region.timing.span(leaf)
            )
            if region.is_active.issuperset(moved):
                times: dict[Any, Any] = {}
                for node in reversed(translation.activities):
                    below = [times.get(each) for each in translation.children.get(node, ())]
                    if span := hull(below) if node in translation.children else seed.span(node):
                        times[node] = span
                values = translation.values_of(times)
                if all(map(int.__le__, low, values)) and translation.problem.keeps_arcs(values):
                    yield values

    def _measures(self, translation: Translation) -> list[list[Term]]:
        """What to minimise, the most important first."""
        moves: list[Term] = []
        shifts: list[Term] = []
        late: list[Term] = []
        problem = translation.problem
        for node in filter(translation.condition.__contains__, self.region.active):
            condition = translation.condition[node]
            if (
                self.region.relaxed
                and getattr(node, "deadline", None) is not None
                and node.is_reversible()
            ):
                late.append((1, problem.new_time(0)))
                problem.require(
                    translation.finish(node), (late[-1][1], 0), -node.deadline, condition
                )
            old, start = (
                self.world.old_start(node) if node in self._movable else None,
                translation.start(node),
            )
            if old is None:
                continue
            if node in translation.children:
                ways = [
                    each for each in translation.children[node] if each not in self.world.old_taken
                ]
                conditions = [translation.condition[way] for way in ways]
                moves += [(1, each) for each in conditions if each != ALWAYS]
            else:
                conditions = [condition]
                moves.append((1, problem.new_condition()))
                problem.equate((ZERO, old), start, moves[-1][1] ^ 1, condition)
                problem.wishes.append(moves[-1][1] ^ 1)
                self._aim(translation, node)
            shifts.append((1, self._distance(translation, start, old, conditions)))
        problem.wishes.reverse()  # keep the far future as it is, and absorb the change early
        measures = [moves, shifts]
        if weights := self.weights:
            priced = (
                (weights.move, moves),
                (weights.shift, shifts),
                (weights.makespan, [(1, problem.makespan)]),
            )
            measures = [[(price, side) for price, terms in priced for _, side in terms if price]]
        return [_merged(terms) for terms in ([late, *measures] if late else measures)]

    def _can_move(self, node: Any) -> bool:
        if node in self.world.contents.children:
            return node.connective is Connective.OR
        return not self.world.is_fixed(node)

    def _aim(self, translation: Translation, leaf: Any) -> None:
        moments = translation.finish(leaf), translation.start(leaf)
        for (variable, offset), time in zip(moments, self.world.old[leaf][::-1], strict=True):
            translation.problem.aims[variable] = time - offset
        if (condition := translation.condition[leaf]) != ALWAYS:
            translation.problem.wishes.append(condition)

    def _distance(
        self, translation: Translation, start: Moment, old: int, conditions: list[int]
    ) -> int:
        problem = translation.problem
        distance = problem.new_time(0)
        for condition in conditions:
            problem.require(start, (distance, 0), -old, condition)
            problem.require((start[0] ^ 1, -start[1]), (distance, 0), old, condition)
        return distance


def _merged(terms: list[Term]) -> list[Term]:
    total: dict[int, int] = {}
    for factor, side in terms:
        total[side] = total.get(side, 0) + factor
    return [(factor, side) for side, factor in total.items()]
