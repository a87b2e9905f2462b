"""The ready-made activity."""

import attrs

from ozone.activities.activity import Activity
from ozone.activities.assertion import AssertionMixin
from ozone.activities.disjunctive import DisjunctiveMixin
from ozone.activities.granular import GranularMixin
from ozone.activities.qualitative import QualitativeMixin
from ozone.activities.user import ResourceUserMixin


@attrs.define(slots=False)
class Task(
    ResourceUserMixin, GranularMixin, QualitativeMixin, DisjunctiveMixin, AssertionMixin, Activity
):
    """It has every mixin but the TIU's. Files are read into these."""
