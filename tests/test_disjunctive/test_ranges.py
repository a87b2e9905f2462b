"""Sets of ranges, against plain sets."""

import pickle
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ozone import UsageError
from ozone.disjunctive import Ranges

ENDS = st.integers(-9, 9)
PAIRS = st.lists(st.tuples(ENDS, ENDS).map(sorted), max_size=4)
OPEN = st.lists(st.one_of(st.tuples(st.none(), ENDS), st.tuples(ENDS, st.none())), max_size=1)


def members(pairs):
    return {
        n
        for n in range(-30, 31)
        for a, b in pairs
        if (a is None or a <= n) and (b is None or n <= b)
    }


def test_the_example_of_the_loose_intersection():
    t, s = Ranges([(1, 4), (10, 15)]), Ranges([(3, 11), (14, 19)])
    assert t.loosely(s) == ((3, 4), (10, 15))
    assert s.loosely(t) == ((3, 11), (14, 15))
    assert s & t == ((3, 4), (10, 11), (14, 15))


@given(PAIRS, PAIRS, OPEN, OPEN)
def test_the_operations_are_those_of_sets(first, second, more, yet_more):
    sums = Ranges(first).compose(Ranges(second))
    assert members(sums) == {x + y for x in members(first) for y in members(second)}
    one, other = Ranges(first + more), Ranges(second + yet_more)
    a, b = members(first + more), members(second + yet_more)
    results = [(one, a), (one & other, a & b), (one | other, a | b), (-one, {-n for n in a})]
    for ranges, expected in [*results, (~one, {*range(-30, 31)} - a)]:
        assert members(ranges) == expected == {*filter(ranges.covers, range(-30, 31))}
        assert ranges == Ranges(list(ranges)) == pickle.loads(pickle.dumps(ranges))
    pieces = [sorted(members([each]) & b) for each in one]
    assert members(one.loosely(other)) == members([(n[0], n[-1]) for n in pieces if n])


def test_ranges_are_merged_and_read_from_text():
    assert Ranges([(10, 11), (1, 2), (2, 4), (5, 5)]) == ((1, 5), (10, 11))
    assert Ranges("..-3, 0 or 7..") == ((-inf, -3), (0, 0), (7, inf))
    assert str(Ranges("..-3, 0 or 7..9")) == "at most -3, 0 or 7 to 9"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([(1, 2), (5, 3)], r"ranges\[1\] is the wrong way round: 5 is more than 3"),
        ([1, 2], r"ranges\[0\] must be a pair"),
        ([(1, 2, 3)], "must be a pair"),
        ([(1.5, 2)], "the low end of ranges.0. must be a whole number"),
        ([(inf, inf)], "must be a whole number"),
        ([(0, 2**60)], "past the limit"),
        (7, "must be a list"),
        ("1-2", "written like 1..2"),
        ("1..2,", "written like 1..2"),
    ],
)
def test_bad_ranges_are_refused(given, cause):
    with pytest.raises(UsageError, match=cause):
        Ranges(given)
