"""Small plans that mix every formalism, and all their solutions, by enumeration on explicit days.

The enumeration uses nothing from Ozone.
"""

from datetime import datetime
from functools import cache, cached_property, reduce
from itertools import combinations, permutations, product

import numpy as np
from support import ticks
from support.intervals import ALLEN, allen
from support.model import KINDS

from ozone import Clock, Connective, Plan, Resource, Task
from ozone.calendars import Calendar

ORIGIN = datetime(2027, 1, 6)  # a Wednesday
END = 11  # the deadline at the top level is at most this
FAR = 45  # far enough for any few constraints that have a solution
MOST_ROWS = 400_000

LEAVES = ("a", "b", "c", "x", "y")
NODES = {"all": ("b", "c"), "any": ("x", "y")}
TOP = ("a", "all", "any")
PARENT = {child: node for node, children in NODES.items() for child in children}
# What each activity's times depend on. The alternatives share a column, for only one takes place.
COLUMNS = {"a": "a", "b": "b", "c": "c", "all": "bc", "x": "x", "y": "x", "any": "x"}

WEEKDAYS = Calendar("weekdays", "00-24")
RULES = """begin(I) - end(P) in [0, 1] or [4, 5] :- pour(P), inspection(I).
interval(Q) {b, m, mi, bi} interval(P) :- inspection(Q), noise(P)."""

CLOCK = ORIGIN, "UTC", 24, FAR + 1
IS_WORKED = np.array([time.weekday() < 5 for time in ticks.local_times(*CLOCK)])
WORKED_BEFORE = np.cumsum(IS_WORKED) - IS_WORKED


class TooMany(Exception):
    pass


class Mixed(dict):
    """What is stated, by the kind and name that a culprit has."""

    def build(self, cls=Task):
        plan = Plan(clock=Clock(ORIGIN, "day"))
        with plan.transaction():
            plan.enforce(RULES)
            plan.add(Resource("crane"))
            for name in TOP:
                connective = {"all": Connective.AND, "any": Connective.OR}.get(name)
                node = plan.add(cls(name, connective=connective))
                for child in NODES.get(name, ()):
                    plan.add(cls(child), node)
            for key, value in self.items():
                state(plan, key, value)
        return plan

    def after(self, key, value):
        return Mixed({k: v for k, v in (self | {key: value}).items() if v is not None})

    def constraints(self):
        """With the relations that the rules give, under the names that they get."""
        found = {("resource", "crane"): []} | self
        for one, other in permutations(LEAVES, 2):
            facts = self.get(("facts", one)), self.get(("facts", other))
            if facts == ("pour", "inspection"):
                name = f"line 1 of the rules, for {one} and {other}"
                found["relation", name] = one, other, "fs", [(0, 1), (4, 5)], None
            elif facts == ("inspection", "noise"):
                name = f"line 2 of the rules, for {one} and {other}"
                found["relation", name] = one, other, "allen", ["b", "m", "mi", "bi"], None
        return found

    @cached_property
    def solutions(self):
        return self.enumerated()

    def enumerated(self, only=None, horizon=END, fixed=None):
        """A `Table` of solutions. With `only`, of just those constraints and what they touch."""
        kept = {k: v for k, v in self.constraints().items() if only is None or k in only}
        tests = [test for key, value in kept.items() for test in self._tests(key, value)]
        tests += [
            ([name], lambda t, name=name, span=span: t.has(name, span))
            for name, span in (fixed or {}).items()
        ]
        tests = [
            ({column for name in names for column in COLUMNS[name]}, names, test)
            for names, test in tests
        ]
        columns = {each for needed, _, _ in tests for each in needed} if only else "abcx"
        table = Table({})
        for column in sorted(columns):
            table = table.joined(Table.spans(column, horizon).passing(tests)).passing(tests)
        return table

    def accepts(self, times):
        fixed = {name: times.get(name) for name in COLUMNS}
        return len(self.enumerated(fixed=fixed)) == 1

    def _tests(self, key, value):
        """Each is the activities that it binds if they take place, and a function of a table."""
        kind, name = key
        simple = {
            "release": lambda t: t.start(name) >= value,
            "deadline": lambda t: t.finish(name) <= value,
            "start_windows": lambda t: _within(t.start(name), value),
            "scheduled": lambda t: t.has(name, value),
            "chosen": lambda t: t.takes_place(value),
            "duration": lambda t: self._lasts(t, name, value),
        }
        if kind in simple:
            yield [PARENT.get(name, name) if key in PICKS else name], simple[kind]
        elif kind == "relation":
            yield value[:2], lambda t: self._relates(t, *value)
        elif kind == "resource":
            users = [each for each in LEAVES if ("uses", each) in self]
            for user in users:
                for outage in value:
                    yield [user], lambda t, a=user, b=outage: _apart(t.span(a), b)
            for pair in combinations(users, 2):
                yield pair, lambda t, pair=pair: _apart(*map(t.span, pair))

    def _lasts(self, table, name, ranges):
        start, finish = table.span(name)
        if ("calendar", name) not in self or ranges[-1][1] == 0:
            return _within(finish - start, ranges)
        on_working_days = IS_WORKED[start] & IS_WORKED[finish - 1] | (ranges[0][0] == 0)
        return _within(WORKED_BEFORE[finish] - WORKED_BEFORE[start], ranges) & on_working_days

    def _relates(self, table, source, target, kind, allowed, unit):
        if kind == "allen":
            return _in_allen(table.span(source), table.span(target), allowed)
        times = [
            table.span(name)[point == "f"]
            - bool(unit and point == "f" and not self._may_be_empty(name))
            for name, point in zip((source, target), kind, strict=True)
        ]
        if unit is None:
            return _within(times[1] - times[0], allowed)
        first, second = (_granules(unit)[each] for each in times)
        return (first >= 0) & (second >= 0) & _within(second - first, allowed)

    def _may_be_empty(self, name):
        if name in NODES:
            return {"all": all, "any": any}[name](map(self._may_be_empty, NODES[name]))
        return self.get(("duration", name), [(0, 0)])[0][0] == 0


PICKS = {("scheduled", each) for each in NODES["any"]}  # scheduling an alternative chooses it


class Table:
    """Rows of times. A column holds starts, finishes, and whether it is the second alternative."""

    def __init__(self, columns):
        self.columns = columns

    @classmethod
    @cache
    def spans(cls, column, horizon):
        ways = range(2 if column == "x" else 1)
        rows = [(s, f, way) for f in range(horizon + 1) for s in range(f + 1) for way in ways]
        return cls({column: np.array(rows, np.int8)})

    def __len__(self):
        return len(next(iter(self.columns.values()), [None]))

    def joined(self, other):
        if len(self) * len(other) > MOST_ROWS:
            raise TooMany
        mine = {name: rows.repeat(len(other), 0) for name, rows in self.columns.items()}
        return Table(mine | {k: np.tile(v, (len(self), 1)) for k, v in other.columns.items()})

    def passing(self, tests):
        keep = np.ones(len(self), bool)
        for needed, names, test in tests:
            if needed <= self.columns.keys():
                keep &= test(self) | ~reduce(np.logical_and, map(self.takes_place, names))
        return Table({name: rows.compress(keep, 0) for name, rows in self.columns.items()})

    def takes_place(self, name):
        if name in NODES["any"]:
            return self.columns["x"][:, 2] == NODES["any"].index(name)
        return np.ones(len(self), bool)

    def start(self, name):
        return reduce(np.minimum, (self.columns[each][:, 0] for each in COLUMNS[name]))

    def finish(self, name):
        return reduce(np.maximum, (self.columns[each][:, 1] for each in COLUMNS[name]))

    def span(self, name):
        return self.start(name), self.finish(name)

    def has(self, name, span):
        if span is None:
            return ~self.takes_place(name)
        start, finish = self.span(name)
        return (start == span[0]) & (finish == span[1]) & self.takes_place(name)

    def least_makespan(self):
        return reduce(np.maximum, map(self.finish, TOP)).min()


def _within(values, ranges):
    fits = (
        (values >= (-99 if low is None else low)) & (values <= (99 if high is None else high))
        for low, high in ranges
    )
    return reduce(np.logical_or, fits)


def _apart(one, other):
    return np.maximum(one[0], other[0]) >= np.minimum(one[1], other[1])


@cache
def _granules(unit):
    """The last entry is for the tick before time begins."""
    return np.array([-1 if each is None else each for each in [*ticks.indexes(unit, *CLOCK), None]])


def _in_allen(one, other, allowed):
    wanted = np.zeros(81, bool)
    wanted[[ORDERS[name] for name in allowed]] = True
    return (one[0] < one[1]) & (other[0] < other[1]) & wanted[_orders(one, other)]


def _orders(x, y):
    """How each end of one compares with each of the other, which settles Allen's relation."""
    return reduce(lambda code, sign: 3 * code + sign, (np.sign(a - b) + 1 for a in x for b in y))


ORDERS = {allen(x, y): _orders(x, y) for x, y in product(combinations(range(4), 2), repeat=2)}


def state(plan, key, value):
    """Make one entry of a `Mixed` true of a plan. None retracts it."""
    kind, name = key
    if kind == "resource":
        plan.resource(name).unavailable = value or []
    elif kind != "relation":
        spelt = {
            "calendar": WEEKDAYS,
            "uses": {"crane": 1},
            "facts": {str(value): True},
            "chosen": value in LEAVES and plan[value],
        }
        plan[name].update(**{kind: value and spelt.get(kind, value)})
    elif value is None:
        plan.remove(plan.relation(name))
    elif value[2] == "allen":
        plan[value[0]].relate(plan[value[1]], value[3], name=name)
    else:
        source, target, kind, ranges, unit = value
        lags = {"ranges": ranges} if ranges[1:] else {"lower": ranges[0][0], "upper": ranges[0][1]}
        plan[source].link(plan[target], KINDS[kind], unit=unit, name=name, **lags)


def first_model():
    durations = {("duration", name): [(1, 1)] for name in LEAVES}
    return Mixed(durations | {("deadline", name): END for name in TOP})


def random_edit(random, model):
    """A key of the model, and its new value."""
    optional = [key for key in model if key[0] != "duration" and key not in first_model()]
    if optional and random.random() < len(optional) / 45:
        return random.choice(optional), None
    if random.random() < 0.45:
        taken = {name for kind, name in model if kind == "relation"}
        name = next(f"r{n}" for n in range(99) if f"r{n}" not in taken)
        return ("relation", name), _random_relation(random)
    leaf, node, time = random.choice(LEAVES), random.choice([*COLUMNS]), random.randint(0, 7)
    durations = [[(0, 0)], [(1, 1)], [(2, 2)], [(3, 3)], [(0, 1)], [(1, 3)], [(1, 1), (4, 4)]]
    often = [
        (("duration", leaf), random.choice(durations)),
        (("calendar", leaf), True),
        (("uses", leaf), True),
        (("facts", leaf), random.choice(["pour", "inspection", "noise"])),
    ]
    seldom = [
        (("release", node), time),
        (("deadline", node), time + 4),
        (("start_windows", node), [(time // 2, time // 2 + 1), (time + 3, None)]),
        (("resource", "crane"), [(time, time + 2)]),
        (("chosen", "any"), random.choice(NODES["any"])),
        (("scheduled", leaf), (time, time + model["duration", leaf][0][0])),
    ]
    return random.choice(often * 3 + seldom)


def _random_relation(random):
    pairs = [each for each in permutations(COLUMNS, 2) if {*each} not in map(set, PARENT.items())]
    ends = random.choice(pairs)
    if random.random() < 0.35:
        return *ends, "allen", random.sample(ALLEN, random.randint(2, 8)), None
    unit = random.choice([None, None, "business_day", "business_day", "week"])
    low = random.randint(-1, 0) if unit == "week" else random.randint(-3, 2)
    ranges = [
        [(low, None)],
        [(low, low + random.randint(0, 3))],
        [(None, low), (low + 2, low + 3)],
        [(low, low), (low + 3, None)],
    ]
    return *ends, random.choice([*KINDS]), random.choice(ranges), unit
