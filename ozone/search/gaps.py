"""Choices of ranges for the searches: as flaws, and as choices of the engines."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from ozone.engines.layout import ALWAYS, ZERO
from ozone.engines.problem import Moment, Window
from ozone.network.constraints import WINDOWS, Constraint
from ozone.network.network import Network
from ozone.network.sides import End, Side, ends_of, first_beyond, first_within, point_at, sides_of
from relations.ranges import Ranges, as_limits

if TYPE_CHECKING:
    from ozone.search.translation import Translation


def with_gaps(network: Network) -> list[Constraint]:
    """The lags, the durations and the windows that have any."""
    windows = (each for each in network.constraints(WINDOWS) if each.has_gaps)
    return [*network.open_ranges.values(), *windows]


def ranges_left(network: Network, constraint: Constraint) -> Ranges:
    if constraint.key in network.open_ranges:
        return network.ranged.left(constraint.key)

    def fits(side: Side) -> bool:
        return side.fits(network)

    ranges = constraint.ranges or ()
    return Ranges.merging(ranges[first_within(constraint, fits) : first_beyond(constraint, fits)])


def range_at(constraint: Constraint, time: Callable[[End], int]) -> tuple[int | None, int | None]:
    """The one that these times keep; or if they fall into a gap, the one above it."""
    ranges: Any = constraint.ranges
    return as_limits(ranges[first_within(constraint, lambda side: side.is_kept(time))])


def broken_range(network: Network) -> Iterator[list[Any]] | None:
    """If the earliest times fall into a gap: above it and below it, the nearer first."""

    def time(end: End) -> int:
        return network.kernel.value[point_at(network, end)]

    for constraint in network.open_ranges.values():
        if all(map(network.is_certain, constraint.activities())):
            low = range_at(constraint, time)[0]
            sides = sides_of(constraint, low, None)
            if low is not None and constraint.ranges and not sides[0].is_kept(time):
                sides += sides_of(constraint, None, int(constraint.ranges.at_most(low - 1)))
                sides.sort(key=lambda side: side.earliest(time(side.tail)) - time(side.head))
                return ([(0, 0, side)] for side in sides)
    return None


def add_ranges(translation: "Translation") -> Iterator[tuple[Side, int, int]]:
    """Yields the sides that count on a calendar, each with its two conditions."""
    network, problem = translation.network, translation.problem

    def moment(end: End) -> Moment:
        if end is None:
            return ZERO, 0
        return (translation.finish if end[1] else translation.start)(end[0])

    for constraint in with_gaps(network):
        if not all(each in translation.condition for each in constraint.activities()):
            continue
        when, also, *_ = *map(translation.condition.__getitem__, constraint.activities()), ALWAYS
        ranges, due = ranges_left(network, constraint), moment(ends_of(constraint)[1])[0]
        if constraint.kind in WINDOWS and len(ranges) > 1:
            problem.windows.append(Window(moment(ends_of(constraint)[1]), ranges, when))
            continue
        options = problem.distinguish(when, max(1, len(ranges)), due)
        if not ranges:
            problem.require((ZERO, 0), (ZERO, 0), 1, when, also)
        for range_, option in zip(ranges, options, strict=False):
            for side in sides_of(constraint, *as_limits(range_)):
                if side.rule:
                    yield side, option, also
                else:
                    problem.require(moment(side.tail), moment(side.head), side.weight, option, also)
