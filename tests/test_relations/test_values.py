from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import pytest

from ozone import Before, Task, UsageError
from relations.values import lower_limit, upper_limit, whole


@pytest.mark.parametrize("value", [3, 3.0, Decimal(3), Fraction(6, 2)])
def test_any_whole_number_is_a_time(value):
    assert repr(whole(value, "it")) == "3"


@pytest.mark.parametrize("value", [True, 0.5, "3", None, nan, inf, 2**53 + 1, -(10**400)])
def test_nothing_else_is(value):
    with pytest.raises(UsageError):
        whole(value, "it")


def test_infinity_is_no_limit_only_on_its_own_side():
    assert (lower_limit(-inf, "it"), upper_limit(inf, "it")) == (None, None)
    with pytest.raises(UsageError):
        lower_limit(inf, "it")


def test_both_lags_can_change_at_once():
    relation = Before(Task("a"), Task("b"), lower=1, upper=2)
    with pytest.raises(UsageError, match="wrong way round"):
        relation.lower = 5
    relation.update(lower=5, upper=6)
    assert (relation.lower, relation.upper, relation.name) == (5, 6, "a before b")
