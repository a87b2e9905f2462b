"""A bakery, in minutes: the oven is loaded on the half hour, and dough cannot wait for long."""

from math import inf

from ozone import Activity, Conflict, Direction, MonotonicTBPMixin, Plan


class Step(MonotonicTBPMixin, Activity):
    pass


class Bake(Step):
    def compute_start(self, time: float, direction: Direction) -> float:
        if time == inf:
            return time
        return time + -time % 30 if direction is Direction.FORWARD else time - time % 30


plan = Plan()
mix = plan.add(Step("mix", duration=15))
proof = plan.add(Step("proof", duration=(50, 60)))
bake = plan.add(Bake("bake", duration=35))
mix.link(proof, upper=0)
proof.link(bake, upper=5, name="straight into the oven")
print(f"The first loaves are out at {bake.eft}.", plan.why(mix), "", sep="\n")

print("The baker wants to mix at 0.")
try:
    mix.schedule(0)
except Conflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")
    next(fix for fix in conflict.fixes if fix.kind == "scheduled").apply()

print(f"\nThe baker mixes at {mix.est}, and bakes at {bake.est}.")
