from random import Random

import pytest
from hypothesis import settings
from support.extremes import Wild


@pytest.mark.parametrize("seed", range(settings.default.max_examples // 10))
def test_the_largest_numbers_get_an_answer_or_a_clear_error(seed):
    assert Wild(Random(seed)).run(25)
