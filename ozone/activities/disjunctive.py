"""Activities whose times are a choice of ranges."""

from typing import Any

import attrs

from ozone.activities.propagated import MonotonicTBPMixin
from relations.dated import Role
from relations.element import Setting
from relations.ranges import Ranges, checked_choice


@attrs.define(slots=False)
class DisjunctiveMixin(MonotonicTBPMixin):
    """Windows with holes, each a list of closed ranges that may change on a live plan:

    - `start_windows`: the start lies in one of them.
    - `finish_windows`: the finish does.

    A `duration`, and the `ranges` of a relation, may be such a list on any activity.
    """

    _start_windows: Any = attrs.field(default=None, kw_only=True)
    _finish_windows: Any = attrs.field(default=None, kw_only=True)

    start_windows = Setting(checked_choice, Role.STARTS)
    finish_windows = Setting(checked_choice, Role.SPAN)

    @property
    def possible_durations(self) -> Ranges:
        """The ranges of its duration that propagation has not struck out."""
        return self._at_home().possible_ranges(self)
