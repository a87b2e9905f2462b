"""Choosing methods by a problem's structure, and running them on threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from random import Random
from threading import Event

from ozone.engines.board import Board
from ozone.engines.methods import Method, evolve, reorder_machines, solve, solve_structures
from ozone.engines.shop import as_shop
from ozone.engines.structures import has_cycle_structures

Shares = list[tuple[Method, int]]  # each takes that many steps in its turn

MOST_TO_PROVE = 300  # operations in a shop, past which the solver seldom helps
MOST_TO_SOLVE = 3000  # variables, past which the solver runs only until there is a solution


def portfolio(board: Board, workers: int, seed: int) -> list[Method]:
    """What each worker runs. A single worker does the share of two."""
    random = Random(seed)

    def seeded() -> int:
        return random.getrandbits(31)

    if board.vet:
        return [in_turns([(solve_structures(board, seeded()), 1), (solve(board, seeded(), 50), 1)])]
    shop = as_shop(board.tables)
    has_loops = has_cycle_structures(board.tables)
    size = len(board.problem.times)

    def finder() -> Shares:
        if shop:
            first = until_solved(evolve(board, seeded()), board)
            return [(first, 1), (reorder_machines(board, seeded(), shop), 4)]
        shares = [(evolve(board, seeded()), 2 if has_loops else 4)]
        if has_loops and size <= MOST_TO_SOLVE:
            shares.append((solve(board, seeded(), 90), 2))
        return shares

    def prover() -> Shares:
        solver = solve(board, seeded(), 30)
        if size > MOST_TO_SOLVE or (shop and len(shop.starts) > MOST_TO_PROVE):
            solver = until_solved(solver, board)
        if has_loops:
            return [(solve_structures(board, seeded()), 2), (solver, 4)]
        return [*finder(), (solver, 2 if shop else 4)]

    plans = [prover() if worker % 4 == 1 else finder() for worker in range(max(2, workers))]
    return [in_turns(plans[0] + plans[1])] if workers == 1 else [*map(in_turns, plans)]


def in_turns(shares: Shares) -> Method:
    while shares:
        for share in list(shares):
            for _ in range(share[1]):
                if next(share[0], StopIteration):
                    shares.remove(share)
                    break
                yield


def until_solved(method: Method, board: Board) -> Method:
    while not board.is_solved and not next(method, StopIteration):
        yield


def run(methods: list[Method], is_done: Callable[[int], bool], watch: Callable[[], None]) -> None:
    """Run the first on this thread, calling `watch` after each step, and the others beside it.

    `is_done` is told how many steps the asking worker has taken.
    """
    stop = Event()

    def steps(method: Method) -> Iterator[None]:
        taken = 0
        while not (stop.is_set() or is_done(taken) or next(method, StopIteration)):
            taken += 1
            yield

    def work(method: Method) -> None:
        try:
            for _ in steps(method):
                pass
        except BaseException:
            stop.set()
            raise

    with ThreadPoolExecutor(max(1, len(methods) - 1)) as pool:
        try:
            others = [pool.submit(work, method) for method in methods[1:]]
            for _ in steps(methods[0]):
                watch()
            for other in others:
                other.result()
        finally:
            stop.set()
