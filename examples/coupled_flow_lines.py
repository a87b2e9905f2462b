"""Huber's case 4, as we imagine it: two flow lines feed one assembly station, just in time.

The TIP report gives only the idea and the size, 12 intervals. The engineers first agree on what
comes before what. Durations, in minutes, come later.
"""

from ozone import Conflict, Plan, QualitativeConflict, Task

STATIONS = "weld", "paint", "cut", "sew", "fit"

plan = Plan()
shift, cleaning = plan.add(Task("shift")), plan.add(Task("cleaning"))
first, second = ({name: plan.add(Task(f"{name} {n}")) for name in STATIONS} for n in (1, 2))
shift.enclose(cleaning, *first.values(), *second.values())
for chair in (first, second):
    chair["weld"].relate(chair["paint"], "meets")  # the line for frames
    chair["cut"].relate(chair["sew"], "meets")  # the line for covers
    for last in ("paint", "sew"):
        chair[last].relate(chair["fit"], "meets", name=f"no stock after {chair[last].name}")
for name in STATIONS:
    first[name].relate(second[name], "b m mi bi", name=f"one {name} at a time")
cleaning.relate(first["paint"], "after met_by", name="cleaning after the first colour")
cleaning.relate(second["paint"], "before meets", name="cleaning before the second")

print("No order was given for sewing, yet it follows:", *first["sew"].relation_to(second["sew"]))
print("Painting to sewing:", *first["paint"].relation_to(first["sew"]))

print("\nThe cleaner would like to be done before the first cover is sewn.")
try:
    cleaning.relate(first["sew"], "before meets", name="early cleaning")
except QualitativeConflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")

print("\nThe cleaner gives way. The durations arrive, and the shift is to end by 100.")
cleaning.duration = 15
for chair in (first, second):
    for name, minutes in zip(STATIONS, (20, 25, 10, 30, 15), strict=True):
        chair[name].duration = minutes
try:
    shift.deadline = 100
except Conflict as conflict:
    fix = next(fix for fix in conflict.fixes if fix.kind == "deadline")
    print(conflict, "", fix, "", sep="\n")
    fix.apply()

times = plan.solve()
for chair in (first, second):
    print(", ".join("{} {}-{}".format(each.name, *times[each]) for each in chair.values()))
