"""Handing a search's problem to OR-Tools CP-SAT, with its best schedule as the hint."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from itertools import combinations
from math import ceil, inf
from typing import Any

from conflicts import UsageError
from conflicts.wording import listed
from ozone.engines.encoding import fits_solver
from ozone.engines.layout import ALWAYS, FAR, LONGEST, ZERO
from ozone.engines.problem import Moment, Problem, Term, Use
from ozone.network.constraints import Kind
from ozone.scheduling.search import Search

EXACT_IN_FLOATS = 2**50  # CP-SAT tells its bound as a float
CODE = {
    Kind.HOOK: "compute_start or compute_finish",
    Kind.AVAILABILITY: "find_available_time",
    Kind.RELATION: "compute_earliest or compute_latest",
}


def check_expressible(search: Search) -> None:
    if search.cuts.limits:
        limits = search.cuts.limits
        if lengths := [each.name for _, each in limits if getattr(each, "is_disjunctive", False)]:
            raise UsageError(
                f"CP-SAT is not given relations between lengths: {listed(lengths, most=4)}"
            )
        names = [f"{CODE[kind]} of {subject.name}" for kind, subject in limits]
        raise UsageError(f"CP-SAT cannot run code, so it cannot keep {listed(names, most=4)}")
    if (scaled := search.translation.scaled) and scaled.names:
        raise UsageError(f"CP-SAT has no calendars or units, for {listed(scaled.names, most=4)}")
    problem = search.board.problem
    if problem.magnitude() > EXACT_IN_FLOATS:
        raise UsageError("the plan's times or sums could pass 2^50, the limit for CP-SAT")
    if not fits_solver(problem):
        raise UsageError("too many activities share a resource with setups for CP-SAT")
    if find_spec("ortools") is None:
        raise UsageError("the exact solver needs OR-Tools: pip install 'ozone-scheduling[exact]'")


def close_gap(search: Search, watch: Callable[[], None]) -> None:
    from ortools.sat.python import cp_model

    board, limits = search.board, search.limits
    if board.is_closed or search.refuted or limits.stopped:
        return
    model = Model(cp_model.CpModel(), board.problem)
    model.sat.add(model.total(board.problem.objective) >= board.bound)
    for variable, value in zip(model.variables[1:], board.best[0][2::2], strict=False):
        model.sat.add_hint(variable, value)

    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            values = (self.value(each) for each in model.variables)
            board.offer(side for value in values for side in (value, -value))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = limits.workers
    solver.parameters.random_seed = limits.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    if limits.patience < inf:
        solver.parameters.max_time_in_seconds = max(0.01, limits.patience - limits.elapsed)
    solver.best_bound_callback = lambda bound: board.prove(ceil(bound - 0.25))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model.sat, Reporter())
        try:
            while not (wait([running], 0.05).done or limits.stopped):
                watch()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.05)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise UsageError(f"CP-SAT refuses the plan: {model.sat.validate()[:200]}")
    if status == cp_model.OPTIMAL:
        board.prove(round(solver.objective_value))
    elif status == cp_model.INFEASIBLE:
        board.prove(board.score)


class Model:
    def __init__(self, sat: Any, problem: Problem) -> None:
        from ortools.sat.python.cp_model import Domain

        self.sat, self.problem = sat, problem
        low = problem.low
        self.variables = [
            sat.new_int_var(low[at], -low[at + 1], "") for at in range(0, len(low), 2)
        ]
        for tail, head, weight, when, also in problem.arcs:
            self._require((tail, 0), (head, 0), weight, self._literals(when, also))
        for choice in problem.choices:
            sat.add_exactly_one(self._literals(*choice.options, choice.condition ^ 1))
        for moment, ranges, condition in problem.windows:
            spans = [[max(low, 0), min(high, LONGEST)] for low, high in ranges]
            within = sat.add_linear_expression_in_domain(
                self._time(moment), Domain.from_intervals(spans)
            )
            within.only_enforce_if(self._literals(condition))
        for terms, limit in problem.sums:
            sat.add(self.total(terms) <= limit)
        crowds = defaultdict(list)
        for use in problem.uses:
            crowds[use.pool].append(use)
        for pool, uses in crowds.items():
            self._share(pool, uses)
        sat.minimize(self.total(problem.objective))

    def total(self, terms: list[Term]) -> Any:
        return sum(
            (factor * self.variables[side >> 1] for factor, side in terms), self.variables[ZERO]
        )

    def _time(self, moment: Moment) -> Any:
        return self.variables[moment[0] >> 1] + moment[1]

    def _literals(self, *conditions: int) -> list[Any]:
        sure = (each for each in conditions if each > ALWAYS)
        return [
            ~self.variables[each >> 1] if each & 1 else self.variables[each >> 1] for each in sure
        ]

    def _require(self, tail: Moment, head: Moment, lag: int, literals: list[Any]) -> None:
        self.sat.add(self._time(head) >= self._time(tail) + lag).only_enforce_if(literals)

    def _share(self, pool: int, uses: list[Use]) -> None:
        capacity, setups = self.problem.pools[pool]
        uses = [self._ended(use) if use.finish[1] >= FAR else use for use in uses]
        intervals = [self._interval(use) for use in uses]
        if all(2 * use.amount > capacity for use in uses):
            self.sat.add_no_overlap(intervals)
        else:
            self.sat.add_cumulative(intervals, [use.amount for use in uses], capacity)
        for one, other in combinations(uses, 2) if setups else ():
            gap, back = setups[one.family][other.family], setups[other.family][one.family]
            if gap or back:
                first, both = (
                    self.sat.new_bool_var(""),
                    self._literals(one.condition, other.condition),
                )
                self._require(one.finish, other.start, gap, [first, *both])
                self._require(other.finish, one.start, back, [~first, *both])

    def _ended(self, outage: Use) -> Use:
        """An outage with no end needs to last only past the horizon."""
        length = self.problem.horizon + 1
        return outage._replace(finish=(ZERO, outage.start[1] + length), length=length)

    def _interval(self, use: Use) -> Any:
        size = use.length
        if use.start[0] != use.finish[0]:
            size = self.sat.new_int_var(size, max(size, self.problem.horizon), "")
        present = (self._literals(use.condition) or [True])[0]
        start, finish = self._time(use.start), self._time(use.finish)
        return self.sat.new_optional_interval_var(start, size, finish, present, "")
