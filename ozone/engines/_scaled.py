"""Propagating and explaining the arcs that count in granules or in working time."""

from ozone.engines._linear import Linear
from ozone.engines.layout import ALWAYS, BY_RULE


class Scaled(Linear):
    def _wake_rules(self, side: int) -> bool:
        for half in range(self.rules_from[side], self.rules_from[side + 1]):
            if not self._apply(half):
                return False
        if side > ALWAYS and self._holds(side):
            for at in range(self.rules_woken_from[side], self.rules_woken_from[side + 1]):
                if not self._apply(self.rules_woken[at]):
                    return False
        return True

    def _apply(self, half: int) -> bool:
        if not (self._holds(self.rule_when[half]) and self._holds(self.rule_also[half])):
            return True
        target = self.rule_target[half]
        value = self._reached(self.rule[half], self.low[self.rule_source[half]])
        return value <= self.low[target] or self._raise(target, value, BY_RULE, half)

    def _explain_rule(self, half: int, value: int) -> None:
        """The source is past the last value that would leave the target any less."""
        self._cite(self.rule_source[half], 1 - self._reached(self.rule[half] ^ 1, 1 - value))
        self._cite_condition(self.rule_when[half])
        self._cite_condition(self.rule_also[half])
