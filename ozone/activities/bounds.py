"""The four time bounds, without a propagator."""

from enum import Enum
from math import inf
from typing import NamedTuple

import attrs

from conflicts import UsageError
from ozone.activities.activity import ActivityMixin
from relations.dated import Role, in_ticks
from relations.values import Time, lower_limit, upper_limit


class Bounds(NamedTuple):
    est: Time
    lst: Time
    eft: Time
    lft: Time


class Status(Enum):
    UNSCHEDULED = "unscheduled"
    SCHEDULED = "scheduled"


class Direction(Enum):
    FORWARD = 1  # earliest times, which move later
    BACKWARD = -1  # latest times, which move earlier


@attrs.define(slots=False)
class EarliestLatestMixin(ActivityMixin):
    """Earliest and latest start (`est`, `lst`) and finish (`eft`, `lft`), and a `status`.

    By itself it only stores them, for a propagator of your own. `math.inf` is no limit.
    """

    _bounds = Bounds(0, inf, 0, inf)
    _status = Status.UNSCHEDULED

    @property
    def bounds(self) -> Bounds:
        return self._bounds

    @property
    def est(self) -> Time:
        return self.bounds.est

    @est.setter
    def est(self, time: Time) -> None:
        self.initialize_time_bounds(est=time)

    @property
    def lst(self) -> Time:
        return self.bounds.lst

    @lst.setter
    def lst(self, time: Time) -> None:
        self.initialize_time_bounds(lst=time)

    @property
    def eft(self) -> Time:
        return self.bounds.eft

    @eft.setter
    def eft(self, time: Time) -> None:
        self.initialize_time_bounds(eft=time)

    @property
    def lft(self) -> Time:
        return self.bounds.lft

    @lft.setter
    def lft(self, time: Time) -> None:
        self.initialize_time_bounds(lft=time)

    @property
    def status(self) -> Status:
        return self._status

    def initialize_time_bounds(
        self,
        *,
        est: Time | None = None,
        lst: Time | None = None,
        eft: Time | None = None,
        lft: Time | None = None,
        start: int | None = None,
        finish: int | None = None,
        status: Status | None = None,
    ) -> None:
        """Set the bounds that are given. `start` and `finish` each stand for two of them."""
        given = {"est": start, "lst": start, "eft": finish, "lft": finish}
        given |= {
            name: time  # type: ignore[misc]
            for name, time in zip(Bounds._fields, (est, lst, eft, lft), strict=True)
            if time is not None
        }
        if status is not None and not isinstance(status, Status):
            raise UsageError(f"status must be a Status, not {status!r}", repr(self))
        limits = {}
        for name, time in given.items():
            if time is not None:
                clock = getattr(self._home, "clock", None)
                time = in_ticks(time, Role.END if name == "lft" else Role.START, clock, name)
                limits[name] = (lower_limit if name[0] == "e" else upper_limit)(time, name)
        self._initialize(limits, status)

    def _initialize(self, limits: dict[str, int | None], status: Status | None) -> None:
        unlimited = EarliestLatestMixin._bounds._asdict()
        times = {name: unlimited[name] if time is None else time for name, time in limits.items()}
        self._bounds = self._bounds._replace(**times)
        self._status = status or self._status
