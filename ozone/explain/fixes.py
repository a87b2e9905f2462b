"""For each culprit, the smallest change that ends the conflict. Each is tried first."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ozone.explain.case import Case
from ozone.explain.diagnosis import Diagnosis
from ozone.explain.ranges import spelt_ranges, wider_versions
from ozone.explain.sentences import fix_sentence
from ozone.network.bisection import least_passing
from ozone.network.constraints import HOOKS, Constraint, Kind
from relations import Point
from relations.values import LARGEST

MOST_FIXES = 50


class Remedy(NamedTuple):
    culprit: Constraint
    value: Any  # None removes the culprit
    amount: int | None
    message: str
    make: Callable[[], None]


def remedies(diagnosis: Diagnosis, is_past: Callable[[Constraint], bool]) -> Iterator[Remedy]:
    """The pivot's first: after one refused edit, that is the one sure to let it through."""
    pivot = diagnosis.pivot
    if diagnosis.is_qualitative and not diagnosis.minimal:
        return  # each trial would be a search as hard as the one that was cut short
    others = [each for each in diagnosis.culprits if each.key != pivot.key]
    if len(others) >= MOST_FIXES:
        others = others[: MOST_FIXES // 2] + others[1 - MOST_FIXES // 2 :]
    case = Case(diagnosis.network)
    at_least = diagnosis.shortfall if diagnosis.loop and diagnosis.shortfall else 1
    for culprit in (pivot.original(), *others):
        if not (case.complete or diagnosis.minimal):
            return
        if culprit.kind in HOOKS or is_past(culprit) or _is_derived(culprit.subject):
            continue
        beside = [] if culprit.key == pivot.key else [pivot]
        with case.network.trial():
            case.network.retract(*culprit.key)
            case.network.post_all(beside)
            if not (case.settles() and case.solvable()):
                continue
            wider = _widening(case, culprit)
            version, amount = _least_change(case, culprit, at_least)
        if wider:
            value, amount, message, changes = wider
            yield Remedy(
                culprit, value, amount, message, partial(culprit.subject.update, **changes)
            )
            continue
        if version and diagnosis.cyclic and (version.low or 0) < 0:
            version = amount = None  # a negative lag on a loop is seldom what was meant
        if _recounts(culprit, version, diagnosis.culprits):
            continue
        value = None if version is None else _spelt(culprit, version)
        message = fix_sentence(culprit, version)
        yield Remedy(culprit, value, amount, message, partial(_make, culprit, value))


def _recounts(culprit: Constraint, version: Constraint | None, others: list[Constraint]) -> bool:
    """A finish counts by its last tick until the work may have none, which no trial shows."""
    if culprit.kind is not Kind.DURATION or not culprit.low or (version and version.low):
        return False
    finishes = {(node, Point.FINISH) for node in (culprit.subject, *culprit.subject.ancestors())}
    return any(not finishes.isdisjoint(_counted_ends(each)) for each in others)


def _counted_ends(constraint: Constraint) -> list[tuple[Any, Point]]:
    kind, subject = constraint.key
    if kind is Kind.RELATION and subject.counts_granules:
        return [(subject.source, subject.source_point), (subject.target, subject.target_point)]
    return [(subject, Point.FINISH)] if kind is Kind.FINISHES_IN else []


def _is_derived(subject: Any) -> bool:
    return subject._home is not None and subject in subject._home.derived


def _widening(case: Case, culprit: Constraint) -> tuple[Any, int | None, str, Any] | None:
    if culprit.kind is not Kind.RELATION or not culprit.subject.is_disjunctive:
        return None
    from ozone.explain.qualitative import widening

    return widening(case, culprit.subject)


def _least_change(
    case: Case, culprit: Constraint, at_least: int
) -> tuple[Constraint, int] | tuple[None, None]:
    if not (culprit.is_numeric or culprit.kind is Kind.RESOURCE):
        return None, None
    if culprit.kind is Kind.RESOURCE and culprit.subject.setups:
        return None, None  # it cannot have more capacity
    anywhere = culprit._replace(low=0, high=None, altered=True)
    if culprit.kind is Kind.SCHEDULED and not case.solvable(anywhere):
        return None, None  # its length is at fault, or its being the alternative
    amount = least_passing(
        lambda n: case.solvable(culprit.eased(n)) is not False,
        at_least,
        2 * LARGEST,
        case.network.has_rules,
    )
    if amount is None:
        return None, None
    versions = (
        wider_versions(culprit, amount)
        if culprit.ranges
        else _versions(culprit, culprit.eased(amount))
    )
    for version in versions:
        in_range = all(abs(end or 0) <= LARGEST for end in (version.low, version.high))
        if in_range and case.solvable(version):
            return version, amount
    return None, None


def _versions(culprit: Constraint, eased: Constraint) -> Iterator[Constraint]:
    """Ways to move by that much, the plainest first."""
    low, high = eased.low, eased.high
    if culprit.kind is Kind.DURATION:
        low = max(0, low or 0)
    if culprit.kind in (Kind.DURATION, Kind.SCHEDULED) and culprit.low == culprit.high:
        yield eased._replace(low=high)
        yield eased._replace(low=low, high=low)
    if culprit.kind is not Kind.SCHEDULED:
        yield eased._replace(low=low, high=culprit.high)
        yield eased._replace(low=culprit.low)
        yield eased._replace(low=low)


def _spelt(culprit: Constraint, version: Constraint) -> Any:
    low, high = version.low, version.high
    if version.ranges:
        return spelt_ranges(version)
    if culprit.kind is Kind.SCHEDULED:
        start, finish = culprit.subject.scheduled
        return [low, finish - start + low]
    if culprit.kind is Kind.RELATION or (culprit.kind is Kind.DURATION and low != high):
        return [low, high]
    return high if low is None else low


def _make(culprit: Constraint, value: Any) -> None:
    kind, subject = culprit.key
    if kind not in (Kind.RELATION, Kind.RESOURCE):
        setattr(subject, kind.word, value)
    elif value is None:
        subject._home.remove(subject)
    elif culprit.ranges:
        subject.ranges = value
    elif kind is Kind.RELATION:
        subject.update(lower=value[0], upper=value[1])
    else:
        subject.capacity = value
