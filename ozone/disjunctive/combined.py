"""Qualitative labels on points and intervals together, closed in turns with the ranges (Meiri)."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from ozone.qualitative._algebra import Algebra
from ozone.qualitative._closure import Closure
from ozone.qualitative.puzzle import closes
from ozone.search.propagators import Emptied, Table
from relations.geometry import (
    INTERVALS,
    LENGTHS,
    POINT_INTERVAL,
    POINTS,
    Case,
    Geometry,
    Span,
    bits_of,
)
from relations.ranges import ANY, Ranges

Ends = tuple[int, int]  # the numbers of a start and a finish, which for a point are the same


class Label(NamedTuple):
    """A point comes before an interval."""

    one: Ends
    other: Ends
    atoms: int

    @property
    def geometry(self) -> Geometry:
        points = (self.one[0] == self.one[1]) + (self.other[0] == self.other[1])
        return (INTERVALS, POINT_INTERVAL, POINTS)[points]

    def limits(self, case: Case) -> Iterator[tuple[int, int, Ranges]]:
        for measure, limits in enumerate(case[:LENGTHS]):
            if (ranges := _ranges(limits)) != ANY:
                yield self.one[measure >> 1], self.other[measure & 1], ranges


@cache
def _ranges(limits: tuple[int | None, int | None]) -> Ranges:
    return Ranges([limits])


def _signs(x: Span, y: Span) -> tuple[int, ...]:
    """Allen's 13, and four in which a point is an end of an interval. Equal points are `eq`."""
    return () if x == y else INTERVALS.signs(x, y)


@cache
def _calculus() -> tuple[Algebra, dict[tuple[int, ...], int]]:
    spans = list(combinations_with_replacement(range(6), 2))
    numbers = {each: at for at, each in enumerate({_signs(x, y): 0 for x in spans for y in spans})}
    between = {(x, y): numbers[_signs(x, y)] for x in spans for y in spans}
    table, converses = [0] * len(numbers) ** 2, [0] * len(numbers)
    for x, y, z in product(spans, repeat=3):
        table[between[x, y] * len(numbers) + between[y, z]] |= 1 << between[x, z]
        converses[between[x, y]] = between[y, x]
    return Algebra(table, converses, [1] * len(numbers), True), numbers


def exchange(
    table: Table, variables: Sequence[Ends], stated: Sequence[Label]
) -> tuple[list[Label], bool]:
    """What closure leaves of each pair's label, and whether that narrowed any ranges."""
    algebra, numbers = _calculus()
    engine = Closure(algebra, len(variables), numbers[()])
    place = {ends: at for at, ends in enumerate(variables)}

    def relations(label: Label) -> dict[int, int]:
        examples = label.geometry.examples
        return {atom: 1 << numbers[_signs(*examples[atom])] for atom in bits_of(label.atoms)}

    pairs = [_fitting(table, Label(*pair, 0)) for pair in combinations(variables, 2)]
    for label in (*stated, *pairs):
        if not engine.narrow(place[label.one], place[label.other], sum(relations(label).values())):
            raise Emptied
    if not closes(engine, table.budget):
        raise Emptied
    closed, has_news = [], False
    for label in pairs:
        left = engine.label(place[label.one], place[label.other])
        atoms = sum(1 << atom for atom, bit in relations(label).items() if bit & left)
        closed.append(label._replace(atoms=atoms))
        for limit in label.limits(label.geometry.hull(atoms)) if atoms != label.atoms else ():
            has_news |= table.narrow(*limit)
    return closed, has_news


def _fitting(table: Table, label: Label) -> Label:
    geometry = label.geometry
    cases = (label.limits(geometry.hull(1 << atom)) for atom in range(len(geometry.examples)))
    fits = (all(table.labels[a][b] & ranges for a, b, ranges in each) for each in cases)
    return label._replace(atoms=sum(is_fit << atom for atom, is_fit in enumerate(fits)))
