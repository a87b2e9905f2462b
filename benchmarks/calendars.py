"""Granularities beside AC-3 on explicit sets, and working calendars beside none.

python benchmarks/calendars.py
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from random import Random
from statistics import median
from typing import Any, NamedTuple

from propagation import EDITS, SIZE, generate, timed

from ozone import Clock, Conflict, Plan, SameStart, Task
from ozone.calendars import Calendar

NODES, DENSITY, NETWORKS = 50, 0.05, 5
ORIGIN = datetime(2027, 1, 4)
HORIZON = 24 * 365 * 12  # in hours; explicit sets need one
WIDTHS = {  # of the ranges that are drawn
    "hour": 200,
    "day": 20,
    "week": 6,
    "month": 3,
    "quarter": 2,
    "year": 1,
    "bhday": 15,
    "business_day": 15,
    "business_week": 6,
    "business_month": 3,
}


class Arc(NamedTuple):
    source: int
    target: int
    low: int
    high: int
    unit: str


def events() -> tuple[Plan, list[Task]]:
    plan = Plan(clock=Clock(ORIGIN))
    return plan, [plan.add(Task(f"n{at}", duration=0, deadline=HORIZON - 1)) for at in range(NODES)]


def link(nodes: list[Task], arc: Arc) -> None:
    nodes[arc.source].link(nodes[arc.target], SameStart, arc.low, arc.high, unit=arc.unit)


def network(units: Sequence[str], random: Random) -> list[Arc]:
    """As Bettini, Mascetti and Pupillo make theirs: each new node gets a random arc that keeps the
    network consistent, and further arcs are what the solver derived, relaxed.
    """
    (plan, nodes), arcs = events(), []

    def keeps(arc: Arc) -> bool:
        try:
            link(nodes, arc)
        except Conflict:
            return False
        arcs.append(arc)
        return True

    for target in range(1, NODES):
        while True:
            unit = random.choice(units)
            low = random.randint(-WIDTHS[unit], WIDTHS[unit])
            if keeps(
                Arc(
                    random.randrange(target),
                    target,
                    low,
                    low + random.randint(0, WIDTHS[unit]),
                    unit,
                )
            ):
                break
    tight = plan.tighten()
    while len(arcs) < DENSITY * NODES * (NODES - 1) / 2:
        (source, target), unit = random.sample(range(NODES), 2), random.choice(units)
        if lags := tight.between(nodes[source], nodes[target], unit, SameStart):
            keeps(
                Arc(
                    source,
                    target,
                    int(lags[0]) - random.randint(0, 2),
                    int(lags[1]) + random.randint(0, 2),
                    unit,
                )
            )
    return arcs


def bounds(arcs: list[Arc]) -> tuple[float, Plan]:
    """The time to add the arcs and propagate."""
    plan, nodes = events()

    def add() -> None:
        with plan.transaction():
            for arc in arcs:
                link(nodes, arc)

    return timed(add)[0], plan


@cache
def granule_of(unit: str) -> list[int | None]:
    keys: dict[str, Callable[[datetime], Any]] = {
        "hour": lambda time: time,
        "day": datetime.toordinal,
        "week": lambda time: (time.toordinal() - 1) // 7,
        "month": lambda time: (time.year, time.month),
        "quarter": lambda time: (time.year, (time.month - 1) // 3),
        "year": lambda time: time.year,
    }
    key, index = keys["day" if unit == "bhday" else unit.removeprefix("business_")], {}  # type: ignore[var-annotated]

    def is_covered(time: datetime) -> bool:
        return unit in keys or (time.weekday() < 5 and (unit != "bhday" or 9 <= time.hour < 17))

    times = (ORIGIN + timedelta(hours=tick) for tick in range(HORIZON))
    return [index.setdefault(key(time), len(index)) if is_covered(time) else None for time in times]


def explicit_sets(arcs: list[Arc]) -> list[tuple[int, int]]:
    domains = [list(range(HORIZON)) for _ in range(NODES)]
    arcs = arcs + [Arc(b, a, -high, -low, unit) for a, b, low, high, unit in arcs]
    queue = deque(arcs)
    while queue:
        source, target, low, high, unit = queue.popleft()
        index = granule_of(unit)
        known = sorted({each for time in domains[source] if (each := index[time]) is not None})
        reached = {
            each
            for each in range(known[0] + low, known[-1] + high + 1)
            if (at := bisect_left(known, each - high)) < len(known) and known[at] <= each - low
        }
        if len(kept := [time for time in domains[target] if index[time] in reached]) < len(
            domains[target]
        ):
            domains[target] = kept
            queue += [arc for arc in arcs if arc.source == target and arc not in queue]
    return [(each[0], each[-1]) for each in domains]


def granularities() -> None:
    medians = {}
    for units in (["hour", "day"], ["day", "month", "year"], list(WIDTHS)):
        networks = [network(units, Random(seed)) for seed in range(NETWORKS)]
        medians[len(units)] = median(bounds(arcs)[0] for arcs in networks for _ in range(5))
        print(f"bounds with {', '.join(units)}: {medians[len(units)] * 1000:.1f} ms")
    print(f"  day, month and year cost {medians[3] / medians[2]:.2f} times hour and day")
    plans = [bounds(arcs)[1] for arcs in networks]
    print(
        f"the full solver, with all ten: {median(timed(plan.tighten)[0] for plan in plans):.2f} s"
    )
    for unit in WIDTHS:
        granule_of(unit)
    seconds, theirs = timed(partial(explicit_sets, networks[0]))
    if theirs != [plans[0].bounds(node)[:2] for node in plans[0]]:
        raise SystemExit("the two disagree")
    print(
        f"AC-3 on explicit sets: {seconds:.1f} s, {seconds / bounds(networks[0])[0]:.0f} times ours"
    )


def large_plan(calendar: Calendar | None, seed: int) -> tuple[float, float]:
    """The times to build a plan, and to add links and read a bound after each."""
    random = Random(seed)
    durations, links = generate(SIZE, random)
    plan = Plan(clock=Clock(ORIGIN, "hour", "Europe/Berlin"), calendar=calendar)
    steps: list[Task] = []

    def build() -> None:
        with plan.transaction():
            steps.extend(plan.add(Task(f"a{at}", duration=n)) for at, n in enumerate(durations))
            for source, target, _, _ in links:
                steps[source].link(steps[target])

    def edit() -> list[float]:
        answers = []
        for target in random.sample(range(50, SIZE), EDITS):
            lag, unit = random.randint(0, 30), "working" if calendar else None
            steps[target - random.randint(1, 50)].link(steps[target], lower=lag, unit=unit)
            answers.append(steps[-1].est)
        return answers

    return timed(build)[0], timed(edit)[0]


def calendars() -> None:
    office = Calendar("office", "08-12, 13-17", holidays="DE")
    runs = [(large_plan(None, seed), large_plan(office, seed)) for seed in range(NETWORKS)]
    for at, what in enumerate((f"building {SIZE:,} activities", f"{EDITS} links")):
        plain, working = (median(run[side][at] for run in runs) for side in (0, 1))
        print(f"{what}: {working:.2f} s on a calendar, {working / plain:.1f} times {plain:.2f} s")


if __name__ == "__main__":
    granularities()
    calendars()
