"""The clock, calendars and granularities of a plan file, read and written."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from ozone.files.trees import check_keys, mapping
from ozone.plans.plan import Plan
from relations.calendars import Calendar, Closed, Exceptional, Open
from relations.clock import DAY, Clock, in_words
from relations.granularities import NAMES, Granularity
from relations.hours import spelt_hours, spelt_week
from relations.temporal import WORKING
from relations.values import pair, text

Definition = Calendar | Granularity

REFERENCES = ("base", "during", "within")


class Definitions:
    """A name must be defined before it is used, so there are no loops."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.known: dict[str, Any] = {name: name for name in NAMES}
        self.known |= {each.name: each for each in plan._home.definitions}

    def find(self, name: Any, what: str) -> Any:
        if name is None or (name == WORKING and what == "unit"):
            return name
        if text(name, what) not in self.known:
            hint = suggestion(name, self.known)
            raise UsageError(
                f"{what} names no calendar or granularity defined so far: {quoted(name)}{hint}"
            )
        return self.known[name]

    def add(self, noun: str, entry: dict[str, Any]) -> None:
        name = text(entry["name"], "name")
        if name in self.known or name == WORKING:
            raise UsageError(f"the name {quoted(name)} is taken")
        fields = {key: value for key, value in entry.items() if value is not None or key == "base"}
        fields |= {key: self.find(fields[key], key) for key in REFERENCES if key in fields}
        if noun == "granularity" and not isinstance(fields.get("shift", ""), str):
            raise UsageError(f"shift must be like '6 hours', not {quoted(fields['shift'])}")
        if "exceptions" in fields:
            if not isinstance(fields["exceptions"], list):
                raise UsageError(f"exceptions must be a list, not {quoted(fields['exceptions'])}")
            fields["exceptions"] = [
                _exception(at, each) for at, each in enumerate(fields["exceptions"])
            ]
        self.known[name] = (Calendar if noun == "calendar" else Granularity)(**fields)
        home = self.plan._home
        home.journal.assign(home, "definitions", [*home.definitions, self.known[name]])


def read_clock(entry: Any) -> Clock:
    check_keys(mapping(entry, "the clock"), ("origin", "tick", "zone"), ["origin"])
    return Clock(
        **{key: value for key, value in entry.items() if value is not None or key == "origin"}
    )


def _exception(index: int, entry: Any) -> Exceptional:
    try:
        key = "open" if "open" in mapping(entry, "it") else "closed"
        check_keys(entry, (key, "name", "every", "until", *["hours"] * (key == "open")), [key])
        fields = dict(entry)
        days = fields.pop(key)
        ends = pair(days, key, "(first, last)") if isinstance(days, list) else (days,)
        return (Open if key == "open" else Closed)(*ends, **fields)
    except UsageError as error:
        raise UsageError(f"exceptions[{index}]: {error.cause}") from None


def spelt_definitions(plan: Plan) -> dict[str, Any]:
    clock = plan.clock
    named: dict[str, Definition] = {}
    for each in _in_use(plan):
        if named.setdefault(each.name, each) != each or each.name in (*NAMES, WORKING):
            raise UsageError(f"two calendars or granularities are named {quoted(each.name)}")
    return {
        "clock": clock
        and {
            "origin": clock.origin.isoformat(),
            "tick": in_words(clock.seconds),
            "zone": clock.zone.key,
        },
        "calendar": plan.calendar and plan.calendar.name,
        "calendars": [_calendar(each) for each in named.values() if isinstance(each, Calendar)],
        "granularities": [
            _granularity(each) for each in named.values() if isinstance(each, Granularity)
        ],
    }


def _in_use(plan: Plan) -> Iterator[Definition]:
    """Each after those that it is made from."""

    def with_parts(definition: Any) -> Iterator[Definition]:
        if isinstance(definition, Definition):
            for key in REFERENCES:
                yield from with_parts(getattr(definition, key, None))
            yield definition

    elements = (plan, *plan.resources, *plan.activities, *plan.relations)
    used = (
        getattr(each, key, None)
        for each in elements
        for key in ("calendar", "starts_in", "finishes_in", "unit")
    )
    for definition in dict.fromkeys(
        [*plan._home.definitions, *(each for each in used if isinstance(each, Definition))]
    ):
        yield from with_parts(definition)


def _stated(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: _plain(value) for key, value in entry.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return (
        value.isoformat()
        if isinstance(value, date)
        else value.name
        if isinstance(value, Definition)
        else value
    )


def _calendar(calendar: Calendar) -> dict[str, Any]:
    exceptions = []
    for each in calendar.exceptions:
        hours = getattr(each, "hours", None)
        entry = {
            "open" if each.is_open else "closed": (each.first, each.last),
            "name": each.name,
            "every": in_words(each.every * DAY) if isinstance(each.every, int) else each.every,
            "until": each.until,
            "hours": None if hours is None else spelt_hours(hours),
        }
        exceptions.append(_stated(entry))
    hours = None if calendar.hours is None else spelt_week(calendar.hours)
    fields = {"base": calendar.base, "hours": hours, "holidays": calendar.holidays}
    return _stated({"name": calendar.name, **fields, "exceptions": exceptions or None})


def _granularity(unit: Granularity) -> dict[str, Any]:
    keys = ("name", "base", "during", "select", "every", "within", "group", "anchor")
    shift = in_words(unit.shift) if unit.shift else None
    return _stated({**{key: getattr(unit, key) for key in keys}, "shift": shift})
