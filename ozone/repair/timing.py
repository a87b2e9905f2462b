"""Which leaves take place and when, read without propagation."""

from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Any

from conflicts import LimitReached
from ozone.activities.activity import Activity
from ozone.network.constraints import hooks_of
from ozone.plans.contents import Contents
from relations.values import LARGEST

Span = tuple[int, int]
Changes = Mapping[Any, Span | None]  # by leaf; None for one that no longer takes place


def with_nodes(leaves: Iterable[Activity], parents: Mapping[Activity, Activity]) -> set[Activity]:
    """These and their ancestors, at the speed of set operations."""
    found = level = set(leaves)
    while level := set(map(parents.__getitem__, parents.keys() & level)) - found:
        found |= level
    return found


def binds_its_ends(node: Any) -> bool:
    """Whether a node's own start and finish matter. A release or deadline acts on each leaf."""
    settings = (
        "relations",
        "uses",
        "duration",
        "start_by",
        "finish_after",
        "scheduled",
        "starts_in",
        "finishes_in",
        "start_windows",
        "finish_windows",
    )
    stated = (getattr(node, name, None) for name in settings)
    return any(each or each == 0 for each in stated) or bool(hooks_of(type(node)))


class Timing:
    """The spans of the leaves, with some changes on top. `taken` also holds their ancestors."""

    def __init__(self, contents: Contents, spans: Mapping[Any, Span], taken: set[Activity]) -> None:
        self.contents = contents
        self.spans = spans
        self.taken = taken
        self.changes: dict[Any, Span | None] = {}
        self._also_taken: set[Activity] = set()
        self._end: list[int] = []  # of `spans`, once known; all timings over them share it
        self._hulls: dict[Activity, Span | None] = {}

    def with_changes(self, changes: Changes) -> "Timing":
        other = Timing(self.contents, self.spans, self.taken)
        other._end = self._end
        for leaf, span in {**self.changes, **changes}.items():
            other.set(leaf, span)
        return other

    def set(self, leaf: Activity, span: Span | None) -> None:
        self.changes[leaf] = span
        for node in leaf.ancestors() if self.contents.parent else ():
            self._hulls.pop(node, None)
            self._also_taken.add(node)

    def span(self, activity: Activity) -> Span | None:
        if activity not in self.contents.children:
            return self.changes[activity] if activity in self.changes else self.spans.get(activity)
        if activity not in self._hulls:
            self._hulls[activity] = hull(map(self.span, self.leaves(activity)))
        return self._hulls[activity]

    def leaves(self, node: Activity) -> Iterator[Any]:
        """Those that take place under a node, or the node itself."""
        children, todo = self.contents.children, [node]
        while todo:
            node = todo.pop()
            if node not in children:
                if self.span(node):
                    yield node
            elif node in self.taken or node in self._also_taken:
                todo += reversed(children[node])

    def takes_place(self, node: Activity) -> bool:
        return next(self.leaves(node), None) is not None

    def makespan(self) -> int:
        changes = self.changes
        last = max((span[1] for span in changes.values() if span), default=0)
        if not self._end:
            self._end.append(max(map(itemgetter(1), self.spans.values()), default=0))
        if last >= self._end[0] or all(
            self.spans.get(each, (0, 0))[1] < self._end[0] for each in changes
        ):
            return max(last, self._end[0])
        later = (
            span[1] for leaf, span in self.spans.items() if span[1] > last and leaf not in changes
        )
        return max(later, default=last)


def hull(spans: Iterable[Span | None]) -> Span | None:
    known = [span for span in spans if span]
    return (min(known)[0], max(finish for _, finish in known)) if known else None


def check_reach(leaf: Activity, span: Any) -> None:
    if isinstance(span, tuple) and any(isinstance(time, int) and time > LARGEST for time in span):
        raise LimitReached(
            f"{leaf.name} would finish after 2^53, the latest time that can be scheduled"
        )
