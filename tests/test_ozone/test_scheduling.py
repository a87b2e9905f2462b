import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import check_conflict
from support.plans import chain

from ozone import Conflict, Status, UsageError

RANDOM = st.randoms(use_true_random=True)


def by_name(schedule):
    return {activity.name: span for activity, span in schedule.items()}


@given(RANDOM, st.sampled_from([randoms.RESOURCES, randoms.ALL]))
def test_a_schedule_or_a_real_conflict(random, features):
    model = randoms.random_model(random, features)
    try:
        plan = model.build()
        schedule = plan.schedule()
    except Conflict as conflict:
        check_conflict(conflict, model)
        return
    assert oracle.accepts(model, by_name(schedule))
    assert schedule.lower_bound <= oracle.least_makespan(model) <= schedule.makespan
    schedule.apply()
    assert all(each.status is Status.SCHEDULED for each in schedule)


@given(RANDOM)
def test_the_checker_agrees_with_the_oracle_on_spoilt_schedules(random):
    model = randoms.random_model(random, randoms.ALL)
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
