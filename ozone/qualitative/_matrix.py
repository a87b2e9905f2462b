"""The labels of all pairs, and the events that narrowed them: a trail and a queue in one."""

from array import array

from ozone.kernel._stack import widened
from ozone.qualitative._algebra import Algebra
from ozone.qualitative.layout import EVENT, LINK, NEW, OLD, ONE, OTHER, REASON, STATED


class Matrix:
    """`near` lists for each interval those to which its label is not universal.

    Events wait in a bucket for each weight of label, and the tightest go first. One that a later
    event has overtaken is skipped.
    """

    def __init__(self, algebra: Algebra, size: int, identity: int) -> None:
        self.algebra = algebra
        self.size = size
        self.labels = array("i", [algebra.universal]) * max(1, size * size)
        for one in range(size):
            self.labels[one * size + one] = 1 << identity
        self.near = array("H", [0]) * max(1, size * size)
        self.degree = array("i", [0]) * (size + 1)
        self.trail = array("i", [0]) * (16 * EVENT)
        self.top = self.woken = EVENT  # the next event, and the first that no clause has seen
        self.buckets = algebra.weight(algebra.universal) + 1
        self.head, self.tail = array("i", [0]) * self.buckets, array("i", [0]) * self.buckets
        self.lightest = self.buckets
        self.failed_one = self.failed_other = self.failed_reason = 0
        self.work = 0

    def label(self, one: int, other: int) -> int:
        self._check(one, other)
        return self.labels[one * self.size + other]

    def narrow(self, one: int, other: int, label: int) -> bool:
        """False if nothing would be left, and then nothing changes."""
        self._check(one, other)
        if not self.labels[one * self.size + other] & ~label:
            return True
        return self._narrow(one, other, label, STATED)

    def undo(self, top: int) -> None:
        """Go back to a state that was closed."""
        while self.top > max(top, EVENT):
            self._undo_last()
        self.woken = self.top
        for bucket in range(self.lightest, self.buckets):
            self.head[bucket] = 0
        self.lightest = self.buckets

    def _check(self, one: int, other: int) -> None:
        if not (0 <= one < self.size and 0 <= other < self.size):
            raise IndexError(f"no such pair: {one} and {other}")

    def _narrow(self, one: int, other: int, allowed: int, reason: int) -> bool:
        old = self.labels[one * self.size + other]
        new = old & allowed
        if not new:
            self.failed_one, self.failed_other, self.failed_reason = one, other, reason
            return False
        event = self.top
        if event == len(self.trail):
            self.trail = widened(self.trail, 2 * event)
        self.top += EVENT
        turned = self.algebra.converse(new)
        if one > other:
            one, other, new, turned = other, one, turned, new
            old = self.labels[one * self.size + other]
        self.labels[one * self.size + other], self.labels[other * self.size + one] = new, turned
        if old == self.algebra.universal:
            self.near[one * self.size + self.degree[one]] = other
            self.near[other * self.size + self.degree[other]] = one
            self.degree[one] += 1
            self.degree[other] += 1
        self.trail[event + ONE], self.trail[event + OTHER] = one, other
        self.trail[event + OLD], self.trail[event + NEW] = old, new
        self.trail[event + REASON], self.trail[event + LINK] = reason, 0
        bucket = self.algebra.weight(new)
        if self.head[bucket]:
            self.trail[self.tail[bucket] + LINK] = event
        else:
            self.head[bucket] = event
        self.tail[bucket] = event
        self.lightest = min(self.lightest, bucket)
        self.work += 10
        return True

    def _next_event(self) -> int:
        """0 if none waits."""
        while self.lightest < self.buckets:
            event = self.head[self.lightest]
            if not event:
                self.lightest += 1
                continue
            self.head[self.lightest] = self.trail[event + LINK]
            if self.labels[self._cell(event)] == self.trail[event + NEW]:
                return event
        return 0

    def _cell(self, event: int) -> int:
        return self.trail[event + ONE] * self.size + self.trail[event + OTHER]

    def _undo_last(self) -> None:
        self.top -= EVENT
        one, other = self.trail[self.top + ONE], self.trail[self.top + OTHER]
        old = self.labels[one * self.size + other] = self.trail[self.top + OLD]
        self.labels[other * self.size + one] = self.algebra.converse(old)
        if old == self.algebra.universal:
            self.degree[one] -= 1
            self.degree[other] -= 1
