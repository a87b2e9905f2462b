"""The cells of a task list by row and field, and what a whole column settles."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any

from domains.project.amounts import units_in
from domains.project.dates import orders_of, readings
from domains.project.headers import Table, key_of
from domains.project.model import YEARS, quoted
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
TOTALS = {"total", "totals", "grandtotal", "sum"}
BLANKS = {"na", "n/a", "-", "none"}


class Rows(dict[int, dict[str, Any]]):
    """By their numbers. Dates are read at once; a row with a faulty one has the field `unsure`."""

    def __init__(self, table: Table, source: Source, order: str | None) -> None:
        super().__init__(each for each in table.records() if each[1].keys() - {"id"})
        self.table, self.source = table, source
        self._drop_total()
        self._read_dates(order)

    def dates(self) -> list[date]:
        return [each for cells in self.values() for field in DATED if (each := cells.get(field))]

    def read(self, number: int, field: str, read: Callable[..., Any], *more: Any) -> Any:
        """What a cell holds; None if it is empty, or after a fault."""
        try:
            return read(self[number][field], *more) if field in self[number] else None
        except UsageError as error:
            self.fault(number, field, error.cause)
            return None

    def fault(self, number: int, field: str, cause: str) -> None:
        self.source.place = self.table.place(number, field)
        self.source.fault(cause)

    def _drop_total(self) -> None:
        number, cells = next(reversed(self.items()), (0, {}))
        if (
            key_of(cells.get("id") or cells.get("name", "")) in TOTALS
            and "predecessors" not in cells
        ):
            del self[number]
            self.source.notes.append(f"Row {number + 1} is taken for a total, and left out.")

    def _read_dates(self, order: str | None) -> None:
        """Each column settles its own order; one that cannot takes that of the others."""
        texts = {
            field: {cells[field] for cells in self.values() if field in cells}
            for field in DATED
            if field in self.table.columns
        }
        orders = {field: {order} if order else orders_of(own) for field, own in texts.items()}
        shared = {"dmy", "mdy"}.intersection(*orders.values())
        for field in texts:
            for number, cells in self.items():
                if field in cells:
                    cells[field] = self.read(
                        number,
                        field,
                        _date_in,
                        shared or orders[field] if len(orders[field]) > 1 else orders[field],
                    )
                    if cells[field] is None:
                        self[number]["unsure"] = True
        timed = [
            (cells, field)
            for cells in self.values()
            for field in texts
            if isinstance(cells.get(field), datetime)
        ]
        if all(cells[field].time() == time.min for cells, field in timed):
            for cells, field in timed:  # dates, which some program gave a time of day
                cells[field] = cells[field].date()

    def shares(self) -> dict[int, float]:
        """A bare number is a percentage, unless its column holds only fractions."""
        found = {
            at: self.read(at, "progress", units_in)
            for at, cells in self.items()
            if "progress" in cells
        }
        bare = {
            at: each
            for at, each in found.items()
            if each and not self[at]["progress"].endswith("%")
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
            self.fault(
                next(iter(bare)), "progress", "'1' may be 1% or 100%; write it with its sign"
            )
        for at in (at for at, each in found.items() if each and each > 1):
            self.fault(at, "progress", f"{quoted(self[at]['progress'])} is more than 100%")
        return {at: min(1, each) for at, each in found.items() if each}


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
    years = f"from {YEARS[0]} to {YEARS[-1]}"
    raise UsageError(f"{quoted(text)} is no date such as 2027-01-04 or 4 Jan 2027, {years}")
