"""Dates as people type them. Where day and month could be swapped, it does not guess."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

from domains.project.model import YEARS, quoted
from ozone import UsageError

ORDERS = ("dmy", "mdy", "ymd")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
SHAPE = re.compile(
    r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\.?,? )?"
    r"(?P<a>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?P<mark>[-/.]|\.? )"
    r"(?P<b>[0-9]{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/.]|[.,]{0,2} '?)(?P<c>[0-9]{1,4})\.?"
    r"(?:(?:,? |t)(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:\.0+)?)?)?"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?))?"
)
PIVOT = 84  # Project's dates begin in 1984


def given_day(value: date | str) -> date:
    """An option's value."""
    with suppress(ValueError, TypeError):
        day = (
            value
            if isinstance(value, date)
            else (date if len(value) <= 10 else datetime).fromisoformat(value)
        )
        if day.year in YEARS and not getattr(day, "tzinfo", None):
            return day.replace(second=0, microsecond=0) if isinstance(day, datetime) else day
    raise UsageError(
        f"the start must be like 2027-01-04, from {YEARS[0]} to {YEARS[-1]}, not {quoted(value)}"
    )


@lru_cache(maxsize=2**14)
def readings(text: str) -> dict[str, date]:
    """What it means in each order in which it is a date. Most texts mean the same in all."""
    if len(text) > 60 or not (match := SHAPE.fullmatch(text.lower())):
        return {}
    parts = match["a"], match["b"], match["c"]
    if len(parts[0]) == 4 and parts[0].isdigit():
        sure = "ymd"
    else:
        sure = "mdy" if parts[0].isalpha() else "dmy" if parts[1].isalpha() else ""
    found = {
        order: _moment(dict(zip(sure or order, parts, strict=True)), match) for order in ORDERS
    }
    return {order: moment for order, moment in found.items() if moment}


def _moment(parts: dict[str, str], match: re.Match[str]) -> date | None:
    with suppress(ValueError):
        year, names = int(parts["y"]), [each[: len(parts["m"])] for each in MONTHS]
        if len(parts["y"]) == 2:
            year += 1900 if year >= PIVOT else 2000
        day = date(
            year,
            names.index(parts["m"]) + 1 if parts["m"].isalpha() else int(parts["m"]),
            int(parts["d"]),
        )
        if year not in YEARS or not WEEKDAYS[day.weekday()].startswith(match["weekday"] or ""):
            return None
        if not match["hour"]:
            return day
        hour, minute = int(match["hour"]), int(match["minute"] or 0)
        if match["half"]:
            hour = range(1, 13).index(hour) + 1
            hour = hour % 12 + 12 * (match["half"] == "p")
        return (
            datetime.combine(day, time(hour, minute)) if match["minute"] or match["half"] else None
        )
    return None


def orders_of(texts: Iterable[str]) -> set[str]:
    """Those in which all of them are dates. The year first in two digits must be asked for."""
    orders = {"dmy", "mdy"}
    for text in texts:
        orders &= {"dmy", "mdy"} & readings(text).keys() or orders
    return orders
