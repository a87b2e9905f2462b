"""What activities compete for."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.dated import Role, When, checked_calendar
from relations.element import Element, Setting
from relations.values import check_order, flag, natural, pair, text, triple, upper_limit, whole

if TYPE_CHECKING:
    from ozone.plans.home import Home

Span = tuple[int, int | None]


def _checked_spans(value: Any, what: str) -> tuple[Span, ...]:
    if not isinstance(value, list | tuple | None):
        raise UsageError(f"{what} must be a list of (from, to) spans, not {quoted(value)}")
    spans = []
    for span in value or ():
        start, end = pair(span, f"each {what} span", "(from, to)")
        start = whole(start, f"the start of an {what} span")
        end = upper_limit(end, f"the end of an {what} span")
        check_order(start, end, f"an {what} span")
        spans.append((start, end))
    return tuple(spans)


def _checked_breakdowns(value: Any, what: str) -> tuple[int, int, int] | None:
    if value is None:
        return None
    uptime, least, most = triple(value, what, "(mean time between, least length, most length)")
    if not (uptime and 1 <= least <= most):
        raise UsageError(
            f"{what} must have times above 0, and lengths in order, not {quoted(value)}"
        )
    return uptime, least, most


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same ticks from 0 on, as spans that neither meet nor are empty."""
    result: list[Span] = []
    for start, end in sorted(spans, key=lambda span: span[0]):
        start, last = max(0, start), result[-1][1] if result else -1
        if last is None:
            break
        if start <= last:
            result[-1] = result[-1][0], None if end is None else max(end, last)
        elif end is None or start < end:
            result.append((start, end))
    return result


def _checked_setups(value: Any, what: str) -> dict[str, dict[str, int]]:
    rows = {} if value is None else value
    if not isinstance(rows, Mapping) or not all(isinstance(row, Mapping) for row in rows.values()):
        raise UsageError(f"{what} must be like {{'red': {{'white': 3}}}}, not {quoted(value)}")
    return {
        text(earlier, "a family"): {
            text(later, "a family"): natural(
                gap, f"the setup from {quoted(earlier)} to {quoted(later)}"
            )
            for later, gap in row.items()
        }
        for earlier, row in rows.items()
    }


class _Setups(Setting[Mapping[str, Mapping[str, int]]]):
    def __get__(self, resource: Any, owner: type) -> Any:
        if resource is None:
            return self
        # Read-only, because the plan would not see a change made in place.
        rows = (resource._setups or {}).items()
        return MappingProxyType({family: MappingProxyType(row) for family, row in rows})


@attrs.define(slots=False)
class Resource(Element):
    """At each moment, the demands of the activities then running add up to at most `capacity`.

    In each `[from, to)` span of `unavailable` the capacity is 0; `to` may be None. If it is
    `consumable`, `capacity` limits the sum of the demands of all that takes place, and an
    activity that draws on it cannot run in those spans either.

    `setups[a][b]` is the least gap between work whose `setup_family` is `a` and any later work of
    family `b`. It needs a capacity of 1.

    Work on it is done only in the working time of its `calendar`, and may pause over the breaks.

    `breakdowns`, which only `Plan.risk` reads, are the mean time between two, and the least and
    most length of one.
    """

    if TYPE_CHECKING:
        _home: "Home | None" = attrs.field(init=False)

    _name: str
    _capacity: int = 1
    _unavailable: Sequence[tuple[When, When | None]] = attrs.field(default=(), kw_only=True)
    _consumable: bool = attrs.field(default=False, kw_only=True)
    _calendar: Any = attrs.field(default=None, kw_only=True)
    _setups: Mapping[str, Mapping[str, int]] | None = attrs.field(default=None, kw_only=True)
    _breakdowns: Any = attrs.field(default=None, kw_only=True)

    name = Setting(text)
    capacity = Setting(natural)
    unavailable = Setting(_checked_spans, Role.START)
    consumable = Setting(flag)
    calendar = Setting(checked_calendar)
    breakdowns = Setting(_checked_breakdowns, Role.LENGTH)
    setups = _Setups(_checked_setups)

    def profile(self) -> list[tuple[int, int]]:
        """`(time, free)` wherever scheduled work or an outage changes what is free."""
        if self._home is None:
            raise UsageError("it is in no plan; call plan.add on it first", repr(self))
        return self._home.supply().free_over_time(self)

    def _validate(self, changes: dict[str, Any]) -> None:
        text(self._name, "name")
        self._capacity = natural(self._capacity, "capacity")
        now = {name: changes.get(name, getattr(self, name)) for name in self._settings}
        if now["setups"] and (now["capacity"] > 1 or now["consumable"]):
            raise UsageError("a resource with setups does one thing at a time, and is not used up")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._name!r})"
