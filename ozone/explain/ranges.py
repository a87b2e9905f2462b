"""Explaining choices of ranges: sums that never come out, and the least widening of one range."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import Any

from conflicts.wording import listed, titled
from ozone.network.constraints import Constraint, Kind
from ozone.network.sides import End, ends_of
from relations import Point
from relations.ranges import Ranges, as_limits

MOST_SUMS = 10_000
MOST_TRIED = 200  # ranges of one culprit
NUMBERS = {2: "two", 3: "three", 4: "four"}
ZERO = Ranges([(0, 0)])

Leg = tuple[Constraint | None, End, End, Ranges]  # None stands for "no finish before its start"


def sums_sentence(culprits: list[Constraint], pivot: Constraint) -> str | None:
    """If the culprits are one loop: what the legs of it can add up to, and what they must."""
    if not all(each.is_numeric and not each.is_scaled for each in culprits) or not (
        loop := _loop(culprits)
    ):
        return None
    if len(lengths := [each for each in loop if each[0] and each[2] != ZERO]) < 3:
        return None
    # The whole is the one that runs against all the others, if there is such.
    alone = [each for each in lengths if sum(other[1] == each[1] for other in lengths) == 1]
    whole = min(alone or lengths, key=lambda each: each[0] is not None and each[0].key != pivot.key)
    total, legs = ZERO, [each for each in lengths if each is not whole]
    for _, is_forward, ranges in (each for each in loop if each is not whole):
        if len(total) * len(ranges) > MOST_SUMS:
            return None
        total = total.compose(-ranges if is_forward == whole[1] else ranges)
    if total & whole[2]:
        return None
    legs.sort(key=lambda each: each[0].subject._serial)  # type: ignore[union-attr]
    names = listed([_noun(each[0]) for each in legs])
    headline = (
        f"No {NUMBERS.get(len(legs), len(legs))} legs add up to {whole[2]} ({_noun(whole[0])})"
    )
    backward = [_noun(each[0]) for each in legs if each[1] == whole[1]]
    against = f", with {listed(backward)} counted backward," if backward else ""
    return f"{headline}: {names}{against} come to {total}."


def _noun(constraint: Any) -> str:
    name = titled(constraint.subject)
    return f"the {constraint.kind.word} of {name}" if constraint.is_date else name


def _loop(culprits: list[Constraint]) -> list[tuple[Constraint | None, bool, Ranges]]:
    """Each leg in turn, with whether the loop runs along it. Empty if they are no simple loop."""
    legs: list[Leg] = [
        (each, *ends_of(each), each.ranges or Ranges([each[2:4]])) for each in culprits
    ]
    at = defaultdict(list)
    for leg in legs:
        at[leg[1]].append(leg)
        at[leg[2]].append(leg)
    for activity in [end[0] for end in at if end and end[1] is Point.START]:
        start, finish = (activity, Point.START), (activity, Point.FINISH)
        if len(at[start]) == len(at.get(finish, ())) == 1:
            legs.append((None, start, finish, Ranges.merging([(0, inf)])))
            at[start].append(legs[-1])
            at[finish].append(legs[-1])
    if any(len(each) != 2 for each in at.values()):
        return []
    loop: list[tuple[Constraint | None, bool, Ranges]] = []
    leg, end = legs[0], legs[0][1]
    while not loop or leg is not legs[0]:
        loop.append((leg[0], leg[1] == end, leg[3]))
        end = leg[2] if leg[1] == end else leg[1]
        leg = at[end][at[end][0] is leg]
    return loop if len(loop) == len(legs) else []


def wider_versions(culprit: Constraint, amount: int) -> Iterator[Constraint]:
    """One end of one range moved by that much; at last, all of them."""
    ranges = culprit.ranges or Ranges()
    options = [
        ranges | Ranges.merging([each])
        for low, high in ranges[:MOST_TRIED]
        for each in ((low, high + amount), (low - amount, high))
    ]
    for option in (*options, ranges.widened(amount)):
        if culprit.kind is not Kind.RELATION:
            option = option & Ranges.merging([(0, inf)]) | ranges
        yield culprit.with_ranges(option)


def spelt_ranges(version: Constraint) -> list[Any]:
    return [list(as_limits(each)) for each in version.ranges or ()]
