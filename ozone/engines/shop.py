"""Seeing a problem as a shop: operations on a graph without loops, each on at most one machine."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from ozone.engines.layout import ALWAYS, ZERO
from ozone.engines.problem import Pool, Problem, Use
from ozone.engines.tables import Tables

MOST_FAMILIES = 60  # past which the setups are not checked for short cuts
NO_MACHINE = -1


class Way(NamedTuple):
    machine: int
    length: int
    family: int
    condition: int


class Shop(NamedTuple):
    """Operations are numbered in an order that keeps every link."""

    starts: list[int]
    finishes: list[int]  # ZERO where the finish is no variable of its own
    ways: list[list[Way]]
    links: list[tuple[int, int, int]]  # earlier, later, and the lag between finish and start


def as_shop(tables: Tables) -> Shop | None:
    problem = tables.problem
    if (
        problem.objective != [(1, problem.makespan)]
        or problem.sums
        or problem.scaled
        or not problem.uses
    ):
        return None
    ways = _ways(problem)
    if ways is None:
        return None
    finish_of = {each.start: each.finish for each in problem.choices if each.finish != each.start}
    start_of = {finish: start for start, finish in finish_of.items()}
    starts = [each for each in tables.order if each not in start_of]
    number = {start: at for at, start in enumerate(starts)}
    all_ways = [ways.get(start) or [Way(NO_MACHINE, 0, 0, ALWAYS)] for start in starts]
    links = []
    for tail, head, weight, when, _ in problem.arcs:
        if finish_of.get(tail) == head or start_of.get(tail) == head:
            continue  # an operation's own length; the result is checked against these
        if when != ALWAYS or tail in finish_of or head in start_of:
            return None
        if ZERO not in (tail, head):
            earlier, later = number[start_of.get(tail, tail)], number[head]
            lag = weight - (0 if tail in start_of else all_ways[earlier][0].length)
            if lag < 0 or earlier >= later:
                return None
            links.append((earlier, later, lag))
    return Shop(starts, [finish_of.get(each, ZERO) for each in starts], all_ways, links)


def _ways(problem: Problem) -> dict[int, list[Way]] | None:
    least = {use.pool: use.amount for use in sorted(problem.uses, key=lambda use: -use.amount)}
    uses: dict[int, dict[int, Use]] = defaultdict(dict)
    for use in problem.uses:
        start = use.start[0]
        is_rigid = start != ZERO and use.start == (start, 0) and use.finish[0] == start
        if not is_rigid or use.condition in uses[start]:
            return None
        uses[start][use.condition] = use
    for at, amount in least.items():
        if 2 * amount <= problem.pools[at].capacity or _has_short_cut(problem.pools[at]):
            return None
    ways = {}
    for condition, options, lengths, start, finish in problem.choices:
        own = uses.pop(start, {})
        if condition != ALWAYS or start in ways or not own.keys() <= set(options):
            return None
        if not lengths or (start == finish and len(set(lengths)) > 1):
            return None
        ways[start] = [_way(own.get(c), n, c) for c, n in zip(options, lengths, strict=True)]
    for start, own in uses.items():
        if own.keys() != {ALWAYS}:
            return None
        ways[start] = [_way(own[ALWAYS], own[ALWAYS].length, ALWAYS)]
    return ways


def _way(use: Use | None, length: int, condition: int) -> Way:
    if use is None:
        return Way(NO_MACHINE, length, 0, condition)
    return Way(use.pool, use.length, use.family, condition)


def _has_short_cut(pool: Pool) -> bool:
    """Whether the setups between neighbours might not keep those between all pairs."""
    gaps = pool.setups
    if len(gaps) > MOST_FAMILIES:
        return True
    # Work of no family, 0, takes no setup, so it would be one; such a result is not accepted.
    families = range(1, len(gaps))
    return any(gaps[a][b] + gaps[b][c] < gaps[a][c] for a, b, c in product(families, repeat=3))
