"""Alternatives, and taking bounds back.

A choice and each of its alternatives are intervals flagged GROUP. A choice's value counts its
living alternatives; an alternative's value is 1 once it is ruled out. `scope` leads from a bound to
its alternative, from there to the choice, and on outward to ORIGIN. The bounds inside an
alternative say what holds *if* it takes place.
"""

from math import inf

from ozone.kernel._stack import Stack
from ozone.kernel._store import Store
from ozone.kernel.layout import (
    BY_FLOOR,
    DERIVATION,
    FATAL,
    FINISH,
    FRESH,
    GROUP,
    HELD,
    HULL,
    HULLED,
    MEMBER,
    ORIGIN,
    PENDING,
    SHARED,
    UNBOUNDED,
    USED,
    VERDICTS,
)


class Scopes(Store):
    """Retraction: reset what rested on a constraint, and leave it pending for the next run."""

    def __init__(self) -> None:
        Store.__init__(self)
        self.doomed = Stack()
        self.members = Stack()

    def verdicts(self) -> int:
        return self.value[VERDICTS]

    def time(self, bound: int) -> float:
        """A bound as a time. The window of a point that cannot take place is empty."""
        if not self.is_possible(bound):
            return -inf if bound & 1 else inf
        value = self.value[bound]
        if value == UNBOUNDED:
            return inf
        if bound & 1:
            value = -value
        return value

    def is_possible(self, point: int) -> bool:
        self._check(point)
        scope = self.scope[point]
        while scope != ORIGIN and not self.value[scope]:
            scope = self.scope[self.scope[scope]]
        return scope == ORIGIN

    def is_certain(self, point: int) -> bool:
        self._check(point)
        return self._implies(ORIGIN, self.scope[point], False)

    def _check(self, number: int) -> None:
        if not 0 <= number < self.bound_count:
            raise IndexError(f"no such bound: {number}")

    def _implies(self, given: int, scope: int, always: bool) -> bool:
        """Whether `scope` takes place if `given` does: as things stand, or `always`."""
        while scope != given:
            # A group's `scanned` holds its depth.
            if self.scanned[given] > self.scanned[scope]:
                given = self.scope[self.scope[given]]
            elif always or self.value[scope] or self.value[self.scope[scope]] != 1:
                return False
            else:
                scope = self.scope[self.scope[scope]]
        return True

    def _gather(self, group: int) -> None:
        """Fill `members` with `group` and the groups and points inside it, at any depth."""
        self.members.size = 0
        self.members.push(group)
        at = 0
        while at < self.members.size:
            member = self.members.items[at]
            at += 1
            half = self.first[member] if self.flags[member] & GROUP else 0
            while half:
                if self.kind[half] & MEMBER:
                    self.members.push(self.target[half])
                    if not self.flags[self.target[half]] & GROUP:
                        self.members.push(self.target[half] + FINISH)
                half = self.next[half]

    def _pend(self, bound: int, flags: int) -> None:
        self._save(bound)
        if not self.flags[bound] & PENDING:
            self.pending.push(bound)
        self.flags[bound] |= PENDING | flags

    def _supports(self, half: int) -> bool:
        bound = self.target[half]
        if self.kind[half] & HULL:
            return self.flags[bound] & HULLED != 0
        return self.support[bound] == half or self.kind[half] & HELD != 0

    def _release_held(self, bound: int) -> None:
        half = self.first[bound ^ 1]
        while half:
            if self.kind[half ^ 1] & HELD:
                self._set_kind(half ^ 1, self.kind[half ^ 1] & ~HELD)
            half = self.next[half]

    def _reset(self, bound: int) -> None:
        """Put one bound back to its floor. `_cascade` does the same for what rested on it."""
        self._pend(bound, 0)
        flags = self.flags[bound]
        if flags & SHARED:
            self._release_held(bound)
        self.value[bound] = UNBOUNDED if bound & 1 else 0
        self.support[bound] = BY_FLOOR
        self.flags[bound] = flags & ~(DERIVATION | USED | FATAL) | FRESH
        self.doomed.push(bound)
        if flags & FATAL:
            self.doomed.push(self.scope[bound])

    def _cascade(self) -> None:
        while self.doomed.size:
            bound = self.doomed.pop()
            if self.flags[bound] & GROUP:
                if self.value[bound]:
                    self._reopen(self.scope[bound])
                continue
            half = self.first[bound]
            while half:
                if self._supports(half):
                    self._reset(self.target[half])
                half = self.next[half]

    def _reopen(self, choice: int) -> None:
        """Bring back every alternative, and whatever was derived from one being the last."""
        self._count(VERDICTS, 1)
        self._gather(choice)
        for at in range(self.members.size):
            member = self.members.items[at]
            if not self.flags[member] & GROUP:
                self._reset(member)
                self._reset(member + 1)
            elif self.scanned[member] % 2 == 0 and self.value[member]:
                self._count(member, -1)
                self._count(self.scope[member], 1)

    def _count(self, group: int, change: int) -> None:
        self._save(group)
        self.value[group] += change
