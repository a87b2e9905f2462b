"""Huber's case 5, as we imagine it: many orders of the work make sense, and few fit the shift."""

from pathlib import Path

from ozone import Conflict, load

plan = load(Path(__file__).with_suffix(".sit"))
shift = plan["shift"]


def report() -> None:
    net = plan.net()
    (untimed, timed), best = net.count(), net.best()
    assert best
    assert best.times
    print(f"Ending by {shift.deadline} leaves {timed} of {untimed} scenarios.")
    print("The best has the axle", "ahead of" if best.worth else "behind", "the cam:")
    for machine in ("turn", "grind"):
        work = sorted((span, name) for name, span in best.times.items() if name.startswith(machine))
        print(" ", ", ".join(f"{name} {start}-{end}" for (start, end), name in work))


report()

print("\nThe shift is cut to 10 hours.")
try:
    shift.deadline = 10
except Conflict as conflict:
    fix = next(fix for fix in conflict.fixes if fix.kind == "deadline")
    print(conflict, "", fix, sep="\n")
    fix.apply()

report()
