"""The parts of an explanation: whom a conflict blames, and what would end it."""

from collections.abc import Callable
from typing import Any

import attrs

from conflicts.errors import UsageError


@attrs.frozen
class Culprit:
    """One of the user's constraints. `subject` is its activity, relation or resource."""

    kind: str
    name: str
    subject: Any = attrs.field(default=None, eq=False, repr=False)

    def __str__(self) -> str:
        if self.kind in ("relation", "resource"):
            return self.name
        return f"{self.kind} of {self.name}"

    def __reduce__(self) -> tuple[Any, ...]:
        # The subject would bring its whole plan along.
        return Culprit, (self.kind, self.name)


@attrs.frozen
class Fix:
    """A smallest change to one culprit that ends a conflict.

    `value` is the culprit's new value as a plan file spells it, or None to remove it.
    """

    kind: str
    name: str
    value: Any
    message: str
    _action: Callable[[], None] | None = attrs.field(default=None, eq=False, repr=False)

    def apply(self) -> None:
        """Make the refused edit and this change, as one transaction."""
        if self._action is None:
            raise UsageError("this is a copy, which no longer knows its plan", repr(self))
        self._action()

    def __str__(self) -> str:
        return self.message

    def __reduce__(self) -> tuple[Any, ...]:
        return Fix, (self.kind, self.name, self.value, self.message)
