"""A cluster of a live plan: its labels, closed against each other and against the windows."""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

from ozone.activities.qualitative import TIUMixin
from ozone.network.journal import Journal, Unrecorded
from ozone.qualitative._closure import Closure
from ozone.qualitative.forest import Block
from ozone.qualitative.layout import EVENT, OLD
from ozone.qualitative.puzzle import Claim, Puzzle, claims_of, closes, finish, state
from ozone.qualitative.tiu.chip import TIU
from ozone.qualitative.tiu.driver import Driver
from ozone.qualitative.windows import direct_cases, flat, windows_of
from ozone.search.budget import Budget
from relations.calculi import ALLEN
from relations.calculus import Calculus

if TYPE_CHECKING:
    from ozone.network.network import Network


def claims_for(relation: Any, numbers: dict[Any, int], calculus: Calculus = ALLEN) -> list[Claim]:
    """What a qualitative relation says in that calculus, which may be less than it means."""
    own = relation.calculus
    stated = [(relation._source, relation._target, relation._any)]
    stated += [(a, b, own.universal & ~own.label(names)) for a, names, b in relation._when]
    literals = [(numbers[a], numbers[b], calculus.covering(own, label)) for a, b, label in stated]
    return claims_of(calculus, literals, relation, relation._priority)


class Labels:
    """The matrix of a cluster, for as long as its members and rules stay the same."""

    def __init__(self, network: "Network", cluster: "Cluster", journal: Journal) -> None:
        self.network, self.journal = network, journal
        self.members = list(cluster.members)
        self.numbers = {member: at for at, member in enumerate(self.members)}
        puzzle = cluster.puzzle()
        self.unstated = list(puzzle.claims)
        self.engine, self.rules = puzzle.engine(Closure), puzzle.rules
        self.direct = list(direct_cases(network, self.numbers))
        self.chip = cluster.chip
        self.has_struck = False  # whether the windows may have

    def between(self, one: Any, other: Any) -> int:
        return self.engine.label(self.numbers[one], self.numbers[other])

    def close(self, moved: Collection[Any]) -> bool:
        """After new claims, and moves in the windows of some members."""
        engine, network = self.engine, self.network
        self.journal.record(engine.undo, engine.top)
        claims, before = self.unstated, engine.top
        self.journal.assign(self, "unstated", [])
        network.kernel.work += 20 * (len(claims) + len(self.members))
        if not all(state(engine, claim) for claim in claims):
            return False
        stated, windows = engine.top, windows_of(network, self.members)
        for relation, case in self.direct:
            if relation.source in moved or relation.target in moved:
                pair = self.numbers[relation.source], self.numbers[relation.target]
                if not engine.narrow(
                    *pair, windows.fitting(*pair, engine.label(*pair), flat(case))
                ):
                    return False
        if not all(windows.strike(engine, self.numbers[each]) for each in moved):
            return False
        self.has_struck = self.has_struck or engine.top > stated
        budget = Budget(stop_at=network.callbacks.stop_at)
        if self.chip and engine.top > before:
            return self._close_on(self.chip, budget)
        return closes(engine, budget)

    def narrowed_since(self, top: int) -> Iterator[tuple[Any, Any]]:
        trail, members = list(self.engine.trail[top : self.engine.top]), self.members
        pairs = {tuple(trail[at : at + OLD]): None for at in range(0, len(trail), EVENT)}
        return ((members[one], members[other]) for one, other in pairs)

    def _close_on(self, chip: TIU, budget: Budget) -> bool:
        engine, pairs = self.engine, list(combinations(range(len(self.members)), 2))
        labels = (claims_of(ALLEN, [(*pair, engine.label(*pair))]) for pair in pairs)
        claims = [claim for each in labels for claim in each] + self.rules
        driver = Driver(chip, Puzzle(ALLEN, len(self.members), claims))
        if is_closed := finish(driver.close(), budget):
            driver.copy_to(engine)
        return is_closed


class Cluster(Block):
    """While all its relations are convex, their arcs say everything, and it has no `labels`."""

    def __init__(self, head: Any, other: Any) -> None:
        super().__init__(head, other)
        self.choices: dict[Any, None] = {}  # the links that are not convex
        self.labels: Labels | None = None
        self.has_verdicts = False

    @property
    def chip(self) -> TIU | None:
        on_chip = (each for each in self.members if isinstance(each, TIUMixin))
        return next((each.inference_unit() for each in on_chip), None)

    def absorb(self, journal: Journal, other: Self) -> None:
        super().absorb(journal, other)
        for relation in other.choices:
            journal.put(self.choices, relation, None)
        journal.assign(self, "labels", None)
        journal.assign(self, "has_verdicts", self.has_verdicts or other.has_verdicts)

    def take(self, journal: Journal, relation: Any) -> None:
        """A relation that has just been linked."""
        if not relation.is_convex:
            journal.put(self.choices, relation, None)
        if self.labels and relation.when:
            journal.assign(self, "labels", None)
        elif self.labels:
            claims = self.labels.unstated + claims_for(relation, self.labels.numbers)
            journal.assign(self.labels, "unstated", claims)

    def closed_labels(self, network: "Network") -> Labels | None:
        """For a question to a settled network. None if they do not close."""
        labels = self.labels or Labels(network, self, Unrecorded())
        return labels if self.labels or labels.close(self.members) else None

    def puzzle(self, struck: bool = False) -> Puzzle:
        """Its claims; if `struck`, with what is left of their labels after propagation.

        The intervals are numbered as `members` are.
        """
        numbers = {member: at for at, member in enumerate(self.members)}
        claims = [claim for link in self.links for claim in claims_for(link, numbers)]
        if struck and (labels := self.labels) and labels.has_struck:
            pairs = Puzzle(ALLEN, len(numbers), claims).pairs()
            claims += [Claim(((*pair, labels.engine.label(*pair)),)) for pair in pairs]
        return Puzzle(ALLEN, len(numbers), claims)
