"""Files that a release wrote or read must open, whole, in every later one. Never edit them.

Beside each is NAME.bounds, with the rows that `ozone bounds` gave.
"""

import json
import tomllib
from pathlib import Path

import pytest
from support.running import ozone

from ozone import load, save

STORED = Path(__file__).parent / "stored"
PLANS = sorted(path for path in STORED.iterdir() if path.suffix in (".json", ".toml"))
SCHEMA = Path(__file__).parents[2] / "ozone" / "files" / "plan.schema.json"


def tree_in(path):
    return (json if path.suffix == ".json" else tomllib).loads(path.read_text("utf-8"))


def nodes_in(tree):
    yield tree
    for each in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from nodes_in(each)


def keeps(new, old):
    """Whether it says all that the old tree did; it may say more."""
    if isinstance(old, dict):
        return all(key in new and keeps(new[key], each) for key, each in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(keeps, new, old))
    return new == old


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.name)
def test_it_means_what_it_did(path):
    recorded = json.loads(path.with_name(f"{path.name}.bounds").read_text("utf-8"))
    assert keeps(ozone("bounds", path, "--json").answer["activities"], recorded)
    plan = load(path)
    assert plan.violations(plan.solve()) == []


@pytest.mark.parametrize(
    ("name", "saved"),
    [("typed.json", "saved.toml"), *((each.name,) * 2 for each in PLANS if each.stem != "typed")],
)
def test_nothing_is_lost_when_it_is_saved_again(name, saved, tmp_path):
    save(load(STORED / name), tmp_path / saved)
    assert keeps(tree_in(tmp_path / saved), tree_in(STORED / saved))


def test_they_use_every_field_and_kind_of_relation():
    schema = tree_in(SCHEMA)
    entries = [each for path in PLANS for each in nodes_in(tree_in(path)) if type(each) is dict]
    for part in nodes_in(schema):
        if isinstance(part, dict) and part.get("additionalProperties") is False:
            alike = [each for each in entries if each.keys() <= part["properties"].keys()]
            assert {key for each in alike for key in each} == part["properties"].keys()
    kinds = schema["$defs"]["relation"]["properties"]["kind"]["enum"]
    assert {each["kind"] for each in entries if "kind" in each} == set(kinds)
