import pickle
from datetime import UTC, date, datetime, timedelta
from itertools import compress
from zoneinfo import ZoneInfo

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.plans import blamed, refusal
from support.samples import sample

from ozone import Clock, Connective, FileError, Plan, Resource, Task, UsageError
from ozone.calendars import (
    Calendar,
    Closed,
    Open,
    add_work,
    closures_in,
    granules_between,
    work_between,
)
from ozone.repair import NewDuration, Outage

OFFICE = Calendar("office", "09-17")


def wall(time):
    return f"{time:%a %m-%d %H:%M}"


def test_ten_days_over_a_change_of_the_clocks():
    hourly, days = (
        Clock("2015-03-24", "hour", "Europe/Berlin"),
        (date(2015, 3, 24), date(2015, 4, 2)),
    )
    assert granules_between(hourly, "day", *days) == 10
    assert work_between(hourly, Calendar("always"), *days) == 239
    plan = Plan(clock=Clock("2015-03-24", "day", "Europe/Berlin"), calendar=Calendar("always"))
    task = plan.add(Task("a", duration=10, deadline=days[1]))
    assert (task.lst, wall(task.eft_at)) == (0, "Fri 04-03 00:00")


@pytest.mark.parametrize(("hours", "end"), [(7, "Tue 01-21 14:00"), (8, "Tue 01-21 15:00")])
def test_working_hours_over_a_weekend_and_a_day_off(hours, end):
    calendar = Calendar("office", "09-17", [Closed("2014-01-20")])
    clock, start = Clock("2014-01-13", "minute"), datetime(2014, 1, 17, 15)
    assert wall(add_work(clock, calendar, start, timedelta(hours=hours))) == end
    task = Plan(clock=clock, calendar=calendar).add(
        Task("a", duration=timedelta(hours=hours), release=start)
    )
    assert wall(task.eft_at) == end
    task.deadline = task.eft_at
    assert task.lst == task.est
    assert add_work(clock, calendar, task.eft_at, f"-{hours} hours") == task.est_at


@pytest.mark.parametrize(
    ("tick", "duration"), [("hour", 40), ("day", 5), ("15 minutes", "40 hours")]
)
def test_a_latest_start_before_a_long_closure(tick, duration):
    calendar = Calendar("works", exceptions=[Closed("2026-12-24", "2027-01-03")], base=OFFICE)
    plan = Plan(clock=Clock("2026-12-01", tick), calendar=calendar)
    task = plan.add(Task("a", duration=duration, deadline=date(2027, 1, 5)))
    assert wall(task.lst_at) == ("Mon 12-21 00:00" if tick == "day" else "Mon 12-21 09:00")


@pytest.mark.parametrize("order", [1, -1])
def test_a_one_off_entry_beats_one_that_recurs(order):
    entries = [Closed("2026-03-06", every="2 weeks"), Open("2026-03-20")][::order]
    plan = Plan(clock=Clock("2026-03-02"), calendar=Calendar("c", "09-17", entries))
    task = plan.add(Task("a", duration=16, release="2026-03-19"))
    assert wall(task.eft_at) == "Fri 03-20 17:00"
    task.release = "2026-04-02"
    assert wall(task.eft_at) == "Mon 04-06 17:00"


def test_work_pauses_while_its_resource_is_away_or_else_waits():
    plan = Plan()
    welder = plan.add(Resource("welder", calendar=Calendar("leave", exceptions=[Closed(5, 7)])))
    task = plan.add(Task("weld", duration=7, uses={welder: 1}))
    assert (task.est, task.eft) == (0, 9)
    assert plan.schedule().segments == {task: ((0, 5), (7, 9))}
    task.pauses = False
    assert (task.est, task.eft) == (7, 14)
    welder.calendar = None
    assert (task.est, task.eft) == (0, 7)


@given(
    st.dates(date(2020, 1, 1), date(2500, 1, 1)),
    st.integers(1, 3000),
    st.lists(st.integers(0, 60), max_size=5),
    st.integers(1, 127),
)
def test_days_agree_with_numpy(start, days, off, mask):
    weekmask = [bool(mask >> day & 1) for day in range(7)]
    names = compress(["mon", "tue", "wed", "thu", "fri", "sat", "sun"], weekmask)
    holidays = [start + timedelta(days=each) for each in off]
    calendar = Calendar("c", dict.fromkeys(names, "8-16"), [Closed(each) for each in holidays])
    clock, rules = Clock(start, "day"), {"weekmask": weekmask, "holidays": holidays}
    last = numpy.busday_offset(start, days - 1, roll="forward", **rules).item()
    task = Plan(clock=clock, calendar=calendar).add(Task("a", duration=days))
    assert task.eft_at.date() == last + timedelta(days=1)
    end = start + timedelta(days=days)
    assert work_between(clock, calendar, 0, days) == numpy.busday_count(start, end, **rules)


def test_a_night_shift_is_shorter_when_the_clocks_go_forward_and_belongs_to_its_first_day():
    nights = Calendar("nights", {"mon-sun": "22-06"}, [Closed("2026-03-30")])
    clock = Clock("2026-03-28T12:00", "hour", "Europe/Berlin")
    assert work_between(clock, nights, 0, "2026-03-29T12:00") == 7
    assert work_between(clock, nights, "2026-03-30", "2026-03-31") == 8


def test_public_holidays_are_named_and_a_derived_calendar_can_open_one():
    bavaria = Calendar("bavaria", "09-17", holidays="DE-BY")
    plan = Plan(clock=Clock("2027-01-05", "hour", "Europe/Berlin"), calendar=bavaria)
    task = plan.add(Task("a", duration=16))
    assert wall(task.eft_at) == "Thu 01-07 17:00"
    assert "Epiphany (2027-01-06)" in str(refusal(setattr, task, "deadline", "2027-01-06"))
    task.calendar = Calendar("crew", exceptions=[Open("2027-01-06", hours="06-14")], base=bavaria)
    assert wall(task.eft_at) == "Wed 01-06 14:00"


def test_lags_are_elapsed_or_working_time_and_a_node_passes_its_calendar_down():
    plan = Plan(clock=Clock("2027-01-08"))
    node = plan.add(Task("n", connective=Connective.AND, calendar=OFFICE))
    first, second = (plan.add(Task(name, duration=8), node) for name in "ab")
    lag = first.link(second, lower=timedelta(hours=4))
    assert wall(second.est_at) == "Mon 01-11 09:00"
    lag.unit = "working"
    assert wall(second.est_at) == "Mon 01-11 13:00"
    second.elapsed = True
    assert wall(second.eft_at) == "Mon 01-11 21:00"
    assert pickle.loads(pickle.dumps(plan))["b"].bounds == second.bounds


@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_what_can_never_fit_is_a_conflict_and_no_hang(zone):
    plan = Plan(clock=Clock("2027-01-04", "minute", zone), calendar=OFFICE)
    assert blamed(refusal(plan.add, Task("long", duration="9 hours", pauses=False))) == [
        "duration of long"
    ]
    weekend = Resource("weekend", calendar=Calendar("weekend", {"sat, sun": "09-17"}))
    assert blamed(refusal(plan.add, Task("never", duration=1, uses={weekend: 1}))) == [
        "duration of never"
    ]
    first, second = (
        plan.add(Task(name, duration=60, deadline=10**15 if zone == "UTC" else None))
        for name in "ab"
    )
    first.link(second, lower=500, unit="working")
    assert refusal(first.link, second, upper=499, unit="working").shortfall == 1


def test_an_overrun_and_an_outage_count_in_working_time():
    plan = Plan(clock=Clock("2027-01-08"), calendar=OFFICE)
    first, second = (plan.add(Task(name, duration=4, uses={Resource(name): 1})) for name in "ab")
    first.link(second)
    plan.schedule().apply()
    events = (
        NewDuration(first, timedelta(hours=7)),
        Outage("a", "2027-01-08T15:00", "2027-01-11T11:00"),
    )
    repair = plan.repair(events, now=datetime(2027, 1, 8, 10))
    repair.apply()
    assert [
        wall(each) for each in (*repair.schedule().at(first), *repair.schedule().at(second))
    ] == ["Fri 01-08 09:00", "Mon 01-11 12:00", "Mon 01-11 12:00", "Mon 01-11 16:00"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Calendar("c", {}), "no working time"),
        (lambda: Calendar("c", "9 to 5"), "must be like"),
        (lambda: Calendar("c", {"mon-fri": "9-17", "fri": "9-12"}), "Friday are given twice"),
        (lambda: Calendar("c", holidays="DE-BAY"), "did you mean 'DE-BY'"),
        (lambda: Closed("2027-02-30"), "must be like"),
        (lambda: Closed("2027-01-01", "2027-01-09", every="week"), "longer than"),
        (lambda: Clock("2027-01-04", zone="Europe/Berlim"), "did you mean 'Europe/Berlin'"),
        (lambda: Clock("2027-01-04", "7 hours"), "divide a day"),
        (lambda: Clock("2027-03-28T02:30", "minute", "Europe/Berlin"), "does not exist"),
        (lambda: Clock("2027-10-31T02:30", "minute", "Europe/Berlin"), "occurs twice"),
        (lambda: Clock("2027-01-04").ticks("2027-01-04T08:30"), "not a whole number of ticks"),
        (lambda: Plan().add(Task("a", release=date(2027, 1, 4))), "needs a plan with a clock"),
        (lambda: Plan(calendar=OFFICE).add(Task("a", duration=1)), "needs a plan with a clock"),
        (
            lambda: Plan(clock=Clock("2027-01-04")).add(Task("a", duration=date(2027, 1, 5))),
            "must be a length",
        ),
        (
            lambda: Plan(clock=Clock("2027-01-04")).add(
                Task("a", duration=1, calendar=Calendar("c", "8:30-17"))
            ),
            "split a tick",
        ),
    ],
)
def test_bad_time_is_refused(make, cause):
    with pytest.raises(UsageError, match=cause):
        make()


def test_a_time_that_occurs_twice_is_told_apart_by_its_offset():
    clock = Clock("2027-10-31", "hour", "Europe/Berlin")
    assert [clock.ticks(f"2027-10-31T02:00+0{offset}:00") for offset in (2, 1)] == [2, 3]
    assert [clock.ticks(clock.time(tick)) for tick in range(5)] == [*range(5)]
    assert clock.ticks(datetime(2027, 10, 31, 1, tzinfo=UTC)) == 3
    assert clock.time(3).tzinfo == ZoneInfo("Europe/Berlin")


ICS = sample("closures.ics")


def test_closures_come_from_an_ics_file(tmp_path):
    path = tmp_path / "closed.ics"
    path.write_text(ICS.replace("\n", " \n"))
    calendar = Calendar("c", "09-17", closures_in(path))
    weeks = [
        work_between(Clock("2027-01-04"), calendar, 168 * at, 168 * at + 168) for at in range(4)
    ]
    assert weeks == [40 - 16 - 2, 40, 40 - 2, 40]
    for spoilt in (
        ICS[:-30],
        ICS.replace("20270105", "2027-1-5"),
        ICS.replace("Europe/Berlin", "Mars"),
        "hello",
    ):
        path.write_text(spoilt)
        with pytest.raises(FileError, match=r"closed\.ics"):
            closures_in(path)
