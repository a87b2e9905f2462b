"""The answer to `Plan.schedule`."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from conflicts import OzoneError, UnknownName, UsageError
from conflicts.wording import counted, listed, titled
from ozone.activities.activity import Activity, Connective
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.explain.dues import Missed
from ozone.explain.sentences import dated
from ozone.scheduling.checker import Times, violations
from ozone.scheduling.objective import Objective

if TYPE_CHECKING:
    from ozone.plans.plan import Plan


class Schedule(Mapping[Activity, tuple[int, int]]):
    """`(start, finish)` for each activity that takes place, found by the activity or its name.

    It has passed the independent check. No schedule is shorter than `lower_bound`, and none has a
    `score` under `score_bound`. Unless another objective was given, the score is the `makespan`.
    """

    def __init__(
        self, plan: "Plan", times: Times, objective: Objective | None = None, bound: int = 0
    ) -> None:
        if broken := violations(plan, times):
            raise OzoneError(
                f"a schedule failed its check: {listed(broken, most=3)}. "
                "Unless a hook breaks its contract, this is a fault in Ozone."
            )
        self.plan = plan
        self._times = {each: times[each] for each in plan.activities if each in times}
        self.makespan = max((finish for _, finish in times.values()), default=0)
        self.score = objective.score(times) if objective else self.makespan
        self.lower_bound = self.score_bound = bound

    @cached_property
    def segments(self) -> dict[Activity, tuple[tuple[int, int], ...]]:
        """The spans of each activity that pauses, for an outage or over breaks."""
        from ozone.calendars.meaning import pausing_ruler

        found = {}
        for activity, span in self._times.items():
            progress = getattr(activity, "progress", None)
            spans = (progress and progress.segments) or (span,)
            if activity.plan and (ruler := pausing_ruler(activity)):
                spans = tuple(part for each in spans for part in ruler.stretches(*each))
            if len(spans) > 1:
                found[activity] = spans
        return found

    def at(self, activity: Any) -> tuple[datetime | None, datetime | None]:
        """Its start and finish on the plan's clock."""
        if self.plan.clock is None:
            raise UsageError("dates need a plan with a clock")
        start, finish = self[activity]
        return self.plan.clock.time(start), self.plan.clock.time(finish)

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no schedule is better."""
        return self.score == self.score_bound

    def missed_due_dates(self) -> list[Missed]:
        at_best = {each.activity: each for each in self.plan.missed_due_dates()}
        missed = []
        for activity, (_, finish) in self._times.items():
            due = getattr(activity, "due", None)
            if due is not None and finish > due:
                message = f"{titled(activity)} finishes at {dated(activity, finish)}"
                message += f", {finish - due} after it is due."
                if (wait := finish - self.plan.bounds(activity).eft) > 0:
                    message += f" Sharing resources and choosing alternatives cost it {wait}."
                if activity in at_best:
                    message += f"\n{at_best[activity].message}"
                missed.append(Missed(activity, finish - due, message))
        if missed and self.plan.document:
            own = self.plan.document.explain_miss(self)
            return [
                Missed(each.activity, each.by, own.get(each.activity.name, each.message))
                for each in missed
            ]
        return missed

    def apply(self) -> None:
        """Schedule the leaves, and the nodes that hold resources, in one transaction."""
        with self.plan.transaction():
            for activity, span in self._times.items():
                if activity not in self.plan:
                    raise UsageError("it has left the plan since this was found", repr(activity))
                if not isinstance(activity, MonotonicTBPMixin):
                    continue
                if not activity.children or getattr(activity, "uses", None):
                    activity.scheduled = span
                elif activity.connective is Connective.OR:
                    taken = next(child for child in activity.children if child in self._times)
                    if not isinstance(taken, MonotonicTBPMixin):
                        activity.choose(taken)

    def _repr_svg_(self) -> str:
        from ozone.reports import report_of

        return report_of(self).svg()

    def __getitem__(self, activity: Any) -> tuple[int, int]:
        activity = self.plan[activity] if isinstance(activity, str) else activity
        if activity not in self._times:
            raise UnknownName(f"{activity!r} does not take place in this schedule")
        return self._times[activity]

    def __iter__(self) -> Iterator[Activity]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)

    def __repr__(self) -> str:
        return f"<Schedule of {counted(len(self), 'activity', 'activities')} in {self.makespan}>"
