"""Inner loops on least differences, for tightening and for windows."""

from array import array

from ozone.kernel.layout import HORIZON


def close(least: "array[int]", size: int) -> None:
    """Path consistency on a matrix of least differences, in which -HORIZON is no limit."""
    for via in range(size):
        for one in range(size):
            there = least[one * size + via]
            if there > -HORIZON:
                for other in range(size):
                    onward = least[via * size + other]
                    if onward > -HORIZON and there + onward > least[one * size + other]:
                        least[one * size + other] = min(HORIZON, there + onward)


def least_difference(
    later: "array[int]", earlier: "array[int]", shift: int, first: int, last: int
) -> int:
    """Of `later[at + shift] - earlier[at]`, from `first` up to `last`."""
    least = HORIZON
    for at in range(first, last):
        least = min(least, later[at + shift] - earlier[at])
    return least
