"""The calculi that are built in. Their tables are derived from their rules."""

from typing import Any

from conflicts import UsageError
from conflicts.wording import listed, quoted
from relations.calculus import Calculus

_OVERLAPS = "x.start < y.start and y.start < x.finish and x.finish < y.finish"
# Each with the word for it, and its converse with the word for that.
_ALLEN = {
    "b before bi after": "x.finish < y.start",
    "m meets mi met_by": "x.finish = y.start",
    "o overlaps oi overlapped_by": _OVERLAPS,
    "d during di contains": "x.start > y.start and x.finish < y.finish",
    "s starts si started_by": "x.start = y.start and x.finish < y.finish",
    "f finishes fi finished_by": "x.start > y.start and x.finish = y.finish",
}
_EQUAL = "x.start = y.start and x.finish = y.finish"


def _turned(rule: str) -> str:
    return rule.replace("x.", "_").replace("y.", "x.").replace("_", "y.")


def _allen() -> Calculus:
    rules: dict[str, str] = {}
    words: dict[str, str] = {}
    for names, rule in _ALLEN.items():
        name, word, converse, converse_word = names.split()
        rules |= {name: rule, converse: _turned(rule)}
        words |= {word: name, converse_word: converse}
    words |= {"equals": "eq", "<": "b", ">": "bi", "=": "eq"}
    return Calculus("allen", [*rules, "eq"], rules=rules | {"eq": _EQUAL}, aliases=words)


def _six() -> Calculus:
    before = "x.finish <= y.start"
    within = (
        "x.start >= y.start and x.finish < y.finish or x.start > y.start and x.finish = y.finish"
    )
    rules = {
        "before": before,
        "after": _turned(before),
        "within": within,
        "contains": _turned(within),
        "overlaps": f"{_OVERLAPS} or {_turned(_OVERLAPS)}",
        "equals": _EQUAL,
    }
    return Calculus("six", rules.keys(), rules=rules)


ALLEN = _allen()
SIX = _six()
POINT = Calculus(
    "point",
    "< = >",
    rules={sign: f"x.start {sign} y.start" for sign in "<=>"},
    points=True,
    aliases={"before": "<", "equals": "=", "after": ">"},
)
BUILT_IN = {each.name: each for each in (ALLEN, SIX, POINT)}


def calculus_of(value: Any) -> Calculus:
    """A calculus, or the name of one that is built in."""
    if isinstance(value, Calculus):
        return BUILT_IN[value.name] if value == BUILT_IN.get(value.name) else value
    if isinstance(value, str) and value in BUILT_IN:
        return BUILT_IN[value]
    raise UsageError(f"there is no calculus {quoted(value)}; {listed([*BUILT_IN])} are built in")
