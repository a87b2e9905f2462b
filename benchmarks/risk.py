"""Risk on a project of 120 activities and four resources, on one worker and on two.

python benchmarks/risk.py [--runs N]

Each time is for the whole of `plan.risk`: the baseline schedule, starting the processes, and the
runs. One worker and two take turns, since the machine's speed drifts, and the figures are medians.
Those on Dask leave out starting its cluster.
"""

import argparse
from collections.abc import Callable
from functools import partial
from random import Random
from statistics import median
from time import perf_counter

from ozone import Plan, Resource, Task


def project() -> Plan:
    random, plan = Random(0), Plan()
    pools = [Resource(f"pool {at}", 20) for at in range(4)]
    for at in range(120):
        least = random.randint(1, 10)
        uses = {each: random.randint(1, 10) for each in random.sample(pools, random.randint(1, 4))}
        task = plan.add(Task(str(at), duration=(least, 2 * least), uses=uses))
        for other in random.sample(range(at), min(at, 2)):
            plan[str(other)].link(task)
    return plan


def timed(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def main() -> None:
    from distributed import Client

    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=10_000)
    plan, runs = project(), parser.parse_args().runs
    pairs = [[timed(partial(plan.risk, runs, workers=each)) for each in (1, 2)] for _ in range(11)]
    one, two = map(median, zip(*pairs, strict=True))
    ratios = sorted(one / two for one, two in pairs)
    print(f"{runs:,} runs: {one:.2f} s on one worker, {two:.2f} s on two")
    print(f"that is {median(ratios):.2f} times, from {ratios[0]:.2f} to {ratios[-1]:.2f}")
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        work = partial(plan.risk, runs, executor=client.get_executor(pure=False))
        seconds = median(timed(work) for _ in range(5))
    print(f"{runs:,} runs on a local Dask cluster of two: {seconds:.2f} s")
    seconds = timed(partial(plan.risk, 10, policy="repair", workers=1))
    print(f"a run with the policy 'repair': {seconds / 10:.2f} s")


if __name__ == "__main__":
    main()
