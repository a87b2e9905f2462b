"""A table of tasks as a project."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from domains.project.amounts import Amounts
from domains.project.cells import sheets_in
from domains.project.dates import ORDERS, given_day
from domains.project.headers import Headers, Table
from domains.project.list_entries import EntryReader
from domains.project.list_outline import Outline
from domains.project.list_resources import Resources
from domains.project.list_rows import Rows
from domains.project.model import Constraint, Project, quoted, some
from domains.project.outline import check_links, without
from domains.project.passes import hold
from domains.project.workdays import Workdays, calendar_of
from ozone import UsageError
from ozone.files import Source


class ListReader:
    def __init__(
        self,
        source: Source,
        start: date | str | None = None,
        dates: str | None = None,
        columns: Mapping[str, str] | None = None,
        capacities: Mapping[str, float | str] | None = None,
        hours: Any = None,
        holidays: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        if dates is not None and dates not in ORDERS:
            raise UsageError(f"the order of dates is dmy, mdy or ymd, not {quoted(dates)}")
        self.source, self.start = source, None if start is None else given_day(start)
        headers = Headers(columns or {})
        sheets = sheets_in(source, encoding, headers.score)
        table = self._table(sheets, sheet, headers)
        if source.folder is None and str(holidays).lower().endswith(".ics"):
            raise UsageError("here the holidays must be a place, and cannot name a file")
        calendar, day, week = calendar_of(hours, holidays)
        self.rows = rows = Rows(table, source, dates)
        self.days = Workdays(calendar, min(x.year for x in (*rows.dates(), self.start or date.max)))
        outline, resources = Outline(table, rows, source), Resources(table, sheets, source)
        self.entries = EntryReader(rows, outline, resources, Amounts(day, week), self.days)
        entries = {outline.ids[at]: (at, self.entries.entry(at)) for at in outline.order}
        check_links(
            [each for _, each in entries.values()],
            source,
            lambda entry: table.place(entries[entry.id][0], "predecessors"),
        )
        supplies = resources.supplies(capacities or {})
        first = self._first_day()
        source.check()
        source.place = ""
        inactive = {
            name for name, (number, _) in entries.items() if rows[number].get("active") is False
        }
        kept = without([each for _, each in entries.values()], inactive, source)
        self.project = Project(first, kept, supplies, calendar, day=day, week=week)
        if unused := table.unused():
            source.notes.append(f"These columns were not used: {some(unused, 50)}.")

    def _table(self, sheets: list[Any], wanted: str | None, headers: Headers) -> Table:
        named = [each for each in sheets if wanted is None or each.name == wanted]
        if not named:
            raise UsageError(f"there is no sheet {quoted(wanted)}")
        tops = (
            (
                each,
                next(
                    (at for at, row in enumerate(each.rows[:200]) if headers.score(row) > 1), None
                ),
            )
            for each in named
        )
        found = [(each, top) for each, top in tops if top is not None]
        if not found:
            raise UsageError(
                "no row is a header with ID or Name, and Duration, Predecessors, Start or Finish; "
                "say what your columns hold with --column HEADER=FIELD"
            )
        if len(found) > 1:
            self.source.notes.append(
                f"Only the sheet {quoted(found[0][0].name)} was read; --sheet picks another."
            )
        return Table(*found[0], headers, self.source)

    def _first_day(self) -> datetime:
        """The first start of a task with no fixed date, or the one that was given if earlier."""
        given = self.days.moment(self.start, False)
        cells = (each.get("start") or each.get("actual_start") for each in self.rows.values())
        fixed = [given] if given else [self.days.moment(each, False) for each in cells]
        known = [
            *filter(None, [*self.entries.free_starts, given] if self.entries.free_starts else fixed)
        ]
        self.source.place = ""
        if not self.rows:
            self.source.fault("it has no tasks")
        elif not known and not any("unsure" in cells for cells in self.rows.values()):
            self.source.fault(
                "it has no dates, so it needs a first day, such as --start 2027-01-04"
            )
        return min(known, default=datetime.min)

    def follow_dates(self) -> None:
        """A start that neither the links nor the project's start explain becomes a constraint."""
        project, wishes, begun = self.project, self.entries.wishes, self.entries.begun
        first = self.days.moment(self.start, False) or project.date
        if wishes:
            hold(project, wishes)
            held = [each for each in project.entries if each.id in wishes and each.constraint_date]
            for entry in held:
                if (entry.constraint_date or first) <= first:
                    entry.constraint, entry.constraint_date = Constraint.AS_SOON_AS_POSSIBLE, None
            if held := [each for each in held if each.constraint_date]:
                self.source.notes.append(
                    f"These keep the start that the file gives, though they could start earlier: "
                    f"{some(held)}."
                )
        project.date = first
        if begun:
            dates = hold(project, {})
            for node in (each for name, each in dates.nodes.items() if name in begun):
                node.entry.actual_start = dates.at(node.est)
                node.entry.actual_finish = dates.at(node.eft) if begun[node.entry.id] else None
