import pickle

import pytest
from support.checks import snapshot
from support.model import Gapped
from support.plans import blamed, chain, choice, job_shop, refusal

from ozone import LimitReached, Plan, Resource, SameEnd, SameStart, Task, UsageError
from ozone.repair import (
    Actual,
    Add,
    Cancel,
    Edit,
    NewDeadline,
    NewDuration,
    NewRelease,
    Outage,
    ReorderNearby,
    ShiftRight,
    Strategy,
    UseSlack,
    Weights,
)


def scheduled_chain(*durations, cls=Task):
    plan, *steps = chain(*durations, cls=cls)
    plan.schedule().apply()
    return plan, *steps


def queue(*durations):
    """On one machine, in this order, with no relations."""
    plan, time = Plan(), 0
    plan.add(Resource("m"))
    for at, length in enumerate(durations):
        plan.add(Task(f"a{at}", duration=length, uses={"m": 1}, scheduled=(time, time + length)))
        time += length
    return plan, *plan


def moved(repair):
    return {move.activity.name: move.shift for move in repair.moves}


def test_a_repair_can_be_previewed_applied_and_undone():
    plan, dig, pour = scheduled_chain(3, 2)
    before, event = snapshot(plan), NewDuration(dig, 7)
    repair = plan.repair(event, now=1)
    assert str(repair).splitlines() == [
        "With 1 move, the plan finishes at 9.",
        "  a1 moves from 3 to 7 (+4), because a0 now lasts 7",
    ]
    with repair.preview():
        assert (dig.duration, pour.scheduled) == (7, (7, 9))
    assert snapshot(plan) == before
    repair.apply()
    assert plan.total_slack(pour) == 0
    refusal(setattr, pour, "deadline", 8)
    repair.undo()
    assert snapshot(plan) == before
    repair.apply()
    pour.deadline = 9
    with pytest.raises(UsageError, match="only the last edit"):
        repair.undo()


def test_a_stale_repair_is_refused():
    plan, dig, pour = scheduled_chain(3, 2)
    repair = plan.repair(NewDuration(dig, 7), now=1)
    pour.deadline = 6
    with pytest.raises(UsageError, match="has changed"):
        repair.apply()


def test_one_move_beats_shifting_the_whole_queue_and_weights_say_otherwise():
    plan, first, *_ = queue(2, 2, 2, 2)
    assert moved(plan.repair(NewDuration(first, 4), 1)) == {"a1": 6}
    assert moved(plan.repair(NewDuration(first, 3), 1, strategies=[ShiftRight()])) == {
        "a1": 1,
        "a2": 1,
        "a3": 1,
    }
    assert len(plan.repair(NewDuration(first, 3), 1).moves) == 3
    assert moved(
        plan.repair(NewDuration(first, 3), 1, weights=Weights(move=9, shift=1, capped=False))
    ) == {"a1": 6}


def test_each_move_names_its_own_event():
    plan, first, _ = scheduled_chain(3, 2)
    other = plan.add(Task("other", duration=1, scheduled=(4, 5)))
    events = NewDuration(first, 4), NewRelease(other, 6)
    assert {move.activity.name: move.event for move in plan.repair(events, 1).moves} == {
        "a1": events[0],
        "other": events[1],
    }


def test_an_outage_pauses_running_work_which_then_resumes():
    plan, first, second = queue(6, 2)
    repair = plan.repair(Outage("m", 4, 9), now=2)
    repair.apply()
    assert repair.schedule().segments == {first: ((0, 4), (9, 11))}
    assert second.scheduled == (11, 13)
    plan.repair(NewDuration(first, 8), now=10).apply()
    assert first.progress.segments == ((0, 4), (9, 13))
    assert pickle.loads(pickle.dumps(plan))["a0"].progress == first.progress


def test_work_that_began_out_of_turn_stands_and_its_rest_waits():
    plan, dig, pour, cure = scheduled_chain(4, 5, 1)
    plan.repair([NewDuration(dig, 8), Actual(pour, 3)], now=5).apply()
    assert pour.progress.segments == ((3, 5), (8, 11))
    assert cure.scheduled == (11, 12)
    plan.repair(NewDuration(dig, 10), now=6).apply()
    assert pour.progress.segments == ((3, 5), (10, 13))


def test_a_deadline_missed_in_the_past_is_a_fact():
    plan, dig, pour = scheduled_chain(3, 2)
    dig.deadline = 3
    plan.repair([Actual(dig, 1, 5), Actual(pour)], now=5).apply()
    assert (dig.scheduled, pour.scheduled) == ((1, 5), (5, 7))
    assert "deadline of a0" in blamed(refusal(setattr, dig, "deadline", 4))


def test_no_repair_is_a_conflict_whose_fixes_work_and_spare_the_past():
    plan, dig, pour = scheduled_chain(3, 2)
    pour.deadline = 6
    before = snapshot(plan)
    conflict = refusal(plan.repair, NewDuration(dig, 7), now=1)
    assert snapshot(plan) == before
    assert conflict.shortfall == 3
    assert {"duration of a0", "deadline of a1"} < set(blamed(conflict))
    assert {fix.kind for fix in conflict.fixes} <= {"deadline", "duration", "relation"}
    next(fix for fix in conflict.fixes if fix.kind == "deadline").apply()
    assert (dig.duration, pour.deadline, pour.scheduled) == (7, 9, (7, 9))


def test_pinned_work_never_moves():
    plan, first, second, third = queue(2, 2, 2)
    third.pin()
    assert moved(plan.repair(NewDuration(first, 3), 1)) == {"a1": 4}
    second.pin()
    assert "scheduled of a1" in blamed(refusal(plan.repair, NewDuration(first, 3), 1))


def test_nothing_starts_in_the_past():
    plan, _, second = queue(2, 2)
    conflict = refusal(plan.repair, [Cancel("a0"), NewDeadline(second, 2)], 1)
    assert blamed(conflict) == ["now of a1", "duration of a1", "deadline of a1"]
    assert moved(plan.repair([Cancel("a0"), NewDeadline(second, 3)], 1)) == {"a1": -1}


def test_a_reversible_deadline_gives_way_last_and_least():
    class Soft(Task):
        reversible = True

    plan, dig, pour = scheduled_chain(3, 2, cls=Soft)
    pour.deadline = 6
    repair = plan.repair(NewDuration(dig, 7), now=1)
    repair.apply()
    assert (repair.strategy, pour.deadline) == ("RelaxDeadline", 9)
    assert plan.relaxations == repair.relaxations != []


def test_cancelling_the_alternative_taken_switches_to_another():
    plan = Plan()
    node, air, road = choice(plan, "ship", air=1, road=4)
    plan.schedule().apply()
    repair = plan.repair(Cancel(air))
    assert [(move.activity, move.to) for move in repair.moves] == [(node, road)]
    repair.apply()
    assert "last alternative" in str(refusal(plan.repair, Cancel(road)))


def test_added_work_is_no_move_and_goes_early():
    plan, *_ = queue(2, 2)
    new = Task("new", duration=1, uses={"m": 1})
    repair = plan.repair(Add(new), now=1)
    repair.apply()
    assert (repair.moves, new.scheduled) == ([], (4, 5))


def test_hooks_and_maximum_lags_are_kept():
    plan, first, second = scheduled_chain(2, 1, cls=Gapped)
    partner = plan.add(Task("partner", duration=1, scheduled=(2, 3)))
    second.link(partner, SameStart, upper=0)
    assert moved(plan.repair(NewDuration(first, 4), 1)) == {"a1": 5, "partner": 5}


def test_a_strategy_of_ones_own_is_checked():
    class Postpone(Strategy):
        def propose(self, situation):
            yield {plan["a1"]: (2, 4)}
            yield {plan["a1"]: (20, 22)}

    plan, first, _ = queue(2, 2)
    late, anywhere = NewDuration(first, 3), Weights(move=1, capped=False)
    repair = plan.repair(late, 1, strategies=[Postpone()], weights=anywhere)
    assert (moved(repair), repair.strategy) == ({"a1": 18}, "Postpone")
    with pytest.raises(LimitReached, match="although there is a schedule"):
        plan.repair(late, 1, strategies=[Postpone()])


def test_regions_of_a_large_plan_give_valid_repairs_no_worse_than_the_right_shift():
    class OnlyNearby(ReorderNearby):
        large_plan = 0

    plan = job_shop(60, 10)
    plan.schedule(iterations=1, workers=1).apply()
    for task in sorted(plan, key=lambda each: each.scheduled)[::97]:
        event, now = NewDuration(task, task.duration + 20), task.scheduled[0] + 1
        shift = plan.repair(event, now, strategies=[ShiftRight()])
        repair = plan.repair(event, now, strategies=[UseSlack(), OnlyNearby(), ShiftRight()])
        assert len(repair.moves) <= len(shift.moves)
        assert repair.schedule().makespan <= shift.makespan
        repair.apply()


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (NewDuration("a9", 1), "no activity named 'a9'"),
        (NewDuration("a0", -1), "cannot be negative"),
        (Outage("m", 5, 3), "wrong way round"),
        (Actual("a0", 3, 1), "wrong way round"),
        (Edit(lambda plan: plan["a0"].est), "no bounds"),
        ("late", "is no event"),
    ],
)
def test_a_bad_event_is_refused_with_its_place(event, cause):
    plan, *_ = queue(2, 2)
    before = snapshot(plan)
    with pytest.raises(UsageError, match=rf"events\[1\]: .*{cause}"):
        plan.repair([Cancel("a1"), event], 1)
    assert snapshot(plan) == before


def test_of_two_actuals_on_rival_alternatives_the_later_stands():
    plan = Plan()
    _, air, road = choice(plan, "ship", air=1, road=4)
    plan.schedule().apply()
    plan.repair([Actual(road, 0), Actual(air, finish=3, start=0), Actual(air, 1)], now=3).apply()
    assert (air.scheduled, road.scheduled) == ((1, 3), None)


def test_running_work_pauses_to_finish_no_sooner_than_its_partner():
    plan = Plan()
    long, short = plan.add(Task("long", duration=5)), plan.add(Task("short", duration=3))
    long.link(short, SameEnd)
    plan.schedule().apply()
    assert plan.repair(Actual(short, 0), now=1).paused == {short: ((0, 1), (3, 5))}


def test_no_fix_rewrites_the_past():
    plan, _, second = scheduled_chain(4, 3)
    second.deadline = 7
    conflict = refusal(plan.repair, NewDuration(second, 5), now=6)
    assert set(blamed(conflict)) == {"started of a1", "duration of a1", "deadline of a1"}


def test_a_duration_for_a_choice_is_that_of_its_alternative():
    plan = Plan()
    node, air, _ = choice(plan, "ship", air=1, road=4)
    plan.schedule().apply()
    plan.repair(NewDuration(node, 2)).apply()
    assert air.scheduled == (0, 2)


def test_cancelling_every_alternative_and_then_their_node_is_no_conflict():
    plan = Plan()
    nodes = choice(plan, "ship", air=1, road=4)
    plan.repair([Cancel(each) for each in nodes[::-1]]).apply()
    assert not len(plan)


def test_time_does_not_run_backward_after_a_repair():
    plan, *_ = scheduled_chain(3, 2)
    plan.repair(now=4).apply()
    assert plan.schedule()[plan["a1"]] == (3, 5)
    new = plan.add(Task("new", duration=1))
    assert plan.schedule()[new] == (4, 5)
    new.deadline = 3
    assert "now of new" in blamed(refusal(plan.schedule))
    with pytest.raises(UsageError, match="last repaired at 4"):
        plan.repair(now=1)


def test_ctrl_c_returns_at_least_the_right_shift():
    class Interrupted(Strategy):
        def propose(self, situation):
            raise KeyboardInterrupt

    plan, first, _ = queue(2, 2)
    assert moved(plan.repair(NewDuration(first, 3), 1, strategies=[Interrupted()])) == {"a1": 1}


def test_times_past_the_limit_are_no_answer():
    plan, first, _ = scheduled_chain(3, 2)
    with pytest.raises(LimitReached, match="a1 would finish after 2\\^53"):
        plan.repair(NewDuration(first, 2**53), now=1)


def test_an_event_that_binds_nothing_is_not_named_as_the_cause():
    plan, first, second = scheduled_chain(3, 2)
    events = NewDuration(first, 5), NewRelease(second, 2)
    assert [move.event for move in plan.repair(events, 1).moves] == [events[0]]
