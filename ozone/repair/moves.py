"""What a repair changes, and how much that counts."""

from typing import Any

import attrs

from conflicts.wording import titled
from ozone.activities.activity import Activity, Connective
from ozone.explain.sentences import with_date
from ozone.repair.disturbance import Disturbance
from ozone.repair.events import Event
from ozone.repair.timing import Timing
from ozone.scheduling.objective import check_weights


@attrs.frozen
class Move:
    """A leaf whose start changed, or an OR node that now takes the alternative `to`."""

    activity: Activity
    old_start: int
    new_start: int
    to: Activity | None = None
    event: Event | None = None

    @property
    def shift(self) -> int:
        return self.new_start - self.old_start

    def __str__(self) -> str:
        clock = self.activity.plan and self.activity.plan.clock
        old, new = (with_date(each, clock) for each in (self.old_start, self.new_start))
        times = f"from {old} to {new}" + ("" if clock else f" ({self.shift:+})")
        text = f"{titled(self.activity)} moves {times}"
        if self.to:
            text = f"{titled(self.activity)} switches to {titled(self.to)}"
            text += f" and moves {times}" if self.shift else ""
        return f"{text}, because {self.event}" if self.event else text


@attrs.frozen(kw_only=True)
class Weights:
    """In place of "fewest moves, then least shift": a price for each, and for the makespan.

    With `capped` false, a repair may end later than the right shift does.
    """

    move: int = 0
    shift: int = 0
    makespan: int = 0
    capped: bool = True

    def __attrs_post_init__(self) -> None:
        check_weights(self, "move", "shift", "makespan")


def moves_in(timing: Timing, world: Disturbance) -> list[Move]:
    """In the order of their new starts."""
    moves: dict[Any, Move] = {}
    for leaf in (*timing.changes, *world.actuals):
        if (span := timing.span(leaf)) is None:
            continue
        if leaf in world.old:
            if span[0] != world.old[leaf][0]:
                moves[leaf] = Move(leaf, world.old[leaf][0], span[0])
            continue
        way = leaf
        while way.parent and way.parent not in world.old_taken:
            way = way.parent
        node = way.parent
        if node and node.connective is Connective.OR and node not in moves:
            old, new = world.old_start(node), timing.span(node)
            if old is not None and new:
                moves[node] = Move(node, old, new[0], way)
    return sorted(moves.values(), key=lambda move: (move.new_start, move.activity._serial))
