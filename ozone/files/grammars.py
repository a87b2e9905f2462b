"""What the parsers that are built on lark share."""

from collections.abc import Mapping
from typing import Any

from lark import Lark

from conflicts.wording import listed


def acceptable(error: Any) -> set[str]:
    """The terminals that could have stood where a parser failed."""
    return {*(error.interactive_parser.accepts() if error.interactive_parser else error.allowed)}


def expectation(error: Any, parser: Lark, words: Mapping[str, str]) -> str:
    """`words` are for the terminals that are no fixed text."""
    spelt = {
        words.get(name) or repr(parser.get_terminal(name).pattern.value)
        for name in acceptable(error)
    }
    return f"expected {listed(sorted(spelt), 'or', most=20)}"
