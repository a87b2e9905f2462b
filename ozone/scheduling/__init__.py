"""Finding a schedule, and checking one. Start from `Plan.schedule`."""

from ozone.scheduling.schedule import Schedule

__all__ = ["Schedule"]
