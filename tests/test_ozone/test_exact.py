from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import one_in
from support.plans import chain, job_shop
from support.timed import random_timed

from ozone import Clock, Conflict, Objective, Plan, UsageError, extras
from ozone.calendars import Calendar
from ozone.scheduling.search import Search

pytest.importorskip("ortools")


@one_in(3)
@given(st.randoms(use_true_random=True))
def test_cp_sat_alone_finds_what_enumeration_does(random):
    model, weights = randoms.any_model(random), {"makespan": 1, "tardiness": 2, "cost": 1}
    least = oracle.least_score(model, **weights)
    with patch.object(Search, "run"):
        try:
            schedule = model.build().schedule(exact=True, objective=Objective(**weights), workers=1)
        except Conflict:
            assert least is None
        else:
            assert (schedule.score, schedule.optimal) == (least, True)


def test_it_closes_the_gap_that_our_search_left():
    schedule = job_shop(8, 8).schedule(exact=True, iterations=1)
    assert schedule.optimal
    assert schedule.makespan == job_shop(8, 8).schedule(60).makespan


@one_in(4)
@given(st.randoms(use_true_random=True))
def test_cp_sat_alone_keeps_calendars_and_units(random):
    model = random_timed(random, crew=True)
    try:
        ours = model.build().schedule(30, workers=1)
    except Conflict:
        return
    with patch.object(Search, "run"):
        schedule = model.build().schedule(exact=True, workers=1)
    assert model.accepts({each.name: span for each, span in schedule.items()})
    assert (schedule.makespan, schedule.optimal) == (ours.makespan, True)


def test_calendars_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr("ozone.scheduling.sat_model.MOST_TICKS", 10)
    plan = Plan(clock=Clock("2027-01-04"), calendar=Calendar("office", "9-17"))
    chain(30, 30, plan=plan)
    with patch.object(Search, "run"), pytest.raises(UsageError, match="over 10 ticks"):
        plan.schedule(exact=True)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(UsageError, match=r"ozone-scheduling\[exact\]"):
        chain(1)[0].schedule(exact=True)
