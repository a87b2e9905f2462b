"""Microsoft Project's XML: its stored dates, its stated rules, and bad files."""

import json
import re
from datetime import date, timedelta
from xml.etree import ElementTree

import pytest
from conftest import DATA
from support.projects import (
    ALAP,
    DAY,
    FNET,
    FNLT,
    MFO,
    MSO,
    SNET,
    SNLT,
    answer_to,
    closed,
    element,
    held,
    hours,
    link,
    period,
    project,
    spans,
    task,
    week,
    working,
    written,
)
from support.running import ozone

from ozone import Clock, FileError, load
from ozone.calendars import work_between

STORED = {"est": "EarlyStart", "eft": "EarlyFinish", "lst": "LateStart", "lft": "LateFinish"}
MORNINGS = element("WorkWeeks", element("WorkWeek", period("03-09", "03-13"), week((8, 12))))
NIGHTS = element("Calendar", week((0, 6), (22, 24)), UID=2, Name="Nights")


@pytest.mark.parametrize("name", sorted(each.name for each in DATA.glob("mspdi/*.xml")) or ["none"])
def test_the_dates_that_project_stored_are_computed_without_them(data, name, tmp_path):
    tree, stored = ElementTree.parse(data / "mspdi" / name), {}
    for each in tree.iterfind("{*}Tasks/{*}Task"):
        if each.findtext("{*}Manual") != "1":
            fields = [
                each.find(f"{{*}}{key}")
                for key in (*STORED.values(), "Start", "Finish", "TotalSlack")
            ]
            if each.findtext("{*}UID") != "0" and each.findtext("{*}IsNull") != "1":
                stored[each.findtext("{*}UID")] = [field.text.strip() for field in fields]
            for field in (field for field in fields if field is not None):
                each.remove(field)
    tree.write(tmp_path / name)
    rows = {row["name"]: row for row in answer_to("bounds", tmp_path / name)["activities"]}
    calendar, clock = load(tmp_path / name).calendar, Clock("2000-01-01", "minute")
    for uid, values in stored.items():
        for key, theirs in zip(STORED, values, strict=False):
            assert not work_between(clock, calendar, rows[uid][f"{key}_at"], theirs), (uid, key)
        assert rows[uid]["slack"] * 10 == int(values[-1])
    assert answer_to("bounds", data / "mspdi" / name)["differences"] == []
    assert ozone("schedule", data / "mspdi" / name, "--iterations", 1).code == 0


def test_recurring_exceptions_give_the_days_that_project_listed(data, tmp_path):
    path = next(data.glob("mspdi/calendar-recurring*"))
    listed = re.sub("<Exceptions>.*</Exceptions>", "", path.read_text(), flags=re.S)
    clock, days = (
        Clock("2000-01-01", "hour"),
        [date(2000, 1, 1) + timedelta(n) for n in range(3800)],
    )
    one, other = (
        [work_between(clock, calendar, day, day) for day in days]
        for calendar in (load(path).calendar, load(written(tmp_path, listed)).calendar)
    )
    assert one == other
    assert one.count(7) == 3


@pytest.mark.parametrize(
    ("tasks", "terms", "expected"),
    [
        ([task(1, 4), task(2, 1, link(1, lag=50, unit=19))], {}, "03-10 08:00 03-10 17:00"),
        ([task(1, 5), task(2, 1, link(1, lag=14400, unit=8))], {}, "03-09 08:00 03-09 17:00"),
        ([task(2, 2, **held(FNET, "03-11T17:00"))], {}, "03-10 08:00 03-11 17:00"),
        ([task(1, 10), task(2, 2, ConstraintType=ALAP)], {}, "03-12 08:00 03-13 17:00"),
        (
            [task(1, 5), task(2, 1, link(1), **held(MSO, "03-04T08:00"))],
            {},
            "03-04 08:00 03-04 17:00",
        ),
        ([task(2, 6)], {"calendar": MORNINGS}, "03-02 08:00 03-10 12:00"),
        (
            [task(2, 3), task(3, 2, link(2))],
            {"ScheduleFromStart": 0, "FinishDate": "2026-03-13T17:00:00"},
            "03-09 08:00 03-11 17:00",
        ),
        (
            [task(1, 5), task(2, 2, link(1), **held(MFO, "03-05T17:00"))],
            {},
            "03-04 08:00 03-05 17:00",
        ),
        (
            [task(1, 5), task(2, 1, link(1), **held(SNLT, "03-05T08:00"))],
            {},
            "03-05 08:00 03-05 17:00",
        ),
        (
            [task(1, 1), task(2, 1, link(1), **held(FNLT, "03-05T17:00"))],
            {},
            "03-03 08:00 03-03 17:00",
        ),
        ([task(2, 1, **held(SNET, "03-07T08:00"))], {}, "03-09 08:00 03-09 17:00"),
        ([task(1, 1), task(2, 1, link(1, lag=-5 * DAY))], {}, "03-02 08:00 03-02 17:00"),
        (
            [task(1, 1, **held(SNET, "03-09T08:00")), task(2, 2, link(1, "SF"))],
            {},
            "03-05 08:00 03-06 17:00",
        ),
        (
            [task(1, 4), task(2, 2, link(1, lag=DAY))],
            {"calendar": closed(("03-06", "03-10"))},
            "03-12 08:00 03-13 17:00",
        ),
        ([task(1, 4), task(2, 9, link(1), DurationFormat=8)], {}, "03-05 17:00 03-08 17:00"),
        ([task(2, 1, CalendarUID=2)], {"calendars": [NIGHTS]}, "03-02 22:00 03-03 06:00"),
        (
            [task(2, 1)],
            {
                "calendars": [NIGHTS],
                "resources": [element("Resource", UID=1, Name="owl", CalendarUID=2)],
                "assignments": [element("Assignment", TaskUID=2, ResourceUID=1)],
            },
            "03-02 22:00 03-03 06:00",
        ),
    ],
)
def test_projects_rules(tasks, terms, expected, tmp_path):
    path = written(tmp_path, project(tasks, **terms))
    for command in ("bounds", "schedule"):
        assert spans(answer_to(command, path))["2"] == expected


def test_a_date_wins_over_a_link_which_is_reported(tmp_path):
    tasks = [task(1, 5), task(2, 1, link(1), **held(MSO, "03-04T08:00"))]
    answer = answer_to("bounds", written(tmp_path, project(tasks)))
    assert [row["slack"] for row in answer["activities"]] == [-3 * 480, -3 * 480]
    assert answer["activities"][0]["lst_at"] == "2026-02-25T08:00:00"
    (broken,) = answer["broken"]
    assert (broken["name"], broken["by"]) == ("1 before 2", 3 * 480)
    assert "broken by 3 days, because 2 must start on Wed 2026-03-04 08:00" in broken["message"]


def test_a_missed_deadline_opens_with_its_chain(tmp_path):
    tasks = [
        task(1, 4, Name="dig"),
        task(2, 2, link(1), Name="pour", Deadline="2026-03-05T17:00:00"),
    ]
    path = written(tmp_path, project(tasks))
    assert [row["slack"] for row in answer_to("bounds", path)["activities"]] == [-960, -960]
    for command in ("bounds", "schedule"):
        (missed,) = answer_to(command, path)["missed"]
        assert (missed["name"], missed["by"]) == ("2", 4 * 1440)
        assert re.search(
            r"2 days late:.*dig \(1\) lasts 4 days.*pour \(2\) lasts 2", missed["message"], re.S
        )
    assert answer_to("bounds", path, "--deadline", "2026-03-20")["activities"][0]["slack"] == -960
    assert ozone("bounds", path, "--deadline", "2026-03-06").code == 1


def begun(days_before):
    progress = {
        "ActualStart": "2026-03-04T08:00:00",
        "ActualDuration": hours(2),
        "RemainingDuration": hours(2),
    }
    return project([task(1, days_before), task(2, 4, link(1), **progress)])


def test_work_that_began_out_of_turn_keeps_its_start_and_waits_with_the_rest(tmp_path):
    path = written(tmp_path, begun(7))
    for command in ("bounds", "schedule"):
        assert spans(answer_to(command, path))["2"] == "03-04 08:00 03-12 17:00"
    row = answer_to("schedule", path)["activities"][1]
    assert [each[0][:13] for each in row["segments_at"][3:5]] == ["2026-03-05T13", "2026-03-11T08"]


@pytest.mark.parametrize("days_before", [2, 5])
def test_repair_works_on_a_file_with_progress(days_before, tmp_path):
    path = written(tmp_path, begun(days_before))
    old = written(tmp_path, json.dumps(answer_to("schedule", path)), "old.json")
    event = {"kind": "duration", "activity": "1", "duration": 7 * 480}
    events = written(
        tmp_path, json.dumps({"now": "2026-03-06T08:00", "events": [event]}), "events.json"
    )
    out = tmp_path / "out.xml"
    answer = answer_to("repair", path, "--schedule", old, "--events", events, "--save", out)
    assert spans(answer) == {"1": "03-02 08:00 03-10 17:00", "2": "03-04 08:00 03-12 17:00"}
    assert (answer["moved"], spans(answer_to("bounds", out))) == ([], spans(answer))


def test_levelling_keeps_fixed_dates_and_says_what_stays_overloaded(tmp_path):
    manual = {"Manual": 1, "Start": "2026-03-03T08:00:00", "Finish": "2026-03-03T17:00:00"}
    tasks = [task(1, 1, **manual), task(2, 1, **manual), task(3, 2), task(4, 1), task(5, 1)]
    uses = [
        element("Assignment", TaskUID=n, ResourceUID=1, Units=1 if n < 4 else 0.5)
        for n in range(1, 6)
    ]
    path = written(
        tmp_path,
        project(tasks, resources=[element("Resource", UID=1, Name="Ann")], assignments=uses),
    )
    answer = answer_to("schedule", path, "--save", tmp_path / "out.xml")
    assert [each[:5] for each in spans(answer).values()] == [
        "03-03",
        "03-03",
        "03-04",
        "03-02",
        "03-02",
    ]
    assert "Ann stays overloaded by 2" in answer["notes"][0]
    assert spans(answer_to("bounds", tmp_path / "out.xml")) == spans(answer)


def test_stored_dates_that_differ_are_listed_with_our_reason(tmp_path):
    tasks = [
        task(1, 2, Finish="2026-03-04T08:00:00"),
        task(2, 1, link(1), Start="2026-03-09T08:00:00"),
    ]
    (found,) = answer_to("bounds", written(tmp_path, project(tasks)))["differences"]
    assert (found["name"], found["by"]) == ("2", -3 * 480)
    assert "Here, 2 starts no earlier than 1 finishes" in found["message"]


def test_what_is_not_modelled_is_named(tmp_path):
    tasks = [task(1, 1, Active=0), task(2, 1, link(1), link(-1)), task(3, 1, Manual=1)]
    text = project(tasks, resources=[element("Resource", UID=1, Name="sand", Type=0)])
    notes = " ".join(answer_to("bounds", written(tmp_path, text))["notes"])
    assert all(each in notes for each in ("Inactive", "other projects", "manual tasks", "sand"))


def test_a_split_lengthens_its_task(tmp_path):
    work = [
        element(
            "TimephasedData",
            Type=1,
            Start=f"2026-03-0{day}T08:00:00",
            Finish=f"2026-03-0{day}T17:00:00",
            Value=hours(1),
        )
        for day in (2, 5)
    ]
    text = project(
        [task(1, 2)], assignments=[element("Assignment", *work, TaskUID=1, ResourceUID=-65535)]
    )
    assert spans(answer_to("bounds", written(tmp_path, text))) == {"1": "03-02 08:00 03-05 17:00"}


def test_an_exception_may_open_a_day_and_overrides_one_that_recurs(tmp_path):
    weekly = element("Exception", period("03-01", "03-31"), Type=6, DaysOfWeek=2 | 4, DayWorking=0)
    once = element("Exception", period("03-03", "03-03"), working((9, 11)), Type=1)
    text = project([task(1, 1)], element("Exceptions", once, weekly))
    assert spans(answer_to("bounds", written(tmp_path, text))) == {"1": "03-03 09:00 03-04 15:00"}


def test_a_loop_is_a_conflict(tmp_path):
    path = written(tmp_path, project([task(1, 1, link(2)), task(2, 1, link(1))]))
    for command in ("bounds", "schedule"):
        assert ozone(command, path, "--json").answer["conflict"]["kind"] == "CyclicActivityGraph"
    path = written(tmp_path, project([task(1, 1, link(2, "SS")), task(2, 1, link(1, "SS"))]))
    assert "the links form a loop through" in ozone("bounds", path).err


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "shift_jis", "utf-8-sig"])
def test_the_declared_encoding_is_used(encoding, tmp_path):
    text = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>' + project(
        [task(1, 1, Name="§ 5°")]
    )
    assert load(written(tmp_path, text.encode(encoding)))["1"].title == "§ 5°"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + project([task(1, 1)]), "DOCTYPE"),
        (project([task(1, 1)])[:-30], "line 1, column .* not well-formed"),
        ("<html/>", "no Microsoft Project file"),
        (project([task(1, 1)], StartDate=None), "no StartDate; give --start"),
        (project([task(1, 1), task(1, 1)]), "a UID of its own"),
        (project([task(1, 1, link(9))]), "task 1 .*predecessor '9' is not in the file"),
        (project([task(1, 1), task(2, 1, link(1), OutlineLevel=2)]), "a summary above it"),
        (project([task(1, 1, ConstraintType=SNET)]), "has no ConstraintDate"),
        (project([task(1, 1, CalendarUID=7)]), "calendar '7' is not in the file"),
        (
            project([task(1, 1, Duration="soon", ConstraintType=9)]),
            "2 errors:\n.*'soon'\n.*from 0 to 7",
        ),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused(text, cause, tmp_path):
    with pytest.raises(FileError, match=cause):
        load(written(tmp_path, text))
