"""A CSV file or a workbook as sheets of tidy text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple
from unicodedata import normalize

from domains.project.model import quoted
from ozone import FileError, UsageError
from ozone.files import Source

MOST_UNPACKED = 2**30
MOST_CELLS = 20_000_000
CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "cp949",
    "cp950",
    "gb18030",
]
RUSSIAN = re.compile(rb"[\xc0-\xdf\xa8]*[\xe0-\xff\xb8]*")  # a word in cp1251
FORMULA = re.compile(r"'*[-=+@\t\r]")  # what a spreadsheet would run, after any marks that guard it
UNSEEN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\x1a"))


class Sheet(NamedTuple):
    """`indents` are the cells' own, by row and column, where there are any."""

    name: str
    rows: list[list[str]]
    indents: dict[tuple[int, int], int]


def excel() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise UsageError('.xlsx needs an extra: pip install "ozone-scheduling[excel]"') from None
    return openpyxl


def tidy(text: str) -> str:
    text = _tidied(text)
    return text[1:] if text[:1] == "'" and FORMULA.match(text) else text


def sheets_in(
    source: Source, encoding: str | None, score: Callable[[list[str]], int]
) -> list[Sheet]:
    """`score` tells how much a row looks like the header."""
    if source.data.startswith(b"PK\x03\x04"):
        return _workbook(source)
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("it is an old or encrypted workbook; save it as plain .xlsx")
    text = _decoded(source, encoding).rstrip("\x1a")
    top = text[:100_000].split("\n")[:200]

    def fitness(mark: str) -> int:
        return max(
            score(next(csv.reader([line.replace("\0", "")], delimiter=mark), [])) for line in top
        )

    reader = csv.reader(
        io.StringIO(text), delimiter=max(",;\t|", key=fitness), skipinitialspace=True
    )
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([*map(tidy, row)])
            last = row
    except csv.Error as error:
        source.place = f"row {len(rows) + 1}"
        raise source.error(f"{error}; is a quotation mark never closed?") from None
    if last and text.count('"') % 2 and "\n" in last[-1]:
        source.place = f"row {len(rows)}"
        raise source.error("a quotation mark is never closed")
    return [Sheet("", rows, {})]


def _decoded(source: Source, encoding: str | None) -> str:
    try:
        return source.decoded(encoding or "utf-8")
    except FileError as error:
        # With some sound UTF-8 in it, it is rather damaged than in a code page.
        sound = sum(not each.isascii() for each in source.data[: 10**6].decode("utf-8", "ignore"))
        broken = source.data[: 10**6].decode("utf-8", "replace").count("\ufffd")
        if encoding or "UTF-8" not in error.cause.partition(";")[0] or sound > broken:
            raise
    encoding = "cp1252"
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", source.data):  # unlike Western text
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", source.data[: 10**5]))
        guess = getattr(from_bytes(words, cp_isolation=CODE_PAGES).best(), "encoding", encoding)
        # On a few words, the library often takes Russian for Korean.
        is_russian = all(map(RUSSIAN.fullmatch, re.findall(rb"[\x80-\xff]+", words)))
        encoding = "cp1251" if is_russian else guess
    source.notes.append(
        f"It is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding."
    )
    return source.decoded(encoding)


def _workbook(source: Source) -> list[Sheet]:
    openpyxl = excel()
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED:
                raise source.error(f"unpacked, it is past the limit of {MOST_UNPACKED >> 20} MiB")
        with warnings.catch_warnings(
            action="ignore"
        ):  # of styles and extensions that it leaves out
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return [
                _sheet(each, source) for each in book.worksheets if each.sheet_state == "visible"
            ]
    except (FileError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise source.error(f"it is no sound .xlsx workbook: {quoted(error)}") from None


def _sheet(worksheet: Any, source: Source) -> Sheet:
    sheet, cells = Sheet(worksheet.title, [], {}), 0
    worksheet.reset_dimensions()  # which some writers state wrongly
    for number, row in enumerate(worksheet.iter_rows()):
        if (cells := cells + len(row) + 1) > MOST_CELLS:
            raise source.error(f"a sheet is past the limit of {MOST_CELLS:,} cells")
        sheet.rows.append([*map(_text, row)])
        for column, cell in enumerate(row):
            if cell.value is not None and cell.has_style and cell.alignment.indent:
                sheet.indents[number, column] = int(cell.alignment.indent)
    return sheet


def _tidied(text: str) -> str:
    """So that what looks the same is the same."""
    return " ".join((text if text.isascii() else normalize("NFC", text.translate(UNSEEN))).split())


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return _tidied(value or "")
    if isinstance(value, datetime):
        value += timedelta(seconds=30)  # a workbook holds a fraction of a day
        is_day = (value.hour, value.minute) == (0, 0) and "h" not in cell.number_format.lower()
        return str(value.date()) if is_day else str(value.isoformat(" ", "minutes"))
    if isinstance(value, time):
        return f"{value.hour}h {value.minute}m"
    if isinstance(value, timedelta):
        return f"{round(value.total_seconds() / 60)}m"
    if isinstance(value, bool | date):
        return str(value)
    return f"{value * 100:.12g}%" if "%" in cell.number_format else f"{value:.15g}"
