"""Disjunctive relations for the searches: as flaws, as choices of the engines, and as cuts."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ozone.engines.layout import ALWAYS, ZERO
from ozone.engines.problem import Literal, Moment, Sum, Values
from ozone.kernel._paths import least_differences
from ozone.kernel.layout import FINISH
from ozone.network.disjunctions import Arc, arcs_for
from ozone.network.network import Network
from relations.disjunction import Disjunction, Way
from relations.geometry import FREE, LENGTHS, Span, excess, keeps, limiting, measures

if TYPE_CHECKING:
    from ozone.search.translation import Translation

# How each measure grows with the source's start and finish, and the target's.
SIGNS = ((-1, 0, 1, 0), (-1, 0, 0, 1), (0, -1, 1, 0), (0, -1, 0, 1), (1, -1, -1, 1))


def broken_relation(network: Network) -> Iterator[list[Arc]] | None:
    """Branches that mend one relation which the earliest times break."""
    value, interval = network.kernel.value, network.interval
    for relation in network.open_relations:
        if all(map(network.is_certain, relation.ends)):
            times = {
                end: (value[interval[end]], value[interval[end] + FINISH]) for end in relation.ends
            }
            for end in relation.lasting:
                if times[end][0] == times[end][1]:
                    return iter([[(interval[end], interval[end] + FINISH, 1)]])
            if not any(
                keeps(case, times[one], times[other]) for one, other, case in relation.ways()
            ):
                ways = network.disjunctions.ways_left(relation)
                ways.sort(key=lambda way: sum(map(abs, _excesses(way, times))))
                return (branch for way in ways for branch in _branches(network, way, times))
    return None


def way_of(relation: Disjunction, times: dict[Any, Span]) -> Way:
    """One that the order of these end points keeps."""
    return next(way for way in relation.ways() if not any(_excesses(way, times)[:LENGTHS]))


def _excesses(way: Way, times: dict[Any, Span]) -> list[int]:
    return [*map(excess, way.case, measures(times[way.source], times[way.target]))]


def _branches(network: Network, way: Way, times: dict[Any, Span]) -> list[list[Arc]]:
    """No arc compares two lengths, so where only they are wrong, the range of one is split."""
    arcs, excesses = arcs_for(network, way), _excesses(way, times)
    if any(excesses[:LENGTHS]):
        return [arcs]
    grows, stays = way[1::-1] if excesses[LENGTHS] < 0 else way[:2]
    if grows is stays:
        return []

    def lasts(activity: Any, least: int | None, most: int | None) -> list[Arc]:
        return arcs_for(network, Way(activity, activity, limiting(1, (least, most))))

    held = times[stays][1] - times[stays][0]
    wanted = times[grows][1] - times[grows][0] + abs(excesses[LENGTHS])
    if _least_excess(network, stays, grows) > held - wanted:
        return []  # the other would grow with it for ever
    same = lasts(stays, held, held) + lasts(grows, wanted, None)
    longer = lasts(stays, held + 1, None) + lasts(grows, wanted + 1, None)  # last: it has no end
    window = network.bounds(grows)
    missing = int(max(1, wanted - (window.lft - window.est)))  # the other can grow only so far
    return [arcs + same, arcs + lasts(stays, None, held - missing), arcs + longer]


def _least_excess(network: Network, outer: Any, inner: Any) -> float:
    """By how much one is longer at least, if arcs hold the other inside it."""
    one, other = network.interval[outer], network.interval[inner]
    ends = ((one, other), (other + FINISH, one + FINISH))
    return sum(least_differences(network.kernel, tail, [head])[0] for tail, head in ends)


def on_lengths(network: Network) -> list[Any]:
    """The relations that compare lengths, unless the durations keep them anyway."""
    lengths = network.disjunctions.lengths
    return [
        each
        for each in network.open_relations
        if not (each in lengths.links and lengths.entails(each))
        and any(case[LENGTHS] != FREE[LENGTHS] for case in each.cases() + _premises(each))
    ]


def _premises(relation: Any) -> tuple[Any, ...]:
    return tuple(way.case for way in relation.ways()) if relation.when else ()


def add_choices(translation: "Translation") -> None:
    """What a way asks of lengths is left to `cuts_for`, unless it is the only one."""
    network, problem = translation.network, translation.problem
    for activity, (least, most) in network.disjunctions.lengths.ranges.items():
        _require(translation, Way(activity, activity, limiting(1, (least, most))), ALWAYS, ALWAYS)
    compared = set(on_lengths(network))
    for relation in network.open_relations:
        if not all(end in translation.condition for end in relation.ends):
            continue
        conditions = {translation.condition[end] for end in relation.ends} - {ALWAYS}
        when, also, *others = *sorted(conditions), *[ALWAYS] * (2 - len(conditions))
        ways = network.disjunctions.ways_left(relation)
        due = translation.start(relation.target)[0]
        options = problem.distinguish(when, max(1, len(ways) + len(others)), due)
        # Where an end is an alternative, even the last one left, no arc makes the others last.
        lasting = [end for end in relation.lasting if not network.imply([end], relation.ends)]
        for way, option in zip(ways, options, strict=False):
            _require(translation, way, option, also)
            for end in lasting:
                _require(translation, Way(end, end, limiting(1, (1, None))), option, also)
        # The relation may also be idle, because some other end does not take place.
        for option, condition in zip(options[len(ways) :], others or [also], strict=False):
            problem.require((ZERO, 0), (ZERO, 0), 1, option, condition)
        if relation in compared and len(ways) == 1 and not conditions:
            problem.sums += _sums(translation, ways[0])


def _require(translation: "Translation", way: Way, when: int, also: int) -> None:
    moments = _moments(translation, way)
    for source_point, target_point, lower, upper in way.separations():
        tail, head = moments[source_point], moments[2 + target_point]
        if lower is not None:
            translation.require(tail, head, lower, when, also)
        if upper is not None:
            translation.require(head, tail, -upper, when, also)


def _moments(translation: "Translation", way: Way) -> list[Moment]:
    return [point(end) for end in way[:2] for point in (translation.start, translation.finish)]


def _sums(translation: "Translation", way: Way) -> Iterator[Sum]:
    for sign, limit in zip((-1, 1), way.case[LENGTHS], strict=True):
        if limit is not None:
            factors, room = Counter[int](), sign * limit
            for (variable, offset), own in zip(
                _moments(translation, way), SIGNS[LENGTHS], strict=True
            ):
                factors[variable] += sign * own
                room -= sign * own * offset
            yield Sum([(abs(n), side + (n < 0)) for side, n in factors.items() if n and side], room)


def cuts_for(relation: Any, translation: "Translation", values: Values) -> Iterator[list[Literal]]:
    """If these values break it: some point must move in a direction that mends some way."""
    moments = {end: (translation.start(end), translation.finish(end)) for end in relation.ends}
    times: dict[Any, Any] = {
        end: tuple(values[variable] + offset for variable, offset in own)
        for end, own in moments.items()
    }
    clause = []
    for way in relation.ways():
        excesses = _excesses(way, times)
        if not any(excesses):
            return
        measure = next(at for at, each in enumerate(excesses) if each)
        for (variable, _), sign in zip(_moments(translation, way), SIGNS[measure], strict=True):
            side = variable + (sign * excesses[measure] > 0)
            clause += [(side, values[side] + 1)] if sign else []
    yield clause
