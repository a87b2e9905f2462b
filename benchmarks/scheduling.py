"""The mean gap to the best known makespans, beside OR-Tools CP-SAT with the same time and workers.

python benchmarks/scheduling.py DATA [FAMILY ...] [--no-peer] [--each] [--seconds S] [--seed N]

DATA holds a folder for each family, with its instances and an `answers.csv` whose columns are
`file,status,lower,upper`. The gap is measured from `upper`.
"""

import argparse
import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from time import perf_counter
from typing import Any

from ozone import Conflict, LimitReached, Plan, load

FAMILIES = ("rcpsp", "jobshop", "fjsp", "rcpsp-max", "multimode")
WORKERS = 2
IMPOSSIBLE, UNSOLVED = "impossible", "unsolved"

Outcome = tuple[int | str, bool]  # a makespan, and whether it is proved


def ours(plan: Plan, seconds: float, seed: int) -> Outcome:
    try:
        schedule = plan.schedule(seconds, workers=WORKERS, seed=seed)
    except Conflict:
        return IMPOSSIBLE, True
    except LimitReached:
        return UNSOLVED, False
    return schedule.makespan, schedule.optimal


def cp_sat(plan: Plan, seconds: float, seed: int) -> Outcome:
    """The usual model, with optional intervals for modes. Building it is not timed."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    jobs: list[Any] = plan.top_level
    horizon = sum(max(way.min_duration for way in job.children or [job]) for job in jobs)
    horizon += sum(max(0, relation.lower or 0) for relation in plan.relations)
    makespan = model.new_int_var(0, horizon, "")
    points = {job: [model.new_int_var(0, horizon, "") for _ in range(2)] for job in jobs}
    demands: dict[Any, list[tuple[Any, Any, int]]] = {each: [] for each in plan.resources}
    for job, (start, finish) in points.items():
        model.add(makespan >= finish)
        ways = {way: model.new_bool_var("") for way in job.children or [job]}
        model.add_exactly_one(ways.values())
        model.add(finish == start + sum(way.min_duration * taken for way, taken in ways.items()))
        for way, taken in ways.items():
            interval = model.new_optional_fixed_size_interval_var(
                start, way.min_duration, taken, ""
            )
            for resource, amount in way.uses.items():
                if way.min_duration or resource.consumable:
                    demands[resource].append((interval, taken, amount))
    for each in plan.relations:
        tail, head = points[each.source][each.source_point], points[each.target][each.target_point]
        model.add(head >= tail + each.lower)
    for resource, uses in demands.items():
        intervals, amounts = [use[0] for use in uses], [use[2] for use in uses]
        if resource.consumable:
            model.add(sum(amount * taken for _, taken, amount in uses) <= resource.capacity)
        elif resource.capacity == 1 and max(amounts, default=0) == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, amounts, resource.capacity)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    solver.parameters.random_seed = seed
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return round(solver.objective_value), status == cp_model.OPTIMAL
    return (IMPOSSIBLE, True) if status == cp_model.INFEASIBLE else (UNSOLVED, False)


def measure(folder: Path, solve: Callable[[Plan], Outcome], each: bool) -> str:
    gaps, proofs, unsolved = [], 0, 0
    rows = list(csv.DictReader((folder / "answers.csv").read_text().splitlines()))
    for row in rows:
        began = perf_counter()
        try:
            plan = load(folder / row["file"], "jobshop" if folder.name == "jobshop" else None)
            began = perf_counter()
            found, is_proved = solve(plan)
        except Conflict:
            found, is_proved = IMPOSSIBLE, True
        if contradicts(row, found, is_proved):
            raise SystemExit(f"{row} is contradicted by {found}")
        seconds = perf_counter() - began
        proofs += is_proved
        unsolved += found == UNSOLVED
        if isinstance(found, int) and row["upper"]:
            gaps.append(found / int(row["upper"]) - 1)
        if each:
            known, proof = row["upper"] or row["status"], "proved" if is_proved else ""
            print(f"  {row['file']:18} {known:>10} {found:>10} {seconds:5.2f} s {proof}")
    return f"gap {mean(gaps):6.2%}, {proofs} of {len(rows)} proved, {unsolved} unsolved"


def contradicts(row: dict[str, str], found: int | str, is_proved: bool) -> bool:
    if not isinstance(found, int):
        return found == IMPOSSIBLE and row["status"] != "infeasible"
    too_long = is_proved and found > int(row["upper"] or found)
    return row["status"] == "infeasible" or found < int(row["lower"] or 0) or too_long


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("families", nargs="*", default=FAMILIES)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--each", action="store_true", help="print a line for each file")
    options = parser.parse_args()
    solvers = {"Ozone": ours} if options.no_peer else {"Ozone": ours, "CP-SAT": cp_sat}
    for family in options.families:
        for name, solver in solvers.items():
            solve = partial(solver, seconds=options.seconds, seed=options.seed)
            print(
                f"{family:10} {name:7} {measure(options.data / family, solve, options.each)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
