"""Ranges and windows on a live plan."""

from datetime import datetime
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.intervals import WINDOWS, Sketch, choice
from support.model import KINDS

from ozone import (
    Clock,
    Conflict,
    Plan,
    Resource,
    SameEnd,
    SameStart,
    Task,
    TimeBoundViolation,
    UsageError,
)
from ozone.disjunctive import PointInterval
from ozone.network import ranged
from ozone.qualitative import SameLength
from ozone.repair import Actual, NewDuration, NewRelease

seeds = st.randoms(use_true_random=True)


def shipping(**settings):
    plan = Plan()
    pack, unpack = (
        plan.add(Task("pack", duration=1, **settings)),
        plan.add(Task("unpack", duration=1)),
    )
    return plan, pack, unpack, pack.link(unpack, ranges=[(10, 11), (1, 2)], name="ship")


@pytest.mark.parametrize("probes", [0, ranged.MOST_TO_PROBE])
def test_bounds_strike_a_range_out_and_it_comes_back(monkeypatch, probes):
    monkeypatch.setattr(ranged, "MOST_TO_PROBE", probes)
    plan, pack, unpack, ship = shipping(deadline=2)
    assert (ship.lower, ship.upper, unpack.est, unpack.lst, plan.exact) == (1, 11, 2, 13, False)
    unpack.release = 5
    assert (ship.possible_ranges, unpack.est) == (((10, 11),), 11)
    pack.deadline = 3
    assert (ship.possible_ranges, unpack.est) == (ship.ranges, 5)


def test_a_chain_with_no_deadline_strikes_a_range_out_and_a_conflict_names_it():
    plan, pack, unpack, ship = shipping()
    customs = plan.add(Task("customs", duration=5))
    pack.link(customs)
    wait = customs.link(unpack)
    assert unpack.est == 11
    with pytest.raises(TimeBoundViolation, match="of which only 10 to 11 can fit") as caught:
        unpack.deadline = 9
    assert caught.value.shortfall == 3
    fix = next(each for each in caught.value.fixes if each.name == "ship")
    assert fix.value == [[1, 5], [10, 11]]
    with plan.what_if():
        fix.apply()
        assert (unpack.est, unpack.deadline) == (6, 9)
    plan.remove(wait)
    assert (unpack.est, ship.possible_ranges) == (2, ship.ranges)


def test_a_duration_may_be_a_choice():
    plan = Plan()
    carry = plan.add(Task("carry", duration=[(1, 2), (10, 11)], start_by=0, finish_after=4))
    assert (carry.eft, carry.possible_durations) == (10, ((10, 11),))
    carry.duration = [(3, 4), (5, 6)]
    assert (carry.duration, plan.exact) == ((3, 6), True)


@pytest.mark.kernel
@one_in(2)
@given(seeds)
def test_windows_with_holes_have_exact_bounds_with_no_search(random):
    sketch = Sketch(random, plain=True)
    for leaf in sketch.leaves:
        sketch.stated["duration", leaf] = (
            least := random.randint(0, 2),
            least + random.randint(0, 1),
        )
        sketch.stated[random.choice(WINDOWS), leaf] = choice(random, 0, 6)
    for number in range(2):
        lags = [(low := random.randint(-4, 1), low + random.randint(0, 4))]
        sketch.stated["relation", f"r{number}"] = (
            random.choice([*KINDS]),
            *random.sample(sketch.leaves, 2),
            lags,
            (),
        )
    solutions = list(sketch.solutions())
    try:
        plan = sketch.build()
    except Conflict:
        assert not solutions
        return
    assert plan.exact
    for leaf in sketch.leaves:
        starts, finishes = zip(*(each[leaf] for each in solutions), strict=True)
        assert plan[leaf].bounds == (min(starts), max(starts), min(finishes), max(finishes))
        assert {time for span in plan.domain(plan[leaf]) for time in range(*span)} == {*starts}


def test_a_date_alone_ends_a_window_with_its_day():
    plan = Plan(clock=Clock(datetime(2027, 1, 4), "hour"))
    days = [("2027-01-05", "2027-01-05"), ("2027-01-07", "2027-01-07T12:00")]
    task = plan.add(Task("a", start_windows=days, finish_windows=days))
    assert task.start_windows == ((24, 47), (72, 84))
    assert task.finish_windows == ((24, 48), (72, 84))


@pytest.mark.parametrize("exact", [False, True])
def test_a_schedule_keeps_windows_and_ranges(exact):
    plan = Plan()
    dock = {plan.add(Resource("dock")): 1}
    ships = [
        plan.add(Task(f"ship {n}", duration=3, uses=dock, start_windows="0..1, 10..13, 20.."))
        for n in range(4)
    ]
    ships[0].link(ships[1], SameStart, ranges="0..2, 21..")
    assert plan.schedule(exact=exact, workers=1).makespan == 24


def test_a_right_shift_steps_over_the_gaps():
    plan, pack, unpack, _ = shipping()
    shelve = plan.add(Task("shelve", duration=1, start_windows=[(0, 4), (20, 30)]))
    unpack.link(shelve)
    plan.schedule(workers=1).apply()
    repair = plan.repair(NewDuration(pack, 4), now=1, workers=1)
    assert [span[0] for span in repair.schedule().values()] == [0, 5, 20]


def test_facts_in_a_gap_are_no_conflict():
    plan, pack, unpack, ship = shipping(start_windows=[(0, 0), (5, 9)])
    plan.schedule(workers=1).apply()
    plan.repair([Actual(pack, 2, 3), Actual(unpack, 8, 9)], now=9, workers=1).apply()
    assert (pack.scheduled, unpack.scheduled) == ((2, 3), (8, 9))
    assert ship.excuse
    assert pack.progress.excused == {"start_windows"}


def test_a_point_lies_beside_an_interval():
    plan = Plan()
    call, shift = (
        plan.add(Task("call", duration=0)),
        plan.add(Task("shift", duration=8, start_by=0)),
    )
    call.link(shift, PointInterval, any="before after", name="off duty")
    assert call.est == 9
    with pytest.raises(Conflict, match=r"call \{before or after\} shift") as caught:
        call.deadline = 8
    assert ["b", "s", "a"] in [each.value for each in caught.value.fixes]


def test_a_large_plan_is_solved_on_the_points_that_its_ranges_touch():
    plan = Plan()
    with plan.transaction():
        tasks = [plan.add(Task(f"a{n}", duration=1)) for n in range(3000)]
        for one, other in pairwise(tasks):
            one.link(other, upper=None if one is tasks[1000] else 0)
        tasks[0].link(tasks[2000], SameStart, ranges="2003, 2010")
        tasks[500].link(tasks[2999], SameStart, ranges="2499..2501, 2509")
        tasks[900].link(tasks[1100], SameStart, ranges="200, 205..")
    assert plan.solve().makespan == 3010


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda a, b, ship: a.link(b, ranges=[]), "at least one range"),
        (lambda a, b, ship: a.link(b, ranges=[(2, 1)]), "the wrong way round"),
        (lambda a, b, ship: a.link(b, lower=1, ranges=[(1, 2)]), "in place of lower and upper"),
        (lambda a, b, ship: ship.update(upper=30), "in place of lower and upper"),
        (lambda a, b, ship: a.link(b, SameLength, ranges=[(1, 2)]), "cannot have ranges"),
        (lambda a, b, ship: a.update(duration=[(-1, 2), (5, 6)]), "cannot be negative"),
        (lambda a, b, ship: a.update(duration=[(None, 2), (5, 6)]), "whole number"),
        (lambda a, b, ship: a.update(duration=[1, (5, 6)]), r"duration\[0\] must be a pair"),
        (lambda a, b, ship: a.update(start_windows=(1, 2)), r"start_windows\[0\] must be a pair"),
    ],
)
def test_bad_ranges_change_nothing(edit, cause):
    plan, pack, unpack, ship = shipping()
    with pytest.raises(UsageError, match=cause):
        edit(pack, unpack, ship)
    assert (plan.relations, ship.upper, pack.duration) == ([ship], 11, 1)


def test_ranges_give_way_to_plain_lags():
    _, _, unpack, ship = shipping()
    ship.update(ranges=None, lower=4, upper=None)
    assert (ship.ranges, unpack.est) == (None, 5)


def test_a_relation_that_only_rules_out_the_far_side_of_a_gap_is_no_culprit():
    plan = Plan()
    a, b = plan.add(Task("a")), plan.add(Task("b"))
    with pytest.raises(Conflict) as caught, plan.transaction():  # noqa: PT012
        b.link(a, SameStart, 0, 0, name="together")
        b.link(a, SameStart, ranges="-3, 1..3", name="apart")
        b.relate(a, "mi si")
    assert sorted(each.name for each in caught.value.culprits) == ["apart", "together"]


def test_a_repair_is_found_where_the_right_shift_steps_past_a_window():
    plan = Plan()
    a = plan.add(Task("a", duration=(1, 2), deadline=6, scheduled=(2, 4)))
    b = plan.add(Task("b", duration=(1, 5), finish_windows="1..2", scheduled=(0, 1)))
    a.link(b, SameEnd, ranges="-4..-3, 2..")
    assert plan.repair(NewRelease(b, 1), workers=1).schedule()["b"] == (1, 2)
