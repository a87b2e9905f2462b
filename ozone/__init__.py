"""Ozone: scheduling with live time bounds, and conflicts that explain themselves."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import ozone.shadows  # noqa: F401
from conflicts import (
    Conflict,
    Culprit,
    CyclicActivityGraph,
    DisconnectedSubgraphs,
    FileError,
    Fix,
    LimitReached,
    OzoneError,
    QualitativeConflict,
    ResourceUnavailability,
    RuleConflict,
    SolutionStructureConflict,
    TBPConflict,
    TimeBoundViolation,
    TimeConflict,
    UsageError,
)
from ozone.activities.activity import Activity, Connective
from ozone.activities.assertion import AssertionMixin
from ozone.activities.bounds import Direction, EarliestLatestMixin
from ozone.activities.disjunctive import DisjunctiveMixin
from ozone.activities.granular import GranularMixin
from ozone.activities.owner import RelationOwnerMixin
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.qualitative import QualitativeMixin, TIUMixin
from ozone.activities.task import Task
from ozone.activities.user import ResourceUserMixin
from ozone.plans.plan import Plan
from ozone.resources.resource import Resource
from relations import Before, Point, Relation, SameEnd, SameStart, Separation, StartToEnd

if TYPE_CHECKING:
    from ozone.files.formats import load, save
    from ozone.scheduling.objective import Objective
    from relations.clock import Clock

# These bring in parsers and searches, which a program that only edits a plan never needs.
_ON_FIRST_USE = {
    "Clock": "relations.clock",
    "Objective": "ozone.scheduling.objective",
    "load": "ozone.files.formats",
    "save": "ozone.files.formats",
}

__all__ = [
    "Activity",
    "AssertionMixin",
    "Before",
    "Clock",
    "Conflict",
    "Connective",
    "Culprit",
    "CyclicActivityGraph",
    "Direction",
    "DisconnectedSubgraphs",
    "DisjunctiveMixin",
    "EarliestLatestMixin",
    "FileError",
    "Fix",
    "GranularMixin",
    "LimitReached",
    "MonotonicTBPMixin",
    "Objective",
    "OzoneError",
    "Plan",
    "Point",
    "QualitativeConflict",
    "QualitativeMixin",
    "Relation",
    "RelationOwnerMixin",
    "Resource",
    "ResourceUnavailability",
    "ResourceUserMixin",
    "RuleConflict",
    "SameEnd",
    "SameStart",
    "Separation",
    "SolutionStructureConflict",
    "StartToEnd",
    "TBPConflict",
    "TIUMixin",
    "Task",
    "TimeBoundViolation",
    "TimeConflict",
    "UsageError",
    "load",
    "save",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'ozone' has no attribute {name!r}")
        return getattr(import_module(_ON_FIRST_USE[name]), name)
