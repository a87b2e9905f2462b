"""From a network that does not settle to its culprits and their shortfall."""

from collections.abc import Sequence
from typing import Any

import attrs

from conflicts import LimitReached
from ozone.activities.activity import Activity
from ozone.explain.blame import suspects
from ozone.explain.case import Case, network_for
from ozone.explain.loops import Hop, gain, heaviest_loop, hop_of
from ozone.explain.narrowing import impossible_part
from ozone.explain.pivot import find_pivot, least_easing
from ozone.kernel.layout import FINISH
from ozone.network.arcs import arcs_of
from ozone.network.bisection import least_passing
from ozone.network.constraints import HOOKS, Constraint, Kind
from ozone.network.network import Network
from ozone.network.stock import with_ancestors

WITH_GAPS = (Kind.RESOURCE, *HOOKS)
DATES = (Kind.DEADLINE, Kind.START_BY)


@attrs.define
class Diagnosis:
    """`network` is settled, and holds the culprits except `pivot`, unless those fail too."""

    network: Network
    culprits: list[Constraint]
    pivot: Constraint
    shortfall: int | None
    minimal: bool = True
    loop: list[Hop] = attrs.Factory(list)  # where the culprits are one loop of plain arcs
    cyclic: bool = False

    @property
    def is_qualitative(self) -> bool:
        return all(
            each.kind is Kind.RELATION and each.subject.is_disjunctive for each in self.culprits
        )


def diagnose(network: Network, edited: Constraint | None) -> Diagnosis:
    """`edited` is the one constraint whose change was refused, if there is such."""
    if found := _diagnose_qualitative(network, edited, "closure"):
        return found
    try:
        return _diagnose_in_full(network, edited)
    except LimitReached:
        # Without some limit, hooks on a loop would move for ever. The first failure stands.
        with network.trial():
            network.settle()
            blamed = sorted(suspects(network), key=lambda each: (each.kind, each.subject._serial))
        return _minimise(blamed, blamed[-1], None, network)


def _diagnose_in_full(network: Network, edited: Constraint | None) -> Diagnosis:
    found = _diagnose_cycle(network, edited)
    if found is None:
        found = _diagnose(network, edited)
        limits = [each for each in found.culprits if each.kind in DATES]
        if _has_gaps(found.culprits) and len(limits) == 1 and found.pivot not in limits:
            found = _diagnose(network, limits[0])
            if found.shortfall is None and found.minimal:
                # It is no measure after all, so nothing is kept for falling short by more.
                found = _minimise(found.culprits, found.pivot, None, network)
        elif _is_scaled(found.culprits) and len(limits) == 1 and found.pivot not in limits:
            # A granule of the edit hides all that makes the plan late by less than one.
            first, found = found, _diagnose(network, limits[0])
            found.shortfall = first.shortfall if first.pivot == edited else found.shortfall
        # The other side of a range that was set aside may give a smaller conflict.
        if any(each.altered for each in found.culprits):
            found = _diagnose_alone([each.original() for each in found.culprits], network)
            originals = [each.original() for each in found.culprits]
            if originals != found.culprits and not found.loop:
                found = _minimise(originals, found.pivot.original(), found.shortfall, network)
            else:
                found.culprits = originals
    return found


def diagnose_by_search(
    network: Network, near: Sequence[Activity] = (), refuted: Any = None
) -> Diagnosis:
    """For a network that settles, but has been proved to have no solution.

    `refuted` is a cluster of qualitative relations, or a skeleton, that is known to have none.
    """
    if found := _diagnose_qualitative(network, None, refuted or "search"):
        return found
    constraints = impossible_part(network, getattr(refuted, "activities", near))
    return _minimise(constraints, constraints[-1], None, network)


def _diagnose_qualitative(network: Network, edited: Constraint | None, by: Any) -> Diagnosis | None:
    if not network.has_disjunctions:
        return None
    from ozone.explain.qualitative import contradiction

    relations, minimal = contradiction(network, by)
    if not relations:
        return None
    culprits = [network.posted(Kind.RELATION, each) for each in relations]
    pivot = edited if edited in culprits else culprits[-1]
    case = Case(network_for(culprits, network))
    case.network.post_all(each for each in culprits if each != pivot)
    case.settles()
    return Diagnosis(case.network, culprits, pivot, None, minimal)


def _diagnose_alone(constraints: list[Constraint], source: Network) -> Diagnosis:
    network = network_for(constraints, source)
    network.post_all(constraints)
    if network.try_settle():
        return diagnose_by_search(network)
    return _diagnose(network, None)


def _diagnose_cycle(network: Network, edited: Constraint | None) -> Diagnosis | None:
    kernel = network.kernel
    owners: list[Any] = kernel.owner
    keys = {(Kind(kernel.tag[arc >> 1]), owners[arc >> 1]): 0 for arc in kernel.precedence_loops()}
    posted = [network.posted(*key) for key in keys if key[0] in (Kind.DURATION, Kind.RELATION)]
    knot = list(filter(None, map(Constraint.minimum, posted)))
    nodes = with_ancestors(activity for each in knot for activity in each.activities())
    knot += [Constraint(Kind.CHOSEN, node) for node in nodes if node in network.chains[Kind.CHOSEN]]
    if not knot:
        return None
    alone = network_for(knot, network)
    alone.post_all(knot)
    if alone.try_settle():
        return None  # the loops only rule alternatives out
    on_knot = [each for each in knot if edited and each.key == edited.key]
    found = _diagnose(alone, on_knot[0] if on_knot else None)
    found.cyclic = True
    found.culprits = [each.original() for each in found.culprits]
    if edited and found.shortfall is not None and not network.allows(edited.eased(found.shortfall)):
        found.shortfall = None  # the loop is not all that is wrong with the edit
    return found


def _diagnose(network: Network, edited: Constraint | None) -> Diagnosis:
    with network.trial():
        pivot = find_pivot(network, edited)
        shortfall = least_easing(network, pivot) if pivot.is_numeric else None
        # Whatever fails one tick short of that falls short by all of it.
        eased = pivot.eased(shortfall - 1) if shortfall else pivot
        with network.trial():
            network.post(eased)
            network.settle()
            others = [each for each in suspects(network) if each.key != pivot.key]
        if shortfall and (found := _as_loop(others, pivot, shortfall, network)):
            return _without_idle(found, network) if _stretches_a_node(found) else found
        check = network_for([*others, eased], network)
        check.post_all([*others, eased])
        if check.settle():
            # A user's hook may rest on constraints that no support records.
            others = [each for each in network.constraints() if each.key != pivot.key]
        others.sort(key=lambda each: (each.kind, each.subject._serial))
        return _minimise([*others, pivot], pivot, shortfall, network)


def _stretches_a_node(loop: Diagnosis) -> bool:
    """Whether a culprit could hold an AND node's start or finish away from its children."""
    network = loop.network
    if not network.groups:
        return False
    starts = {network.interval[node] for node in network.groups}
    with network.trial():
        network.post(loop.pivot)
        arcs = [arc for each in loop.culprits for arc in arcs_of(network, *each.key)]
        hops = [hop_of(network, arc) for arc in arcs]
    return any(hop.tail in starts or hop.head - FINISH in starts for hop in hops)


def _without_idle(loop: Diagnosis, source: Network) -> Diagnosis:
    """An AND node ends with one of its children, which no single arc says."""
    smaller = _minimise(loop.culprits, loop.pivot, loop.shortfall, source)
    is_same = len(smaller.culprits) == len(loop.culprits)
    if is_same and smaller.shortfall in (loop.shortfall, None):
        return attrs.evolve(loop, minimal=smaller.minimal)
    return smaller


def _as_loop(
    others: list[Constraint], pivot: Constraint, shortfall: int, source: Network
) -> Diagnosis | None:
    if _is_scaled([*others, pivot]) or not all(each.is_numeric for each in (*others, pivot)):
        return None
    network = network_for([*others, pivot], source)
    network.post_all(each.without_gaps() for each in others)
    if any(network.groups.values()) or not network.try_settle():
        return None
    loop = heaviest_loop(network, pivot.without_gaps())
    if gain(loop) != shortfall:
        return None
    keys = {(hop.kind, hop.owner): None for hop in _from_its_start(loop) if hop.kind}
    versions = {each.key: each for each in (*others, pivot)}
    for each in others:
        if each.key not in keys:
            network.retract(*each.key)
        elif each.has_gaps:
            network.post(each)
    if not network.try_settle():
        return None
    culprits = [versions[key] for key in keys]
    return Diagnosis(network, culprits, pivot, shortfall, loop=_from_its_start(loop))


def _from_its_start(loop: list[Hop]) -> list[Hop]:
    """Turn a loop so that it begins at time 0, or else ends with what holds it back."""
    ends = [at for at, hop in enumerate(loop, 1) if not hop.head]
    ends = ends or [at for at, hop in enumerate(loop, 1) if not hop.is_minimum or hop.weight < 0]
    return loop[ends[-1] :] + loop[: ends[-1]] if ends else loop


def _minimise(
    constraints: list[Constraint], pivot: Constraint, shortfall: int | None, source: Network
) -> Diagnosis:
    """The general way, by trying subsets."""
    case = Case(network_for(constraints, source))
    others = [each for each in constraints if each.key != pivot.key]
    eased = pivot.eased(shortfall - 1) if shortfall else pivot
    culprits = [pivot if each is eased else each for each in case.needed([*others, eased])]
    # With gaps, each culprit has to give by another amount; only lateness is a common measure.
    is_late = bool(shortfall) and pivot.kind in DATES and pivot in culprits
    if _has_gaps(culprits) and shortfall and not is_late:
        strict = case.needed(culprits)
        is_measured = sum(each.kind in DATES for each in culprits) == 1
        if _has_gaps(strict) or not is_measured:
            culprits, shortfall = strict, None  # which was that of more constraints
    if pivot not in culprits or not pivot.is_numeric:
        pivot, shortfall = max(culprits, key=lambda each: (each.holds_back, each.kind)), None
    minimal = case.complete
    case = Case(network_for(culprits, source))
    case.network.post_all(each for each in culprits if each is not pivot)
    if not case.settles() or (_has_gaps(culprits) and not is_late) or not pivot.is_numeric:
        return Diagnosis(case.network, culprits, pivot, None, minimal)
    # Propagation may see only part of the shortfall.
    whole = least_passing(
        lambda n: case.solvable(pivot.eased(n)) is not False,
        shortfall or 1,
        far_is_costly=source.has_rules,
    )
    if whole is None and shortfall and case.complete:
        return _minimise(culprits, pivot, None, source)  # with no number to tell, none may be idle
    return Diagnosis(case.network, culprits, pivot, whole if case.complete else None, minimal)


def _is_scaled(constraints: list[Constraint]) -> bool:
    return any(each.is_scaled for each in constraints)


def _has_gaps(constraints: list[Constraint]) -> bool:
    return any(
        each.kind in WITH_GAPS or (each.kind is Kind.RELATION and not each.is_numeric)
        for each in constraints
    )
