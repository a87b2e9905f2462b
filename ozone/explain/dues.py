"""Due dates that are missed."""

from collections.abc import Iterable
from typing import Any

import attrs

from conflicts.wording import titled
from ozone.activities.activity import Activity
from ozone.explain.chains import SHOWN_AT_EACH_END, paragraph, step_sentences
from ozone.explain.sentences import dated
from ozone.explain.steps import trace
from ozone.kernel.layout import EFT
from ozone.network.network import Network


@attrs.frozen
class Missed:
    """An activity that finishes `by` ticks after its due date, and why."""

    activity: Activity
    by: int
    message: str

    def as_dict(self) -> dict[str, Any]:
        return {"name": self.activity.name, "by": self.by, "message": self.message}

    def __str__(self) -> str:
        return self.message


def missed_due_dates(network: Network, activities: Iterable[Activity]) -> list[Missed]:
    """By the earliest finishes of the activities that are still possible."""
    missed = []
    for activity in activities:
        due = getattr(activity, "due", None)
        bound = network.interval[activity] + EFT
        if due is not None and network.is_possible(activity) and network.kernel.time(bound) > due:
            finish = network.kernel.value[bound]
            steps = trace(network, bound, 2 * SHOWN_AT_EACH_END)
            lines = step_sentences(network, steps)
            if len(steps) >= 2 * SHOWN_AT_EACH_END:
                lines.insert(0, "...")
            headline = f"{titled(activity)} is due at {dated(activity, due)}"
            headline += f", and finishes {finish - due} late at best"
            if not network.is_certain(activity):
                headline += ", if it takes place"
            missed.append(Missed(activity, finish - due, paragraph(f"{headline}:", lines)))
    return missed
