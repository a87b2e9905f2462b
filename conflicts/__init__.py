"""What Ozone raises: conflicts with their culprits and fixes, and errors of use."""

from conflicts.culprits import Culprit, Fix
from conflicts.errors import FileError, LimitReached, OzoneError, UnknownName, UsageError
from conflicts.tree import (
    Conflict,
    CyclicActivityGraph,
    DisconnectedSubgraphs,
    QualitativeConflict,
    ResourceUnavailability,
    RuleConflict,
    SolutionStructureConflict,
    TBPConflict,
    TimeBoundViolation,
    TimeConflict,
)

__all__ = [
    "Conflict",
    "Culprit",
    "CyclicActivityGraph",
    "DisconnectedSubgraphs",
    "FileError",
    "Fix",
    "LimitReached",
    "OzoneError",
    "QualitativeConflict",
    "ResourceUnavailability",
    "RuleConflict",
    "SolutionStructureConflict",
    "TBPConflict",
    "TimeBoundViolation",
    "TimeConflict",
    "UnknownName",
    "UsageError",
]
