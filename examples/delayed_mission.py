"""A flight is late, and then cancelled. Only the patients who need it are rerouted."""

from domains.medevac import (
    Itinerary,
    Mission,
    MissionCancelled,
    MissionDelayed,
    Patient,
    add_patient,
)
from ozone import Conflict, Objective, Plan, Resource

plan = Plan()
for name, origin, destination, release, hours, litters in (
    ("M1", "field", "staging", 2, 2, 3),
    ("M2", "staging", "hospital", 6, 5, 2),
    ("M3", "staging", "hospital", 9, 5, 3),
    ("M4", "field", "hospital", 8, 8, 2),
):
    plan.add(Mission(name, origin, destination, release=release, duration=hours, litters=litters))

beds = {"staging": Resource("beds at staging", 2)}
for name, longest_wait, due in (("burns", 3, 11), ("fracture", 8, 12), ("fever", 8, 20)):
    add_patient(plan, Patient(name, "field", "hospital", longest_wait=longest_wait, due=due), beds)


def show_itineraries() -> None:
    for patient in plan.top_level:
        if isinstance(patient, Patient):
            *_, way = (
                each for each in patient.walk() if isinstance(each, Itinerary) and each.possible
            )
            print(f"  {way.name}, in care at {patient.eft}")


plan.schedule(objective=Objective(tardiness=1), workers=1).apply()
show_itineraries()

print("\nM2 is two hours late. As a plain edit, that is refused:")
try:
    plan["M2"].update(release=8, start_by=8)
except Conflict as conflict:
    print(conflict)

for now, event in ((1, MissionDelayed("M2", 8)), (5, MissionCancelled("M2"))):
    repair = plan.repair(event, now, workers=1)
    print(f"\n{repair}")
    repair.apply()
    show_itineraries()
