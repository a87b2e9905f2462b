"""How much a search may do."""

from math import inf
from time import monotonic

from conflicts import LimitReached


class Budget:
    """Steps give the same answer on every machine; a time gives it when it is wanted."""

    def __init__(self, steps: float = inf, stop_at: float = inf) -> None:
        self.steps = steps
        self.stop_at = stop_at  # on the monotonic clock

    def share(self, part: float) -> "Budget":
        """With that part of the time that is left."""
        return Budget(self.steps, monotonic() + part * (self.stop_at - monotonic()))

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0 or monotonic() > self.stop_at:
            raise LimitReached("the search reached its limit")
