"""How two spans can lie, and sets of such positions as limits on differences of times.

There are five *measures* from a source to a target. The first four are a point of the target minus
a point of the source, numbered `2 * source_point + target_point`. The last is the difference of
their lengths. A *case* has a range for each measure.
"""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import combinations

Span = tuple[int, int]
Range = tuple[int | None, int | None]  # None is no limit
Case = tuple[Range, ...]

LENGTHS = 4
FREE: Case = ((None, None),) * 5


def measures(source: Span, target: Span) -> tuple[int, ...]:
    (start, finish), (begin, end) = source, target
    return begin - start, end - start, begin - finish, end - finish, end - begin - finish + start


def excess(limits: Range, value: int) -> int:
    """By how much a value is above a range; or, negated, below it."""
    low, high = limits
    if low is not None and value < low:
        return value - low
    return value - high if high is not None and value > high else 0


def keeps(case: Case, source: Span, target: Span) -> bool:
    return not any(map(excess, case, measures(source, target)))


def limiting(measure: int, limits: Range, case: Case = FREE) -> Case:
    return (*case[:measure], limits, *case[measure + 1 :])


def hull_of(cases: Iterable[Case]) -> Case:
    """The least case that holds them all. There must be one."""
    ranges = []
    for limits in zip(*cases, strict=True):
        lows, highs = zip(*limits, strict=True)
        ranges.append((None if None in lows else min(lows), None if None in highs else max(highs)))
    return tuple(ranges)


def bits_of(label: int) -> Iterator[int]:
    while label:
        yield (label & -label).bit_length() - 1
        label &= label - 1


class Geometry:
    """An *atom* is one way for the signs of some measures to fall. A set of them is a bit vector.

    Three of `spans` can lie in every way that any three can. Targets may be of another sort.
    """

    def __init__(
        self, spans: Iterable[Span], measured: tuple[int, ...], targets: Iterable[Span] = ()
    ) -> None:
        self.spans, self.measured = list(spans), measured
        self.targets = list(targets) or self.spans
        self.hull, self.cases = cache(self._hull), cache(self._cases)
        self.within, self._plainest = cache(self._atoms_within), cache(self._without_implied)

    def signs(self, source: Span, target: Span) -> tuple[int, ...]:
        values = measures(source, target)
        return tuple((values[at] > 0) - (values[at] < 0) for at in self.measured)

    @cached_property
    def examples(self) -> list[tuple[Span, Span]]:
        """Two spans for each atom."""
        return [*{self.signs(x, y): (x, y) for x in self.spans for y in self.targets}.values()]

    @cached_property
    def _signed(self) -> list[tuple[int, int, int]]:
        """Each measure and sign, with its atoms."""
        signs = [self.signs(*pair) for pair in self.examples]
        return [
            (measure, sign, sum(1 << atom for atom, own in enumerate(signs) if own[at] == sign))
            for at, measure in enumerate(self.measured)
            for sign in (-1, 0, 1)
        ]

    def _atoms_within(self, case: Case) -> int:
        atoms = (1 << len(self.examples)) - 1
        for measure, sign, signed in self._signed:
            if excess(case[measure], sign):
                atoms &= ~signed
        return atoms

    def convex(self, atoms: int) -> int:
        """The least set of atoms that holds these and is one case."""
        return atoms and self.within(self.hull(atoms))

    def _hull(self, atoms: int) -> Case:
        signs: dict[int, list[int]] = {measure: [] for measure in self.measured}
        for measure, sign, signed in self._signed:
            if atoms & signed:
                signs[measure].append(sign)
        case = FREE
        for measure, (least, *rest) in signs.items():
            most = rest[-1] if rest else least
            case = limiting(
                measure, (None if least < 0 else least, None if most > 0 else most), case
            )
        return self._plainest(case)

    def _without_implied(self, case: Case) -> Case:
        atoms = self.within(case)
        for measure in (LENGTHS, 0, 3, 1, 2):
            for kept in (0, 1):
                limits = (case[measure][0], None) if kept == 0 else (None, case[measure][1])
                if self.within(looser := limiting(measure, limits, case)) == atoms:
                    case = looser
        return case

    def _cases(self, atoms: int) -> tuple[Case, ...]:
        """Few cases that together hold just these atoms."""
        cases, left = [], atoms
        while left:
            piece = 0
            for atom in (*bits_of(left), *bits_of(atoms & ~left)):
                if not (wider := self.convex(piece | 1 << atom)) & ~atoms:
                    piece = wider
            cases.append(self.hull(piece))
            left &= ~piece
        return tuple(cases)


POINTS = Geometry(((time, time) for time in range(3)), (0,))
POINT_INTERVAL = Geometry(((time, time) for time in range(5)), (0, 1), [(1, 3)])
INTERVALS = Geometry(combinations(range(6), 2), (0, 1, 2, 3))
INTERVALS_WITH_LENGTHS = Geometry(combinations(range(13), 2), (0, 1, 2, 3, LENGTHS))
