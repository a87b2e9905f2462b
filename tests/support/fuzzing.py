"""What to feed each parser, how to damage it, and what must hold for any bytes at all."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from random import Random

from support import samples
from support.extremes import ANSWERS, Wild

from ozone import Conflict, Plan, Resource, Task, UsageError, load, save
from ozone.answers import jobs
from ozone.calendars import closures_in
from ozone.datalog import Program
from ozone.files import Source
from ozone.files.formats import Opened
from ozone.qualitative import load_calculus

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "test_promises" / "stored"
SEEDS = [
    *sorted(samples.FOLDER.iterdir()),
    *(STORED / name for name in ("typed.json", "repaired.json", "saved.toml")),
    *(ROOT / "examples" / name for name in ("kitchen.csv", "guideline.tdl", "two_machines.sit")),
]
ODD = [
    *(str(each).encode() for each in (0, -1, 2, 1.5, 2**31, 2**53, -(2**53), 2**63, 10**400)),
    *b'null true inf nan 1e999 [] {} [[]] "" "\\ud800" - , ; " \x00 \xff \xd9\xa3'.split(),
    *b"0001-01-01 9999-12-31 2027-03-28T02:30 24:00 \xc2\xb2".split(),
    b"",
    b"\n",
    b"(" * 2000,
]
TOKEN = re.compile(rb'"[^"\n]*"|[\w:+.-]+|\s+|.', re.DOTALL)
WORD = re.compile(rb"\w+|\W", re.DOTALL)


def damaged(data, random):
    """With a few tokens or lines replaced, moved, repeated or left out."""
    for _ in range(random.choice([1, 1, 2, 3])):
        parts = random.choice([TOKEN.findall, TOKEN.findall, WORD.findall, _lines])(data) or [b""]
        solid = [at for at, each in enumerate(parts) if re.search(rb"\w", each)] or [0]
        at, other = random.choice(solid), parts[random.choice(solid)]
        parts[at] = random.choice(
            [random.choice(ODD), random.choice(ODD), other, parts[at] + other]
        )
        data = b"".join(parts)
    return data


def _lines(data):
    return data.splitlines(keepends=True)


def read(path):
    """Whether it got through. Anything raised but one of Ozone's own answers is a fault."""
    with suppress(*ANSWERS):
        READERS.get(path.suffix, _plan)(path)
        return True
    return False


def _plan(path):
    options = {"start": "2027-01-04"} if path.suffix == ".csv" else {}
    file = Opened(Source.open(path), None, options)
    list(jobs.bounds(file, None, True).lines())
    plan, copy = file.load(), path.with_name("copy.json")
    save(plan, copy)
    try:
        again = load(copy)
    except (UsageError, Conflict) as error:
        raise AssertionError("what was saved does not open") from error
    assert [each.bounds for each in again] == [each.bounds for each in plan]
    plan.schedule(0.2, iterations=1, workers=1)


def _program(path):
    program = Program.load(path)
    program.check(depth=8, time_limit=1)
    for goal in re.findall(r":-([^.]*)", program.text)[-2:]:
        for answer in program.query(goal, depth=8, time_limit=1):
            str(answer.proof)


@cache
def _under_way():
    plan, press = Plan(), Resource("press")
    for name in ("cast", "check", "form", "trim"):
        plan.add(Task(name, duration=3, uses={press: 1}))
    plan["cast"].link(plan["form"])
    plan.schedule(iterations=1, workers=1).apply()
    return plan


def _events(path):
    str(jobs.repaired(_under_way().copy(), None, Source.open(path), iterations=1, workers=1))


class _Bytes(Random):
    """It takes its choices from bytes, so that a fuzzer can steer it."""

    def __init__(self, data):
        super().__init__(0)
        self.left = iter(data)

    def choice(self, options):
        return options[next(self.left, 0) % len(options)]


def _calls(path):
    Wild(_Bytes(data := path.read_bytes())).run(min(30, len(data) // 8))


READERS = {
    ".calls": _calls,
    ".tdl": _program,
    ".ics": closures_in,
    ".events": _events,
    ".calculus": load_calculus,
}
