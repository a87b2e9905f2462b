"""The switches of a search for scenarios."""

from typing import Any

import attrs

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from relations.values import flag, natural

RULES = ("shortest_first", "due_date", "first_in")


def _rule(value: Any) -> str | None:
    if value is not None and (not isinstance(value, str) or value not in RULES):
        hint = suggestion(value, RULES) or f"; it is {listed(RULES, 'or')}"
        raise UsageError(f"there is no rule {quoted(value)}{hint}")
    return value


def _fuel(value: Any) -> int | None:
    return None if value is None else natural(value, "fuel")


@attrs.frozen(kw_only=True)
class Options:
    """- `fuel`: the most scenarios to find.
    - `timed`: only those that have times which keep every constraint of the plan.
    - `first_fail`: of the pairs with one priority, settle that with the fewest relations first.
    - `rule`: which interval of a pair is tried first as the earlier; weights go before it.
    - `check`: test each scenario once more, with code that shares nothing with the search.
    - `whole_labels`: compose by the enlarged table, and not relation by relation.
    """

    fuel: int | None = attrs.field(default=None, converter=_fuel)
    timed: bool = True
    first_fail: bool = True
    rule: str | None = attrs.field(default=None, converter=_rule)
    check: bool = True
    whole_labels: bool = True

    def __attrs_post_init__(self) -> None:
        for name in ("timed", "first_fail", "check", "whole_labels"):
            flag(getattr(self, name), name)

    def but(self, changes: dict[str, Any]) -> "Options":
        for name in changes.keys() - attrs.fields_dict(Options).keys():
            known = list(attrs.fields_dict(Options))
            hint = suggestion(name, known) or f"; it is {listed(known, 'or')}"
            raise UsageError(f"there is no option {quoted(name)}{hint}")
        return attrs.evolve(self, **changes)
