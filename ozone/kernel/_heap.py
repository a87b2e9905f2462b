"""The propagation queue, and the solver's queue of variables."""

from array import array

from ozone.kernel._stack import widened


class Heap:
    """A max-heap of small integers, each present at most once. Slots count from 1."""

    def __init__(self) -> None:
        self.items = array("i", bytes(64))
        self.keys = array("q", bytes(128))
        self.slot = array("i", bytes(32))
        self.size = 0

    def is_empty(self) -> bool:
        return not self.size

    def reserve(self, count: int) -> None:
        """Empty the heap, and make room for the items below `count`."""
        while not self.is_empty():
            self.pop()
        if count > len(self.slot):
            size = 16 + count + count // 4
            self.items, self.keys = widened(self.items, size + 1), widened(self.keys, size + 1)
            self.slot = widened(self.slot, size)

    def offer(self, item: int, key: int) -> None:
        """Add `item`, or raise its key."""
        slot = self.slot[item]
        if slot == 0:
            self.size += 1
            slot = self.size
        elif key <= self.keys[slot]:
            return
        while slot > 1 and self.keys[slot >> 1] < key:
            self._put(slot, self.items[slot >> 1], self.keys[slot >> 1])
            slot >>= 1
        self._put(slot, item, key)

    def pop(self) -> int:
        top = self.items[1]
        item = self.items[self.size]
        key = self.keys[self.size]
        self.size -= 1
        slot = 1
        while 2 * slot <= self.size:
            child = 2 * slot
            if child < self.size and self.keys[child + 1] > self.keys[child]:
                child += 1
            if self.keys[child] <= key:
                break
            self._put(slot, self.items[child], self.keys[child])
            slot = child
        self._put(slot, item, key)
        self.slot[top] = 0
        return top

    def _put(self, slot: int, item: int, key: int) -> None:
        self.items[slot] = item
        self.keys[slot] = key
        self.slot[item] = slot
