"""The kernel's memory, and the one trail that undoes every change to it."""

from array import array

from ozone.kernel._stack import Stack, widened

ENTRY = 5  # integers in a trail entry: what happened, to which number, and three old values
BOUND_CHANGED = 0
HALF_CHANGED = 1
INTERVAL_ADDED = 2
INTERVAL_REMOVED = 3
ARC_ADDED = 4
ARC_REMOVED = 5
SMALL_TRAIL = 1 << 16


class Store:
    """Columns of bounds and of arcs. Removed numbers are reused only once nothing can be undone."""

    def __init__(self) -> None:
        self.bound_count = 4
        self.value = array("q", [0] * 16)
        self.scanned = array("q", [0] * 16)  # the value that the leaving halves last saw
        self.saved_in = array("q", [0] * 16)
        self.support = array("i", [0] * 16)
        self.flags = array("i", [0] * 16)
        self.scope = array("i", [0] * 16)
        self.first = array("i", [0] * 16)  # of the halves that leave it

        self.half_count = 2
        self.target = array("i", [0] * 16)
        self.next = array("i", [0] * 16)
        self.previous = array("i", [0] * 16)
        self.kind = array("B", [0] * 16)
        # These five are indexed by `half >> 1`.
        self.weight = array("q", [0] * 8)
        self.chained = array("i", [0] * 8)  # the next arc of the same constraint
        self.rule = array("i", [0] * 8)  # in the scales, or 0
        self.tag = array("B", [0] * 8)
        self.owner: list[object] = [None]

        self.free_intervals = Stack()
        self.free_arcs = Stack()
        self.pending = Stack()
        self.pending_from = 0
        self.trail = array("q", [0] * 16 * ENTRY)
        self.trail_size = 0
        self.epoch = 1

    def mark(self) -> tuple[int, int, int]:
        """A state to which `undo` can return."""
        self.epoch += 1
        return self.trail_size, self.pending_from, self.pending.size

    def undo(self, trail_size: int, pending_from: int, pending_size: int) -> None:
        if not (0 <= trail_size <= self.trail_size and trail_size % ENTRY == 0):
            raise ValueError("the mark is no longer on the trail")
        if not 0 <= pending_from <= pending_size <= self.pending.size:
            raise ValueError("the mark is no longer on the trail")
        while self.trail_size > trail_size:
            at = self.trail_size - ENTRY
            event = self.trail[at] & 7
            number = self.trail[at] >> 3
            if event == BOUND_CHANGED:
                self.value[number] = self.trail[at + 1]
                self.scanned[number] = self.trail[at + 2]
                self.support[number] = self.trail[at + 3]
                self.flags[number] = self.trail[at + 4]
            elif event == HALF_CHANGED:
                self.kind[number] = self.trail[at + 1]
            elif event == INTERVAL_ADDED:
                self.free_intervals.push(number)
            elif event == ARC_ADDED:
                self._unlink(number)
                self._free_arc(number)
            elif event == ARC_REMOVED:
                self._link(number)
            self.trail_size = at
        self.pending_from = pending_from
        self.pending.size = pending_size
        self.epoch += 1

    def commit(self) -> None:
        """Forget the trail: every mark is void from here on."""
        for at in range(0, self.trail_size, 5):  # Cython needs a literal step
            event = self.trail[at] & 7
            if event == INTERVAL_REMOVED:
                self.free_intervals.push(self.trail[at] >> 3)
            elif event == ARC_REMOVED:
                self._free_arc(self.trail[at] >> 3)
        self.trail_size = 0
        self.epoch += 1
        if len(self.trail) > ENTRY * SMALL_TRAIL:
            self.trail = array("q", [0] * 16 * ENTRY)
        if self.pending_from == self.pending.size:
            self.pending.clear()
            self.pending_from = 0

    def moved(self, since: int, mask: int) -> list[int]:
        """The bounds with all the flags in `mask` that changed after the trail had that size."""
        found = []
        for at in range(max(0, since - since % ENTRY), self.trail_size, 5):
            bound = self.trail[at] >> 3
            if self.trail[at] & 7 != BOUND_CHANGED or self.flags[bound] & mask != mask:
                continue
            if self.value[bound] != self.trail[at + 1]:
                found.append(bound)
        return found

    def _clear_flags(self, since: int, mask: int) -> None:
        for at in range(since, self.trail_size, 5):
            if self.trail[at] & 7 == BOUND_CHANGED:
                self.flags[self.trail[at] >> 3] &= ~mask

    def _log(self, event: int, number: int) -> int:
        at = self.trail_size
        if at == len(self.trail):
            self.trail = widened(self.trail, 2 * at)
        self.trail[at] = number << 3 | event
        self.trail_size = at + ENTRY
        return at

    def _save(self, bound: int) -> None:
        """Call before changing a bound."""
        if self.saved_in[bound] != self.epoch:
            at = self._log(BOUND_CHANGED, bound)
            self.trail[at + 1] = self.value[bound]
            self.trail[at + 2] = self.scanned[bound]
            self.trail[at + 3] = self.support[bound]
            self.trail[at + 4] = self.flags[bound]
            self.saved_in[bound] = self.epoch

    def _set_kind(self, half: int, kind: int) -> None:
        at = self._log(HALF_CHANGED, half)
        self.trail[at + 1] = self.kind[half]
        self.kind[half] = kind

    def _new_interval(self) -> int:
        if self.free_intervals.size:
            interval = self.free_intervals.pop()
        else:
            interval = self.bound_count
            if interval == len(self.value):
                self._widen_bounds(interval + 4 * (interval // 16))
            self.bound_count += 4
        self._log(INTERVAL_ADDED, interval)
        # Undoing discards the interval, so its first values need no saving.
        for bound in range(interval, interval + 4):
            self.saved_in[bound] = self.epoch
        return interval

    def _drop_interval(self, interval: int) -> None:
        self._log(INTERVAL_REMOVED, interval)

    def _new_arc(self, tail: int, head: int) -> int:
        if self.free_arcs.size:
            arc = self.free_arcs.pop()
        else:
            arc = self.half_count
            if arc == len(self.target):
                self._widen_arcs(arc + 2 * (arc // 8))
            self.half_count += 2
            self.owner.append(None)
        self.rule[arc >> 1] = 0
        self.target[arc] = head
        self.target[arc + 1] = tail + 1
        self._link(arc)
        self._log(ARC_ADDED, arc)
        return arc

    def _drop_arc(self, arc: int) -> None:
        self._unlink(arc)
        self._log(ARC_REMOVED, arc)

    def _free_arc(self, arc: int) -> None:
        self.owner[arc >> 1] = None
        self.free_arcs.push(arc)

    def _link(self, arc: int) -> None:
        for half in range(arc, arc + 2):
            source = self.target[half ^ 1] ^ 1
            self.next[half] = self.first[source]
            self.previous[half] = 0
            self.previous[self.first[source]] = half
            self.first[source] = half

    def _unlink(self, arc: int) -> None:
        for half in range(arc, arc + 2):
            if self.previous[half]:
                self.next[self.previous[half]] = self.next[half]
            else:
                self.first[self.target[half ^ 1] ^ 1] = self.next[half]
            self.previous[self.next[half]] = self.previous[half]

    def _widen_bounds(self, size: int) -> None:
        self.scanned = widened(self.scanned, size)
        self.saved_in = widened(self.saved_in, size)
        self.support = widened(self.support, size)
        self.flags = widened(self.flags, size)
        self.scope = widened(self.scope, size)
        self.first = widened(self.first, size)
        self.value = widened(self.value, size)  # last: its length stands for them all

    def _widen_arcs(self, size: int) -> None:
        self.next = widened(self.next, size)
        self.previous = widened(self.previous, size)
        self.kind = widened(self.kind, size)
        self.weight = widened(self.weight, size // 2)
        self.chained = widened(self.chained, size // 2)
        self.rule = widened(self.rule, size // 2)
        self.tag = widened(self.tag, size // 2)
        self.target = widened(self.target, size)  # last: its length stands for them all
