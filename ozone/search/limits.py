"""How long a search may run, and on how many threads."""

import os
from math import inf
from time import monotonic
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.search.budget import Budget
from relations.values import as_integer

DEFAULT_SECONDS = 1
EXACT_SECONDS = 60
PATIENCE = 30  # seconds, if no limit was given and there is no answer yet
MOST_WORKERS = 256


class Limits:
    """The clock starts when this is made."""

    def __init__(
        self,
        time_limit: float | None = None,
        iterations: int | None = None,
        workers: int | None = None,
        seed: int = 0,
    ) -> None:
        if time_limit is not None and not (_is_number(time_limit) and time_limit > 0):
            raise UsageError(f"the time limit must be a number above 0, not {quoted(time_limit)}")
        self.iterations = inf if iterations is None else _count(iterations, "iterations", inf)
        self.workers = _cores() if workers is None else _count(workers, "workers", MOST_WORKERS)
        if (number := as_integer(seed)) is None:
            raise UsageError(f"the seed must be a whole number, not {quoted(seed)}")
        self.seed = number
        self.seconds = self.patience = inf if time_limit is None else time_limit
        if time_limit is None and iterations is None:
            self.seconds, self.patience = DEFAULT_SECONDS, PATIENCE
        self.began = monotonic()
        self.stopped = False

    @property
    def elapsed(self) -> float:
        return monotonic() - self.began

    @property
    def stop_at(self) -> float:
        """On the monotonic clock, for a search that has no answer yet."""
        return self.began + self.patience

    def budget(self) -> Budget:
        return Budget(stop_at=self.stop_at)

    def are_reached(self, steps: int, has_answer: bool, share: float = 1) -> bool:
        """Without an answer, the first step is taken however late it is."""
        seconds = (share and share * self.seconds) if has_answer else self.patience
        is_late = (steps > 0 or has_answer) and self.elapsed > seconds
        return self.stopped or steps >= self.iterations or is_late


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _count(value: Any, what: str, most: float) -> int:
    number = as_integer(value)
    if number is None or not 1 <= number <= most:
        allowed = "above 0" if most == inf else f"from 1 to {most}"
        raise UsageError(f"the number of {what} must be whole and {allowed}, not {quoted(value)}")
    return number


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)
