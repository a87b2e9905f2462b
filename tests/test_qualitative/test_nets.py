"""Nets by themselves, against every order of their end points."""

import csv
from collections import defaultdict
from functools import cache
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.intervals import allen, between, closure, label, orderings, scenario_of

from ozone import LimitReached, UsageError
from ozone.qualitative import TIU, Calculus, Count, Net, load_net

seeds = st.randoms(use_true_random=True)
FIGURE_5 = [
    (3, "s m", 0),
    (3, "o", 1),
    (3, "s m", 2),
    (1, "d di", 0),
    (1, "d di", 2),
    (0, "f fi", 2),
]


def net_of(size, constraints, calculus="allen", **options):
    net = Net(size, calculus, **options)
    for number, (one, names, other, *when) in enumerate(constraints):
        net.constrain(one, names, other, when=when, name=str(number))
    return net


def drawn(random, size, count, calculus="allen", rules=0.0, share=0.5):
    def one():
        first, second = random.sample(range(size), 2)
        return first, label(random, calculus, share), second

    return [(*one(), *([one()] if random.random() < rules else [])) for _ in range(count)]


def is_kept(spans, constraint, calculus="allen"):
    def holds(one, names, other):
        return between(calculus, spans[one], spans[other]) in names

    return holds(*constraint[:3]) or not all(holds(*each) for each in constraint[3:])


def solutions(size, constraints, calculus="allen"):
    def where(one, names, other):
        return set().union(*(places(size, calculus, one, other)[name] for name in names))

    found = set(range(len(orderings(size))))
    for each in constraints:
        found -= found.intersection(*(where(*premise) for premise in each[3:])) - where(*each[:3])
    return [orderings(size)[at] for at in found]


@cache
def places(size, calculus, one, other):
    """For each relation, the orderings in which that pair has it."""
    found = defaultdict(list)
    for at, spans in enumerate(orderings(size)):
        found[between(calculus, spans[one], spans[other])].append(at)
    return found


def relations(scenario):
    return tuple(relation for _, relation, _ in scenario)


@pytest.mark.parametrize(("size", "count"), [(0, 1), (1, 1), (2, 13), (3, 409), (4, 23_917)])
def test_free_intervals_have_the_known_numbers_of_scenarios(size, count):
    assert Net(size).count() == Count(count, count)
    assert len(orderings(size)) == count


@pytest.mark.parametrize(("orders", "count"), [(3, 6), (6, 720), (9, 362_880)])
def test_hubers_cases(orders, count):
    inside = [(each, "d", orders) for each in range(orders)]
    apart = [(one, "b bi", other) for one, other in combinations(range(orders), 2)]
    net = net_of(orders + 1, inside + apart)
    assert net.count().qualitative == count
    assert net.statistics().space == len(apart)


@pytest.mark.kernel
def test_allens_figure_5_passes_closure_and_fails_search():
    net = net_of(4, FIGURE_5)
    assert net.close()
    assert net.solve() is None
    assert net.solve(method="tiu") is None
    assert net.culprits() == list("012345")
    assert len(net.closest(0.05).broken) == 1
    for method in ("closure", "tsat"):
        with pytest.raises(LimitReached):
            net.solve(0.05, method=method)


@pytest.mark.kernel
@one_in(4)
@given(seeds, st.booleans(), st.sampled_from([1, 3, 64]))
def test_closure_is_path_consistency_in_software_and_on_the_chip(random, whole_labels, lanes):
    size = random.randint(2, 7)
    constraints = drawn(random, size, random.randint(1, 2 * size), share=0.3)
    expected = closure(size, constraints)
    for chip in (None, TIU(lanes=lanes, intervals=7)):
        net = net_of(size, constraints, whole_labels=whole_labels)
        assert net.close(chip) == (expected is not None)
        for pair in permutations(range(size), 2):
            assert set(net.label(*pair)) == (expected[pair] if expected else set())


@one_in(4)
@given(seeds, st.booleans())
def test_scenarios_are_the_orderings_that_keep_the_constraints(random, first_fail):
    constraints = drawn(random, 4, random.randint(6, 9), rules=0.2, share=0.4)
    net, expected = net_of(4, constraints), {*map(scenario_of, solutions(4, constraints))}
    found = list(net.scenarios(first_fail=first_fail))
    assert sorted(map(relations, found)) == sorted(expected)
    assert all(scenario_of(each.times.values()) == relations(each) for each in found)
    assert net.count_scenarios(tiu=TIU(intervals=4)) == net.count().qualitative == len(expected)
    for at, names in enumerate(net.minimal().values()):
        assert set(names) == {scenario[at] for scenario in expected}
    assert len(list(net.scenarios(fuel=3))) == min(3, len(expected))
    assert sum(step.outcome == "scenario" for step in net.steps()) == len(expected)


@one_in(3)
@given(seeds, st.sampled_from(["allen", "six", "point"]))
def test_each_method_finds_a_scenario_just_if_there_is_one(random, calculus):
    constraints = drawn(random, 4, random.randint(5, 12), calculus, rules=0.2)
    net, expected = net_of(4, constraints, calculus), solutions(4, constraints, calculus)
    for method in ("auto", "search", "tiu", *["tsat"] * (bool(expected) and calculus != "point")):
        found = net.solve(10, method=method)
        assert bool(found) == bool(expected)
        assert not found or relations(found) in {scenario_of(each, calculus) for each in expected}
    blamed = [constraints[int(name)] for name in net.culprits()]
    assert bool(solutions(4, blamed, calculus)) == bool(expected)
    assert all(solutions(4, blamed[:at] + blamed[at + 1 :], calculus) for at in range(len(blamed)))


@one_in(5)
@given(seeds)
def test_learning_agrees_with_the_plain_search_of_the_chip(random):
    constraints = drawn(random, 16, random.randint(70, 85), rules=0.1)
    net = net_of(16, constraints)
    found = net.solve(method="search")
    assert bool(found) == bool(net.solve(method="tiu"))
    assert not found or all(is_kept(list(found.times.values()), each) for each in constraints)


@pytest.mark.kernel
@one_in(6)
@given(seeds)
def test_tsat_keeps_a_planted_net(random):
    hidden = [tuple(sorted(random.sample(range(12), 2))) for _ in range(7)]
    constraints = [
        (a, (allen(hidden[a], hidden[b]), *names), b) for a, names, b in drawn(random, 7, 20)
    ]
    found = net_of(7, constraints).solve(60, method="tsat", seed=random.randrange(99))
    assert all(is_kept(list(found.times.values()), each) for each in constraints)


@one_in(6)
@given(seeds)
def test_the_closest_ordering_breaks_the_least_priority(random):
    constraints, net = drawn(random, 3, 8, share=0.25), Net(3)
    prices = [random.randint(1, 9) for _ in constraints]
    for number, each in enumerate(constraints):
        net.constrain(*each, name=str(number), priority=prices[number])

    def broken(spans):
        return [at for at, each in enumerate(constraints) if not is_kept(spans, each)]

    found = net.closest(0.03)
    assert [int(name) for name in found.broken] == broken(list(found.times.values()))
    assert found.loss == min(sum(prices[at] for at in broken(each)) for each in orderings(3))


@one_in(5)
@given(seeds)
def test_the_best_scenario_has_the_greatest_weight(random):
    constraints, net = drawn(random, 4, 5, share=0.6), Net(4)
    weights = [{name: random.randint(-5, 5) for name in names} for _, names, _ in constraints]
    for each, own in zip(constraints, weights, strict=True):
        net.constrain(*each, weights=own, priority=random.randint(1, 3))
    worths = [
        sum(
            own[allen(spans[a], spans[b])]
            for (a, _, b), own in zip(constraints, weights, strict=True)
        )
        for spans in solutions(4, constraints)
    ]
    best = net.best()
    assert (best and best.worth) == max(worths, default=None)


@given(seeds)
def test_the_steps_of_a_trace_are_enough_to_strike_the_relation_out(random):
    constraints = drawn(random, 6, 9, share=0.3)
    net = net_of(6, constraints)
    relation = random.choice(["b", "d", "o"])
    steps = net.why(0, relation, 1).split("\n")[1:]
    assert bool(steps) == (relation not in net.label(0, 1))
    cited = [constraints[int(words[-1])] for words in map(str.split, steps) if words[-2] == "of"]
    left = closure(6, cited)
    assert not steps or left is None or relation not in left[0, 1]


def test_clusters_under_references_stay_apart():
    net = Net(10_101)
    for group in range(1, 101):
        net.constrain(group, "d", 0)
        net.constrain(group, "b", group + 1) if group < 100 else None
        members = range(group * 100 + 1, group * 100 + 101)
        for member in members:
            net.constrain(member, "d", group)
            net.constrain(member, "b bi", members[0]) if member != members[0] else None
    assert net.label(150, 9950) == ("b",)
    assert net.statistics()[3:5] == (101, 101)
    assert net.solve().relation(150, 9950) == "b"


def test_a_net_that_is_too_large_is_refused_with_its_size():
    ring = net_of(3001, [(at, "b bi", (at + 1) % 3001) for at in range(3001)])
    with pytest.raises(UsageError, match=r"3,001 intervals.*limit is 3,000"):
        ring.close()
    with pytest.raises(UsageError, match="3,001 intervals"):
        Net(3001).count()


def test_every_public_answer(data):
    for row in csv.DictReader((data / "allen" / "answers.csv").read_text().splitlines()):
        path = data / "allen" / row["file"]
        net = load_net(path)
        assert net.close() == (row["path_consistent"] == "yes"), row
        found = net.solve()
        assert bool(found) == (row["consistent"] == "yes"), row
        for line in path.read_text().splitlines()[1:-1] if found else ():
            one, other, *names = line.replace("(", " ").replace(")", " ").split()
            name = allen(found.times[one], found.times[other])
            assert {"b": "<", "bi": ">", "eq": "="}.get(name, name) in names
        if len(net.names) <= 200:
            twin = load_net(path)
            assert twin.close(TIU(lanes=8)) == net.close()
            pairs = list(combinations(range(min(30, len(net.names))), 2))
            assert [twin.label(*each) for each in pairs] == [net.label(*each) for each in pairs]


def test_a_label_is_kept_in_a_calculus_with_a_coarse_identity():
    rules = {
        "apart": "x.finish <= y.start or y.finish <= x.start",
        "share": "x.finish > y.start and y.finish > x.start",
    }
    net = Net(2, Calculus("sharing", rules.keys(), rules=rules))
    net.constrain(0, "apart", 1)
    assert net.label(0, 1) == ("apart",)


def test_a_trace_cites_a_rule_with_its_premises():
    net = Net(3)
    net.constrain(0, "b", 1)
    net.constrain(1, "m", 2, when=[(0, "b", 1)])
    assert "because of 1 {m} 2 if 0 {b} 1" in net.why(1, "o", 2)
