"""Closures from an iCalendar file."""

import re
from datetime import date, datetime, timedelta
from itertools import islice, takewhile
from os import PathLike
from pathlib import Path
from typing import Any

from conflicts import FileError, UsageError
from ozone.files.text import read_text
from relations.calendars import Closed, is_day
from relations.working import LAST_HOLIDAY

MOST_CLOSURES = 100_000
TOO_MANY = f"it holds more than the limit of {MOST_CLOSURES:,} closures"
LIBRARY_ERRORS = (ValueError, LookupError, TypeError, OverflowError, AttributeError)  # no one base


def closures_in(path: str | PathLike[str]) -> list[Closed]:
    """One for each time that an event takes place, up to the end of 2100. Its summary is the name.

    Events that are cancelled or take no time are left out.
    """
    import icalendar
    import recurring_ical_events

    # A space before a fold is part of the text.
    text = re.sub(r"[ \t]+(?=\r?\n[^ \t])", "", read_text(Path(path)))
    if not text.lstrip().upper().startswith("BEGIN:VCALENDAR"):
        raise FileError(
            "this is not an iCalendar file: it must begin with BEGIN:VCALENDAR", file=str(path)
        )
    if not text.rstrip().upper().endswith("END:VCALENDAR"):
        raise FileError("it does not end with END:VCALENDAR; is it cut off?", file=str(path))
    closures = []
    try:
        for calendar in icalendar.Calendar.from_ical(text.strip().encode(), multiple=True):
            for event in calendar.walk("VEVENT"):
                _check(event)
            events = recurring_ical_events.of(calendar).all()
            for event in islice(events, MOST_CLOSURES + 1):
                if event.start.year > LAST_HOLIDAY.year:
                    break
                closures += _closed(event)
    except UsageError as error:
        raise FileError(error.cause, error.place, str(path)) from None
    except LIBRARY_ERRORS as error:
        raise FileError(f"it cannot be read: {str(error)[:200]}", file=str(path)) from None
    if len(closures) > MOST_CLOSURES:
        raise FileError(TOO_MANY, file=str(path))
    return closures


def _check(event: Any) -> None:
    place = f"the event {str(event.get('SUMMARY') or event.get('UID') or '')[:60]!r}"
    for name, cause in event.errors:
        raise UsageError(f"{name or 'a line'} cannot be read: {cause[:200]}", place)
    if "DTSTART" not in event:
        raise UsageError("it has no DTSTART", place)
    for name in ("DTSTART", "DTEND", "DURATION", "RECURRENCE-ID", "UID", "SEQUENCE", "STATUS"):
        if isinstance(event.get(name), list):
            raise UsageError(f"it has {name} twice", place)
    start = event["DTSTART"]
    if "TZID" in start.params and not is_day(start.dt) and start.dt.tzinfo is None:
        raise UsageError(f"there is no time zone {start.params['TZID']!r}", place)
    rules = event.get("RRULE", [])
    for rule in rules if isinstance(rules, list) else [rules]:
        _check_rule(rule, start.dt, place)


def _check_rule(rule: Any, start: date, place: str) -> None:
    """Counted first, for the library lays out years of a rule at once."""
    from dateutil.rrule import rrulestr

    if {"SECONDLY", "MINUTELY"} & {*rule.get("FREQ", ())}:
        raise UsageError("it recurs by the minute or second, past the limit of hourly", place)
    first = datetime(*start.timetuple()[:6])
    times = rrulestr(rule.to_ical().decode(), dtstart=first, ignoretz=True)
    listed = takewhile(lambda each: each.year <= LAST_HOLIDAY.year, times)
    if next(islice(listed, MOST_CLOSURES, None), None):
        raise UsageError(TOO_MANY, place)


def _closed(event: Any) -> list[Closed]:
    start: date = event.start
    end: date = event.end
    name = str(event.get("SUMMARY", "")).strip() or None
    if str(event.get("STATUS", "")).upper() == "CANCELLED" or (start == end and not is_day(start)):
        return []
    return [Closed(start, max(start, end - timedelta(days=1)) if is_day(start) else end, name=name)]
