"""What a reader is given: a file's text, and a way to take numbers from it line by line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Self

from conflicts import FileError, UsageError
from conflicts.wording import quoted
from ozone.files.text import decoded, read_bytes
from relations.values import LARGEST

MOST_ITEMS = 5_000_000  # of any one thing that a file counts
MOST_FAULTS = 1000

_NUMBER = re.compile(r"[-+]?[0-9]+")


class Source:
    """A reader is a function `(source, plan)` that fills the plan. It runs in a transaction.

    It may parse `text` itself, or call `next_line` and then take that line's fields in turn. A
    `UsageError` that it lets through is reported with the file's name and with `place`. What the
    user should know, though it is no error, goes into `notes`.
    """

    def __init__(self, data: bytes, name: str, notes: list[str] | None = None) -> None:
        self.data, self.name = data, name
        self.folder: Path | None = None  # for other files that it names; None if it may name none
        self.notes = [] if notes is None else notes
        self._faults: list[FileError] = []
        self.place = ""
        self.line = ""
        self._fields: list[str] = []

    @classmethod
    def open(cls, path: Path, notes: list[str] | None = None) -> Self:
        source = cls(read_bytes(path), str(path), notes)
        source.folder = path.parent
        return source

    def again(self) -> Self:
        """To be read from its top."""
        source = type(self)(self.data, self.name, self.notes)
        source.folder = self.folder
        return source

    @cached_property
    def text(self) -> str:
        return self.decoded()

    def decoded(self, encoding: str = "utf-8") -> str:
        """A byte-order mark overrides the encoding. Every line ending becomes `\\n`."""
        return decoded(self.data, self.name, encoding)

    def fault(self, cause: str) -> None:
        """Keep an error at `place` for `check`, and read on."""
        self._faults.append(self.error(cause))
        if len(self._faults) == MOST_FAULTS:
            self.check()

    def check(self) -> None:
        """Raise all the faults as one error."""
        faults, self._faults = self._faults, []
        if len(faults) == 1:
            raise faults[0]
        if faults:
            count = f"{len(faults)} errors{' or more' * (len(faults) == MOST_FAULTS)}:"
            lines = (str(UsageError(each.cause, each.place)) for each in faults)
            raise FileError("\n  ".join([count, *lines]), file=self.name)

    @cached_property
    def _lines(self) -> Iterator[tuple[int, str]]:
        numbered = enumerate(map(str.strip, self.text.split("\n")), 1)
        return ((number, line) for number, line in numbered if line and line[0] != "#")

    def error(self, cause: str) -> FileError:
        return FileError(cause, self.place, self.name)

    def next_line(self, what: str) -> str:
        """Move to the next line that is neither blank nor a `#` comment."""
        self.end_line()
        if not self._advance():
            raise self.error(f"the file ends here, before {what}; is it cut off?")
        return self.line

    def lines(self) -> Iterator[str]:
        """Each such line that is left, whole."""
        for number, line in self._lines:
            self.place, self.line, self._fields = f"line {number}", line, []
            yield line

    def skip_to(self, label: str) -> None:
        """Move to the next line that begins with `label`, whatever its case and spacing.

        The fields are then those after the line's colon.
        """
        wanted = _squeezed(label)
        while not _squeezed(self.line).startswith(wanted):
            if not self._advance():
                raise self.error(f"the file ends here with no line {label!r}; is it cut off?")
        self._fields = self.line.partition(":")[2].split()[::-1]

    def _advance(self) -> bool:
        number, self.line = next(self._lines, (0, ""))
        self._fields = self.line.split()[::-1]
        if number:
            self.place = f"line {number}"
        return bool(number)

    @property
    def fields_left(self) -> int:
        return len(self._fields)

    def field(self, what: str) -> str:
        if not self._fields:
            raise self.error(f"the line ends before {what}")
        return self._fields.pop()

    def number(self, what: str, least: int = 0, most: int = LARGEST, brackets: str = "") -> int:
        """The next field, a whole number in that range, and inside `brackets` if they are given."""
        digits = field = self.field(what)
        if brackets:
            digits = field[1:-1] if field[:1] + field[-1:] == brackets else ""
        if not _NUMBER.fullmatch(digits):
            shape = f"a whole number in {brackets}" if brackets else "a whole number"
            raise self.error(f"{what} must be {shape}, not {quoted(field)}")
        if len(digits) > 30 or not least <= int(digits) <= most:
            allowed = str(least) if least == most else f"from {_bound(least)} to {_bound(most)}"
            raise self.error(f"{what} must be {allowed}, not {digits[:40]}")
        return int(digits)

    def count(self, what: str, least: int = 0) -> int:
        return self.number(f"the number of {what}", least, MOST_ITEMS)

    def skip_line(self) -> None:
        """Pass over the fields that are left."""
        self._fields = []

    def end_line(self) -> None:
        if self._fields:
            raise self.error(f"the line should end before {quoted(self._fields[-1])}")

    def end(self, rule: str = "") -> None:
        """Refuse any further line, except those drawn with the characters of `rule`."""
        self.end_line()
        while self._advance():
            if self.line.strip(rule or " "):
                raise self.error(f"the file should end before {quoted(self.line)}")


def _squeezed(text: str) -> str:
    return "".join(text.split()).casefold()


def _bound(number: int) -> str:
    return {LARGEST: "2^53", -LARGEST: "-2^53"}.get(number, f"{number:,}")


@contextmanager
def placed_in(source: Source) -> Iterator[None]:
    """Report wrong values as faults of the file, at the place that the reader had reached."""
    try:
        yield
    except FileError:
        raise
    except UsageError as error:
        raise source.error(error.cause) from None
