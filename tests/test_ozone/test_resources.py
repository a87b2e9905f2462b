from math import inf

from hypothesis import given
from hypothesis import strategies as st
from support.plans import blamed, chain, choice, refusal

from ozone import Direction, Plan, Resource, ResourceUnavailability, Task
from ozone.resources.profile import Profile

SMALL = st.integers(0, 12)


@given(st.lists(st.tuples(SMALL, SMALL, st.integers(1, 3))), SMALL, st.integers(1, 5), SMALL)
def test_a_profile_agrees_with_a_list_of_ticks(spans, start, length, ceiling):
    profile, loads = Profile(), dict.fromkeys(range(-10, 30), 0)
    for opens, closes, amount in spans:
        profile.add(opens, closes, amount)
        for tick in range(opens, closes):
            loads[tick] += amount
    fits = [at for at in range(-6, 20) if all(loads[at + n] <= ceiling for n in range(length))]
    assert profile.earliest_fit(start, length, ceiling) == min(at for at in fits if at >= start)
    assert profile.latest_fit(start, length, ceiling) == max(at for at in fits if at <= start)


def test_outages_and_scheduled_work_move_bounds():
    plan = Plan()
    crane = plan.add(Resource("crane", 2, unavailable=[(2, 5), (20, None)]))
    lift = plan.add(Task("lift", duration=3, uses={crane: 2}))
    assert lift.bounds == (5, 17, 8, 20)
    other = plan.add(Task("other", scheduled=(6, 9), uses={"crane": 1}))
    assert lift.est == 9
    assert crane.profile() == [(0, 2), (2, 0), (5, 2), (6, 1), (9, 2), (20, 0)]
    assert lift.find_available_time(8, 2, Direction.BACKWARD) == 0
    plan.remove(other)
    assert lift.est == 5
    plan.check_resources = False
    assert lift.bounds == (0, inf, 3, inf)


def test_no_room_blames_the_resource():
    _, lift = chain(3)
    lift.use(Resource("crane", unavailable=[(2, 5)]))
    conflict = refusal(setattr, lift, "deadline", 7, kind=ResourceUnavailability)
    assert set(blamed(conflict)) == {"crane", "duration of a0", "deadline of a0"}


def test_a_consumable_rules_out_what_cannot_be_afforded():
    plan, first = chain(1)
    money = plan.add(Resource("money", 10, consumable=True))
    ship, air, road = choice(plan, "ship", air=1, road=9)
    air.use(money, 8)
    road.use(money, 2)
    first.use(money, 3)
    assert (air.possible, ship.eft) == (False, 9)
    assert refusal(first.use, money, 9).fixes[0].value == 11
    money.capacity = 11
    assert air.possible
