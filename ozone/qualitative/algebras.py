"""The look-up tables of a calculus, made once."""

from array import array
from functools import lru_cache

from ozone.qualitative._algebra import Algebra
from relations.calculi import ALLEN
from relations.calculus import Calculus
from relations.geometry import INTERVALS, bits_of


@lru_cache(maxsize=16)
def algebra_of(calculus: Calculus, whole_labels: bool = True) -> Algebra:
    # A relation that leaves much open in compositions says little (van Beek and Manchak).
    spreads = [sum(label.bit_count() for label in row) for row in calculus.table]
    weights = [max(1, round(4 * each / max(spreads))) for each in spreads]
    table = [label for row in calculus.table for label in row]
    algebra = Algebra(table, calculus.converses, weights, whole_labels)
    if calculus == ALLEN:
        convex = sorted(_convex_labels(), key=int.bit_count)
        algebra.learn_tractable(array("i", convex), array("i", map(_generic, convex)))
    return algebra


def _signs(relation: int) -> tuple[int, ...]:
    return INTERVALS.signs(*INTERVALS.examples[ALLEN.atoms(1 << relation).bit_length() - 1])


def _convex_labels() -> set[int]:
    """All that comparisons of end points by <, <= and = can say together."""
    signs, labels = [*map(_signs, bits_of(ALLEN.universal))], {ALLEN.universal}
    for measure in range(4):
        for allowed in ((-1,), (-1, 0), (0, 1), (1,)):
            side = sum(1 << at for at, own in enumerate(signs) if own[measure] in allowed)
            labels |= {label & side for label in labels}
    return labels - {0}


def _generic(label: int) -> int:
    """Its relations with the fewest end points in common (Ligozat)."""
    ties = {at: _signs(at).count(0) for at in bits_of(label)}
    return sum(1 << at for at in ties if ties[at] == min(ties.values()))
