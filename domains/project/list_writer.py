"""A plan as a task list, in CSV or as a workbook. No text in it is ever taken for a formula."""

import csv
import io
import re
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from domains.project.amounts import Amounts
from domains.project.cells import FORMULA, excel
from domains.project.from_plan import fix_starts, project_of
from domains.project.hours import YEAR, days_of
from domains.project.model import HOUR, STANDARD, Length, Project, some
from domains.project.passes import dates_of
from ozone import FileError, Plan
from ozone.scheduling import Schedule

ALWAYS_WRITTEN = 7  # of the columns; the others only if they hold something
UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
PLAIN_ID = re.compile(r"\w[\w. /-]*(?<!\s)")
ESTIMATES = ("Optimistic Duration", "Most Likely", "Pessimistic Duration")
WIDEST = 50

Rows = list[list[Any]]


def write_csv(plan: Plan, schedule: Schedule | None, notes: list[str]) -> str:
    tasks, resources = _tables(project_of(plan, schedule, notes), notes)
    text = io.StringIO()
    csv.writer(text).writerows(
        [*map(_guarded, row)] for row in ([*tasks, [], [], *resources] if resources else tasks)
    )
    return f"\ufeff{text.getvalue()}"  # without the mark, Excel takes it for a code page


def _guarded(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value.lstrip(" ")) else value


def write_xlsx(plan: Plan, schedule: Schedule | None, notes: list[str]) -> bytes:
    book = excel().Workbook()
    book.remove(book.active)
    for name, rows in zip(
        ("Tasks", "Resources"), _tables(project_of(plan, schedule, notes), notes), strict=True
    ):
        if rows:
            _fill(book.create_sheet(name), rows)
    try:
        with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
            excel().writer.excel.ExcelWriter(book, archive).write_data()
    except OSError as error:  # each sheet goes through a temporary file
        raise FileError(f"the workbook cannot be written: {str(error.strerror).lower()}") from None
    return data.getvalue()


def _fill(sheet: Any, rows: Rows) -> None:
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str):
                sheet.cell(number, column, UNWRITABLE.sub("?", value)).data_type = "s"
            elif isinstance(value, datetime):
                sheet.cell(number, column, value).number_format = "yyyy-mm-dd hh:mm"
            elif value is not None:
                sheet.cell(number, column, value)
    for cell, values in zip(sheet[1], zip(*rows, strict=True), strict=True):
        cell.font = excel().styles.Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = min(
            WIDEST, 2 + max(len(str(each)) for each in values)
        )
    sheet.freeze_panes = "A2"


def _tables(project: Project, notes: list[str]) -> tuple[Rows, Rows]:
    dates, amounts = dates_of(project), Amounts(8 * HOUR, 40 * HOUR)
    if project.from_finish:
        fix_starts(project, {each.entry.id: dates.at(each.est) for each in dates.leaves})
        notes.append("The format cannot schedule from the finish, so constraints hold the starts.")
        dates = dates_of(project)
    ids = {each.id: each.id for each in project.entries}
    if not all(map(PLAIN_ID.fullmatch, ids)):
        ids = {name: str(number) for number, name in enumerate(ids, 1)}
        notes.append(
            "The tasks are numbered afresh, since some names cannot stand in a list of links."
        )
    names = {name: re.sub(r"[,;\[\]]", " ", name) for name in project.resources}
    rows = []
    for node in dates.nodes.values():
        entry, is_leaf = node.entry, not node.children
        is_running = is_leaf and entry.actual_start and not entry.actual_finish
        uses = (
            names[name] + f"[{units * 100:g}%]" * (units != 1)
            for name, units, *_ in entry.assignments
        )
        rows.append(
            {
                "ID": ids[entry.id],
                "Name": entry.name or entry.id,
                "Outline Level": len(node.line()),
                "Duration": amounts.spelt(
                    entry.duration
                    if is_leaf
                    else Length(dates.length_of(node) * dates.clock.seconds)
                ),
                "Start": dates.at(node.est),
                "Finish": dates.at(node.eft),
                "Predecessors": ", ".join(
                    amounts.spelt_link(each, ids[each.source]) for each in entry.links
                )
                or None,
                "Resource Names": ", ".join(uses) or None,
                "Constraint Type": entry.constraint.words.title() if entry.constraint else None,
                "Constraint Date": entry.constraint_date,
                "Deadline": entry.deadline,
                "Task Mode": "Manually Scheduled" if entry.manual else None,
                "Actual Start": entry.actual_start if is_leaf else None,
                "Actual Finish": entry.actual_finish if is_leaf else None,
                "Remaining Duration": amounts.spelt(entry.duration._replace(amount=entry.remaining))
                if is_running
                else None,
                "Resume": entry.resumes if is_running else None,
                "Leveling Delay": amounts.spelt(Length(entry.delay, True)) if entry.delay else None,
                **{
                    header: entry.estimate
                    and amounts.spelt(entry.duration._replace(amount=entry.estimate[at]))
                    for at, header in enumerate(ESTIMATES)
                },
            }
        )
    _note_losses(project, dates, notes)
    header = [
        key
        for at, key in enumerate(rows[0] if rows else ())
        if at < ALWAYS_WRITTEN or any(row[key] for row in rows)
    ]
    resources = [
        [names[name], f"{each.capacity * 100:g}%"] for name, each in project.resources.items()
    ]
    return [header, *([row[key] for key in header] for row in rows)], resources and [
        ["Resource Name", "Max Units"],
        *resources,
    ]


def _note_losses(project: Project, dates: Any, notes: list[str]) -> None:
    first, last = project.date.date(), project.date.date() + YEAR
    used = {
        project.calendar,
        *(each for node in dates.leaves for crew in node.crews for each in crew.calendars),
    }
    if others := sorted(
        each.name for each in used if days_of([[each]], first, last) != (STANDARD.week, {})
    ):
        notes.append(
            f"The format cannot hold calendars, so read it with --hours and --holidays: "
            f"{some(others)}."
        )
    if split := [each for each in project.entries if each.idle]:
        notes.append(f"The format cannot hold splits: {some(split)}.")
