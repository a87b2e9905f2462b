"""Qualitative relations by their plain definitions, on every way to lay a few intervals on ticks.

It uses nothing from Ozone but to build the same plan.
"""

from functools import cache
from itertools import combinations, product

from support.model import KINDS

from ozone import Connective, Plan, Resource, SameStart, Task
from ozone.disjunctive import PointInterval
from ozone.qualitative import Calculus, SameLength

ALLEN = ("b", "bi", "m", "mi", "o", "oi", "d", "di", "s", "si", "f", "fi", "eq")
SIX = {
    "before": ("b", "m"),
    "after": ("bi", "mi"),
    "within": ("d", "s", "f"),
    "contains": ("di", "si", "fi"),
    "overlaps": ("o", "oi"),
    "equals": ("eq",),
}
BY_LENGTH = Calculus(
    "by length",
    "shorter same longer",
    rules={
        "shorter": "x.duration < y.duration",
        "same": "x.duration = y.duration",
        "longer": "x.duration > y.duration",
    },
)
NAMES = {"allen": ALLEN, "six": tuple(SIX), "point": tuple("<=>"), BY_LENGTH: BY_LENGTH.relations}
NAMES["position"] = tuple("bsdfa")


@cache
def allen(x, y):
    (a, b), (c, d) = x, y
    if x == y:
        return "eq"
    if b <= c:
        return "b" if b < c else "m"
    if d <= a:
        return "bi" if d < a else "mi"
    if a == c:
        return "s" if b < d else "si"
    if b == d:
        return "f" if a > c else "fi"
    if a < c:
        return "o" if b < d else "di"
    return "d" if b < d else "oi"


@cache
def between(calculus, x, y):
    """None if they are not both intervals."""
    if calculus == "point":
        return "<=>"[(x[0] >= y[0]) + (x[0] > y[0])]
    if calculus == "position":
        return None if y[0] == y[1] else "bsdfa"[sum((x[0] >= end) + (x[0] > end) for end in y)]
    if x[0] == x[1] or y[0] == y[1]:
        return None
    if calculus == "allen":
        return allen(x, y)
    if calculus == "six":
        return next(name for name, names in SIX.items() if allen(x, y) in names)
    longer = x[1] - x[0] - y[1] + y[0]
    return BY_LENGTH.relations[(longer >= 0) + (longer > 0)]


@cache
def orderings(size):
    """Spans for each order of the end points of that many intervals."""
    found = {()}
    for _ in range(size):
        wider = set()
        for spans in found:
            spread = [(3 * a + 2, 3 * b + 2) for a, b in spans]
            for span in combinations(range(max([0, *map(max, spread)]) + 3), 2):
                times = sorted({time for each in (*spread, span) for time in each})
                wider.add(tuple((times.index(a), times.index(b)) for a, b in (*spread, span)))
        found = wider
    return sorted(found)


def scenario_of(spans, calculus="allen"):
    return tuple(between(calculus, x, y) for x, y in combinations(spans, 2))


def label(random, calculus="allen", share=0.5):
    names = NAMES[calculus]
    return tuple(each for each in names if random.random() < share) or (random.choice(names),)


def closure(size, constraints):
    """Path consistency on sets of names. None if it empties one."""
    labels = {pair: set(ALLEN) for pair in product(range(size), repeat=2) if pair[0] != pair[1]}
    for one, names, other in constraints:
        labels[one, other] &= set(names)
        labels[other, one] &= {_table()[name] for name in names}
    while all(labels.values()):
        before = sum(map(len, labels.values()))
        for (one, other), via in product(labels, range(size)):
            if via not in (one, other):
                ways = product(labels[one, via], labels[via, other])
                labels[one, other] &= set().union(*map(_table().get, ways))
        if before == sum(map(len, labels.values())):
            return labels
    return None


@cache
def _table():
    table = {}
    for x, y, z in orderings(3):
        table[allen(x, y)] = allen(y, x)
        table.setdefault((allen(x, y), allen(y, z)), set()).add(allen(x, z))
    return table


HORIZON = 6
LEAVES = "abcd"
WINDOWS = ("start_windows", "finish_windows")


def choice(random, low, high):
    """Ranges, in any order, which may overlap, adjoin or have no end."""
    starts = [random.randint(low, high) for _ in range(random.randint(2, 4))]
    return [(each, random.choice([each] * 6 + [each + 1] * 3 + [None])) for each in starts]


def among(amount, ranges):
    ranges = ranges if isinstance(ranges, list) else [ranges]
    return any((a is None or a <= amount) and (b is None or amount <= b) for a, b in ranges)


class Sketch:
    """Up to four leaves that end by the horizon. The last two may be under the node `n`."""

    def __init__(self, random, plain=False):
        self.random, self.ranged = random, random.random() < 0.5
        self.leaves = LEAVES[: random.choice([2, 3, 3, 4])]
        self.node = random.choice([None, None, "and", "or"]) if len(self.leaves) > 2 else None
        self.node = None if plain else self.node
        self.crew = "" if plain else "".join(x for x in self.leaves if random.random() < 0.25)
        self.stated = {}
        for leaf in self.leaves:
            self.stated["duration", leaf] = self.duration()
            self.stated["deadline", leaf] = random.choice([HORIZON, HORIZON, HORIZON - 2])
            if random.random() < 0.3:
                self.stated["release", leaf] = random.randint(0, 2)
            if self.ranged and random.random() < 0.25:
                self.stated[random.choice(WINDOWS), leaf] = choice(random, 0, HORIZON)
        self.plain = plain

    def duration(self):
        if self.ranged and self.random.random() < 0.3:
            return choice(self.random, 0, 4)
        least = self.random.choice([0, 1, 1, 1, 2, 3])
        return least, least + self.random.choice([0, 0, 1] if len(self.leaves) > 3 else [0, 1, 4])

    def relation(self):
        random = self.random
        names = self.leaves
        if self.node and random.random() < 0.3:
            names = names[:-2] + "n"
        one, other = random.sample(names, 2)
        if self.ranged and random.random() < 0.6:
            if random.random() < 0.2:
                return "position", one, other, label(random, "position"), ()
            return random.choice([*KINDS]), one, other, choice(random, -5, 5), ()
        kind = random.choice(["allen"] * 6 + ["lag", "rule"])
        if not self.plain and random.random() < 0.3:
            kind = random.choice(["six", "point", BY_LENGTH, "length"])
        if kind in ("lag", "length"):
            lower = random.randint(-2, 2)
            return kind, one, other, (lower, random.choice([None, lower, lower + 2])), ()
        if kind != "rule":
            return kind, one, other, label(random, kind, random.choice([0.2, 0.5])), ()
        first, second = random.sample(names, 2)
        return "allen", one, other, label(random, share=0.3), ((first, label(random), second),)

    def build(self):
        plan = Plan()
        with plan.transaction():
            crew, node = plan.add(Resource("crew")), None
            for leaf in self.leaves:
                if self.node and leaf == self.leaves[-2]:
                    node = plan.add(Task("n", connective=Connective(self.node)))
                plan.add(Task(leaf, uses={crew: 1} if leaf in self.crew else None), node)
            for key, value in self.stated.items():
                state(plan, key, value)
        return plan

    def solutions(self, keys=None, horizon=HORIZON):
        """Of all that is stated, or of some of it."""
        stated = {key: each for key, each in self.stated.items() if keys is None or key in keys}
        has_crew = keys is None or ("resource", "crew") in keys
        spans = [(a, b) for a in range(horizon + 1) for b in range(a, horizon + 1)]
        rivals = self.leaves[-2:] if self.node == "or" else [None]
        for absent in rivals:
            leaves = [leaf for leaf in self.leaves if leaf != absent]
            yield from self._extend({}, leaves, spans, stated, has_crew)

    def _extend(self, times, leaves, spans, stated, has_crew):
        if not leaves:
            if self.node:
                under = [times[leaf] for leaf in self.leaves[-2:] if leaf in times]
                times = times | {"n": (min(under)[0], max(b for _, b in under))}
            if all(keeps(times, *each) for each in stated.items()):
                yield times
            return
        own = [each for each in stated.items() if each[0][1] == leaves[0]]
        links = [each for each in stated.items() if each[0][0] == "relation"]
        for span in spans:
            more = times | {leaves[0]: span}
            if not all(keeps(more, *each) for each in own):
                continue
            busy = [more[each] for each in self.crew if each in more] if has_crew else []
            is_free = all(max(x[0], y[0]) >= min(x[1], y[1]) for x, y in combinations(busy, 2))
            if is_free and all(keeps(more, *each) for each in links):
                yield from self._extend(more, leaves[1:], spans, stated, has_crew)


def keeps(times, key, value):
    if key[0] != "relation":
        if key[1] not in times:
            return True
        start, finish = times[key[1]]
        if key[0] == "duration":
            return among(finish - start, value)
        if key[0] in WINDOWS:
            return among(times[key[1]][WINDOWS.index(key[0])], value)
        return start >= value if key[0] == "release" else finish <= value
    kind, one, other, terms, when = value
    if not all(end in times for end in (one, other, *(end for each in when for end in each[::2]))):
        return True
    x, y = times[one], times[other]
    if kind in ("lag", "length"):
        amount = y[0] - x[0] if kind == "lag" else y[1] - y[0] - x[1] + x[0]
        return among(amount, terms)
    if kind in KINDS:
        return among(y["sf".index(kind[1])] - x["sf".index(kind[0])], terms)
    found = [between(kind, times[a], times[b]) for a, _, b in when]
    if None in found or between(kind, x, y) is None:
        return False
    applies = all(name in names for name, (_, names, _) in zip(found, when, strict=True))
    return not applies or between(kind, x, y) in terms


def state(plan, key, value):
    if key[0] != "relation":
        setattr(plan[key[1]], key[0], value)
        return
    kind, one, other, terms, when = value
    if kind in ("lag", "length"):
        plan[one].link(plan[other], SameStart if kind == "lag" else SameLength, *terms, name=key[1])
    elif kind in KINDS:
        plan[one].link(plan[other], KINDS[kind], ranges=terms, name=key[1])
    elif kind == "position":
        plan[one].link(plan[other], PointInterval, any=terms, name=key[1])
    else:
        premises = [(plan[a], names, plan[b]) for a, names, b in when]
        plan[one].relate(plan[other], terms, calculus=kind, when=premises, name=key[1])
