"""Ranges in files, and the commands that ask about them."""

import json
from importlib.resources import files

import jsonschema
import pytest
from support.running import ozone, plan_file

from ozone import load

STOPS = [{"name": name, "duration": 0} for name in ("NY", "Chicago", "LA")]
LEGS = [
    {"name": "east", "from": "NY", "to": "Chicago", "ranges": [[10, 11], [1, 2]]},
    {"name": "west", "from": "Chicago", "to": "LA", "ranges": [[3, 4], [13, 15]]},
]


def cargo(folder, most):
    transit = {"name": "transit", "from": "NY", "to": "LA", "min": 8, "max": most}
    return plan_file(folder, STOPS, relations=[*LEGS, transit])


def test_the_cargo_as_worded_is_a_conflict(tmp_path):
    outcome = ozone("solve", cargo(tmp_path, 10), "--json")
    conflict = outcome.answer["conflict"]
    assert outcome.code == 1
    assert conflict["message"].startswith(
        "No two legs add up to 8 to 10 (transit): "
        "east and west come to 4 to 6, 13 to 17 or 23 to 26."
    )
    assert [each["name"] for each in conflict["culprits"]] == ["Chicago", "east", "west", "transit"]
    assert conflict["shortfall"] == 2


@pytest.mark.parametrize("method", ["auto", "search", "tsat", "tiu", "pc", "ULT", "plpc"])
def test_each_method_solves_it_with_more_time(tmp_path, method):
    answer = ozone("solve", cargo(tmp_path, 13), "--json", "--method", method).answer
    ny, chicago, la = (each["start"] for each in answer["activities"])
    assert (chicago - ny, la - ny) == (10, 13)


def test_the_questions(tmp_path):
    path = cargo(tmp_path, 14)

    def ask(command, *more):
        outcome = ozone(command, path, *more, "--json")
        assert outcome.code == 0
        return outcome.answer

    assert ask("can", "NY", "Chicago", "-5..1")["activities"][2]["start"] == 14
    assert ask("can", "NY", "Chicago", "2..9") == {"status": "consistent", "answer": False}
    assert ask("must", "NY", "LA", "13..14")["answer"]
    denied = ask("must", "Chicago", "LA", "..4", "--kind", "same_start")
    assert (denied["answer"], [each["start"] for each in denied["activities"]]) == (
        False,
        [0, 1, 14],
    )
    assert not ask("can", "NY", "LA", "b", "--kind", "allen")["answer"]
    assert ask("when", "Chicago")["ranges"] == [[1, None]]
    assert ask("when", "Chicago", "--given", "NY=7", "--until", "17")["ranges"] == [
        [8, 8],
        [17, 17],
    ]
    assert ask("when", "NY", "--finish", "--given-finish", "LA=20")["ranges"] == [[6, 7]]
    minimal = {(each["from"], each["to"]): each["ranges"] for each in ask("minimal")["minimal"]}
    assert minimal == {
        ("NY", "Chicago"): [[1, 1], [10, 11]],
        ("NY", "LA"): [[13, 14]],
        ("Chicago", "LA"): [[3, 4], [13, 13]],
    }
    assert (
        ozone("when", path, "Chicago", "--given", "NY=7").out
        == "Chicago can start at 8 or 17 to 18.\n"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("can", "NY", "Chicago", "1-2"), "written like 1..2"),
        (("must", "NY", "Chigaco", "1"), "did you mean 'Chicago'"),
        (("can", "NY", "LA", "1", "--unit", "day"), "clock"),
        (("when", "LA", "--given", "NY"), "NAME=TIME"),
        (("when", "LA", "--given", "NY=soon"), "whole number"),
    ],
)
def test_a_bad_question_is_named(tmp_path, arguments, cause):
    outcome = ozone(arguments[0], cargo(tmp_path, 14), *arguments[1:])
    assert outcome.code == 2
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"ranges": []}, "at least one range"),
        ({"ranges": [[3, 1]]}, "ranges[0] is the wrong way round"),
        ({"ranges": [1, 2]}, "ranges[0] must be a pair"),
        ({"ranges": [[1, 2]], "max": 4}, "in place of min and max"),
        ({"ranges": [[1, 2]], "kind": "allen", "any": ["b"]}, "has no 'ranges'"),
    ],
)
def test_bad_ranges_in_a_file_are_placed(tmp_path, terms, cause):
    outcome = ozone(
        "bounds", plan_file(tmp_path, STOPS, relations=[{"from": "NY", "to": "LA", **terms}])
    )
    assert outcome.code == 2
    assert "relations[0]" in outcome.err
    assert cause in outcome.err


def test_a_situation_has_ranges_and_keeps_them_as_a_plan_file(tmp_path):
    (path := tmp_path / "tide.sit").write_text(
        "interval sail: lasts ..2 or 6, starts 3..4 or 15..\npoint dock: ends ..9 or 30\n"
        "dock starts 1 or 12.. after sail ends\n"
    )
    out = tmp_path / "tide.json"
    assert ozone("convert", path, out).code == 0
    jsonschema.validate(
        json.loads(out.read_text()),
        json.loads((files("ozone.files") / "plan.schema.json").read_text()),
    )
    plan = load(out)
    assert plan["sail"].duration == ((1, 2), (6, 6))
    assert str(plan.when("dock")) == "5 to 7 or 30"
