"""A million edits on one plan, with the memory that the process holds along the way.

python benchmarks/endurance.py [NUMBER]

The plan has every formalism in it and keeps its size. Each round adds a part under new names, edits
it, tries what-ifs, and takes an old part away; some edits are refused.
"""

import gc
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from time import perf_counter

from ozone import Clock, Conflict, Connective, Plan, Resource, SameStart, Task
from ozone.calendars import Calendar

PARTS = 4
EDITS = 100  # in a round


def rounds() -> Iterator[None]:
    plan, parts = Plan(clock=Clock("2027-01-04")), deque[tuple[Task, Resource]]()
    office, crane = Calendar("office", "9-17"), plan.add(Resource("crane"))
    plan.enforce("begin(I) - end(P) in [0, 500] :- pour(S, P), inspection(S, I).")
    hub = plan.add(Task("hub", duration=1))
    for n in count():
        crew = plan.add(Resource(f"crew {n}", 2, unavailable=[(n % 50, n % 50 + 2)]))
        part = plan.add(Task(f"part {n}", connective=Connective.AND))
        a = plan.add(Task(f"a {n}", duration=3, uses={crane: 1, crew: 1}), part)
        b = plan.add(Task(f"b {n}", duration=(2, 4), calendar=office), part)
        either = plan.add(Task(f"either {n}", connective=Connective.OR), part)
        x = plan.add(Task(f"x {n}", duration=2), either)
        plan.add(Task(f"z {n}", duration=12), either)
        plan.add(Task(f"y {n}", duration=9), either)
        hub.link(a, ranges=[(n % 7, n % 7 + 1), (20, None)])
        lag = a.link(b, SameStart, 1 + n % 5, unit="business_day")
        b.relate(either, "before meets overlaps")
        hub.relate(b, "before contains")
        for step in range(40):
            a.update(release=(n + step) % 100)
            x.update(duration=1 + step % 5)
        lag.update(lower=n % 3)
        a.update(facts={"pour": n})
        b.update(facts={"inspection": n})
        with plan.what_if():
            a.schedule()
        with suppress(Conflict):
            x.update(deadline=0, release=5)
            part.deadline = 1
        parts.append((part, crew))
        for old in parts.popleft() if len(parts) > PARTS else ():
            plan.remove(old)
        yield


def held() -> tuple[float, int]:
    """MiB that are resident, on Linux, and Python's blocks of memory."""
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * 4096 / 2**20, sys.getallocatedblocks()


if __name__ == "__main__":
    total, stream, began = int((*sys.argv, "1000000")[1]), rounds(), perf_counter()
    for tenth in range(1, 11):
        deque(islice(stream, total // EDITS // 10), 0)
        size, blocks = held()
        print(
            f"{tenth * total // 10:>9,} edits: {size:.1f} MiB, {blocks:,} blocks, "
            f"{perf_counter() - began:.0f} s",
            flush=True,
        )
