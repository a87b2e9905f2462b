"""Whether a network has a solution, by whichever search suits its size."""

from collections.abc import Iterable
from contextlib import suppress

from conflicts import LimitReached
from ozone.activities.activity import Activity
from ozone.kernel.layout import EFT
from ozone.network.constraints import Kind
from ozone.network.network import Network
from ozone.search.backtracking import solve
from ozone.search.budget import Budget
from ozone.search.ordering import Ordering

QUICK_STEPS = 2000  # on the propagator, before the solver takes over
STEPS_PER_TURN = 1000  # of the solver

Times = dict[Activity, tuple[int, int]]


def has_solution(network: Network, budget: Budget) -> bool:
    return solution(network, budget) is not None


def solution(network: Network, budget: Budget, wanted: Iterable[Activity] = ()) -> Times | None:
    """The times of the `wanted` that take place, or None on a proof that there is no solution.

    Raises `LimitReached` if the budget runs out. The caller rolls back to a savepoint.
    """
    if not network.settle(probing=False):
        return None
    ordering = Ordering(network)
    for cost in ordering.steps():
        budget.spend(cost)
    if ordering.refuted:
        return None
    if ordering.ways and (times := following(ordering, budget, wanted)) is not None:
        return times
    if network.groups or network.supply.demands or network.open_relations or network.open_ranges:
        with suppress(LimitReached), network.trial():
            return _quickly(network, budget, wanted, QUICK_STEPS)
        if not isinstance(answer := _ask_solver(network, budget, wanted), Unsure):
            return answer
    return earliest_times(network, wanted) if solve(network, budget) else None


def following(ordering: Ordering, budget: Budget, wanted: Iterable[Activity]) -> Times | None:
    """Times for one scenario, if little search finds them. None proves nothing."""
    network = ordering.network
    with suppress(LimitReached), network.trial():
        ordering.post(network)
        steps = QUICK_STEPS + 100 * len(ordering.ways) + len(network.interval)
        steps += 100 * len(network.open_relations)
        return _quickly(network, budget, wanted, steps)
    return None


def earliest_times(network: Network, wanted: Iterable[Activity]) -> Times:
    value = network.kernel.value
    certain = ((each, network.interval[each]) for each in wanted if network.is_certain(each))
    return {activity: (value[at], value[at + EFT]) for activity, at in certain}


def _quickly(
    network: Network, budget: Budget, wanted: Iterable[Activity], steps: int
) -> Times | None:
    quick = Budget(allowed := min(budget.steps, steps), budget.stop_at)
    try:
        return earliest_times(network, wanted) if solve(network, quick) else None
    finally:
        budget.steps -= allowed - quick.steps


class Unsure:
    """The solver cannot take the network, or its horizon is only a guess."""


def _ask_solver(
    network: Network, budget: Budget, wanted: Iterable[Activity]
) -> Times | Unsure | None:
    from ozone.engines.board import Board
    from ozone.engines.portfolio import portfolio
    from ozone.search.cuts import coded_limits
    from ozone.search.translation import Translation

    if coded_limits(network):
        return Unsure()
    budget.spend(20 * len(network.interval) + 3 * len(network.chains[Kind.RELATION]))
    budget.spend(100 * (len(network.open_relations) + len(network.open_ranges)))
    translation = Translation(network)
    if not (translation.close() and translation.is_horizon_sure):
        return Unsure()
    board = Board(translation.problem)
    for _ in portfolio(board, 1, 0)[0]:
        if board.is_closed:
            break
        budget.spend(STEPS_PER_TURN)
    if not board.is_solved:
        return None if board.is_closed else Unsure()
    times = translation.times_of(board.best[0])
    return {each: times[each] for each in wanted if each in times}
