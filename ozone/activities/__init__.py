"""Activities, and the mixins that give them times, relations and resources."""

from ozone.activities.bounds import Bounds, Status

__all__ = ["Bounds", "Status"]
