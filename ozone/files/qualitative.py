"""Qualitative relations and relations between lengths, in a plan file."""

from math import inf
from typing import Any

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.files.calculi import calculus_from
from ozone.files.plan_reader import lags_in
from ozone.files.trees import check_keys, mapping
from ozone.plans.plan import Plan
from ozone.qualitative.options import Options
from relations.calculi import ALLEN, BUILT_IN
from relations.calculus import Calculus
from relations.disjunction import Disjunction
from relations.point_interval import PointInterval
from relations.qualitative import Qualitative, SameLength
from relations.values import text

OF_ALL = ("name", "kind", "from", "to", "excuse", "when")
KEYS = {
    "allen": (*OF_ALL, "any", "priority", "weights"),
    "qualitative": (*OF_ALL, "any", "priority", "weights", "calculus"),
    "point_interval": (*OF_ALL, "any"),
    "same_length": (*OF_ALL, "min", "max"),
}
PREMISE = ("from", "any", "to")


class DisjunctionReader:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.calculi = {
            each.calculus.name: each.calculus for each in _disjunctions(plan)
        } | BUILT_IN

    def define(self, entry: dict[str, Any]) -> None:
        if (calculus := calculus_from(entry)).name in self.calculi:
            raise UsageError(f"there is a calculus named {quoted(calculus.name)} already")
        self.calculi[calculus.name] = calculus

    def take_options(self, entry: Any) -> None:
        Options().but(mapping(entry, "search"))
        self.plan._home.journal.assign(self.plan._home, "search", dict(entry))

    def relation(self, entry: dict[str, Any], **more: Any) -> Disjunction:
        kind = entry["kind"]
        for key in entry.keys() - KEYS[kind]:
            raise UsageError(f"a relation of the kind {kind!r} has no {key!r}")
        premises = [] if entry.get("when") is None else entry["when"]
        if not isinstance(premises, list):
            raise UsageError(f"when must be a list, not {quoted(premises)}")
        for each in premises:
            check_keys(mapping(each, "each premise"), PREMISE, PREMISE)
        more["when"] = [self._sides(each) for each in premises]
        if kind == "same_length":
            source, target = (self.plan[text(entry[end], end)] for end in ("from", "to"))
            lower, upper = lags_in(entry)
            return SameLength(source, target, lower=lower, upper=upper, **more)
        check_keys(entry, KEYS[kind], ("any", "calculus") if kind == "qualitative" else ("any",))
        if kind == "point_interval":
            source, names, target = self._sides(entry)
            return PointInterval(source, target, any=names, **more)
        if entry.get("weights") is not None:
            more["weights"] = mapping(entry["weights"], "weights")
        if entry.get("priority") is not None:
            more["priority"] = entry["priority"]
        source, names, target = self._sides(entry)
        return Qualitative(source, target, any=names, calculus=self._calculus(entry), **more)

    def _sides(self, entry: dict[str, Any]) -> tuple[Any, list[str], Any]:
        if not isinstance(names := entry["any"], list) or not names:
            raise UsageError(f"any must be a list of one or more relations, not {quoted(names)}")
        return self.plan[text(entry["from"], "from")], names, self.plan[text(entry["to"], "to")]

    def _calculus(self, entry: dict[str, Any]) -> Calculus:
        if (name := text(entry.get("calculus", "allen"), "calculus")) not in self.calculi:
            hint = suggestion(name, self.calculi) or f"; it is {listed([*self.calculi], 'or')}"
            raise UsageError(f"there is no calculus {quoted(name)}{hint}")
        return self.calculi[name]


def _disjunctions(plan: Plan) -> list[Disjunction]:
    return [each for each in plan.relations if isinstance(each, Disjunction)]


def spelt(relation: Any) -> dict[str, Any] | None:
    """The kind and the terms of a relation; None if its class has code of its own."""
    cls = next(
        (each for each in (Qualitative, PointInterval) if isinstance(relation, each)), SameLength
    )
    methods = "cases", "hull", "ways", "is_kept_by", "holds"
    if any(getattr(type(relation), name) is not getattr(cls, name) for name in methods):
        return None
    entry: dict[str, Any] = {"kind": "same_length"}
    if isinstance(relation, SameLength):
        entry["min"] = -inf if relation.lower is None else relation.lower
        entry |= {} if relation.upper is None else {"max": relation.upper}
    elif isinstance(relation, PointInterval):
        entry = {"kind": "point_interval", "any": list(relation.any)}
    else:
        entry = {"kind": "allen", "any": list(relation.any)}
        if relation.calculus != ALLEN:
            entry |= {"kind": "qualitative", "calculus": relation.calculus.name}
        entry |= {"priority": relation.priority} if relation.priority != 1 else {}
        entry |= {"weights": dict(relation.weights)} if relation.weights else {}
    if relation.when:
        entry["when"] = [
            {"from": a.name, "any": list(n), "to": b.name} for a, n, b in relation.when
        ]
    if any(part.get("any") == [] for part in (entry, *entry.get("when", ()))):
        raise UsageError("a plan file cannot hold a label with no relation in it", repr(relation))
    return entry
