"""A table of tasks as a project."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from typing import Any

from domains.project.amounts import Amounts, units_in
from domains.project.cells import sheets_in
from domains.project.dates import ORDERS, given_day, orders_of, readings
from domains.project.headers import Headers, Table, key_of
from domains.project.list_outline import Outline
from domains.project.list_resources import Resources
from domains.project.model import MINUTE, Constraint, Entry, Length, Project, quoted, some
from domains.project.outline import check_links, without
from domains.project.passes import hold
from domains.project.workdays import Workdays, calendar_of
from ozone import UsageError
from ozone.files import Source

DATED = (
    "start",
    "finish",
    "deadline",
    "constraint_date",
    "earliest",
    "actual_start",
    "actual_finish",
    "resume",
)
PLAIN = {"id", "name", "duration", "predecessors", "level", "resources"}
TOTALS = {"total", "totals", "grandtotal", "sum"}
ESTIMATES = ("optimistic", "likely", "pessimistic")
BLANKS = {"na", "n/a", "-", "none"}
CONSTRAINTS = {
    spelling: each
    for each in Constraint
    for spelling in (
        key_of(each.name),
        "".join(word[0] for word in each.words.split()),
        str(each.value),
    )
}
FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
MODES = dict.fromkeys(("manuallyscheduled", "manual"), True) | dict.fromkeys(
    ("autoscheduled", "auto", "automatic"), False
)

Cells = dict[str, Any]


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
        self.table = table = self._table(sheets, sheet, headers)
        self.rows: dict[int, Cells] = {
            number: cells for number, cells in table.records() if cells.keys() - {"id"}
        }
        self._drop_total()
        if source.folder is None and str(holidays).lower().endswith(".ics"):
            raise UsageError("here the holidays must be a place, and cannot name a file")
        self.calendar, day, week = calendar_of(hours, holidays)
        self.amounts = Amounts(day, week)
        self._read_dates(dates)
        days = [
            each for cells in self.rows.values() for field in DATED if (each := cells.get(field))
        ]
        self.days = Workdays(
            self.calendar, min(each.year for each in (*days, self.start or date.max))
        )
        self.outline = Outline(table, self.rows, source)
        self.resources = Resources(table, sheets, source)
        self.shares = self._shares()
        self.free_starts: list[datetime] = []
        self.wishes: dict[str, datetime] = {}
        self.begun: dict[str, bool] = {}  # at a time that the file does not give; and if it is over
        entries = {
            self.outline.ids[number]: (number, self._entry(number)) for number in self.outline.order
        }
        check_links(
            [each for _, each in entries.values()],
            source,
            lambda entry: table.place(entries[entry.id][0], "predecessors"),
        )
        supplies = self.resources.supplies(capacities or {})
        first = self._first_day()
        source.check()
        source.place = ""
        inactive = {
            name
            for name, (number, _) in entries.items()
            if self.rows[number].get("active") is False
        }
        kept = without([each for _, each in entries.values()], inactive, source)
        self.project = Project(first, kept, supplies, self.calendar, day=day, week=week)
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

    def _drop_total(self) -> None:
        number, cells = next(reversed(self.rows.items()), (0, {}))
        if (
            key_of(cells.get("id") or cells.get("name", "")) in TOTALS
            and "predecessors" not in cells
        ):
            del self.rows[number]
            self.source.notes.append(f"Row {number + 1} is taken for a total, and left out.")

    def _read(self, number: int, field: str, read: Callable[..., Any], *more: Any) -> Any:
        """What a cell holds; None if it is empty, or after a fault."""
        try:
            return read(self.rows[number][field], *more) if field in self.rows[number] else None
        except UsageError as error:
            self._fault(number, field, error.cause)
            return None

    def _fault(self, number: int, field: str, cause: str) -> None:
        self.source.place = self.table.place(number, field)
        self.source.fault(cause)

    def _read_dates(self, order: str | None) -> None:
        """Each column settles its own order; one that cannot takes that of the others."""
        texts = {
            field: {cells[field] for cells in self.rows.values() if field in cells}
            for field in DATED
            if field in self.table.columns
        }
        orders = {field: {order} if order else orders_of(own) for field, own in texts.items()}
        shared = {"dmy", "mdy"}.intersection(*orders.values())
        for field in texts:
            for number, cells in self.rows.items():
                if field in cells:
                    cells[field] = self._read(
                        number,
                        field,
                        _date_in,
                        shared or orders[field] if len(orders[field]) > 1 else orders[field],
                    )
                    if cells[field] is None:
                        self.rows[number]["unsure"] = True
        timed = [
            (cells, field)
            for cells in self.rows.values()
            for field in texts
            if isinstance(cells.get(field), datetime)
        ]
        if all(cells[field].time() == time.min for cells, field in timed):
            for cells, field in timed:  # dates, which some program gave a time of day
                cells[field] = cells[field].date()

    def _shares(self) -> dict[int, float]:
        """A bare number is a percentage, unless its column holds only fractions."""
        found = {
            at: self._read(at, "progress", units_in)
            for at, cells in self.rows.items()
            if "progress" in cells
        }
        bare = {
            at: each
            for at, each in found.items()
            if each and not self.rows[at]["progress"].endswith("%")
        }
        header = self.table.header[self.table.columns["progress"]] if bare else ""
        is_percent = (
            any(each > 1 for each in bare.values())
            or key_of(header) == "completion"
            or self.table.units.get("progress") == "%"
        )
        if is_percent:
            found |= {at: each / 100 for at, each in bare.items()}
        elif bare and all(each == 1 for each in bare.values()):
            self._fault(
                next(iter(bare)), "progress", "'1' may be 1% or 100%; write it with its sign"
            )
        for at in (at for at, each in found.items() if each and each > 1):
            self._fault(at, "progress", f"{quoted(self.rows[at]['progress'])} is more than 100%")
        return {at: min(1, each) for at, each in found.items() if each}

    def _entry(self, number: int) -> Entry:
        cells, outline = self.rows[number], self.outline
        entry = Entry(outline.ids[number], cells.get("name"), outline.parents[number])
        for link in (
            self.amounts.links(cells["predecessors"], outline.aliases)
            if "predecessors" in cells
            else ()
        ):
            if isinstance(link, UsageError):
                self._fault(number, "predecessors", link.cause)
            elif link not in entry.links:
                entry.links.append(link)
        entry.assignments = self.resources.assignments(number, cells)
        if not cells.keys() <= PLAIN:
            self._read_terms(number, entry)
        if entry.id not in outline.summaries:
            self._read_work(number, entry)
        return entry

    def _read_terms(self, number: int, entry: Entry) -> None:
        cells, days = self.rows[number], self.days
        entry.stated = {field: cells[field] for field in ("start", "finish") if cells.get(field)}
        for field, known in (
            ("active", FLAGS),
            ("milestone", FLAGS),
            ("mode", MODES),
            ("constraint", CONSTRAINTS),
        ):
            if field in cells:
                cells[field] = self._read(number, field, _word_in, known)
        entry.deadline = days.moment(cells.get("deadline"), True)
        entry.delay = round(getattr(self._read(number, "delay", self.amounts.length), "amount", 0))
        if cells.get("constraint") is not None:
            entry.constraint = cells["constraint"]
        if entry.constraint.is_dated:
            entry.constraint_date = days.moment(
                cells.get("constraint_date"), entry.constraint.is_on_finish
            )
            if not (entry.constraint_date or "unsure" in cells):
                self._fault(
                    number,
                    "constraint",
                    f"{quoted(entry.constraint.words)} needs a Constraint Date",
                )
        elif cells.get("earliest"):
            entry.constraint, entry.constraint_date = (
                Constraint.START_NO_EARLIER_THAN,
                days.moment(cells["earliest"], False),
            )
        elif cells.get("constraint_date") and cells.get("constraint") is None:
            self._fault(number, "constraint_date", "it needs a Constraint Type")

    def _read_work(self, number: int, entry: Entry) -> None:
        cells, days = self.rows[number], self.days
        duration = self._read(
            number, "duration", self.amounts.length, self.table.units.get("duration") or "day"
        )
        start, finish = (
            days.moment(cells.get("start"), False),
            days.moment(cells.get("finish"), True),
        )
        if (
            start
            and finish
            and _day_of(cells["finish"]) < _day_of(cells["start"])
            and duration != Length()
        ):
            self._fault(
                number, "finish", f"{cells['finish']} is before its start, {cells['start']}"
            )
        elif "duration" not in cells and cells.get("milestone"):
            duration = Length()
        elif "duration" not in cells and start and finish:
            duration = Length(days.work(start, finish))
        elif "duration" not in cells and "unsure" not in cells:
            self._fault(number, "duration", "a task needs a duration, or a start and a finish")
        entry.duration = duration or Length()
        if not cells.keys().isdisjoint(ESTIMATES):
            self._read_estimate(number, entry)
        if finish and not start:
            start = days.shifted(finish, entry.duration, -1)
        if start and cells.get("mode"):
            entry.manual = (
                start,
                max(start, finish)
                if finish and (entry.duration.amount or finish == cells["finish"])
                else days.shifted(start, entry.duration, 1),
            )
        elif start and entry.constraint is Constraint.AS_SOON_AS_POSSIBLE:
            self.wishes[entry.id] = start
        if len(cells.keys() & {"progress", "actual_start", "actual_finish", "remaining"}):
            self._read_progress(number, entry, start, finish)
        limit, own = entry.constraint_date, finish if entry.constraint.is_on_finish else start
        is_held = (
            limit
            and own
            and not days.work(own, limit)
            and entry.constraint is not Constraint.FINISH_NO_EARLIER_THAN
        )
        if start and not (entry.manual or entry.actual_start or is_held):
            self.free_starts.append(start)

    def _read_estimate(self, number: int, entry: Entry) -> None:
        units = self.table.units
        lengths = (
            self._read(number, each, self.amounts.length, units.get(each) or "day")
            for each in ESTIMATES
        )
        least, likely, most = (round((each or entry.duration).amount) for each in lengths)
        entry.estimate = least, likely, most
        if not least <= likely <= most:
            field = "optimistic" if least > likely else "pessimistic"
            self._fault(
                number, field, "the optimistic, likely and pessimistic durations must be in order"
            )

    def _read_progress(
        self, number: int, entry: Entry, start: datetime | None, finish: datetime | None
    ) -> None:
        cells, days, share = self.rows[number], self.days, self.shares.get(number, 0)
        entry.actual_finish = days.moment(cells.get("actual_finish"), True)
        entry.actual_start = days.moment(cells.get("actual_start"), False)
        if not (share or entry.actual_start or entry.actual_finish):
            return
        if (
            entry.actual_start
            and entry.actual_finish
            and _day_of(cells["actual_finish"]) < _day_of(cells["actual_start"])
        ):
            self._fault(
                number, "actual_finish", f"{cells['actual_finish']} is before its actual start"
            )
        left = self._read(number, "remaining", self.amounts.length)
        entry.remaining = (
            round((left.amount if left else entry.duration.amount * (1 - share)) / MINUTE) * MINUTE
        )
        entry.resumes = days.moment(cells.get("resume"), False)
        if entry.actual_finish and not entry.actual_start:
            entry.actual_start = min(
                entry.actual_finish, start or days.shifted(entry.actual_finish, entry.duration, -1)
            )
        entry.actual_start = entry.actual_start or start
        if entry.actual_start and (share == 1 or entry.actual_finish):
            end = (
                entry.actual_finish or finish or days.shifted(entry.actual_start, entry.duration, 1)
            )
            entry.actual_finish, entry.remaining = max(end, entry.actual_start), 0
        elif not entry.actual_start:
            self.begun[entry.id] = share == 1
        if entry.actual_start:
            self.wishes.pop(entry.id, None)

    def _first_day(self) -> datetime:
        """The first start of a task with no fixed date, or the one that was given if earlier."""
        given = self.days.moment(self.start, False)
        cells = (each.get("start") or each.get("actual_start") for each in self.rows.values())
        fixed = [given] if given else [self.days.moment(each, False) for each in cells]
        known = [*filter(None, [*self.free_starts, given] if self.free_starts else fixed)]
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
        project = self.project
        first = self.days.moment(self.start, False) or project.date
        if self.wishes:
            hold(project, self.wishes)
            held = [
                each for each in project.entries if each.id in self.wishes and each.constraint_date
            ]
            for entry in held:
                if (entry.constraint_date or first) <= first:
                    entry.constraint, entry.constraint_date = Constraint.AS_SOON_AS_POSSIBLE, None
            if held := [each for each in held if each.constraint_date]:
                self.source.notes.append(
                    f"These keep the start that the file gives, though they could start earlier: "
                    f"{some(held)}."
                )
        project.date = first
        if self.begun:
            dates = hold(project, {})
            for node in (each for name, each in dates.nodes.items() if name in self.begun):
                node.entry.actual_start = dates.at(node.est)
                node.entry.actual_finish = dates.at(node.eft) if self.begun[node.entry.id] else None


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _word_in(text: str, known: Mapping[str, Any]) -> Any:
    if key_of(text) not in known:
        usual = (
            [each.words for each in Constraint]
            if known is CONSTRAINTS
            else ["yes", "no"]
            if known is FLAGS
            else ["manual", "auto"]
        )
        raise UsageError(f"{quoted(text)} is none of: {', '.join(usual)}")
    return known[key_of(text)]


def _date_in(text: str, orders: set[str]) -> date | bool:
    if text.lower() in BLANKS:
        return False
    found = readings(text)
    meant = sorted({found[each] for each in orders if each in found})
    if len(meant) == 1:
        return meant[0]
    if meant:
        raise UsageError(
            f"{quoted(text)} may be {meant[0]} or {meant[1]}; give --dates dmy or --dates mdy"
        )
    if found and not orders and len({found.get("dmy"), found.get("mdy")}) == 1:
        return next(iter(found.values()))
    if found:
        cause = (
            f"is no date in the order {' or '.join(sorted(orders))}"
            if orders
            else "is in a column that has both day first and month first"
        )
        raise UsageError(f"{quoted(text)} {cause}")
    raise UsageError(f"{quoted(text)} is no date such as 2027-01-04 or 4 Jan 2027")
