"""A calculus in a file of its own, or in a plan file."""

from pathlib import Path
from typing import Any

from conflicts import UsageError
from ozone.files.plan_reader import KEYS, REQUIRED
from ozone.files.source import Source, placed_in
from ozone.files.trees import check_keys, mapping, parse_json, parse_toml
from relations.calculi import BUILT_IN
from relations.calculus import Calculus

TABLES = ("rules", "converses", "composition", "aliases")


def read_calculus(path: Path) -> Calculus:
    source = Source.open(path)
    with placed_in(source):
        entry = mapping(
            (parse_json if path.suffix.lower() == ".json" else parse_toml)(source), "a calculus"
        )
        check_keys(entry, KEYS["calculus"], REQUIRED["calculus"])
        return calculus_from(entry)


def calculus_from(entry: dict[str, Any]) -> Calculus:
    given = {key: value for key, value in entry.items() if value is not None}
    for key in given.keys() & TABLES:
        for row in mapping(given[key], key).values():
            if key == "composition":
                mapping(row, "each row of composition")
    return Calculus(**{key: entry[key] for key in REQUIRED["calculus"]} | given)


def spelt_calculi(calculi: list[Calculus]) -> list[dict[str, Any]]:
    """Those that are not built in."""
    by_name = dict(BUILT_IN)
    for each in calculi:
        if by_name.setdefault(each.name, each) != each:
            raise UsageError(f"two different calculi are named {each.name!r}")
    return [each.definition() for name, each in by_name.items() if name not in BUILT_IN]
