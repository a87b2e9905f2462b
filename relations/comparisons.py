"""The rules that tie a qualitative relation to times, such as `x.finish <= y.start`."""

import operator
import re

from conflicts import UsageError
from conflicts.wording import quoted
from relations.geometry import Span
from relations.values import text

OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_TERM = r"([xy])\.(start|finish|duration)"
_COMPARISON = re.compile(rf"\s*{_TERM}\s*({'|'.join(OPERATORS)})\s*{_TERM}\s*")


class Condition:
    """Comparisons between x and y, joined by `and`, and those by `or`."""

    def __init__(self, rule: str) -> None:
        self.alternatives = [
            [_comparison(each) for each in re.split(r"\band\b", alternative)]
            for alternative in re.split(r"\bor\b", text(rule, "a rule"))
        ]
        self.parts = {each[at] for way in self.alternatives for each in way for at in (1, 4)}

    def holds(self, x: Span, y: Span) -> bool:
        def value(name: str, part: str) -> int:
            start, finish = x if name == "x" else y
            return start if part == "start" else finish if part == "finish" else finish - start

        return any(
            all(OPERATORS[sign](value(a, part), value(b, other)) for a, part, sign, b, other in way)
            for way in self.alternatives
        )


def _comparison(words: str) -> tuple[str, ...]:
    if not (found := _COMPARISON.fullmatch(words)):
        raise UsageError(f"{quoted(words.strip())} is no comparison such as 'x.finish <= y.start'")
    one, part, _, other, other_part = found.groups()
    if one == other or (part == "duration") != (other_part == "duration"):
        cause = "must compare x with y, and a duration only with a duration"
        raise UsageError(f"{quoted(words.strip())} {cause}")
    return found.groups()
