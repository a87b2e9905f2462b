"""Growable columns of machine integers."""

from array import array


def widened(column: "array[int]", size: int) -> "array[int]":
    """A copy of `column`, padded with zeros to `size` items."""
    view = memoryview(column)
    copy = array(view.format, bytes(size * view.itemsize))
    memoryview(copy).cast("B")[: view.nbytes] = view.cast("B")
    return copy


class Stack:
    """A list of 64-bit integers: `items[:size]`."""

    def __init__(self) -> None:
        self.items = array("q", bytes(128))
        self.size = 0

    def push(self, item: int) -> None:
        if self.size == len(self.items):
            self.items = widened(self.items, 2 * self.size)
        self.items[self.size] = item
        self.size += 1

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def clear(self) -> None:
        """Empty the stack, and give back the memory that one large edit took."""
        self.size = 0
        if len(self.items) > 16384:
            self.items = array("q", bytes(128))
