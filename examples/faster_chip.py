"""What a faster chip buys, and what pruning buys: going through the orders of jobs on a machine."""

from itertools import combinations
from math import factorial

from ozone.qualitative import TIU, Net

BUDGET = 300_000  # cycles
SPEED_UP = 1000


def orders(jobs: int, reach: int) -> Net:
    """Two jobs may change places only if they arrived at most `reach` apart."""
    net = Net(jobs)
    for one, other in combinations(range(jobs), 2):
        net.constrain(one, "before after" if other - one <= reach else "before", other)
    return net


chip = TIU()
orders(3, 1).close(chip)  # loads the composition table, which is paid for once


def measure(jobs: int, reach: int) -> int:
    before = chip.cycles
    found = orders(jobs, reach).count_scenarios(tiu=chip)
    print(f"  {jobs:2} jobs: {found:3} orders in {chip.cycles - before:7,} cycles")
    return chip.cycles - before


print("In any order, measured:")
cycles = {jobs: measure(jobs, reach=jobs) for jobs in range(3, 7)}

# An order costs more in a larger net, so this flatters the fast chip.
per_order = cycles[6] // factorial(6)
print(f"Extrapolated, at {per_order} cycles an order:")
for jobs in range(7, 11):
    cycles[jobs] = per_order * factorial(jobs)
    print(f"  {jobs:2} jobs: {factorial(jobs):9,} orders in {cycles[jobs]:13,} cycles")

print("If only neighbours in the queue may change places, measured:")
pruned = {jobs: measure(jobs, reach=1) for jobs in (6, 9, 12, 13)}


def most_jobs(costs: dict[int, int], budget: int) -> int:
    return max(jobs for jobs, cost in costs.items() if cost <= budget)


milliseconds = 1000 * BUDGET // chip.clock
print(f"\nIn {milliseconds} ms the chip gets through {most_jobs(cycles, BUDGET)} jobs.")
print(f"One {SPEED_UP:,} times as fast would get through {most_jobs(cycles, SPEED_UP * BUDGET)}.")
print(f"With the rule, which gives up most orders, the slow one does {most_jobs(pruned, BUDGET)}.")
