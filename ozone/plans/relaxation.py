"""Moving the deadlines of reversible activities, in place of a conflict."""

from typing import TYPE_CHECKING

import attrs

from ozone.activities.activity import Activity
from ozone.network.constraints import Constraint, Kind
from ozone.plans import edits
from relations.values import LARGEST

if TYPE_CHECKING:
    from ozone.plans.home import Home


@attrs.frozen
class Relaxation:
    """The deadline of `activity` moved from `old` to `new`, and no less would have done."""

    activity: Activity
    old: int
    new: int

    def __str__(self) -> str:
        return f"The deadline of {self.activity.name} moved from {self.old} to {self.new}."


def reversible(constraints: list[Constraint]) -> list[Constraint]:
    return [c for c in constraints if c.kind is Kind.DEADLINE and c.subject.is_reversible()]


def relax(home: "Home") -> bool:
    """Make a network that does not settle do so, or else change nothing."""
    from ozone.explain.pivot import least_easing, set_aside

    network = home.editor.network
    savepoint = network.savepoint()
    deadlines = set_aside(network, reversible)
    for deadline in sorted(deadlines, key=lambda each: each.subject._serial):
        activity, old = deadline.subject, deadline.subject.deadline
        amount = least_easing(network, deadline)
        if amount is None or old + amount > LARGEST:
            deadlines = []
            break
        edits.change(home, activity, {"deadline": old + amount})
        network.settle()
        if amount:
            home.note_relaxations([Relaxation(activity, old, old + amount)])
    if not deadlines:
        network.rollback(savepoint)
    return bool(deadlines)
