"""A report as iCalendar events, with their links as in RFC 9253."""

from collections import defaultdict
from datetime import UTC, datetime
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Event

from conflicts import UsageError
from ozone.reports.report import Arrow, Report

POINTS = ("START", "FINISH")


def calendar_of(report: Report) -> str:
    if report.clock is None:
        raise UsageError("iCalendar needs a plan with a clock")

    def moment(tick: int) -> datetime:
        if (time := report.at(tick)) is None:
            raise UsageError(f"the tick {tick} lies past the year 9998")
        return time.astimezone(UTC) if time.tzinfo else time

    # The same in each export of a plan, so that a calendar updates its events and adds no twins.
    leaves = [row for row in report.rows if row.span and not row.is_summary]
    uids = {
        row.name: str(uuid5(NAMESPACE_URL, f"ozone:{report.title}/{row.name}")) for row in leaves
    }
    leaving: dict[str, list[Arrow]] = defaultdict(list)
    for arrow in report.arrows:
        leaving[arrow.source] += [arrow] if arrow.target in uids else []
    calendar = Calendar()
    calendar.add("prodid", "-//Ozone//Scheduling//EN")
    calendar.add("version", "2.0")
    for row in leaves:
        event, (start, finish) = Event(), row.span or (0, 0)
        event.add("uid", uids[row.name])
        event.add("dtstamp", datetime.now(UTC))
        event.add("summary", row.title or row.name)
        event.add("dtstart", moment(start))
        if finish > start:
            event.add("dtend", moment(finish))
        for name in row.uses:
            event.add("resources", name)
        for arrow in leaving[row.name]:
            terms = {"RELTYPE": f"{POINTS[arrow.source_point]}TO{POINTS[arrow.target_point]}"}
            if arrow.lag:
                terms["GAP"] = f"{'-' * (arrow.lag < 0)}PT{abs(arrow.lag) * report.clock.seconds}S"
            event.add("related-to", uids[arrow.target], parameters=terms)
        calendar.add_component(event)
    return str(calendar.to_ical().decode())
