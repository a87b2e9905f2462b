"""One row of a task list as an entry of the project."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from domains.project.amounts import Amounts
from domains.project.headers import key_of
from domains.project.list_outline import Outline
from domains.project.list_resources import Resources
from domains.project.list_rows import Rows
from domains.project.model import MINUTE, Constraint, Entry, Length, quoted
from domains.project.workdays import Workdays
from ozone import UsageError

PLAIN = {"id", "name", "duration", "predecessors", "level", "resources"}
ESTIMATES = ("optimistic", "likely", "pessimistic")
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


class EntryReader:
    """It gathers the starts that can be judged only once the whole project is known."""

    def __init__(
        self, rows: Rows, outline: Outline, resources: Resources, amounts: Amounts, days: Workdays
    ) -> None:
        self.rows, self.table, self.outline, self.resources = rows, rows.table, outline, resources
        self.amounts, self.days, self.shares = amounts, days, rows.shares()
        self.free_starts: list[datetime] = []
        self.wishes: dict[str, datetime] = {}
        self.begun: dict[str, bool] = {}  # at a time that the file does not give; and if it is over

    def entry(self, number: int) -> Entry:
        cells, outline = self.rows[number], self.outline
        entry = Entry(outline.ids[number], cells.get("name"), outline.parents[number])
        for link in (
            self.amounts.links(cells["predecessors"], outline.aliases)
            if "predecessors" in cells
            else ()
        ):
            if isinstance(link, UsageError):
                self.rows.fault(number, "predecessors", link.cause)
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
                cells[field] = self.rows.read(number, field, _word_in, known)
        entry.deadline = days.moment(cells.get("deadline"), True)
        entry.delay = round(
            getattr(self.rows.read(number, "delay", self.amounts.length), "amount", 0)
        )
        if cells.get("constraint") is not None:
            entry.constraint = cells["constraint"]
        if entry.constraint.is_dated:
            entry.constraint_date = days.moment(
                cells.get("constraint_date"), entry.constraint.is_on_finish
            )
            if not (entry.constraint_date or "unsure" in cells):
                self.rows.fault(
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
            self.rows.fault(number, "constraint_date", "it needs a Constraint Type")

    def _read_work(self, number: int, entry: Entry) -> None:
        cells, days = self.rows[number], self.days
        duration = self.rows.read(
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
            self.rows.fault(
                number, "finish", f"{cells['finish']} is before its start, {cells['start']}"
            )
        elif "duration" not in cells and cells.get("milestone"):
            duration = Length()
        elif "duration" not in cells and start and finish:
            duration = Length(days.work(start, finish))
        elif "duration" not in cells and "unsure" not in cells:
            self.rows.fault(number, "duration", "a task needs a duration, or a start and a finish")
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
        if cells.keys() & {"progress", "actual_start", "actual_finish", "remaining"}:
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
            self.rows.read(number, each, self.amounts.length, units.get(each) or "day")
            for each in ESTIMATES
        )
        least, likely, most = (round((each or entry.duration).amount) for each in lengths)
        entry.estimate = least, likely, most
        if not least <= likely <= most:
            field = "optimistic" if least > likely else "pessimistic"
            self.rows.fault(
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
            self.rows.fault(
                number, "actual_finish", f"{cells['actual_finish']} is before its actual start"
            )
        left = self.rows.read(number, "remaining", self.amounts.length)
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
