"""Quick attempts to build a schedule, in turns with a search that may prove there is none."""

from contextlib import suppress
from functools import partial
from itertools import count
from random import Random
from time import monotonic

from conflicts import Conflict, LimitReached, UsageError
from conflicts.wording import quoted
from ozone.explain.diagnosis import diagnose_by_search
from ozone.explain.report import conflict_for
from ozone.kernel.layout import EFT
from ozone.network.network import Network
from ozone.plans.home import Home
from ozone.scheduling.checker import Times
from ozone.scheduling.dispatch import Dispatcher
from ozone.scheduling.schedule import Schedule
from ozone.search.backtracking import solve
from ozone.search.budget import Budget
from ozone.search.flaws import open_choice

DEFAULT_SECONDS = 10


def schedule(home: Home, time_limit: float | None, seed: int) -> Schedule:
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise UsageError(f"the time limit must be a number above 0, not {quoted(seconds)}")
    stop_at = monotonic() + seconds
    random = Random(seed)
    for attempt in count():
        steps = 2000 * (attempt + 1) + 100 * len(home.contents.activities)
        network = _fresh_network(home, stop_at)
        with suppress(LimitReached):
            if _construct(network, Budget(steps, stop_at), random if attempt else None):
                break
        network = _fresh_network(home, stop_at)
        with suppress(LimitReached):
            if solve(network, Budget(steps * (attempt + 1), stop_at)):
                break
            raise _conflict(home)
        if monotonic() > stop_at:
            raise LimitReached(f"found neither a schedule nor a proof of none in {seconds} s")
    return Schedule(home.plan, earliest_times(network), home.plan.earliest_finish)


def _fresh_network(home: Home, stop_at: float) -> Network:
    network = home.new_network()
    network.settle()
    network.commit()
    network.callbacks.stop_at = stop_at
    return network


def _construct(network: Network, budget: Budget, random: Random | None) -> bool:
    # Choices made one at a time, for speed, may have run out of a consumable.
    if random and random.random() < 0.5 and not solve(network, budget, open_choice):
        return False
    return Dispatcher(network, budget, random).run() and solve(network, budget)


def earliest_times(network: Network) -> Times:
    value = network.kernel.value
    certain = ((each, at) for each, at in network.interval.items() if network.is_certain(each))
    return {activity: (value[at], value[at + EFT]) for activity, at in certain}


def _conflict(home: Home) -> Conflict:
    return conflict_for(diagnose_by_search(home.settled()), partial(home.editor.apply_fix, []))
