"""Relations that no single range between two points can state."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.calculi import ALLEN
from relations.calculus import Calculus
from relations.element import Element
from relations.geometry import FREE, LENGTHS, Case, Span
from relations.temporal import Point, Relation, Separation


class Way(NamedTuple):
    """One way to keep a relation."""

    source: Any
    target: Any
    case: Case

    def separations(self) -> Iterator[Separation]:
        for measure, limits in enumerate(self.case[:LENGTHS]):
            if limits != (None, None):
                yield Separation(Point(measure >> 1), Point(measure & 1), *limits)


class Premise(NamedTuple):
    """`source` stands in one of these relations to `target`."""

    source: Any
    any: tuple[str, ...]
    target: Any


@attrs.define(weakref_slot=False)
class Disjunction(Relation):
    """It is kept in any one of its `ways`.

    With `when`, a list of `(activity, relations, activity)`, it is a rule that binds only if all of
    those hold. Every activity in a rule must take place for it to bind, and then lasts a tick.
    """

    is_disjunctive = True

    _when: Any = attrs.field(default=(), kw_only=True)

    @property
    def when(self) -> tuple[Premise, ...]:
        premises: tuple[Premise, ...] = self._when
        return premises

    @property
    def calculus(self) -> Calculus:
        """That of its premises."""
        return ALLEN

    @property
    def ends(self) -> tuple[Any, ...]:
        others = (end for each in self._when for end in (each.source, each.target))
        return tuple(dict.fromkeys((self._source, self._target, *others)))

    @property
    def lasting(self) -> tuple[Any, ...]:
        """The ends that must last at least a tick."""
        return self.ends if self._when and not self.calculus.points else ()

    def cases(self) -> tuple[Case, ...]:
        """Of the source and the target, if the premises hold."""
        raise NotImplementedError

    def hull(self) -> Case:
        """What all its `cases` have in common."""
        raise NotImplementedError

    def is_kept_by(self, source: Span, target: Span) -> bool:
        """For the checker, so without the help of `cases`."""
        raise NotImplementedError

    @property
    def is_convex(self) -> bool:
        """Whether its `separations` and `lasting` say all."""
        return False

    def ways(self) -> list[Way]:
        calculus = self.calculus
        ways = [Way(self._source, self._target, case) for case in self.cases()]
        for source, names, target in self._when:
            others = calculus.atoms(calculus.universal & ~calculus.label(names))
            ways += [Way(source, target, case) for case in calculus.timed().cases(others)]
        return ways

    def common(self) -> Way:
        """What holds whichever way it is kept."""
        return Way(self._source, self._target, FREE if self._when else self.hull())

    def separations(self) -> Iterable[Separation]:
        return self.common().separations()

    def holds(self, times: Mapping[Any, Span]) -> bool:
        if any(times[end][0] >= times[end][1] for end in self.lasting):
            return False
        return self.is_kept_by(times[self._source], times[self._target]) or not all(
            any(self.calculus.holds(name, times[source], times[target]) for name in names)
            for source, names, target in self._when
        )

    def default_name(self) -> str:
        return super().default_name() + self._condition()

    def _condition(self) -> str:
        premises = [f"{a.name} {{{', '.join(names)}}} {b.name}" for a, names, b in self._when]
        return f" if {' and '.join(premises)}" if premises else ""

    def _validate(self, changes: dict[str, Any]) -> None:
        super()._validate(changes)
        if not changes:
            if not isinstance(self._when, list | tuple):
                raise UsageError(f"when must be a list, not {quoted(self._when)}")
            self._when = tuple(map(self._premise, self._when))

    def _premise(self, given: Any) -> Premise:
        is_triple = isinstance(given, tuple | list) and len(given) == 3
        if not (is_triple and isinstance(given[0], Element) and isinstance(given[2], Element)):
            raise UsageError(f"when lists (activity, relations, activity), not {quoted(given)}")
        return Premise(given[0], self.calculus.names(self.calculus.label(given[1])), given[2])


@attrs.define(weakref_slot=False)
class Labelled(Disjunction):
    """It holds if `any` one of some named relations does, and has no lags."""

    _any: Any = attrs.field(kw_only=True)
    _lower: int | None = attrs.field(default=None, kw_only=True)

    any: ClassVar[Any]

    def _validate(self, changes: dict[str, Any]) -> None:
        if (changes.get("lower", self._lower), changes.get("upper", self._upper)) != (None, None):
            raise UsageError("a qualitative relation has no lags; add another relation for those")
        super()._validate(changes)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._source!r}, {self._target!r}, any={self.any})"
