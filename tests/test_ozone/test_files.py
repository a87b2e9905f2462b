import json
import os
from importlib.resources import files

import jsonschema
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import oracle, randoms
from support.checks import snapshot
from support.model import Gapped
from support.plans import chain
from support.running import ozone, plan_file

from ozone import FileError, Plan, UsageError, load, save
from ozone.files.plan_reader import KEYS

SCHEMA = json.loads((files("ozone.files") / "plan.schema.json").read_text())
DIG = {"name": "dig", "duration": 3}


@given(st.randoms(use_true_random=True), st.sampled_from(["json", "TOML"]))
def test_a_saved_plan_opens_whole(tmp_path_factory, random, ending):
    model = randoms.random_model(random, randoms.RESOURCES)
    assume(oracle.is_solvable(model))
    plan, path = model.build(), tmp_path_factory.getbasetemp() / f"round trip.{ending}"
    save(plan, path)
    activities, *rest = snapshot(load(path))
    assert (activities, *rest) == snapshot(plan)
    if ending == "json":
        jsonschema.validate(json.loads(path.read_text()), SCHEMA)


@pytest.mark.parametrize("noun", KEYS)
def test_the_schema_knows_the_keys_that_the_reader_does(noun):
    part = SCHEMA if noun == "plan" else SCHEMA["$defs"][noun]
    assert set(part["properties"]) == set(KEYS[noun])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["json", "toml"])
def test_encodings_and_line_endings_change_nothing(tmp_path, encoding, ending):
    plan, first, _ = chain(2, 3)
    first.name = "Aushub für 基礎"
    path = tmp_path / f"plan.{ending}"
    save(plan, path)
    path.write_bytes(path.read_text("utf-8").replace("\n", "\t\r\n\r\n").encode(encoding))
    assert snapshot(load(path)) == snapshot(plan)


@pytest.mark.parametrize(
    ("activities", "parts", "words"),
    [
        ([{"name": "dig", "duraton": 3}], {}, ["activities[0]", "did you mean 'duration'"]),
        ([DIG, DIG], {}, ["activities[1]", "already has"]),
        ([DIG | {"duration": -1}], {}, ["'dig'", "negative"]),
        ([DIG | {"duration": [5, 3]}], {}, ["'dig'", "wrong way round"]),
        ([DIG | {"release": 1.5}], {}, ["release", "1.5"]),
        ([DIG | {"release": True}], {}, ["release", "whole number"]),
        ([DIG | {"deadline": 2**53 + 1}], {}, ["deadline", "2^53"]),
        ([DIG | {"uses": {"crane": 1}}], {}, ["'dig'", "no resource named 'crane'"]),
        ([{"name": "x", "any_of": []}], {}, ["any_of", "at least one"]),
        ([{"name": "x", "all_of": [{}]}], {}, ["activities[0].all_of[0]", "'name' is missing"]),
        ([DIG], {"relations": [{"from": "dig", "to": "dug"}]}, ["relations[0]", "mean 'dig'"]),
        ([DIG], {"relations": [{"from": "dig", "to": "dig", "kind": "befor"}]}, ["'before'"]),
        ([DIG], {"resources": [{"name": "x", "unavailable": [[4, 2]]}]}, ["resources[0]"]),
        ([DIG], {"format": "ozone-plan/9"}, ["ozone-plan/9"]),
    ],
)
def test_a_bad_plan_gets_one_message_with_place_and_cause(tmp_path, activities, parts, words):
    outcome = ozone("bounds", plan_file(tmp_path, activities, **parts))
    assert (outcome.code, outcome.out) == (2, "")
    (message,) = outcome.err.splitlines()
    assert all(word in message for word in ["plan.json", *words]), message


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.json", b" \n", "empty"),
        ("a.json", b'{"format": "ozone-plan/1", "activ', "cut off"),
        ("a.json", b'{"activities": [], "activities": []}', "twice"),
        ("a.json", b"[" * 100_000, "limit of 100 levels"),
        ("a.json", b"9" * 10_000, r"2\^53"),
        ("a.json", b"{\n\xff}", "line 2.*UTF-8"),
        ("a.toml", b"format = \n", "line 1.*not valid TOML"),
        ("a.doc", b"words", "names no format"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_is_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=cause):
        load(tmp_path / name)


def test_a_refused_file_leaves_the_plan_as_it_was(tmp_path):
    plan = Plan()
    with pytest.raises(FileError):
        load(plan_file(tmp_path, [DIG, DIG]), into=plan)
    assert not len(plan)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = plan_file(tmp_path, [DIG])
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(FileError, match="no space left"):
        save(Plan(), path)
    assert (list(tmp_path.iterdir()), len(load(path))) == ([path], 1)


def test_a_hook_is_not_dropped_in_silence(tmp_path):
    with pytest.raises(UsageError, match="cannot hold"):
        save(chain(1, cls=Gapped)[0], tmp_path / "plan.json")
