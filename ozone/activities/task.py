"""The ready-made activity."""

import attrs

from ozone.activities.activity import Activity
from ozone.activities.granular import GranularMixin
from ozone.activities.user import ResourceUserMixin


@attrs.define(slots=False)
class Task(ResourceUserMixin, GranularMixin, Activity):
    """An activity with live bounds, calendars and demands. A plan file is read into these."""
