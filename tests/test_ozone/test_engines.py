"""Each engine alone, since in a portfolio a sound one would hide a faulty one."""

from itertools import islice

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms

from ozone import Conflict
from ozone.engines import encoding, methods
from ozone.engines.board import Board
from ozone.engines.bounds import least_makespan
from ozone.engines.layout import FAR
from ozone.engines.shop import as_shop
from ozone.search.cuts import coded_limits
from ozone.search.translation import Translation

pytestmark = pytest.mark.kernel

RANDOM = st.randoms(use_true_random=True)


def translated(model):
    try:
        network = model.build()._home.settled()
    except Conflict:
        assume(False)
    assume(not coded_limits(network))
    translation = Translation(network)
    translation.problem.objective = [(1, translation.problem.makespan)]
    assert translation.close()
    return translation, Board(translation.problem)


def check_best(model, translation, board):
    times = {each.name: span for each, span in translation.times_of(board.best[0]).items()}
    assert oracle.accepts(model, times)
    assert max(finish for _, finish in times.values()) <= board.score


def steps(method, count):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(methods, "EFFORT", 3000)
        yield from islice(method, count)


@given(RANDOM, st.booleans(), st.sampled_from([0, 100]))
def test_the_solver_proves_the_least_makespan(random, orders_pairs, nearby):
    model = randoms.any_model(random)
    translation, board = translated(model)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encoding, "MOST_PAIRS", 1000 if orders_pairs else -1)
        for _ in methods.solve(board, random.randrange(99), nearby):
            assert board.bound <= board.score
    least = oracle.least_score(model, makespan=1)
    assert board.score == board.bound == (FAR if least is None else least)
    if board.is_solved:
        check_best(model, translation, board)


@given(RANDOM)
def test_evolution_builds_only_valid_schedules(random):
    model = randoms.any_model(random)
    translation, board = translated(model)
    for _ in steps(methods.evolve(board, random.randrange(99)), 6):
        if board.is_solved:
            check_best(model, translation, board)


@given(RANDOM)
def test_tabu_search_keeps_a_shop_valid(random):
    model = randoms.crowded_model(random, "shop")
    translation, board = translated(model)
    shop = as_shop(board.tables)
    assume(shop)
    for _ in methods.solve(board, 0, 0):
        if board.is_solved:
            break
    assume(board.is_solved)
    for _ in steps(methods.reorder_machines(board, random.randrange(99), shop), 6):
        check_best(model, translation, board)


@given(RANDOM)
def test_bounds_from_load_and_cycle_structures_cut_off_nothing(random):
    model = randoms.any_model(random)
    translation, board = translated(model)
    least = oracle.least_score(model, makespan=1)
    assume(least is not None)
    assert least_makespan(board.tables) <= least
    for _ in steps(methods.solve_structures(board, 0), 30):
        assert board.bound <= least
    assert board.bound <= least
    if board.is_solved:
        check_best(model, translation, board)
