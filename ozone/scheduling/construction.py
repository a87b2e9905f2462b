"""The slower path to a first schedule: on the propagator, which honours every hook itself."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from random import Random

from conflicts import LimitReached
from ozone.activities.activity import Activity
from ozone.kernel.layout import EFT
from ozone.network.network import Network
from ozone.scheduling.dispatch import Dispatcher
from ozone.scheduling.limits import Limits
from ozone.search.backtracking import solve
from ozone.search.budget import Budget
from ozone.search.flaws import open_choice
from ozone.search.translation import Times


def attempts(
    new_network: Callable[[], Network], limits: Limits, ranks: Mapping[Activity, int] | None
) -> Iterator[Times | None]:
    """Quick constructions, in turns with a complete search. None is an attempt that failed.

    They end after a schedule, or without one on a proof that there is none.
    """
    random = Random(limits.seed)

    def fresh() -> Network:
        network = new_network()
        network.settle()
        network.commit()
        network.callbacks.stop_at = limits.stop_at
        return network

    def construct(network: Network, budget: Budget, attempt: int) -> bool:
        # Choices made one at a time, for speed, may have run out of a consumable.
        if attempt and random.random() < 0.5 and not solve(network, budget, open_choice):
            return False
        dispatcher = Dispatcher(network, budget, random if attempt else None, ranks)
        return dispatcher.run() and solve(network, budget)

    for attempt in count():
        network = fresh()
        steps = 2000 * (attempt + 1) + 100 * len(network.interval)
        with suppress(LimitReached):
            if construct(network, Budget(steps, limits.stop_at), attempt):
                break
        yield None
        network = fresh()
        with suppress(LimitReached):
            if solve(network, Budget(steps * (attempt + 1), limits.stop_at)):
                break
            return
        yield None
    value = network.kernel.value
    certain = ((each, at) for each, at in network.interval.items() if network.is_certain(each))
    yield {activity: (value[at], value[at + EFT]) for activity, at in certain}
