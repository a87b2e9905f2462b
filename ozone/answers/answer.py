"""What a command answers, as JSON and for people."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from math import isinf
from typing import Any, TypeVar

import attrs

from conflicts import Conflict, LimitReached, OzoneError

T = TypeVar("T")


@attrs.frozen
class Answer:
    status: str
    fields: dict[str, Any]
    lines: Callable[[], Iterable[str]]  # for people; not built for JSON
    notes: Sequence[str] = ()

    def all_notes(self, others: Sequence[str]) -> list[str]:
        return [*dict.fromkeys([*others, *self.notes])]

    def as_dict(self, notes: Sequence[str] = ()) -> dict[str, Any]:
        more = {"notes": self.all_notes(notes)} if notes or self.notes else {}
        return {"status": self.status, **self.fields, **more}


def answer_of(work: Callable[[], T]) -> T | Answer:
    """However it ends, short of a fault in Ozone."""
    try:
        return work()
    except Conflict as conflict:
        return conflict_answer(conflict)
    except LimitReached as limit:
        return plain_answer("unknown", str(limit))
    except MemoryError:
        return plain_answer("unknown", "there is not enough memory")
    except OzoneError as error:
        return plain_answer("error", str(error))


def plain_answer(status: str, message: str) -> Answer:
    return Answer(status, {"message": message}, lambda: f"{status}: {message}".split("\n"))


def conflict_answer(conflict: Conflict) -> Answer:
    def lines() -> Iterable[str]:
        yield from f"Conflict: {conflict.message}".split("\n")
        if conflict.fixes:
            yield from ("", "Any one of these ends this conflict:")
            yield from (f"  {fix.message}" for fix in conflict.fixes)

    return Answer("conflict", {"conflict": conflict.as_dict()}, lines)


def missed_lines(missed: Sequence[Any]) -> Iterable[str]:
    for each in missed:
        yield from ("", *each.message.split("\n"))


def finite(time: float) -> float | None:
    return None if isinf(time) else time


def harmless(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], numbers: range) -> list[str]:
    """The columns in `numbers` are set to the right."""
    cells = [list(header), *([harmless(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        gap = " " * (widths[column] - _width(cell))
        return gap + cell if column in numbers else cell + gap

    return ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in cells]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in letters)
