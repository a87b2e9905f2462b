"""Applying events to a draft of the plan, and finding what they touch."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from conflicts import FileError, SolutionStructureConflict, UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity, Connective
from ozone.plans.editor import Edit
from ozone.plans.home import Home
from ozone.repair.events import Actual, Event
from ozone.repair.timing import Span, Timing, with_nodes
from ozone.resources.resource import Resource
from relations import Relation


class Disturbance:
    """`old` and `timing` are the leaves' times before and after the events."""

    def __init__(self, home: Home, events: Sequence[Event], now: int, edits: list[Edit]) -> None:
        self.home, self.now = home, now
        self.contents, self.supply = home.contents, home.editor.network.supply
        self.old = self._scheduled_leaves()
        self.old_parent = dict(self.contents.parent)
        self.old_taken = with_nodes(self.old, self.old_parent) if self.old_parent else set()
        self.touched: dict[Any, Event | None] = {}  # activities, each with the event that did it
        self.resized: set[Activity] = set()  # have a new duration
        self.actuals: dict[Activity, Actual] = {}
        impasses = []
        for index, event in enumerate(events):
            try:
                self._apply(event, f"events[{index}]", edits)
            except SolutionStructureConflict as conflict:
                impasses.append(conflict)  # unless a later event cancels more
        for impasse in impasses:
            if all(each.subject is None or each.subject in home.plan for each in impasse.culprits):
                raise impasse
        spans = self._scheduled_leaves()
        self.actuals = {leaf: event for leaf, event in self.actuals.items() if leaf in spans}
        taken = self.old_taken
        if self.contents.parent and spans.keys() != self.old.keys():
            taken = with_nodes(spans, self.contents.parent)
        self.timing = Timing(self.contents, spans, taken)
        self.touched = {each: event for each, event in self.touched.items() if each._home is home}
        self.loose = self._find_loose()

    def _scheduled_leaves(self) -> dict[Any, Span]:
        spans = dict(self.supply.held)
        for node in spans.keys() & self.contents.children.keys() if self.contents.children else ():
            del spans[node]
        return spans

    def _apply(self, event: Event, place: str, edits: list[Edit]) -> None:
        if not isinstance(event, Event):
            raise UsageError(f"{quoted(event)} is no event", place)
        before = {each: _terms(each) for each in self.contents.resources.values()}
        first = len(edits)
        try:
            if isinstance(event, Actual):
                event = event.after(self.actuals.get(event.leaf(self.home.plan)))
            event.apply(self.home.plan, self.now)
            self.home.follow_rules(self.home.editor.run)
        except FileError:
            raise
        except UsageError as error:
            raise type(error)(error.cause, place) from None
        if isinstance(event, Actual):
            leaf = event.leaf(self.home.plan)
            self.actuals[leaf] = self.touched[leaf] = event
        for edit in edits[first:]:
            element, *rest = (each for each in edit.args if each is not self.home)
            if rest and isinstance(rest[0], dict) and "duration" in rest[0]:
                self.resized.add(element)
            self.touched.update(dict.fromkeys(self._concerned(element, before), event))

    def _concerned(self, element: Any, before: dict[Resource, Any]) -> Iterable[Activity]:
        if isinstance(element, Activity):
            while element is not None and element._home is not self.home:
                element = self.old_parent.get(element)
            return [element] if element else []
        if not isinstance(element, Relation | Resource):
            return self.contents.top_level  # a setting of the whole plan
        if element._home is not self.home:
            return []
        if isinstance(element, Relation):
            return element.ends
        ledger = self.supply.ledger(element)
        closed, terms = before.get(element, ((), None))
        spans = (
            set(element.unavailable) - set(closed)
            if terms == _terms(element)[1]
            else [(self.now, None)]
        )
        return [
            user
            for span in sorted(spans, key=str)
            for user in self.supply.held_during(ledger, *span)
        ]

    def _find_loose(self) -> list[Any]:
        """The outermost nodes that must take place, and have no times under them."""
        contents, timing = self.contents, self.timing
        if len(timing.spans) == len(contents.activities):
            return []
        wholes = (
            node
            for node in timing.taken & contents.children.keys()
            if node.connective is Connective.AND
        )
        loose = [
            each
            for members in (contents.top_level, *map(contents.children.__getitem__, wholes))
            for each in members
            if each not in timing.spans and each not in timing.taken
        ]
        return sorted(loose, key=lambda each: each._serial)

    def has_started(self, leaf: Activity) -> bool:
        if actual := self.actuals.get(leaf):
            return (actual.start, actual.finish) != (None, None)
        span = self.timing.spans.get(leaf)
        return span is not None and span[0] < self.now

    def has_finished(self, leaf: Any) -> bool:
        if (actual := self.actuals.get(leaf)) and actual.finish is not None:
            return True
        # What was to end just now may still go on, if its duration allows.
        return (
            self.has_started(leaf)
            and leaf.scheduled[1] + (leaf.min_duration != leaf.max_duration) <= self.now
        )

    def is_fixed(self, leaf: Any) -> bool:
        """Whether its start is beyond repair."""
        return self.has_started(leaf) or (leaf in self.timing.spans and leaf.pinned)

    def old_start(self, node: Activity) -> int | None:
        """Cancelled leaves count too."""
        if node in self.old or node not in self.old_taken:
            return self.old[node][0] if node in self.old else None
        starts = [self.old[each][0] for each in node.walk() if each in self.old]
        starts += [self.old[each][0] for each in self._cancelled if node in self._old_line(each)]
        return min(starts)

    @cached_property
    def _cancelled(self) -> list[Activity]:
        return [each for each in self.old.keys() - self.timing.spans.keys() if not each._home]

    def _old_line(self, node: Activity) -> Iterator[Activity]:
        while node in self.old_parent:
            node = self.old_parent[node]
            yield node

    def cause(self, activity: Activity) -> Event | None:
        line = (activity, *activity.ancestors())
        return next((self.touched[each] for each in line if each in self.touched), None)


def _terms(resource: Resource) -> tuple[Any, Any]:
    return resource.unavailable, (
        resource.capacity,
        resource.consumable,
        resource._setups,
        resource.calendar,
    )
