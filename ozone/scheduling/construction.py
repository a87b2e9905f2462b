"""The slower path to a first schedule: on the propagator, which honours every hook itself."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from random import Random

from conflicts import LimitReached
from ozone.activities.activity import Activity
from ozone.network.network import Network
from ozone.scheduling.dispatch import Dispatcher
from ozone.search.backtracking import solve
from ozone.search.budget import Budget
from ozone.search.decision import Times, earliest_times
from ozone.search.flaws import open_choice
from ozone.search.limits import Limits


def attempts(
    new_network: Callable[[], Network],
    limits: Limits,
    ranks: Mapping[Activity, int] | None,
    hint: Callable[[Network], None],
) -> Iterator[Times | None]:
    """Quick constructions, in turns with a complete search. None is an attempt that failed.

    They end after a schedule, or without one on a proof that there is none. `hint` may add
    decisions before every other construction.
    """
    random = Random(limits.seed)

    def fresh() -> Network:
        network = new_network()
        network.settle()
        network.commit()
        network.callbacks.stop_at = limits.stop_at
        return network

    def construct(network: Network, budget: Budget, attempt: int) -> bool:
        if attempt % 2 == 0:
            hint(network)
            if not network.settle():
                return False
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
    yield earliest_times(network, network.interval)
