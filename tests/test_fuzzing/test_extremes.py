from random import Random

import pytest
from hypothesis import settings
from support.extremes import Wild

from ozone import Connective, Plan, Task
from ozone.qualitative import SameLength


@pytest.mark.parametrize("seed", range(settings.default.max_examples // 10))
def test_the_largest_numbers_get_an_answer_or_a_clear_error(seed):
    assert Wild(Random(seed)).run(25)


def test_a_length_is_not_sought_a_tick_at_a_time():
    plan = Plan()
    node = plan.add(Task("node", connective=Connective.AND))
    plan.add(Task("part", scheduled=(3, 2**31)), node)
    late = plan.add(Task("late", finish_after=2**53))
    node.link(late, SameLength, 0, 2**31)
    assert plan.solve(5)["late"][1] == 2**53
