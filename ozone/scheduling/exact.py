"""Handing a search's problem to OR-Tools CP-SAT, with its best schedule as the hint."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil, inf
from queue import SimpleQueue

from ortools.sat.python import cp_model

from conflicts import UsageError
from ozone.engines.encoding import fits_solver
from ozone.engines.problem import Literal
from ozone.scheduling.sat_model import Model
from ozone.scheduling.search import Search

EXACT_IN_FLOATS = 2**50  # CP-SAT tells its bound as a float


def check_expressible(search: Search) -> None:
    problem = search.board.problem
    if problem.magnitude() > EXACT_IN_FLOATS:
        raise UsageError("the plan's times or sums could pass 2^50, the limit for CP-SAT")
    if not fits_solver(problem):
        raise UsageError("too many activities share a resource with setups for CP-SAT")


def close_gap(search: Search, watch: Callable[[], None]) -> None:
    """CP-SAT cannot run hooks, so it learns a clause for each that a solution breaks."""
    board, limits = search.board, search.limits
    if board.is_closed or search.refuted or limits.stopped:
        return
    weight = search.objective.makespan
    last = board.score // weight if weight and board.is_solved else board.problem.horizon
    model = Model(board.problem, last)
    model.sat.add(model.total(board.problem.objective) >= board.bound)
    while clauses := _solve(search, model, watch):
        if board.is_closed or limits.stopped or limits.elapsed >= limits.patience:
            return
        for clause in clauses:
            model.add_clause(clause)


def _solve(search: Search, model: Model, watch: Callable[[], None]) -> list[list[Literal]]:
    """Returns the clauses that its solutions broke."""
    board, limits = search.board, search.limits
    found, clauses = SimpleQueue[list[int]](), []
    model.sat.clear_hints()
    for variable, value in zip(model.variables[1:], board.best[0][2::2], strict=False):
        model.sat.add_hint(variable, value)

    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            values = (self.value(each) for each in model.variables)
            found.put([side for value in values for side in (value, -value)])

    def take_solutions() -> None:
        while not found.empty():
            values = found.get()
            if broken := board.vet and board.vet(values):
                clauses.extend(broken)
            else:
                board.offer(values)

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
            while not (wait([running], 0.05).done or limits.stopped or clauses):
                take_solutions()
                watch()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.05)
            take_solutions()
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise UsageError(f"CP-SAT refuses the plan: {model.sat.validate()[:200]}")
    if status == cp_model.OPTIMAL:
        board.prove(round(solver.objective_value))
    elif status == cp_model.INFEASIBLE:
        board.prove(board.score)
    return clauses
