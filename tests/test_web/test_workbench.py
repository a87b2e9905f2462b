"""The workbench in Chromium, as a user would go through it."""

import json
import os
import re
from pathlib import Path

import pytest
from conftest import ROOT
from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=20_000)


class Bench:
    def __init__(self, page):
        self.page = page
        self.notice, self.editor = page.locator("#notice"), page.locator("#editor")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).locator("visible=true").click()

    def fill(self, form, **values):
        for label, value in values.items():
            control = form.get_by_label(label.replace("_", " "), exact=True)
            is_list = control.evaluate("(each) => each.tagName") == "SELECT"
            control.select_option(value) if is_list else control.fill(value)

    def answer(self, button, **values):
        self.press(button)
        self.submit(**values)

    def submit(self, **values):
        dialog = self.page.get_by_role("dialog")
        self.fill(dialog, **values)
        dialog.get_by_role("button").first.click()
        expect(dialog).to_be_hidden()

    def edit(self, name, **values):
        self.page.locator("#parts option", has_text=name).first.click()
        expect(self.editor.get_by_role("heading")).to_have_text(name)
        self.fill(self.editor, **values)
        self.press("Apply")

    def graph(self, selector, field="label"):
        script = "(at, [which, key]) => at.network.graph.$(which).map((each) => each.data(key))"
        return self.page.locator("#network").evaluate(script, [selector, field])

    def bar(self, name, end):
        script = """({ gantt }, [name, end]) => {
            const at = gantt.chart.rows.findIndex((row) => row.name === name);
            const { left, top } = gantt.stage.getBoundingClientRect();
            const [start, finish] = gantt.chart.rows[at].span;
            const x = gantt.x(end ? finish : (start + finish) / 2);
            return [left + x, top + gantt.y(at), gantt.scale, start];
        }"""
        return self.page.locator("#gantt").evaluate(script, [name, end])

    def shoot(self, name):
        if folder := os.environ.get("OZONE_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png")


@pytest.fixture
def bench(page, server):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(server.url)
    expect(page.locator("#parts")).to_contain_text("mix rye")
    yield Bench(page)
    assert all(each.startswith((server.url, "blob:")) for each in requests)


def test_a_conflict_a_schedule_and_a_repair(bench, page):
    bench.edit("load the van", Deadline="120")
    expect(bench.notice).to_contain_text("10 too late")
    assert "relation rye cools" in bench.graph(".blamed", "id")
    bench.shoot("conflict")
    bench.press("Move the deadline of load the van from 120 to 130.")
    expect(bench.notice).to_be_empty()
    bench.press("Undo")
    expect(bench.notice).to_contain_text("10 too late")
    page.reload()
    expect(bench.notice).to_contain_text("10 too late")
    bench.press("Redo")
    expect(bench.notice).to_be_empty()
    bench.edit("load the van", Deadline="soon")
    expect(bench.editor.get_by_role("alert")).to_contain_text("deadline must be")
    bench.edit("load the van", Deadline="200")
    expect(bench.editor).to_contain_text("to 200.")

    bench.press("Schedule")
    expect(bench.notice).to_contain_text(
        re.compile(r"It finishes at \d+. No schedule finishes earlier")
    )
    event = {
        "It_is_now": "5",
        "What_happened": "outage",
        "Resource": "oven",
        "Away_from": "200",
        "Until": "210",
    }
    bench.answer("Event…", **event)
    expect(bench.notice).to_contain_text("With no moves")
    bench.press("Reject")
    bench.answer(
        "Event…", It_is_now="5", What_happened="release", Activity="load the van", New_time="195"
    )
    bench.press("Move the deadline of load the van from 200 to 205.")
    expect(bench.notice).to_contain_text("load the van moves")
    page.reload()
    expect(bench.notice).to_contain_text("load the van moves")
    bench.shoot("repair")
    bench.press("Accept")
    expect(bench.notice).to_be_empty()
    assert (
        page.evaluate("import('/static/storage.js').then((each) => each.recall('event'))") is None
    )
    with page.expect_download() as download:
        bench.answer("Save…", Format="json")
    assert json.loads(download.value.path().read_text())["now"] == 5


def test_dragging_moves_what_follows_before_the_drop(bench, page):
    page.get_by_role("tab", name="Gantt").click()
    expect(page.get_by_role("treeitem")).to_have_count(9)
    x, y, scale, _ = bench.bar("mix rye", 0)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 12 * scale, y, steps=4)
    expect(page.locator(".gantt-status")).to_contain_text("12 to 27")
    assert bench.bar("bake rye", 0)[3] == 77
    page.mouse.up()
    expect(bench.editor.get_by_label("Release")).to_have_value("12")
    x, y, scale, _ = bench.bar("mix rye", 1)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30 * scale, y, steps=2)
    page.mouse.up()
    expect(bench.notice).to_contain_text("22 too late")
    bench.shoot("drag")


def test_a_plan_from_nothing_by_keyboard_with_granularities(bench, page):
    def by_keys(button, *texts):
        page.get_by_role("button", name=button, exact=True).press("Enter")
        for each in texts:
            page.keyboard.type(each)
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_be_hidden()

    page.get_by_role("button", name="New").press("Enter")
    expect(page.locator("#parts option")).to_have_count(0)
    by_keys("Clock", "2027-01-08")
    by_keys("Calendar", "office", "mon-fri 9-17")
    by_keys("Activity", HOSTILE, "", "4 hours")
    by_keys("Activity", "pay", "", "1")
    bench.answer(
        "Granularity", Name="payday", Made_from="business_day", Select="-1", Or_within_each="month"
    )
    bench.answer(
        "Constraint",
        From=HOSTILE,
        To="pay",
        Kind="same_start",
        At_least="1",
        At_most="1",
        Unit="payday",
    )
    assert bench.graph("node")[1].startswith("pay\nFri 2027-02-26 09:00")
    page.get_by_label("Derived", exact=True).press("Space")
    page.get_by_label("month", exact=True).press("Space")
    page.wait_for_function(
        "() => document.getElementById('network').network.graph"
        ".$('.derived').data('label')?.includes('[1, 1] month')"
    )
    bench.shoot("derived")
    page.get_by_role("tab", name="Gantt").press("Enter")
    for key in ("ArrowDown", "Shift+ArrowRight"):
        page.get_by_role("tree").press(key)
    expect(bench.editor.get_by_label("Duration")).not_to_have_value("4 hours")
    page.keyboard.press("Control+z")
    expect(bench.editor.get_by_label("Duration")).to_have_value("4 hours")
    assert page.locator("img").count() == 0
    bench.edit("pay", Name="settle")
    expect(page.locator("#parts")).to_contain_text("settle")
    bench.press("Remove")
    expect(page.locator("#parts optgroup[label=Constraints]")).to_have_count(0)


def test_a_task_list_asks_for_its_start_and_a_layout_is_kept(bench, page):
    page.set_input_files("#file", ROOT / "examples" / "kitchen.csv")
    expect(page.get_by_role("dialog")).to_contain_text("needs a first day")
    bench.submit(First_day="2027-01-04")
    expect(bench.notice).to_contain_text("capacity of 1")
    bench.shoot("kitchen")
    where = "(each) => each.network.graph.getElementById('activity 5')"
    at = page.locator("#network").evaluate(f"(each) => ({where})(each).renderedPosition()")
    box = page.locator("#network").bounding_box()
    page.mouse.move(box["x"] + at["x"], box["y"] + at["y"])
    page.mouse.down()
    page.mouse.move(box["x"] + at["x"], box["y"] + at["y"] + 90, steps=5)
    page.mouse.up()
    expect(page.get_by_label("Keep layout")).to_be_checked()
    before = page.locator("#network").evaluate(f"(each) => ({where})(each).position()")
    page.reload()
    expect(page.locator("#parts")).to_contain_text("Handover")
    assert page.locator("#network").evaluate(f"(each) => ({where})(each).position()") == before
