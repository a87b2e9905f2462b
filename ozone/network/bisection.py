"""Finding where a monotone test turns true."""

from collections.abc import Callable

FURTHEST = 2**58  # past every sum of times that a real plan holds, and inside the kernel's range


def least_passing(
    passes: Callable[[int], bool], low: int, high: int = FURTHEST, far_is_costly: bool = False
) -> int | None:
    """The least number in `[low, high]` that passes, in about 2 log(its distance from `low`).

    A far time is costly on a calendar, whose table must first be laid for 400 years.
    """
    step = 1
    probe = low
    while not passes(probe):
        if probe >= high:
            return None
        low = probe + 1
        # A far answer is rare, so after a few steps ask whether there is one at all.
        if step == (2**22 if far_is_costly else 64) and not passes(high):
            return None
        probe = min(probe + step, high)
        step *= 2
    while low < probe:
        middle = (low + probe) // 2
        if passes(middle):
            probe = middle
        else:
            low = middle + 1
    return probe
