"""How much work a span holds for one leaf, and where its calendars let that work go."""

from collections.abc import Iterator
from typing import Any

from ozone.repair.timing import Span
from relations import Point, Relation
from relations.ranges import Ranges


class Work:
    """Plain ticks, unless the leaf pauses over breaks."""

    def __init__(self, leaf: Any) -> None:
        self.leaf = leaf
        self.ruler = None
        if leaf._home.is_granular:
            from ozone.calendars.meaning import pausing_ruler

            self.ruler = pausing_ruler(leaf)

    def amount(self, span: Span) -> int:
        if self.ruler is None:
            return span[1] - span[0]
        return self.ruler.index_after(span[1]) - self.ruler.index_after(span[0])

    def finish(self, start: int, amount: int) -> int:
        if self.ruler is None or not amount:
            return start + amount
        return self.ruler.first_tick(self.ruler.index_after(start) + amount - 1) + 1

    def clamped(self, amount: int) -> int:
        """The nearest that its duration allows."""
        most, ranges = (
            getattr(self.leaf, "max_duration", None),
            getattr(self.leaf, "duration", None),
        )
        amount = max(
            getattr(self.leaf, "min_duration", 0), amount if most is None else min(amount, most)
        )
        if isinstance(ranges, Ranges):
            return int(
                min(ranges.at_most(amount), ranges.at_least(amount), key=lambda n: abs(n - amount))
            )
        return amount

    def fitted(self, start: int, finish: int, amount: int) -> Span:
        """One step toward the first span, with neither end earlier, that keeps its own rules."""
        times = [start if self.ruler and amount else max(start, finish - amount), finish]
        times[1] = max(finish, times[0] + amount)
        if self.leaf._home.is_granular:
            from ozone.calendars.meaning import own_parts

            for part in own_parts(self.leaf, amount):
                times[part.head[1]] = max(
                    times[part.head[1]], part.rule.earliest(times[part.tail[1]])
                )
        return times[0], times[1]


def scaled_demands(relation: Relation, node: Any, other: Span) -> Iterator[tuple[Point, int]]:
    """The earliest times that a relation with a unit allows one end, given the other's span."""
    from ozone.calendars.meaning import lag_parts, lag_ruler

    if ruler := lag_ruler(relation):
        for part in lag_parts(relation, ruler, relation.lower, relation.upper):
            if part.head[0] is node and not part.is_domain:
                yield part.head[1], part.rule.earliest(other[part.tail[1]])
