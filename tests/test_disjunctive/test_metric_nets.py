"""Nets by themselves, against every way to lay their points on a few ticks."""

from itertools import combinations, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.intervals import NAMES, among, between, choice, label

from ozone import LimitReached, UsageError
from ozone.disjunctive import MetricNet, tighten_finite
from ozone.qualitative import Net

seeds = st.randoms(use_true_random=True)
PROPAGATORS = ["pc", "dpc", "ult", "ult-2", "dult", "lpc", "lpc-2", "dlpc", "plpc"]
REACH = 4  # from the point 0
SIGNS = {"<": "<", "=": "=", ">": ">", "<=": "<=", ">=": ">=", "!=": "<>"}


class Drawn:
    def __init__(self, random, is_mixed):
        points, intervals = (
            (["0", "1"], ["i", "j"][: random.randint(1, 2)]) if is_mixed else ([*"01234"], [])
        )
        points = points[: 3 - len(intervals)] if is_mixed else points
        self.net = net = MetricNet(points, intervals)
        self.variables, self.tests = points + intervals, []
        for point in net.points[1:]:
            self.limit("0", point, [(-REACH, REACH)])
        for one, other in random.sample(
            [*permutations(net.points, 2)], random.randint(0, 3 if is_mixed else 7)
        ):
            self.limit(one, other, choice(random, -REACH, REACH))
        for one, other in combinations(self.variables, 2):
            if random.random() < (0.8 if is_mixed else 0.1):
                self.relate(one, label(random, self.calculus(one, other)), other)
        for name in intervals:
            self.limit(f"{name}.start", f"{name}.finish", [(1, None)])

    def calculus(self, one, other):
        return ("allen", "position", "point")[one.isdigit() + other.isdigit()]

    def relation(self, times, one, other):
        spans = (
            (times[x],) * 2 if x.isdigit() else (times[f"{x}.start"], times[f"{x}.finish"])
            for x in (one, other)
        )
        return between(self.calculus(one, other), *spans)

    def limit(self, one, other, ranges):
        self.net.limit(one, other, ranges)
        self.tests.append(lambda times: among(times[other] - times[one], ranges))

    def relate(self, one, names, other):
        self.net.relate(one, names, other)
        self.tests.append(lambda times: self.relation(times, one, other) in names)

    def solutions(self):
        ticks = product([0], *[range(-REACH, REACH + 1)] * (len(self.net.points) - 1))
        found = [dict(zip(self.net.points, each, strict=True)) for each in ticks]
        for test in reversed(self.tests):
            found = [*filter(test, found)]
        return found


def members(ranges):
    return {*filter(ranges.covers, range(-2 * REACH - 1, 2 * REACH + 2))}


@one_in(2)
@given(seeds, st.booleans())
def test_each_propagator_keeps_every_solution(random, is_mixed):
    drawn = Drawn(random, is_mixed)
    net, solutions, left = drawn.net, drawn.solutions(), {}
    pairs = list(permutations(net.points, 2))
    true = {(a, b): {each[b] - each[a] for each in solutions} for a, b in pairs}
    labels = {
        pair: {drawn.relation(each, *pair) for each in solutions}
        for pair in combinations(drawn.variables, 2)
    }
    for name in PROPAGATORS:
        assert net.propagate(name) or not solutions
        left[name] = {pair: members(net.ranges(*pair)) for pair in pairs}
        assert all(true[pair] <= left[name][pair] for pair in pairs)
        assert all(labels[pair] <= {*net.label(*pair)} for pair in labels)
    weaker = [("pc", name) for name in PROPAGATORS] + [
        ("lpc", "ult"),
        ("lpc-2", "ult"),
        ("ult", "dult"),
    ]
    for tight, loose in [*weaker, ("ult", "ult-2"), ("ult-2", "ult")]:
        assert all(left[tight][pair] <= left[loose][pair] for pair in pairs), (tight, loose)


@pytest.mark.kernel
@one_in(2)
@given(seeds, st.booleans(), st.sampled_from(PROPAGATORS))
def test_the_searches_are_complete_and_the_minimal_net_is_true(random, is_mixed, propagator):
    drawn = Drawn(random, is_mixed)
    solutions = drawn.solutions()
    for method in ("auto", propagator):
        times = drawn.net.solve(method=method)
        assert (times is not None) == bool(solutions)
        assert (
            times is None or {name: time - times["0"] for name, time in times.items()} in solutions
        )
    for (one, other), ranges in drawn.net.minimal().items():
        assert members(ranges) == {each[other] - each[one] for each in solutions}


@one_in(5)
@given(seeds)
def test_learning_agrees_with_plain_backtracking(random):
    net = MetricNet(9)
    for one, other in combinations(range(9), 2):
        starts = random.sample(range(-100, 100), 3)
        net.limit(one, other, [(start, start + 38) for start in starts])
    assert (net.solve() is None) == (net.solve(method="ult") is None)


@given(seeds)
def test_the_point_algebra_is_decided_with_no_search(random):
    pairs = [
        (*random.choices(range(4), k=2), random.choice([*SIGNS, "<=", "<="])) for _ in range(6)
    ]
    net, twin = MetricNet(4), Net(4, "point")
    for one, other, sign in pairs:
        net.relate(one, sign, other)
        twin.constrain(one, [*SIGNS[sign]], other)

    def is_kept(times):
        return all(
            between("point", (times[a],), (times[b],)) in SIGNS[sign] for a, b, sign in pairs
        )

    times, expected = net.solve(), any(map(is_kept, product(range(4), repeat=4)))
    assert (times is not None) == (twin.solve() is not None) == expected
    assert times is None or is_kept([*times.values()])


def test_the_point_algebra_needs_no_table():
    net = MetricNet(20_000)
    for point in range(19_999):
        net.relate(point, "<=", point + 1)
        net.relate(point, "!=", point + 1) if point == 777 else None
    assert net.solve()["778"] > net.solve()["777"]
    net.relate(19_999, "<=", 0)
    assert net.solve() is None
    with pytest.raises(UsageError, match="20,000 points is past the limit of 400"):
        net.propagate()


def test_path_consistency_stops_at_its_limit_of_fragments_and_the_loose_ones_never_split():
    net = MetricNet(9)
    for point in range(8):
        net.limit(point, point + 1, [(n * 4**point * 2, n * 4**point * 2) for n in range(3)])
    with pytest.raises(LimitReached, match=r"into [\d,]+ ranges, past the limit of 100"):
        net.propagate("pc", most_fragments=100)
    assert net.propagate("lpc")
    assert net.ranges(0, 8) == ((0, 4 * sum(4**n for n in range(8))),)


def test_closure_of_labels_sees_what_the_ranges_do_not():
    net = MetricNet(["p"], ["i", "j"])
    net.relate("p", "s f", "i")
    net.relate("i", "d", "j")
    assert net.label("p", "j") == ("d",)
    assert net.label("j", "i") == ("di",)
    assert net.ranges("j.start", "p").limits == (1, None)
    assert len(NAMES["position"]) == len(MetricNet(["p"], ["i"]).label("p", "i"))


@given(seeds, st.sampled_from(["ult", "ult-2", "dult", "pc"]))
def test_ult_on_finite_domains_keeps_every_solution(random, method):
    domains = {name: range(random.randint(2, 4)) for name in "wxyz"}
    allowed = {
        (a, b): {each for each in product(domains[a], domains[b]) if random.random() < 0.6}
        for a, b in random.sample([*permutations(domains, 2)], 5)
    }
    found = (dict(zip(domains, each, strict=True)) for each in product(*domains.values()))
    solutions = [
        each for each in found if all((each[a], each[b]) in allowed[a, b] for a, b in allowed)
    ]
    left = tighten_finite(domains, allowed, method)
    assert left is not None or not solutions
    for (a, b), values in (left or {}).items():
        assert {(each[a], each[b]) for each in solutions} <= values <= allowed.get((a, b), values)


@given(seeds)
def test_ult_makes_a_row_convex_net_minimal(random):
    domains = dict.fromkeys("wxyz", range(5))
    lags = {pair: sorted(random.choices(range(-3, 4), k=2)) for pair in combinations(domains, 2)}
    allowed = {
        pair: {(x, y) for x, y in product(range(5), repeat=2) if low - 1 <= y - x <= high}
        for pair, (low, high) in lags.items()
    }
    found = (dict(zip(domains, each, strict=True)) for each in product(range(5), repeat=4))
    solutions = [
        each for each in found if all((each[a], each[b]) in allowed[a, b] for a, b in allowed)
    ]
    expected = {(a, b): {(each[a], each[b]) for each in solutions} for a, b in allowed}
    assert tighten_finite(domains, allowed) == (expected if solutions else None)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda net: net.limit("p", "i", [(1, 2)]), "no point 'i'"),
        (lambda net: net.limit("p", "i.start", []), "at least one range"),
        (lambda net: net.relate("i", "b", "p"), "the point 'p' comes first"),
        (lambda net: net.relate("p", "o", "i"), "b, s, d, f or a"),
        (lambda net: net.propagate("lcp"), "no method 'lcp'"),
        (lambda net: MetricNet(["p"], ["p"]), "must all differ"),
    ],
)
def test_wrong_use_is_named(call, cause):
    with pytest.raises(UsageError, match=cause):
        call(MetricNet(["p"], ["i"]))
