"""A paint shop with setups and due dates. A machine breaks down, and then a rush order arrives."""

from domains.jobshop import Breakdown, Machine, Order, RushOrder, add_order
from ozone import Conflict, Objective, Plan

plan = Plan()
saw, new_saw = Machine("old saw"), Machine("new saw")
booth = Machine("booth", setups={"black": {"white": 3}, "white": {"black": 1}})
for name, colour, due, cutting, painting in (
    ("doors", "white", 9, 4, 4),
    ("shelves", "black", 20, 5, 3),
    ("frames", "white", 12, 6, 3),
    ("stools", "black", 24, 6, 4),
):
    routing = [{saw: cutting + 2, new_saw: cutting}, {booth: painting}]
    add_order(plan, Order(name, colour, due=due), routing)

schedule = plan.schedule(objective=Objective(tardiness=10, makespan=1), workers=1)
schedule.apply()
for machine in plan.resources:
    work = sorted(
        (times, each.name)
        for each, times in schedule.items()
        if machine in getattr(each, "uses", ())
    )
    print(f"{machine.name}:", ", ".join(f"{name} {start}-{end}" for (start, end), name in work))

print("\nThe new saw breaks down. As a plain edit, that is refused:")
try:
    new_saw.unavailable = [(4, 12)]
except Conflict as conflict:
    print(conflict)

repair = plan.repair(Breakdown(new_saw, 4, 12), now=4, workers=1)
print(f"\n{repair}")
repair.apply()

rush = Order("sign", "black", deadline=17)
repair = plan.repair(RushOrder(rush, [{saw: 2, new_saw: 1}, {booth: 2}]), now=6, workers=1)
print(f"\n{repair}")
repair.apply()
print(f"The sign is done at {rush.eft}.")
for missed in repair.schedule().missed_due_dates():
    print(f"{missed.activity.name} will be {missed.by} late.")
