import json
from datetime import date, datetime
from math import inf
from pathlib import Path

import jsonschema
import pytest
from support import ticks
from support.checks import snapshot
from support.plans import blamed, choice, refusal
from support.running import ozone, plan_file

import ozone as package
from ozone import Clock, LimitReached, Plan, SameEnd, SameStart, Task, UsageError, load, save
from ozone.calendars import Calendar, Closed, Granularity, Open, convert, granules_between

CLOCK = Clock("2027-01-04")
WORKS = Calendar("works", "09-17", [Closed("2027-01-29"), Closed("2020-12-25", every="year")])
SCHOOL_MONTH = Granularity(
    "school month", "month", select=[1, 2, 3, 4, 5, 9, 10, 11], within="year"
)
OWN = {
    Granularity("fiscal year", "month", group=12, anchor="2020-04-01"): lambda t: (
        t.year - (t.month < 4)
    ),
    Granularity("semester", SCHOOL_MONTH, group=4, anchor="2026-09-01"): lambda t: {
        9: (t.year, 0),
        10: (t.year, 0),
        11: (t.year, 0),
        1: (t.year - 1, 0),
    }.get(t.month, (t.year, 1) if t.month < 6 else None),
    Granularity("rota", "day", select=[1, 2], every=5, shift="6 hours"): lambda t: (
        day
        if (day := t.toordinal() - (t.hour < 6) - date(2027, 1, 4).toordinal()) % 5 < 2
        else None
    ),
    Granularity("work day", "day", during=WORKS): lambda t: (
        t.date()
        if t.weekday() < 5
        and 9 <= t.hour < 17
        and t.date() != date(2027, 1, 29)
        and (t.month, t.day) != (12, 25)
        else None
    ),
    Granularity(
        "first Monday",
        Granularity("Monday", "day", select=1, within="week"),
        select=1,
        within="month",
    ): lambda t: t.date() if t.weekday() == 0 and t.day < 8 else None,
    Granularity("last day", "day", select=-1, within="quarter"): lambda t: (
        t.date() if (t.month, t.day) in ((3, 31), (6, 30), (9, 30), (12, 31)) else None
    ),
}


def events(clock=CLOCK, count=2, **settings):
    plan = Plan(clock=clock)
    return plan, *(plan.add(Task(name, duration=0, **settings)) for name in "abc"[:count])


@pytest.mark.parametrize("zone", ["UTC", "Europe/Berlin"])
@pytest.mark.parametrize("unit", OWN, ids=lambda unit: unit.name)
def test_granularities_of_ones_own(unit, zone):
    times = ticks.local_times(datetime(2027, 1, 4), zone, 1, 20_000)
    clock, last = Clock("2027-01-04", "hour", zone), -1
    for tick, index in enumerate(ticks.numbered(map(OWN[unit], times))):
        last = last if index is None else index
        if tick % 5 == 0:
            assert granules_between(clock, unit, 0, tick + 1) == last + 1, times[tick]


@pytest.mark.parametrize(
    ("unit", "in_400_years"),
    [("day", 146097), ("business_day", 20871 * 5), ("month", 4800), ("year", 400)],
)
def test_the_calendar_repeats_after_400_years_however_far(unit, in_400_years):
    clock, era = Clock("2027-01-04", "day"), 146097
    assert granules_between(clock, unit, 0, 10**9 * era + 1) == 10**9 * in_400_years + 1


def test_the_next_business_day_is_not_1_to_95_hours():
    assert convert(CLOCK, (1, 1), "business_day", "hour") == (1, 95)
    assert convert(CLOCK, (1, None), "month", "day") == (1, inf)
    assert convert(CLOCK, (1, 1), "year", "day") == (1, 730)
    assert convert(Clock("2027-01-04", zone="Europe/Berlin"), (0, 0), "day") == (-24, 24)
    plan, paid, shipped = events()
    paid.link(shipped, lower=1, upper=1, unit="business_day")
    paid.update(release="2027-01-04T10:00", deadline="2027-01-04T12:00")
    assert (shipped.est, shipped.lst) == (24, 47)
    paid.update(release="2027-01-08", deadline=None)
    assert list(plan.domain(shipped, until="2027-01-18")) == [(168, 288), (336, 360)]


def test_a_finish_counts_by_its_last_tick_unless_the_work_may_be_empty():
    plan = Plan(clock=CLOCK)
    work, then = (
        plan.add(Task("work", duration=120, release=0, deadline=120)),
        plan.add(Task("then", duration=1)),
    )
    work.link(then, lower=1, upper=1, unit="business_day", name="next")
    assert then.est == 168
    assert "next" in blamed(refusal(work.update, duration=(0, 120), finish_after=120))


@pytest.mark.parametrize(
    ("zone", "deadline"), [("UTC", None), ("UTC", 10**15), ("Europe/Berlin", None)]
)
@pytest.mark.parametrize(
    ("there", "back"),
    [
        ((1, "business_day"), (0, "day")),
        ((32, "day"), (0, "month")),
        ((26, None), (0, "day")),
        ((1, "month"), (0, "bhday")),
    ],
)
def test_a_loop_that_would_creep_for_ever_is_a_conflict(there, back, deadline, zone):
    _, a, b = events(Clock("2027-01-04", zone=zone), deadline=deadline)
    a.link(b, SameStart, there[0], unit=there[1], name="there")
    conflict = refusal(a.link, b, SameStart, None, back[0], unit=back[1], name="back")
    assert sorted(blamed(conflict)) == ["back", "there"]


def test_the_least_solution_may_be_years_away():
    _, a, b = events(Clock("2097-01-01", "day"))
    a.link(b, lower=365, unit="day")
    a.link(b, upper=0, unit="year")
    assert a.est_at.date() == date(2104, 1, 1)
    _, a, b = events(Clock("2027-01-04", zone="Europe/Berlin"))
    a.link(b, lower=24)
    a.link(b, upper=0, unit="day")
    assert a.est_at.date() == date(2027, 10, 31)


def test_domains_that_never_meet_are_a_conflict_and_one_that_ends_is_not_exact():
    plan, a, _ = events(starts_in="business_day")
    sundays = Calendar("Sundays", {"sun": "0-24"})
    assert set(blamed(refusal(setattr, a, "finishes_in", sundays))) == {
        "starts_in of a",
        "finishes_in of a",
        "duration of a",
    }
    a.finishes_in = Calendar("once", exceptions=[Open("2031-05-05")], base=sundays)
    assert a.est_at.date() == date(2031, 5, 5)
    assert not plan.exact


def test_a_unit_on_a_relation_from_an_alternative_binds_only_if_it_is_taken():
    plan, then, _ = events(release="2027-01-09")
    _, air, road = choice(plan, "go", air=1, road=200)
    air.link(then, SameEnd, None, None, unit="business_day")
    assert then.est == 120
    schedule = plan.schedule()
    assert (air in schedule, schedule[then]) == (True, (168, 168))
    road.duration = 130
    assert plan.schedule().makespan == 130


def test_tightening_derives_what_no_one_relation_says():
    plan, a, b, c = events(count=3)
    a.link(b, lower=1, upper=1, unit="business_day")
    b.link(c, lower=1, upper=2, unit="business_day")
    a.link(c, upper=0, unit="week")
    tight = plan.tighten()
    assert tight.between(a, c, "business_day") == (2, 3)
    assert tight.between(a, b, "hour") == (1, 95)
    assert tight.view("week")[a, c] == (0, 0)
    assert tight.between(a, c, "bhday") is None
    assert tight.solution == {a: (0, 0), b: (24, 24), c: (48, 48)}
    with pytest.raises(LimitReached):
        plan.tighten(1e-9)


@pytest.mark.parametrize(
    ("clock", "unit", "cause"),
    [
        (CLOCK, "busines_day", "did you mean 'business_day'"),
        (CLOCK, "minute", "finer than a tick"),
        (Clock("2027-01-04", "day"), "business_hour", "finer than a tick"),
        (Clock("2027-01-04", "45 minutes"), "hour", "finer than a tick"),
        (None, "day", "needs a plan with a clock"),
        (CLOCK, "working", "no calendar"),
    ],
)
def test_a_bad_unit_is_refused(clock, unit, cause):
    plan, a, b = events(clock)
    with pytest.raises(UsageError, match=cause):
        a.link(b, unit=unit)
    assert not plan.relations


@pytest.mark.parametrize("ending", ["json", "toml"])
def test_definitions_are_saved_with_the_plan(tmp_path, ending):
    plan, a, b = events()
    exceptions = [
        Open("2027-01-09", hours="22-06", every="3 weeks", until="2028-01-01", name="x"),
        Closed(3, 9),
        Closed("2027-01-05T10:00", "2027-01-05T12:00"),
    ]
    plan.calendar = Calendar(
        "site", {"mon-sat": "7-12, 13-18"}, exceptions, holidays="FR", base=WORKS
    )
    units = [a.link(b, lower=None, upper=99, unit=each).unit for each in list(OWN)[:3]]
    plan.add(Task("c", duration=5, pauses=False, starts_in="bhday"))
    path = tmp_path / f"plan.{ending}"
    save(plan, path)
    again = load(path)
    assert snapshot(again) == snapshot(plan)
    assert (again.clock, again.calendar, [each.unit for each in again.relations]) == (
        CLOCK,
        plan.calendar,
        units,
    )
    if ending == "json":
        schema = json.loads(
            (Path(package.__file__).parent / "files" / "plan.schema.json").read_text()
        )
        jsonschema.validate(json.loads(path.read_text()), schema)


def test_the_command_line_gives_dates_beside_ticks(tmp_path):
    activities = [
        {"name": "a", "duration": 2, "release": "2027-01-08", "deadline": "2027-01-08"},
        {"name": "b", "duration": 1},
    ]
    relations = [{"from": "a", "to": "b", "min": 1, "max": 1, "unit": "business_day"}]
    clock = {"origin": "2027-01-04T00:00", "tick": "hour", "zone": "Europe/Berlin"}
    path = plan_file(tmp_path, activities, relations=relations, clock=clock)
    a, b = ozone("bounds", path, "--json").answer["activities"]
    assert (a["est"], a["lft"], a["lft_at"]) == (96, 120, "2027-01-09T00:00:00+01:00")
    assert (b["est"], b["lst"], b["est_at"]) == (168, 191, "2027-01-11T00:00:00+01:00")
    assert ozone("schedule", path, "--json").answer["makespan_at"] == "2027-01-11T01:00:00+01:00"
    assert "Mon 2027-01-11 00:00" in ozone("schedule", path).out
    assert ozone("bounds", path, "--deadline", "2027-01-10").code == 1
    assert ozone("schedule", path, "--exact", "--json").answer["makespan"] == 169
