"""An order fits when it is counted in hours, and not in business days: Monday is a holiday."""

from datetime import datetime

from ozone import Clock, Conflict, Plan, SameStart, Task
from ozone.calendars import Calendar, Granularity, convert

office = Calendar("office hours", "09:00-17:00", holidays="US")
bank_day = Granularity("bank days", "day", during=Calendar("weekdays", "0-24", holidays="US"))

plan = Plan(clock=Clock("2027-01-11", "hour", "America/New_York"))
payment = plan.add(Task("payment", duration=0, release=datetime(2027, 1, 15, 14)))
shipment = plan.add(Task("shipment", duration=0, starts_in=office))
delivery = plan.add(
    Task("delivery", duration=0, starts_in=office, deadline=datetime(2027, 1, 19, 17))
)

least, most = convert(plan.clock, (1, 1), "business_day")
print(f"The next business day is {least} to {most} hours later. Counted so, the order fits:")
with plan.what_if():
    payment.link(shipment, SameStart, lower=least, upper=most)
    shipment.link(delivery, SameStart, lower=least, upper=most)
    print(f"  delivery on {delivery.est_at:%A at %H:%M}")

print("\nCounted in days, it does not:")
payment.link(shipment, SameStart, lower=1, upper=1, unit=bank_day, name="ships the next day")
try:
    shipment.link(delivery, SameStart, lower=1, upper=2, unit=bank_day, name="in transit")
except Conflict as conflict:
    print(conflict, "", *conflict.fixes, sep="\n")
    next(fix for fix in conflict.fixes if fix.kind == "deadline").apply()

print(f"\nWith the deadline moved, delivery is on {delivery.est_at:%A at %H:%M}.")
