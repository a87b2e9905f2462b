"""Edits on a large plan, beside unified-planning's DeltaSimpleTemporalNetwork and networkx.

python benchmarks/propagation.py [--million]
"""

import compileall
import gc
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from random import Random
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

import networkx
from unified_planning.model.delta_stn import DeltaSimpleTemporalNetwork

import conflicts
import ozone
import relations
from ozone import Activity, Before, MonotonicTBPMixin, Plan

SIZE = 10_000
EDITS = 200
REPEATS = 5


class Step(MonotonicTBPMixin, Activity):
    pass


class Link(NamedTuple):
    source: int
    target: int
    lower: int = 0
    upper: int | None = None


def generate(size: int, random: Random) -> tuple[list[int], list[Link]]:
    """Each activity follows three of the fifty before it."""
    durations = [random.randint(1, 10) for _ in range(size)]
    links = [
        Link(source, target)
        for target in range(size)
        for source in random.sample(range(max(0, target - 50), target), min(3, target))
    ]
    return durations, links


def with_maximum_lags(durations: list[int], links: list[Link], random: Random) -> list[Link]:
    """A fifth of the links get a maximum. A hidden schedule keeps them all, and many bind."""
    starts = [0] * len(durations)
    for link in links:
        ready = starts[link.source] + durations[link.source] + random.randint(0, 3)
        starts[link.target] = max(starts[link.target], ready)
    return [
        link._replace(upper=starts[link.target] - starts[link.source] - durations[link.source])
        if random.random() < 0.2
        else link
        for link in links
    ]


def build(
    durations: list[int], links: list[Link], order: list[int]
) -> tuple[Plan, dict[int, Step]]:
    plan = Plan()
    with plan.transaction():
        steps = {at: plan.add(Step(f"a{at}", duration=durations[at])) for at in order}
        for source, target, lower, upper in links:
            steps[source].link(steps[target], Before, lower=lower, upper=upper)
    return plan, steps


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    gc.collect()
    began = perf_counter()
    result = work()
    return perf_counter() - began, result


def edit_times(seed: int) -> dict[str, float]:
    random = Random(seed)
    durations, links = generate(SIZE, random)
    targets = [random.randrange(50, SIZE) for _ in range(EDITS)]
    edits = [Link(at - random.randint(1, 50), at, random.randint(0, 30)) for at in targets]
    plan, steps = build(durations, links, list(range(SIZE)))
    last, added = steps[SIZE - 1], []

    def add() -> list[float]:
        answers = []
        for edit in edits:
            added.append(steps[edit.source].link(steps[edit.target], Before, lower=edit.lower))
            answers.append(last.est)
        return answers

    def remove() -> list[float]:
        answers = []
        for relation in added:
            plan.remove(relation)
            answers.append(last.est)
        return answers

    times = {}
    times["add"], ours = timed(add)
    times["remove"], _ = timed(remove)
    times["DeltaSTN"], theirs = timed(delta_stn(durations, links, edits))
    # networkx starts afresh after each edit, so a tenth of them is enough to time it.
    seconds, from_scratch = timed(longest_paths(durations, links, edits[: EDITS // 10]))
    times["networkx"] = 10 * seconds
    if not (ours == theirs and ours[: EDITS // 10] == from_scratch):
        raise SystemExit("the three disagree")
    return times


def delta_stn(durations: list[int], links: list[Link], edits: list[Link]) -> Callable[[], Any]:
    """It gets one point an activity, which is all that fixed durations need."""
    network: Any = DeltaSimpleTemporalNetwork()

    def add(link: Link) -> Any:
        network.add(link.source, link.target, -(durations[link.source] + link.lower))

    def edit_and_read(link: Link) -> Any:
        add(link)
        return network.get_stn_model(SIZE - 1)

    for link in links:
        add(link)
    return lambda: [edit_and_read(link) for link in edits]


def longest_paths(durations: list[int], links: list[Link], edits: list[Link]) -> Callable[[], Any]:
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from((a, b, durations[a]) for a, b, _, _ in links)

    def edit_and_read(link: Link) -> int:
        old = graph.get_edge_data(link.source, link.target, {"weight": 0})["weight"]
        graph.add_edge(
            link.source, link.target, weight=max(old, durations[link.source] + link.lower)
        )
        starts: dict[int, int] = {}
        for node in networkx.topological_sort(graph):
            entering = graph.pred[node].items()
            starts[node] = max((starts[each] + arc["weight"] for each, arc in entering), default=0)
        return starts[SIZE - 1]

    return lambda: [edit_and_read(link) for link in edits]


def shuffled_build_time(size: int, seed: int) -> float:
    random = Random(seed)
    durations, links = generate(size, random)
    links = with_maximum_lags(durations, links, random)
    order = list(range(size))
    random.shuffle(order)
    random.shuffle(links)
    return timed(partial(build, durations, links, order))[0]


def bytes_per_activity() -> float:
    durations, links = generate(SIZE, Random(0))
    tracemalloc.start()
    plan = build(durations, links, list(range(SIZE)))[0]
    gc.collect()
    used = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return used / len(plan)


def import_time(module: str) -> float:
    code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
    return median(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(15))


def main() -> None:
    runs = [edit_times(seed) for seed in range(REPEATS)]
    total = {key: sum(run[key] for run in runs) / REPEATS for key in runs[0]}
    print(f"{EDITS} links on {SIZE:,} activities: {total['add'] * 1000:.1f} ms")
    for peer in ("DeltaSTN", "networkx"):
        print(f"  {peer}: {total[peer] * 1000:.0f} ms, {total[peer] / total['add']:.0f} times ours")
    ratio = total["remove"] / total["add"]
    print(f"  removing them: {total['remove'] * 1000:.1f} ms, {ratio:.2f} times adding them")

    previous = 0.0
    for size in (SIZE, 10 * SIZE, 100 * SIZE)[: 3 if "--million" in sys.argv else 2]:
        seeds = range(REPEATS if size <= 10 * SIZE else 1)
        seconds = median(shuffled_build_time(size, seed) for seed in seeds)
        growth = f", {seconds / previous:.1f} times the last" if previous else ""
        print(f"building {size:,} activities, shuffled, with maximum lags: {seconds:.2f} s{growth}")
        previous = seconds

    print(f"memory: {bytes_per_activity():.0f} bytes an activity, with its three relations")
    for package in (ozone, relations, conflicts):  # as installing does
        compileall.compile_dir(package.__path__[0], quiet=1)
    ours, theirs = import_time("ozone"), import_time("attrs")
    print(f"import ozone: {ours * 1000:.0f} ms, {ours / theirs:.1f} times import attrs")


if __name__ == "__main__":
    main()
