"""The command line on qualitative relations."""

import json
from itertools import combinations

import pytest
from support.intervals import allen, orderings
from support.running import ozone, plan_file

METHODS = ["auto", "search", "tsat", "tiu"]
THREE = "intervals a, b, c\n"
FIGURE_5 = """\
intervals a, b, c, d
d (s m) a, c
d (o) b
b (d di) a, c
a (f fi) c
"""
JOBS = """\
interval a: lasts 3, starts 2.., due 20
interval b: lasts 1, starts 1.., due 30
interval c: lasts 2, due 10
each of a, b, c (b bi)
"""
WORK = [
    {"name": "dig", "duration": 3, "uses": {"crew": 1}},
    {"name": "pour", "duration": 2, "uses": {"crew": 1}},
    {"name": "pump", "duration": [1, 9]},
    {"name": "paint", "duration": 1},
]
LINKS = [
    {"name": "dry", "kind": "allen", "from": "dig", "to": "pump", "any": ["d"]},
    {"name": "apart", "kind": "allen", "from": "pour", "to": "pump", "any": ["bi", "mi", "b"]},
]


@pytest.fixture
def run(tmp_path):
    def run(command, text, *options, ending="sit"):
        (path := tmp_path / f"net.{ending}").write_text(text)
        return ozone(command, path, *options)

    return run


@pytest.fixture
def site(tmp_path):
    return plan_file(tmp_path, WORK, relations=LINKS, resources=[{"name": "crew", "capacity": 1}])


def spans(answer):
    return {row["name"]: (row["start"], row["finish"]) for row in answer["activities"]}


def check_site(answer):
    times = spans(answer)
    assert all(allen(times[each["from"]], times[each["to"]]) in each["any"] for each in LINKS)
    return times


def flow_line(orders):
    apart = [f"{a} {b} ( < > )" for a, b in combinations(range(orders), 2)]
    return "\n".join([str(orders), *apart, *(f"{a} {orders} ( d )" for a in range(orders))])


@pytest.mark.parametrize("method", METHODS)
def test_each_method_solves_and_counts(site, method):
    outcome = ozone("solve", site, "--method", method, "--count", "--json")
    check_site(answer := outcome.answer)
    assert (outcome.code, answer["status"]) == (0, "consistent")
    assert answer["solutions"] == 3  # paint is in no relation
    assert ("tiu" in answer) == (method == "tiu")


@pytest.mark.parametrize(
    ("ending", "text", "count"),
    [
        ("csp", "2\n.", 409),
        ("csp", "3\n.", 23_917),
        ("csp", flow_line(3), 6),
        ("csp", flow_line(6), 720),
        ("sit", THREE, 409),
        ("sit", THREE + "point bell", 409),
        ("sit", THREE + "a (b) b", 41),
        ("sit", "points a, b, c", 13),
        ("sit", "calculus six\nintervals a, b", 6),
        ("sit", "intervals a, b: lasts 2", 7),
    ],
)
def test_a_net_file_counts_every_interval(run, ending, text, count):
    assert run("solve", text, "--count", "--json", ending=ending).answer["solutions"] == count


@pytest.mark.parametrize(("example", "count"), [("5", 4), ("6", 6)])
def test_golumbics_counts(data, example, count):
    path = data / "allen" / f"pub-golumbic1993-ex2-{example}.csp"
    assert ozone("solve", path, "--count", "--json").answer["solutions"] == count


def test_scenarios_are_counted_with_and_without_times(run):
    text = "intervals a, b: lasts 2, ends ..4\na (b m bi mi) b"
    answer = run("solve", text, "--count", "--json").answer
    assert (answer["solutions"], answer["untimed_solutions"]) == (2, 4)


def test_lengths_with_no_limit_are_counted(run):
    """The search tried ever greater lengths, in an order that has no room for the difference."""

    def can_be_one_longer(a, b, _):
        is_inside, is_around = b[0] <= a[0] and a[1] <= b[1], a[0] <= b[0] and b[1] <= a[1]
        return not is_inside and (not is_around or a[1] - a[0] == b[1] - b[0] + 1)

    answer = run("solve", THREE + "a lasts 1 longer than b", "--count", "--json").answer
    assert answer["solutions"] == sum(can_be_one_longer(*each) for each in orderings(3))


@pytest.mark.parametrize(
    ("text", "method", "code"),
    [
        (FIGURE_5, "auto", 1),
        (FIGURE_5, "search", 1),
        (FIGURE_5, "tiu", 1),
        (FIGURE_5, "closure", 3),
        (THREE + "a (b m) b\nb (b d) c\nc (b m) a", "closure", 1),
        (THREE + "a (b bi) b\nb (d) c\na (m) c", "closure", 0),
    ],
)
def test_exit_codes(run, text, method, code):
    outcome = run("solve", text, "--method", method, "--count", "--json")
    status = {0: "consistent", 1: "conflict", 3: "unknown"}[code]
    assert (outcome.code, outcome.answer["status"]) == (code, status)
    assert outcome.answer.get("solutions") == {0: 1, 1: 0, 3: None}[code]


def test_tsat_proves_nothing_and_breaks_the_least_priority(run):
    text = THREE + "a (b) b priority 3\nb (b) c as weak\nc (b) a priority 2"
    outcome = run("solve", text, "--method", "tsat", "--time-limit", 0.2, "--json")
    assert (outcome.code, outcome.answer["broken"], outcome.answer["loss"]) == (3, ["weak"], 1)


@pytest.mark.parametrize(
    "arguments",
    [
        "solve --method guess",
        "solve --lanes 2",
        "solve --method tiu --lanes 0",
        "solve --method tiu --width 12",
        "solve --time-limit 0",
        "scenarios --fuel -1",
        "scenarios --rule longest",
        "scenarios --best --trace",
        "scenarios --why a b z",
        "scenarios --why a never b",
    ],
)
def test_bad_usage(run, arguments):
    command, *options = arguments.split()
    outcome = run(command, JOBS, *options, "--json")
    assert (outcome.code, outcome.answer["status"]) == (2, "error")


def test_bounds_follow_the_relations(site):
    answer = ozone("bounds", site, "--json").answer
    assert [row["eft"] for row in answer["activities"]] == [4, 2, 5, 1]
    assert not answer["exact"]


@pytest.mark.parametrize("options", [["--workers", 1], ["--exact", "--workers", 1]])
def test_a_schedule_keeps_the_relations(site, options):
    if "--exact" in options:
        pytest.importorskip("ortools")
    check_site(answer := ozone("schedule", site, "--json", *options).answer)
    assert (answer["status"], answer["makespan"]) == ("optimal", 7)


def test_a_repair_keeps_the_relations(site, tmp_path):
    """The pump is running and can run longer, yet its relation was excused as past keeping."""
    old, events = tmp_path / "old.json", tmp_path / "events.json"
    old.write_text(ozone("schedule", site, "--json", "--workers", 1).out)
    longer = {"kind": "duration", "activity": "dig", "duration": 5}
    events.write_text(json.dumps({"now": 2, "events": [longer]}))
    options = "--schedule", old, "--events", events, "--workers", 1, "--json"
    answer = ozone("repair", site, *options).answer
    assert (check_site(answer)["pour"], answer["moved"]) == ((7, 9), ["pour"])


@pytest.mark.parametrize(
    ("text", "options", "found", "stop"),
    [
        (THREE, [], 10, "fuel"),
        (THREE + "option fuel 2", [], 2, "fuel"),
        (THREE + "option fuel 2", ["--fuel", 500], 409, None),
        (THREE, ["--fuel", 0], 0, "fuel"),
        ("intervals a, b: lasts 2", [], 7, None),
        ("intervals a, b: lasts 2", ["--untimed", "--fuel", 20], 13, None),
    ],
)
def test_fuel_limits_the_scenarios(run, text, options, found, stop):
    answer = run("scenarios", text, *options, "--json").answer
    assert len({str(each["relations"]) for each in answer["scenarios"]}) == found
    assert (answer["found"], answer["stopped_by"]) == (found, stop)


@pytest.mark.parametrize("options", [[], ["--best"], ["--trace"], ["--untimed", "--fuel", 0]])
def test_no_scenario_is_a_conflict(run, options):
    assert run("scenarios", FIGURE_5, *options).code == 1


@pytest.mark.parametrize(
    ("rule", "order"), [("shortest_first", "bca"), ("due_date", "cab"), ("first_in", "cba")]
)
def test_a_rule_orders_the_first_scenario(run, rule, order):
    given = run("scenarios", JOBS, "--rule", rule, "--json").answer["scenarios"]
    stated = run("scenarios", f"{JOBS}option rule {rule}", "--json").answer["scenarios"]
    times = spans(given[0])
    assert "".join(sorted(times, key=times.get)) == order
    assert (len(given), given) == (6, stated)


def test_priorities_order_the_pairs_and_weights_their_relations(run):
    text = THREE + "a (b bi) b\nb (b m:1 o:2) c priority 2"
    trace = run("scenarios", text, "--trace", "--fuel", 1, "--json").answer["trace"]
    assert trace[:2] == ["closure: closed", "  b o c: closed"]


def test_the_best_scenario_is_not_the_greedy_one(run):
    text = THREE + "a (b:3 bi) b priority 2\nb (b) c\nc (b:5 bi) a"
    (best,) = run("scenarios", text, "--best", "--json").answer["scenarios"]
    assert (best["worth"], best["relations"][0]) == (5, ["a", "bi", "b"])


def test_minimal_labels_and_why(run):
    text = THREE + "a (m) b as first\nb (m) c as second"
    lines = run("scenarios", text, "--minimal", "--why", "a", "after", "c").out.splitlines()
    assert {"a {b} c", "Not a {bi} c:"} <= {*lines}
    assert "  not a {bi} c, because of a {m} b and b {m} c" in lines


def test_all_scenarios_are_written(run, tmp_path):
    out = tmp_path / "found.jsonl"
    assert "Wrote 409 scenarios" in run("scenarios", THREE, "--write", out).out
    rows = [*map(json.loads, out.read_text().splitlines())]
    assert len({str(row["relations"]) for row in rows}) == 409
    for row, times in zip(rows, map(spans, rows), strict=True):
        assert all(allen(times[a], times[b]) == name for a, name, b in row["relations"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (THREE + "a (b) b\nb (b) c\nc (b) a", "no relation between a and c:\n  not a {after} c"),
        (
            f"calculus six\n{THREE}a (before) b\nb (before) c\nc (before overlaps) a",
            "not a {after or overlaps} c, because of a {before} b and b {before} c",
        ),
        (THREE + "a (b) b\nif a (b) b then a (b) c\nc (b) a", "because of a {b} c if a {b} b"),
        ("intervals a, b: lasts 5, ends ..8\na (b bi) b", "only {after} is left, so a starts at 6"),
        (
            "intervals a, b: lasts 5, ends ..8\nb (b bi) a",
            "only {after} is left, so b starts at 6",
        ),
        (THREE + "a (d) b\na lasts 1 longer than b", "Let a last 2 less to 1 longer than b"),
        (THREE + "a (d) b\nb (s f) c\na lasts 0.. longer than c", "at least as long as c"),
        (
            THREE + "a starts 0 after b starts\na ends 0 after b ends\na lasts 1 longer than b",
            "by 1",
        ),
    ],
)
def test_a_conflict_is_told_in_the_users_terms(run, text, words):
    outcome = run("solve", text)
    assert outcome.code == 1
    assert words in outcome.out
