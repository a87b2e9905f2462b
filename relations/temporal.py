"""Metric relations: a range for the time from a point of one activity to a point of another."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.dated import Role, check_not_days, checked_cover, in_ticks
from relations.element import Element, Setting
from relations.ranges import Ranges, checked_choice
from relations.values import Time, check_order, lower_limit, optional_text, upper_limit

WORKING = "working"  # as a unit: the working time of the target's calendar


class Point(IntEnum):
    START = 0
    FINISH = 1


class Separation(NamedTuple):
    """`lower <= target's point - source's point <= upper`, where None is no limit."""

    source_point: Point
    target_point: Point
    lower: int | None = 0
    upper: int | None = None


class _RelationName(Setting[str]):
    """A relation that was given no name gets one when it is first asked for."""

    def __get__(self, relation: Any, owner: type) -> Any:
        if relation is None:
            return self
        if relation._name is not None:
            return relation._name
        return relation._home.name_of(relation) if relation._home else relation.default_name()


class Excuse(NamedTuple):
    """Facts have broken a relation. Its `lower` now binds only work that `resumes` at a time."""

    resumes: int | None = None


def _is_granularity(unit: Any) -> bool:
    return unit not in (None, WORKING) and not getattr(unit, "is_calendar", False)


def _checked_unit(value: Any, what: str) -> Any:
    return value if value == WORKING else checked_cover(value, what)


def _checked_excuse(value: Any, what: str) -> Excuse | None:
    if value is not None and not isinstance(value, Excuse):
        raise UsageError(f"{what} must be None or what a repair recorded, not {quoted(value)}")
    return value


@attrs.define(weakref_slot=False)
class Relation(Element):
    """`lower <= target's point - source's point <= upper`, where None is no limit.

    `ranges` are a choice in place of those two, such as `[(1, 2), (10, 11)]`. `lower` and `upper`
    are then its outer ends.

    With a granularity as `unit`, both points lie in granules, and the difference is that of their
    indexes. With a calendar, or "working" for the target's, it is the working time between them.

    A relation binds only when both its ends take place. A class of your own may:

    - set `source_point` and `target_point`, and `kind`, the word in its default name;
    - override `separations` to limit several pairs of points;
    - override `compute_earliest` or `compute_latest` for a lag that depends on the time.

    The plan calls the last three while it propagates. If their answers change for a reason that
    it cannot see, call `update_time_bounds`.
    """

    kind: ClassVar[str] = "before"
    source_point: ClassVar[Point] = Point.FINISH
    target_point: ClassVar[Point] = Point.START
    is_disjunctive: ClassVar[bool] = False

    _source: Any
    _target: Any
    _lower: int | None = attrs.field(default=0, kw_only=True)
    _upper: int | None = attrs.field(default=None, kw_only=True)
    _name: str | None = attrs.field(default=None, kw_only=True)
    _unit: Any = attrs.field(default=None, kw_only=True)
    _excuse: Excuse | None = attrs.field(default=None, kw_only=True)
    _ranges: Any = attrs.field(default=None, kw_only=True)

    ranges = Setting(checked_choice, Role.LENGTH)
    lower = Setting(lower_limit, Role.LENGTH)
    upper = Setting(upper_limit, Role.LENGTH)
    unit = Setting(_checked_unit)
    name = _RelationName(optional_text)
    excuse = Setting(_checked_excuse)

    @property
    def source(self) -> Any:
        return self._source

    @property
    def target(self) -> Any:
        return self._target

    @property
    def ends(self) -> tuple[Any, ...]:
        """The activities that must all take place for it to bind."""
        return self._source, self._target

    @property
    def possible_ranges(self) -> Ranges:
        """Those of its `ranges` that propagation has not struck out."""
        if self._home is None:
            return self._ranges or Ranges([(self._lower, self._upper)])
        return self._home.possible_ranges(self)  # type: ignore[attr-defined, no-any-return]

    @property
    def counts_granules(self) -> bool:
        return _is_granularity(self._unit)

    def separations(self) -> Iterable[Separation]:
        """What the relation requires in ticks."""
        if self._unit:
            is_order = not self.counts_granules and self._lower is not None and self._lower >= 0
            return [
                Separation(self.source_point, self.target_point, self._lower if is_order else None)
            ]
        return [Separation(self.source_point, self.target_point, self._lower, self._upper)]

    def compute_earliest(self, time: int) -> Time:
        """The earliest time for the target's point if the source's is at `time`.

        It must not fall as `time` grows. `lower` applies as well. Infinity means never.
        """
        return float("-inf")

    def compute_latest(self, time: int) -> Time:
        """The latest time for the target's point if the source's is at `time`.

        It must not fall as `time` grows. `upper` applies as well. Infinity means no limit.
        """
        return float("inf")

    def update_time_bounds(self) -> None:
        """Ask the overridden methods again."""
        self.update()

    def default_name(self) -> str:
        return f"{self._source.name} {self.kind.replace('_', ' ')} {self._target.name}"

    def _undated(self, setting: Setting[Any], value: Any, *given: Any) -> Any:
        """The clock is that of its source's plan."""
        args, values = given
        source = args[0] if args else values.get("source") or self._source
        unit = values.get("unit", getattr(self, "_unit", None))
        if _is_granularity(unit):
            raise UsageError(f"{setting.name} counts granules, so it must be a whole number")
        clock = getattr(getattr(source, "_home", None), "clock", None)
        if unit:
            check_not_days(value, clock, setting.name)
        return in_ticks(value, Role.LENGTH, clock, setting.name)

    def _together(self, values: dict[str, Any]) -> None:
        has_lags = "lower" in values or "upper" in values
        if values.get("ranges") and not has_lags:
            values["lower"], values["upper"] = values["ranges"].limits
        elif has_lags and values.get("ranges", getattr(self, "_ranges", None)):
            raise UsageError(
                "ranges stand in place of lower and upper; give those with ranges=None"
            )

    def _validate(self, changes: dict[str, Any]) -> None:
        lower, upper = changes.get("lower", self._lower), changes.get("upper", self._upper)
        check_order(lower, upper, "the range of lags")
        if changes.get("unit", self._unit) and not is_plain(type(self)):
            raise UsageError("a class that says what it requires by code cannot have a unit")
        if changes.get("ranges", self._ranges) and not is_plain(type(self)):
            raise UsageError(f"a relation of the class {type(self).__name__} cannot have ranges")
        for end in (self._source, self._target):
            if not isinstance(end, Element):
                raise UsageError(f"a relation joins two activities, and {quoted(end)} is none")

    def __repr__(self) -> str:
        ends = f"{self._source!r}, {self._target!r}"
        if self._ranges:
            return f"{type(self).__name__}({ends}, ranges={list(self._ranges)})"
        return f"{type(self).__name__}({ends}, lower={self._lower}, upper={self._upper})"


class Before(Relation):
    """From the source's finish to the target's start."""

    __slots__ = ()


class SameStart(Relation):
    """From the source's start to the target's start."""

    __slots__ = ()
    kind = "same_start"
    source_point = Point.START


class SameEnd(Relation):
    """From the source's finish to the target's finish."""

    __slots__ = ()
    kind = "same_end"
    target_point = Point.FINISH


class StartToEnd(Relation):
    """From the source's start to the target's finish."""

    __slots__ = ()
    kind = "start_to_end"
    source_point = Point.START
    target_point = Point.FINISH


BY_KIND = {each.kind: each for each in (Before, SameStart, SameEnd, StartToEnd)}


def is_plain(cls: type[Relation]) -> bool:
    """Whether two points, `lower` and `upper` say all that such a relation means."""
    return (
        cls.separations is Relation.separations
        and cls.compute_earliest is Relation.compute_earliest
        and cls.compute_latest is Relation.compute_latest
    )
