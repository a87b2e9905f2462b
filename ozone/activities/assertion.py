"""Activities that rules can speak of."""

import re
from collections.abc import Mapping, Set
from enum import Enum
from functools import cache
from types import MappingProxyType
from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.propagated import MonotonicTBPMixin
from relations.element import Element, Setting
from relations.values import as_integer, text

RESERVED = ("activity", "uses", "part_of", "time", "begin", "end", "interval", "not")
LARGEST_NUMBER = 10**13  # in a rule

Rows = tuple[tuple[Any, ...], ...]  # the arguments of each fact, but for the activity


def is_plain_name(word: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d_]\w*", word)) and not word[0].isupper()


def _checked_facts(value: Any, what: str) -> Any:
    if not isinstance(value, Mapping | None):
        raise UsageError(f"{what} must map predicates to their arguments, not be {quoted(value)}")
    return {_predicate(name): _rows(each, name) for name, each in value.items()} if value else None


def _predicate(name: Any) -> str:
    if not (isinstance(name, str) and is_plain_name(name)):
        raise UsageError(f"a predicate is one word that begins in lower case, not {quoted(name)}")
    if name in RESERVED:
        raise UsageError(f"{quoted(name)} has a meaning of its own in rules")
    return name


def _rows(value: Any, name: str) -> Rows:
    if value is None or isinstance(value, bool):
        return ((),) if value else ()
    if isinstance(value, Set):
        rows = [each if isinstance(each, tuple) else [each] for each in sorted(value, key=repr)]
    elif not isinstance(value, list | tuple):
        rows = [[value]]
    else:
        rows = [*value] if all(isinstance(each, list | tuple) for each in value) else [value]
    if len({len(each) for each in rows}) > 1:
        raise UsageError(f"the facts of {name} have different numbers of arguments")
    return tuple(tuple(_argument(each, name) for each in row) for row in rows)


def _argument(value: Any, name: str) -> Any:
    if isinstance(value, Element):
        return value
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, str):
        return str(text(value, f"an argument of {name}"))
    if (number := as_integer(value)) is None or abs(number) > LARGEST_NUMBER:
        raise UsageError(
            f"an argument of {name} is text, or a whole number up to 10^13, not {quoted(value)}"
        )
    return number


class _Facts(Setting[Mapping[str, Rows]]):
    def __get__(self, activity: Any, owner: type) -> Any:
        return self if activity is None else MappingProxyType(activity._facts or {})


@attrs.define(slots=False)
class AssertionMixin(MonotonicTBPMixin):
    """The activity is a token, known by its name. It is the last argument of each of its facts:

    - Each class of your own gives one: `ConcretePour` gives `concrete_pour(K)`.
    - `facts={"urgent": True, "site": "north", "at": ("mary", "yard")}` gives `urgent(K)`,
      `site(north, K)` and `at(mary, yard, K)`. A set, or a list of tuples, gives several.
    - So does each field that is declared with `ozone.datalog.asserted`.
    """

    _facts: Any = attrs.field(default=None, kw_only=True)

    facts = _Facts(_checked_facts)

    def assertions(self) -> dict[str, Rows]:
        """All three kinds, with activities and resources by their names."""
        classes, fields = _sources(type(self))  # type: ignore[arg-type]
        said: dict[str, Rows] = dict.fromkeys(classes, ((),))
        said |= {name: _rows(getattr(self, field), name) for name, field in fields}
        return {
            name: tuple(tuple(getattr(each, "name", each) for each in row) for row in rows)
            for name, rows in (said | (self._facts or {})).items()
        }


def asserted(default: Any = None, predicate: str | None = None) -> Any:
    """A keyword field whose value gives live facts, by default under its own name."""
    return attrs.field(
        default=default,
        kw_only=True,
        metadata={asserted: predicate},
        validator=_check_field,
        on_setattr=_on_change,
    )


def _check_field(activity: Any, field: Any, value: Any) -> None:
    _rows(value, _predicate(field.metadata[asserted] or field.name))


def _on_change(activity: Any, field: Any, value: Any) -> Any:
    _check_field(activity, field, value)
    if getattr(activity, "_home", None) and hasattr(
        activity, field.name
    ):  # or else it is unpickled
        activity._home.editor.run(_assign, activity, field.name, value)
    return value


def _assign(activity: Any, name: str, value: Any) -> None:
    activity._home.journal.record(object.__setattr__, activity, name, getattr(activity, name))
    object.__setattr__(activity, name, value)
    activity._home.facts_changed()


@cache
def _sources(cls: Any) -> tuple[list[str], list[tuple[str, str]]]:
    own = (
        each
        for each in cls.__mro__
        if issubclass(each, AssertionMixin) and each.__module__.split(".")[0] != "ozone"
    )
    words = (
        re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", each.__name__).lower()
        for each in own
    )
    fields = [
        (each.metadata[asserted] or each.name, each.name)
        for each in cls.__attrs_attrs__
        if asserted in each.metadata
    ]
    return [each for each in words if each not in RESERVED], fields
