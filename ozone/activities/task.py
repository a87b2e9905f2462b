"""The ready-made activity."""

import attrs

from ozone.activities.activity import Activity
from ozone.activities.disjunctive import DisjunctiveMixin
from ozone.activities.granular import GranularMixin
from ozone.activities.qualitative import QualitativeMixin
from ozone.activities.user import ResourceUserMixin


@attrs.define(slots=False)
class Task(ResourceUserMixin, GranularMixin, QualitativeMixin, DisjunctiveMixin, Activity):
    """Bounds, calendars, demands, windows and qualitative relations. Files are read into these."""
