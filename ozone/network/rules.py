"""Calendars and units on a network: their tables in the kernel, and the arcs that use them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ozone.calendars.meaning import (
    End,
    Part,
    Rule,
    domain_parts,
    duration_parts,
    lag_parts,
    lag_ruler,
    working_ruler,
)
from ozone.calendars.ruler import Ruler, Table
from ozone.kernel.layout import CALLBACK, DOMAIN, FINISH, MINIMUM, MISSING, UNBOUNDED
from ozone.kernel.reading import leaving
from ozone.network.constraints import Constraint, Kind
from relations import Point

if TYPE_CHECKING:
    from ozone.network.network import Network


def parts_of(constraint: Constraint) -> list[Part]:
    kind, subject, low, high, *_ = constraint
    if kind is Kind.RELATION and not subject.excuse and (ruler := lag_ruler(subject)):
        return list(lag_parts(subject, ruler, low, high))
    if kind is Kind.DURATION and (ruler := working_ruler(subject)):
        return list(duration_parts(subject, ruler, low or 0, high))
    if kind is Kind.STARTS_IN or kind is Kind.FINISHES_IN:
        return list(domain_parts(subject, Point(kind is Kind.FINISHES_IN)))
    return []


class Rules:
    """Tables and rules are only ever added, so a rollback has nothing to undo here."""

    def __init__(self, network: "Network") -> None:
        self.network, self.scales = network, network.kernel.scales
        self.numbered: list[Any] = [None]
        self._numbers: dict[Rule, int] = {}
        self._loaded: dict[Ruler, tuple[int, Table]] = {}  # with its scale

    def point(self, end: End) -> int:
        return self.network.interval[end[0]] + FINISH * end[1]

    def post(self, constraint: Constraint, chain: int) -> int:
        kernel = self.network.kernel
        for part in parts_of(constraint):
            tail, rule = self.point(part.tail), self.number(part.rule)
            if not part.is_domain:
                kind = CALLBACK | MINIMUM * part.is_minimum
                chain = kernel.add_rule(
                    tail, self.point(part.head), part.at_least, kind, rule, chain
                )
            elif self.always_binds(constraint, part.tail[0]):
                chain = kernel.add_domain(tail, rule, chain)
        return chain

    def always_binds(self, constraint: Constraint, activity: Any) -> bool:
        """Whether the constraint holds whenever that activity takes place, however choices go."""
        is_own = constraint.kind is not Kind.RELATION
        return is_own or self.network.imply([activity], constraint.activities())

    def confine(self, point: int, rule: Rule) -> None:
        """A search's decision, which only a rollback takes back."""
        self.network.kernel.add_domain(point, self.number(rule), 0)

    def is_confined(self, point: int, rule: Rule) -> bool:
        numbers = (self.network.kernel.rule[half >> 1] for half in self.domains(point))
        return self.number(rule) in numbers

    def number(self, rule: Rule) -> int:
        if rule not in self._numbers:
            if rule.ruler not in self._loaded:
                self._load(rule.ruler, len(self._loaded))
            self._numbers[rule] = self.scales.add_rule(self._loaded[rule.ruler][0], *rule[1:])
            self.numbered.append(rule)
        return self._numbers[rule]

    def _load(self, ruler: Ruler, scale: int) -> None:
        table = ruler.table
        self.scales.load(scale, table.runs, table.fields)
        self._loaded[ruler] = scale, table

    def follow(self, rule: int, backward: int, value: int) -> int:
        while (answer := self.scales.follow(rule, backward, value)) == MISSING:
            ruler = self.numbered[rule].ruler
            scale, table = self._loaded[ruler]
            ruler.grow_past(table)
            self._load(ruler, scale)
        return answer

    def domains(self, bound: int) -> Iterator[int]:
        """The halves that keep a bound inside granules."""
        kernel = self.network.kernel
        return (half for half in leaving(kernel, bound) if kernel.kind[half] & DOMAIN)

    def confined(self, bound: int, value: int) -> int:
        for half in self.domains(bound) if value != UNBOUNDED else ():
            value = max(value, self.follow(self.network.kernel.rule[half >> 1], bound & 1, value))
        return value

    def rulers(self) -> set[Ruler]:
        """Those of the constraints that are posted."""
        return {part.rule.ruler for each in self.network.constraints() for part in parts_of(each)}
