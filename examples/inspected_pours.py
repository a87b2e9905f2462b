"""A rule on a live plan: each pour is inspected within two days. It conflicts, and is repaired."""

import attrs

from ozone import Conflict, Plan, Resource, Task
from ozone.datalog import Program, asserted
from ozone.repair import Outage

POLICY = "begin(I) - end(P) in [0, 2] :- pour(P), slab(S, P), inspection(I), slab(S, I)."


@attrs.define
class Pour(Task):
    slab: str = asserted()


@attrs.define
class Inspection(Task):
    slab: str = asserted()


plan = Plan()
rules = plan.enforce(Program(POLICY, "site policy"))
mixer, inspector = Resource("mixer"), Resource("inspector")
for slab in ("east", "west"):
    plan.add(Pour(f"pour {slab}", duration=3, slab=slab, uses={mixer: 1}))
    plan.add(Inspection(f"inspect {slab}", duration=1, slab=slab, uses={inspector: 1}))
plan["pour east"].link(plan["pour west"])
print(rules.why(rules.relations[0]), end="\n\n")

plan.schedule(iterations=1, workers=1).apply()
try:
    inspector.unavailable = [(6, 10)]
except Conflict:
    print("The inspector is away from day 6 to 10, so the schedule needs repair.")
try:
    plan.repair(Outage(inspector, 6, 10), now=4)
except Conflict as conflict:
    print("\nHeard on day 4, it is too late:", conflict, sep="\n")

repair = plan.repair(Outage(inspector, 6, 10), now=2)
print("\nHeard on day 2:", repair, sep="\n")
repair.apply()
print("Violations:", len(rules.program.check(plan)))
