"""Activities whose bounds the plan keeps true."""

from math import inf
from typing import Any, ClassVar

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity, Connective
from ozone.activities.bounds import Bounds, Direction, EarliestLatestMixin, Status
from ozone.activities.owner import RelationOwnerMixin
from ozone.activities.progress import Progress, checked_progress
from ozone.kernel.layout import EFT, EST, LFT, LST
from relations.dated import Role, When, check_not_days, in_ticks
from relations.element import Setting
from relations.ranges import Ranges, checked_choice
from relations.values import (
    Time,
    check_order,
    flag,
    lower_limit,
    natural,
    pair,
    span,
    triple,
    upper_limit,
    whole,
)

Duration = int | tuple[int, int | None] | Ranges | None

LIMIT_ON = {"est": "release", "lst": "start_by", "eft": "finish_after", "lft": "deadline"}


def _checked_duration(value: Any, what: str) -> Duration:
    if not isinstance(value, tuple | list):
        return None if value is None else natural(value, what)
    if not value or any(isinstance(each, tuple | list) for each in value):
        ranges: Any = checked_choice(value, what)
        natural(ranges[0][0], f"the least {what}")
        return ranges if len(ranges) > 1 else ranges.limits  # type: ignore[no-any-return]
    least, most = pair(value, what, "(least, most)")
    least, most = natural(least, f"the least {what}"), upper_limit(most, f"the most {what}")
    check_order(least, most, f"the range of the {what}")
    return least, most


def _checked_estimate(value: Any, what: str) -> tuple[int, int, int] | None:
    if value is None:
        return None
    estimate = triple(value, what, "(least, likely, most)")
    if list(estimate) != sorted(estimate):
        raise UsageError(f"{what} must be (least, likely, most) in order, not {quoted(value)}")
    return estimate


def _checked_times(value: Any, what: str) -> tuple[int, int] | None:
    return None if value is None else span(value, what)


def _checked_child(value: Any, what: str) -> Activity | None:
    if value is not None and not isinstance(value, Activity):
        raise UsageError(f"{what} must be an activity, not {quoted(value)}")
    return value


def _live_bound(name: str, offset: int) -> Any:
    def read(self: Activity) -> Time:
        return (self._home or self._at_home()).time(self, offset)

    def refuse(self: Activity, time: Time) -> None:
        raise AttributeError(f"the plan computes {name}; set {LIMIT_ON[name]} to limit it")

    return property(read, refuse)


@attrs.define(slots=False)
class MonotonicTBPMixin(EarliestLatestMixin, RelationOwnerMixin):
    """Time bound propagation, along relations and up and down the hierarchy.

    Settings, each of which may be changed, or removed with None, on a live plan:

    - `duration`: a number, `(least, most)`, or a list of such ranges. By default, any length.
    - `release <= start <= start_by` and `finish_after <= finish <= deadline`.
    - `due`: a soft deadline, which narrows nothing. See `Plan.missed_due_dates`.
    - `estimate`: `(least, likely, most)` durations, which only `Plan.risk` reads.
    - `late_cost`, for each tick past `due`, and `fixed_cost`, for taking place. See `Objective`.
    - `scheduled`: `(start, finish)`, which only a repair may move, and not if it is `pinned`.
    - `progress`: what a repair recorded of work that has begun.
    - `chosen`: the alternative of an OR node that takes place.

    Hooks to override: `compute_start`, `compute_finish`, `is_reversible`, `on_bounds_changed`.
    None of them may edit the plan. An exception from one undoes the edit that led to the call.
    """

    reversible: ClassVar[bool] = False

    _duration: Any = attrs.field(default=None, kw_only=True)
    _estimate: Any = attrs.field(default=None, kw_only=True)
    _release: When | None = attrs.field(default=None, kw_only=True)
    _deadline: When | None = attrs.field(default=None, kw_only=True)
    _start_by: When | None = attrs.field(default=None, kw_only=True)
    _finish_after: When | None = attrs.field(default=None, kw_only=True)
    _due: When | None = attrs.field(default=None, kw_only=True)
    _scheduled: tuple[When, When] | None = attrs.field(default=None, kw_only=True)
    _chosen: Activity | None = attrs.field(default=None, init=False)
    _late_cost: int = attrs.field(default=1, kw_only=True)
    _fixed_cost: int = attrs.field(default=0, kw_only=True)
    _pinned: bool = attrs.field(default=False, kw_only=True)
    _progress: Progress | None = attrs.field(default=None, kw_only=True)

    duration = Setting(_checked_duration, Role.LENGTH)
    estimate = Setting(_checked_estimate, Role.LENGTH)
    release = Setting(lower_limit, Role.START)
    deadline = Setting(upper_limit, Role.END)
    start_by = Setting(upper_limit, Role.START)
    finish_after = Setting(lower_limit, Role.START)
    due = Setting(upper_limit, Role.END)
    scheduled = Setting(_checked_times, Role.SPAN)
    chosen = Setting(_checked_child)
    late_cost = Setting(natural)
    fixed_cost = Setting(natural)
    pinned = Setting(flag)
    progress = Setting(checked_progress)

    # The window of an alternative that is ruled out is empty: from infinity to minus infinity.
    est = _live_bound("est", EST)
    lst = _live_bound("lst", LST)
    eft = _live_bound("eft", EFT)
    lft = _live_bound("lft", LFT)

    @property
    def bounds(self) -> Bounds:
        return self._at_home().settled().bounds(self)

    @property
    def possible(self) -> bool:
        """False inside an alternative that is ruled out."""
        return bool(self.est != inf)

    @property
    def min_duration(self) -> int:
        duration: Duration = self._duration
        if isinstance(duration, Ranges):
            return int(duration[0][0])
        return duration[0] if isinstance(duration, tuple) else duration or 0

    @property
    def max_duration(self) -> int | None:
        duration: Duration = self._duration
        if isinstance(duration, Ranges):
            return duration.limits[1]
        return duration[1] if isinstance(duration, tuple) else duration

    @property
    def status(self) -> Status:
        """SCHEDULED if it has its times, or if all that takes place under it has."""
        todo: list[Any] = [self]
        while todo:
            node = todo.pop()
            if getattr(node, "scheduled", None) is None:
                below = [child for child in node.children if getattr(child, "possible", True)]
                if not below:
                    return Status.UNSCHEDULED
                todo += below
        return Status.SCHEDULED

    def schedule(self, start: When | None = None, finish: When | None = None) -> None:
        """Fix the times, each by default at its earliest. The activity then takes place."""
        if finish is None or start is None:
            start, finish = in_ticks((start, finish), Role.SPAN, self._at_home().clock, "a time")
            start, finish = self._at_home().earliest_span(
                self,
                None if start is None else whole(start, "start"),
                None if finish is None else whole(finish, "finish"),
            )
        self.scheduled = start, finish

    def pin(self, start: When | None = None, finish: When | None = None) -> None:
        """Schedule it, if it is not yet or if times are given, and keep repairs from moving it."""
        with self._at_home().plan.transaction():
            if self.scheduled is None or (start, finish) != (None, None):
                self.schedule(start, finish)
            self.pinned = True

    def update(self, **values: Any) -> None:
        # New times replace the record of the old, and a constraint that is set again holds again.
        if (progress := self._progress) and "progress" not in values:
            if values.get("scheduled", self._scheduled) != self._scheduled:
                values["progress"] = None
            elif not progress.excused.isdisjoint(values):
                values["progress"] = attrs.evolve(progress, excused=progress.excused - {*values})
        super().update(**values)

    def unschedule(self) -> None:
        """Free the times of this activity, and of those under it."""
        with self._at_home().plan.transaction():
            for node in self.walk():
                if isinstance(node, MonotonicTBPMixin) and node.scheduled:
                    node.scheduled = None

    def choose(self, alternative: Activity | None) -> None:
        """Rule out this OR node's other alternatives. None brings them back."""
        self.chosen = alternative

    def update_time_bounds(self) -> None:
        """Ask the hooks again, when their answers changed for a reason the plan cannot see."""
        self.update()

    def compute_start(self, time: Time, direction: Direction) -> Time:
        """The allowed start nearest to `time`: at or after it FORWARD, at or before it BACKWARD.

        Going backward, `time` may be `math.inf`. If no start is allowed on that side, answer
        `math.inf` forward and `-math.inf` backward. Depend on nothing that propagation changes.
        """
        return time

    def compute_finish(self, time: Time, direction: Direction) -> Time:
        """As `compute_start`, for the finish."""
        return time

    def is_reversible(self) -> bool:
        """Whether a deadline that cannot be met moves later, in place of a conflict."""
        return self.reversible

    def on_bounds_changed(self, before: Bounds) -> None:
        """Called once after each edit or transaction that leaves other bounds than `before`."""

    def _undated(self, setting: Setting[Any], value: Any, *given: Any) -> Any:
        home = self._home
        if home and setting.role is Role.LENGTH and self._works_by_a_calendar(given[1]):
            if home.document and isinstance(value, str):
                value = home.document.length(value)
            check_not_days(value, home.clock, setting.name)
        return super()._undated(setting, value, *given)

    def _works_by_a_calendar(self, changes: dict[str, Any]) -> bool:
        from ozone.calendars.meaning import calendar_of

        def setting(name: str) -> Any:
            return changes.get(name, getattr(self, f"_{name}", None))

        named = self._at_home().contents.resources
        resources = (named.get(each, each) for each in setting("uses") or ())
        has_one = setting("calendar") or calendar_of(self)
        has_one = has_one or any(getattr(each, "calendar", None) for each in resources)
        return bool(has_one) and not (setting("elapsed") or self.connective)

    def _initialize(self, limits: dict[str, int | None], status: Status | None) -> None:
        with self._at_home().plan.transaction():
            self.update(**{LIMIT_ON[name]: time for name, time in limits.items()})
            if status is Status.SCHEDULED:
                self.schedule()
            elif status is Status.UNSCHEDULED:
                self.unschedule()

    def _validate(self, changes: dict[str, Any]) -> None:
        super()._validate(changes)
        chosen = changes.get("chosen")
        if chosen is not None and (chosen.parent is not self or self.connective != Connective.OR):
            raise UsageError(f"{chosen!r} is not one of its alternatives")
        progress = changes.get("progress", self._progress)
        if progress and progress.segments:
            ends = progress.segments[0][0], progress.segments[-1][1]
            if ends != changes.get("scheduled", self._scheduled):
                raise UsageError(
                    f"its segments run from {ends[0]} to {ends[1]}, but it is not scheduled so"
                )
