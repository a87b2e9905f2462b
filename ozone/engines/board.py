"""Where methods that run side by side share the best solution and the best bound."""

from array import array
from collections.abc import Callable, Iterable
from functools import cached_property
from threading import Lock

from ozone.engines._arrays import column
from ozone.engines.layout import FAR
from ozone.engines.problem import Literal, Problem, Values
from ozone.engines.tables import Tables

Vet = Callable[[Values], list[list[Literal]]]


class Board:
    """`vet` stands for constraints outside the problem: it gives clauses that a solution breaks.

    Those and scaled arcs may need more than the horizon, so bounds count only up to `provable`.
    """

    def __init__(self, problem: Problem, vet: Vet | None = None, provable: int = FAR) -> None:
        self.problem = problem
        self.vet = vet
        self.provable = provable
        self.best: tuple[array[int], int, object] = (column([]), FAR, None)  # and who found it
        self.bound = problem.score(problem.low)  # FAR if there is no solution
        self.suspects: set[int] = set()  # variables that a proof of no solution may rest on
        self._lock = Lock()

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.problem)

    @property
    def score(self) -> int:
        return self.best[1]

    @property
    def is_solved(self) -> bool:
        return self.score < FAR

    @property
    def is_closed(self) -> bool:
        """Whether the best is proved, or that there is none."""
        return self.bound >= self.score

    def offer(self, values: Iterable[int], finder: object = None) -> None:
        solution = column(values)[: len(self.problem.low)]
        score = self.problem.score(solution)
        with self._lock:
            if score < self.score:
                self.best = solution, score, finder

    def refute(self, suspects: set[int]) -> None:
        """By a proof that does not depend on the horizon."""
        self.suspects, self.bound = suspects, FAR

    def prove(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, min(bound, self.provable))
