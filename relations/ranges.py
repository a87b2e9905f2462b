"""A choice of ranges, such as "1 to 2, or 10 to 11", and its algebra."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from math import inf
from operator import itemgetter
from typing import Any, Self

from conflicts import UsageError
from conflicts.wording import listed, quoted
from relations.values import Time, check_order, lower_limit, pair, upper_limit

MOST_RANGES = 100_000

_LOW, _HIGH = itemgetter(0), itemgetter(1)
_WRITTEN = re.compile(r"\s*(-?[0-9]{1,30})?\s*(\.\.)?\s*(-?[0-9]{1,30})?\s*")


class Ranges(tuple[tuple[Any, Any], ...]):
    """A set of whole numbers, as closed `(low, high)` ranges in order, with a gap between each two.

    Give it pairs, in which None or infinity is no limit, or text such as `"1..2, 10.."`. Ranges
    that overlap or adjoin are merged. `&`, `|`, `~` and `-` are intersection, union, complement and
    converse.
    """

    __slots__ = ()

    def __new__(cls, ranges: Any = (), what: str = "ranges") -> Self:
        if isinstance(ranges, cls):
            return ranges
        if isinstance(ranges, str):
            ranges = [_read(each, what) for each in re.split(r",|\bor\b", ranges)]
        if not isinstance(ranges, list | tuple):
            raise UsageError(f"{what} must be a list of [low, high] pairs, not {quoted(ranges)}")
        if len(ranges) > MOST_RANGES:
            raise UsageError(f"{what} has {len(ranges):,}, past the limit of {MOST_RANGES:,}")
        return cls.merging([_checked(each, f"{what}[{at}]") for at, each in enumerate(ranges)])

    @classmethod
    def merging(cls, ranges: Iterable[tuple[Time, Time]]) -> Self:
        """Of pairs that are known to be good."""
        merged: list[tuple[Time, Time]] = []
        for low, high in sorted(ranges):
            if not merged or low > merged[-1][1] + 1:
                merged.append((low, high))
            elif high > merged[-1][1]:
                merged[-1] = merged[-1][0], high
        return tuple.__new__(cls, merged)

    @property
    def limits(self) -> tuple[int | None, int | None]:
        """The least and the greatest number, with None for no limit."""
        return as_limits((self[0][0], self[-1][1]))

    def hull(self) -> "Ranges":
        return self if len(self) < 2 else tuple.__new__(Ranges, [(self[0][0], self[-1][1])])

    def covers(self, number: Time) -> bool:
        return bool(self) and self.at_least(number) == number

    def at_least(self, number: Time) -> Time:
        """The nearest that is no less; infinity if there is none."""
        at = bisect_left(self, number, key=_HIGH)
        return max(number, self[at][0]) if at < len(self) else inf

    def at_most(self, number: Time) -> Time:
        at = bisect_right(self, number, key=_LOW)
        return min(number, self[at - 1][1]) if at else -inf

    def compose(self, other: "Ranges") -> "Ranges":
        """Every sum of one of these and one of those."""
        return Ranges.merging([(a + c, b + d) for a, b in self for c, d in other])

    def loosely(self, other: "Ranges") -> "Ranges":
        """The loose intersection: each of these cut down to the other, and never split."""
        cut = ((other.at_least(low), other.at_most(high)) for low, high in self)
        kept = [(low, high) for low, high in cut if low <= high and low != inf and high != -inf]
        return tuple.__new__(Ranges, kept)

    def widened(self, amount: int) -> "Ranges":
        return Ranges.merging((low - amount, high + amount) for low, high in self)

    def __and__(self, other: "Ranges") -> "Ranges":
        common = []
        for low, high in self:
            for at in range(bisect_left(other, low, key=_HIGH), len(other)):
                begin, end = other[at]
                if begin > high:
                    break
                common.append((low if low > begin else begin, high if high < end else end))
        return tuple.__new__(Ranges, common)

    def __or__(self, other: "Ranges") -> "Ranges":
        return Ranges.merging((*self, *other))

    def __invert__(self) -> "Ranges":
        lows, highs = [-inf, *(high + 1 for _, high in self)], [*(low - 1 for low, _ in self), inf]
        gaps = [each for each in zip(lows, highs, strict=True) if each[0] != inf != -each[1]]
        return tuple.__new__(Ranges, gaps)

    def __neg__(self) -> "Ranges":
        return tuple.__new__(Ranges, [(-high, -low) for low, high in reversed(self)])

    def __reduce__(self) -> tuple[Any, ...]:
        return Ranges.merging, (list(self),)

    def __str__(self) -> str:
        return listed([span_of(*as_limits(each)) for each in self], "or", most=12) or "nothing"

    def __repr__(self) -> str:
        return f"Ranges({list(self)})"


ANY = Ranges.merging([(-inf, inf)])


def as_limits(range_: tuple[Any, Any]) -> tuple[int | None, int | None]:
    return None if range_[0] == -inf else range_[0], None if range_[1] == inf else range_[1]


def span_of(low: object, high: object) -> str:
    if low == high:
        return "any time" if low is None else str(low)
    if high is None:
        return f"at least {low}"
    return f"at most {high}" if low is None else f"{low} to {high}"


def _checked(given: Any, what: str) -> tuple[Time, Time]:
    low, high = pair(given, what, "[low, high]")
    low, high = (
        lower_limit(low, f"the low end of {what}"),
        upper_limit(high, f"the high end of {what}"),
    )
    check_order(low, high, what)
    return -inf if low is None else low, inf if high is None else high


def _read(words: str, what: str) -> tuple[int | None, int | None]:
    low, dots, high = found.groups() if (found := _WRITTEN.fullmatch(words)) else (None,) * 3
    if not (dots or (low and not high)):
        raise UsageError(f"{what} are written like 1..2, 5, 10.., not {quoted(words.strip())}")
    high = high if dots else low
    return int(low) if low else None, int(high) if high else None


def checked_choice(value: Any, what: str) -> Ranges | None:
    """As a setting: one or more ranges, or None."""
    ranges = None if value is None else Ranges(value, what)
    if ranges == ():
        raise UsageError(f"{what} must hold at least one range")
    return ranges
