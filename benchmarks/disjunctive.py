"""Choices of ranges: the search beside Z3, a large plan, and Schwalb's comparisons of propagators.

python benchmarks/disjunctive.py [--nets N] [--plot FOLDER] [PART ...]

The nets follow his model: each constraint is `k` ranges in [-R, R] that cover a share of it, the
tightness. Both sides are timed on one thread: Ozone from the list of constraints to checked times,
and Z3 for its `check` alone.
"""

import argparse
from collections import defaultdict
from contextlib import suppress
from itertools import combinations, count, islice, pairwise
from math import inf
from pathlib import Path
from random import Random
from statistics import mean, median
from time import perf_counter
from typing import Any

from ozone import Conflict, LimitReached, Plan, Task
from ozone.disjunctive import MetricNet

Constraints = list[tuple[int, int, list[tuple[int, int]]]]
Curves = dict[str, dict[str, dict[float, float]]]  # by measure, method and place on the axis

PATIENCE = 20  # seconds; a net that takes longer counts as that
# The tightness at which half have a solution. For 32 points the peak is so steep that its flanks
# are measured too.
TRANSITIONS = ((12, (0.53,)), (20, (0.635,)), (32, (0.66, 0.74)), (32, (0.71,)))


def drawn(
    points: int, tightness: float, seed: int, edges: int = 0, k: int = 3, reach: int = 500
) -> Constraints:
    random, pairs = Random(seed), list(combinations(range(points), 2))

    def parts(total: int, number: int) -> list[int]:
        return [
            b - a
            for a, b in pairwise([0, *sorted(random.sample(range(1, total), number - 1)), total])
        ]

    constraints = []
    for one, other in random.sample(pairs, edges) if edges else pairs:
        covered, time, ranges = round(2 * reach * tightness), -reach - 1, []
        for width, gap in zip(
            parts(covered, k), parts(2 * reach - covered + 2, k + 1), strict=False
        ):
            ranges.append((time + gap, time + gap + width - 1))
            time += gap + width
        constraints.append((one, other, ranges))
    return constraints


def net_of(points: int, constraints: Constraints) -> MetricNet:
    net = MetricNet(points)
    for each in constraints:
        net.limit(*each)
    return net


def ours(points: int, constraints: Constraints) -> tuple[float, bool | None]:
    began = perf_counter()
    try:
        verdict = net_of(points, constraints).solve(PATIENCE) is not None
    except LimitReached:
        return PATIENCE, None
    return perf_counter() - began, verdict


def theirs(points: int, constraints: Constraints) -> tuple[float, bool | None]:
    import z3

    times, solver = [z3.Int(f"x{at}") for at in range(points)], z3.SolverFor("QF_IDL")
    solver.set(timeout=1000 * PATIENCE)
    for one, other, ranges in constraints:
        difference = times[other] - times[one]
        solver.add(z3.Or([z3.And(difference >= low, difference <= high) for low, high in ranges]))
    began, verdict = perf_counter(), solver.check()
    return perf_counter() - began, None if verdict == z3.unknown else verdict == z3.sat


def beside_z3(options: Any) -> None:
    for points, tightnesses in TRANSITIONS:
        nets = [
            drawn(points, tightnesses[seed % len(tightnesses)], seed)
            for seed in range(options.nets)
        ]
        results = [(ours(points, each), theirs(points, each)) for each in nets]
        if any({own[1], peer[1]} == {True, False} for own, peer in results):
            raise SystemExit(f"the verdicts differ at {points} points")
        own, peer = (median(each[side][0] for each in results) for side in (0, 1))
        late = [sum(each[side][1] is None for each in results) for side in (0, 1)]
        solved = sum(each[0][1] is True for each in results)
        print(
            f"{points} points at {tightnesses}, {solved} of {len(nets)} solvable: "
            f"Ozone {own:.4f} s, Z3 {peer:.4f} s, {peer / own:.1f} times; late {late}"
        )


def large(_: Any) -> None:
    seconds = []
    for seed in range(5):
        random, plan = Random(seed), Plan()
        with plan.transaction():
            tasks = [
                plan.add(Task(f"a{at}", duration=random.randint(1, 9))) for at in range(10_000)
            ]
            for at, task in enumerate(tasks):
                for earlier in random.sample(tasks[max(0, at - 50) : at], min(at, 3)):
                    earlier.link(task)
        while len(plan.relations) < 29_994 + 20:
            one, other = tasks[(at := random.randrange(9_800))], tasks[at + random.randint(1, 200)]
            lag = int(other.est - one.eft)  # the earliest times fall into a gap
            with suppress(Conflict):
                one.link(
                    other, ranges=[(lag - 30, lag - 3), (lag + 5, lag + 8), (lag + 40, lag + 60)]
                )
        began = perf_counter()
        plan.solve()
        seconds.append(perf_counter() - began)
    print(
        f"10,000 activities, 20 choices: median {median(seconds):.2f} s, most {max(seconds):.2f} s"
    )


def _curves() -> Curves:
    return defaultdict(lambda: defaultdict(dict))


def fragmentation(options: Any) -> None:
    """On nets that have a solution: of narrow ranges, and then of wide ones."""
    for name, tightness, edges in (("fragmentation", 0.002, 10), ("", 0.95, 20)):
        curves = _curves()
        for k in (2, 3, 4, 6, 8):
            nets = (net_of(10, drawn(10, tightness, seed, edges, k, 10**6)) for seed in count())
            solvable = list(islice((net for net in nets if net.solve()), options.nets // 2))
            for method in ("pc", "dpc", "ult", "lpc"):
                began, sizes = perf_counter(), [_fragments(net, method) for net in solvable]
                curves["share stopped at a limit"][method][k] = mean(each is None for each in sizes)
                curves["most ranges on a pair, if not"][method][k] = max(n or 1 for n in sizes)
                curves["seconds"][method][k] = (perf_counter() - began) / len(sizes)
        report(options, name, "ranges to a constraint", curves)


def _fragments(net: MetricNet, method: str) -> int | None:
    try:
        net.propagate(method, 5)
    except LimitReached:
        return None
    return max(len(net.ranges(*pair)) for pair in combinations(net.points, 2))


def accuracy(options: Any) -> None:
    curves = _curves()
    for edges in (100, 125, 150, 175, 200, 225, 250, 300):
        nets = [net_of(32, drawn(32, 0.45, seed, edges)) for seed in range(options.nets)]
        impossible = [net for net in nets if net.solve() is None]
        curves["share with no solution"]["search"][edges] = len(impossible) / len(nets)
        for method in ("ult", "dlpc", "plpc", "lpc"):
            began = perf_counter()
            refuted = sum(not net.propagate(method) for net in nets)
            curves["share with no solution"][method][edges] = refuted / len(nets)
            curves["seconds"][method][edges] = (perf_counter() - began) / len(nets)
            curves["revisions"][method][edges] = mean(net.revisions for net in nets)
    report(options, "accuracy", "constraints on 32 points", curves)


def dead_ends(options: Any) -> None:
    curves = _curves()
    for tightness in (0.4, 0.45, 0.5, 0.53, 0.56, 0.6, 0.7):
        nets = [net_of(12, drawn(12, tightness, seed)) for seed in range(options.nets)]
        for method in ("ult", "lpc", "search"):
            began = perf_counter()
            solved = sum(net.solve(inf, method=method) is not None for net in nets)
            curves["share with a solution"][method][tightness] = solved / len(nets)
            curves["dead ends"][method][tightness] = mean(net.dead_ends for net in nets)
            curves["seconds"][method][tightness] = (perf_counter() - began) / len(nets)
    report(options, "dead_ends", "tightness, on 12 points", curves)


def report(options: Any, name: str, axis: str, curves: Curves) -> None:
    for measure, methods in curves.items():
        for method, values in methods.items():
            print(
                f"{measure}, {method}: " + ", ".join(f"{at}: {n:.3g}" for at, n in values.items())
            )
    if options.plot and name:
        from matplotlib.figure import Figure

        figure = Figure((10, 2.8), layout="constrained")
        colours = {
            method: f"C{at}"
            for at, method in enumerate({m: 0 for each in curves.values() for m in each})
        }
        for axes, (measure, methods) in zip(
            figure.subplots(1, len(curves)), curves.items(), strict=True
        ):
            for method, values in methods.items():
                axes.plot(
                    list(values), list(values.values()), ".-", color=colours[method], label=method
                )
            axes.set(xlabel=axis, title=measure, yscale="linear" if "share" in measure else "log")
        figure.axes[0].legend()
        figure.savefig(options.plot / f"{name}.png", dpi=90, metadata={"Software": None})


def main() -> None:
    parts = {each.__name__: each for each in (beside_z3, large, fragmentation, accuracy, dead_ends)}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--nets", type=int, default=20)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    for name in options.parts:
        parts[name](options)


if __name__ == "__main__":
    main()
