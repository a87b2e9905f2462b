"""A spare turbine, in days: a deadline rules out the ship, and then the flight slips."""

from ozone import Conflict, Connective, Plan, Task

plan = Plan()
pack = plan.add(Task("pack", duration=2))
carry = plan.add(Task("carry", connective=Connective.OR))
flight = plan.add(Task("flight", duration=1, release=5), carry)
voyage = plan.add(Task("voyage", duration=12), carry)
install = plan.add(Task("install", duration=3))
pack.link(carry)
carry.link(install)

install.deadline = 15
print(plan.why(voyage), "", sep="\n")

print("The next flight with room is on day 16.")
try:
    flight.release = 16
except Conflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")
    next(fix for fix in conflict.fixes if fix.kind == "deadline").apply()

way = next(each for each in (flight, voyage) if each.possible)
print(f"\nWith the deadline on day {install.deadline}, the turbine goes on the {way.name}.")
