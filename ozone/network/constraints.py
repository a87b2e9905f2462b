"""The user's constraints as values, which can be posted, eased and blamed."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from conflicts import Culprit
from ozone.activities.activity import Activity
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.user import ResourceUserMixin
from relations.ranges import Ranges
from relations.temporal import is_plain


class Kind(IntEnum):
    """Also the tag on an arc. In lower case, most are the name of a setting."""

    GIVEN = 0  # the hierarchy, no finish before its start, and a search's decisions
    CHILD_ROOT = 1  # derived: the one child that must be first, or last
    RESOURCE = 2
    AVAILABILITY = 3  # an overridden `find_available_time`
    HOOK = 4  # an overridden `compute_start` or `compute_finish`
    CHOSEN = 5
    STARTS_IN = 6
    FINISHES_IN = 7
    DURATION = 8
    RELEASE = 9
    FINISH_AFTER = 10
    START_WINDOWS = 11
    FINISH_WINDOWS = 12
    NOW = 13  # in a repair: work that has not begun cannot begin in the past
    RELATION = 14
    STARTED = 15  # in a repair: work that is running keeps its start
    SCHEDULED = 16
    START_BY = 17
    DEADLINE = 18

    @property
    def word(self) -> str:
        return self.name.lower()


SETTINGS = (
    Kind.DURATION,
    Kind.RELEASE,
    Kind.FINISH_AFTER,
    Kind.START_BY,
    Kind.DEADLINE,
    Kind.SCHEDULED,
    Kind.CHOSEN,
    Kind.STARTS_IN,
    Kind.FINISHES_IN,
    Kind.START_WINDOWS,
    Kind.FINISH_WINDOWS,
)
FIELD_OF = {kind: f"_{kind.word}" for kind in SETTINGS}
HOOKS = (Kind.HOOK, Kind.AVAILABILITY)
WINDOWS = (Kind.START_WINDOWS, Kind.FINISH_WINDOWS)  # by `Point`
LATEST_TIMES = (Kind.SCHEDULED, Kind.START_BY, Kind.DEADLINE)

Key = tuple[Kind, Any]


class Constraint(NamedTuple):
    """`low` and `high` limit a time or a difference of two; for a resource `high` is its capacity.

    `altered` marks a version with other numbers than the subject's own. With `ranges`, those two
    are their outer ends.
    """

    kind: Kind
    subject: Any
    low: int | None = None
    high: int | None = None
    altered: bool = False
    ranges: Ranges | None = None

    @property
    def key(self) -> Key:
        return self.kind, self.subject

    @property
    def has_gaps(self) -> bool:
        return self.ranges is not None and len(self.ranges) > 1

    @property
    def is_numeric(self) -> bool:
        """Whether its numbers are all there is to it, so that easing them ends it."""
        if self.kind is Kind.RELATION:
            return is_plain(type(self.subject))
        return self.kind >= Kind.DURATION

    @property
    def is_scaled(self) -> bool:
        """Whether it counts in granules or in working time."""
        if self.kind is Kind.RELATION:
            return self.subject._unit is not None
        if self.kind is Kind.DURATION and self.subject._home.is_granular:
            from ozone.calendars.meaning import working_ruler

            return working_ruler(self.subject) is not None
        return self.kind is Kind.STARTS_IN or self.kind is Kind.FINISHES_IN

    @property
    def is_date(self) -> bool:
        """Whether its numbers count from time 0."""
        return self.kind > Kind.DURATION and self.kind is not Kind.RELATION

    @property
    def holds_back(self) -> bool:
        """Whether it has a side that is not a plain "this, then that"."""
        return self.is_numeric and (self.high is not None or (self.low or 0) < 0 or self.has_gaps)

    def eased(self, amount: int) -> "Constraint":
        if not amount:
            return self
        if self.ranges:
            return self.with_ranges(self.ranges.widened(amount))
        low = None if self.low is None else self.low - amount
        high = None if self.high is None else self.high + amount
        return Constraint(self.kind, self.subject, low, high, True)

    def with_ranges(self, ranges: Ranges) -> "Constraint":
        return Constraint(self.kind, self.subject, *ranges.limits, True, ranges)

    def without_gaps(self) -> "Constraint":
        return self.with_ranges(self.ranges.hull()) if self.ranges else self

    def minimum(self) -> "Constraint | None":
        """What is left without the side that holds back."""
        if not self.holds_back:
            return self
        if self.low is None or self.low < 0 or self.kind in (Kind.SCHEDULED, Kind.STARTED):
            return None
        return Constraint(self.kind, self.subject, self.low, None, True)

    def original(self) -> "Constraint":
        return constraint_of(self.kind, self.subject) if self.altered else self

    def activities(self) -> tuple[Activity, ...]:
        if self.kind is Kind.RELATION:
            ends: tuple[Activity, ...] = self.subject.ends
            return ends
        if self.kind is Kind.CHOSEN:
            return (self.subject.chosen,)
        return () if self.kind is Kind.RESOURCE else (self.subject,)

    def culprit(self) -> Culprit:
        return Culprit(self.kind.word, self.subject.name, self.subject)


def constraint_of(kind: Kind, subject: Any) -> Constraint:
    """The constraint as its subject states it now."""
    if kind is Kind.RELATION:
        ranges = None if subject._excuse else subject._ranges
        return Constraint(kind, subject, subject._lower, subject._upper, False, ranges)
    if kind is Kind.DURATION:
        ranges = subject._duration if type(subject._duration) is Ranges else None
        return Constraint(kind, subject, subject.min_duration, subject.max_duration, False, ranges)
    if kind is Kind.RELEASE or kind is Kind.FINISH_AFTER:
        return Constraint(kind, subject, getattr(subject, FIELD_OF[kind]))
    if kind is Kind.DEADLINE or kind is Kind.START_BY:
        return Constraint(kind, subject, None, getattr(subject, FIELD_OF[kind]))
    if kind in WINDOWS:
        ranges = getattr(subject, FIELD_OF[kind])
        return Constraint(kind, subject, *ranges.limits)._replace(ranges=ranges)
    if kind is Kind.NOW:
        return Constraint(kind, subject, subject._home.not_before(subject))
    if kind is Kind.SCHEDULED or kind is Kind.STARTED:
        return Constraint(kind, subject, subject.scheduled[0], subject.scheduled[0])
    return Constraint(kind, subject, None, subject.capacity if kind is Kind.RESOURCE else None)


def constraints_on(activity: Activity) -> Iterator[Constraint]:
    """An activity's own constraints; its relations and resources are others."""
    progress = getattr(activity, "_progress", None)
    if isinstance(activity, MonotonicTBPMixin):
        for kind, field in FIELD_OF.items():
            if getattr(activity, field, None) is not None and not (
                progress and is_excused(kind, activity)
            ):
                yield constraint_of(kind, activity)
    for kind in hooks_of(type(activity)):
        if not is_excused(kind, activity):
            yield Constraint(kind, activity)


def is_excused(kind: Kind, subject: Any) -> bool:
    progress = getattr(subject, "_progress", None)
    return progress is not None and kind.word in progress.excused


def hooks_of(cls: Any) -> list[Kind]:
    kinds = []
    if issubclass(cls, MonotonicTBPMixin) and (
        cls.compute_start is not MonotonicTBPMixin.compute_start
        or cls.compute_finish is not MonotonicTBPMixin.compute_finish
    ):
        kinds.append(Kind.HOOK)
    if overrides(cls, ResourceUserMixin, "find_available_time"):
        kinds.append(Kind.AVAILABILITY)
    return kinds


def overrides(cls: type, mixin: type, hook: str) -> bool:
    return issubclass(cls, mixin) and getattr(cls, hook) is not getattr(mixin, hook)
