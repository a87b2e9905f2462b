"""What a plan holds, and how it is linked.

The links live here, not on the activities, so that pickling a long chain never goes deep.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import count
from operator import attrgetter
from typing import Any, TypeVar

from conflicts import UnknownName, UsageError
from conflicts.wording import quoted, suggestion
from ozone.activities.activity import Activity
from ozone.network.journal import Journal
from ozone.resources.resource import Resource
from relations import Relation
from relations.element import Element

E = TypeVar("E", bound=Element)

serial_of = attrgetter("_serial")


class Contents:
    """Every list is in the order of adding, which undoing restores."""

    def __init__(self) -> None:
        self.activities: dict[str, Activity] = {}
        self.resources: dict[str, Resource] = {}
        self.named_relations: dict[str, Relation] = {}
        self.top_level: list[Activity] = []
        self.parent: dict[Activity, Activity] = {}
        self.children: dict[Activity, list[Activity]] = {}
        self.relations: list[Relation] = []
        self.relations_of: dict[Activity, list[Relation]] = {}
        self.added = 0

    def walk(self) -> Iterator[Activity]:
        """Every activity, each followed by what is under it."""
        todo = self.top_level[::-1]
        while todo:
            activity = todo.pop()
            yield activity
            todo += reversed(self.children.get(activity, ()))

    def admit(self, journal: Journal, home: Any, element: Any, parent: Activity | None) -> None:
        self._check_name(element, element._name)
        self.added += 1
        journal.record(self._take_out, element)
        self._put_in(element, home, self.added, parent)

    def expel(self, journal: Journal, element: Any) -> None:
        # Outside the plan its settings change unrecorded, so undoing must put them back too.
        for setting in element._settings.values():
            journal.record(setattr, element, setting.field, getattr(element, setting.field))
        parent = self.parent.get(element)
        journal.record(self._put_in, element, element._home, element._serial, parent)
        self._take_out(element)

    def _put_in(self, element: Any, home: Any, serial: int, parent: Activity | None) -> None:
        element._home, element._serial = home, serial
        if element._name is not None:
            self._index_of(element)[element._name] = element
        if isinstance(element, Relation):
            _insert(self.relations, element)
            for end in element.ends:
                _insert(self.relations_of.setdefault(end, []), element)
        elif parent is not None:
            self.parent[element] = parent
            _insert(self.children.setdefault(parent, []), element)
        elif isinstance(element, Activity):
            _insert(self.top_level, element)

    def _take_out(self, element: Any) -> None:
        if element._home is None:
            return
        self._index_of(element).pop(element._name, None)
        if isinstance(element, Relation):
            _discard(self.relations, element)
            for end in element.ends:
                _discard_under(self.relations_of, end, element)
        elif element in self.parent:
            _discard_under(self.children, self.parent.pop(element), element)
        elif isinstance(element, Activity):
            _discard(self.top_level, element)
        element._home = None

    def rename(self, journal: Journal, element: Any, name: str | None) -> None:
        if name != element._name:
            self._check_name(element, name)
            journal.drop(self._index_of(element), element._name)
            if name is not None:
                journal.put(self._index_of(element), name, element)
            journal.assign(element, "_name", name)

    def name_relation(self, journal: Journal, relation: Relation) -> str:
        """Give a relation its default name, numbered after its older twins."""
        ends = (self.relations_of[relation.source], self.relations_of[relation.target])
        default = relation.default_name()
        numbered = (f"{default} ({number})" if number > 1 else default for number in count(1))
        for twin in min(ends, key=len):
            if twin._name is None and twin.default_name() == default:
                name = next(name for name in numbered if name not in self.named_relations)
                self.rename(journal, twin, name)
        return str(relation.name)

    def _index_of(self, element: Element) -> dict[str, Any]:
        if isinstance(element, Relation):
            return self.named_relations
        return self.activities if isinstance(element, Activity) else self.resources

    def _check_name(self, element: Element, name: str | None) -> None:
        if name in self._index_of(element):
            noun = "an activity" if isinstance(element, Activity) else "a resource"
            noun = "a relation" if isinstance(element, Relation) else noun
            raise UsageError(f"the plan already has {noun} named {quoted(name)}", repr(element))


def find(index: dict[str, E], name: str, noun: str) -> E:
    if not isinstance(name, str) or name not in index:
        titled = (key for key, each in index.items() if name and getattr(each, "title", 0) == name)
        key = next(titled, None)
        hint = f"; that is the title of {quoted(key)}" if key else suggestion(name, index)
        raise UnknownName(f"there is no {noun} named {quoted(name)}{hint}")
    return index[name]


def _insert(roster: list[E], element: E) -> None:
    if not roster or roster[-1]._serial < element._serial:
        roster.append(element)
    elif roster[bisect_left(roster, element._serial, key=serial_of)] is not element:
        insort(roster, element, key=serial_of)


def _discard(roster: list[E], element: E) -> None:
    at = bisect_left(roster, element._serial, key=serial_of)
    if at < len(roster) and roster[at] is element:
        del roster[at]


def _discard_under(rosters: dict[Activity, list[E]], owner: Activity, element: E) -> None:
    _discard(rosters.get(owner, []), element)
    if not rosters.get(owner):
        rosters.pop(owner, None)
