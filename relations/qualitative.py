"""Relations that need no dates: "during or after", and "lasts 1 to 2 longer"."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.calculi import ALLEN, calculus_of
from relations.calculus import Calculus
from relations.disjunction import Disjunction, Labelled
from relations.element import Setting
from relations.geometry import FREE, LENGTHS, Case, Span, limiting
from relations.values import natural, whole


def checked_weights(value: Any, what: str) -> Any:
    if not isinstance(value, Mapping | None):
        raise UsageError(f"{what} must map relations to numbers, not be {quoted(value)}")
    if not value:
        return None
    return {name: _small(weight, f"the weight of {name}") for name, weight in value.items()}


def checked_priority(value: Any, what: str) -> int:
    if not natural(value, what):
        raise UsageError(f"{what} must be at least 1")
    return _small(value, what)


def _small(value: Any, what: str) -> int:
    if abs(number := whole(value, what)) > 10**6:
        raise UsageError(f"{what} is {number}, past the limit of 1,000,000")
    return number


def _as_given(value: Any, _: str) -> Any:
    return value


class _Names(Setting[tuple[str, ...]]):
    def __get__(self, relation: Any, owner: type) -> Any:
        return self if relation is None else relation._calculus.names(relation._any)


class _Weights(Setting[Mapping[str, int]]):
    def __get__(self, relation: Any, owner: type) -> Any:
        return self if relation is None else MappingProxyType(relation._weights or {})


@attrs.define(weakref_slot=False)
class Qualitative(Labelled):
    """The source stands in `any` one of some relations to the target: by default, of Allen's 13.

    Intervals last at least a tick. A calculus of points compares the starts. A search settles
    relations of a higher `priority` first, and it is what breaking this one costs. `weights` say
    how much each relation is worth in a scenario.
    """

    kind = "qualitative"

    _calculus: Any = attrs.field(default=ALLEN, kw_only=True, converter=calculus_of)
    _priority: int = attrs.field(default=1, kw_only=True)
    _weights: Mapping[str, int] | None = attrs.field(default=None, kw_only=True)

    any = _Names(_as_given)
    priority = Setting(checked_priority)
    weights = _Weights(checked_weights)

    @property
    def calculus(self) -> Calculus:
        calculus: Calculus = self._calculus
        return calculus

    @property
    def label(self) -> int:
        """What `any` leaves possible, given that an activity is identical to itself."""
        label: int = self._any
        return label & 1 << self.calculus.identity if self._source is self._target else label

    @property
    def possible(self) -> tuple[str, ...]:
        """Those of `any` that propagation has not struck out."""
        if self._home is None or self._when or self._excuse:
            return self.calculus.names(self._any)
        left = self._home.label_between(self._source, self._target, self.calculus)  # type: ignore[attr-defined]
        return self.calculus.names(self.label & left)

    @property
    def lasting(self) -> tuple[Any, ...]:
        return () if self.calculus.points else self.ends

    @property
    def is_convex(self) -> bool:
        atoms = self.calculus.atoms(self.label)
        is_case = atoms > 0 and self.calculus.timed().convex(atoms) == atoms
        return is_case and not self._when and self.hull()[LENGTHS] == FREE[LENGTHS]

    def cases(self) -> tuple[Case, ...]:
        return self.calculus.timed().cases(self.calculus.atoms(self.label))

    def hull(self) -> Case:
        return self.calculus.timed().hull(self.calculus.atoms(self.label)) if self.label else FREE

    def is_kept_by(self, source: Span, target: Span) -> bool:
        return any(self.calculus.holds(name, source, target) for name in self.any)

    def default_name(self) -> str:
        spelt = self.calculus.spelt(self._any)
        return f"{self._source.name} {spelt} {self._target.name}{self._condition()}"

    def __attrs_post_init__(self) -> None:
        self.calculus.timed()
        self._any = self.calculus.label(self._any)
        self._weights = self._by_name(self._weights)

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        checked = super()._checked(values)
        try:
            if "any" in checked:
                checked["any"] = self.calculus.label(checked["any"])
            if "weights" in checked:
                checked["weights"] = self._by_name(checked["weights"])
        except UsageError as error:
            raise UsageError(error.cause, repr(self)) from None
        return checked

    def _by_name(self, weights: Mapping[str, int] | None) -> dict[str, int] | None:
        names, number = self.calculus.relations, self.calculus.number
        return {names[number(name)]: each for name, each in weights.items()} if weights else None


class SameLength(Disjunction):
    """`lower <= the target's length - the source's <= upper`, from start to finish in ticks."""

    __slots__ = ()
    kind = "same_length"

    def cases(self) -> tuple[Case, ...]:
        return (self.hull(),)

    def hull(self) -> Case:
        return limiting(LENGTHS, (self._lower, self._upper))

    def is_kept_by(self, source: Span, target: Span) -> bool:
        longer = (target[1] - target[0]) - (source[1] - source[0])
        return (self._lower is None or self._lower <= longer) and (
            self._upper is None or longer <= self._upper
        )
