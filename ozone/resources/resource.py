"""What activities compete for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.element import Element, Setting
from relations.values import check_order, flag, natural, pair, text, upper_limit, whole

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


@attrs.define(slots=False)
class Resource(Element):
    """At each moment, the demands of the activities then running add up to at most `capacity`.

    In each `[from, to)` span of `unavailable` the capacity is 0; `to` may be None. If it is
    `consumable`, `capacity` limits the sum of the demands of all that takes place, and an
    activity that draws on it cannot run in those spans either.
    """

    if TYPE_CHECKING:
        _home: "Home | None" = attrs.field(init=False)

    _name: str
    _capacity: int = 1
    _unavailable: Sequence[Span] = attrs.field(default=(), kw_only=True)
    _consumable: bool = attrs.field(default=False, kw_only=True)

    name = Setting(text)
    capacity = Setting(natural)
    unavailable = Setting(_checked_spans)
    consumable = Setting(flag)

    def profile(self) -> list[tuple[int, int]]:
        """`(time, free)` wherever scheduled work or an outage changes what is free."""
        if self._home is None:
            raise UsageError("it is in no plan; call plan.add on it first", repr(self))
        return self._home.supply().free_over_time(self)

    def _validate(self, changes: dict[str, Any]) -> None:
        text(self._name, "name")
        self._capacity = natural(self._capacity, "capacity")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._name!r})"
