"""What can happen to a plan that is under way. Activities and resources may be given by name."""

from collections.abc import Callable
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import Culprit, SolutionStructureConflict, UsageError
from conflicts.wording import listed, quoted, titled
from ozone.activities.activity import Activity, Connective
from ozone.activities.propagated import Duration, MonotonicTBPMixin
from ozone.repair.work import Work
from ozone.resources.resource import Resource
from relations.dated import Role, When, is_dated, is_day_alone
from relations.values import check_order, natural, upper_limit, whole

if TYPE_CHECKING:
    from ozone.plans.plan import Plan


class Event:
    """For one of your own, override `apply`, and `__str__` for the report."""

    def apply(self, plan: "Plan", now: int) -> None:
        """Edit the plan. Nothing is propagated meanwhile, so read no bounds."""
        raise NotImplementedError

    def __str__(self) -> str:
        return type(self).__name__


def _name(subject: Any) -> str:
    return str(getattr(subject, "name", subject))


def _activity(plan: "Plan", given: Activity | str, cls: type = MonotonicTBPMixin) -> Any:
    activity = plan[given] if isinstance(given, str) else given
    plan._home.check_member(activity, cls, "activity with times")
    return activity


def _way_taken(node: Any) -> Any:
    """Down through OR nodes, to the alternative that is scheduled."""
    while node.connective is Connective.OR:
        taken = (way for way in node.children if any(map(_times, way.walk())))
        if (way := next(taken, None)) is None:
            break
        node = way
    return node


def _times(activity: Activity) -> tuple[int, int] | None:
    return getattr(activity, "scheduled", None)


@attrs.frozen
class NewDuration(Event):
    """For an OR node, it is that of the alternative that is scheduled.

    But a node that has a duration of its own, and has not begun, gets it itself.
    """

    activity: Activity | str
    duration: Duration | timedelta | str

    def apply(self, plan: "Plan", now: int) -> None:
        activity = _activity(plan, self.activity)
        way = _way_taken(activity)
        is_taken = not way.children and way.scheduled
        is_meant = is_taken and (way.scheduled[0] < now or activity.duration is None)
        meant, duration = way if is_meant else activity, self.duration
        if isinstance(duration, str) and plan.document and not getattr(meant, "elapsed", False):
            if meant.children:
                raise UsageError(f"{titled(meant)} has parts; give the durations of those")
            duration = plan.document.length(duration)
        meant.duration = duration

    def __str__(self) -> str:
        if not isinstance(self.duration, int | str):
            return f"the duration of {_name(self.activity)} changes"
        return f"{_name(self.activity)} now lasts {self.duration}"


@attrs.frozen
class NewRelease(Event):
    activity: Activity | str
    time: When | None

    def apply(self, plan: "Plan", now: int) -> None:
        _activity(plan, self.activity).release = self.time

    def __str__(self) -> str:
        when = "at any time" if self.time is None else f"at {self.time}"
        return f"{_name(self.activity)} is now released {when}"


@attrs.frozen
class NewDeadline(Event):
    activity: Activity | str
    time: When | None

    def apply(self, plan: "Plan", now: int) -> None:
        _activity(plan, self.activity).deadline = self.time

    def __str__(self) -> str:
        deadline = "no deadline" if self.time is None else f"a deadline of {self.time}"
        return f"{_name(self.activity)} now has {deadline}"


@attrs.frozen
class Outage(Event):
    """The resource is unavailable in `[start, end)`, as far as that is not past."""

    resource: Resource | str
    start: When
    end: When | None = None

    def apply(self, plan: "Plan", now: int) -> None:
        resource = plan.resource(self.resource) if isinstance(self.resource, str) else self.resource
        plan._home.check_member(resource, Resource, "resource")
        start, end = plan._home.ticks((self.start, self.end), "the outage")
        start, end = whole(start, "its start"), upper_limit(end, "its end")
        check_order(start, end, "the outage")
        if start == end and is_dated(self.end):
            raise UsageError("the outage ends as it begins; its end is when the resource is back")
        if end is None or end > max(start, now):
            resource.unavailable = [*resource.unavailable, (max(start, now), end)]

    def __str__(self) -> str:
        until = "on" if self.end is None else f"to {self.end}"
        return f"{_name(self.resource)} is unavailable from {self.start} {until}"


@attrs.frozen
class Actual(Event):
    """When a leaf really started and finished. With neither, it has not started after all.

    For an OR node, it is the alternative that is scheduled.
    """

    activity: Activity | str
    start: When | None = None
    finish: When | None = None

    def leaf(self, plan: "Plan") -> Any:
        leaf = _way_taken(_activity(plan, self.activity))
        if leaf.children:
            raise UsageError(f"{quoted(leaf.name)} has parts; give the actual times of those")
        return leaf

    def after(self, earlier: "Actual | None") -> "Actual":
        """A corrected start does not take back a finish."""
        if earlier is None or self.start is None or self.finish is not None:
            return self
        return attrs.evolve(self, finish=earlier.finish)

    def apply(self, plan: "Plan", now: int) -> None:
        leaf = self.leaf(plan)
        if self.start is None and self.finish is None:
            leaf.progress = None
            return
        old = leaf.scheduled
        if self.start is None and not old:
            raise UsageError(f"{quoted(leaf.name)} is not scheduled, so it needs its start")
        start, finish = plan._home.ticks((self.start, self.finish), "an actual time", Role.SPAN)
        start, finish = self._in_working_hours(leaf, start, finish)
        start = old[0] if start is None else natural(start, "the actual start")
        if finish is not None:
            times = start, natural(finish, "the actual finish")
        elif old and start == old[0]:
            times = old
        else:
            work, spans = Work(leaf), (leaf.progress and leaf.progress.segments) or [old]
            times = (
                start,
                work.finish(start, sum(map(work.amount, spans)) if old else leaf.min_duration),
            )
        check_order(*times, "the span of actual times")
        for node in (leaf, *leaf.ancestors()):
            if node.parent and node.parent.connective is Connective.OR:
                _drop_rivals(node)
        leaf.update(scheduled=times)

    def _in_working_hours(self, leaf: Any, start: Any, finish: Any) -> tuple[Any, Any]:
        """A date alone is the beginning or the end of that day's work, if it has any."""
        ruler, clock = Work(leaf).ruler, leaf._home.clock
        if ruler and is_day_alone(self.start):
            first = ruler.first_tick(ruler.index_after(max(0, start)))
            is_that_day = first < clock.ticks(self.start, end=True)
            start = first if is_that_day and (finish is None or first <= finish) else start
        if ruler and is_day_alone(self.finish):
            last = ruler.last_tick(ruler.index_before(finish - 1)) + 1
            finish = last if last > max(clock.ticks(self.finish), start or 0) else finish
        return start, finish

    def __str__(self) -> str:
        facts = (("started", self.start), ("finished", self.finish))
        told = listed([f"{verb} at {time}" for verb, time in facts if time is not None])
        return f"{_name(self.activity)} {told or 'has not started'}"


def _drop_rivals(way: Any) -> None:
    if getattr(way.parent, "chosen", None) not in (None, way):
        way.parent.chosen = way
    for rival in way.parent.children:
        for node in rival.walk() if rival is not way else ():
            if _times(node):
                node.scheduled = None


@attrs.frozen
class Cancel(Event):
    """Removes a node, its children and its relations; and an AND node that is left empty."""

    activity: Activity | str

    def apply(self, plan: "Plan", now: int) -> None:
        node = activity = _activity(plan, self.activity, Activity)
        while node.parent and len(node.parent.children) == 1:
            if node.parent.connective is Connective.OR:
                raise SolutionStructureConflict(
                    f"{node.name} is the last alternative of {node.parent.name}, which cannot be "
                    f"done without it. Cancel {node.parent.name}, or first add an alternative.",
                    [Culprit("cancel", activity.name, activity)],
                )
            node = node.parent
        plan.remove(node)

    def __str__(self) -> str:
        return f"{_name(self.activity)} is cancelled"


class Add(Event):
    """New activities, relations and resources, in order. A child comes as `(child, parent)`."""

    def __init__(self, *elements: Any) -> None:
        self.elements = [each if isinstance(each, tuple) else (each, None) for each in elements]

    def apply(self, plan: "Plan", now: int) -> None:
        for element, parent in self.elements:
            plan.add(element, plan[parent] if isinstance(parent, str) else parent)

    def __str__(self) -> str:
        names = [
            each.name for each, parent in self.elements if isinstance(each, Activity) and not parent
        ]
        names = names or [_name(each) for each, _ in self.elements]
        return f"{listed(names, most=3)} {'is' if len(names) == 1 else 'are'} added"


@attrs.frozen
class Edit(Event):
    """Any other change: `function(plan)` makes it, and `description` says what happened."""

    function: Callable[["Plan"], object]
    description: str = "the plan changes"

    def apply(self, plan: "Plan", now: int) -> None:
        self.function(plan)

    def __str__(self) -> str:
        return self.description
