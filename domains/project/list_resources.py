"""The resources of a task list: those in its rows, and any table of them below or on a sheet."""

import re
from collections.abc import Mapping
from typing import Any

from domains.project.amounts import units_in, uses_in
from domains.project.cells import Sheet
from domains.project.headers import Table, is_of_resources, key_of
from domains.project.model import Assignment, Supply, quoted, some
from ozone import UsageError
from ozone.files import Source

LOAD = re.compile(r"([0-9]+):([0-9]{1,9}(?:\.[0-9]+)?)")  # GanttProject's: an ID and a percentage


class Resources:
    def __init__(self, table: Table, sheets: list[Sheet], source: Source) -> None:
        self.table, self.source = table, source
        self.capacities: dict[str, float | None] = {}
        self.known: dict[Any, list[Assignment]] = {}
        self.by_id: dict[str, str] = {}
        self.materials: dict[str, None] = {}
        for sheet in sheets:
            rows = (
                range(table.end, len(sheet.rows))
                if sheet is table.sheet
                else range(len(sheet.rows[:200]))
            )
            if (
                top := next((at for at in rows if is_of_resources(sheet.rows[at])), None)
            ) is not None:
                self._read_table(sheet, top)

    def _read_table(self, sheet: Sheet, top: int) -> None:
        keys = [*map(key_of, sheet.rows[top])]
        for number, row in enumerate(sheet.rows[top + 1 :], top + 2):
            cells = dict(zip(keys, row, strict=False))
            name = cells.get("name") or cells.get("resourcename") or cells.get("resource")
            self.source.place = (
                f"sheet {quoted(sheet.name)}, row {number}" if sheet.name else f"row {number}"
            )
            if name and cells.get("type", "").lower() in ("material", "cost"):
                self.materials[name] = None
            elif name:
                self.by_id[cells.get("id", "")] = name
                self._set_capacity(name, cells.get("maxunits") or cells.get("capacity"))

    def _set_capacity(self, name: str, text: str | None) -> None:
        known = self.capacities.setdefault(name, None)
        try:
            if text and known not in (None, units_in(text)):
                raise UsageError(
                    f"the capacity of {quoted(name)} is {text} here, and {known:g} elsewhere"
                )
            self.capacities[name] = units_in(text) if text else known
        except UsageError as error:
            self.source.fault(error.cause)

    def assignments(self, number: int, cells: dict[str, Any]) -> list[Assignment]:
        key = cells.get("resources"), cells.get("assignments"), cells.get("capacity")
        if key not in self.known:
            self.known[key] = self._assignments(number, cells)
        return [*self.known[key]]

    def _assignments(self, number: int, cells: dict[str, Any]) -> list[Assignment]:
        self.source.place = self.table.place(number, "resources")
        try:
            uses = self._uses(cells)
        except UsageError as error:
            self.source.fault(error.cause)
            return []
        self.source.place = self.table.place(number, "capacity")
        stated = (
            re.split(r"; ?|, " if len(uses) == 1 else r" ?[;,] ?", cells["capacity"])
            if "capacity" in cells
            else [None] * len(uses)
        )
        if len(stated) != len(uses):
            self.source.fault(
                f"{quoted(cells['capacity'])} must give a capacity for each of its resources"
            )
        for name, capacity in zip(uses, [*stated, *[None] * len(uses)], strict=False):
            self._set_capacity(name, capacity)
        return [Assignment(name, units) for name, units in uses.items() if units]

    def _uses(self, cells: dict[str, Any]) -> dict[str, float]:
        loads = [LOAD.fullmatch(each) for each in cells.get("assignments", "").split(";")]
        if all(each and each[1] in self.by_id for each in loads):
            return {self.by_id[each[1]]: float(each[2]) / 100 for each in loads if each}
        if "assignments" in cells and "resources" not in cells:
            raise UsageError(
                f"the assignments {quoted(cells['assignments'])} name no resources of the file"
            )
        text, uses = cells.get("resources", ""), dict[str, float]()
        for name, amount in [(text, "1")] if text in self.capacities else uses_in(text):
            if name in self.materials or re.search(r"[0-9] ?[^\W\d]|[$€£]", amount):
                self.materials[name] = None
            else:
                uses[name] = uses.get(name, 0) + units_in(amount)
        return uses

    def supplies(self, given: Mapping[str, float | str]) -> dict[str, Supply]:
        self.source.place = "the capacities"
        for name, capacity in given.items():
            if name in self.capacities:
                self.capacities[name] = None
                self._set_capacity(name, str(capacity))
            else:
                self.source.fault(f"there is no resource {quoted(name)}")
        if unknown := [name for name, each in self.capacities.items() if each is None]:
            self.source.notes.append(
                f"These have a capacity of 1, since none is given: {some(unknown)}."
            )
        if self.materials:
            self.source.notes.append(
                f"Not modelled: materials and costs: {some([*self.materials])}."
            )
        return {name: Supply(1 if each is None else each) for name, each in self.capacities.items()}
