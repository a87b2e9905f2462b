"""The windows of a network's activities, and cases, in the form that `Windows` takes."""

from array import array
from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from ozone.kernel.layout import HORIZON
from ozone.network.constraints import Kind
from ozone.qualitative._windows import Windows
from relations.calculi import ALLEN
from relations.geometry import FREE, INTERVALS, LENGTHS, Case, Range, limiting, measures
from relations.qualitative import SameLength
from relations.temporal import Relation

if TYPE_CHECKING:
    from ozone.network.network import Network

# What lying inside another says of the lengths.
LONGER: dict[str, Range] = {"d": (2, None), "s": (1, None), "f": (1, None), "eq": (0, 0)}
LONGER |= {"di": (None, -2), "si": (None, -1), "fi": (None, -1)}


@lru_cache(maxsize=1024)
def flat(case: Case) -> "array[int]":
    sides = ((low, None if high is None else -high) for low, high in case)
    return array("q", [-HORIZON if each is None else each for pair in sides for each in pair])


@cache
def _allen_cases() -> "array[int]":
    cases = array("q")
    for relation, name in enumerate(ALLEN.relations):
        values = measures(*INTERVALS.examples[ALLEN.atoms(1 << relation).bit_length() - 1])
        signs = tuple((1, None) if n > 0 else (None, -1) if n < 0 else (0, 0) for n in values)
        cases += flat(limiting(LENGTHS, LONGER.get(name, FREE[LENGTHS]), signs))
    return cases


def new_windows(count: int) -> Windows:
    return Windows(_allen_cases(), count)


def windows_of(
    network: "Network", activities: Sequence[Any], lasting: Container[Any] | None = None
) -> Windows:
    """Of activities that are possible. The `lasting`, by default all, last at least a tick."""
    windows, value = new_windows(len(activities)), network.kernel.value
    for member, activity in enumerate(activities):
        at, (least, most) = network.interval[activity], network.disjunctions.lengths.of(activity)
        length = (
            max(lasting is None or activity in lasting, least),
            -HORIZON if most is None else -most,
        )
        bounds = value[at], value[at + 1], value[at + 2], value[at + 3]
        windows.set(member, [max(-HORIZON, min(HORIZON, each)) for each in (*bounds, *length)])
    return windows


def direct_cases(network: "Network", members: Any) -> Iterator[tuple[Relation, Case]]:
    """The relations between two of these that are one range of ticks."""
    posted = network.chains[Kind.RELATION]
    for member in members:
        for relation in member._home.contents.relations_of.get(member, ()):
            source, target = relation._source, relation._target
            if source is member is not target and target in members and relation in posted:
                if relation._excuse or relation._unit:
                    continue
                if isinstance(relation, SameLength):
                    yield from [] if relation.when else [(relation, relation.hull())]
                elif (version := network.posted(Kind.RELATION, relation)).is_numeric:
                    measure = 2 * relation.source_point + relation.target_point
                    yield relation, limiting(measure, (version.low, version.high))
