"""What a newcomer may write, and must be understood or refused, never misread."""

import json

import pytest
from support.plans import chain, refusal
from support.running import ozone

from ozone import Clock, FileError, Plan, Resource, Task, UsageError, load, save
from ozone.calendars import Calendar
from ozone.datalog import Program
from ozone.repair import Outage
from ozone.reports import report_of

OFFICE = Calendar("office", "8-16")
START = ("--start", "2027-03-01")
TASKS = "ID,Name,Duration,Predecessors,Resource Names\n1,Dig,3d,,Bob\n2,Fence,2d,1,Bob\n"


@pytest.fixture
def tasks(tmp_path):
    (path := tmp_path / "tasks.csv").write_text(TASKS)
    return path


def repaired(tasks, now, **event):
    (times := tasks.with_name("s.json")).write_text(ozone("schedule", tasks, *START, "--json").out)
    (events := tasks.with_name("e.json")).write_text(json.dumps({"now": now, "events": [event]}))
    return ozone("repair", tasks, *START, "--schedule", times, "--events", events, "--json").answer


@pytest.mark.parametrize("duration", ["5 days", "5d", "1 week", "40 hours", 2400])
def test_days_in_an_event_are_those_of_the_task_list(tasks, duration):
    answer = repaired(tasks, "2027-03-01", kind="duration", activity="1", duration=duration)
    assert answer["activities"][0]["finish_at"] == "2027-03-05T17:00:00"
    assert answer["moves"][0]["message"].startswith("Fence (2) moves")


def test_so_are_those_of_an_edit(tasks):
    plan = load(tasks, start=START[1])
    plan["1"].duration = "4 days"
    assert plan["1"].duration == 4 * 8 * 60


def test_elsewhere_days_of_working_time_are_refused():
    plan = Plan(clock=Clock("2027-03-01"))
    plan.add(Resource("named", calendar=OFFICE))
    for settings in ({"calendar": OFFICE}, {"uses": {"named": 1}}):
        with pytest.raises(UsageError, match="'2 days' has no one length; give it in hours"):
            plan.add(Task("a", duration=("1 hour", "2 days"), **settings))
    a = plan.add(Task("a", duration="2 days"))
    b = plan.add(Task("b", duration="2 days", calendar=OFFICE, elapsed=True))
    assert a.duration == b.duration == 48
    assert "no one length" in str(refusal(a.link, b, lower="1 week", unit=OFFICE, kind=UsageError))
    by_days = Plan(clock=Clock("2027-03-01", "day"), calendar=OFFICE)
    assert by_days.add(Task("c", duration="2 days")).duration == 2


def test_an_actual_date_is_that_days_work(tasks):
    days = {"start": "2027-03-02", "finish": "2027-03-03"}
    dig = repaired(tasks, "2027-03-04", kind="actual", activity="1", **days)["activities"][0]
    assert (dig["start_at"], dig["finish_at"]) == ("2027-03-02T08:00:00", "2027-03-03T17:00:00")


def test_an_outage_from_a_day_to_the_same_is_refused(tasks):
    days = {"from": "2027-03-02", "to": "2027-03-02"}
    answer = repaired(tasks, "2027-03-01", kind="outage", resource="Bob", **days)
    assert "ends as it begins" in answer["message"]


def test_a_title_leads_to_the_name(tasks):
    assert "'Dig'; that is the title of '1'" in ozone("when", tasks, "Dig", *START).err
    tasks.write_text(TASKS.replace("3d,,", "3d,2,"))
    assert "Dig (1) lasts" in ozone("bounds", tasks, *START).out


def test_repair_starts_from_the_times_in_a_saved_plan(tasks):
    (events := tasks.with_name("e.json")).write_text('{"now": 0, "events": []}')
    assert "give --schedule" in ozone("repair", tasks, *START, "--events", events).err
    ozone("schedule", tasks, *START, "--save", saved := tasks.with_name("plan.json"))
    assert ozone("repair", saved, "--events", events, "--json").answer["moved"] == []


def test_estimates_stay_in_a_task_list(tasks):
    plan = load(tasks, start=START[1])
    plan["1"].estimate = (960, 1440, 2400)
    assert save(plan, tasks) == []
    assert load(tasks)["1"].estimate == (960, 1440, 2400)
    assert "cannot hold estimates: Dig (1)" in save(plan, tasks.with_suffix(".xml"))[0]


def test_every_fix_works_where_a_finish_counts_by_its_last_tick():
    plan, a, b = chain(1, 1, plan=Plan(clock=Clock("2027-01-04")))
    a.release = 120
    a.link(b, lower=1, unit="business_day")
    fixes = refusal(setattr, b, "deadline", 180).fixes
    assert len(fixes) == 3
    for fix in fixes:
        with plan.what_if():
            fix.apply()
            assert b.deadline is not None


@pytest.mark.parametrize("time", ["2027-12-31", '"2027-03-02"', '"2 days"'])
def test_a_date_in_a_rule_is_refused(time):
    with pytest.raises(FileError, match=r"line 1, column \d+: .* rules count in ticks"):
        Program(f":- activity(A), end(A) > {time}.")


def test_misspelt_names_in_rules_are_noted(tasks):
    (rules := tasks.with_name("r.tdl")).write_text(
        "pour(p). :- puor(P). :- activity(A), not uses(_, A)."
    )
    notes = ozone("query", rules, 'begin("3") >= 0', "--plan", tasks, *START, "--json").answer[
        "notes"
    ]
    assert notes[-2:] == [
        "Nothing gives the predicate 'puor'; did you mean 'pour'?",
        "'3' is no activity of the plan.",
    ]
    assert Program("p(a). q(X) :- p(X).").query("q(X)").notes == []


def test_wrong_arguments_are_put_right():
    plan, a = chain((1, 3))
    assert "give plan['a0']" in str(refusal(plan.add, Task("b"), "a0", kind=UsageError))
    assert "is no plan" in str(refusal(save, plan.schedule(), "x.json", kind=UsageError))
    assert "give 95" in str(refusal(plan.risk(9, workers=1).percentile, 0.95, kind=UsageError))
    assert a.children == ()


def test_a_name_is_one_resource_however_its_accents_are_stored(tasks):
    tasks.write_text(TASKS.replace("Bob", "Zo\u00eb", 1).replace("Bob", "Zoe\u0308"), "utf-8")
    assert [each.name for each in load(tasks, start=START[1]).resources] == ["Zo\u00eb"]


def test_an_added_task_may_spell_its_duration_as_the_list_does(tasks):
    answer = repaired(tasks, 0, kind="add", activities=[{"name": "3", "duration": "2d"}])
    assert answer["activities"][2]["finish_at"] == "2027-03-02T17:00:00"


def test_a_schedule_from_another_start_is_noted(tasks):
    repaired(tasks, 0, kind="add")
    files = "--schedule", tasks.with_name("s.json"), "--events", tasks.with_name("e.json")
    assert "another start" not in ozone("repair", tasks, *START, *files).out
    assert "another start" in ozone("repair", tasks, "--start", "2027-03-08", *files).out


def test_paused_work_that_drives_the_finish_is_critical(tasks):
    plan = load(tasks, start=START[1])
    plan.schedule().apply()
    repair = plan.repair(Outage("Bob", "2027-03-03", "2027-03-04"), "2027-03-02T10:00")
    assert [row.slack for row in report_of(repair).rows] == [0, 0]
