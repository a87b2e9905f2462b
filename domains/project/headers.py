"""What the columns of a task list hold."""

import re
from collections.abc import Iterator, Mapping

from domains.project.amounts import UNITS
from domains.project.cells import Sheet
from domains.project.model import quoted
from ozone import UsageError
from ozone.files import Source

# The headers of Microsoft Project, GanttProject and Smartsheet; the likelier first.
HEADERS = {
    "id": "id, task id, activity id, #, no, number, row, row number, row id",
    "name": "task name, name, task, activity name, activity, primary, primary column, title",
    "duration": "duration, days",
    "optimistic": "optimistic duration, optimistic dur, optimistic",
    "likely": "most likely duration, most likely, expected duration, expected dur",
    "pessimistic": "pessimistic duration, pessimistic dur, pessimistic",
    "predecessors": "predecessors, predecessor, depends on, dependencies",
    "level": "outline level, level, indent, indent level",
    "outline": "outline number, wbs",
    "parent": "parent id, parent",
    "resources": "resource names, resources, resource, resource name, assigned to",
    "assignments": "assignments",
    "capacity": "capacity, capacities, resource capacity, max units",
    "start": "start, start date, begin date, begin",
    "finish": "finish, finish date, end date, end",
    "deadline": "deadline, due, due date",
    "constraint": "constraint type, constraint",
    "constraint_date": "constraint date",
    "earliest": "earliest begin",
    "progress": "% complete, percent complete, completion, progress, % done",
    "actual_start": "actual start",
    "actual_finish": "actual finish",
    "remaining": "remaining duration",
    "resume": "resume",
    "delay": "leveling delay, levelling delay",
    "mode": "task mode",
    "active": "active",
    "milestone": "milestone",
}
TIMING = {"duration", "predecessors", "start", "finish"}
OF_RESOURCES = {"maxunits", "capacity", "defaultrole", "email", "emailaddress", "standardrate"}


def key_of(header: str) -> str:
    return re.sub(r"[^\w%#]|_", "", header.casefold())


KNOWN = {
    key_of(header): (field, rank)
    for field, headers in HEADERS.items()
    for rank, header in enumerate(headers.split(","))
}


class Headers:
    """`columns` maps the user's own headers to fields, or to "" for a column to leave out."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.own = {}
        for header, word in columns.items():
            field = word if word in HEADERS else KNOWN.get(key_of(word), ("",))[0]
            if word and not field:
                raise UsageError(
                    f"a column cannot hold {quoted(word)}; it holds one of {', '.join(HEADERS)}"
                )
            self.own[key_of(header)] = field, -1
        self.given = list(columns)

    def meaning(self, header: str) -> tuple[str, int, str]:
        """A field, how well the header names it, and the unit of its bare numbers."""
        stem, _, rest = header.partition("(")
        unit = UNITS.get(rest.strip(") ").lower(), "")
        keys = (key_of(header), key_of(stem)) if unit else (key_of(header),)
        found = (known[key] for known in (self.own, KNOWN) for key in keys if key in known)
        return *next(found, ("", 0)), unit

    def score(self, row: list[str]) -> int:
        fields = {self.meaning(each)[0] for each in row[:500]} - {""}
        return len(fields) if fields & {"id", "name"} and fields & TIMING else min(1, len(fields))


def is_of_resources(row: list[str]) -> bool:
    keys = {key_of(each) for each in row}
    has_name = keys & {"name", "resource", "resourcename"}
    return (
        bool(has_name and keys & OF_RESOURCES)
        and not {KNOWN.get(each, ("",))[0] for each in keys} & TIMING
    )


class Table:
    """The rows under a header, up to any table of resources. Rows count from 0 in the sheet."""

    def __init__(self, sheet: Sheet, top: int, headers: Headers, source: Source) -> None:
        self.sheet, self.top, self.source = sheet, top, source
        self.header = sheet.rows[top]
        rows = sheet.rows
        after_gaps = (
            at
            for at in range(top + 2, len(rows))
            if not any(rows[at - 1]) and is_of_resources(rows[at])
        )
        self.end = next(after_gaps, len(rows))
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        meanings = [*map(headers.meaning, self.header)]
        for at, (field, rank, unit) in sorted(enumerate(meanings), key=lambda each: each[1][1]):
            if field and field not in self.columns:
                self.columns[field], self.units[field] = at, unit
            elif field and meanings[self.columns[field]][1] == rank:
                source.place = self.place(top)
                first, second = (quoted(self.header[each]) for each in (self.columns[field], at))
                source.fault(f"two columns hold the {field}: {first} and {second}")
        for header in headers.given:
            if key_of(header) not in map(key_of, self.header):
                source.place = self.place(top)
                source.fault(f"there is no column {quoted(header)}")

    def place(self, row: int, field: str = "") -> str:
        sheet = f"sheet {quoted(self.sheet.name)}, " if self.sheet.name else ""
        column = (
            f", column {quoted(self.header[self.columns[field]])}" if field in self.columns else ""
        )
        return f"{sheet}row {row + 1}{column}"

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        """The cells that are not empty, by field."""
        columns, width = self.columns.items(), len(self.header)
        for number in range(self.top + 1, self.end):
            row = self.sheet.rows[number]
            if not self.sheet.name and any(row[width:]):
                self.source.place = self.place(number)
                self.source.fault(
                    "it has more cells than the header; put a list with commas in quotation marks"
                )
            elif row != self.header:
                yield number, {field: row[at] for field, at in columns if at < len(row) and row[at]}

    def unused(self) -> list[str]:
        rows, used = self.sheet.rows[self.top : self.end], set(self.columns.values())
        return [
            quoted(self.header[at]) if self.header[at:] and self.header[at] else f"column {at + 1}"
            for at in range(max(map(len, rows)))
            if at not in used and any(row[at] for row in rows if at < len(row))
        ]
