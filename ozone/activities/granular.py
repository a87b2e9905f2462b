"""Activities that live on a calendar."""

from datetime import datetime
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import UsageError
from ozone.activities.propagated import MonotonicTBPMixin
from relations.dated import checked_calendar, checked_cover
from relations.element import Setting
from relations.values import flag

if TYPE_CHECKING:
    from relations.calendars import Calendar
    from relations.clock import Clock
    from relations.granularities import Granularity


def _as_datetime(bound: str) -> Any:
    def read(self: MonotonicTBPMixin) -> datetime | None:
        clock: Clock | None = self._at_home().clock
        if clock is None:
            raise UsageError(f"{bound}_at needs a plan with a clock", repr(self))
        return clock.time(getattr(self, bound))

    return property(read, doc=f"`{bound}` in the clock's zone; None if there is no such limit.")


@attrs.define(slots=False)
class GranularMixin(MonotonicTBPMixin):
    """Calendars and granularities. Its settings, like all others, may change on a live plan:

    - `calendar`: when it works, and so do the leaves under it; by default the plan's. A leaf works
      only when its resources' calendars do too, and its `duration` is working time.
    - `pauses`: if false, it must fit between two breaks. It keeps its resources over a break.
    - `elapsed`: if true, its duration is elapsed time, and no calendar applies.
    - `starts_in`, `finishes_in`: a granularity or calendar that must cover that point.
    """

    _calendar: "Calendar | None" = attrs.field(default=None, kw_only=True)
    _pauses: bool = attrs.field(default=True, kw_only=True)
    _elapsed: bool = attrs.field(default=False, kw_only=True)
    _starts_in: "Calendar | Granularity | str | None" = attrs.field(default=None, kw_only=True)
    _finishes_in: "Calendar | Granularity | str | None" = attrs.field(default=None, kw_only=True)

    calendar = Setting(checked_calendar)
    pauses = Setting(flag)
    elapsed = Setting(flag)
    starts_in = Setting(checked_cover)
    finishes_in = Setting(checked_cover)

    est_at = _as_datetime("est")
    lst_at = _as_datetime("lst")
    eft_at = _as_datetime("eft")
    lft_at = _as_datetime("lft")
