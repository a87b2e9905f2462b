"""Checks on the values that users give. Each returns the value as it is stored."""

import re
from math import inf
from typing import Any

from conflicts import UsageError
from conflicts.wording import quoted

LARGEST = 2**53

Time = int | float  # whole ticks; a float only as `math.inf` or `-math.inf`


def whole(value: Any, what: str) -> int:
    """A whole number of at most 2^53 in magnitude."""
    number = value if type(value) is int else as_integer(value)
    if number is None:
        is_like_date = isinstance(value, str) and re.search(
            r"\b(19|20)[0-9][0-9]\b.|\D(19|20)[0-9][0-9]\b", value
        )
        hint = "; a date is written like 2027-01-31 or 2027-01-31T08:00" if is_like_date else ""
        raise UsageError(f"{what} must be a whole number, not {quoted(value)}{hint}")
    if not -LARGEST <= number <= LARGEST:
        raise UsageError(f"{what} is {quoted(value)}, past the limit of 2^53")
    return number


def as_integer(value: Any) -> int | None:
    # NumPy's booleans are no subclass of Python's.
    if isinstance(value, str | bytes) or type(value).__name__ in ("bool", "bool_"):
        return None
    try:
        return int(value) if int(value) == value else None
    except (TypeError, ValueError, ArithmeticError):
        return None


def natural(value: Any, what: str) -> int:
    number = whole(value, what)
    if number < 0:
        raise UsageError(f"{what} is {number}, and cannot be negative")
    return number


def lower_limit(value: Any, what: str) -> int | None:
    """None and minus infinity both mean no limit."""
    return None if value is None or _equals(value, -inf) else whole(value, what)


def upper_limit(value: Any, what: str) -> int | None:
    """None and infinity both mean no limit."""
    return None if value is None or _equals(value, inf) else whole(value, what)


def _equals(value: Any, infinity: float) -> bool:
    return isinstance(value, float) and value == infinity


def pair(value: Any, what: str, shape: str) -> tuple[Any, Any]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise UsageError(f"{what} must be a pair {shape}, not {quoted(value)}")
    return value[0], value[1]


def span(value: Any, what: str) -> tuple[int, int]:
    start, finish = pair(value, what, "(start, finish)")
    start, finish = whole(start, f"the {what} start"), whole(finish, f"the {what} finish")
    check_order(start, finish, f"the {what} span")
    return start, finish


def check_order(low: int | None, high: int | None, what: str) -> None:
    if low is not None and high is not None and low > high:
        raise UsageError(f"{what} is the wrong way round: {low} is more than {high}")


def flag(value: Any, what: str) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{what} must be true or false, not {quoted(value)}")
    return value


def optional_text(value: Any, what: str) -> Any:
    return None if value is None else text(value, what)


def triple(value: Any, what: str, shape: str) -> tuple[int, int, int]:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise UsageError(f"{what} must be {shape}, not {quoted(value)}")
    first, second, third = (natural(each, f"each part of {what}") for each in value)
    return first, second, third


def text(value: Any, what: str) -> str:
    if not isinstance(value, str) or not value or value.isspace():
        raise UsageError(f"{what} must be text that is not empty, not {quoted(value)}")
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise UsageError(f"{what} {quoted(value)} holds half of a surrogate pair")
    return value
