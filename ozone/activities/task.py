"""The ready-made activity."""

import attrs

from ozone.activities.activity import Activity
from ozone.activities.granular import GranularMixin
from ozone.activities.qualitative import QualitativeMixin
from ozone.activities.user import ResourceUserMixin


@attrs.define(slots=False)
class Task(ResourceUserMixin, GranularMixin, QualitativeMixin, Activity):
    """It has bounds, calendars, demands and qualitative relations. Files are read into these."""
