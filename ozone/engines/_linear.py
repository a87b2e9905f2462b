"""Propagating and explaining arcs and sums."""

from ozone.engines._clauses import Clauses
from ozone.engines.layout import ALWAYS, BY_ARC, BY_BROKEN_ARC, BY_LOOP, BY_SUM


class Linear(Clauses):
    def _wake_arcs(self, side: int) -> bool:
        value = self.low[side]
        self.work += self.arcs_from[side + 1] - self.arcs_from[side]
        for half in range(self.arcs_from[side], self.arcs_from[side + 1]):
            if value + self.weight[half] > self.low[self.target[half]] and not self._push(half):
                return False
        if side > ALWAYS and self._holds(side):
            for at in range(self.woken_from[side], self.woken_from[side + 1]):
                half = self.woken[at]
                if self.low[self.source[half]] + self.weight[half] > self.low[self.target[half]]:
                    if not self._push(half):
                        return False
        return True

    def _push(self, half: int) -> bool:
        """Act on an arc that would raise its target."""
        when, also, target = self.when[half], self.also[half], self.target[half]
        value = self.low[self.source[half]] + self.weight[half]
        self.work += 1
        if self.low[when] + (when & 1) <= 0:
            when, also = also, when
            if self.low[when] + (when & 1) <= 0:
                return True
        if self.low[also] + (also & 1) <= 0:
            if value + self.low[target ^ 1] > 0 and not self._holds(also ^ 1):
                return self._deny(also, BY_BROKEN_ARC, half)
            return True
        # Only a bound that keeps rising is worth the walk.
        if self.prior[self.latest[target]] >= self.level_from[self.level] and self._is_loop(half):
            return self._fail(BY_LOOP, half)
        return self._raise(target, value, BY_ARC, half)

    def _is_loop(self, half: int) -> bool:
        """Whether the arcs that hold up this one's source lead back to its target, and gain."""
        target, gain = self.target[half], self.weight[half]
        for _ in range(self.times):
            if self.source[half] == target:
                return gain > 0
            event = self.latest[self.source[half]]
            if event < self.level_from[self.level] or self.reason[event] & 15 != BY_ARC:
                break
            half = self.reason[event] >> 4
            gain += self.weight[half]
            self.work += 1
        return False

    def _explain_loop(self, half: int) -> None:
        target = self.target[half]
        while True:
            self._cite_condition(self.when[half])
            self._cite_condition(self.also[half])
            if self.source[half] == target:
                return
            half = self.reason[self.latest[self.source[half]]] >> 4

    def _explain_arc(self, half: int, value: int) -> None:
        self._cite(self.source[half], value - self.weight[half])
        self._cite_condition(self.when[half])
        self._cite_condition(self.also[half])

    def _explain_broken_arc(self, half: int, event: int) -> None:
        source, limit = self.source[half], self.target[half] ^ 1
        # The slack goes to the bound that came last, so that the other's event need not change.
        if self._is_older(half, event):
            value = self._low_before(source, event)
        else:
            value = 1 - self.weight[half] - self._low_before(limit, event)
        self._cite(source, value)
        self._cite(limit, 1 - self.weight[half] - value)
        self._cite_condition(self.when[half] ^ self.also[half] ^ self.raised[event] ^ 1)

    def _is_older(self, half: int, event: int) -> bool:
        source, limit = self.source[half], self.target[half] ^ 1
        own = self._event_of(source, self._low_before(source, event))
        return own < self._event_of(limit, self._low_before(limit, event))

    def _check_sum(self, total: int) -> bool:
        slack = self.limit[total]
        for at in range(self.terms_from[total], self.terms_from[total + 1]):
            slack -= self.factor[at] * self.low[self.term[at]]
        self.work += 2 * (self.terms_from[total + 1] - self.terms_from[total])
        if slack < 0:
            return self._fail(BY_SUM, total)
        for at in range(self.terms_from[total], self.terms_from[total + 1]):
            side = self.term[at]
            if self.factor[at] * (-self.low[side ^ 1] - self.low[side]) > slack:
                most = self.low[side] + slack // self.factor[at]
                if not self._raise(side ^ 1, -most, BY_SUM, total):
                    return False
        return True

    def _explain_sum(self, total: int, event: int, value: int) -> None:
        """The other terms, without those that the excess over the limit can do without."""
        capped = self.raised[event] ^ 1
        excess = -self.limit[total] - 1
        for at in range(self.terms_from[total], self.terms_from[total + 1]):
            side = self.term[at]
            excess += self.factor[at] * (
                1 - value if side == capped else self._low_before(side, event)
            )
        self.work += 3 * (self.terms_from[total + 1] - self.terms_from[total])
        for at in range(self.terms_from[total], self.terms_from[total + 1]):
            side = self.term[at]
            if side != capped and self.latest[side]:
                least = self._low_before(side, event)
                share = self.factor[at] * (least - self._low_before(side, 1))
                if share <= excess:
                    excess -= share
                else:
                    self._cite(side, least)
