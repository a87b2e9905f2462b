"""`Plan.solve`: a scenario first, and then times for it; or else the first schedule of a search."""

from itertools import count
from typing import Any

from conflicts import LimitReached
from ozone.explain.diagnosis import diagnose_by_search
from ozone.network.network import Network
from ozone.plans.home import Home
from ozone.qualitative.methods import METHODS, Undecided
from ozone.qualitative.tiu.chip import TIU
from ozone.scheduling.objective import Objective
from ozone.scheduling.schedule import Schedule
from ozone.scheduling.scheduler import Scheduler, conflict_in, network_from_now
from ozone.search.decision import Times, earliest_times, following
from ozone.search.flaws import first_flaw
from ozone.search.limits import Limits
from ozone.search.ordering import Ordering
from ozone.search.propagators import checked_propagator

NOT_DECIDED = "propagation finds no conflict, and only a search can tell whether there is one"


def solve(home: Home, limits: Limits, method: Any) -> Schedule:
    method = method if isinstance(method, TIU) else checked_propagator(method, METHODS)
    network, budget = network_from_now(home), limits.budget()
    for seed in count(limits.seed):
        ordering = Ordering(network, method, seed, limits.stop_at)
        try:
            for cost in ordering.steps():
                budget.spend(cost)
        except Undecided:
            raise LimitReached(NOT_DECIDED) from None
        except LimitReached:
            if limits.elapsed < limits.patience:
                raise  # some other limit, which it names
            raise LimitReached(
                f"found neither a scenario nor a proof of none in {limits.elapsed:.1f} s"
            ) from None
        if ordering.refuted:
            raise conflict_in(home, diagnose_by_search(network, (), ordering.refuted))
        times = (
            _without_search(network, ordering)
            if method == "closure"
            else following(ordering, budget, network.interval)
        )
        if times is not None:
            return Schedule(home.plan, times, Objective(makespan=1), home.plan.earliest_finish)
        if method != "tsat" or not ordering.ways:
            break
        budget.spend(0)
    return Scheduler(home, limits, None, None, lambda _: True).run(False, False)


def _without_search(network: Network, ordering: Ordering) -> Times:
    with network.trial():
        ordering.post(network)
        if not network.settle() or first_flaw(network) is not None:
            raise LimitReached(NOT_DECIDED)
        return earliest_times(network, network.interval)
