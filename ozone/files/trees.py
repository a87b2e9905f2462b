"""JSON and TOML, to and from the same tree of dicts and lists."""

import json
import re
import tomllib
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from math import inf, isfinite
from typing import Any, Self

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from ozone.files.source import Source

MOST_LEVELS = 100  # of activities inside activities

_TOML_PLACE = re.compile(r" \(at (line \d+, column \d+|end of document)\)$")


class Inexact:
    """A number that is not whole, or that a float would round. Errors show it as it was written."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


class Repeated(dict[str, Any]):
    """An object that had `key` twice. It is refused later, where its place is known."""

    key = ""


class Parsed(Source):
    """A part of some JSON that has been parsed already, to be read as a file of its own."""

    def __init__(self, tree: Any, name: str, notes: list[str]) -> None:
        super().__init__(b"", name, notes)
        self.tree = tree

    def again(self) -> Self:
        return type(self)(self.tree, self.name, self.notes)


def parse_json(source: Source) -> Any:
    if isinstance(source, Parsed):
        return source.tree
    try:
        return json.loads(
            source.text, object_pairs_hook=_object, parse_float=_number, parse_constant=Inexact
        )
    except json.JSONDecodeError as error:
        source.place = f"line {error.lineno}, column {error.colno}"
        cut = "; is it cut off?" if _is_at_end(source.text, error) else ""
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        raise source.error(
            f"this is not valid JSON: {problem[0].lower()}{problem[1:]}{cut}"
        ) from None
    except (RecursionError, ValueError) as error:
        raise _past_a_limit(source, error) from None


def _is_at_end(text: str, error: json.JSONDecodeError) -> bool:
    return error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")


def parse_toml(source: Source) -> Any:
    try:
        return tomllib.loads(source.text, parse_float=_number)
    except tomllib.TOMLDecodeError as error:
        place = _TOML_PLACE.search(str(error))
        source.place = place[1] if place else ""
        problem = _TOML_PLACE.sub("", str(error))[:200]
        raise source.error(f"this is not valid TOML: {problem[0].lower()}{problem[1:]}") from None
    except (RecursionError, ValueError) as error:
        raise _past_a_limit(source, error) from None


def _past_a_limit(source: Source, error: Exception) -> UsageError:
    if isinstance(error, RecursionError):
        return source.error(f"it nests deeper than the limit of {MOST_LEVELS} levels")
    if long := re.search(r"[0-9_]{100}", source.text):
        source.place = f"line {source.text.count(chr(10), 0, long.start()) + 1}"
    return source.error("a number is past the limit of 2^53")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) == len(pairs):
        return mapping
    repeated = Repeated(mapping)
    seen = set()
    for key, _ in pairs:
        if key in seen:
            repeated.key = key
        seen.add(key)
    return repeated


def _number(text: str) -> Any:
    number = float(text)
    if text.lstrip("+-") == "inf":
        return number
    try:
        return int(number) if isfinite(number) and Decimal(text) == int(number) else Inexact(text)
    except InvalidOperation:
        return Inexact(text)


def mapping(value: Any, what: str) -> dict[str, Any]:
    if isinstance(value, Repeated):
        raise UsageError(f"the key {quoted(value.key)} is there twice")
    if not isinstance(value, dict):
        raise UsageError(f"{what} must be an object with keys, not {quoted(value)}")
    return value


def check_keys(entry: dict[str, Any], known: Sequence[str], required: Sequence[str]) -> None:
    for key in entry:
        if key not in known:
            raise UsageError(f"there is no key {quoted(key)}{suggestion(key, known, cutoff=0)}")
    for key in required:
        if key not in entry:
            raise UsageError(f"the key {key!r} is missing")


def json_text(tree: dict[str, Any]) -> str:
    """A line for each activity, relation and resource."""
    entries = [_json_entry(key, value, "  ") for key, value in tree.items()]
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _json_entry(key: str, value: Any, indent: str) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        inner = indent + "  "
        rows = [", ".join([_json_entry(k, v, inner) for k, v in row.items()]) for row in value]
        return f'"{key}": [\n{inner}{{' + f"}},\n{inner}{{".join(rows) + f"}}\n{indent}]"
    return f'"{key}": {json.dumps(_nulled(value), ensure_ascii=False)}'


def _nulled(value: Any) -> Any:
    if isinstance(value, list):
        return [_nulled(each) for each in value]
    return None if value in (inf, -inf) else value


def toml_text(tree: dict[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(tree, indent=2)
