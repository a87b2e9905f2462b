"""Rows, charts, calendars, `why` and `diff`."""

import json
from datetime import datetime
from xml.etree import ElementTree

import icalendar
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from support.projects import answer_to, written
from support.running import ozone, plan_file

from ozone import Plan, Resource, Task, UsageError, load, save
from ozone.repair import NewDuration
from ozone.reports import report_of

KITCHEN = (ROOT / "examples" / "kitchen.csv", "--start", "2027-01-04")
HOSTILE = "</script><img src=x onerror=\"document.title='run'\">$title\x01"
COUNT = """(wanted) => {
    const canvas = document.querySelector(".gantt-stage canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
        count += wanted.every((part, n) => data[at + n] === part);
    return count;
}"""
RED, ORANGE, GREY = [214, 69, 69], [240, 140, 0], [201, 206, 212]


@pytest.fixture
def plan():
    plan, crane = Plan(), Resource("crane")
    for name, duration in ("a", 2), ("b", 3):
        plan.add(Task(name, duration=duration, uses={crane: 1}))
    plan["a"].link(plan.add(Task("c", duration=1, release=1)))
    return plan


@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 2), st.integers(0, 5)), min_size=1, max_size=6
    )
)
def test_a_schedule_holds_when_everything_takes_its_slack(rows):
    plan, pool = Plan(), Resource("pool", 3)
    for at, (duration, amount, after) in enumerate(rows):
        task = plan.add(Task(str(at), duration=duration, uses={pool: amount}))
        if after < at:
            plan[str(after)].link(task)
    schedule = plan.schedule(iterations=1, workers=1)
    report = report_of(schedule)
    late = {row.name: (row.span[0] + row.slack, row.latest) for row in report.rows}
    assert plan.violations(late) == []
    assert max(finish for _, finish in late.values()) == schedule.makespan
    assert any(row.is_critical for row in report.rows)


def test_records_are_flat(plan):
    records = report_of(plan).records()
    assert [(each["start"], each["lft"], each["slack"], each["uses"]) for each in records] == [
        (0, None, 0, "crane"),
        (0, None, 0, "crane"),
        (2, None, 0, ""),
    ]
    with pytest.raises(UsageError, match="needs a plan with a clock"):
        report_of(plan).ics()


def test_a_picture_is_sound_xml_whatever_the_names(plan):
    plan["a"].name = HOSTILE
    plan.schedule(iterations=1).apply()
    repair = plan.repair(NewDuration(HOSTILE, 9), now=0)
    tree = ElementTree.fromstring(repair._repr_svg_())
    assert {each.tag.partition("}")[2] for each in tree.iter()} == {
        "svg",
        "style",
        "rect",
        "text",
        "polyline",
    }
    assert any(each.get("class") == "before" for each in tree)
    assert any((each.text or "").startswith("</script><img") for each in tree)


def test_a_calendar_has_the_leaves_and_their_links(tmp_path):
    save(load(KITCHEN[0], start=KITCHEN[2]), tmp_path / "out.ics")
    events = {
        str(each["summary"]): each
        for each in icalendar.Calendar.from_ical((tmp_path / "out.ics").read_text()).events
    }
    assert (len(events), events["Paint"].start) == (14, datetime(2027, 1, 25, 8))
    link = events["Plaster"]["related-to"][1]
    assert (str(link), dict(link.params)) == (
        events["Paint"]["uid"],
        {"RELTYPE": "FINISHTOSTART", "GAP": "PT432000S"},
    )


def test_why_tells_what_would_help(plan, tmp_path):
    save(plan, tmp_path / "plan.json")
    answer = answer_to("why", tmp_path / "plan.json", "c")
    assert answer["est"] == 2
    assert [(each["name"], each["start"]) for each in answer["changes"]] == [
        ("a before c", 1),
        ("a", 1),
    ]
    answer = answer_to("why", *KITCHEN, "Paint")
    assert (answer["est_at"], answer["changes"][0]["name"]) == (
        "2027-01-25T08:00:00",
        "10 before 12",
    )
    assert "Then it can start on Mon 2027-01-11 08:00" in ozone("why", *KITCHEN, "12").out
    assert ozone("why", *KITCHEN, "Varnish").code == 2


def test_diff_compares_printed_schedules_and_files(tmp_path):
    new = written(tmp_path, json.dumps(answer_to("schedule", *KITCHEN)), "new.json")
    answer = answer_to("diff", KITCHEN[0], new, *KITCHEN[1:])
    assert answer["finish"] == {"old": "2027-02-01T12:00:00", "new": "2027-02-04T17:00:00"}
    assert "14" in answer["moved"]
    assert "10" not in answer["moved"]
    old, new = (
        plan_file(
            tmp_path, [{"name": "a", "duration": 1, "release": at}, {"name": name}], f"{name}.json"
        )
        for at, name in ((0, "b"), (4, "c"))
    )
    answer = answer_to("diff", old, new)
    assert answer["changed"] == [{"name": "a", "old": [0, 1], "new": [4, 5]}]
    assert (answer["added"], answer["removed"]) == (["c"], ["b"])
    assert "+4" in ozone("diff", old, new).out


def test_the_page_works_offline_by_mouse_and_keys(page, tmp_path):
    answer_to("schedule", *KITCHEN, "--gantt", tmp_path / "chart.html")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "chart.html").as_uri())
    rows = page.get_by_role("treeitem")
    assert (rows.count(), len(requests)) == (17, 1)
    assert page.evaluate(COUNT, RED) > 5000
    rows.filter(has_text="Prepare the room").click()
    assert rows.count() == 11
    for key in ("Enter", "ArrowDown", "+"):
        page.keyboard.press(key)
    assert "Strip out (7)" in page.inner_text(".gantt-status")
    assert page.evaluate("gantt.view.scrollWidth") > 2000
    page.get_by_role("searchbox").fill("PIPES")
    assert rows.count() == 1


def test_the_page_shows_a_conflict_and_keeps_names_as_text(page, tmp_path):
    activities = [
        {"name": HOSTILE, "duration": 5},
        {"name": "b", "duration": 5, "deadline": 8},
        {"name": "c"},
    ]
    path = plan_file(tmp_path, activities, relations=[{"from": HOSTILE, "to": "b"}])
    assert ozone("bounds", path, "--gantt", tmp_path / "chart.html").code == 1
    page.goto((tmp_path / "chart.html").as_uri())
    assert (page.title(), page.locator("img").count()) == ("plan", 0)
    assert page.get_by_role("treeitem").first.text_content() == HOSTILE
    assert "2 too late" in page.inner_text(".gantt-caption")
    assert page.evaluate(COUNT, ORANGE) > 5000


def test_the_page_shows_a_repair_and_draws_only_what_is_in_view(page, tmp_path):
    plan = Plan()
    with plan.transaction():
        for at in range(2000):
            plan.add(Task(f"t{at}", duration=500, scheduled=(at, at + 500)))
    report_of(plan.repair(NewDuration("t1500", 900), now=0)).save(tmp_path / "chart.html")
    page.goto((tmp_path / "chart.html").as_uri())
    names = page.get_by_role("treeitem").all_inner_texts()
    assert "t1500" in names
    assert len(names) < 40
    assert page.evaluate(COUNT, GREY) > 300
