"""What makes one schedule better than another."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import UsageError
from conflicts.wording import listed
from relations.values import natural

if TYPE_CHECKING:
    from ozone.search.translation import Translation


def check_weights(weights: object, *names: str) -> None:
    for name in names:
        object.__setattr__(weights, name, natural(getattr(weights, name), f"the weight of {name}"))
    if not any(getattr(weights, name) for name in names):
        raise UsageError(f"give a weight to {listed(names, 'or')}")


@attrs.frozen(kw_only=True)
class Objective:
    """A schedule's score is the sum of three measures, each times its weight here.

    - `makespan`: the last finish.
    - `tardiness`: for each activity, its `late_cost` times the ticks by which it misses `due`.
    - `cost`: the `fixed_cost` of each activity that takes place.
    """

    makespan: int = 0
    tardiness: int = 0
    cost: int = 0

    def __attrs_post_init__(self) -> None:
        check_weights(self, "makespan", "tardiness", "cost")

    def score(self, times: Mapping[Any, tuple[int, int]]) -> int:
        total = self.makespan * max((finish for _, finish in times.values()), default=0)
        for activity, (_, finish) in times.items() if self.tardiness or self.cost else ():
            total += self.cost * getattr(activity, "fixed_cost", 0)
            if (due := getattr(activity, "due", None)) is not None:
                total += self.tardiness * activity.late_cost * max(0, finish - due)
        return total


def add_objective(objective: Objective, translation: "Translation") -> int:
    """Returns the part of the score that every schedule has, and the problem leaves out."""
    problem = translation.problem
    if objective.makespan:
        problem.objective.append((objective.makespan, problem.makespan))
    activities: list[Any] = translation.activities
    for activity in activities if objective.tardiness else ():
        if getattr(activity, "due", None) is not None and activity.late_cost:
            lateness = problem.new_time(0)
            finish, condition = translation.finish(activity), translation.condition[activity]
            problem.require(finish, (lateness, 0), -activity.due, condition)
            problem.objective.append((objective.tardiness * activity.late_cost, lateness))
    if not objective.cost:
        return 0
    sure, terms = translation.terms(
        {each: objective.cost * getattr(each, "fixed_cost", 0) for each in activities}
    )
    problem.objective += terms
    return sure
