import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import check_conflict
from support.plans import chain

from ozone import Conflict, Objective, Status, UsageError

RANDOM = st.randoms(use_true_random=True)


def has_code(model):
    entries = (*model.activities.values(), *model.relations.values())
    return any(entry.get("hook") or entry.get("stepped") for entry in entries)


def by_name(schedule):
    return {activity.name: span for activity, span in schedule.items()}


def random_weights(random):
    mixed = {name: random.randint(1, 3) for name in ("makespan", "tardiness", "cost")}
    return random.choice([{"makespan": 1}, {"makespan": 1}, {"tardiness": 1}, {"cost": 2}, mixed])


@pytest.mark.kernel
@given(RANDOM)
def test_the_best_schedule_or_a_real_conflict(random):
    model, weights = randoms.any_model(random), random_weights(random)
    try:
        plan = model.build()
        schedule = plan.schedule(objective=Objective(**weights), workers=1, iterations=1000)
    except Conflict as conflict:
        check_conflict(conflict, model)
        return
    assert oracle.accepts(model, by_name(schedule))
    assert schedule.score == oracle.least_score(model, **weights)
    assert schedule.score_bound <= schedule.score
    assert schedule.optimal or ("makespan" not in weights and has_code(model))
    assert schedule.lower_bound <= oracle.least_score(model, makespan=1)
    schedule.apply()
    assert all(each.status is Status.SCHEDULED for each in schedule)


@given(RANDOM)
def test_the_checker_agrees_with_the_oracle_on_spoilt_schedules(random):
    model = randoms.random_model(random, randoms.EVERYTHING)
    assume(oracle.is_solvable(model))
    plan = model.build()
    times = by_name(plan.schedule())
    for name in model.activities:
        start, finish = times.get(name, (0, 0))
        shift = random.randint(-3, 3)
        spoilt = times | {name: (start + shift, finish + shift + random.choice([0, 0, 1, -1]))}
        if random.random() < 0.1:
            del spoilt[name]
        assert (not plan.violations(spoilt)) == oracle.accepts(model, spoilt)


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "1", True])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(UsageError, match="time limit"):
        chain(1)[0].schedule(limit)
