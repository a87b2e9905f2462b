"""Risk on a project of 120 activities and four resources, on one worker and on two.

python benchmarks/risk.py [--runs N]

Each time is the least of five, for the whole of `plan.risk`: the baseline schedule, starting the
processes, and the runs. Those on Dask leave out starting its cluster.
"""

import argparse
from collections.abc import Callable
from functools import partial
from random import Random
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
    times = []
    for _ in range(5):
        began = perf_counter()
        work()
        times.append(perf_counter() - began)
    return min(times)


def main() -> None:
    from distributed import Client

    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, nargs="*", default=[10_000, 50_000])
    plan = project()
    for runs in parser.parse_args().runs:
        one, two = (timed(partial(plan.risk, runs, workers=each)) for each in (1, 2))
        print(
            f"{runs:,} runs: {one:.2f} s on one worker, {two:.2f} s on two; {one / two:.2f} times"
        )
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        seconds = timed(partial(plan.risk, 10_000, executor=client.get_executor(pure=False)))
    print(f"10,000 runs on a local Dask cluster of two: {seconds:.2f} s")
    began = perf_counter()
    plan.risk(10, policy="repair", workers=1)
    print(f"a run with the policy 'repair': {(perf_counter() - began) / 10:.2f} s")


if __name__ == "__main__":
    main()
