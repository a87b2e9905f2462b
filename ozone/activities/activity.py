"""The plain activity: a name and a place in the hierarchy. It knows nothing of time."""

from collections.abc import Iterator
from enum import Enum
from typing import TYPE_CHECKING, Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from relations.element import Element, Setting
from relations.values import optional_text, text

if TYPE_CHECKING:
    from ozone.plans.home import Home
    from ozone.plans.plan import Plan


class Connective(Enum):
    AND = "and"  # starts with its first child and finishes with its last
    OR = "or"  # is exactly one of its children


def _known_connective(value: Any, what: str) -> Connective | None:
    if value is not None and not isinstance(value, Connective):
        raise UsageError(f"{what} must be Connective.AND or Connective.OR, not {quoted(value)}")
    return value


@attrs.define(slots=False)
class Activity(Element):
    """Something to be done. Give it a `connective` if it is to have children.

    A node that has no children yet behaves as a leaf. A `title` is for people, where the name is
    only a number; it need not be unique.
    """

    if TYPE_CHECKING:
        _home: "Home | None" = attrs.field(init=False)

    _name: str
    _connective: Connective | None = attrs.field(default=None, kw_only=True)
    _title: str | None = attrs.field(default=None, kw_only=True)

    name = Setting(text)
    title = Setting(optional_text)
    connective = Setting(_known_connective)

    @property
    def plan(self) -> "Plan | None":
        return self._home.plan if self._home else None

    @property
    def parent(self) -> "Activity | None":
        return self._home.contents.parent.get(self) if self._home else None

    @property
    def children(self) -> tuple["Activity", ...]:
        return tuple(self._home.contents.children.get(self, ())) if self._home else ()

    def ancestors(self) -> Iterator["Activity"]:
        """The parent, its parent, and so on."""
        node = self.parent
        while node is not None:
            yield node
            node = node.parent

    def walk(self) -> Iterator["Activity"]:
        """This activity and everything under it, each before its children."""
        todo = [self]
        while todo:
            node = todo.pop()
            yield node
            todo += reversed(node.children)

    def _at_home(self) -> "Home":
        if self._home is None:
            raise UsageError("it is in no plan; call plan.add on it first", repr(self))
        return self._home

    def _validate(self, changes: dict[str, Any]) -> None:
        super()._validate(changes)
        text(self._name, "name")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._name!r})"


# Mixins are always used with Activity, but do not inherit from it, so that either may come first.
if TYPE_CHECKING:
    ActivityMixin = Activity
else:
    ActivityMixin = Element
