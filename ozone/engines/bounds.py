"""Lower bounds on the makespan, from the load on the pools."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from ozone.engines.layout import ALWAYS, ZERO
from ozone.engines.problem import Use
from ozone.engines.tables import Tables

Job = tuple[int, int, int]  # earliest start, work, and the least time from its finish to the end


def least_makespan(tables: Tables) -> int:
    problem, low = tables.problem, tables.problem.low
    tail = tables.tails(sure=True)

    def job(use: Use, work: int) -> Job:
        (start, offset), (finish, lag) = use.start, use.finish
        return low[start] + offset, work, max(0, tail[finish] - lag)

    best = low[problem.makespan]
    for capacity, uses in _crowds(tables):
        best = max(best, _preemptive([job(use, work) for use, work in uses], capacity))
    return min(best, problem.horizon)


def _crowds(tables: Tables) -> Iterator[tuple[int, list[tuple[Use, int]]]]:
    """Capacities, each with work that it must do."""
    problem = tables.problem
    sure: dict[int, list[Use]] = defaultdict(list)
    by_option: dict[int, list[Use]] = defaultdict(list)
    for use in problem.uses:
        if use.start[0] != ZERO:
            (sure[use.pool] if use.condition == ALWAYS else by_option[use.condition]).append(use)
    for pool, uses in sure.items():
        capacity = problem.pools[pool].capacity
        yield capacity, [(use, use.length * use.amount) for use in uses]
        if capacity > 1:
            yield 1, [(use, use.length) for use in uses if 2 * use.amount > capacity]

    # Work with a choice of pools falls on them together.
    flexible = defaultdict(list)
    for choice in problem.choices:
        ways = [by_option[option] for option in choice.options]
        if choice.condition == ALWAYS and choice.lengths and all(ways):
            work = min(sum(use.length * use.amount for use in way) for way in ways)
            pools = frozenset(use.pool for way in ways for use in way)
            whole = Use(0, (choice.start, 0), (choice.finish, 0), 0, 0)
            if choice.finish == choice.start:
                whole = whole._replace(finish=(choice.start, max(choice.lengths)))
            flexible[pools].append((whole, work))
    for pools in {*(flexible if len(flexible) <= 50 else ()), frozenset().union(*flexible)}:
        shared = [each for subset, work in flexible.items() if subset <= pools for each in work]
        shared += [(use, use.length * use.amount) for pool in pools for use in sure.get(pool, ())]
        if shared:
            yield sum(problem.pools[pool].capacity for pool in pools), shared


def _preemptive(jobs: list[Job], capacity: int) -> int:
    """Jackson's rule, as if work could pause and take all the capacity. A tick is `capacity`."""
    jobs.sort(reverse=True)
    waiting: list[tuple[int, int]] = []
    time = end = 0
    while jobs or waiting:
        if not waiting:
            time = max(time, jobs[-1][0] * capacity)
        while jobs and jobs[-1][0] * capacity <= time:
            _, work, tail = jobs.pop()
            heappush(waiting, (-tail, work))
        urgency, work = heappop(waiting)
        done = min(work, jobs[-1][0] * capacity - time) if jobs else work
        time += done
        if done < work:
            heappush(waiting, (urgency, work - done))
        else:
            end = max(end, time - urgency * capacity)
    return -(-end // capacity)
