"""A small part of a large plan that has no solution by itself, found around some suspects."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ozone.activities.activity import Activity
from ozone.explain.case import Case, network_for
from ozone.network.constraints import Constraint, Kind
from ozone.network.network import Network
from ozone.network.stock import with_ancestors


def impossible_part(network: Network, suspects: Sequence[Activity]) -> list[Constraint]:
    """The constraints on ever more activities, until they have no solution; at worst, all."""
    everything = network.constraints()
    found: list[Activity] = []
    related = _related(suspects)
    while more := list(islice(related, len(found) or len(suspects))):
        found += more
        among = _with_surroundings(network, found)
        part = [each for each in everything if _is_among(each, among, network)]
        if 3 * len(part) > 2 * len(everything):
            break
        case = Case(network_for(part, network))
        if case.solvable(*part) is False:
            return part
    return everything


def _related(suspects: Sequence[Activity]) -> Iterator[Activity]:
    """The suspects, and then what relations and the hierarchy join to them, the nearest first."""
    queue, seen = list(suspects), set(suspects)
    for activity in queue:
        yield activity
        ends = (end for each in getattr(activity, "relations", ()) for end in each.ends)
        for other in (*ends, *activity.children, activity.parent):
            if other is not None and other not in seen:
                seen.add(other)
                queue.append(other)


def _with_surroundings(network: Network, activities: list[Activity]) -> set[Activity]:
    """With their ancestors, and the scheduled work that could be in their way."""
    supply = network.supply
    windows: dict[object, tuple[float, float]] = {}
    for activity in activities:
        if activity in network.interval and activity not in supply.held:
            est, _, _, lft = network.bounds(activity)
            for resource in supply.demands.get(activity, ()):
                opens, closes = windows.get(resource, (est, lft))
                windows[resource] = min(opens, est), max(closes, lft)
    held = []
    for resource, ledger in supply.ledgers.items():
        if resource in windows:
            # Some of it is what keeps the window so narrow.
            margin = ledger.longest + (ledger.changeovers.longest if ledger.changeovers else 0)
            held += supply.held_during(
                ledger, windows[resource][0] - margin, windows[resource][1] + margin
            )
    return set(with_ancestors([*activities, *held]))


def _is_among(constraint: Constraint, activities: set[Activity], network: Network) -> bool:
    if constraint.kind is Kind.RESOURCE:
        return not activities.isdisjoint(network.supply.ledger(constraint.subject).users)
    return activities.issuperset(constraint.activities())
