"""Situations, GQR's files, and qualitative relations in plan files."""

import json
import re
from importlib.resources import files

import jsonschema
import pytest
from support.running import ozone, plan_file
from support.samples import sample

from ozone import FileError, load
from ozone.files.plan_writer import tree_of
from ozone.qualitative import load_net

SCHEMA = json.loads((files("ozone.files") / "plan.schema.json").read_text())
BREAKFAST = sample("breakfast.sit")
THREE = "intervals a, b, c\n"
A_AND_B = [{"name": "a", "duration": 3}, {"name": "b", "duration": [2, 4]}]
ENDS = {"from": "a", "to": "b"}
ALLEN = {"kind": "allen", **ENDS, "any": ["b", "m"]}
BY_START = {
    "name": "by start",
    "relations": ["first", "tie", "last"],
    "rules": {
        "first": "x.start < y.start",
        "tie": "x.start = y.start",
        "last": "x.start > y.start",
    },
}


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def test_every_statement_of_a_situation(write):
    tree = tree_of(load(write("meal.SIT", BREAKFAST)))
    inf, early = float("inf"), {"duration": [2, 5], "release": 0, "start_by": 10}
    assert tree["search"] == {"fuel": 3, "first_fail": False}
    assert {each.pop("name"): each for each in tree["activities"]} == {
        "coffee": early,
        "toast": early,
        "the paper": {"duration": 10, "finish_after": 11, "deadline": 40, "due": 30},
        "meal": {"duration": [1, inf]},
        "bell": {"duration": 0, "release": 3, "start_by": 3},
    }
    premises = [[[*each.values()] for each in row.pop("when", ())] for row in tree["relations"]]
    assert [*filter(None, premises)] == [
        [["coffee", ["m"], "toast"], ["toast", ["d"], "meal"]],
        [["coffee", ["o"], "toast"]],
    ]
    names = [row.pop("name") for row in tree["relations"]]
    assert names[2:6] == [
        "order",
        "reading (the paper, coffee)",
        "reading (the paper, meal)",
        "slow",
    ]
    assert names[9] == "the paper {bi} meal if coffee {m} toast and toast {d} meal"
    assert [[*row.values()] for row in tree["relations"]] == [
        ["allen", "meal", "coffee", ["di"]],
        ["allen", "meal", "toast", ["di"]],
        ["allen", "coffee", "toast", ["b", "m", "o"], 2, {"m": 3}],
        ["allen", "the paper", "coffee", ["bi", "d"]],
        ["allen", "the paper", "meal", ["bi", "d"]],
        ["same_length", "coffee", "toast", 1, 2],
        ["same_length", "coffee", "meal", 1],
        ["before", "coffee", "toast", 4],
        ["before", "bell", "meal", -inf, 9],
        ["allen", "the paper", "meal", ["bi"]],
        ["same_length", "coffee", "toast", 2, 2],
        ["qualitative", "coffee", "toast", ["before", "after"], "six"],
        ["qualitative", "bell", "coffee", ["<", "="], "point"],
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_situation_as_windows_saves_it(write, encoding):
    text = BREAKFAST.replace("coffee", "cafe\u0301").replace("toast", "रोटी")
    saved = write("saved.sit", text.replace("\n", " \r\n").replace(", ", ",\t"), encoding)
    assert tree_of(load(saved)) == tree_of(load(write("plain.sit", text)))


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("interval", 9, "expected a name, not the end of the line"),
        ("interval d e", 12, "expected ',', ':' or the end of the line, not 'e'"),
        ("Interval d", 10, "did you mean 'interval'"),
        ("interval 1", 10, 'goes between two "'),
        ("a (b) as", 7, 'goes between two "'),
        ("interval d, a", 13, "already has an activity named 'a'"),
        ("interval d: lasts 0", 13, "lasts at least 1"),
        ("point d: lasts 1", 10, "a point no time"),
        ("interval d: lasts 1.5", 20, "not '.5'"),
        ("interval d: lasts 2, lasts 3", 22, "lasts is there twice"),
        ("interval d: starts 5..2", 23, "the wrong way round"),
        ("interval d: due ..", 13, "one time, not a range"),
        ("interval d: starts " + "0" * 99 + "12", 20, "101 digits"),
        ("a (b) d", 7, "no activity named 'd'"),
        ("a (b durring) b", 6, "did you mean 'during'"),
        ("a () b", 4, "expected a relation"),
        ("a (b:1 before:2) b", 8, "b has two weights"),
        ("a (b) b priority 0", 1, "at least 1"),
        ("a starts 1 after b ends priority 2", 34, "only a qualitative relation"),
        ("each of a, a (b)", 12, "all different"),
        ("reference a: d", 14, "no activity named 'd'"),
        ("if a (b:2) b then c (b) a", 9, "no weights"),
        ("option fuell 1", 8, "did you mean 'fuel'"),
        ("option timed 1", 8, "true or false"),
        ("calculus seven", 10, "allen, six and point are built in"),
        ('calculus "none.toml"', 10, "none.toml: cannot be read"),
    ],
)
def test_a_faulty_situation_is_refused_by_line_and_column(write, line, column, words):
    with pytest.raises(FileError, match=f"x.sit: line 2, column {column}: .*{re.escape(words)}"):
        load(write("x.sit", THREE + line))


def test_gqrs_format(write):
    text = "3 #name\r\n\r\n# comment\r\n 0  1 ( < m o ) text\r\n1 0 (> mi =)\r\n1 2 ( d )\r\n.\r\n"
    path = write("net.CSP", text)
    plan, net = load(path), load_net(path)
    assert net.names == tuple(each.name for each in plan) == ("0", "1", "2", "3")
    assert net.label(0, 1) == plan["0"].relation_to(plan["1"]) == ("b", "m")
    assert not load_net(write("empty.csp", "1\n0 1 ( )")).close()


@pytest.mark.parametrize("read", [load, load_net])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("two\n", "line 1: the header must be"),
        ("999999999\n", "line 1: a net of 1,000,000,000 intervals is past the limit"),
        ("1\n0 2 ( < )", "line 2: there is no interval 2"),
        ("1\n0 1 ( < x )", "line 2: allen has no relation 'x'"),
        ("1\n0 1 ( < m", "line 2: .*is it cut off"),
        ("1\n.\n1\n.", "line 3: .*only one"),
    ],
)
def test_a_faulty_net_is_refused_by_line(write, read, text, words):
    with pytest.raises(FileError, match=f"x.csp: {words}"):
        read(write("x.csp", text))


@pytest.mark.parametrize("ending", ["json", "toml"])
def test_converting_keeps_everything(write, tmp_path, ending):
    write("own.json", json.dumps(BY_START))
    path = write("meal.sit", BREAKFAST + 'calculus "own.json"\nmeal (first tie) toast')
    out = tmp_path / f"plan.{ending}"
    assert ozone("convert", path, out).code == 0
    assert tree_of(load(out)) == tree_of(load(path))
    assert ozone("bounds", out) == ozone("bounds", path)
    if ending == "json":
        jsonschema.validate(json.loads(out.read_text()), SCHEMA)


@pytest.mark.parametrize(
    ("relation", "bounds"),
    [
        (ALLEN, (3, 5)),
        (ALLEN | {"any": ["s"]}, (0, 4)),
        (ALLEN | {"kind": "qualitative", "calculus": "six", "any": ["before"]}, (3, 5)),
        (ALLEN | {"kind": "qualitative", "calculus": "by start", "any": ["first"]}, (1, 3)),
        (ENDS | {"kind": "same_length"}, (0, 3)),
        (ENDS | {"kind": "same_length", "min": None, "max": 0}, (0, 2)),
    ],
)
def test_the_kinds_of_a_plan_file(tmp_path, relation, bounds):
    path = plan_file(tmp_path, A_AND_B, relations=[relation], calculi=[BY_START])
    jsonschema.validate(json.loads(path.read_text()), SCHEMA)
    assert ((b := load(path)["b"]).est, b.eft) == bounds


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"any": []}, "one or more relations"),
        ({"any": "b m"}, "one or more relations"),
        ({"any": ["x"]}, "allen has no relation 'x'"),
        ({"min": 1}, "'allen' has no 'min'"),
        ({"kind": "before"}, "is its kind 'allen'"),
        ({"kind": "same_length"}, "'same_length' has no 'any'"),
        ({"kind": "qualitative"}, "'calculus' is missing"),
        ({"kind": "qualitative", "calculus": "sixx"}, "did you mean 'six'"),
        ({"priority": 0}, "at least 1"),
        ({"weights": {"b": "x"}}, "the weight of b must be a whole number"),
        ({"when": {}}, "when must be a list"),
        ({"when": [ENDS]}, "'any' is missing"),
        ({"when": [{"from": "a", "to": "z", "any": ["b"]}]}, "no activity named 'z'"),
    ],
)
def test_a_faulty_relation_is_refused_at_its_place(tmp_path, changes, words):
    with pytest.raises(FileError, match=rf"plan.json: relations\[0\]: .*{words}"):
        load(plan_file(tmp_path, A_AND_B, relations=[ALLEN | changes]))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"search": {"rule": "first"}}, "search: there is no rule 'first'"),
        ({"calculi": [BY_START, BY_START]}, r"calculi\[1\] .*named 'by start' already"),
    ],
)
def test_faulty_definitions_are_refused_at_their_place(tmp_path, parts, words):
    with pytest.raises(FileError, match=words):
        load(plan_file(tmp_path, A_AND_B, **parts))
