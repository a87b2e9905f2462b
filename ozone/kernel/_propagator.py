"""The fixed-point loop: AC-3 on bounds, in an order that seldom visits a bound twice."""

from ozone.kernel._revision import Client, Revision
from ozone.kernel._stack import Stack
from ozone.kernel._walks import Walker
from ozone.kernel.creep import destinations
from ozone.kernel.layout import (
    ALONG_MINIMUMS,
    BY_HULL,
    DEFERRED,
    FILTERED,
    HAS_DOMAIN,
    INDIRECT,
    NEVER,
    PENDING,
    REPEATED,
    SEEN,
    UNORDERED,
    USED,
)

POLL_EVERY = 1 << 14


class Propagator(Revision):
    def __init__(self, client: Client) -> None:
        Revision.__init__(self, client)
        self.walker = Walker(self)
        self.unordered = Stack()
        self.repeated = Stack()
        self.repeats = 0
        self.checks = 0
        self.patience = 0
        self.next_poll = 0

    def run(self) -> bool:
        """Reach the fixed point. After False or an exception, undo to a mark made before."""
        self.failure = self.work = self.repeats = self.checks = 0
        if self.pending_from == self.pending.size:
            return True
        self.patience = 1
        self.next_poll = POLL_EVERY
        self.deferred.size = self.repeated.size = 0
        self.heap.reserve(self.bound_count)
        self.epoch += 1
        since = self.trail_size
        sweeps = 0
        while not self.failure and (self.pending_from < self.pending.size or self.deferred.size):
            if self.pending_from < self.pending.size:
                self._sweep(sweeps)
                sweeps += 1
            else:
                self._revise_deferred()
        self._clear_flags(since, SEEN | REPEATED)
        self.unordered.clear()
        self.walker.path.clear()
        self.walker.finished.clear()
        return not self.failure

    def precedence_loops(self) -> list[int]:
        return self.walker.precedence_loops()

    def _sweep(self, number: int) -> None:
        """Take the pending bounds in topological order, and after each the queue that it fills.

        That is linear unless loops keep sending the queue back. If they do, the rest of the sweep
        ignores the queue, and the next one tries another order with more patience.
        """
        self.queueing = True
        self.unordered.clear()
        while self.pending_from < self.pending.size and not self.failure:
            bound = self.pending.items[self.pending_from]
            self.pending_from += 1
            if self.flags[bound] & UNORDERED:
                self.unordered.push(bound)
            elif self.flags[bound] & PENDING:
                self._pull(bound)
                self._enqueue(bound)
        self.walker.order(self.unordered, (ALONG_MINIMUMS + number) % 3, 0 if number else UNORDERED)
        order = self.walker.finished
        for at in range(order.size):
            self._save(order.items[at])
            self.flags[order.items[at]] |= PENDING
        allowance = self._drain((self.bound_count + 64) * (2 + number * number))
        while order.size and not self.failure:
            bound = order.pop()
            self._pull(bound)
            self._visit(bound)
            allowance = self._drain(allowance)

    def _drain(self, allowance: int) -> int:
        while not self.heap.is_empty() and not self.failure:
            bound = self.heap.pop()
            if allowance:
                allowance -= 1
                self._visit(bound)
            else:
                self.queueing = False
                self._enqueue(bound)
        return allowance

    def _revise_deferred(self) -> None:
        self.queueing = True
        for _ in range(self.deferred.size):
            bound = self.deferred.pop()
            self._save(bound)
            self.flags[bound] &= ~DEFERRED
            if not self.failure and self._revise_hull(bound, True):
                self._enqueue(bound)
        self._drain(2 * self.bound_count)

    def _visit(self, bound: int) -> None:
        self._scan(bound)
        self.work += 1
        if self.work >= self.next_poll:
            self.next_poll = self.work + POLL_EVERY
            self.client.poll()
        flags = self.flags[bound]
        self.flags[bound] = flags | (REPEATED if flags & SEEN else SEEN)
        if flags & SEEN:
            if not flags & REPEATED:
                self.repeated.push(bound)
            self.repeats += 1
            if self.repeats > 2 * self.repeated.size + 4 and not self.failure:
                self._end_loops()

    def _end_loops(self) -> None:
        """Bounds keep rising: prove where they stop, or that they never do."""
        self.repeats = 0
        bound = self.walker.positive_loop(self.repeated)
        if bound:
            self._lift(bound, NEVER)
        elif self._any_hull() or self.scales.rule_count > 1:
            moving = [self.repeated.items[at] for at in range(self.repeated.size)]
            for bound, value in destinations(self, moving) if self._any_hull() else ():
                self._lift(bound, value)
            is_creeping = self.patience > 2 and self.work > 4 * self.bound_count
            if self.scales.rule_count > 1 and is_creeping and not self.failure:
                for bound, value in self.client.destinations(moving):
                    self._lift(bound, value)
        # Forgetting keeps many small loops cheap; doing so ever later lets a large one show.
        self.checks += 1
        if self.checks == self.patience:
            self.checks = 0
            self.patience += 1
            while self.repeated.size:
                bound = self.repeated.pop()
                self.flags[bound] &= ~REPEATED

    def _any_hull(self) -> bool:
        for at in range(self.repeated.size):
            if self.support[self.repeated.items[at]] == BY_HULL:
                return True
        return False

    def _lift(self, bound: int, value: int) -> None:
        if not self.value[self.scope[bound]] and not self.failure:
            self._save(bound)
            self.flags[bound] |= (
                INDIRECT | USED | (FILTERED if self.flags[bound] & HAS_DOMAIN else 0)
            )
            self._set(bound, value)
            self._enqueue(bound)
