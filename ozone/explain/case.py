"""Some constraints alone, on a network of their own, where they can be tried in any mixture."""

from collections.abc import Iterable

from conflicts import LimitReached
from ozone.network.constraints import Constraint, Kind
from ozone.network.network import Network
from ozone.network.stock import with_ancestors
from ozone.search.budget import Budget
from ozone.search.decision import has_solution

SEARCH_STEPS = 1_000_000  # for each part of an explanation: a second or two


def network_for(constraints: Iterable[Constraint], source: Network) -> Network:
    """The activities that the constraints concern, with nothing posted."""
    constraints = list(constraints)
    concerned = with_ancestors(activity for each in constraints for activity in each.activities())
    known = set(concerned)
    for resource in (each.subject for each in constraints if each.kind is Kind.RESOURCE):
        # A user with no constraint on it, or above it, can last no time, and needs no room.
        users = source.supply.ledger(resource).users
        concerned += (
            each for each in users if resource.consumable or not known.isdisjoint(each.ancestors())
        )
    nodes = dict.fromkeys(with_ancestors(concerned))
    # One child that is left free can do whatever all the absent ones could.
    for parent in dict.fromkeys(node.parent for node in nodes):
        absent = (child for child in (parent.children if parent else ()) if child not in nodes)
        if stand_in := next(absent, None):
            nodes[stand_in] = None
    network = Network()
    network.callbacks.work_limit //= 20
    for node in nodes:
        network.add(node)
    return network


class Case:
    """`complete` turns false if the budget ever leaves a question open."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.budget = Budget(SEARCH_STEPS)
        self.complete = True

    def settles(self) -> bool | None:
        try:
            return self.network.try_settle()
        except LimitReached:
            self.complete = False
            return None

    def solvable(self, *more: Constraint) -> bool | None:
        """Whether what is posted has a solution with `more`. None if that is unknown."""
        with self.network.trial():
            self.network.post_all(more)
            try:
                return has_solution(self.network, self.budget)
            except LimitReached:
                self.complete = False
                return None

    def needed(self, constraints: list[Constraint]) -> list[Constraint]:
        """A part of these that still has no solution, and has none to spare (QuickXplain).

        The later ones are the likelier to be kept.
        """
        if len(constraints) < 2 or not self.complete:
            return constraints
        half = len(constraints) // 2
        early = self._needed_beside(constraints[half:], constraints[:half])
        return early + self._needed_beside(early, constraints[half:])

    def _needed_beside(self, kept: list[Constraint], doubted: list[Constraint]) -> list[Constraint]:
        if not self.complete:
            return doubted
        with self.network.trial():
            self.budget.steps -= len(kept)
            self.network.post_all(kept)
            settles = self.settles()
            self.budget.steps -= self.network.kernel.work // 50
            if settles is False or self.solvable() is False:
                return []
            return self.needed(doubted)
