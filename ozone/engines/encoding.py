"""A problem in the solver's terms: choices as clauses, and an order for each pair that clashes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from ozone.engines._solver import Solver
from ozone.engines.layout import ALWAYS, FAR, ZERO
from ozone.engines.problem import Problem, Sum, Use, truth
from ozone.engines.tables import Tables

MOST_PAIRS = 4_000  # that are ordered only to propagate better; setups need theirs
MOST_SETUP_PAIRS = 300_000
MOST_OPTIONAL_PAIRS = 30_000  # of those, if there is a solution already


def fits_solver(problem: Problem, is_solved: bool = False) -> bool:
    crowds = _by_pool(problem)
    pairs = sum(len(uses) ** 2 // 2 for at, uses in crowds.items() if problem.pools[at].setups)
    return pairs <= (MOST_OPTIONAL_PAIRS if is_solved else MOST_SETUP_PAIRS)


def new_solver(original: Problem, seed: int, ceiling: int = FAR) -> Solver:
    """One that seeks scores up to `ceiling`."""
    problem = original.copy()
    goal = _goal(problem)
    problem.low[goal + 1] = max(problem.low[goal + 1], -max(ceiling, problem.low[goal]))
    if ceiling < problem.low[goal]:
        problem.clauses.append([])
    for condition, options, *_ in problem.choices:
        problem.clauses.append([truth(condition ^ 1), *map(truth, options)])
        problem.sums.append(Sum([(1, option) for option in options], 1))
        if condition != ALWAYS:
            problem.clauses += [[truth(option ^ 1), truth(condition)] for option in options]
    variables = len(problem.low)
    timed = _order_pairs(problem)
    solver = Solver(Tables(problem), seed, variables, goal, timed)
    for clause in problem.clauses:
        solver.add_clause(clause)
    return solver


def _goal(problem: Problem) -> int:
    """A variable that is at least the score."""
    terms, low = problem.objective, problem.low
    if len(terms) == 1 and terms[0][0] == 1 and not terms[0][1] & 1:
        return terms[0][1]
    goal = problem.new_condition()
    low[goal] = problem.score(low)
    low[goal + 1] = sum(factor * low[side ^ 1] for factor, side in terms)
    problem.sums.append(Sum([*terms, (1, goal + 1)], 0))
    return goal


def _by_pool(problem: Problem) -> dict[int, list[Use]]:
    crowds = defaultdict(list)
    for use in problem.uses:
        crowds[use.pool].append(use)
    return crowds


def _order_pairs(problem: Problem) -> list[int]:
    """Returns the pools for which the orders do not say all."""
    timed = []
    crowds = _by_pool(problem)
    is_affordable = sum(_count_clashes(problem, uses) for uses in crowds.values()) <= MOST_PAIRS
    ordered = set()
    for at, uses in crowds.items():
        capacity, setups = problem.pools[at]
        # Against work that cannot move, the timetable says as much as an order does.
        has_fixed = any(map(_is_fixed, uses))
        if setups or is_affordable:
            for one, other in _clashes(problem, uses):
                gaps = (
                    (setups[one.family][other.family], setups[other.family][one.family])
                    if setups
                    else (0, 0)
                )
                key = (
                    (one.start, one.finish, one.condition),
                    (other.start, other.finish, other.condition),
                )
                if (min(key), max(key)) not in ordered or setups:
                    ordered.add((min(key), max(key)))
                    _order(problem, one, other, *gaps)
        is_machine = sum(sorted(use.amount for use in uses)[:2]) > capacity
        if not (setups or (is_affordable and is_machine and not has_fixed)):
            timed.append(at)
    return timed


def _count_clashes(problem: Problem, uses: list[Use]) -> int:
    capacity = problem.pools[uses[0].pool].capacity
    amounts = sorted(use.amount for use in uses if not _is_fixed(use))
    count, small = 0, 0
    for large in range(len(amounts) - 1, 0, -1):
        while small < large and amounts[small] + amounts[large] <= capacity:
            small += 1
        count += max(0, large - small)
    return count


def _clashes(problem: Problem, uses: list[Use]) -> Iterator[tuple[Use, Use]]:
    capacity = problem.pools[uses[0].pool].capacity
    if problem.pools[uses[0].pool].setups:
        yield from combinations(uses, 2)
        return
    uses = sorted(uses, key=lambda use: -use.amount)
    free = [use for use in uses if not _is_fixed(use)]
    for at, one in enumerate(free):
        for later in range(at + 1, len(free)):
            if one.amount + free[later].amount <= capacity:
                break
            yield one, free[later]


def _is_fixed(use: Use) -> bool:
    return use.start[0] == use.finish[0] == ZERO


def _order(problem: Problem, one: Use, other: Use, gap: int, back: int) -> None:
    low = problem.low

    def is_sure(first: Use, second: Use, setup: int) -> bool:
        latest_finish = first.finish[1] - low[first.finish[0] + 1]
        return latest_finish + setup <= low[second.start[0]] + second.start[1]

    if is_sure(one, other, gap) or is_sure(other, one, back):
        return
    if _is_fixed(one) and _is_fixed(other):
        return  # neither can move, and the plan has accepted both
    first = problem.new_condition()
    if one.condition == other.condition:
        problem.require(one.finish, other.start, gap, first, one.condition)
        problem.require(other.finish, one.start, back, first ^ 1, one.condition)
        return
    second = problem.new_condition()
    problem.require(one.finish, other.start, gap, first)
    problem.require(other.finish, one.start, back, second)
    absent = truth(one.condition ^ 1), truth(other.condition ^ 1)
    problem.clauses.append([truth(first), truth(second), *absent])
