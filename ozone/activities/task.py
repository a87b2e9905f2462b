"""The ready-made activity."""

import attrs

from ozone.activities.activity import Activity
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.user import ResourceUserMixin


@attrs.define(slots=False)
class Task(ResourceUserMixin, MonotonicTBPMixin, Activity):
    """An activity with live bounds and demands. A plan file is read into these."""
