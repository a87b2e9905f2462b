"""GQR's format for a net in Allen's calculus: the highest number, then lines of `i j ( < m )`."""

import re
from collections.abc import Iterator

from conflicts.wording import quoted
from ozone.activities.task import Task
from ozone.files.source import Source
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.qualitative.base import MOST_NAMES
from ozone.qualitative.net import Net
from relations.calculi import ALLEN

_HEADER = re.compile(r"([0-9]+)\s*(#.*)?")
_CONSTRAINT = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})\s*\(([^()]*)\)")


def read_csp(source: Source, plan: Plan) -> None:
    size, constraints = _parse(source)
    tasks = [plan.add(Task(str(number), duration=(1, None))) for number in range(size)]
    for one, other, label in constraints:
        tasks[one].relate(tasks[other], ALLEN.names(label))


def net_in_csp(source: Source) -> Net:
    size, constraints = _parse(source)
    net = Net(size)
    with collector_paused():
        for literal in constraints:
            net._add([literal])
    return net


def _parse(source: Source) -> tuple[int, Iterator[tuple[int, int, int]]]:
    if not (header := _HEADER.fullmatch(source.next_line("its header"))):
        raise source.error(
            f"the header must be the highest interval number, not {quoted(source.line)}"
        )
    if len(header[1]) > 20 or int(header[1]) >= MOST_NAMES:
        count = f"{int(header[1]) + 1:,}" if len(header[1]) <= 20 else "so many"
        raise source.error(f"a net of {count} intervals is past the limit of {MOST_NAMES:,}")
    return int(header[1]) + 1, _constraints(source, int(header[1]))


def _constraints(source: Source, highest: int) -> Iterator[tuple[int, int, int]]:
    bits = {name: ALLEN.label(name) for name in (*ALLEN.relations, *ALLEN.aliases)}
    lines = source.lines()
    for line in lines:
        if line[0] == ".":
            break
        if not (found := _CONSTRAINT.match(line)):
            cut = "; is it cut off?" if ")" not in line else ""
            raise source.error(
                f"a constraint is written like '0 1 ( < m )', not {quoted(line)}{cut}"
            )
        one, other, names = int(found[1]), int(found[2]), found[3]
        if one > highest or other > highest:
            raise source.error(f"there is no interval {max(one, other)}; the highest is {highest}")
        try:
            label = sum({*map(bits.__getitem__, names.split())})
        except KeyError:
            label = ALLEN.label(names)  # it has commas, or else this says what is wrong
        yield one, other, label
    for _ in lines:
        raise source.error("the net has ended, and a file may hold only one")
