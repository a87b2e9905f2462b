"""Choosing the constraint by whose easing a conflict is measured.

A propagation stops at the first bound that crosses, which may be a small part of the trouble.
Taking one constraint out, and asking how far it must give for all the rest, finds the whole.
"""

from collections.abc import Callable
from itertools import count

from ozone.explain.blame import suspects
from ozone.kernel.layout import EFT, EST
from ozone.network.bisection import least_passing
from ozone.network.constraints import LATEST_TIMES, Constraint, Kind
from ozone.network.network import Network

PATIENT_ROUNDS = 3  # after so many separate failures, stop taking them one at a time


def find_pivot(network: Network, edited: Constraint | None) -> Constraint:
    """Loosen the network until it settles, and return one constraint that it then refuses."""
    # A choice cannot be eased, so the limits that it runs into measure the conflict.
    if edited is not None and edited.kind is not Kind.CHOSEN:
        savepoint = network.savepoint()
        network.retract(*edited.key)
        if network.try_settle():
            return edited
        network.rollback(savepoint)
    aside = set_aside(network, _tightest)
    aside.sort(key=lambda each: _rank(network, each))
    while len(aside) > 1:
        half = len(aside) // 2
        savepoint = network.savepoint()
        network.post_all(aside[:half])
        if network.settle():
            del aside[:half]
        else:
            network.rollback(savepoint)
            del aside[half:]
    return aside[0]


def set_aside(
    network: Network, pick: Callable[[list[Constraint]], list[Constraint]]
) -> list[Constraint]:
    """Loosen what `pick` takes from each failure's suspects, until the network settles.

    Returns what was loosened, or nothing if `pick` took none from some failure.
    """
    aside: list[Constraint] = []
    for rounds in count():
        savepoint = network.savepoint()
        if network.settle():
            break
        picked = pick(suspects(network))
        network.rollback(savepoint)
        if not picked:
            return []
        if rounds >= PATIENT_ROUNDS:
            picked = list(dict.fromkeys(picked + pick(network.constraints())))
        for constraint in picked:
            rest = constraint.minimum()
            if rest is None or rest is constraint:
                network.retract(*constraint.key)
            else:
                network.post(rest)
        aside += picked
    return aside


def _tightest(constraints: list[Constraint]) -> list[Constraint]:
    return [each for each in constraints if each.holds_back] or constraints


def _rank(network: Network, constraint: Constraint) -> tuple[bool, bool, float, int]:
    """What pushes comes before what holds back, and the worst missed of the latest times first."""
    is_limit = constraint.kind in LATEST_TIMES
    room = -lateness(network, constraint) if is_limit else 0
    return constraint.holds_back, is_limit, room, constraint.kind


def lateness(network: Network, limit: Constraint) -> int:
    """By how much an activity that must take place is past one of its latest times."""
    if limit.high is None or not network.is_certain(limit.subject):
        return 0
    bound = network.interval[limit.subject] + (EFT if limit.kind is Kind.DEADLINE else EST)
    return network.kernel.value[bound] - limit.high


def least_easing(network: Network, constraint: Constraint) -> int | None:
    """By how much a constraint must give for a settled network to take it."""
    at_least = lateness(network, constraint) if constraint.kind in LATEST_TIMES else 0
    return least_passing(
        lambda amount: network.allows(constraint.eased(amount)),
        max(0, at_least),
        far_is_costly=network.has_rules,
    )
