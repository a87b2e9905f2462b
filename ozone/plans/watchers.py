"""Telling activities that override `on_bounds_changed` when their bounds have."""

from typing import TYPE_CHECKING, Any

from ozone.activities.activity import Activity
from ozone.activities.bounds import Bounds
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.kernel.layout import WATCHED
from ozone.network.constraints import overrides
from ozone.network.network import Savepoint

if TYPE_CHECKING:
    from ozone.plans.editor import Editor


def is_watcher(activity: Activity) -> bool:
    return overrides(type(activity), MonotonicTBPMixin, "on_bounds_changed")


class Watchers:
    def __init__(self, editor: "Editor") -> None:
        self.editor = editor
        self.network = editor.network
        self._told: dict[Any, Bounds] = {}
        self._new: dict[Any, None] = dict.fromkeys(filter(is_watcher, self.network.interval))
        self._owed: dict[Any, None] = {}  # told of bounds that were then undone
        self._verdicts = -1

    def join(self, activity: Activity) -> bool:
        if watches := is_watcher(activity):
            self.network.journal.put(self._new, activity, None)
        return watches

    def leave(self, activity: Activity) -> None:
        self.network.journal.drop(self._new, activity)
        self.network.journal.drop(self._told, activity)

    def meet(self) -> None:
        """An activity's first bounds are no change."""
        journal = self.network.journal
        if self._new:
            for activity in self._new:
                journal.put(self._told, activity, self.network.bounds(activity))
            journal.assign(self, "_new", {})

    def notify(self, since: Savepoint | None) -> None:
        if not self._told:
            return
        network, kernel = self.network, self.network.kernel
        candidates, self._owed = self._owed, {}
        if self._verdicts != kernel.verdicts():
            candidates = dict.fromkeys(self._told)
            if since:
                network.journal.assign(self, "_verdicts", kernel.verdicts())
        elif since:
            moved = kernel.moved(since[1][0], WATCHED)
            candidates.update(dict.fromkeys(map(network.activity_at, moved)))
        self.editor.consulting = network
        try:
            for activity in candidates:
                before = self._told.get(activity)
                if before and before != (now := network.bounds(activity)):
                    network.journal.record(self._owe, activity)
                    self._told[activity] = now
                    activity.on_bounds_changed(before)
        finally:
            self.editor.consulting = None

    def _owe(self, activity: Activity) -> None:
        self._owed[activity] = None
