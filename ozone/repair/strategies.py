"""Ways to look for a repair, from the narrowest to the widest."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import ClassVar

from ozone.activities.activity import Connective
from ozone.repair.situation import Situation
from ozone.repair.timing import Changes


class Strategy:
    """For one of your own, override `propose`. The strategies are asked in turn.

    Each proposal is checked, and kept if it is valid and changes less than the best so far.
    With `relaxes_deadlines`, one may miss reversible deadlines, which then move. One that
    `is_quick` is asked even when the time is up.
    """

    relaxes_deadlines: ClassVar[bool] = False
    is_quick: ClassVar[bool] = False

    def propose(self, situation: Situation) -> Iterable[Changes | None]:
        """New times by leaf, for each repair to try. None stands for an attempt that failed."""
        raise NotImplementedError


class UseSlack(Strategy):
    """Move only what the events hit."""

    def propose(self, situation: Situation) -> Iterator[Changes | None]:
        yield situation.rearranged([])


class ChangeAlternative(Strategy):
    """Let what the events hit take another alternative."""

    def propose(self, situation: Situation) -> Iterator[Changes | None]:
        nodes = (node for leaf in situation.broken for node in leaf.ancestors())
        if any(node.connective is Connective.OR for node in nodes):
            yield situation.rearranged([], alternatives=True)


class ReorderNearby(Strategy):
    """Set ever more neighbours free, and at last everything.

    In a plan of more than `small_plan` leaves, it stops at a repair of `few_moves` or fewer. In
    one of more than `large_plan`, everything is set free only if nothing else helps.
    """

    first_region: ClassVar[int] = 25
    small_plan: ClassVar[int] = 500
    large_plan: ClassVar[int] = 3000
    few_moves: ClassVar[int] = 25

    def propose(self, situation: Situation) -> Iterator[Changes | None]:
        count = self.first_region
        while situation.size > self.small_plan and 4 * count < situation.size:
            leaves = situation.nearest(count)
            yield situation.rearranged(leaves, alternatives=True)
            if situation.moves is None or len(situation.moves) > self.few_moves:
                yield situation.right_shift(count if count <= self.large_plan // 4 else inf)
            if situation.moves is not None and len(situation.moves) <= max(
                self.few_moves, count // 4
            ):
                return
            count *= 4
        if situation.moves is None or situation.size <= self.large_plan:
            yield situation.rearranged()


class ShiftRight(Strategy):
    """Keep the order of the old starts, and put each leaf at the first time that fits."""

    is_quick = True

    def propose(self, situation: Situation) -> Iterator[Changes | None]:
        yield situation.right_shift(inf if situation.moves is None else 2 * len(situation.moves))


class RelaxDeadline(Strategy):
    """If nothing else worked, miss reversible deadlines by the least in total."""

    relaxes_deadlines = True

    def propose(self, situation: Situation) -> Iterator[Changes | None]:
        if situation.moves is None and situation.has_reversible_deadlines:
            yield situation.rearranged(relax=True)


STRATEGIES = (UseSlack(), ChangeAlternative(), ReorderNearby(), ShiftRight(), RelaxDeadline())
