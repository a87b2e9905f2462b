"""The passes against plain counting of days, against the plan, and through each format."""

from datetime import date, timedelta
from functools import cache
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.projects import (
    DAY,
    FNET,
    MSO,
    SNET,
    closed,
    element,
    held,
    hours,
    link,
    project,
    task,
    week,
)

from domains.project import ProjectXML, TaskList, write_csv, write_xlsx, write_xml
from ozone import Plan
from ozone.files import Source
from ozone.files.formats import Opened

HOLIDAYS = closed(("03-05", "03-05"), ("03-12", "03-17"))
DAYS = [
    day
    for day in (date(2026, 3, 2) + timedelta(n) for n in range(-400, 400))
    if day.weekday() < 5
    and not (day.month == 3 and day.year == 2026 and day.day in (5, *range(12, 18)))
]
ZERO = DAYS.index(date(2026, 3, 2))
KINDS = st.sampled_from(["FS", "FS", "SS", "FF", "SF"])


def opened(text, cls=ProjectXML):
    return cls(Source(text if isinstance(text, bytes) else text.encode(), "file"))


def plan_of(document):
    return Opened(document.source, type(document), {}).load(Plan(check_resources=False))


PLAIN = st.lists(
    st.tuples(
        st.integers(1, 4),
        st.lists(st.tuples(st.integers(0, 9), KINDS, st.integers(-3, 3)), max_size=2),
        st.sampled_from([None, None, SNET, FNET, MSO, "deadline"]),
        st.integers(1, 12),
    ),
    min_size=1,
    max_size=6,
)


@given(PLAIN)
def test_early_and_late_dates_are_those_of_counting_days(rows):
    ties = [(a % b, kind, lag, b) for b, row in enumerate(rows) for a, kind, lag in row[1] if b]

    def gap(a, kind, lag, b):
        return rows[a][0] * (kind[0] == "F") + lag - rows[b][0] * (kind[1] == "F")

    @cache
    def early(b):
        days, _, kind, day = rows[b]
        own = {SNET: day, FNET: day - days}.get(kind, 0)
        return (
            day if kind == MSO else max(0, own, *(early(t[0]) + gap(*t) for t in ties if t[3] == b))
        )

    @cache
    def late(a):
        days, _, kind, day = rows[a]
        end = max(early(b) + row[0] for b, row in enumerate(rows))
        end = min(end, day) if kind == "deadline" else end
        return (
            day
            if kind == MSO
            else min([end - days, *(late(t[3]) - gap(*t) for t in ties if t[0] == a)])
        )

    def terms(kind, day):
        begins, ends = f"{DAYS[ZERO + day]:%m-%d}T08:00", f"{DAYS[ZERO + day - 1]:%m-%d}T17:00"
        if kind == "deadline":
            return {"Deadline": f"2026-{ends}:00"}
        return held(kind, ends if kind == FNET else begins) if kind else {}

    tasks = [
        task(
            b + 1,
            days,
            *(link(t[0] + 1, t[1], t[2] * DAY) for t in ties if t[3] == b),
            **terms(kind, day),
        )
        for b, (days, _, kind, day) in enumerate(rows)
    ]
    for b, row in enumerate(opened(project(tasks, HOLIDAYS)).report().records()):
        first, last = ZERO + early(b), ZERO + late(b)
        expected = [
            DAYS[each] for each in (first, last, first + rows[b][0] - 1, last + rows[b][0] - 1)
        ]
        assert [row[key].date() for key in ("est", "lst", "eft", "lft")] == expected
        assert rows[b][2] == MSO or row["slack"] == 480 * (last - first)


TIMES = st.builds(
    "2026-{}T{}:00:00".format,
    st.sampled_from(["02-26", "03-03", "03-07", "03-09", "03-11"]),
    st.sampled_from(["08", "12", "17"]),
)
OTHERS = [
    element("Calendar", week((6, 14), days=range(2, 8)), UID=2, Name="Early"),
    element("Calendar", closed(("03-03", "03-04")), UID=3, Name="Ann", BaseCalendarUID=1),
]


@st.composite
def wild(draw, with_calendars=True):
    """Links come only from earlier rows, and none from a summary that is still open."""
    tasks, uses, line, count = [], [], [], draw(st.integers(1, 6))
    for uid in range(1, count + 1):
        line = [*line[: draw(st.integers(0, min(2, len(line))))], uid]
        sources = [each for each in range(1, uid) if each not in line]
        lags = st.sampled_from(
            [(0, 7), (0, 7), (DAY, 7), (-DAY // 2, 7), (14400, 8), (50, 19), (-25, 19)]
        )
        links = (
            st.lists(st.tuples(st.sampled_from(sources), KINDS, lags), max_size=2)
            if sources
            else st.just([])
        )
        days, fields = draw(st.sampled_from([0, 0.5, 1, 3])), {"OutlineLevel": len(line)}
        first, last = sorted([draw(TIMES), draw(TIMES)])
        if not with_calendars:  # a list cannot say that work lies before the project's start
            first, last = (max(each, "2026-03-03T08:00:00") for each in (first, last))
        fields |= draw(
            st.sampled_from(
                [
                    *[{}] * 6,
                    *({"ConstraintType": kind, "ConstraintDate": first} for kind in range(1, 8)),
                    {"Deadline": first},
                    {"DurationFormat": 8},
                    {"Manual": 1, "Start": first, "Finish": last},
                    {"ActualStart": first, "ActualFinish": last},
                    {"ActualStart": first, "RemainingDuration": hours(days // 2)},
                    *[{"CalendarUID": 2}] * 2 * with_calendars,
                ]
            )
        )
        tasks.append((uid, days, [link(a, kind, *lag) for a, kind, lag in draw(links)], fields))
        if draw(st.integers(0, 3)) == 0:
            uses.append(element("Assignment", TaskUID=uid, ResourceUID=1, Units=0.5))
    for (*_, fields), (*_, following) in pairwise(tasks):
        if (
            following["OutlineLevel"] > fields["OutlineLevel"]
            and fields.get("ConstraintType") != SNET
        ):
            for key in fields.keys() - {"OutlineLevel", "Deadline"}:
                del fields[key]
    return project(
        [task(uid, days, *links, **fields) for uid, days, links, fields in tasks],
        HOLIDAYS * with_calendars,
        OTHERS,
        [element("Resource", UID=1, Name="Ann", CalendarUID=3 if with_calendars else None)],
        uses,
        **draw(
            st.sampled_from(
                [{}, {}, {}, {"ScheduleFromStart": 0, "FinishDate": "2026-03-20T17:00:00"}]
            )
        ),
    )


@given(wild())
def test_the_plan_has_the_projects_dates_and_a_schedule(text):
    document = opened(text)
    rows, plan = document.report().rows, plan_of(document)
    assert [row.span for row in rows] == [(plan[row.name].est, plan[row.name].eft) for row in rows]
    schedule = plan.schedule(iterations=1, workers=1)
    assert [row.span for row in rows] == [schedule[row.name] for row in rows]
    assert all(document.why(row.name).start == row.span[0] for row in rows[-2:])


def facts(document, keys=("start", "finish", "lst", "lft", "slack", "uses", "level")):
    links = [set(entry.links) for entry in document.project.entries]
    return [[row[key] for key in keys] for row in document.report().records()], links


@one_in(2)
@given(wild())
def test_xml_keeps_dates_links_and_calendars(text):
    document = opened(text)
    again = opened(write_xml(plan_of(document), None, []))
    assert facts(again) == facts(document)
    assert again.report().differences == []


@one_in(2)
@given(wild(with_calendars=False), st.sampled_from([write_csv, write_csv, write_csv, write_xlsx]))
def test_a_task_list_keeps_dates_and_links(text, write):
    document = opened(text)
    again = opened(write(plan_of(document), None, []), TaskList)
    assert facts(again, ["level", "uses"]) == facts(document, ["level", "uses"])
    assert again.report().differences == []
