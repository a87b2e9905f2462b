"""Granularities and working calendars on a plan. Start from `Clock` and `GranularMixin`."""

from ozone.calendars.conversion import convert
from ozone.calendars.counting import WorkingTime, add_work, granules_between, work_between
from ozone.calendars.ics import closures_in
from relations.calendars import Calendar, Closed, Open
from relations.granularities import Granularity

__all__ = [
    "Calendar",
    "Closed",
    "Granularity",
    "Open",
    "WorkingTime",
    "add_work",
    "closures_in",
    "convert",
    "granules_between",
    "work_between",
]
