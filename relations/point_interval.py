"""Where a point lies beside an interval."""

from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.calculus import split_names
from relations.disjunction import Labelled
from relations.element import Setting
from relations.geometry import FREE, POINT_INTERVAL, Case, Span

WORDS = {"b": "before", "s": "starts", "d": "during", "f": "finishes", "a": "after"}
NAMES = tuple(WORDS)


def position(time: int, interval: Span) -> str:
    start, finish = interval
    return NAMES[(time >= start) + (time > start) + (time >= finish) + (time > finish)]


def checked_positions(value: Any, _: str = "") -> tuple[str, ...]:
    known = {word: name for name, word in WORDS.items()} | {name: name for name in NAMES}
    for name in (names := split_names(value)):
        if not isinstance(name, str) or name not in known:
            raise UsageError(f"a point is b, s, d, f or a to an interval, not {quoted(name)}")
    return tuple(name for name in NAMES if name in map(known.get, names))


def atoms_of(names: tuple[str, ...]) -> int:
    examples = enumerate(POINT_INTERVAL.examples)
    return sum(1 << atom for atom, (point, span) in examples if position(point[0], span) in names)


@attrs.define(weakref_slot=False)
class PointInterval(Labelled):
    """The source's start is `any` one of before, starts, during, finishes or after the target.

    Their names are `b s d f a`. The target lasts at least a tick.
    """

    kind = "point_interval"

    any = Setting(checked_positions)

    @property
    def lasting(self) -> tuple[Any, ...]:
        return self.ends if self._when else (self._target,)

    @property
    def is_convex(self) -> bool:
        return len(self.cases()) == 1 and not self._when

    def cases(self) -> tuple[Case, ...]:
        return POINT_INTERVAL.cases(atoms_of(self._any))

    def hull(self) -> Case:
        return POINT_INTERVAL.hull(atoms_of(self._any)) if self._any else FREE

    def is_kept_by(self, source: Span, target: Span) -> bool:
        return position(source[0], target) in self._any

    def default_name(self) -> str:
        return (
            f"{self._source.name} {{{', '.join(self._any)}}} {self._target.name}{self._condition()}"
        )
