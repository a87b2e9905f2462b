"""A plan as tokens and facts."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from conflicts.wording import quoted
from ozone.activities.assertion import AssertionMixin
from ozone.datalog.syntax import Fact, Place
from ozone.datalog.values import Term, spelt

BUILT_IN = ("activity", "uses", "part_of")


class Assertions:
    """`facts` are those of the `wanted` predicates, and `offered` the names of all."""

    def __init__(self, activities: Iterable[Any], wanted: Collection[str]) -> None:
        self.activities: dict[str, Any] = {
            each.name: each for each in activities if isinstance(each, AssertionMixin)
        }
        self.offered = set(BUILT_IN)
        self.facts: list[Fact] = []
        for token, activity in self.activities.items():
            for name, args in _said_of(activity):
                self.offered.add(name)
                if name in wanted:
                    place = Place(f"the activity {quoted(token)}", 0, 0)
                    self.facts.append(
                        Fact(name, (*args, token), place, spelt(Term(name, (*args, token))))
                    )


def _said_of(activity: Any) -> Iterator[tuple[str, tuple[Any, ...]]]:
    yield "activity", ()
    for resource in getattr(activity, "uses", None) or ():
        yield "uses", (resource.name,)
    for child in activity.children:
        yield "part_of", (child.name,)
    for name, rows in activity.assertions().items():
        yield from ((name, args) for args in rows)
