"""The stated limits, each tried in a process with a cap on its memory and its time.

python benchmarks/limits.py [WORD]

A case ends in an answer or in one of Ozone's errors. Any other end is a fault.
"""

import json
import os
import resource
import sys
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from ozone import Clock, Direction, OzoneError, Plan, Resource, SameStart, Task, load, save
from ozone.calendars import Calendar, closures_in
from ozone.datalog import Program
from ozone.disjunctive import MetricNet
from ozone.qualitative import TIU, Calculus, Net

MEMORY = 4 * 2**30
SECONDS = 120
LARGEST = 2**53


def chain(count: int, plan: Plan | None = None, **settings: Any) -> Plan:
    plan = Plan() if plan is None else plan
    with plan.transaction():
        for one, other in pairwise([plan.add(Task(str(at), **settings)) for at in range(count)]):
            one.link(other)
    return plan


def written(name: str, text: str) -> Path:
    (path := Path(name)).write_text(text)
    return path


def sparse_file() -> None:
    os.truncate(path := written("plan.json", "{"), 257 * 2**20)
    load(path)


def nested(levels: int) -> None:
    opening = "".join(f'[{{"name": "{at}", "all_of": ' for at in range(levels - 1))
    tree = opening + '[{"name": "leaf"}]' + "}]" * (levels - 1)
    load(written("plan.json", f'{{"format": "ozone-plan/1", "activities": {tree}}}'))


def endless_hooks() -> None:
    class Odd(Task):
        def compute_start(self, time: Any, direction: Direction) -> Any:
            is_off = time < LARGEST and time % 2 != int(self.name)
            return time + direction.value * is_off

    plan = Plan()
    plan.add(Odd("0")).link(plan.add(Odd("1")), SameStart, 0, 0)


def endless_handler() -> None:
    plan = chain(1, duration=5)
    plan.on_conflict(lambda _: plan["0"].update(title="again"))
    plan["0"].deadline = 1


def with_setups(count: int, exact: bool) -> None:
    plan, booth = Plan(), Resource("booth", setups={"0": {"1": 3}})
    with plan.transaction():
        for at in range(count):
            plan.add(Task(str(at), duration=2, uses={booth: 1}, setup_family=str(at % 2)))
    plan.schedule(2, exact=exact, workers=1)


def on_a_calendar(release: Any, zone: str = "UTC", **terms: Any) -> Plan:
    plan = Plan(
        clock=Clock("2027-01-04", "minute", zone), calendar=Calendar("own", "9-17", **terms)
    )
    return chain(2, plan, duration=60, release=release)


def long_for_cp_sat() -> None:
    plan, crew = on_a_calendar(0), Resource("crew")
    for at in range(60):
        plan.add(Task(f"job {at}", duration=50_000 + at, uses={crew: 1}))
    plan.schedule(5, exact=True, workers=1)


def ring(count: int) -> None:
    plan = Plan()
    with plan.transaction():
        tasks = [plan.add(Task(str(at))) for at in range(count)]
        for one, other in pairwise([*tasks, tasks[0]]):
            one.relate(other, "before after")


def fragments() -> None:
    net = MetricNet([*"abcdef"])
    for scale, (one, other) in enumerate(pairwise("abcdef")):
        net.limit(one, other, [(2 * at * 50**scale,) * 2 for at in range(50)])
    net.propagate("pc")


def long_waveform() -> None:
    net, chip = Net(300), TIU()
    for at in range(299):
        net.constrain(at, "b m o", at + 1)
    with chip.waveform("chip.vcd"):
        net.close(chip)


def recurring(rule: str) -> None:
    event = f"BEGIN:VEVENT\nUID:1\nDTSTART:20270101T090000\nDURATION:PT1S\nRRULE:{rule}\nEND:VEVENT"
    closures_in(written("closed.ics", f"BEGIN:VCALENDAR\n{event}\nEND:VCALENDAR"))


def task_list(*rows: str, header: str = "ID,Name,Duration,Outline Level") -> None:
    load(written("list.csv", "\n".join([header, *rows])), start="2027-01-04")


def packed_workbook() -> None:
    archive = ZipFile("list.xlsx", "w", ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True) as sheet:
        sheet.writelines([b" " * 2**20] * 1025)
    load("list.xlsx", start="2027-01-04")


def sparse_workbook() -> None:
    from openpyxl import Workbook

    book = Workbook()
    book.active["A1"], book.active["XFD1000000"] = "Name", "far"
    book.save("list.xlsx")
    load("list.xlsx", start="2027-01-04")


def long_exceptions() -> None:
    save(on_a_calendar(0), path := Path("plan.xml"))
    period = "<FromDate>1900-01-01T00:00:00</FromDate><ToDate>2499-12-31T00:00:00</ToDate>"
    one = f"<Exception><TimePeriod>{period}</TimePeriod><DayWorking>0</DayWorking></Exception>"
    every_other = one.replace(
        "<DayW", "<Type>1</Type><Period>2</Period><Occurrences>999999</Occurrences><DayW"
    )
    many = f"<Exceptions>{every_other * 50}</Exceptions></Calendar>"
    load(written(path.name, path.read_text().replace("</Calendar>", many, 1)))


def breaking_always() -> None:
    plan, press = Plan(), Resource("press", breakdowns=(1, 1, 1))
    plan.add(Task("run", duration=10**9, uses={press: 1}))
    plan.risk(10, workers=1)


def asked(text: str, goal: str, **terms: Any) -> None:
    Program(text).query(goal, **terms)


CASES: dict[str, Callable[[], object]] = {
    "a time of 2^53": lambda: chain(1, release=LARGEST).schedule(),
    "a time past 2^53": lambda: chain(1, release=LARGEST + 1),
    "a computed time past 2^60": lambda: chain(200, duration=LARGEST),
    "a horizon past 2^57": lambda: chain(30, duration=LARGEST, uses={Resource("r"): 1}).schedule(),
    "a horizon past 2^50 for CP-SAT": lambda: chain(1, duration=LARGEST).schedule(exact=True),
    "a file past 256 MiB": sparse_file,
    "a count of 5,000,000": lambda: load(written("shop.fjs", "5000000 5000000\n1 1 1 1")),
    "a count past 5,000,000": lambda: load(written("shop.fjs", "5000001 1\n1 1 1 1")),
    "100 levels": lambda: nested(100),
    "100,000 levels": lambda: nested(100_000),
    "hooks that never agree": endless_hooks,
    "a handler that never helps": endless_handler,
    "256 workers": lambda: chain(9, duration=1, uses={Resource("r"): 1}).schedule(workers=256),
    "257 workers": lambda: chain(1).schedule(workers=257),
    "2,000,000 pairs with setups": lambda: with_setups(2000, False),
    "the same for CP-SAT": lambda: with_setups(2000, True),
    "calendars past CP-SAT's tables": long_for_cp_sat,
    "a calendar at 2^53, with daylight saving": lambda: on_a_calendar(LARGEST, "Europe/Berlin"),
    "holidays past 2100": lambda: on_a_calendar("2200-01-01", holidays="DE"),
    "closures past 100,000": lambda: recurring("FREQ=HOURLY;BYMINUTE=0,1,2,3"),
    "a closure that never comes": lambda: recurring("FREQ=HOURLY;BYMONTH=2;BYMONTHDAY=30"),
    "tightening 500 points": lambda: chain(249, duration=(1, 2)).tighten(),
    "tightening 502": lambda: chain(251, duration=(1, 2)).tighten(),
    "a cluster of 3,000": lambda: ring(3000),
    "a cluster of 3,001": lambda: ring(3001),
    "a net of 100,000": lambda: load(written("net.csp", "99999\n0 1 ( < )\n.")).solve(),
    "a net of 100,001": lambda: Net(100_001),
    "100,000 ranges": lambda: chain(2, duration=[(2 * at,) * 2 for at in range(100_000)]).solve(),
    "100,001 ranges": lambda: chain(2, duration=[(2 * at,) * 2 for at in range(100_001)]),
    "401 points in a table": lambda: MetricNet([*map(str, range(401))]).minimal(),
    "fragments past 1,000": fragments,
    "29 relations in a calculus": lambda: Calculus("wide", [f"r{at}" for at in range(29)]),
    "a priority past 1,000,000": lambda: Net(2).constrain(0, "b", 1, priority=10**6 + 1),
    "a waveform past its cut": long_waveform,
    "a number past 10^13 in a rule": lambda: Program(f"p({10**13 + 1})."),
    "201 literals": lambda: Program(f"p :- {', '.join(['q'] * 201)}."),
    "terms 100,000 deep": lambda: Program(f"p({'f(' * 10**5}X{')' * 10**5}) :- q(X)."),
    "facts past 5,000,000": lambda: asked(
        " ".join(f"n(c{at})." for at in range(200)) + " t(A, B, C) :- n(A), n(B), n(C).",
        "t(A, B, C)",
        time_limit=SECONDS,
    ),
    "an endless program": lambda: asked("p(z). p(a(X)), p(b(X)) :- p(X). q(y).", "p(X), q(X)"),
    "ticks past 1,000,000": lambda: asked("f([0, 2000000]).", "f(P), time(P) > 5"),
    "a date past 2499": lambda: task_list("1,a,1d,2500-01-01", header="ID,Name,Duration,Start"),
    "a length of 199 years": lambda: task_list("1,a,72600 edays,1"),
    "a length past 200 years": lambda: task_list("1,a,73100 edays,1"),
    "an outline of 101 levels": lambda: task_list(*(f"{at},a,1,{at}" for at in range(1, 102))),
    "errors past 1,000": lambda: task_list(*(f"{at},a,long,1" for at in range(100_000))),
    "exceptions past 500,000 days": long_exceptions,
    "a workbook past 1 GiB": packed_workbook,
    "a sheet of 16,384 by 1,000,000 cells": sparse_workbook,
    "runs past 10,000,000": lambda: chain(1).risk(10**7 + 1),
    "breakdowns past 10,000": breaking_always,
}


def attempt(name: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    try:
        CASES[name]()
        print("  an answer", flush=True)
    except OzoneError as error:
        print(f"  {type(error).__name__}: {json.dumps(str(error))[1:-1][:130]}", flush=True)


def main(word: str) -> int:
    faults = 0
    for name in (each for each in CASES if word in each):
        print(name, flush=True)
        began = perf_counter()
        if not (child := os.fork()):
            try:
                with TemporaryDirectory() as folder:
                    os.chdir(folder)
                    attempt(name)
                os._exit(0)
            except BaseException as error:
                print(f"  {error!r}"[:200], flush=True)
                os._exit(1)
        _, status, usage = os.wait4(child, 0)
        faults += bool(status)
        cost = f"{perf_counter() - began:.1f} s, {usage.ru_maxrss >> 10} MiB"
        print(f"  FAULT, {cost}" if status else f"  {cost}")
    return faults


if __name__ == "__main__":
    sys.exit(main((*sys.argv, "")[1]))
