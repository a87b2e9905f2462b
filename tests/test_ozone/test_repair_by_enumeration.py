from math import inf

from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms, repairs
from support.checks import snapshot

from ozone import Conflict, Objective, load, save
from ozone.repair import ShiftRight, Weights

RANDOM = st.randoms(use_true_random=True)
SEARCH = {"workers": 1, "iterations": 200}


def by_name(schedule):
    return {activity.name: span for activity, span in schedule.items()}


def under_way(random, model):
    """The plan with a schedule applied, its times, and a time during it."""
    try:
        plan = model.build()
        schedule = plan.schedule(objective=Objective(makespan=1, tardiness=1), **SEARCH)
    except Conflict:
        assume(False)
    schedule.apply()
    return plan, by_name(schedule), random.randint(0, schedule.makespan)


def has_facts(plan):
    return any(each.progress for each in plan) or any(each.excuse for each in plan.relations)


@given(RANDOM)
def test_the_fewest_moves_or_a_real_conflict(random):
    model = randoms.any_model(random)
    plan, old, now = under_way(random, model)
    pinned = [
        name for name in repairs.leaves(model, old) if old[name][0] >= now and random.random() < 0.1
    ]
    for name in pinned:
        plan[name].pin()
    events = [
        repairs.random_event(random, model, old, now, False) for _ in range(random.randint(1, 2))
    ]
    strict = repairs.as_of(model, old, now, pinned)
    fewest, before = repairs.fewest_moves(strict, old), snapshot(plan)
    try:
        repair = plan.repair(events, now, weights=Weights(move=1, capped=False), **SEARCH)
    except Conflict:
        assert fewest is None
        assert snapshot(plan) == before
        return
    assert snapshot(plan) == before
    repair.apply()
    new = by_name(repair.schedule())
    assert {move.activity.name for move in repair.moves} == repairs.moved(model, old, new)
    if not has_facts(plan):
        assert oracle.accepts(strict, new)
        assert len(repair.moves) == fewest
    repair.undo()
    assert snapshot(plan) == before


@given(RANDOM, st.sampled_from(["shop", "project"]))
def test_a_repair_ends_no_later_than_the_right_shift_and_moves_the_fewest(random, shape):
    model = randoms.crowded_model(random, shape)
    for name in [name for name in model.activities if name.endswith("/1")]:
        way = model.activities[name]
        model.activities[way["parent"]] = {"duration": way["duration"], "uses": way["uses"]}
    model.activities = {name: each for name, each in model.activities.items() if "/" not in name}
    assume(not any("setups" in each for each in model.resources.values()))
    plan, old, now = under_way(random, model)
    event = repairs.random_event(random, model, old, now, False)
    shifted = repairs.right_shift(model, old, now)
    strict = repairs.as_of(model, old, now)
    assume(oracle.accepts(strict, shifted))
    assert by_name(plan.repair(event, now, strategies=[ShiftRight()]).schedule()) == shifted
    repair = plan.repair(event, now, **SEARCH)
    cap = max(finish for _, finish in shifted.values())
    assert repair.makespan <= cap
    assert len(repair.moves) == repairs.fewest_moves(strict, old, cap)


def can_be_too_late(model):
    """If not, all that is left can simply wait, whatever the facts."""
    nodes = [name for name in model.activities if model.children(name)]
    return (
        any(entry.keys() & {"deadline", "hook"} for entry in model.activities.values())
        or any(
            model.activities[name].get(key) is not None
            for name in nodes
            for key in ("uses", "duration")
            if model.activities[name].get(key) != {}
        )
        or any(
            each["max"] is not None
            or each["kind"] != "fs"
            or each["min"] != 0
            or each.get("stepped")
            for each in model.relations.values()
        )
        or any(
            each.get("consumable") or None in dict(each.get("unavailable", ())).values()
            for each in model.resources.values()
        )
        or not oracle.is_solvable(model)
    )


@given(random=RANDOM)
def test_facts_stand_through_one_repair_after_another(random, tmp_path_factory):
    model = randoms.any_model(random)
    plan, times, now = under_way(random, model)
    for _ in range(3):
        trial = model.copy()
        event = repairs.random_event(random, trial, times, now, True)
        try:
            repair = plan.repair(event, now, **SEARCH)
        except Conflict:
            assert can_be_too_late(trial)
            continue
        repair.apply()
        model, old, times = trial, times, by_name(repair.schedule())
        corrected = getattr(event, "activity", None) if type(event).__name__ == "Actual" else None
        for name in repairs.leaves(model, times):
            if name == corrected:
                assert times[name][0] == event.start
                assert event.finish in (None, times[name][1])
            elif old.get(name, (inf,))[0] < now:
                assert times[name][0] == old[name][0]
            else:
                assert times[name][0] >= now
        now += random.randint(1, 3)
    if not any(type(each).__name__ in ("Gapped", "Stepped") for each in (*plan, *plan.relations)):
        path = tmp_path_factory.getbasetemp() / f"plan.{random.choice(['json', 'toml'])}"
        save(plan, path)
        reopened = load(path)
        assert snapshot(reopened) == snapshot(plan)
        assert not reopened.violations(times)
