"""A building site, in days: the concrete comes late, and the hired crane cannot wait."""

import attrs

from ozone import Conflict, Plan, Resource, Task


@attrs.define
class Pour(Task):
    """A day for each 20 cubic metres."""

    volume: int

    def __attrs_post_init__(self) -> None:
        self.duration = -(-self.volume // 20)


plan = Plan()
crane = plan.add(Resource("crane", unavailable=[(18, 25)]))
pour = plan.add(Pour("pour slab", volume=35, release=3))
steel = plan.add(Task("erect steel", duration=4, uses={crane: 1}))
roof = plan.add(Task("fit roof", duration=3, deadline=28))
pour.link(steel, lower=7, name="slab cures")
steel.link(roof)
print(f"The roof can be on by day {roof.eft}, if the pour starts by day {pour.lst}.\n")

print("The concrete now comes on day 6.")
try:
    pour.release = 6
except Conflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")
    faster_mix = next(fix for fix in conflict.fixes if fix.name == "slab cures")
    faster_mix.apply()

print(
    f"\nWith a faster mix the steel goes up on day {steel.est}, and the roof is on by {roof.eft}."
)
