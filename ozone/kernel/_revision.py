"""One step of propagation: revising a bound, and passing its value on."""

from typing import Protocol

from ozone.kernel._graph import Graph
from ozone.kernel._heap import Heap
from ozone.kernel._scales import Scales
from ozone.kernel._stack import Stack
from ozone.kernel.layout import (
    BY_HULL,
    CALLBACK,
    DEFERRED,
    DERIVATION,
    DOMAIN,
    FATAL,
    FILTERED,
    FRESH,
    GROUP,
    GUARDED,
    HAS_DOMAIN,
    HAS_FILTER,
    HELD,
    HORIZON,
    HULL,
    HULLED,
    INDIRECT,
    INERT,
    JUMPED,
    MEMBER,
    MISSING,
    NEVER,
    ORIGIN,
    PENDING,
    SHARED,
    SPECIAL,
    STALE_HULL,
    UNBOUNDED,
    UNORDERED,
    USED,
    VERDICTS,
)

WIDE_HULL = 64  # halves; a wider hull is not revised after each of its members
CALL_COST = 50  # of a call into Python, in scans


class Client(Protocol):
    """The Python side. Both functions must be monotone, and answer at most NEVER."""

    def filter(self, bound: int, value: int) -> int:
        """The least allowed value that is at least `value`."""

    def follow(self, half: int, value: int, known: int) -> int:
        """What a CALLBACK half makes of its source's value. Less than `known` is of no use."""

    def destinations(self, moving: list[int]) -> list[tuple[int, int]]:
        """Values that bounds which keep rising through rules must reach."""

    def poll(self) -> None:
        """Called now and then in a long run, which it may end by raising."""


class Revision(Graph):
    def __init__(self, client: Client) -> None:
        Graph.__init__(self)
        self.client = client
        self.scales = Scales()
        self.heap = Heap()
        self.deferred = Stack()
        self.queueing = True  # while false, what rises waits for the next sweep
        self.failure = 0  # the bound that crossed its opposite outside any alternative
        self.work = 0

    def _pull(self, bound: int) -> None:
        """Revise a pending bound by the halves that enter it."""
        self._save(bound)
        self.flags[bound] &= ~(PENDING | UNORDERED)
        has_hull = False
        half = self.first[bound ^ 1]
        while half and not self.failure:
            source = self.target[half] ^ 1
            if self.kind[half ^ 1] & HULL:
                has_hull = True
            elif not self.flags[source] & PENDING and not self.heap.slot[source]:
                # A source that still waits will pass its value on when its turn comes.
                self._revise(half ^ 1, source, bound)
            half = self.next[half]
        if has_hull:
            self._revise_hull(bound, True)

    def _scan(self, bound: int) -> None:
        """Pass a bound's value along the halves that leave it."""
        self._save(bound)
        if self.flags[bound] & STALE_HULL:
            self.flags[bound] &= ~STALE_HULL
            self._revise_hull(bound, False)
        if self.flags[bound] & HAS_DOMAIN:
            self._confine(bound)
        elif self.flags[bound] & HAS_FILTER:
            self._filter(bound)
        if self.failure or self.value[self.scope[bound]]:
            return
        before = UNBOUNDED if self.flags[bound] & FRESH else self.scanned[bound]
        self.flags[bound] = self.flags[bound] & ~FRESH | USED
        value = self.scanned[bound] = self.value[bound]
        half = self.first[bound] if value != UNBOUNDED else 0
        while half and not self.failure:
            target, kind, following = self.target[half], self.kind[half], self.next[half]
            if kind & SPECIAL or value + self.weight[half >> 1] > self.value[target]:
                if self.flags[target] & PENDING:
                    pass  # it will pull
                elif not kind & HULL:
                    if self._revise(half, bound, target):
                        self._enqueue(target)
                elif before <= self.value[target] and self._revise_hull(target, False):
                    self._enqueue(target)
            half = following

    def _revise(self, half: int, source: int, bound: int) -> bool:
        """Make `bound` agree with one half that enters it, and tell whether it rose."""
        kind = self.kind[half]
        value = self.value[source]
        if kind & INERT or value == UNBOUNDED:
            return False
        if self.value[self.scope[bound]] or self.value[self.scope[source]]:
            return False
        if kind & GUARDED and not self._implies(self.scope[bound], self.scope[source], False):
            return False
        plain = value + self.weight[half >> 1]
        computed = UNBOUNDED
        if kind & CALLBACK:
            computed = self._compute(half, value, self.value[bound])
            if self.weight[half >> 1] == -HORIZON:
                plain = UNBOUNDED
        if plain <= self.value[bound] and computed <= self.value[bound]:
            return False
        flags = self.flags[source] & INDIRECT
        if kind & SPECIAL:
            flags = INDIRECT | (JUMPED if computed > plain else 0)
        self._derive(bound, half, flags)
        self._set(bound, max(plain, computed))
        return True

    def _compute(self, half: int, value: int, known: int) -> int:
        rule = self.rule[half >> 1]
        computed = self.scales.follow(rule, half & 1, value) if rule else MISSING
        if computed != MISSING:
            return computed
        self.work += CALL_COST
        return self.client.follow(half, value, known)

    def _confine(self, bound: int) -> None:
        """Apply a bound's domains and filter once. If they may still disagree, it comes back."""
        before, filters = self.value[bound], 0
        half = self.first[bound] if before != UNBOUNDED else 0
        while half and not self.failure and not self.value[self.scope[bound]]:
            if self.kind[half] & DOMAIN:
                filters += 1
                value = self._compute(half, self.value[bound], 0)
                if value > self.value[bound]:
                    self.flags[bound] |= INDIRECT | FILTERED | JUMPED
                    self._set(bound, value)
            half = self.next[half]
        if self.flags[bound] & HAS_FILTER:
            filters += 2
            self._filter(bound)
        if filters > 1 and self.value[bound] != before:
            self._enqueue(bound)

    def _revise_hull(self, bound: int, at_any_width: bool) -> bool:
        """Raise `bound` to the least of its living members, and tell whether it rose."""
        if self.value[self.scope[bound]]:
            return False
        least = NEVER
        width = 0
        has_member = False
        half = self.first[bound ^ 1]
        while half and least > self.value[bound]:
            member = self.target[half] ^ 1
            if self.kind[half ^ 1] & HULL:
                has_member = True
                if not self.value[self.scope[member]]:
                    least = min(least, self.value[member])
            width += 1
            if width > WIDE_HULL and not at_any_width:
                self._defer(bound)
                return False
            half = self.next[half]
        if least <= self.value[bound] or not has_member:
            return False
        half = self.first[bound ^ 1]
        while half:
            if self.kind[half ^ 1] & HULL:
                self._save(self.target[half] ^ 1)
                self.flags[self.target[half] ^ 1] |= USED
            half = self.next[half]
        self._derive(bound, BY_HULL, INDIRECT | HULLED)
        self._set(bound, least)
        return True

    def _filter(self, bound: int) -> None:
        if self.failure or self.value[self.scope[bound]]:
            return
        self.work += CALL_COST
        value = self.client.filter(bound, self.value[bound])
        if value > self.value[bound]:
            self.flags[bound] |= INDIRECT | FILTERED | JUMPED
            self._set(bound, value)

    def _derive(self, bound: int, support: int, flags: int) -> None:
        """Record a bound's new support.

        A chain of plain arcs cannot rest on the value that it replaces, so the old support is
        dropped. Any other derivation may, so retracting the old support must still reset it.
        """
        self._save(bound)
        old = self.support[bound]
        if flags & INDIRECT and self.flags[bound] & USED:
            if old > BY_HULL and old != support and not self.kind[old] & HELD:
                self._set_kind(old, self.kind[old] | HELD)
                flags |= SHARED
            self.flags[bound] = self.flags[bound] & ~JUMPED | flags
        else:
            if self.flags[bound] & SHARED:
                self._release_held(bound)
            self.flags[bound] = self.flags[bound] & ~DERIVATION | flags
        self.support[bound] = support

    def _set(self, bound: int, value: int) -> None:
        opposite = self.value[bound ^ 1]
        if value >= NEVER or (opposite != UNBOUNDED and value + opposite > 0):
            self.value[bound] = min(value, NEVER)
            self._rule_out(bound)
        elif -HORIZON <= value <= HORIZON:
            self.value[bound] = value
        else:
            raise OverflowError("a bound passed the horizon")

    def _rule_out(self, bound: int) -> None:
        """`bound` has crossed its opposite: end its alternative, or fail."""
        scope = self.scope[bound]
        if scope == ORIGIN:
            self.failure = self.failure or bound
            return
        self.flags[bound] |= FATAL
        if self.value[bound] != NEVER:
            self._save(bound ^ 1)
            self.flags[bound ^ 1] |= FATAL
        choice = self.scope[scope]
        self._count(scope, 1)
        self._count(choice, -1)
        self.support[scope] = bound
        self._count(VERDICTS, 1)
        self._wake(scope, HULL)
        if self.value[choice] == 1:
            half = self.first[choice]
            while not self.kind[half] & MEMBER or self.value[self.target[half]]:
                half = self.next[half]
            self._wake(self.target[half], GUARDED)

    def _wake(self, scope: int, kind: int) -> None:
        """Queue the hulls that an alternative fed, or the sources of the halves that leave it."""
        self._gather(scope)
        for at in range(2 * self.members.size):
            bound = self.members.items[at >> 1] + (at & 1)
            half = 0 if self.flags[bound] & GROUP else self.first[bound]
            while half:
                if self.kind[half] & kind & GUARDED:
                    self._enqueue(bound)
                elif self.kind[half] & kind:
                    self._save(self.target[half])
                    self.flags[self.target[half]] |= STALE_HULL
                    self._enqueue(self.target[half])
                half = self.next[half]

    def _defer(self, bound: int) -> None:
        if not self.flags[bound] & DEFERRED:
            self._save(bound)
            self.flags[bound] |= DEFERRED
            self.deferred.push(bound)

    def _enqueue(self, bound: int) -> None:
        """Largest shift first, which is Dijkstra's order: the old values are a potential."""
        if self.flags[bound] & PENDING:
            pass
        elif not self.queueing:
            self._pend(bound, UNORDERED)
        elif self.scanned[bound] == UNBOUNDED:
            # A latest bound with no old value takes the earliest times as its potential.
            self.heap.offer(bound, NEVER + self.value[bound] + self.value[bound ^ 1])
        elif self.scales.rule_count > 1:
            # A weekend makes a small shift large, but the old times still follow the arcs.
            # On a tie, the end by which an activity is left goes before those that it enters.
            self.heap.offer(bound, ((bound >> 1 ^ bound) & 1) - 2 * self.scanned[bound])
        else:
            self.heap.offer(bound, self.value[bound] - self.scanned[bound])
