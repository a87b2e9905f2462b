"""Whether a network has a solution, by whichever search suits its size."""

from conflicts import LimitReached
from ozone.network.constraints import Kind
from ozone.network.network import Network
from ozone.search.backtracking import solve
from ozone.search.budget import Budget

QUICK_STEPS = 2000  # on the propagator, before the solver takes over
STEPS_PER_TURN = 1000  # of the solver


def has_solution(network: Network, budget: Budget) -> bool:
    """Raises `LimitReached` if the budget runs out. The caller rolls back to a savepoint."""
    if not network.settle():
        return False
    if network.groups or network.supply.demands:
        quick = Budget(min(budget.steps, QUICK_STEPS), budget.stop_at)
        try:
            with network.trial():
                return solve(network, quick)
        except LimitReached:
            pass
        finally:
            budget.steps -= QUICK_STEPS - quick.steps
        if (answer := _ask_solver(network, budget)) is not None:
            return answer
    return solve(network, budget)


def _ask_solver(network: Network, budget: Budget) -> bool | None:
    from ozone.engines.board import Board
    from ozone.engines.portfolio import portfolio
    from ozone.search.cuts import coded_limits
    from ozone.search.translation import Translation

    if coded_limits(network):
        return None
    budget.spend(20 * len(network.interval) + 3 * len(network.chains[Kind.RELATION]))
    translation = Translation(network)
    if not (translation.close() and translation.is_horizon_sure):
        return None
    board = Board(translation.problem)
    for _ in portfolio(board, 1, 0)[0]:
        if board.is_closed:
            return board.is_solved
        budget.spend(STEPS_PER_TURN)
    return board.is_solved if board.is_closed else None
