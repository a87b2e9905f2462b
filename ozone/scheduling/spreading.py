"""Work on any `concurrent.futures` executor: local processes, or a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pickle import PicklingError
from signal import SIG_IGN, SIGINT, signal
from typing import TYPE_CHECKING, Any, TypeVar

from conflicts import LimitReached, UsageError
from conflicts.wording import quoted
from ozone.extras import require
from ozone.scheduling.schedule import Schedule

if TYPE_CHECKING:
    from ozone.plans.plan import Plan

T = TypeVar("T")

PATIENCE = 10  # seconds, for a cluster to answer


@contextmanager
def cluster_at(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler there."""
    if address is None:
        yield None
        return
    require("cluster", "a cluster")
    from distributed import Client

    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def spread_over(
    executor: Executor | None,
    workers: int,
    work: Callable[..., T],
    calls: Sequence[tuple[Any, ...]],
) -> Iterator[T]:
    """The results in order. With no executor, on so many processes, or here if that is one."""
    if not isinstance(executor, Executor | None):
        raise UsageError(
            f"{quoted(executor)} is no executor; of a Dask client, take get_executor()"
        )
    if executor is None and min(workers, len(calls)) < 2:
        yield from (work(*each) for each in calls)
        return
    with ExitStack() as stack:
        if executor is None:
            pool = ProcessPoolExecutor(
                min(workers, len(calls)), initializer=partial(signal, SIGINT, SIG_IGN)
            )
            executor = stack.enter_context(pool)
        futures = [executor.submit(work, *each) for each in calls]
        stack.callback(lambda: [each.cancel() for each in futures if not each.done()])
        try:
            yield from (each.result() for each in futures)
        except BrokenExecutor:
            raise LimitReached("a worker process died; was it out of memory?") from None
        except (PicklingError, AttributeError) as error:
            if "pickle" not in str(error):
                raise
            raise UsageError(
                f"the plan cannot be sent to a worker ({error}); use workers=1"
            ) from None


def schedule_on(
    executor: Executor, plan: "Plan", searches: int, seed: int, terms: dict[str, Any]
) -> Schedule:
    """The best of that many searches, each on one thread with its own seed."""
    calls = [(plan, seed + at, terms) for at in range(searches)]
    found = [each for each in spread_over(executor, 0, _search, calls) if each]
    if not found:
        raise LimitReached(f"none of {searches} searches found a schedule, or a proof of none")
    times = {plan[name]: span for name, span in min(found, key=lambda each: each[0])[3].items()}
    schedule = Schedule(plan, times, terms["objective"])
    schedule.score_bound, schedule.lower_bound = (max(each[at] for each in found) for at in (1, 2))
    return schedule


def _search(plan: "Plan", seed: int, terms: dict[str, Any]) -> tuple[Any, ...] | None:
    try:
        found = plan.copy().schedule(seed=seed, workers=1, **terms)  # threads would share the plan
    except LimitReached:
        return None
    return (
        found.score,
        found.score_bound,
        found.lower_bound,
        {each.name: span for each, span in found.items()},
    )
