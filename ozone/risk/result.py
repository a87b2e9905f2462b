"""The answer to `Plan.risk`."""

from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import attrs

from conflicts import UsageError
from conflicts.wording import quoted


class Chance(NamedTuple):
    """The share of all runs that keep a `deadline`, `due`, `start_by` or `pinned` time."""

    name: str
    kind: str
    time: int
    chance: float


@attrs.frozen(kw_only=True)
class Risk:
    """`finishes` counts the runs by their finish, and `critical` is a share of those."""

    runs: int
    finishes: dict[int, int]
    critical: dict[str, float]
    chances: list[Chance]
    notes: list[str]
    titles: dict[str, str] = attrs.field(repr=False)
    summaries: set[str] = attrs.field(repr=False)
    clock: Any = attrs.field(repr=False)

    @property
    def failed(self) -> int:
        """The runs in which no schedule was found, as when a maximum lag cannot be kept."""
        return self.runs - sum(self.finishes.values())

    @property
    def mean(self) -> float:
        return sum(time * count for time, count in self.finishes.items()) / (
            self.runs - self.failed
        )

    def percentile(self, percent: float) -> int:
        """The first time by which that share of the runs that have a finish are over."""
        if not (isinstance(percent, int | float) and 0 <= percent <= 100):
            raise UsageError(f"a percentile is from 0 to 100, not {quoted(percent)}")
        if 0 < percent < 1:
            raise UsageError(f"a percentile is in percent; for {percent}, give {100 * percent:g}")
        wanted = Fraction(str(percent)) * (self.runs - self.failed) / 100
        totals = zip(self.finishes, accumulate(self.finishes.values()), strict=True)
        return next(time for time, total in totals if total >= wanted)

    def svg(self) -> str:
        """The finishes, and the work that is most often critical."""
        from ozone.risk.picture import picture_of

        return picture_of(self)

    _repr_svg_ = svg
