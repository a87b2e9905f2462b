"""Rules that query, check and constrain a live plan."""

import json
import pickle
from contextlib import suppress
from itertools import combinations, product

import attrs
import jsonschema
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from support.checks import snapshot
from support.running import ozone, plan_file

from ozone import (
    Activity,
    AssertionMixin,
    Conflict,
    Connective,
    FileError,
    Plan,
    Resource,
    ResourceUserMixin,
    RuleConflict,
    Task,
    UsageError,
    load,
    save,
)
from ozone.datalog import Program, asserted
from ozone.repair import Actual, Add, Cancel, Edit, NewDuration

INSPECTION = "begin(I) - end(P) in [0, 2] :- pour(P), site(S, P), inspection(I), site(S, I)."
ONE_PLACE = "interval(A) {disjoint} interval(B) :- at(P, X, A), at(P, Y, B), X < Y."


@attrs.define
class Pour(Task):
    site: str = asserted()


class Inspection(AssertionMixin, ResourceUserMixin, Activity):
    site = asserted()


@pytest.fixture
def site():
    plan = Plan()
    plan.add(Pour("pour", duration=4, release=1, site="north"))
    plan.add(Inspection("look", duration=1, site="north"))
    plan.add(Inspection("other", duration=1, site="south"))
    return plan


def test_relations_come_and_go_with_their_premises(site):
    rules = site.enforce(INSPECTION)
    look, other = site["look"], site["other"]
    assert (look.est, other.est) == (5, 0)
    with site.what_if():
        other.site = "north"
        assert other.est == 5
    assert (other.site, other.est) == ("south", 0)
    site["pour"].site = "south"
    assert (look.est, other.est) == (0, 5)
    other.name = "visit"
    assert [each.name for each in site.relations] == ["line 1 of the rules, for pour and visit"]
    assert "site(south, visit): given by the plan" in str(rules.why(rules.relations[0]))
    site.remove(other)
    assert site.relations == []
    late = site.add(Task("late", facts={"inspection": True, "site": "south"}))
    assert late.est == 5
    rules.withdraw()
    assert (late.est, site.relations, site.enforcements) == (0, [], [])


def test_a_culprit_leads_to_its_rule_and_has_no_fix(site):
    site["other"].deadline = 3
    (relation,) = site.enforce(Program(f"\n{INSPECTION}", "policy.tdl")).relations
    before = snapshot(site)
    with pytest.raises(Conflict) as caught:
        site["other"].site = "north"
    assert "line 2 of policy.tdl, for pour and other" in [
        each.name for each in caught.value.culprits
    ]
    assert (snapshot(site), site["other"].site) == (before, "south")
    assert {each.kind for each in caught.value.fixes} == {"duration", "deadline"}
    next(each for each in caught.value.fixes if each.kind == "deadline").apply()
    assert (site["other"].site, site["other"].deadline) == ("north", 6)
    for edit in (lambda: site.remove(relation), lambda: relation.update(upper=9)):
        with pytest.raises(UsageError, match=r"comes from policy\.tdl"):
            edit()


def test_a_premise_on_times_follows_the_constraints_and_not_the_schedule(site):
    rules = site.enforce("end(I) <= begin(P) :- pour(P), begin(P) >= 10, inspection(I).")
    pour = site["pour"]
    pour.schedule(20)
    assert rules.relations == []
    pour.release = 10
    assert site["look"].lft == 20
    pour.release = 9
    assert rules.relations == []


def test_a_rule_cannot_keep_up_its_own_premise(site):
    rules = site.enforce("begin(P) >= 12 :- pour(P), begin(P) >= 10.")
    site["pour"].release = 10
    assert (site["pour"].est, len(site)) == (12, 4)
    site["pour"].release = 0
    assert (site["pour"].est, len(site), rules.relations) == (0, 3, [])


def test_repair_keeps_the_rules_through_events_and_files(site, tmp_path):
    site.enforce(f"{INSPECTION} time(handover) = 30. end(I) <= time(handover) :- inspection(I).")
    site.schedule(iterations=1).apply()
    extra = Inspection("extra", duration=1, site="north")
    repair = site.repair([NewDuration("pour", 6), Add(extra)], now=2)
    assert len(site.relations) == 3
    repair.apply()
    assert {site[each].scheduled[0] for each in ("look", "extra")} <= {7, 8, 9}
    assert site.violations(repair.schedule()) == []
    repair.undo()
    assert len(site.relations) == 3
    site.repair([Actual("look", 3, 4), Cancel("other")], now=4).apply()
    for name in ("plan.json", "plan.toml"):
        save(site, tmp_path / name)
        opened, own = snapshot(load(tmp_path / name)), snapshot(site)
        assert [each[:-1] for each in opened[0]] == [each[:-1] for each in own[0]]
        assert set(opened[1]) == set(own[1])
    assert snapshot(pickle.loads(pickle.dumps(site))) == snapshot(site)
    schema = json.loads((ROOT / "ozone/files/plan.schema.json").read_text())
    jsonschema.validate(json.loads((tmp_path / "plan.json").read_text()), schema)


def test_rules_can_come_as_an_event(site):
    site.schedule(iterations=1).apply()
    site.repair(
        Edit(lambda plan: plan.enforce(f"{INSPECTION} begin(P) >= 9 :- pour(P).")), now=0
    ).apply()
    assert (site["pour"].scheduled, site["look"].scheduled) == ((9, 13), (13, 14))


def test_checking_changes_nothing_and_counts_only_what_is_sure(site):
    program, before = (
        Program(f"{INSPECTION}\ncheck pour(P), site(S, P) :- inspection(I), site(S, I)."),
        snapshot(site),
    )
    assert [*map(str, program.check(site))] == [
        "line 1 fails for P = pour, S = north, I = look",
        "line 2 fails for I = other, S = south",
    ]
    assert program.query("inspection(I), begin(I) >= 5", site) == [{"I": "look"}]
    assert snapshot(site) == before
    site["pour"].schedule(1)
    site["look"].schedule(6)
    assert [each.line for each in program.check(site)] == [2]
    site["look"].schedule(8)
    assert "the plan does not ensure it" in str(program.check(site)[0].proof)
    with pytest.raises(Conflict, match="line 1"):
        program.query("pour(P)", site)


def test_entailment_searches_the_plan():
    plan, crane = Plan(), Resource("crane")
    for name in "ab":
        plan.add(Task(name, duration=3, deadline=7, uses={crane: 1}))
    found = Program("").query(
        "uses(R, A), uses(R, B), A != B, interval(A) {disjoint} interval(B)", plan
    )
    assert [each["A"] for each in found] == ["a", "b"]
    assert Program("").query("begin(a) in [0, 1] or [3, 4]", plan) == [{}]


def test_a_plans_facts_are_about_their_own_activity_unless_they_are_fluents():
    plan = Plan()
    plan.add(Task("long", scheduled=(0, 9), facts={"at": ("mary", "yard")}))
    plan.add(Task("short", scheduled=(2, 4), facts={"at": {("john", "yard"), ("ann", "yard")}}))
    goal = "at(mary, X, K), at(john, X, K)"
    assert Program("").query(goal, plan) == []
    assert Program("#fluent at.").query(goal, plan) == [{"X": "yard", "K": "[2, 4]"}]


def test_alternatives_bind_only_if_they_take_place():
    plan = Plan()
    pour = plan.add(Task("pour", duration=4, facts={"pour": True, "site": "n"}))
    node = plan.add(Task("check", connective=Connective.OR))
    visit = plan.add(Task("visit", duration=1, facts={"inspection": True, "site": "n"}), node)
    call = plan.add(Task("call", duration=1), node)
    plan.enforce(INSPECTION)
    assert (visit.est, node.est) == (4, 0)
    for text in (
        "begin(P) >= 7 :- pour(P), inspection(_).",
        "begin(P) >= 7 :- pour(P), not inspection(_).",
    ):
        with pytest.raises(FileError, match="the alternative 'visit'"):
            plan.enforce(text)
    node.choose(call)
    plan.enforce(text)
    assert pour.est == 7
    node.choose(visit)
    assert pour.est == 0


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("begin(cure(P)) >= end(P) :- pour(P).", FileError, "'cure\\(pour\\)' is no activity"),
        ("interval(P) {b, bi} [5, 9] :- pour(P).", FileError, "must join two activities"),
        ("x(P) :- site(P).", FileError, "and 2 from the activity 'pour'"),
        (
            "time(a) = 1. time(a) = 2 :- pour(_).",
            RuleConflict,
            "the activity 'pour': pour\\(pour\\)",
        ),
        ("end(P) - begin(P) < 4 :- pour(P).", Conflict, "line 1 of the rules"),
    ],
)
def test_what_cannot_be_enforced_is_refused(site, text, kind, cause):
    with pytest.raises(kind, match=cause):
        site.enforce(text)
    assert (site.enforcements, site.relations) == ([], [])


@pytest.mark.parametrize(
    "facts", [["pour"], {"Pour": True}, {"time": 1}, {"size": 1.5}, {"at": [["a"], ["b", "c"]]}]
)
def test_bad_facts_are_refused(facts):
    with pytest.raises(UsageError):
        Task("a", facts=facts)


EDITS = st.tuples(
    st.sampled_from("abc"),
    st.sampled_from(["facts", "facts", "release", "deadline", "gone"]),
    st.integers(0, 7),
)


@given(st.lists(EDITS, max_size=8))
def test_a_plan_with_rules_has_just_the_schedules_that_keep_them(edits):
    plan = Plan()
    rules = plan.enforce(ONE_PLACE)
    for name, setting, number in edits:
        with suppress(Conflict):
            task = plan[name] if name in plan else plan.add(Task(name, duration=2, deadline=5))
            if setting == "gone":
                plan.remove(task)
            else:
                task.update(
                    **{
                        setting: {"at": ("ann" if number else "bob", number % 3)}
                        if setting == "facts"
                        else number
                    }
                )
    places = {each: each.facts["at"][0] for each in plan if each.facts}
    pairs = [
        (a, b)
        for a, b in combinations(places, 2)
        if places[a][0] == places[b][0] and places[a] != places[b]
    ]
    assert {frozenset(each.ends) for each in rules.relations} == set(map(frozenset, pairs))
    starts = (
        dict(zip(plan, each, strict=True))
        for each in product(*(range(task.release or 0, task.deadline - 1) for task in plan))
    )
    solutions = [each for each in starts if all(abs(each[a] - each[b]) >= 2 for a, b in pairs)]
    if solutions:
        assert {each: span[0] for each, span in plan.solve().items()} in solutions
    else:
        with pytest.raises(Conflict):
            plan.solve()


def test_the_commands(tmp_path):
    program = tmp_path / "p.tdl"
    program.write_text(
        "n(8). n(16). d(k). time(k) = 0. d(f(K)), time(f(K)) > time(K) :- d(K).\n:- n(X), X > 9."
    )
    assert ozone("query", program, "n(X)", "--json").answer["answers"] == [{"X": "16"}, {"X": "8"}]
    outcomes = [
        ozone("query", program, goal, "--json", "--depth", 30)
        for goal in ("n(8)", "n(9)", "m(X)", "d(K)")
    ]
    assert [(each.code, each.answer.get("answers")) for each in outcomes] == [
        (0, [{}]),
        (0, []),
        (2, None),
        (3, None),
    ]
    assert "1. n(16): stated at line 1" in ozone("check", program, "--why", "--depth", 3).out
    program.write_text("time(k) = 0.\ntime(k) = 2.\np.")
    outcome = ozone("query", program, "p", "--json")
    assert (outcome.code, outcome.answer["conflict"]["shortfall"]) == (1, 2)
    program.write_text("begin(K) >= 3 :- urgent(K).")
    plan = plan_file(tmp_path, [{"name": "a", "duration": 1, "facts": {"urgent": True}}])
    assert ozone("check", program, "--plan", plan, "--json").answer["violations"][0]["values"] == {
        "K": "a"
    }
    plan = plan_file(
        tmp_path,
        [{"name": "a", "duration": 1, "facts": {"urgent": True}}],
        rules=[{"text": program.read_text()}],
    )
    assert ozone("schedule", plan, "--json").answer["makespan"] == 4
    plan = plan_file(tmp_path, [], rules=[{"text": "\np(X)."}])
    assert "rules[0]: line 2, column 3 of its text" in ozone("bounds", plan).err
