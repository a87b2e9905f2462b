"""Consumables: ruling out the alternatives that would use up more than there is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ozone.activities.activity import Activity
from ozone.network.constraints import Kind
from ozone.network.supply import Ledger

if TYPE_CHECKING:
    from ozone.network.network import Network


class Stock:
    """Its verdicts are arcs, which all go as soon as anything that they rest on might."""

    def __init__(self, network: "Network") -> None:
        self.network = network
        self._chains: tuple[int, ...] = ()
        self._seen = -1  # the kernel's count of verdicts when the stock was last checked

    def forget(self) -> None:
        if self._seen >= 0:
            for chain in self._chains:
                self.network.kernel.remove_chain(chain)
            self.network.journal.assign(self, "_chains", ())
            self.network.journal.assign(self, "_seen", -1)

    def flush(self) -> None:
        # Between two runs the count grows only when an alternative comes back.
        if self._seen >= 0 and self._seen != self.network.kernel.verdicts():
            self.forget()

    def rule_out(self) -> bool:
        """Exclude what cannot be afforded, and tell whether there was any."""
        network = self.network
        verdicts = network.kernel.verdicts()
        if self._seen == verdicts:
            return False
        network.journal.assign(self, "_seen", verdicts)
        chains = []
        for resource, ledger in network.supply.ledgers.items():
            chain = 0
            if ledger.consumable and ledger.capacity is not None:
                for activity in self._unaffordable(ledger, ledger.capacity):
                    chain = network.exclude(activity, chain)
            if chain:
                network.kernel.label(chain, Kind.RESOURCE, resource)
                chains.append(chain)
        if chains:
            network.journal.assign(self, "_chains", (*self._chains, *chains))
        return bool(chains)

    def _unaffordable(self, ledger: Ledger, capacity: int) -> Iterator[Activity]:
        network = self.network
        nodes = [node for node in with_ancestors(ledger.users) if network.is_possible(node)]
        need, cheapest = self.least_needs(ledger, nodes)
        spare: dict[Activity | None, int] = {None: capacity - need[None]}
        if spare[None] < 0:
            yield nodes[0]
            return
        for node in nodes:
            parent = node.parent
            if parent in spare:
                left = spare[parent] - (need[node] - cheapest[parent] if parent in cheapest else 0)
                if left < 0:
                    yield node
                else:
                    spare[node] = left

    def least_needs(
        self, ledger: Ledger, nodes: list[Activity]
    ) -> tuple[dict[Activity | None, int], dict[Activity | None, int]]:
        """What each node (None for the plan) draws at least, and each OR node's cheapest child."""
        network = self.network
        need: dict[Activity | None, int] = defaultdict(int)
        cheapest: dict[Activity | None, int] = {}
        for node in reversed(nodes):
            need[node] += ledger.users.get(node, 0)
            if network.groups.get(node):
                living = filter(network.is_possible, network.children(node))
                cheapest[node] = min((need[child] for child in living), default=0)
                need[node] += cheapest[node]
            if node.parent is None or not network.groups[node.parent]:
                need[node.parent] += need[node]
        return need, cheapest


def with_ancestors(activities: Iterable[Activity]) -> list[Activity]:
    """In the plan's order, which has each parent before its children."""
    found: set[Activity] = set()
    for activity in activities:
        node: Activity | None = activity
        while node is not None and node not in found:
            found.add(node)
            node = node.parent
    return sorted(found, key=lambda node: node._serial)
