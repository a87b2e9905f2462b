"""What has happened to an activity, where that differs from its plan."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from relations.values import span, whole

EXCUSABLE = (
    "duration",
    "release",
    "start_by",
    "finish_after",
    "deadline",
    "hook",
    "availability",
    "starts_in",
    "finishes_in",
    "start_windows",
    "finish_windows",
)


def _segments(value: Iterable[Any]) -> tuple[tuple[int, int], ...]:
    if not isinstance(value, list | tuple):
        raise UsageError(f"segments must be a list of (from, to) spans, not {quoted(value)}")
    spans = tuple(span(each, "segment") for each in value)
    if any(earlier[1] > later[0] for earlier, later in pairwise(spans)):
        raise UsageError(f"segments must follow each other, and {quoted(value)} do not")
    return spans


def _excused(value: Iterable[str]) -> frozenset[str]:
    if not isinstance(value, list | tuple | set | frozenset):
        raise UsageError(f"excused must be a list of names, not {quoted(value)}")
    for name in value:
        if name not in EXCUSABLE:
            raise UsageError(f"{quoted(name)} cannot be excused{suggestion(name, EXCUSABLE)}")
    return frozenset(value)


def _time(value: int) -> int:
    return whole(value, "as_of")


@attrs.frozen
class Progress:
    """`repair` records this, so that a fact is never a conflict.

    Work before `as_of` takes no room from anything. If the work pauses, `segments` are the spans
    in which it runs. `excused` names the activity's own constraints that facts have broken.
    """

    as_of: int = attrs.field(converter=_time)
    segments: tuple[tuple[int, int], ...] = attrs.field(default=(), converter=_segments)
    excused: frozenset[str] = attrs.field(default=frozenset(), converter=_excused)

    def ahead(self, start: int, finish: int) -> list[tuple[int, int]]:
        """The spans in which work with these times still needs its resources."""
        spans = (
            (max(self.as_of, opens), closes) for opens, closes in self.segments or [(start, finish)]
        )
        return [(opens, closes) for opens, closes in spans if opens < closes]


def checked_progress(value: Any, what: str) -> Progress | None:
    if value is not None and not isinstance(value, Progress):
        raise UsageError(f"{what} must be None or what a repair recorded, not {quoted(value)}")
    return value
