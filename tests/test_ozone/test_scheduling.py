import signal
import threading

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import check_conflict
from support.model import Gapped
from support.plans import blamed, chain, job_shop, refusal

from ozone import Conflict, Connective, Objective, Plan, Resource, Task, UsageError
from ozone.activities import Status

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


def one_machine(*durations, cls=Task, **settings):
    plan = Plan()
    machine = plan.add(Resource("m", **settings))
    return plan, *(
        plan.add(cls(f"a{at}", duration=n, uses={machine: 1})) for at, n in enumerate(durations)
    )


def in_order(schedule):
    return [each.name for each in sorted(schedule, key=schedule.get)]


@pytest.mark.parametrize(
    "options",
    [{"workers": 0}, {"iterations": 1.5}, {"seed": "x"}, {"objective": "cost"}, {"priority": 3}],
)
def test_a_bad_option_is_refused_by_name(options):
    with pytest.raises(UsageError, match=next(iter(options))):
        chain(1)[0].schedule(**options)


def test_an_empty_plan_has_an_empty_schedule():
    schedule = Plan().schedule()
    assert (len(schedule), schedule.makespan, schedule.optimal) == (0, 0, True)


def test_one_worker_and_a_seed_repeat_themselves():
    runs = [
        by_name(job_shop(12, 8).schedule(workers=1, seed=seed, iterations=15)) for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]


def test_a_callback_sees_each_better_schedule_and_can_stop_the_search():
    seen = []
    best = job_shop(15, 15).schedule(
        60, callback=lambda each: seen.append(each.makespan) or len(seen) == 2
    )
    assert len(seen) == 2
    assert seen[0] > seen[1] >= best.makespan


def test_ctrl_c_returns_the_best_so_far():
    plan = job_shop(20, 20)
    schedule = plan.schedule(600, workers=2, callback=lambda _: signal.raise_signal(signal.SIGINT))
    assert not schedule.optimal
    assert not plan.violations(schedule)
    assert threading.active_count() <= 2  # this one, and perhaps that of pytest-xdist


def test_progress_goes_to_standard_error(capsys):
    job_shop(6, 6).schedule(progress=True)
    printed = capsys.readouterr()
    assert not printed.out
    assert "best" in printed.err


def test_setups_group_the_families_and_bind_edits_too():
    plan, *tasks = one_machine(2, 2, 2, setups={"red": {"blue": 5}, "blue": {"red": 1}})
    for task, family in zip(tasks, ["red", "blue", "red"], strict=True):
        task.setup_family = family
    schedule = plan.schedule()
    assert (schedule.makespan, in_order(schedule)[0]) == (7, "a1")
    tasks[0].schedule(0)
    assert (tasks[1].est, tasks[2].est) == (7, 2)
    assert "m" in blamed(refusal(tasks[1].schedule, 4))
    with pytest.raises(UsageError, match="one thing at a time"):
        plan.resource("m").capacity = 2


@pytest.mark.parametrize(("penalty", "is_done"), [(2, False), (4, True)])
def test_an_optional_activity_is_done_if_that_costs_less(penalty, is_done):
    plan, _ = one_machine(5)
    extra = plan.add_optional(Task("extra", duration=3, uses={"m": 1}), penalty)
    assert (extra in plan.schedule(objective=Objective(makespan=1, cost=1))) == is_done


@pytest.mark.parametrize("cls", [Task, Gapped])
def test_a_priority_rule_decides_between_equal_schedules(cls):
    plan, *_ = one_machine(7, 9, 8, cls=cls)
    assert in_order(plan.schedule(priority=lambda each: -each.duration)) == ["a1", "a2", "a0"]
    assert in_order(plan.schedule(priority=lambda each: each.duration)) == ["a0", "a2", "a1"]


def test_a_priority_rule_gives_way_to_a_better_schedule():
    plan, first, second, third = one_machine(2, 2, 2)
    third.link(plan.add(Task("dry", duration=9)))
    schedule = plan.schedule(priority=lambda each: each is first)
    assert schedule.makespan == 11
    assert schedule[third] < schedule[second] < schedule[first]


def test_a_task_that_fits_neither_machine_blames_only_its_own_limits():
    plan = Plan()
    machines = [
        plan.add(Resource(name, unavailable=[(3, 5), (8, 10)])) for name in ("lathe", "mill")
    ]
    for number in range(4):
        plan.add(Task(f"other{number}", duration=1, uses={machines[number % 2]: 1}))

    def add_job():
        with plan.transaction():
            job = plan.add(Task("job", connective=Connective.OR, deadline=13))
            for machine in machines:
                plan.add(Task(f"on {machine.name}", duration=4, uses={machine: 1}), job)

    expected = {"lathe", "mill", "duration of on lathe", "duration of on mill", "deadline of job"}
    assert set(blamed(refusal(add_job))) == expected


def test_a_crowd_past_a_deadline_is_proved_impossible_and_explained():
    plan, *tasks = one_machine(*[3] * 7, 1)
    for task in tasks[:7]:
        task.deadline = 20
    conflict = refusal(plan.schedule)
    assert conflict.minimal
    assert len(conflict.culprits) == 15
    assert "a7" not in {each.name for each in conflict.culprits}


def test_numbers_too_large_for_the_engines_take_the_slow_path():
    plan, *_ = one_machine(*[2**53] * 40)
    assert plan.schedule().makespan == 40 * 2**53


def test_long_durations_and_far_dates_do_not_slow_the_proof():
    plan, *tasks = one_machine(10**14, 1, 10**14, 3, unavailable=[(10**13, 10**15)])
    tasks[1].link(tasks[3], upper=0)
    schedule = plan.schedule(iterations=50)
    assert (schedule.makespan, schedule.optimal) == (10**15 + 2 * 10**14, True)
