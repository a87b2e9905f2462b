"""Posting again what an edit elsewhere gave another meaning: working durations, and units."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ozone.network.constraints import Kind

if TYPE_CHECKING:
    from ozone.plans.home import Home

OF_THE_CALENDAR = {"calendar", "elapsed", "pauses", "uses"}


def after_change(home: "Home", activity: Any, names: Iterable[str]) -> None:
    if not OF_THE_CALENDAR.isdisjoint(names):
        calendars_changed(home, activity.walk() if "calendar" in names else [activity])
    if "duration" in names:
        shape_changed(home, activity)


def calendars_changed(home: "Home", activities: Iterable[Any]) -> None:
    for activity in activities:
        if getattr(activity, "_duration", None) is not None:
            home.post(Kind.DURATION, activity)
        _post_units(home, activity)


def shape_changed(home: "Home", activity: Any) -> None:
    """Whether a finish counts by its last tick depends on all that is under it."""
    for node in (activity, *activity.ancestors()):
        if getattr(node, "_finishes_in", None):
            home.post(Kind.FINISHES_IN, node)
        _post_units(home, node)


def children_changed(home: "Home", node: Any) -> None:
    # Only a leaf has working time.
    if (
        len(home.contents.children.get(node, ())) <= 1
        and getattr(node, "_duration", None) is not None
    ):
        home.post(Kind.DURATION, node)
    shape_changed(home, node)


def _post_units(home: "Home", activity: Any) -> None:
    for relation in home.contents.relations_of.get(activity, ()):
        if relation._unit:
            home.post(Kind.RELATION, relation)
