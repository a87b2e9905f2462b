"""Adding and removing points and arcs. Nothing here propagates; it only notes what is pending."""

from ozone.kernel._scopes import Scopes
from ozone.kernel.layout import (
    BY_FLOOR,
    CALLBACK,
    DOMAIN,
    FILTERED,
    FINISH,
    FRESH,
    GROUP,
    GUARDED,
    HAS_DOMAIN,
    HAS_FILTER,
    HORIZON,
    HULL,
    HULLED,
    INERT,
    MEMBER,
    MINIMUM,
    NEVER,
    ORIGIN,
    UNBOUNDED,
    UNORDERED,
    WATCHED,
)


class Graph(Scopes):
    def add_interval(self, scope: int, watched: bool) -> int:
        """A start, and a finish that is no earlier."""
        interval = self._add_member(scope)
        for bound in range(interval, interval + 4):
            self.value[bound] = self.scanned[bound] = UNBOUNDED if bound & 1 else 0
            self._pend(bound, UNORDERED | FRESH | (WATCHED if watched else 0))
        self.add_arc(interval, interval + FINISH, 0, MINIMUM, MINIMUM, 0)
        return interval

    def add_group(self, within: int) -> int:
        """A choice within an alternative (or ORIGIN), or an alternative within a choice."""
        group = self._add_member(within)
        self.flags[group] = self.flags[group + 1] = GROUP
        self.scanned[group] = self.scanned[within] + 1
        if self.scanned[group] % 2 == 0:
            if self.value[within] <= 1:
                self._reopen(within)
                self._cascade()
            self._count(within, 1)
        return group

    def remove_member(self, member: int) -> None:
        """Remove an interval or an emptied group, with the arcs that are still on it."""
        self._check(member + 3)
        for bound in range(member, member + 4):
            while self.first[bound]:
                self._remove_arc(self.first[bound] & ~1)
        if not self.flags[member] & GROUP:
            for bound in range(member, member + 4):
                self._reset(bound)
                self.flags[bound] &= ~(HAS_FILTER | WATCHED)
        elif self.scanned[member] % 2 == 0:
            if not self.value[member]:
                self._count(self.scope[member], -1)
            if self.value[self.scope[member]] <= 1:
                self._reopen(self.scope[member])
        self._cascade()
        self._drop_interval(member)

    def add_arc(
        self, tail: int, head: int, weight: int, forward: int, backward: int, chain: int
    ) -> int:
        """Require `head >= tail + weight`, with the given flags on its two halves.

        `chain` is the previous arc of the same constraint, or 0.
        """
        self._check(tail)
        self._check(head)
        if not (-HORIZON <= weight <= HORIZON or weight == NEVER) or (tail | head) & 1:
            raise ValueError(f"no such arc: {tail} to {head} with weight {weight}")
        arc = self._new_arc(tail, head)
        self.weight[arc >> 1] = weight
        self.chained[arc >> 1] = chain
        self.tag[arc >> 1] = 0
        self._activate(arc, forward)
        self._activate(arc + 1, backward)
        return arc

    def add_rule(self, tail: int, head: int, weight: int, kind: int, rule: int, chain: int) -> int:
        """An arc that a rule of the scales computes."""
        arc = self.add_arc(tail, head, weight, kind, kind, chain)
        self.rule[arc >> 1] = rule
        return arc

    def add_domain(self, point: int, rule: int, chain: int) -> int:
        """Keep a point on the ticks that a rule's scale covers."""
        arc = self.add_rule(point, point, 0, INERT | DOMAIN, rule, chain)
        self._pend(point, HAS_DOMAIN)
        self._pend(point + 1, HAS_DOMAIN)
        return arc

    def add_range(self, tail: int, head: int, low: int, high: int, chain: int) -> int:
        """Require `low <= head - tail <= high`; an end beyond the horizon is no limit."""
        if low >= -HORIZON:
            chain = self.add_arc(tail, head, low, MINIMUM, MINIMUM, chain)
        if high <= HORIZON:
            chain = self.add_arc(head, tail, -high, 0, 0, chain)
        return chain

    def label(self, chain: int, tag: int, owner: object) -> None:
        """Say which constraint a chain of arcs stands for."""
        while 0 < chain < self.half_count:
            self.tag[chain >> 1] = tag
            self.owner[chain >> 1] = owner
            chain = self.chained[chain >> 1]

    def remove_chain(self, chain: int) -> None:
        while 0 < chain < self.half_count:
            self._remove_arc(chain)
            chain = self.chained[chain >> 1]

    def set_filter(self, interval: int, present: bool) -> None:
        """Say that the client's filter on an interval came, went or changed."""
        self._check(interval + 3)
        for bound in range(interval, interval + 4):
            if self.flags[bound] & FILTERED:
                self._reset(bound)
            if present:
                self._pend(bound, HAS_FILTER)
            elif self.flags[bound] & HAS_FILTER:
                self._save(bound)
                self.flags[bound] &= ~HAS_FILTER
        self._cascade()

    def watch(self, interval: int) -> None:
        """Have `moved` report an interval's bounds."""
        self._check(interval + 3)
        for bound in range(interval, interval + 4):
            self._save(bound)
            self.flags[bound] |= WATCHED

    def _add_member(self, group: int) -> int:
        self._check(group)
        member = self._new_interval()
        for bound in range(member, member + 4):
            self.value[bound] = self.scanned[bound] = 0
            self.support[bound] = BY_FLOOR
            self.flags[bound] = 0
            self.scope[bound] = group
        if group != ORIGIN:
            arc = self._new_arc(group, member)
            self.weight[arc >> 1] = 0
            self.kind[arc] = INERT | MEMBER
            self.kind[arc + 1] = INERT
        return member

    def _activate(self, half: int, kind: int) -> None:
        source = self.target[half ^ 1] ^ 1
        bound = self.target[half]
        if bound >> 1 == ORIGIN:
            kind |= INERT
        elif not kind & HULL and not self._implies(self.scope[bound], self.scope[source], True):
            kind |= GUARDED
        self.kind[half] = kind
        if kind & HULL:
            # One more member can only lower the hull.
            if self.flags[bound] & HULLED:
                self._reset(bound)
                self._cascade()
            self._pend(bound, 0)
        elif not kind & INERT and self.value[source] != UNBOUNDED:
            if kind & CALLBACK or self.value[source] + self.weight[half >> 1] > self.value[bound]:
                self._pend(bound, 0 if source >> 1 == ORIGIN else UNORDERED)

    def _remove_arc(self, arc: int) -> None:
        for half in range(arc, arc + 2):
            is_confined = self.kind[half] & DOMAIN and self.flags[self.target[half]] & FILTERED
            if is_confined or self._supports(half):
                self._reset(self.target[half])
            elif self.kind[half] & HULL:
                self._pend(self.target[half], 0)
        self._drop_arc(arc)
        self._cascade()
