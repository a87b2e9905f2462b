"""Windows with holes in the engines' terms: each a scale, whose ticks a variable must lie on."""

from array import array
from itertools import accumulate
from math import inf

from ozone.engines.layout import ALWAYS, LONGEST
from ozone.engines.problem import Problem, ScaledArc
from ozone.kernel._scales import Scales
from ozone.kernel.layout import HORIZON, NEVER


def last_opening(problem: Problem) -> int:
    """From then on, no window has a hole."""
    return max(
        (int(max(0, each.ranges[-1][0])) - each.moment[1] for each in problem.windows), default=0
    )


def load_windows(problem: Problem, first_scale: int) -> None:
    scales = problem.scales = problem.scales or Scales()
    numbers: dict[object, int] = {}
    for (variable, offset), ranges, condition in problem.windows:
        if ranges not in numbers:
            runs = [(max(low, 0), 4 * LONGEST if high == inf else high + 1) for low, high in ranges]
            indexes = array("q", accumulate((end - start for start, end in runs), initial=0))
            starts, ends = (
                array("q", each) for each in zip(*runs, (NEVER, 4 * HORIZON), strict=True)
            )
            numbers[ranges] = first_scale + len(numbers)
            # It is known for ever, counts every tick, and does not repeat.
            scales.load(
                numbers[ranges], [starts, ends, indexes], [2 * NEVER, indexes[-1], 1, 0, 0, 0, 0]
            )
        rule = scales.add_rule(numbers[ranges], 0, offset, offset)
        problem.scaled.append(ScaledArc(variable, variable, rule, condition, ALWAYS, 0))
