"""Depth-first search over flaws."""

from collections.abc import Callable

from ozone.network.network import Network, Savepoint
from ozone.network.sides import Side
from ozone.search.budget import Budget
from ozone.search.flaws import Branches, first_flaw


def solve(
    network: Network, budget: Budget, find_flaw: Callable[[Network], Branches | None] = first_flaw
) -> bool:
    """Add decisions until the earliest times are a solution, or prove that there is none.

    Whatever happens, the caller rolls back to a savepoint that it made before.
    """
    cost = 10 + len(network.groups) + len(network.supply.demands)
    cost += 10 * (len(network.open_relations) + len(network.open_ranges))
    if network.groups:
        cost += len(network.interval) // 4
    open_nodes: list[tuple[Savepoint, Branches]] = []
    while True:
        consistent = network.settle(probing=False)
        # Decisions pile up on the same points, and each later step reads them all.
        budget.spend(cost + network.kernel.work // 50 + len(open_nodes) // 4)
        if consistent:
            branches = find_flaw(network)
            if branches is None:
                return True
            open_nodes.append((network.savepoint(), branches))
        branch = None
        while branch is None:
            if not open_nodes:
                return False
            savepoint, branches = open_nodes[-1]
            network.rollback(savepoint)
            branch = next(branches, None)
            if branch is None:
                open_nodes.pop()
        for tail, head, weight in branch:
            if isinstance(weight, int):
                network.require(tail, head, weight)
            elif isinstance(weight, Side):
                weight.post(network)
            else:
                network.rules.confine(tail, weight)
