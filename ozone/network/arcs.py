"""The arcs that stand for each kind of constraint."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from ozone.kernel.layout import CALLBACK, FINISH, HORIZON, MINIMUM, NEVER, ORIGIN
from ozone.network.constraints import Constraint, Kind
from relations import Point, Relation, Separation
from relations.temporal import is_plain
from relations.values import check_order, lower_limit, upper_limit

if TYPE_CHECKING:
    from ozone.network.network import Network


def post_arcs(network: "Network", constraint: Constraint) -> int:
    """Add the arcs, and return their chain."""
    kind, subject, low, high, _, _ = constraint
    low = -NEVER if low is None else low
    high = NEVER if high is None else high
    add_range = network.kernel.add_range
    if kind is Kind.RELATION:
        if subject._excuse:
            return _post_excused(network, subject, low)
        if subject._unit:
            return network.rules.post(constraint, 0)
        if subject.is_disjunctive:
            return _post_disjunction(network, subject)
        if not is_plain(type(subject)):
            return _post_custom(network, subject)
        tail = network.interval[subject._source] + FINISH * subject.source_point
        head = network.interval[subject._target] + FINISH * subject.target_point
        return add_range(tail, head, low, high, 0)
    if kind < Kind.CHOSEN:
        return 0
    start = network.interval[subject]
    if kind is Kind.STARTS_IN or kind is Kind.FINISHES_IN:
        return network.rules.post(constraint, 0)
    if kind is Kind.DURATION:
        if not constraint.is_scaled:
            return add_range(start, start + FINISH, low if low > 0 else -NEVER, high, 0)
        is_plain_too = high == 0 or not getattr(subject, "_pauses", True)
        chain = (
            add_range(start, start + FINISH, low if low > 0 else -NEVER, high, 0)
            if is_plain_too
            else 0
        )
        return network.rules.post(constraint, chain)
    if kind is Kind.STARTED:
        chain = add_range(
            ORIGIN,
            start + FINISH,
            subject._home.now - subject.scheduled[0] + low,
            NEVER,
            network.exclude_rivals(subject),
        )
        return add_range(ORIGIN, start, low, high, chain)
    if kind in (Kind.RELEASE, Kind.START_BY, Kind.NOW, Kind.START_WINDOWS):
        return add_range(ORIGIN, start, low, high, 0)
    if kind in (Kind.DEADLINE, Kind.FINISH_AFTER, Kind.FINISH_WINDOWS):
        return add_range(ORIGIN, start + FINISH, low, high, 0)
    if kind is Kind.SCHEDULED:
        length = subject.scheduled[1] - subject.scheduled[0]
        chain = add_range(start, start + FINISH, length, length, network.exclude_rivals(subject))
        # The finish follows from the rest, but an explanation is shorter if it can say so itself.
        chain = add_range(ORIGIN, start + FINISH, low + length, high + length, chain)
        return add_range(ORIGIN, start, low, high, chain)
    chain = 0
    for rival in network.rivals(subject.chosen):
        chain = network.exclude(rival, chain)
    return chain


def _post_excused(network: "Network", relation: Relation, low: int) -> int:
    resumes = relation.excuse and relation.excuse.resumes
    if resumes is None or low == -NEVER:
        return 0
    point = network.interval[relation.source] + FINISH * relation.source_point
    return network.kernel.add_range(
        ORIGIN, point, -NEVER, resumes - (0 if relation.unit else low), 0
    )


def _post_disjunction(network: "Network", relation: Any) -> int:
    """What all its ways have in common. `Disjunctions` does the rest."""
    from ozone.network.disjunctions import arcs_for

    chain, way = 0, relation.common()
    arcs = [arc for arc in arcs_for(network, way) if arc[0] != arc[1] or arc[2] > 0]
    for end in relation.lasting:
        if network.imply([end], relation.ends):
            arcs.append((network.interval[end], network.interval[end] + FINISH, 1))
    for tail, head, weight in arcs:
        chain = network.kernel.add_arc(tail, head, weight, 0, 0, chain)
    return chain


def _post_custom(network: "Network", relation: Relation) -> int:
    kernel = network.kernel
    source, target = network.interval[relation.source], network.interval[relation.target]
    points = relation.source_point, relation.target_point
    lower, upper = -HORIZON, HORIZON
    chain = 0
    for each in checked_separations(relation):
        low = -NEVER if each.lower is None else each.lower
        high = NEVER if each.upper is None else each.upper
        tail, head = source + FINISH * each.source_point, target + FINISH * each.target_point
        chain = kernel.add_range(tail, head, low, high, chain)
        if (each.source_point, each.target_point) == points:
            lower, upper = max(lower, low), min(upper, high)
    # The computed arcs carry the plain lags too, by which a loop through them is recognised.
    tail, head = source + FINISH * points[0], target + FINISH * points[1]
    if type(relation).compute_earliest is not Relation.compute_earliest:
        chain = kernel.add_arc(tail, head, lower, CALLBACK | MINIMUM, CALLBACK | MINIMUM, chain)
    if type(relation).compute_latest is not Relation.compute_latest:
        chain = kernel.add_arc(head, tail, -upper, CALLBACK, CALLBACK, chain)
    return chain


def checked_separations(relation: Relation) -> Iterator[Separation]:
    for each in relation.separations():
        try:
            source_point, target_point, lower, upper = each
            points = Point(source_point), Point(target_point)
            lower, upper = lower_limit(lower, "lower"), upper_limit(upper, "upper")
            check_order(lower, upper, "the range")
        except (TypeError, ValueError) as error:
            place = f"{type(relation).__name__}.separations"
            raise UsageError(f"{each!r} is not a Separation: {error}", place) from None
        yield Separation(*points, lower, upper)


def arcs_of(network: "Network", kind: Kind, subject: object) -> list[int]:
    chained = network.kernel.chained
    arcs = []
    arc = network.chains[kind].get(subject, 0)
    while arc:
        arcs.append(arc)
        arc = chained[arc >> 1]
    return arcs
