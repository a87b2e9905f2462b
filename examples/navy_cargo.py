"""Schwalb's cargo problem, in days: as worded it has no solution, and with more time it has."""

from datetime import datetime

from ozone import Before, Clock, Conflict, Plan, SameEnd, StartToEnd, Task

plan = Plan(clock=Clock(datetime(2027, 3, 1), "day"))
# Each leg goes by air or on the ground.
east = plan.add(Task("New York to Chicago", duration=[(1, 2), (10, 11)]))
west = plan.add(Task("Chicago to Los Angeles", duration=[(3, 4), (13, 15)]))
other = plan.add(Task("air force cargo", duration=[(3, 5), (7, 9)]))
east.update(release="2027-03-07", start_by="2027-03-07")
other.update(release="2027-03-17", start_by="2027-03-20")
east.link(west, upper=0, name="straight on")
east.relate(other, "before meets after met_by", name="one terminal")

try:
    east.link(west, StartToEnd, 8, 10, name="transit")
except Conflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")

print("\nWith 8 to 14 days in transit instead:")
east.link(west, StartToEnd, 8, 14, name="transit")
print("  days in transit:", plan.minimal(east, west, kind=StartToEnd)[east.name, west.name])
print("  days to Chicago:", plan.minimal(east, east, kind=StartToEnd)[east.name, east.name])
print("  can it arrive before the other cargo leaves?", bool(plan.can(Before(west, other))))
verdict = plan.must(SameEnd(west, other))
print("  must it arrive first?", bool(verdict))
for activity, (start, finish) in (verdict.example or {}).items():
    print(f"    {activity.name}: March {start + 1} to {finish + 1}")
