"""Risk against closed forms, against the general repair, and on each kind of executor."""

import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in, snapshot
from support.plans import choice
from support.projects import answer_to, written
from support.running import ozone, plan_file

from ozone import (
    Before,
    Clock,
    Conflict,
    Connective,
    Plan,
    Resource,
    SameStart,
    Task,
    UsageError,
)
from ozone.calendars import Calendar
from ozone.risk.repairing import Repairing
from ozone.risk.shifting import shifting
from ozone.risk.study import prepare


def near(value, within=0.02):
    return pytest.approx(value, abs=within)


def plan_of(*tasks):
    plan = Plan()
    for each in tasks:
        plan.add(each)
    return plan


def test_two_dice_in_a_row():
    plan = plan_of(Task("a", duration=(1, 6)), Task("b", duration=(1, 6), deadline=7))
    plan["a"].link(plan["b"])
    before, risk = snapshot(plan), plan.risk(10_000, workers=1)
    assert [risk.percentile(each) for each in (0, 50, 80, 95, 100)] == [2, 7, 9, 11, 12]
    assert (risk.chances[0].chance, risk.mean) == (near(21 / 36), near(7, 0.1))
    assert (risk.critical, snapshot(plan)) == ({"a": 1, "b": 1}, before)


@pytest.mark.parametrize(("capacity", "mean", "critical"), [(2, 1.75, 0.75), (1, 3, 1)])
def test_two_coins_side_by_side_or_on_one_machine(capacity, mean, critical):
    machine = Resource("machine", capacity)
    risk = plan_of(*(Task(name, duration=(1, 2), uses={machine: 1}) for name in "ab")).risk(
        10_000, workers=1
    )
    assert (risk.mean, risk.critical["a"], risk.critical["b"]) == (
        near(mean),
        near(critical),
        near(critical),
    )


def test_an_estimate_is_triangular_and_a_choice_of_ranges_uniform():
    risk = plan_of(Task("a", duration=20, estimate=(0, 100, 400), due=100)).risk(10_000, workers=1)
    assert (risk.mean, risk.chances[0].chance) == (near(500 / 3, 3), near(0.25))
    assert plan_of(Task("a", duration=100)).risk(5000, spread=(1, 4), workers=1).mean == near(
        200, 3
    )
    finishes = plan_of(Task("a", duration=[(1, 3), (10, 10)])).risk(8000, workers=1).finishes
    assert finishes == dict.fromkeys((1, 2, 3, 10), near(2000, 150))


def test_work_waits_out_each_breakdown():
    plan = plan_of(
        Task("a", duration=1000, due=1000, uses={Resource("press", breakdowns=(500, 100, 300)): 1})
    )
    risk = plan.risk(4000, workers=1)
    assert (risk.mean, risk.chances[0].chance) == (near(1000 + 2 * 200, 15), near(0.135))


def test_work_that_is_over_is_not_critical_for_that():
    press = Resource("press", breakdowns=(3, 1, 1))
    plan = plan_of(Task("long", duration=20, uses={press: 1}), Task("short", duration=1))
    assert plan.risk(3, policy="repair", workers=1).critical == {"long": 1, "short": 0}


def test_runs_that_cannot_keep_a_maximum_lag_fail():
    plan = plan_of(Task("a", duration=(1, 4)), Task("b", duration=1))
    plan["a"].link(plan["b"])
    plan["a"].link(plan["b"], SameStart, upper=2)
    risk = plan.risk(60, workers=1)
    assert (set(risk.finishes), risk.failed) == ({2, 3}, near(30, 12))


ROWS = st.lists(
    st.tuples(
        st.integers(0, 3),
        st.integers(0, 3),
        st.integers(0, 2),
        st.lists(
            st.tuples(
                st.integers(0, 9), st.sampled_from([Before, Before, SameStart]), st.integers(0, 2)
            ),
            max_size=2,
        ),
    ),
    min_size=1,
    max_size=6,
)


@pytest.mark.kernel
@one_in(3)
@given(ROWS, st.integers(1, 3), st.booleans(), st.booleans())
def test_the_compiled_shift_is_that_of_repair(rows, capacity, has_calendar, breaks):
    """Breakdowns only on one machine: repair would lend out the other units of work that waits."""
    plan = (
        Plan(clock=Clock("2027-01-04"), calendar=Calendar("c", "8-11, 12-15"))
        if has_calendar
        else Plan()
    )
    terms = {"breakdowns": (30, 1, 4)} if breaks and capacity == 1 else {"unavailable": [(9, 10)]}
    pool, node = (
        plan.add(Resource("pool", capacity, **terms)),
        plan.add(Task("node", connective=Connective.AND, due=9)),
    )
    for at, (least, more, amount, links) in enumerate(rows):
        task = Task(
            str(at),
            duration=(least + 1, least + 1 + more),
            uses={pool: min(amount, capacity)},
            due=8,
        )
        plan.add(task, None if at > 1 else node)
        for other, kind, lag in (each for each in links if each[0] < at):
            plan[str(other)].link(
                task, kind, lower=lag, unit="working" if has_calendar and lag else None
            )
    if len(rows) > 3:
        node.link(plan["3"])
    study, scheduled, baseline = prepare(plan, 0, None, [])
    fast, slow = (
        shifting(study, scheduled, baseline).play(0, 3),
        Repairing(study, scheduled, True).play(0, 3),
    )
    assert (fast.finishes, fast.kept) == (slow.finishes, slow.kept)
    if capacity == 1 and not (has_calendar or breaks or any(each[2] for each in rows)):
        assert fast.critical == slow.critical


@pytest.fixture(scope="module")
def shop():
    plan, pool = Plan(), Resource("pool", 2, breakdowns=(40, 1, 3))
    for at in range(12):
        task = plan.add(Task(str(at), duration=(1 + at % 3, 7), uses={pool: 1 + at % 2}, due=40))
        if at > 2:
            plan[str(at - 3)].link(task)
    return plan


def test_a_seed_gives_the_same_figures_on_any_executor(shop):
    alone = shop.risk(900, workers=1)
    with ThreadPoolExecutor(3) as threads:
        assert (
            alone
            == shop.risk(900, workers=2)
            == shop.risk(900, executor=threads)
            != shop.risk(900, seed=1, workers=1)
        )
        assert shop.risk(12, policy="repair", executor=threads) == shop.risk(
            12, policy="repair", workers=1
        )


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_that_loses_a_worker_gives_them_too(shop, tmp_path):
    from distributed import Client, LocalCluster

    terms = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "host": "127.0.0.1",
        "silence_logs": 60,
    }
    with (
        LocalCluster(**terms) as cluster,
        Client(cluster) as client,
        ThreadPoolExecutor(1) as thread,
    ):
        running = thread.submit(shop.risk, 10_000, executor=client.get_executor(pure=False))
        while not (
            busy := [each for each in cluster.scheduler.workers.values() if each.processing]
        ):
            assert not running.done()
            time.sleep(0.005)
        nanny = next(
            each for each in cluster.workers.values() if each.worker_address == busy[0].address
        )
        nanny.process.process._process.kill()
        assert running.result(60) == shop.risk(10_000, workers=1)
        assert busy[0].address not in cluster.scheduler.workers
        path = plan_file(tmp_path, [{"name": "a", "duration": [1, 9]}])
        assert answer_to("risk", path, "--cluster", cluster.scheduler_address) == answer_to(
            "risk", path
        )
        assert (
            answer_to("schedule", path, "--cluster", cluster.scheduler_address)["status"]
            == "optimal"
        )


def test_searches_on_an_executor_give_the_best_or_the_conflict(shop):
    with ThreadPoolExecutor(2) as threads:
        best = shop.schedule(iterations=1, workers=3, executor=threads)
        assert best.makespan == min(
            shop.schedule(iterations=1, workers=1, seed=each).makespan for each in range(3)
        )
        crane = Resource("crane")
        tight = plan_of(*(Task(name, duration=2, deadline=3, uses={crane: 1}) for name in "ab"))
        with pytest.raises(Conflict, match="crane"):
            tight.schedule(executor=threads)


def test_the_command_on_a_task_list(tmp_path):
    text = "Name,Duration,Optimistic,Pessimistic,Predecessors,Deadline"
    text += "\n<a>,2,1,5,,\nb,1,,,1,2026-03-04"
    path = written(tmp_path, text, "plan.csv")
    answer = answer_to(
        "risk", path, "--start", "2026-03-02", "--runs", 4000, "--chart", tmp_path / "risk.svg"
    )
    assert answer["finish"]["p50_at"][:10] == "2026-03-05"
    assert (answer["deadlines"][0]["chance"], answer["activities"][0]["critical"]) == (
        near(0.25, 0.03),
        1,
    )
    assert "1 <a>" in [each.text for each in ElementTree.parse(tmp_path / "risk.svg").iter()]
    assert "b is due" in ozone("risk", path, "--start", "2026-03-02", "--spread", "0.5,2").out


@pytest.mark.parametrize(
    "call",
    [
        lambda: Task("a", estimate=(3, 2, 4)),
        lambda: Task("a", estimate=(1, 2)),
        lambda: Resource("r", breakdowns=(0, 1, 2)),
        lambda: Plan().risk(0),
        lambda: Plan().risk(spread=(2, 3)),
        lambda: Plan().risk(policy="wait"),
        lambda: Plan().risk(executor="tcp://x"),
    ],
)
def test_bad_terms_are_refused(call):
    with pytest.raises(UsageError):
        call()


def test_a_run_keeps_the_baselines_alternative():
    plan = Plan()
    node, _, other = choice(plan, "s", a=(1, 20), b=(2, 20))
    node.link(after := plan.add(Task("c", duration=1)))
    node.link(after, SameStart, upper=10)
    risk = plan.risk(60, workers=1)
    assert 20 <= risk.failed <= 40
    assert (risk.critical["a"], risk.critical[other.name]) == (1, 0)
    assert f"leave out {risk.failed} of 60 runs" in risk.notes[0]


def test_the_range_of_an_or_node_is_sampled_for_alternatives_that_have_none():
    plan = Plan()
    choice(plan, "s", a=None, b=None)[0].duration = (1, 10)
    assert [*plan.risk(500, workers=1).finishes] == [*range(1, 11)]
    plan["a"].duration = 3
    assert "are not sampled: s." in plan.risk(5, workers=1).notes[0]


def test_a_spread_varies_only_the_work_that_is_left():
    plan = Plan()
    plan.add(Task("long", duration=100, scheduled=(0, 100)))
    plan.repair(now=96).apply()
    assert {*plan.risk(40, spread=(0.5, 2), workers=1).finishes} <= {*range(98, 105)}
