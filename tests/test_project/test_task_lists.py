"""Task lists as people save them."""

import csv
import io
import pickle
from datetime import datetime

import openpyxl
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from support.projects import answer_to, spans, written
from support.running import ozone, plan_file

from domains.project import TaskList
from ozone import FileError, OzoneError, load, save
from ozone.files import Source

HEADER = "ID,Name,Duration,Predecessors\n"
CHAIN = f"{HEADER}1,Größe,2,\n2,M,0,1\n3,B,3,2\n"
CHAIN_DATES = {
    "1": "03-02 08:00 03-03 17:00",
    "2": "03-03 17:00 03-03 17:00",
    "3": "03-04 08:00 03-06 17:00",
}
START = ("--start", "2026-03-02")


def bounds(folder, text, *options):
    return answer_to("bounds", written(folder, text, "plan.csv"), *options)


def workbook(folder, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(folder / "plan.xlsx")
    return folder / "plan.xlsx"


@pytest.mark.parametrize("dated", [False, True])
def test_a_chain_moves_with_the_start_milestone_and_all(dated, tmp_path):
    text = (
        "ID,Duration,Predecessors,Start\n1,2,,2026-03-02\n2,0,1,2026-03-03\n3,3,2,2026-03-04"
        if dated
        else CHAIN
    )
    assert spans(bounds(tmp_path, text, *START)) == CHAIN_DATES
    moved = ["03-09 08:00 03-10 17:00", "03-10 17:00 03-10 17:00", "03-11 08:00 03-13 17:00"]
    assert [*spans(bounds(tmp_path, text, "--start", "2026-03-09")).values()] == moved


def test_a_summary_follows_its_predecessor_back(tmp_path):
    text = "ID,Name,Duration,Predecessors,Outline Level\nA,a,10,,1\nS,s,,A,1\nX,x,1,,2"
    plan = load(written(tmp_path, text, "plan.csv"), start="2026-03-02")

    def starts():
        return {f"{plan[each].est_at:%m-%d %H}" for each in "SX"}

    assert starts() == {"03-16 08"}
    plan["A"].duration = 5 * 480
    assert starts() == {"03-09 08"}
    save(pickle.loads(pickle.dumps(plan)), tmp_path / "edited.xml")
    assert spans(answer_to("bounds", tmp_path / "edited.xml"))["3"] == "03-09 08:00 03-09 17:00"
    plan.remove(plan["A"])
    assert starts() == {"03-02 08"}


def test_remaining_work_waits_for_its_predecessor(tmp_path):
    text = f"{HEADER[:-1]},Actual Start,% Complete\nB,b,7,,,\nC,c,4,B,2026-03-04,50%"
    assert spans(bounds(tmp_path, text, *START))["C"] == "03-04 08:00 03-12 17:00"


def test_an_ambiguous_date_is_read_as_told_or_refused(tmp_path):
    text = "Name,Start,Finish\na,1/1/2016,3/1/2016\n"
    outcome = ozone("bounds", written(tmp_path, text, "plan.csv"))
    assert outcome.code == 2
    assert "row 2, column 'Finish': '3/1/2016' may be 2016-01-03 or 2016-03-01" in outcome.err
    assert spans(bounds(tmp_path, text, "--dates", "mdy"))["1"] == "01-01 08:00 03-01 17:00"
    assert spans(bounds(tmp_path, text + "b,1/1/2016,1/13/2016"))["1"] == "01-01 08:00 03-01 17:00"
    assert spans(bounds(tmp_path, text + "b,1/1/2016,13/1/2016"))["1"] == "01-01 08:00 01-01 17:00"


@pytest.mark.parametrize(
    "text",
    [
        "Tue 3/3/26",
        "2026/3/3",
        "3 March 2026",
        "March 3, 2026 8:00 AM",
        "03-Mar-26",
        "Tue Mar 3 '26",
        "3.3.2026",
        "2026-03-03 00:00:00",
        "2026-03-03T08:00:00",
    ],
)
def test_dates(text, tmp_path):
    assert spans(bounds(tmp_path, f'Name,Duration,Start\na,1,"{text}"'))["1"][:11] == "03-03 08:00"


@pytest.mark.parametrize(
    ("text", "finish"),
    [
        *[(each, "03-04 17:00") for each in ("3", "3d", "3 days", "3 DAYS?", "24 hrs", "3.0")],
        *[(each, "03-03 12:00") for each in ("1.5d", "1,5d", "1,5", "1d 4h", "720 mins")],
        ("4h", "03-02 12:00"),
        ("2 wks", "03-13 17:00"),
        ("1 mon", "03-27 17:00"),
        *[(each, "03-08 08:00") for each in ("6 edays", "6ed", "e6d")],
    ],
)
def test_durations(text, finish, tmp_path):
    assert spans(bounds(tmp_path, f'{HEADER}1,a,"{text}",', *START))["1"][12:] == finish


@pytest.mark.parametrize(
    ("text", "start"),
    [
        *[
            (each, "03-12 08:00")
            for each in ("2FS+3d", "2 fs + 3 days", "2+3", "2-FS=P3D", "1; 2FS+3d", "b+3d")
        ],
        *[(each, "03-09 08:00") for each in ("2", "1,2", "2.0", "2-FS")],
        ("3SS-50%", "03-05 08:00"),
        ("4FF+2 edays", "03-11 08:00"),
        ("2FS+1,5d,1", "03-10 13:00"),
        ("2-FS>P-1D", "03-06 08:00"),
        ("3SF", "03-06 08:00"),
    ],
)
def test_links(text, start, tmp_path):
    rows = f'{HEADER}1,a,1,\n2,b,5,\n3,c,4,2\n4,d,6,\n5,e,1,"{text}"'
    assert spans(bounds(tmp_path, rows, *START))["5"][:11] == start


@pytest.mark.parametrize(
    "data",
    [
        *(CHAIN.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CHAIN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\nOur plan, March\n;;\n" + CHAIN.replace(",", " ; ").replace("\n", "\n;;;\n\n"),
        "predecessors,DURATION (days),task_name,Id\n,2,Größe,1\n1,0,M,2\n2,3,B,3",
        f"{CHAIN}Total,,5,",
        "Task Name,Duration,Predecessors\nGröße,2d,\nM,0,1\nB,3d,2",
    ],
)
def test_files_as_people_save_them(data, tmp_path):
    answer = bounds(tmp_path, data, *START)
    assert (spans(answer), answer["activities"][0]["title"]) == (CHAIN_DATES, "Größe")


def test_another_code_page_is_named_or_given(tmp_path):
    data = CHAIN.replace("Größe", "Снос дома").encode("cp1251")
    assert "read as cp1251" in bounds(tmp_path, data, *START)["notes"][0]
    data = CHAIN.replace("Größe", "Łódź").encode("cp1250")
    assert (
        bounds(tmp_path, data, *START, "--encoding", "cp1250")["activities"][0]["title"] == "Łódź"
    )


def test_ganttprojects_export(tmp_path):
    text = """ID,Name,Begin date,End date,Duration,Completion,Cost,Predecessors,Outline number,\
Resources,Assignments
0,Build,3/2/26,3/13/26,10,0,0,,1,,
1,  Dig,3/2/26,3/4/26,3,0,0,,1.1,Ann,0:50.00
2,  Pour,3/12/26,3/13/26,2,0,0,1-FS=P1D,1.2,Ann;Bob,0:100.00;1:100.00


ID,Name,Default role,e-mail
0,Ann,Default:0,
1,Bob,Default:0,
"""
    answer = bounds(tmp_path, text)
    assert (spans(answer)["0"], answer["differences"]) == ("03-02 08:00 03-13 17:00", [])
    assert any("not used: 'Cost'" in each for each in answer["notes"])
    plan = load(tmp_path / "plan.csv")
    assert [[*plan[each].uses.values()] for each in "12"] == [[50], [100, 1]]


def test_columns_hours_holidays_and_capacities_can_be_given(tmp_path):
    path = written(
        tmp_path, "Nr;Vorgang;Dauer;Wer\n1;a;2;Kran\n2;b;2;Kran\n3;c;1;Kran[2]", "plan.csv"
    )
    names = {"Nr": "id", "Vorgang": "name", "Dauer": "duration", "Wer": "resources"}
    options = [f"--column={header}={field}" for header, field in names.items()]
    options += ["--start=2026-04-02", "--holidays=DE", "--hours=mon-sat 7-13", "--capacity=Kran=2"]
    answer = answer_to("schedule", path, *options)
    assert max(each[12:] for each in spans(answer).values()) == "04-07 13:00"


def test_a_workbooks_dates_percentages_and_indents(tmp_path):
    def style(sheet):
        sheet["A4"].alignment = openpyxl.styles.Alignment(indent=1)
        sheet["D4"].number_format = "0%"

    rows = [
        ["Plan"],
        ["Task Name", "Duration", "Start", "% Complete"],
        ["all"],
        ["a", 4, datetime(2026, 3, 3), 0.25],
    ]
    report = load(workbook(tmp_path, rows, style)).document.report()
    assert [(row.level, row.done) for row in report.rows] == [(0, 0), (1, 0.25)]
    assert report.at(report.finish) == datetime(2026, 3, 6, 17)


def test_all_errors_come_together(tmp_path):
    text = f'{HEADER}1,a,soon,\n1,b,1,\n3,c,,9\n4,d,-1,3XX\n5,e,1,1,3\n,f,1,\n7,g,"1,000","1FS+1,3"'
    with pytest.raises(FileError) as caught:
        load(written(tmp_path, text, "plan.csv"))
    places = sorted(line.strip().partition(": ")[0] for line in str(caught.value).split("\n")[1:])
    assert places == [
        "it has no dates, so it needs a first day, such as --start 2027-01-04",
        "row 2, column 'Duration'",
        "row 3, column 'ID'",
        *(
            f"row {row}, column '{column}'"
            for row in (4, 5)
            for column in ("Duration", "Predecessors")
        ),
        "row 6",
        "row 7, column 'ID'",
        "row 8, column 'Duration'",
        "row 8, column 'Predecessors'",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2", "no row is a header"),
        (HEADER, "no tasks"),
        (f'{HEADER}1,"a,1,\n2,b,1,', "never closed"),
        ("Name,Duration,Duration\na,1,2", "two columns hold the duration"),
        ("Name,Duration,Level\na,1,1\nb,1,3", "level 3 cannot follow"),
        ("Name,Duration,Constraint Type\na,1,Must Start On", "needs a Constraint Date"),
        ("Name,Duration,% Complete\na,1,1", "may be 1% or 100%"),
        ("Name,Start,Finish\na,2026-03-05,2026-03-02", "before its start"),
        ("Name,Duration,Start\na,1,13/1/2026\nb,1,1/13/2026", "both day first and month first"),
        ("Name,Duration,Start\na,1,46083", "'46083' is no date"),
        ("Name,Duration,Resources,Capacity\na,1,x,1\nb,1,x,2", "2 here, and 1 elsewhere"),
        ("ID,Duration,Parent\n1,1,2\n2,1,1", "parents form a loop"),
        (f"{HEADER}1,a,99999999d,", "limit of 200 years"),
        (b"PK\x03\x04 not really", "no sound .xlsx"),
    ],
)
def test_a_bad_list_is_refused(text, cause, tmp_path):
    with pytest.raises(FileError, match=cause):
        load(written(tmp_path, text, "plan.csv"), start="2026-03-02")


CELLS = st.sampled_from(
    [
        *[
            "",
            "",
            "",
            "1",
            "2",
            "3",
            "0",
            "1.1",
            "2d",
            "9000w",
            "3ed",
            "50%",
            "100%",
            "yes",
            "no",
            "manual",
            "x[2]",
            "NA",
        ],
        *[
            "2026-03-04",
            "2026-03-08 10:00",
            "1/2/26",
            "1950-01-01",
            "1SS-2d",
            "2FF+9%",
            "MSO",
            "FNLT",
            "ALAP",
        ],
    ]
)
COLUMNS = (
    "Predecessors,Level,WBS,Parent,Resources,Capacity,Start,Finish,Deadline,Constraint,"
    "Constraint Date,Progress,Actual Start,Actual Finish,Remaining Duration,Task Mode,Active"
)


@given(
    st.lists(st.sampled_from(COLUMNS.split(",")), max_size=3, unique=True),
    st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=3),
)
def test_any_list_is_read_or_refused(header, rows):
    lines = [["Name", "Duration", *header], *(["a", "1", *row[: len(header)]] for row in rows)]
    try:
        report = TaskList(
            Source("\n".join(map(",".join, lines)).encode(), "a"), start="2026-03-02"
        ).report()
    except OzoneError:
        return
    assert all(row.span[0] <= row.span[1] for row in report.rows)


NAMES = ["=1+1", "+a", "-b", "@c", "'=d", "<b>&", "e, f"]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "xml"])
def test_names_stay_text(ending, tmp_path):
    activities = [{"name": each, "duration": 1} for each in NAMES]
    source = plan_file(
        tmp_path,
        activities,
        clock={"origin": "2026-03-02"},
        relations=[{"from": NAMES[0], "to": NAMES[1], "max": 4}],
    )
    out = tmp_path / f"out.{ending}"
    assert any(
        "cannot hold maximum lags" in each for each in answer_to("convert", source, out)["notes"]
    )
    plan = load(out)
    assert ([each.title for each in plan], len(plan.relations)) == (NAMES, 1)
    if ending == "csv":
        assert not [
            cell
            for row in csv.reader(io.StringIO(out.read_text()))
            for cell in row
            if cell[:1] in tuple("=+-@")
        ]
    if ending == "xlsx":
        assert {cell.data_type for cell in openpyxl.load_workbook(out).active["B"]} == {"s"}


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "xml"])
def test_a_levelled_list_is_saved_with_its_times(ending, tmp_path):
    out, source = tmp_path / f"out.{ending}", ROOT / "examples" / "kitchen.csv"
    levelled = answer_to("schedule", source, "--start", "2027-01-04", "--save", out)
    assert levelled["status"] == "optimal"
    assert spans(answer_to("bounds", out)) == spans(levelled)
