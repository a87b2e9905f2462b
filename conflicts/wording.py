"""Small pieces of English that messages share."""

from collections.abc import Iterable, Sequence
from typing import Any

LONGEST_QUOTE = 60
MOST_CANDIDATES = 20_000  # comparing spellings is slow, and an error should come at once


def quoted(value: object) -> str:
    """A value as Python spells it, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return f"a huge {type(value).__name__}"
    return text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 3] + "..."


def listed(words: Sequence[str], conjunction: str = "and", most: int = 8) -> str:
    """`a, b and c`, or `a, b and 40 more`."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def titled(activity: Any) -> str:
    """For people, where its name may be only a number."""
    name, title = activity.name, getattr(activity, "title", None)
    return f"{title} ({name})" if title and title != name else str(name)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def suggestion(word: object, known: Iterable[str], cutoff: float = 0.6) -> str:
    """`; did you mean 'x'?` for the nearest known word, or nothing if none is near."""
    from difflib import get_close_matches
    from itertools import islice

    folded = {each[:100].casefold(): each for each in islice(known, MOST_CANDIDATES)}
    nearest = get_close_matches(str(word)[:100].casefold(), folded, 1, cutoff)
    return f"; did you mean {quoted(folded[nearest[0]])}?" if nearest else ""
