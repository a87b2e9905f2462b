"""Plans with calendars and units, against explicit sets of ticks."""

from datetime import datetime
from itertools import pairwise, permutations, product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import ticks, timed
from support.checks import snapshot

from ozone import Clock, Conflict, Point, SameStart, load, save
from ozone.calendars import convert, granules_between
from ozone.repair import NewDuration, NewRelease, Outage

RANDOM = st.randoms(use_true_random=True)
FEWER = settings(max_examples=settings.default.max_examples // 3)
UNITS = [*ticks.KEYS, "business_hour", "bhday", "business_day", "business_week", "business_month"]


def built(model):
    try:
        return model.build()
    except Conflict:
        assume(False)


def check_bounds(plan, model):
    domains = model.domains()
    assert domains, "a conflict was missed"
    for name in model.activities:
        starts, finishes = domains[name, "s"], domains[name, "f"]
        assert plan[name].bounds == (min(starts), max(starts), min(finishes), max(finishes))


@pytest.mark.kernel
@given(RANDOM)
def test_bounds_are_the_ends_of_the_arc_consistent_domains(random):
    model = timed.random_timed(random)
    try:
        plan = model.build()
    except Conflict as conflict:
        culprits = {(each.kind, each.name) for each in conflict.culprits}
        assert model.domains(culprits) is None, "the conflict is false"
        return
    check_bounds(plan, model)
    assert plan.exact
    for name in random.sample([*model.relations], len(model.relations)):
        plan.remove(plan.relation(name))
        del model.relations[name]
        check_bounds(plan, model)


@FEWER
@given(RANDOM)
def test_edits_give_what_a_fresh_plan_does(random):
    model = timed.random_timed(random)
    plan = built(model)
    for _ in range(5):
        name, before = random.choice([*model.activities]), snapshot(plan)
        key, value = random.choice(
            [
                ("duration", random.choice([0, 1, 5])),
                ("calendar", random.choice([*timed.CALENDARS])),
                ("pauses", random.random() < 0.5),
                ("release", random.randint(0, 99)),
            ]
        )
        try:
            setattr(plan[name], key, timed.CALENDARS[value][0] if key == "calendar" else value)
        except Conflict:
            assert snapshot(plan) == before
        else:
            model.activities[name][key] = value
            check_bounds(plan, model)


@FEWER
@given(RANDOM)
def test_a_domain_is_the_times_that_some_solution_has(random):
    model = timed.random_timed(random)
    plan, point = built(model), random.choice(list(Point))
    spans = list(plan.domain(plan["a0"], point))
    found, end = {time for span in spans for time in range(*span)}, ("a0", "sf"[point])
    assert all(one[1] < other[0] for one, other in pairwise(spans))
    assert found <= model.domains()[end]
    for time in random.sample(range(timed.END), 6):
        assert (time in found) == (model.domains(fixed={end: [time]}) is not None)


@settings(max_examples=settings.default.max_examples // 6)
@given(RANDOM, st.booleans())
def test_the_tightened_network_keeps_every_solution(random, complete):
    model = timed.random_timed(random)
    plan = built(model)
    tight = plan.tighten(complete=complete)
    assert tight.complete == complete == (tight.solution is not None)
    if complete:
        assert model.accepts({each.name: span for each, span in tight.solution.items()})
    some = model.domains(
        fixed={("a0", "s"): range(random.randint(0, int(plan["a0"].lst)), timed.END + 1)}
    )
    for pick, unit, (a, b) in product(
        (min, max), random.sample(UNITS, 3), permutations(model.activities, 2)
    ):
        if lags := tight.between(plan[a], plan[b], unit, SameStart):
            index = ticks.indexes(unit, *model.clock)
            assert lags[0] <= index[pick(some[b, "s"])] - index[pick(some[a, "s"])] <= lags[1]


@FEWER
@given(random=RANDOM)
def test_schedules_and_repairs_keep_calendars_and_units(random, tmp_path_factory):
    model = timed.random_timed(random, crew=True)
    plan = built(model)
    path = tmp_path_factory.getbasetemp() / f"timed.{random.choice(['json', 'toml'])}"
    save(plan, path)
    assert snapshot(load(path)) == snapshot(plan)
    users = [name for name, entry in model.activities.items() if entry.get("uses")]
    ends = [_least_end(model, order) for order in permutations(users)]
    try:
        schedule = plan.schedule(workers=1, iterations=300)
    except Conflict:
        assert not any(ends)
        return
    times = {each.name: span for each, span in schedule.items()}
    assert model.accepts(times)
    assert schedule.optimal
    assert schedule.makespan <= min(filter(None, ends), default=schedule.makespan)
    schedule.apply()
    name, now = random.choice([*times]), random.randint(0, schedule.makespan)
    length, release = plan[name].min_duration + 2, times[name][0] + 5
    event = random.choice(
        [NewDuration(name, length), NewRelease(name, release), Outage("crew", now + 1, now + 9)]
    )
    try:
        repair = plan.repair(event, now, workers=1, iterations=300)
    except Conflict:
        return
    repair.apply()
    new = {each.name: span for each, span in repair.schedule().items()}
    assert all(
        new[each][0] == span[0] if span[0] < now else new[each][0] >= now
        for each, span in times.items()
    )
    if not any(each.progress for each in plan) and not any(each.excuse for each in plan.relations):
        model.activities[name] |= {
            "duration": plan[name].duration,
            "release": plan[name].release or 0,
        }
        assert model.accepts(new)


def _least_end(model, order):
    """With the crew's work in that order; None if there is no such schedule."""
    chain = {f"then{at}": (*ends, "fs", 0, None, None) for at, ends in enumerate(pairwise(order))}
    domains = timed.Timed(
        model.zone, model.origin, model.activities, model.relations | chain
    ).domains()
    return domains and max(min(domains[name, "f"]) for name in model.activities)


@pytest.mark.parametrize("zone", ["UTC", "Europe/Berlin", "America/Havana"])
def test_built_in_granularities_count_as_datetime_does(zone):
    clock = datetime(2099, 12, 30, 5), zone, 1, 11_000
    ours = Clock(clock[0], "hour", zone)
    for unit in UNITS:
        last = -1
        for tick, index in enumerate(ticks.indexes(unit, *clock)):
            last = last if index is None else index
            if tick % 7 == 0:
                assert granules_between(ours, unit, 0, tick + 1) == last + 1, (unit, tick)


@pytest.mark.parametrize(
    ("unit", "to"),
    list(permutations(["hour", "day", "week", "business_day", "bhday", "business_hour"], 2)),
)
def test_conversion_is_tight(unit, to):
    clock = datetime(2027, 1, 4), "UTC", 1, 168 * 5
    both = [
        each
        for each in zip(ticks.indexes(unit, *clock), ticks.indexes(to, *clock), strict=True)
        if None not in each
    ]
    pairs = {(c - a, d - b) for a, b in set(both[: len(both) // 4]) for c, d in set(both)}
    pairs |= {(-one, -other) for one, other in pairs}
    for low, high in ((0, 0), (1, 1), (-2, 1)):
        seen = [other for one, other in pairs if low <= one <= high]
        found = convert(Clock(clock[0]), (low, high), unit, to)
        assert found[0] <= min(seen) <= max(seen) <= found[1]
        if to in ticks.KEYS:
            assert found == (min(seen), max(seen))
