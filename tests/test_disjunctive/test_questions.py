"""Can, must and when, against every solution of small plans."""

from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import timed
from support.checks import one_in, snapshot
from support.intervals import HORIZON, Sketch, choice, keeps, label
from support.model import KINDS

from ozone import Conflict, Point
from ozone.disjunctive import PointInterval
from ozone.qualitative import Qualitative
from ozone.repair import NewRelease

seeds = st.randoms(use_true_random=True)


def solvable(random):
    while True:
        sketch = Sketch(random)
        for number in range(random.randint(0, 3)):
            sketch.stated["relation", f"r{number}"] = sketch.relation()
        if solutions := list(sketch.solutions()):
            return sketch, sketch.build(), solutions


def members(ranges, reach=HORIZON + 2):
    return {*filter(ranges.covers, range(-reach, reach))}


@one_in(3)
@given(seeds, st.sampled_from([*KINDS, "allen", "position"]))
def test_can_and_must(random, kind):
    sketch, plan, solutions = solvable(random)
    before, (one, other) = snapshot(plan), random.sample(sketch.leaves, 2)
    terms = (
        choice(random, -5, 5) if kind in KINDS else label(random, kind, random.choice([0.2, 0.9]))
    )
    cls = KINDS.get(kind) or {"allen": Qualitative, "position": PointInterval}[kind]
    relation = cls(plan[one], plan[other], **{"ranges" if kind in KINDS else "any": terms})

    def is_kept(times):
        return keeps(times, ("relation", ""), (kind, one, other, terms, ()))

    outcomes = {is_kept(times) for times in solutions if one in times and other in times}
    can, must = plan.can(relation), plan.must(relation)
    assert (bool(can), bool(must)) == (True in outcomes, False not in outcomes)
    for outcome, example in ((True, can.example), (False, must.example)):
        times = example and {each.name: span for each, span in example.items()}
        assert (times in solutions and is_kept(times) == outcome) == (outcome in outcomes)
    assert snapshot(plan) == before


@one_in(3)
@given(seeds, st.sampled_from(list(Point)), st.sampled_from([*KINDS]))
def test_when_and_the_minimal_net(random, point, kind):
    sketch, plan, solutions = solvable(random)
    name, (one, other) = random.choice(plan.activities).name, random.sample(sketch.leaves, 2)
    assert members(plan.when(name, point)) == {
        each[name][point] for each in solutions if name in each
    }
    both, time = [each for each in solutions if one in each and other in each], random.randint(0, 3)
    expected = {each[other][point] for each in both if each[one][0] == time}
    assert members(plan.when(other, point, given={one: time})) == expected
    tail, head = map("sf".index, kind)
    lags = plan.minimal(one, other, kind=KINDS[kind])[one, other]
    assert members(lags) == {each[other][head] - each[one][tail] for each in both}


class TimedChoices:
    """A plan on calendars, some of whose lags and durations are a choice of two ranges."""

    def __init__(self, random):
        self.model, self.choices = (model := timed.random_timed(random)), {}
        for name in random.sample([*model.relations], min(2, len(model.relations))):
            self.choices["relation", name] = [
                timed.random_lags(random, model.relations[name][5]) for _ in "ab"
            ]
        self.choices["duration", "a0"] = [(random.randint(1, 2),) * 2, (5, 7)]

    def models(self):
        """One for each way to choose."""
        for picked in product(*self.choices.values()):
            for (kind, name), limits in zip(self.choices, picked, strict=True):
                if kind == "duration":
                    self.model.activities[name]["duration"] = limits
                else:
                    old = self.model.relations[name]
                    self.model.relations[name] = (*old[:3], *limits, old[5])
            yield self.model

    def build(self):
        relations, self.model.relations = self.model.relations, {}
        self.model.activities["a0"]["duration"] = (1, None)
        try:
            plan = self.model.build()
        finally:
            self.model.relations = relations
        with plan.transaction():
            plan["a0"].duration = self.choices["duration", "a0"]
            for name, (source, target, kind, *limits, unit) in relations.items():
                ranges = self.choices.get(("relation", name), [limits])
                plan[source].link(
                    plan[target], KINDS[kind], ranges=ranges, unit=timed._defined(unit), name=name
                )
        return plan


@one_in(5)
@given(seeds)
def test_ranges_in_units_and_working_time(random):
    drawn = TimedChoices(random)
    domains = [*filter(None, (model.domains() for model in drawn.models()))]
    try:
        plan = drawn.build()
        schedule = plan.schedule(workers=1, iterations=200)
    except Conflict:
        assert not domains
        return
    assert any(
        model.accepts({a.name: span for a, span in schedule.items()}) for model in drawn.models()
    )
    assert schedule.makespan == min(max(map(min, each.values())) for each in domains)
    starts = plan.when("a1")
    assert starts.limits == (
        min(min(each["a1", "s"]) for each in domains),
        max(max(each["a1", "s"]) for each in domains),
    )
    assert plan["a1"].est <= starts[0][0] <= starts[-1][1] <= plan["a1"].lst
    time = random.randint(*starts.limits)
    assert starts.covers(time) == any(
        model.domains(fixed={("a1", "s"): [time]}) for model in drawn.models()
    )
    schedule.apply()
    release = schedule["a1"][0] + 3
    if starts[-1][1] < release or drawn.model.activities["a1"].get("release", 0) > release:
        return
    repaired = plan.repair(NewRelease("a1", release), workers=1, iterations=50).schedule()
    assert any(
        model.accepts({a.name: span for a, span in repaired.items()}) for model in drawn.models()
    )


@one_in(5)
@given(seeds)
def test_must_counts_a_point_outside_its_unit_as_a_breach(random):
    model = timed.random_timed(random)
    assume(model.domains())
    plan, unit = model.build(), random.choice(["day", "business_day", "business_week"])
    verdict = plan.must(KINDS["ss"](plan["a0"], plan["a1"], lower=None, unit=unit))
    covered = model.covered(unit)
    outside = [time for time in range(timed.END + 1) if not covered[time]]
    assert bool(verdict) == (
        not any(model.domains(fixed={(name, "s"): outside}) for name in ("a0", "a1") if outside)
    )


def test_a_plan_with_no_solution_answers_with_its_conflict():
    sketch = Sketch.__new__(Sketch)
    sketch.leaves, sketch.node, sketch.crew = "ab", None, "ab"
    sketch.stated = {
        ("duration", "a"): 2,
        ("duration", "b"): 2,
        ("deadline", "a"): 3,
        ("deadline", "b"): 3,
    }
    with pytest.raises(Conflict, match="not enough of crew"):
        sketch.build().when("a")
