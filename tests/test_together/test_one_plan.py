"""One plan with every formalism in it, taken through everything that Ozone does."""

import pickle
from math import inf
from random import Random
from unittest.mock import patch

import pytest
from support import mixed
from support.checks import bounds_of
from support.plans import blamed, refusal
from support.running import ozone

from ozone import (
    Activity,
    AssertionMixin,
    Clock,
    Connective,
    DisjunctiveMixin,
    GranularMixin,
    Plan,
    QualitativeMixin,
    Resource,
    ResourceUserMixin,
    SameStart,
    Task,
    TIUMixin,
    load,
    save,
)
from ozone.calendars import Calendar, convert
from ozone.network.orbits import Orbit
from ozone.repair import Outage

MIXINS = [ResourceUserMixin, GranularMixin, DisjunctiveMixin, AssertionMixin, TIUMixin, Activity]


def with_all_mixins(seed):
    bases = Random(seed).sample(MIXINS, len(MIXINS))
    bases.insert(bases.index(TIUMixin) + 1, QualitativeMixin)
    name = f"Everything{seed}"
    return globals().setdefault(name, type(name, tuple(bases), {"__module__": __name__}))


def site(cls=Task):
    plan = Plan(clock=Clock("2027-01-04", "day"), calendar=Calendar("weekdays", "00-24"))
    plan.add(Resource("crane"))
    plan.enforce("begin(I) - end(P) in [0, 2] :- pour(P), inspection(I).")
    slab = plan.add(cls("slab", connective=Connective.AND))
    form = plan.add(cls("form", duration=3, uses={"crane": 1}), slab)
    pour = plan.add(cls("pour", duration=2, facts={"pour": True}), slab)
    walls = plan.add(cls("walls", connective=Connective.OR))
    plan.add(cls("panels", duration=2, uses={"crane": 1}), walls)
    plan.add(cls("bricks", duration=6), walls)
    plan.add(cls("inspect", duration=1, facts={"inspection": True}))
    order = plan.add(cls("order", duration=1))
    deliver = plan.add(cls("deliver", duration=1, uses={"crane": 1}))
    form.link(pour)
    slab.link(walls, lower=2, unit="business_day", name="curing")
    order.link(deliver, ranges=[(1, 2), (10, 11)], name="by air or road")
    deliver.relate(walls, "meets overlaps starts", name="just in time")
    return plan


@pytest.mark.parametrize("cls", [Task, *map(with_all_mixins, range(5))])
def test_it_goes_from_the_first_edit_to_a_chart(cls, tmp_path):
    plan = site(cls)
    assert (plan["inspect"].est, plan["walls"].est, plan["deliver"].est) == (7, 8, 7)
    assert "curing" in blamed(plan.why(plan["deliver"]))

    before = bounds_of(plan)
    assert "line 1 of the rules, for pour and inspect" in blamed(
        refusal(setattr, plan["inspect"], "deadline", 5)
    )
    with plan.what_if():
        plan.remove(plan.relation("curing"))
        assert plan["walls"].est == 2
    assert bounds_of(plan) == before

    assert plan.violations(plan.solve()) == []
    schedule = plan.schedule(30, workers=1)
    assert (schedule.makespan, schedule.optimal, schedule["panels"]) == (10, True, (8, 10))
    schedule.apply()

    repair = plan.repair(Outage("crane", 7, 9), now=6, workers=1)
    repair.apply()
    assert plan["deliver"].scheduled[0] >= 9
    assert plan.violations(repair.schedule()) == []

    for ending in ("json", "toml"):
        save(plan, tmp_path / f"site.{ending}")
        assert bounds_of(load(tmp_path / f"site.{ending}")) == bounds_of(plan)
    save(plan, tmp_path / "site.svg")
    assert "deliver" in (tmp_path / "site.svg").read_text()
    assert bounds_of(plan.copy()) == bounds_of(plan)


def test_it_is_pickled_whole():
    assert bounds_of(pickle.loads(pickle.dumps(site()))) == bounds_of(site())


@pytest.mark.parametrize(
    "command",
    [
        "bounds",
        "bounds --gantt out.html",
        "why deliver",
        "schedule --exact",
        "solve --count",
        "solve --method tsat",
        "solve --method tiu",
        "solve --method lpc",
        "scenarios",
        "can order deliver 10..11",
        "must order deliver 1..",
        "when deliver --until 20",
        "tighten",
        "risk --runs 3 --spread 1,2 --workers 1",
        *(f"convert out.{each}" for each in ("toml", "ics", "svg")),
        *(f"schedule --save out.{each}" for each in ("csv", "xlsx", "xml")),
    ],
)
def test_every_command_takes_it(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(site(), "site.json")
    name, *options = command.split()
    outcome = ozone(name, "site.json", *options, "--json")
    assert outcome.code == 0, outcome.out


def test_one_conflict_names_a_business_day_a_choice_of_ranges_and_an_allen_relation():
    plan = Plan(clock=Clock("2027-01-04", "day"))
    order, ship, fit, idle = (plan.add(Task(name)) for name in ("order", "ship", "fit", "idle"))
    order.link(ship, SameStart, 3, 4, unit="business_day", name="three business days")
    order.link(fit, SameStart, ranges=[(1, 2), (10, 11)], name="soon or late")
    idle.link(fit, name="beside the point")
    idle.relate(order, "b m o", name="so is this")
    conflict = refusal(ship.relate, fit, "starts started_by equals", name="together")
    assert sorted(blamed(conflict)) == ["soon or late", "three business days", "together"]
    assert {fix.name for fix in conflict.fixes} == set(blamed(conflict))
    for fix in conflict.fixes:
        with plan.what_if():
            fix.apply()
            assert plan.violations(plan.solve()) == []


def test_an_allen_relation_from_the_last_alternative_makes_both_ends_last():
    model = mixed.first_model() | {
        ("duration", "c"): [(0, 1)],
        ("duration", "b"): [(2, 2)],
        ("relation", "y cannot"): ("b", "y", "sf", [(None, -1), (1, 2)], "week"),
        ("relation", "with this"): ("b", "y", "allen", ["eq", "d", "si", "oi"], None),
        ("relation", "lasting"): ("x", "c", "allen", ["m", "s", "si"], None),
    }
    start, finish = mixed.Mixed(model).build().schedule(workers=1)["c"]
    assert finish - start == 1


def test_a_window_that_adds_nothing_is_no_culprit_beside_a_calendar():
    stated = {
        ("duration", "a"): [(3, 3)],
        ("deadline", "a"): 7,
        ("start_windows", "a"): [(3, 4), (10, None)],
        ("calendar", "b"): True,
    }
    plan = mixed.Mixed(mixed.first_model() | stated).build()
    conflict = refusal(setattr, plan["a"], "release", 5)
    assert sorted(blamed(conflict)) == ["deadline of a", "duration of a", "release of a"]


def test_an_outage_that_adds_nothing_is_no_culprit_between_two_deadlines():
    stated = {
        ("uses", "b"): True,
        ("calendar", "b"): True,
        ("resource", "crane"): [(2, 4)],
        ("relation", "r1"): ("any", "b", "sf", [(-1, -1), (2, None)], "week"),
    }
    plan = mixed.Mixed(mixed.first_model() | stated).build()
    assert "crane" not in blamed(refusal(setattr, plan["b"], "release", 5))


@pytest.mark.parametrize("deadline", [None, 2**40])
def test_a_loop_that_creeps_at_two_speeds_ends_in_a_few_periods(deadline):
    stated = {
        ("chosen", "any"): "x",
        ("duration", "b"): [(1, 1)],
        ("calendar", "b"): True,
        ("relation", "r0"): ("x", "a", "allen", ["b", "bi", "m", "mi"], None),
        ("relation", "r1"): ("a", "b", "allen", ["o", "di", "s", "oi"], None),
        ("relation", "r2"): ("b", "a", "ss", [(1, None)], None),
        ("relation", "r3"): ("all", "any", "ss", [(-1, -1)], None),
        ("relation", "r4"): ("c", "x", "sf", [(-3, -1)], "business_day"),
    }
    model = mixed.Mixed(stated | {("deadline", each): deadline for each in mixed.TOP})
    with patch.object(Orbit, "_go_round", autospec=True, side_effect=Orbit._go_round) as rounds:
        assert refusal(model.build).minimal
    assert rounds.call_count < 5000


def test_a_conversion_past_the_limit_of_a_table_concludes_nothing(monkeypatch):
    monkeypatch.setattr("relations.patterns.MOST_GRANULES", 200_000)
    clock = Clock("2031-05-05", zone="Europe/Paris")
    assert convert(clock, (90, 90), "business_month", "business_hour") == (-inf, inf)
