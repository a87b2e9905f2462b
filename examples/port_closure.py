"""A deployment by air and sea is checked, mended and scheduled. Then a port closes."""

from domains.transport import Cargo, Fleet, Port, PortClosure, Route, add_cargo, check_deployment
from ozone import Conflict, Objective, Plan

aircraft, ships = Fleet("aircraft", 2, payload=50), Fleet("ships", 2, payload=1000)
base, airfield = Port("base", 2), Port("airfield", 2)
docks, harbour = Port("docks"), Port("harbour")
air = Route(
    name="air",
    fleet=aircraft,
    origin=base,
    destination=airfield,
    load=1,
    travel=1,
    unload=1,
    cost=20,
)
sea = Route(
    name="sea", fleet=ships, origin=docks, destination=harbour, load=2, travel=8, unload=2, cost=5
)

cargoes = [
    Cargo("trucks", 900, [air, sea], deadline=10),
    Cargo("hospital", 100, [air, sea], deadline=4),
    Cargo("radar", 80, [air, sea], deadline=5),
    Cargo("rations", 50, [air, sea], release=2, finish_after=12, deadline=16),
]
for conflict in check_deployment(cargoes):
    print(f"{conflict}\n{conflict.fixes[0]}\n")

cargoes[0].deadline, cargoes[2].deadline = 25, 6
print(f"With two deadlines moved there are {len(check_deployment(cargoes))} conflicts.")
plan = Plan()
for cargo in cargoes:
    add_cargo(plan, cargo)
schedule = plan.schedule(objective=Objective(cost=10, makespan=1), workers=1)
schedule.apply()
for activity, (start, finish) in schedule.items():
    if isinstance(activity.parent, Cargo):
        print(f"  {activity.name}: {start} to {finish}")

print("\nThe harbour closes. As a plain edit, that is refused:")
try:
    harbour.unavailable = [(9, 18)]
except Conflict as conflict:
    print(conflict)

repair = plan.repair(PortClosure(harbour, 9, 18), now=1, workers=1)
print(f"\n{repair}")
repair.apply()
