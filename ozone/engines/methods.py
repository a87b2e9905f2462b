"""The methods of search. Each is a generator that does a few milliseconds of work a step."""

from collections.abc import Iterator

from ozone.engines._engine import Engine
from ozone.engines._evolution import Evolution
from ozone.engines._solver import Solver
from ozone.engines._tabu import Tabu
from ozone.engines.board import Board
from ozone.engines.encoding import fits_solver, new_solver
from ozone.engines.layout import FAR, ZERO
from ozone.engines.shop import Shop
from ozone.engines.structures import cycle_structures
from ozone.engines.tables import Tables
from ozone.kernel import COMPILED

Method = Iterator[None]

EFFORT = 1_000_000 if COMPILED else 10_000  # of one step


def evolve(board: Board, seed: int) -> Method:
    engine = Evolution(board.tables, seed)
    while True:
        _catch_up(engine, board)
        # The first schedule is wanted at once.
        engine.run(EFFORT if engine.work else 1)
        _report(engine, board)
        yield


def reorder_machines(board: Board, seed: int, shop: Shop) -> Method:
    while not board.is_solved:
        yield
    engine = Tabu(board.tables, seed, shop)
    while True:
        # Walks that keep apart find more than walks that follow each other.
        if engine.score == FAR or board.best[2] is not Tabu:
            _catch_up(engine, board)
        engine.run(EFFORT)
        _report(engine, board)
        yield


def solve(board: Board, seed: int, nearby: int) -> Method:
    """`nearby` is the share, in hundredths, that goes to the neighbourhood of the best."""
    if fits_solver(board.problem, board.is_solved):
        solver = new_solver(board.problem, seed)
        solver.nearby = nearby
        yield from drive(solver, board)


def drive(solver: Solver, board: Board) -> Method:
    while solver.bound < solver.score:
        stop = solver.work + EFFORT
        while solver.work < stop and solver.bound < solver.score:
            _catch_up(solver, board)
            solver.run(stop - solver.work)
            if solver.found:
                broken = board.vet(solver.candidate) if board.vet else []
                for clause in broken:
                    solver.add_clause(clause)
                if not broken:
                    board.offer(solver.candidate, Solver)
                break
        if solver.bound == FAR:
            board.suspects = {side & ~1 for side, cited in enumerate(solver.cited) if cited} - {
                ZERO
            }
        board.prove(solver.bound)
        yield


def solve_structures(board: Board, seed: int) -> Method:
    """Until there is a solution, solve each cycle structure alone.

    One that has no solution is a proof. If all have, they are placed as rigid blocks.
    """
    rigid = board.problem.copy()
    for part, variables in cycle_structures(board.tables):
        alone = Board(part)
        for _ in solve(alone, seed, 0):
            if board.is_solved:
                return
            if not alone.is_closed:
                yield
        if alone.bound == FAR:
            board.refute(set(variables))
        if not alone.is_solved:
            return
        values = alone.best[0]
        for variable, own in zip(variables[1:], part.times[1:], strict=True):
            rigid.equate((variables[0], values[own] - values[part.times[0]]), (variable, 0))
        yield
    if len(rigid.arcs) > len(board.problem.arcs) and not board.vet:
        engine = Evolution(Tables(rigid), seed)
        while not board.is_solved:
            engine.run(EFFORT)
            _report(engine, board)
            yield


def _catch_up(engine: Engine, board: Board) -> None:
    values, score, _ = board.best
    if score < engine.score:
        engine.adopt(values, score)


def _report(engine: Engine, board: Board) -> None:
    if engine.score < board.score:
        board.offer(engine.values, type(engine))
