"""Microsoft Project's XML from a few keywords, and what the commands say of it."""

from datetime import datetime
from xml.sax.saxutils import escape

from support.running import ozone

MONDAY = "2026-03-02T08:00:00"
DAY = 4800  # as a lag
TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
ALAP, MSO, MFO, SNET, SNLT, FNET, FNLT = range(1, 8)


def element(name, *parts, **fields):
    own = "".join(f"<{k}>{escape(str(v))}</{k}>" for k, v in fields.items() if v is not None)
    return f"<{name}>{own}{''.join(parts)}</{name}>"


def hours(days):
    return f"PT{days * 8:g}H0M0S"


def task(uid, days, *links, **fields):
    return element("Task", *links, **{"UID": uid, "Duration": hours(days), **fields})


def link(uid, kind="FS", lag=0, unit=7):
    return element(
        "PredecessorLink", PredecessorUID=uid, Type=TYPES[kind], LinkLag=lag, LagFormat=unit
    )


def held(kind, time):
    return {"ConstraintType": kind, "ConstraintDate": f"2026-{time}:00"}


def working(*spans):
    times = (
        element("WorkingTime", FromTime=f"{a:02}:00:00", ToTime=f"{b % 24:02}:00:00")
        for a, b in spans
    )
    return f"<DayWorking>{int(bool(spans))}</DayWorking>" + element("WorkingTimes", *times)


def week(*spans, days=range(2, 7)):
    own = (element("WeekDay", working(*spans * (day in days)), DayType=day) for day in range(1, 8))
    return element("WeekDays", *own)


def period(first, last):
    return element("TimePeriod", FromDate=f"2026-{first}T00:00:00", ToDate=f"2026-{last}T23:59:00")


def closed(*periods):
    return element(
        "Exceptions", *(element("Exception", period(*each), DayWorking=0) for each in periods)
    )


def project(tasks, calendar="", calendars=(), resources=(), assignments=(), **fields):
    standard = element("Calendar", week((8, 12), (13, 17)), calendar, UID=1, Name="Standard")
    groups = {
        "Calendars": [standard, *calendars],
        "Tasks": tasks,
        "Resources": resources,
        "Assignments": assignments,
    }
    text = element(
        "Project",
        *(element(name, *parts) for name, parts in groups.items()),
        **{"StartDate": MONDAY, "CalendarUID": 1, **fields},
    )
    return text.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')


def written(folder, text, name="plan.xml"):
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def answer_to(command, path, *options):
    outcome = ozone(command, path, *options, "--json")
    assert outcome.code == 0, outcome.out
    return outcome.answer


def spans(answer):
    """By name: "03-02 08:00 03-03 17:00"."""

    def short(row, *keys):
        return f"{datetime.fromisoformat(row.get(keys[0]) or row[keys[1]]):%m-%d %H:%M}"

    return {
        row["name"]: f"{short(row, 'start_at', 'est_at')} {short(row, 'finish_at', 'eft_at')}"
        for row in answer["activities"]
    }
