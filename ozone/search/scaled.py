"""Calendars and units in the engines' terms."""

from typing import TYPE_CHECKING, Any

from ozone.calendars.meaning import End, Rule
from ozone.calendars.ruler import Counts, Ruler, ruler_for
from ozone.engines.layout import ALWAYS, FAR
from ozone.engines.problem import Moment, ScaledArc
from ozone.kernel._scales import Scales
from ozone.network.constraints import Kind
from ozone.network.rules import parts_of

if TYPE_CHECKING:
    from ozone.search.translation import Translation

SCALED = (Kind.STARTS_IN, Kind.FINISHES_IN, Kind.DURATION, Kind.RELATION)


class ScaledPart:
    def __init__(self, translation: "Translation", sides: list[Any]) -> None:
        """`sides` are those of choices of ranges, each with its two conditions."""
        self.translation, self.problem = translation, translation.problem
        self.rules: dict[Rule, int] = {}
        for constraint in translation.network.constraints(SCALED):
            conditions = [translation.condition.get(each) for each in constraint.activities()]
            parts = [] if None in conditions else parts_of(constraint)
            for part in parts:
                self._add(part.tail, part.head, part.rule, part.is_domain, *conditions)  # type: ignore[arg-type]
        for side, when, also in sides:
            self._add(side.tail, side.head, side.rule, False, when, also)

    def _moment(self, end: End) -> Moment:
        return (self.translation.finish if end[1] else self.translation.start)(end[0])

    def _add(
        self, tail: End, head: End, rule: Rule, is_domain: bool, when: int, also: int = ALWAYS
    ) -> None:
        (source, before), (target, after) = self._moment(tail), self._moment(head)
        rule = rule._replace(
            tail_offset=rule.tail_offset + before, head_offset=rule.head_offset + after
        )
        number = self.rules.setdefault(rule, len(self.rules) + 1)
        time = self.problem.low[source]
        reach = rule.earliest(time) - time
        if is_domain:
            stretches = ruler_for(rule.ruler.source, rule.ruler.clock, Counts.STRETCHES)
            index = stretches.index_after(time)
            reach = (
                stretches.first_tick(index + 1) - stretches.last_tick(index)
                if not rule.ruler.is_whole
                else 0
            )
        self.problem.scaled.append(
            ScaledArc(source, target, number, when, also, reach if 0 < reach < FAR // 4 else 0)
        )

    def load(self) -> int:
        """Tables that reach the horizon, which must be known. Returns how many there are."""
        scales = self.problem.scales = Scales()
        numbers: dict[Ruler, int] = {}
        margin = max(abs(offset) for rule in self.rules for offset in rule[2:]) + 2
        for ruler in dict.fromkeys(rule.ruler for rule in self.rules):
            ruler.last_tick(ruler.index_after(self.problem.horizon + margin))
            numbers[ruler] = len(numbers)
            scales.load(numbers[ruler], *ruler.table[:2])
        for rule in self.rules:
            scales.add_rule(numbers[rule.ruler], *rule[1:])
        return len(numbers)
