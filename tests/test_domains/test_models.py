import pytest

from domains.jobshop import Breakdown, Machine, Order, add_order
from domains.medevac import Mission, MissionCancelled, MissionDelayed, Patient, add_patient
from domains.transport import Cargo, Fleet, Port, Route, check_deployment
from ozone import Conflict, Objective, Plan, Resource, UsageError


def test_the_costlier_order_goes_first_and_a_breakdown_moves_it_to_the_other_machine():
    plan, fast, slow = Plan(), Machine("fast"), Machine("slow")
    cheap = add_order(plan, Order("cheap", "bolt", due=2), [{fast: 2}])
    dear = add_order(
        plan, Order("dear", "nut", due=2, late_cost=5, deadline=6), [{fast: 2, slow: 5}]
    )
    schedule = plan.schedule(objective=Objective(tardiness=1))
    assert (schedule[dear], schedule[cheap], schedule.score) == ((0, 2), (2, 4), 2)
    schedule.apply()
    assert plan.repair(Breakdown(fast, 0, 9)).moves[0].to.name == "dear.1 on slow"
    with pytest.raises(UsageError, match="a machine for each"):
        add_order(plan, Order("odd", "nut"), [{}])


def test_a_deployment_check_lists_conflicts_that_share_no_cargo():
    def route(name):
        ports = {"origin": Port(f"{name} out"), "destination": Port(f"{name} in")}
        return Route(name=name, fleet=Fleet(name, payload=10), load=1, travel=2, unload=1, **ports)

    east, west = route("east"), route("west")
    cargoes = [
        Cargo(f"{way.name}{n}", 10, [way], deadline=7) for way in (east, west) for n in (1, 2)
    ]
    cargoes += [Cargo("hasty", 10, [east], deadline=3), Cargo("easy", 10, [east, west])]
    conflicts = check_deployment(cargoes)
    blamed = [sorted(c.name for c in each.culprits if c.kind == "deadline") for each in conflicts]
    assert sorted(blamed) == [["east1", "east2"], ["hasty"], ["west1", "west2"]]
    assert all(cargo.plan is None for cargo in cargoes)


@pytest.fixture
def airlift():
    plan = Plan()
    for name, origin, destination, release in (
        ("in", "A", "B", 0),
        ("early", "B", "C", 3),
        ("late", "B", "C", 7),
        ("other", "D", "C", 1),
    ):
        plan.add(Mission(name, origin, destination, release=release, duration=2, litters=2))
    beds = {"B": Resource("beds", 2)}
    for name, origin, wait in (("frail", "A", 2), ("sturdy", "A", 9), ("elsewhere", "D", 0)):
        add_patient(plan, Patient(name, origin, "C", longest_wait=wait, due=0), beds)
    plan.schedule(objective=Objective(tardiness=1)).apply()
    return plan


def test_a_delay_touches_only_the_patients_on_that_mission(airlift):
    repair = airlift.repair(MissionDelayed("early", 4))
    assert repair.moves
    assert not [move for move in repair.moves if "elsewhere" in move.activity.name]
    repair.apply()
    assert airlift["frail"].eft == 6


def test_a_patient_who_cannot_wait_for_the_next_mission_is_a_conflict(airlift):
    with pytest.raises(Conflict, match="frail via in: stay at B lasts"):
        airlift.repair(MissionCancelled("early"))


def test_a_patient_who_is_under_way_is_rerouted_from_where_they_are(airlift):
    airlift.remove(airlift["frail"])
    repair = airlift.repair(MissionCancelled("early"), now=3)
    assert [move.to.name for move in repair.moves] == ["sturdy via in+late"]
    repair.apply()
    assert airlift["sturdy via in: stay at B"].scheduled == (2, 7)
    with pytest.raises(UsageError, match="counts as gone"):
        airlift.repair(MissionDelayed("in", 5))
