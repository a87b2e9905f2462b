import sys
from concurrent.futures import ThreadPoolExecutor

from ozone import Clock, Plan, SameStart, Task
from ozone.calendars import Calendar, convert, ruler


def dates(clock, calendar, years):
    plan = Plan(clock=clock, calendar=calendar)
    a, b, c = (plan.add(Task(name, duration=8 * years)) for name in "abc")
    a.link(b, SameStart, 250 * years, unit="business_day")
    c.relate(b, "after met_by overlapped_by")
    lags = convert(clock, (years, years), "month", "business_day")
    return [each.bounds for each in plan], lags, plan.schedule(workers=1, iterations=1).makespan


def test_plans_on_different_threads_share_their_calendars_safely():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for day in range(1, 2):
            terms = Clock(f"2027-02-{day:02}", zone="Europe/Rome"), Calendar("office", "9-17")
            with ThreadPoolExecutor(4) as pool:
                jobs = [pool.submit(dates, *terms, years) for years in range(1, 9)]
            ruler.ruler_for.cache_clear()
            assert [job.result() for job in jobs] == [dates(*terms, years) for years in range(1, 9)]
    finally:
        sys.setswitchinterval(interval)
