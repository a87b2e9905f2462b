"""Small plans with qualitative relations, against every way to lay them on ticks."""

import copy
import pickle
from itertools import permutations
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.intervals import HORIZON, WINDOWS, Sketch, between, choice, keeps, scenario_of, state
from support.model import KINDS

from ozone import Conflict, load, save
from ozone.repair import Actual, NewDuration, NewRelease
from ozone.scheduling.search import Search

seeds = st.randoms(use_true_random=True)


def sketched(random, plain=False):
    sketch = Sketch(random, plain)
    for number in range(random.randint(1, 4)):
        sketch.stated["relation", f"r{number}"] = sketch.relation()
    return sketch


def by_name(schedule):
    return {activity.name: span for activity, span in schedule.items()}


def check_conflict(conflict, sketch):
    """Without deadlines there is no horizon, so a wider one only makes it likely to be real."""
    keys = [(each.kind, each.name) for each in conflict.culprits]
    assert not any(sketch.solutions())
    assert not any(sketch.solutions(keys, HORIZON + (len(sketch.leaves) < 4)))
    for fix in conflict.fixes:
        assert (fix.kind, fix.name) in keys


def rebuilt(sketch, keys):
    part = copy.copy(sketch)
    part.stated = {key: value for key, value in sketch.stated.items() if key in keys}
    part.crew = sketch.crew if ("resource", "crew") in keys else ""
    return part


@pytest.mark.kernel
@one_in(8)
@given(seeds)
def test_bounds_and_labels_keep_every_solution_and_forget_their_history(random):
    sketch = Sketch(random)
    sketch.stated = {
        key: each for key, each in sketch.stated.items() if key[0] in ("duration", "deadline")
    }
    plan = sketch.build()
    for number in range(7):
        before, leaf = dict(sketch.stated), random.choice(sketch.leaves)
        relations = [key for key in before if key[0] == "relation"]
        key, value = random.choice(
            [(("relation", f"r{number}"), sketch.relation())] * 3
            + [(("duration", leaf), sketch.duration()), (("release", leaf), random.randint(0, 3))]
            + [(("deadline", leaf), random.randint(3, HORIZON))]
            + [((random.choice(WINDOWS), leaf), choice(random, 0, HORIZON))]
            + [(each, None) for each in relations[:2]]
        )
        try:
            if value is None:
                plan.remove(plan.relation(key[1]))
                del sketch.stated[key]
            else:
                sketch.stated[key] = value
                state(plan, key, value)
        except Conflict as conflict:
            check_conflict(conflict, sketch)
            sketch.stated = before
        fresh = sketch.build()
        assert [each.bounds for each in plan] == [each.bounds for each in fresh]
        labels = {(a, b): plan[a].relation_to(plan[b]) for a, b in permutations(sketch.leaves, 2)}
        assert labels == {(a, b): fresh[a].relation_to(fresh[b]) for a, b in labels}
    for times in sketch.solutions():
        for name, (start, finish) in times.items():
            est, lst, eft, lft = plan[name].bounds
            assert est <= start <= lst
            assert eft <= finish <= lft
        for (a, b), names in labels.items():
            assert not {a, b} <= times.keys() or between("allen", times[a], times[b]) in (
                None,
                *names,
            )


@one_in(2)
@given(seeds, st.sampled_from(["auto", "search", "tiu"]))
def test_solving_and_scheduling_agree_with_enumeration(random, method):
    sketch = sketched(random)
    solutions = list(sketch.solutions())
    try:
        plan = sketch.build()
        found = plan.solve(method=method)
    except Conflict as conflict:
        check_conflict(conflict, sketch)
        keys = [(each.kind, each.name) for each in conflict.culprits]
        for idle in keys if conflict.minimal and conflict.shortfall is None else ():
            rest = rebuilt(sketch, set(keys) - {idle})
            times = by_name(rest.build().solve())
            assert all(keeps(times, *each) for each in rest.stated.items())
        return
    assert by_name(found) in solutions
    best = plan.schedule(iterations=30, workers=1)
    assert by_name(best) in solutions
    assert best.lower_bound <= min(max(b for _, b in times.values()) for times in solutions)
    assert best.optimal or any(
        each[0] not in ("allen", "six", "point", "lag") for each in relations_of(sketch)
    )


@one_in(2)
@given(seeds)
def test_cp_sat_alone_agrees_with_enumeration(random):
    sketch = sketched(random)
    solutions = list(sketch.solutions())
    if solutions:
        with patch.object(Search, "run"):
            best = sketch.build().schedule(exact=True, workers=1)
        assert by_name(best) in solutions
        assert best.makespan == min(max(b for _, b in times.values()) for times in solutions)


def relations_of(sketch):
    return [value for key, value in sketch.stated.items() if key[0] == "relation"]


@one_in(3)
@given(seeds)
def test_scenarios_are_those_of_the_solutions(random):
    sketch = sketched(random)
    try:
        plan = sketch.build()
    except Conflict:
        return
    net, expected = plan.net(), set()
    calculus = net.calculus if net.calculus.name == "by length" else net.calculus.name
    stated = [
        (kind == "point", {one, other, *(end for each in when for end in each[::2])})
        for kind, one, other, _, when in relations_of(sketch)
        if kind not in ("lag", "length", "position", *KINDS)
    ]
    touched = set().union(*(ends for _, ends in stated))
    for times in sketch.solutions():
        binding = [
            e for is_point, e in stated if e <= times.keys() and is_point == net.calculus.points
        ]
        names = [each.name for each in plan if any(each.name in ends for ends in binding)]
        scenario = scenario_of([times[name] for name in names], calculus)
        expected.add((frozenset(touched & times.keys()), scenario))
    found = [tuple(relation for _, relation, _ in each) for each in net.scenarios()]
    assert sorted(found) == sorted(scenario for _, scenario in expected)
    counted = net.count()
    assert counted.qualitative >= counted.quantitative == len(expected)
    if sketch.node != "or":
        for at, names in enumerate(net.minimal().values()):
            assert set(names) == {scenario[at] for scenario in found}
        assert bool(net.solve()) == bool(found)


@given(seeds)
def test_a_repair_keeps_the_relations_with_the_fewest_moves(random):
    sketch = sketched(random, plain=True)
    try:
        plan = sketch.build()
        old = plan.solve()
    except Conflict:
        return
    old.apply()
    leaf = random.choice(sketch.leaves)
    if random.random() < 0.5:
        event = NewRelease(leaf, value := old[leaf][0] + 1)
    else:
        event = NewDuration(leaf, value := (old[leaf][1] - old[leaf][0] + 1,) * 2)
    sketch.stated["release" if isinstance(event, NewRelease) else "duration", leaf] = value
    solutions = list(sketch.solutions())
    try:
        repair = plan.repair(event, iterations=50, workers=1)
    except Conflict:
        assert not solutions
        return
    assert by_name(repair.schedule()) in solutions
    in_time = [each for each in solutions if max(b for _, b in each.values()) <= repair.makespan]
    fewest = min(sum(each[name][0] != old[name][0] for name in each) for each in in_time)
    assert len(repair.moves) == fewest


@given(seeds, st.integers(1, 4))
def test_what_has_happened_is_never_a_conflict(random, now):
    sketch = sketched(random, plain=True)
    sketch.stated = {key: each for key, each in sketch.stated.items() if key[0] != "deadline"}
    try:
        plan = sketch.build()
        plan.solve().apply()
    except Conflict:
        return
    events = [Actual(leaf, *sorted(random.sample(range(now + 1), 2))) for leaf in sketch.leaves]
    plan.repair(events, now, iterations=20, workers=1).apply()
    assert [plan[each.activity].scheduled for each in events] == [
        (e.start, e.finish) for e in events
    ]


@one_in(5)
@given(seeds, st.sampled_from(["json", "toml", "pickle"]))
def test_a_plan_comes_back_from_a_file(tmp_path_factory, random, ending):
    try:
        plan = sketched(random).build()
    except Conflict:
        return
    if ending == "pickle":
        twin = pickle.loads(pickle.dumps(plan))
    else:
        save(plan, path := tmp_path_factory.getbasetemp() / f"qualitative.{ending}")
        twin = load(path)
    assert [each.bounds for each in twin] == [each.bounds for each in plan]
    assert [repr(each) for each in twin.relations] == [repr(each) for each in plan.relations]
    assert twin.net().count() == plan.net().count()
