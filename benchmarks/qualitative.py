"""Closure and search on Allen nets beside GQR, counting, TSAT, and a few relations in a large plan.

python benchmarks/qualitative.py [--gqr PROGRAM] [--nets N] [PART ...]

PROGRAM is GQR's executable; set GQR_DATA_DIR to its data folder. The nets follow Nebel's models.
Both sides are timed in their own process from reading the file to the verdict, on one thread.
"""

import argparse
import re
import subprocess
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from ozone import LimitReached, Plan, Task
from ozone.qualitative import ALLEN, Net, load_net

GQR_NAMES = {"b": "<", "bi": ">", "eq": "="}
PATIENCE = 30  # seconds; a net that takes longer counts as that


def write_net(
    path: Path, size: int, degree: float, labels: float, seed: int, planted: bool
) -> None:
    """Model A, or if `planted`, model S: each label has a relation that hidden times keep."""
    random = Random(seed)
    hidden: list[Any] = [tuple(sorted(random.sample(range(2 * size), 2))) for _ in range(size)]
    lines = [f"{size - 1} #net"]
    for one, other in random.sample([*combinations(range(size), 2)], round(size * degree / 2)):
        first = ALLEN.between(hidden[one], hidden[other]) if planted else random.randrange(13)
        names = (
            GQR_NAMES.get(name, name)
            for at, name in enumerate(ALLEN.relations)
            if at == first or random.random() < (labels - 1) / 12
        )
        lines.append(f"{one} {other} ( {' '.join(names)} )")
    path.write_text("\n".join([*lines, ".", ""]))


def ours(path: Path, work: Callable[[Net], object]) -> tuple[float, bool | None]:
    began = perf_counter()
    try:
        verdict = bool(work(load_net(path)))
    except LimitReached:
        return PATIENCE, None
    return perf_counter() - began, verdict


def theirs(program: str, path: Path, *command: str) -> tuple[float, bool | None]:
    try:
        done = subprocess.run(
            [program, *command, "-C", "allen", path],
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
    except subprocess.TimeoutExpired:
        return PATIENCE, None
    found: Any = re.search(r"#net: ([01]).*time: ([\d.]+)", done.stdout, re.DOTALL)
    return float(found[2]), found[1] == "1"


def compare(options: Any, title: str, model: Any, works: dict[str, Any], *command: str) -> None:
    size, degree, planted = model
    times: dict[str, list[float]] = {name: [] for name in (*works, "GQR")}
    for seed in range(options.nets):
        write_net(options.file, size, degree, 6.5, seed, planted)
        results = {name: ours(options.file, work) for name, work in works.items()}
        results |= {"GQR": theirs(options.gqr, options.file, *command)} if options.gqr else {}
        if {verdict for _, verdict in results.values()} >= {True, False}:
            raise SystemExit(f"the verdicts differ on {title}, seed {seed}")
        for name, (seconds, _) in results.items():
            times[name].append(seconds)
    for name, own in times.items():
        if own:
            late = own.count(PATIENCE)
            print(
                f"{title}, {name}: median {median(own):.3f} s, total {sum(own):.1f} s, {late} late"
            )


def closure(options: Any) -> None:
    compare(options, "closure of S(1000, 10)", (1000, 10, True), {"Ozone": Net.close}, "pc")


def search(options: Any) -> None:
    works = {
        method: lambda net, method=method: net.solve(PATIENCE, method=method)
        for method in ("search", "auto")
    }
    for size in (80, 100):
        compare(options, f"A({size}, 10)", (size, 10, False), works, "c", "-c", "horn")


def tsat(options: Any) -> None:
    for size, degree, labels in ((80, 0.75 * 79, 9.5), (500, 10, 6.5)):
        for method in ("tsat", "auto", "search"):
            times = []
            for seed in range(options.nets * 5 if method != "search" else 3):
                write_net(options.file, size, degree, labels, seed, True)
                seconds, solved = ours(options.file, lambda net: net.solve(10, method=method))  # noqa: B023
                times.append(seconds if solved else float("inf"))
            share = f"{sum(each <= 10 for each in times)} of {len(times)} within 10 s"
            print(
                f"S({size}, {degree:.0f}, {labels}), {method}: {share}, "
                f"median {median(times):.2f} s, most {max(times):.2f} s"
            )


def count(_: Any) -> None:
    for duration in ((1, None), 3):
        began, plan = perf_counter(), Plan()
        orders = [plan.add(Task(f"order {at}", duration=duration)) for at in range(9)]
        plan.add(Task("day")).enclose(*orders)
        for one, other in combinations(orders, 2):
            one.relate(other, "b bi")
        total = plan.net().count_scenarios()
        print(
            f"9 orders that last {duration}: {total:,} scenarios in {perf_counter() - began:.2f} s"
        )


def large(_: Any) -> None:
    """The same 50 related activities, alone and beside chains of others."""
    for size in (50, 100_000):
        plan, random = Plan(), Random(0)
        with plan.transaction():
            tasks = [plan.add(Task(f"a{at}", duration=(2, 9), deadline=900)) for at in range(size)]
            for at in range(50, size - 1):
                if at % 50:
                    tasks[at].link(tasks[at + 1])
        began = perf_counter()
        pairs = random.sample([*combinations(tasks[:50], 2)], 150)
        added = [one.relate(other, "b bi m mi o") for one, other in pairs]
        middle = perf_counter()
        for relation in added:
            plan.remove(relation)
        adding, removing = (middle - began) / 0.15, (perf_counter() - middle) / 0.15
        print(f"{size:,} activities: {adding:.1f} ms to add, {removing:.1f} to remove")


def main() -> None:
    parts = {each.__name__: each for each in (closure, search, tsat, count, large)}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--gqr")
    parser.add_argument("--nets", type=int, default=20)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        options.file = Path(folder, "net.csp")
        for name in options.parts:
            parts[name](options)


if __name__ == "__main__":
    main()
