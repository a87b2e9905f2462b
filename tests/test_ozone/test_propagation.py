from math import inf
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import check_bounds
from support.model import Model
from support.plans import blamed, chain, choice, refusal

from ozone import (
    Conflict,
    Connective,
    CyclicActivityGraph,
    LimitReached,
    Plan,
    SameEnd,
    SameStart,
    Task,
    TimeBoundViolation,
)
from ozone.kernel import COMPILED

pytestmark = pytest.mark.kernel


def test_the_kernel_runs_uncompiled_when_asked(request):
    if not request.config.getoption("--uncompiled"):
        pytest.skip("only with --uncompiled")
    assert not COMPILED


def test_trees_are_sound_and_nearly_always_exact():
    exact = total = 0
    for seed in range(500):
        model = randoms.random_model(Random(seed), randoms.TREES)
        truth = oracle.true_bounds(model)
        try:
            plan = model.build()
        except Conflict:
            assert truth is None
            continue
        check_bounds(plan, model, exact=False)
        total += 1
        exact += truth is not None and all(
            (plan[name].est, plan[name].lft) == (est, lft)
            for name, (est, _, _, lft) in truth.items()
        )
    assert total > 200
    assert exact >= 0.95 * total


@settings(max_examples=settings.default.max_examples // 15)
@given(st.randoms(use_true_random=True))
def test_history_leaves_no_trace_in_plans_too_large_for_the_oracle(random):
    edits, model, plan = randoms.Edits(randoms.ALL, size=25), Model(), Plan()
    for _ in range(100):
        edited = model.copy()
        try:
            edits.pick(random, edited)[0](plan)
        except Conflict:
            continue
        model = edited
        afresh = model.build()
        assert {each.name: each.bounds for each in plan} == {e.name: e.bounds for e in afresh}


def test_an_edit_touches_only_what_it_moves():
    plan, *steps = chain(*[1] * 2000)
    kernel = plan._home.editor.network.kernel
    steps[-3].release = 3000
    assert kernel.work < 20
    steps[-3].release = None
    assert kernel.work < 20
    assert steps[-1].eft == 2000


def test_alternatives_are_ruled_out_and_brought_back():
    plan = Plan()
    ship, air, road = choice(plan, "ship", air=1, road=9)
    air.release = 4
    assert ship.bounds == (0, inf, 5, inf)
    ship.deadline = 8
    assert (road.possible, ship.est) == (False, 4)
    ship.deadline = None
    assert (road.possible, ship.est) == (True, 0)
    ship.choose(road)
    assert (air.possible, ship.eft) == (False, 9)


def test_a_relation_from_an_alternative_binds_only_if_that_takes_place():
    plan, after = chain(1)
    ship, air, road = choice(plan, "ship", air=1, road=9)
    road.link(after)
    assert after.est == 0
    plan.remove(air)
    assert (after.est, ship.eft) == (9, 9)


def test_a_wide_choice_follows_its_best_alternative():
    plan = Plan()
    node, *ways = choice(plan, "node", **{f"way {n}": n for n in range(1, 200)})
    for way in ways[:100]:
        plan.remove(way)
        assert node.eft == way.duration + 1
    node.deadline = 150
    assert sum(way.possible for way in ways[100:]) == 50


def test_an_and_node_spans_its_children():
    plan = Plan()
    node = plan.add(Task("node", connective=Connective.AND, deadline=20))
    _, first, _, last = chain(2, 3, 4, plan=plan, parent=node)
    first.release = 1
    assert node.bounds == (1, 11, 10, 20)
    assert (node.forward_child_roots, node.backward_child_roots) == ((first,), (last,))


def test_nesting_has_no_limit():
    plan, node = Plan(), None
    with plan.transaction():
        for level in range(1500):
            node = plan.add(Task(f"n{level}", connective=list(Connective)[level % 2]), node)
        node.duration = 7
    assert blamed(refusal(setattr, plan["n0"], "deadline", 6))[-1] == "deadline of n0"
    assert plan.earliest_finish == 7


def test_loops_are_judged_between_points():
    plan = Plan()
    outer, inner = plan.add(Task("outer", duration=9)), plan.add(Task("inner", duration=3))
    outer.link(inner, SameStart)
    inner.link(outer, SameEnd)
    assert inner.est == 0
    assert set(refusal(inner.link, outer, kind=CyclicActivityGraph).cycle) == {"inner", "outer"}


@pytest.mark.parametrize("connective", Connective)
def test_a_loop_that_would_creep_to_a_far_deadline_is_a_conflict_at_once(connective):
    plan = Plan()
    node = plan.add(Task("node", connective=connective))
    for length in (2, 3):
        plan.add(Task(f"part {length}", duration=length), node)
    last = plan.add(Task("last", duration=0, deadline=10**15))
    node.link(last)
    conflict = refusal(last.link, node, SameStart, lower=-1, kind=TimeBoundViolation)
    assert conflict.shortfall == (1 if connective is Connective.OR else 2)


def test_times_that_add_up_past_the_limit_are_no_conflict():
    _, first, *_, last = chain(*[2**53] * 128)
    with pytest.raises(LimitReached, match=r"2\^60"):
        first.release = 1
    assert last.eft == 2**60
