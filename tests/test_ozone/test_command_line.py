import subprocess
import sys

import pytest
from support.running import ozone, plan_file

SHIP = {"name": "ship", "any_of": [{"name": "air", "duration": 1}, {"name": "road", "duration": 9}]}
DIG = {"name": "dig", "duration": 3, "due": 2}


@pytest.fixture
def path(tmp_path):
    return plan_file(tmp_path, [DIG, SHIP], relations=[{"from": "dig", "to": "ship"}])


def test_bounds_in_json(path):
    answer = ozone("bounds", path, "--deadline", "earliest", "--json").answer
    assert (answer["status"], answer["earliest_finish"], answer["exact"]) == (
        "consistent",
        4,
        False,
    )
    assert [list(row.values()) for row in answer["activities"]] == [
        ["dig", 0, 0, 3, 3, True],
        ["ship", 3, 3, 4, 4, True],
        ["air", 3, 3, 4, 4, True],
        ["road", None, None, None, None, False],
    ]
    assert [(each["name"], each["by"]) for each in answer["missed"]] == [("dig", 1)]


def test_a_conflict_exits_with_1(path):
    outcome = ozone("bounds", path, "--deadline", "2", "--json")
    conflict = outcome.answer["conflict"]
    assert (outcome.code, conflict["kind"], conflict["shortfall"]) == (1, "TimeBoundViolation", 2)
    assert {"kind": "duration", "name": "dig"} in conflict["culprits"]


def test_schedule_lists_what_takes_place(path):
    answer = ozone("schedule", path, "--json").answer
    assert (answer["status"], answer["makespan"], answer["lower_bound"]) == ("optimal", 4, 4)
    assert [row["name"] for row in answer["activities"]] == ["dig", "ship", "air"]


def test_convert_keeps_the_answer(path, tmp_path):
    assert ozone("convert", path, tmp_path / "plan.toml").code == 0
    assert ozone("bounds", tmp_path / "plan.toml") == ozone("bounds", path)


@pytest.mark.parametrize(
    "options", [["--deadline", "soon"], ["--format", "doc"], ["--no-such-option"], ["again"]]
)
def test_bad_usage_is_an_error_in_json_too(path, options):
    outcome = ozone("bounds", path, "--json", *options)
    assert (outcome.code, outcome.answer["status"]) == (2, "error")


def test_names_cannot_steer_the_terminal(tmp_path):
    outcome = ozone("bounds", plan_file(tmp_path, [{"name": "\x1b[2Jdig"}]))
    assert "\\x1b[2Jdig" in outcome.out


def test_the_version_says_which_kernel_runs():
    printed = subprocess.check_output([sys.executable, "-m", "ozone", "--version"], text=True)
    assert printed.endswith("compiled kernel)\n")
