"""The IDs and the outline of a task list."""

import re
from collections import Counter, defaultdict
from typing import Any

from domains.project.headers import Table
from domains.project.model import quoted
from domains.project.outline import parents_by_level
from ozone.files import Source

WHOLE = re.compile(r"([0-9]{1,18})(?:[.,]0+)?")


class Outline:
    """By row: `ids` and `parents`. In `order`, each row is followed by those under it."""

    def __init__(self, table: Table, rows: dict[int, dict[str, Any]], source: Source) -> None:
        self.table, self.rows, self.source = table, rows, source
        self.ids: dict[int, str] = {}
        self.row_of: dict[str, int] = {}
        for number in rows:
            self._identify(number)
        self.aliases = self._aliases()
        self.parents = dict.fromkeys(self.ids) | self._parents()
        self.summaries = set(self.parents.values())
        self.order = self._walk()

    def _fault(self, number: int, field: str, cause: str) -> None:
        self.source.place = self.table.place(number, field)
        self.source.fault(cause)

    def _identify(self, number: int) -> None:
        """With no such column, rows count from 1 under the header, as they do in Smartsheet."""
        name = (
            self.rows[number].get("id")
            if "id" in self.table.columns
            else str(number - self.table.top)
        )
        if name is None:
            self._fault(number, "id", "it has no ID")
        elif name in self.row_of:
            self._fault(
                number, "id", f"{quoted(name)} is also the ID of row {self.row_of[name] + 1}"
            )
        else:
            self.ids[number], self.row_of[name] = name, number

    def _aliases(self) -> dict[str, str]:
        """A name or an outline number may stand for an ID, unless it is a bare number."""
        aliases: dict[str, str] = {}
        for field in ("name", "outline"):
            own = {
                at: text
                for at in self.ids
                if (text := self.rows[at].get(field)) and not text.isdigit()
            }
            counts = Counter(own.values())
            aliases |= {text: self.ids[at] for at, text in own.items() if counts[text] == 1}
        for name in self.row_of:  # a column with gaps often comes as 2.0
            if match := WHOLE.fullmatch(name):
                aliases[match[1]] = aliases[f"{match[1]}.0"] = name
        return aliases | {name: name for name in self.row_of}

    def _parents(self) -> dict[int, Any]:
        columns = self.table.columns
        has = {
            field
            for field in ("level", "parent", "outline")
            if any(field in each for each in self.rows.values())
        }
        chosen = next((each for each in ("level", "parent", "outline") if each in has), None)
        for field in has - {chosen}:
            del columns[field]
        if chosen == "parent":
            for at in self.ids:
                if (parent := self.rows[at].get("parent")) and parent not in self.aliases:
                    self._fault(at, "parent", f"there is no task {quoted(parent)}")
            return {at: self.aliases.get(self.rows[at].get("parent", "")) for at in self.ids}
        if chosen == "outline":
            return self._by_numbers()
        if chosen == "level":
            levels = self._levels()
        else:
            levels = [
                self.table.sheet.indents.get((at, columns.get("name", -1)), 0) for at in self.ids
            ]
            if len(set(levels)) > 1:
                self.source.notes.append("The outline follows the indents of the names.")
        return dict(
            zip(
                self.ids, parents_by_level(zip(self.ids.values(), levels, strict=True)), strict=True
            )
        )

    def _levels(self) -> list[int]:
        levels: list[int] = []
        for at in self.ids:
            match = WHOLE.fullmatch(text := self.rows[at].get("level", ""))
            level = int(match[1]) if match else levels[-1] if levels else 1
            if not match:
                self._fault(
                    at, "level", f"{quoted(text)} is no whole number" if text else "it has no level"
                )
            elif levels and level > levels[-1] + 1:
                self._fault(at, "level", f"the level {level} cannot follow the level {levels[-1]}")
            levels.append(level)
        return levels

    def _by_numbers(self) -> dict[int, Any]:
        known: dict[str, int] = {}
        for at in self.ids:
            code = re.sub(r"(\.0)*\.?$", "", self.rows[at].get("outline", ""))
            if not code or code in known:
                cause = (
                    f"{quoted(code)} is also the number of row {known[code] + 1}"
                    if code
                    else "it has no outline number"
                )
                self._fault(at, "outline", cause)
            known.setdefault(code, at)
        parents = {}
        for code, at in known.items():
            while code and (code := code.rpartition(".")[0]) not in known:
                pass
            parents[at] = self.ids[known[code]] if code else None
        return parents

    def _walk(self) -> list[int]:
        children = defaultdict(list)
        for number in reversed(self.ids):
            children[self.parents[number]].append(number)
        todo, order = children[None], []
        while todo:
            order.append(todo.pop())
            todo += children.get(self.ids[order[-1]], ())
        for number in sorted(self.ids.keys() - order):
            self._fault(number, "parent", "its parents form a loop")
            self.aliases = {
                alias: name for alias, name in self.aliases.items() if name != self.ids[number]
            }
        return order
