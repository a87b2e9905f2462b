"""Repairing a schedule with little change: the events, the strategies and the result.

Start from `Plan.repair`.
"""

from ozone.activities.progress import Progress
from ozone.repair.events import (
    Actual,
    Add,
    Cancel,
    Edit,
    Event,
    NewDeadline,
    NewDuration,
    NewRelease,
    Outage,
)
from ozone.repair.moves import Move, Weights
from ozone.repair.result import Repair
from ozone.repair.situation import Situation
from ozone.repair.strategies import (
    STRATEGIES,
    ChangeAlternative,
    RelaxDeadline,
    ReorderNearby,
    ShiftRight,
    Strategy,
    UseSlack,
)
from relations.temporal import Excuse

__all__ = [
    "STRATEGIES",
    "Actual",
    "Add",
    "Cancel",
    "ChangeAlternative",
    "Edit",
    "Event",
    "Excuse",
    "Move",
    "NewDeadline",
    "NewDuration",
    "NewRelease",
    "Outage",
    "Progress",
    "RelaxDeadline",
    "ReorderNearby",
    "Repair",
    "ShiftRight",
    "Situation",
    "Strategy",
    "UseSlack",
    "Weights",
]
