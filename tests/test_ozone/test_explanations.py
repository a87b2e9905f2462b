from math import inf

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms
from support.plans import blamed, chain, choice, refusal

from ozone import (
    Conflict,
    Connective,
    CyclicActivityGraph,
    Direction,
    Plan,
    Resource,
    SameStart,
    Task,
    TimeBoundViolation,
)


@pytest.fixture
def slab():
    plan = Plan()
    pour = plan.add(Task("pour", duration=2, release=1))
    pour.link(plan.add(Task("cure", duration=(3, 5), deadline=20)), upper=1, name="fresh")
    return plan


def test_a_conflict_reads_as_a_chain_whose_numbers_add_up(slab):
    conflict = refusal(setattr, slab["pour"], "release", 16, kind=TimeBoundViolation)
    assert blamed(conflict) == [
        "release of pour",
        "duration of pour",
        "fresh",
        "duration of cure",
        "deadline of cure",
    ]
    assert conflict.shortfall == 1
    assert str(conflict).splitlines() == [
        "cure cannot finish before 21, which is 1 too late:",
        "  pour is released at 16",
        "  pour lasts 2, so pour finishes at 18 at the earliest",
        "  cure must start no earlier than pour finishes (fresh), "
        "so cure starts at 18 at the earliest",
        "  cure lasts at least 3, so cure finishes at 21 at the earliest",
        "  but cure has a deadline of 20",
    ]
    assert [fix.value for fix in conflict.fixes] == [15, 1, [-1, 1], [2, 5], 21]


def test_a_fix_makes_the_refused_edit_too(slab):
    refusal(setattr, slab["pour"], "release", 16).fixes[-1].apply()
    assert (slab["pour"].release, slab["cure"].deadline) == (16, 21)


def test_the_shortfall_is_the_whole_of_it():
    _, first, second, third = chain(1, 1, 30)
    second.deadline, third.deadline = 4, 32
    first.deadline = 5
    conflict = refusal(setattr, first, "release", 30)
    assert (conflict.shortfall, blamed(conflict)[-1]) == (30, "deadline of a2")


def test_a_long_chain_under_a_node_is_blamed_whole_and_told_in_short():
    """It was searched for idle culprits, in time quadratic in its length."""
    plan = Plan()
    node = plan.add(Task("node", connective=Connective.AND))
    chain(*[1] * 5000, plan=plan, parent=node)
    conflict = refusal(setattr, node, "deadline", 100)
    assert (len(conflict.culprits), conflict.shortfall, conflict.minimal) == (10_000, 4900, True)
    assert len(conflict.message.splitlines()) < 30


def test_a_handler_may_apply_a_fix_and_let_the_edit_go_on(slab):
    seen = []
    slab.on_conflict(seen.append, CyclicActivityGraph)
    handler = slab.on_conflict(lambda conflict: conflict.fixes[-1].apply(), TimeBoundViolation)
    slab["pour"].release = 30
    assert (slab["cure"].deadline, seen) == (35, [])
    slab.remove_handler(handler)
    refusal(setattr, slab["pour"], "release", 31)
    assert [refusal(slab["cure"].link, slab["pour"])] == seen


def test_why_names_the_chain_that_holds_a_bound(slab):
    assert blamed(slab.why(slab["cure"])) == ["release of pour", "duration of pour", "fresh"]
    assert blamed(slab.why(slab["pour"], "lft")) == [
        "deadline of cure",
        "duration of cure",
        "fresh",
    ]


def test_why_tells_what_ruled_an_alternative_out():
    plan = Plan()
    ship, _, road = choice(plan, "ship", air=1, road=9)
    ship.deadline = 5
    assert set(blamed(plan.why(road))) == {"duration of road", "deadline of ship"}


def test_slack_and_the_critical_path():
    plan, first, second, last = chain(1, 1, 1)
    long = plan.add(Task("long", duration=7))
    long.link(last)
    assert plan.critical_path() == [long, last]
    assert [plan.total_slack(each) for each in (first, second, long)] == [5, 5, 0]
    assert [plan.free_slack(each) for each in (first, second, long)] == [0, 5, 0]


@given(st.randoms(use_true_random=True))
def test_distances_are_those_of_floyd_warshall(random):
    model = randoms.random_model(random, randoms.FLAT)
    assume(oracle.is_solvable(model))
    plan, (_, most) = model.build(), next(oracle.solutions(model))
    one, other = random.sample(sorted(model.activities), 2)
    a, b = oracle.start(one), oracle.start(other)
    assert plan.distance(plan[one], plan[other], SameStart) == (-most[b][a], most[a][b])


@given(st.randoms(use_true_random=True), st.sampled_from(["est", "lst", "eft", "lft"]))
def test_a_chain_alone_holds_its_bound(random, bound):
    model = randoms.random_model(random, randoms.FLAT)
    try:
        plan = model.build()
    except Conflict:
        assume(False)
    activity = random.choice(plan.activities)
    chain = plan.why(activity, bound)
    alone = model.only([(each.kind, each.name) for each in chain.culprits])
    held = dict(zip(activity.bounds._fields, oracle.true_bounds(alone)[activity.name], strict=True))
    assert held[bound] == chain.time == getattr(activity, bound)


def test_a_due_date_narrows_nothing_and_is_reported():
    plan, _, second = chain(2, 3)
    second.due = 4
    (missed,) = plan.missed_due_dates()
    assert (missed.activity, missed.by, second.lft) == (second, 1, inf)
    assert "a0 lasts 2" in missed.message


def test_disconnected_parts_are_a_notice():
    plan, first, _ = chain(1, 1)
    loner = plan.add(Task("loner"))
    assert plan.disconnected_parts().subgraphs == (("a0", "a1"), ("loner",))
    first.link(loner)
    assert plan.disconnected_parts() is None


@given(st.randoms(use_true_random=True))
def test_every_chain_begins_with_a_first_cause(random):
    """A bound that had moved because of what it caused itself was told as a circle."""
    try:
        plan = randoms.random_model(random, randoms.ALL).build()
    except Conflict:
        assume(False)
    for activity in plan:
        first = plan.why(activity, "eft").message.splitlines()[1]
        if activity.possible:
            assert "must start no" not in first
            assert " lasts " not in first


def test_an_alternative_ruled_out_by_a_loop_says_so():
    plan = Plan()
    _, slow, _ = choice(plan, "go", slow=3, fast=1)
    slow.link(slow, lower=-1, name="brief")
    assert str(plan.why(slow)).splitlines() == [
        "slow is ruled out by a loop, which misses by 2:",
        "  slow lasts 3",
        "  slow must start at most 1 before slow finishes (brief)",
    ]


def test_an_outage_does_not_trim_the_chain_that_is_late():
    plan, lift, roof = chain(4, 3)
    lift.use(Resource("crane", unavailable=[(5, 12)]))
    roof.deadline = 15
    conflict = refusal(setattr, lift, "release", 2)
    assert (conflict.shortfall, conflict.fixes[0].value) == (4, 19)
    assert "duration of a1" in blamed(conflict)
    assert plan.earliest_finish == 7


def test_the_shortfall_is_that_of_the_culprits_without_an_idle_hook():
    class NotFromFourToSix(Task):
        def compute_start(self, time, direction):
            return time if not 4 <= time <= 6 else 7 if direction is Direction.FORWARD else 3

    plan = Plan()
    node = plan.add(NotFromFourToSix("node", connective=Connective.AND, release=4))
    with pytest.raises(Conflict) as caught:
        plan.add(Task("part", scheduled=(1, 1)), node)
    kinds = {each.kind for each in caught.value.culprits}
    assert (kinds, caught.value.shortfall) == ({"release", "scheduled"}, 3)
