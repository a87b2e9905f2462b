"""How little a repair moves, beside the right shift and CP-SAT; and how fast a local one is.

python benchmarks/repair.py [DATA] [--no-peer]

DATA holds the folder `rcpsp`. Each schedule there meets overruns and outages. Without DATA it times
local repairs in large plans.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from typing import Any

from ozone import Plan, Resource, Task, load
from ozone.repair import Event, NewDuration, Outage, ShiftRight

WORKERS = 2


def upsets(plan: Plan, random: Random) -> Iterator[tuple[str, Event, int]]:
    """Each with its `now`. Work takes half as long again and 2 more; an outage lasts a tenth."""
    work: list[Any] = [each for each in plan if getattr(each, "duration", 0)]
    end = max(each.scheduled[1] for each in work)
    late = random.choice([each for each in work if each.scheduled[0] < end // 2])
    overrun = NewDuration(late, late.duration * 3 // 2 + 2)
    yield "overrun, under way", overrun, late.scheduled[0] + 1
    yield "overrun, foreseen", overrun, 0
    now, resource = random.randrange(end // 2), random.choice(plan.resources)
    running = (each for each in work if each.scheduled[0] < now and resource in each.uses)
    opens = max([now, *(each.scheduled[1] for each in running)])
    outage = Outage(resource, opens, opens + end // 10 + 1)
    yield "outage, at once", outage, now
    yield "outage, foreseen", outage, 0


def cp_sat_moves(plan: Plan, event: Any, now: int, shifted: Any) -> int:
    """In a second, within the right shift's makespan and with it as the hint."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    jobs: list[Any] = plan.activities
    lengths = {job: shifted[job][1] - shifted[job][0] for job in jobs}
    starts, moved = {}, []
    for job in jobs:
        old = job.scheduled[0]
        window = (old, old) if old < now else (now, shifted.makespan - lengths[job])
        starts[job] = model.new_int_var(*window, "")
        moved.append(model.new_bool_var(""))
        model.add(starts[job] == old).only_enforce_if(~moved[-1])
        model.add_hint(starts[job], shifted[job][0])
        model.add_hint(moved[-1], shifted[job][0] != old)
    for each in plan.relations:
        model.add(starts[each.target] >= starts[each.source] + lengths[each.source])
    for resource in plan.resources:
        uses = [(starts[job], lengths[job], job.uses.get(resource, 0)) for job in jobs]
        if getattr(event, "resource", None) is resource:
            uses.append((event.start, event.end - event.start, resource.capacity))
        intervals = [model.new_fixed_size_interval_var(at, length, "") for at, length, _ in uses]
        model.add_cumulative(intervals, [amount for _, _, amount in uses], resource.capacity)
    model.minimize(sum(moved))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = 1, WORKERS
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return int(solver.objective_value + 0.5)
    return sum(shifted[job][0] != job.scheduled[0] for job in jobs)


def count_moves(folder: Path, peer: bool) -> None:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for path in sorted(folder.glob("*.sm")):
        plan = load(path)
        plan.schedule(workers=1, iterations=40).apply()
        for kind, event, now in upsets(plan, Random(path.name)):
            shift = plan.repair(event, now, strategies=[ShiftRight()])
            repair = plan.repair(event, now, workers=WORKERS)
            if len(repair.moves) > len(shift.moves) or repair.makespan > shift.makespan:
                raise SystemExit(f"{path.name}: worse than the right shift after {event}")
            counts = {"right shift": len(shift.moves), "Ozone": len(repair.moves)}
            if peer:
                counts["CP-SAT"] = cp_sat_moves(plan, event, now, shift.schedule())
            totals[kind].update(counts)
    for kind, total in (*totals.items(), ("all", sum(totals.values(), Counter[str]()))):
        shares = (f"{name} {n} ({n / total['right shift']:.0%})" for name, n in total.items())
        print(f"{kind}: {', '.join(shares)}")


def programme(size: int, random: Random) -> Plan:
    """Jobs of ten steps that come in steadily to twenty machines, which are 70% busy."""
    plan = Plan()
    with plan.transaction():
        machines = [plan.add(Resource(f"m{number}")) for number in range(20)]
        for job in range(size // 10):
            previous = None
            for step, machine in enumerate(random.sample(machines, 10)):
                task = Task(
                    f"{job}.{step}",
                    duration=random.randint(1, 10),
                    uses={machine: 1},
                    release=4 * job,
                )
                plan.add(task)
                if previous:
                    previous.link(task)
                previous = task
    return plan


def time_local_events() -> None:
    for size in (2_000, 10_000, 100_000):
        random = Random(0)
        plan = programme(size, random)
        began = perf_counter()
        first = plan.schedule(callback=lambda _: True)
        print(f"{size:,} activities: a first schedule in {perf_counter() - began:.2f} s")
        first.apply()
        seconds, moves = [], []
        for task in random.sample(plan.activities, 15):
            late: Any = task
            began = perf_counter()
            repair = plan.repair(NewDuration(late, late.duration + 3), late.scheduled[0] + 1)
            repair.apply()
            seconds.append(perf_counter() - began)
            moves.append(len(repair.moves))
            repair.undo()
        times = f"median {median(seconds) * 1000:.0f} ms, most {max(seconds) * 1000:.0f} ms"
        print(
            f"  an overrun of 3, repaired and applied: {times}; {min(moves)} to {max(moves)} moves"
        )


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    if options.data:
        count_moves(options.data / "rcpsp", not options.no_peer)
    else:
        time_local_events()


if __name__ == "__main__":
    main()
