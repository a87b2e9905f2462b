import copy
import pickle
from math import inf

import pytest
from support.checks import snapshot
from support.plans import blamed, chain, choice, refusal

from ozone import (
    Before,
    Direction,
    Plan,
    Resource,
    SameEnd,
    SameStart,
    StartToEnd,
    Task,
    TimeBoundViolation,
    UsageError,
)
from ozone.activities import Status


@pytest.mark.parametrize(
    ("kind", "est"), [(Before, 17), (SameStart, 12), (SameEnd, 14), (StartToEnd, 9)]
)
def test_each_kind_of_relation_joins_its_own_points(kind, est):
    plan = Plan()
    first, second = plan.add(Task("a", duration=5, release=10)), plan.add(Task("b", duration=3))
    relation = first.link(second, kind, lower=2)
    assert second.est == est
    relation.lower = -1
    assert second.est == est - 3
    plan.remove(relation)
    assert second.bounds == (0, inf, 3, inf)


def test_a_transaction_is_judged_only_at_its_end():
    plan, first, second = chain(2, 3)
    second.deadline = 5
    with plan.transaction():
        first.release = 10
        second.deadline = 15
    assert second.bounds == (12, 12, 15, 15)


def test_an_inner_transaction_fails_alone():
    plan, first, second = chain(2, 3)
    with plan.transaction():
        second.deadline = 8
        with pytest.raises(TimeBoundViolation), plan.transaction():
            first.release = 9
        first.release = 1
    assert (first.est, second.lft) == (1, 8)


def test_a_what_if_brings_back_what_was_removed():
    plan, _, middle, last = chain(1, 2, 3)
    before = snapshot(plan)
    with plan.what_if():
        plan.remove(middle)
        assert (last.est, middle.plan, plan.relations) == (0, None, [])
    assert snapshot(plan) == before


def test_a_removed_activity_can_join_another_plan():
    plan, first, second = chain(1, 2)
    plan.remove(second)
    assert Plan().add(second).eft == 2
    assert first.relations == ()


def test_unnamed_relations_get_unique_readable_names():
    plan, first, second = chain(1, 1)
    first.link(second)
    assert [each.name for each in plan.relations] == ["a0 before a1", "a0 before a1 (2)"]


def test_scheduled_activities_do_not_move():
    _, first, second = chain(2, 3)
    second.schedule()
    assert (second.status, second.scheduled) == (Status.SCHEDULED, (2, 5))
    assert "scheduled of a1" in blamed(refusal(setattr, first, "duration", 4))
    second.unschedule()
    first.duration = 4
    assert (second.status, second.est) == (Status.UNSCHEDULED, 4)


def test_initialising_bounds_sets_limits():
    _, step = chain((2, 4))
    step.initialize_time_bounds(est=3, lft=9)
    assert (step.release, step.deadline, step.bounds) == (3, 9, (3, 7, 5, 9))


def test_a_pass_in_one_direction_or_with_longest_durations_changes_nothing():
    plan, first, second = chain((2, 6), 3)
    first.release, second.deadline = 1, 7
    before = snapshot(plan)
    assert plan.trial_pass(Direction.FORWARD, longest=True)[second] == (7, inf, 10, inf)
    assert plan.trial_pass(Direction.BACKWARD)[first] == (0, 2, 2, 4)
    assert snapshot(plan) == before


@pytest.mark.parametrize(
    "twin_of", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
def test_a_copy_is_live_and_apart(twin_of):
    plan, first, _ = chain(2, 3)
    first.use(Resource("crane", unavailable=[(0, 4)]))
    ship, air, _ = choice(plan, "ship", air=1, road=9)
    ship.choose(air)
    twin = twin_of(plan)
    assert snapshot(twin) == snapshot(plan)
    twin["a0"].duration = 5
    assert (twin["a1"].est, plan["a1"].est) == (9, 6)


def test_a_chain_of_100_000_hits_no_recursion_limit():
    plan, first, *_, last = chain(*[1] * 100_000)
    first.release = 5
    assert last.eft == 100_005
    assert pickle.loads(pickle.dumps(plan))[last.name].eft == 100_005


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"duration": -1}, "cannot be negative"),
        ({"duration": (5, 3)}, "wrong way round"),
        ({"duration": 1.5}, "whole number"),
        ({"release": True}, "whole number"),
        ({"deadline": "9"}, "whole number"),
        ({"deadline": float("nan")}, "whole number"),
        ({"deadline": 2**53 + 1}, r"2\^53"),
        ({"uses": {"crane": -1}}, "cannot be negative"),
    ],
)
def test_a_bad_value_names_its_activity_and_changes_nothing(settings, cause):
    with pytest.raises(UsageError, match=f"'x'.*{cause}"):
        Task("x", **settings)
    plan, step = chain(2)
    before = snapshot(plan)
    with pytest.raises(UsageError, match=f"'a0'.*{cause}"):
        step.update(**settings)
    assert snapshot(plan) == before


def test_wrong_use_is_refused_by_name():
    plan, first, _ = chain(1, 1)
    _, stranger = chain(1)
    node, child = choice(plan, "node", child=1)
    for cause, *call in [
        ("another plan", first.link, stranger),
        ("already in this plan", plan.add, first),
        ("already has an activity named 'a0'", plan.add, Task("a0")),
        ("needs a connective", plan.add, Task("new"), first),
        ("its own ancestor", node.link, child),
        ("not one of its alternatives", node.choose, first),
        ("no resource named 'crane'", first.use, "crane"),
        ("did you mean 'node'", plan.__getitem__, "nod"),
    ]:
        assert cause in str(refusal(*call, kind=UsageError))
