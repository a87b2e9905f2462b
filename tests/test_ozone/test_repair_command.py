import json

import pytest
from support.running import ozone, plan_file

ACTIVITIES = [
    {"name": "dig", "duration": 3, "uses": {"crane": 1}},
    {"name": "pour", "duration": 2, "uses": {"crane": 1}},
    {"name": "ship", "any_of": [{"name": "air", "duration": 1}, {"name": "road", "duration": 9}]},
    {"name": "paid", "duration": 0},
]
RELATIONS = [{"from": a, "to": b} for a, b in [("dig", "pour"), ("pour", "ship"), ("ship", "paid")]]


@pytest.fixture
def repair(tmp_path):
    plan = plan_file(tmp_path, ACTIVITIES, resources=[{"name": "crane"}], relations=RELATIONS)
    old, events = tmp_path / "old.json", tmp_path / "events.json"
    old.write_text(ozone("schedule", plan, "--json").out)

    def run(now, *happenings, options=("--json",), file=plan):
        events.write_text(json.dumps({"now": now, "events": happenings}))
        outcome = ozone("repair", file, "--schedule", old, "--events", events, *options)
        if outcome.code == 0 and "--json" in options:
            old.write_text(outcome.out)
        return outcome

    return run


def starts(outcome):
    return {row["name"]: row["start"] for row in outcome.answer["activities"]}


@pytest.mark.parametrize(
    ("event", "moved", "makespan"),
    [
        ({"kind": "duration", "activity": "dig", "duration": 7}, ["pour", "air", "paid"], 10),
        ({"kind": "release", "activity": "paid", "time": 8}, ["paid"], 8),
        ({"kind": "deadline", "activity": "ship", "time": 40}, [], 6),
        ({"kind": "outage", "resource": "crane", "from": 4, "to": 6}, ["pour", "air", "paid"], 9),
        (
            {"kind": "actual", "activity": "dig", "start": 1, "finish": None},
            ["dig", "pour", "air", "paid"],
            7,
        ),
        ({"kind": "cancel", "activity": "pour"}, [], 6),
        ({"kind": "cancel", "activity": "air"}, ["ship", "paid"], 14),
        (
            {
                "kind": "add",
                "activities": [{"name": "tidy", "duration": 2}],
                "relations": [{"from": "paid", "to": "tidy"}],
            },
            [],
            8,
        ),
    ],
)
def test_each_kind_of_event(repair, event, moved, makespan):
    answer = repair(2, event).answer
    assert (answer["status"], answer["moved"], answer["makespan"]) == ("feasible", moved, makespan)
    assert answer["lower_bound"] <= makespan


def test_a_repair_of_a_repair_keeps_the_segments(repair, tmp_path):
    saved = tmp_path / "saved.toml"
    outage = {"kind": "outage", "resource": "crane", "from": 2, "to": 5}
    first = repair(1, outage, options=("--json", "--save", saved))
    assert first.answer["activities"][0] == {
        "name": "dig",
        "start": 0,
        "finish": 6,
        "segments": [[0, 2], [5, 6]],
    }
    assert repair(3, file=saved).answer["activities"] == first.answer["activities"]
    assert repair(4).answer["activities"] == first.answer["activities"]


def test_a_schedule_that_no_longer_suits_the_plan_is_mended_too(repair, tmp_path):
    longer = [ACTIVITIES[0], ACTIVITIES[1] | {"duration": 4}, *ACTIVITIES[2:]]
    plan = plan_file(
        tmp_path, longer, "longer.json", resources=[{"name": "crane"}], relations=RELATIONS
    )
    assert starts(repair(1, file=plan))["paid"] == 8


def test_people_are_told_what_moved_and_why(repair):
    outcome = repair(2, {"kind": "release", "activity": "paid", "time": 8}, options=())
    assert "paid moves from 6 to 8 (+2), because paid is now released at 8" in outcome.out


def test_no_repair_is_a_conflict(repair):
    outcome = repair(2, {"kind": "deadline", "activity": "ship", "time": 4})
    assert outcome.code == 1
    assert {"kind": "deadline", "name": "ship", "value": 6}.items() <= outcome.answer["conflict"][
        "fixes"
    ][0].items()


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ({"kind": "duraton"}, "did you mean 'duration'"),
        ({"kind": "duration", "activity": "dog", "duration": 1}, "did you mean 'dig'"),
        ({"kind": "duration", "activity": "dig", "duration": 1.5}, "whole number"),
        ({"kind": "release", "activity": "dig"}, "'time' is missing"),
        ({"kind": "outage", "resource": "crane", "from": 1, "until": 2}, "no key 'until'"),
        ({"kind": "add", "activities": [{"name": "dig"}]}, "already has"),
        ([], "must be an object"),
    ],
)
def test_a_bad_event_names_file_place_and_cause(repair, event, cause):
    outcome = repair(2, event)
    assert outcome.code == 2
    assert "events.json: events[0]" in outcome.answer["message"]
    assert cause in outcome.answer["message"]


def test_an_objective_is_given_by_weights(tmp_path):
    ways = [{"name": "air", "duration": 1, "fixed_cost": 9}, {"name": "road", "duration": 5}]
    plan = plan_file(tmp_path, [{"name": "ship", "any_of": ways}])
    assert ozone("schedule", plan, "--json", "--objective", "makespan,cost").answer["score"] == 5
    assert ozone("schedule", plan, "--json", "--objective", "makespan=3,cost").answer["score"] == 12
    assert ozone("schedule", plan, "--objective", "price").code == 2


def test_a_second_repair_may_repeat_what_the_first_added(repair):
    added = {"kind": "add", "activities": [{"name": "tidy", "duration": 2, "uses": {"crane": 1}}]}
    assert starts(repair(1, added))["tidy"] == 5
    assert starts(repair(2, added, {"kind": "release", "activity": "tidy", "time": 6}))["tidy"] == 6
