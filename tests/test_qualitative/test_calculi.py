"""The tables of the calculi, and calculi from files."""

import json
import re
from functools import cache
from itertools import product

import pytest
import tomli_w
from support.intervals import between, orderings, scenario_of
from support.running import ozone

from ozone import FileError, UsageError
from ozone.qualitative import ALLEN, POINT, SIX, TIU, Calculus, Count, Net, load_calculus
from ozone.qualitative.algebras import algebra_of

ORDER = {
    "name": "order",
    "relations": ["lt", "eq", "gt"],
    "identity": "eq",
    "converses": {"lt": "gt", "eq": "eq", "gt": "lt"},
    "composition": {
        "lt": {"lt": ["lt"], "eq": ["lt"], "gt": ["lt", "eq", "gt"]},
        "eq": {"lt": ["lt"], "eq": ["eq"], "gt": ["gt"]},
        "gt": {"lt": "lt eq gt", "eq": "gt", "gt": "gt"},
    },
}
RULES = {"lt": "x.start < y.start", "eq": "x.start = y.start", "gt": "x.start > y.start"}
BY_RULES = {"name": "order", "relations": "lt eq gt", "points": True, "rules": RULES}


def written(folder, definition, ending="toml"):
    path = folder / f"calculus.{ending}"
    path.write_text((json.dumps if ending.lower() == "json" else tomli_w.dumps)(definition))
    return path


def with_entry(first, second, names):
    table = ORDER["composition"]
    return ORDER | {"composition": table | {first: table[first] | {second: names}}}


@cache
def with_lengths():
    """Allen's relations, each split by which interval is longer: 25 in all."""
    rules = {}
    for name, rule in ALLEN.rules.items():
        signs = "<=>" if name in ("b", "bi", "m", "mi", "o", "oi") else ""
        split = {name + sign: f"{rule} and x.duration {sign} y.duration" for sign in signs}
        rules |= split or {name: rule}
    return Calculus("indu", [*rules], rules=rules)


def rows(path):
    return [line for line in path.read_text().splitlines() if line.strip()]


def test_allens_tables_are_the_published_ones(data):
    table = [re.split("::?", line) for line in rows(data / "allen" / "allen.comp")]
    converses = [line.split("::") for line in rows(data / "allen" / "allen.conv")]
    assert (len(table), len(converses)) == (169, 13)
    for first, second, result in (map(ALLEN.label, row) for row in table):
        assert ALLEN.compose(first, second) == algebra_of(ALLEN).compose(first, second) == result
    for relation, converse in (map(ALLEN.label, row) for row in converses):
        assert ALLEN.converse(relation) == algebra_of(ALLEN).converse(relation) == converse


def test_the_tractable_labels_are_the_ord_horn_class(data):
    algebra = algebra_of(ALLEN)
    published = {*map(ALLEN.label, rows(data / "allen" / "ord-horn.txt"))}
    assert {0, *memoryview(algebra.tractable)[: algebra.tractable_count]} == published
    assert len(published) == 868


@pytest.mark.parametrize("calculus", [ALLEN, SIX, POINT], ids=repr)
def test_the_tables_follow_from_the_definitions(calculus):
    table, converses = {}, {}
    for x, y, z in orderings(3):
        first, second, result = (between(calculus.name, *each) for each in ((x, y), (y, z), (x, z)))
        table.setdefault((first, second), set()).add(result)
        converses[first] = between(calculus.name, y, x)
    for first, second in product(calculus.relations, repeat=2):
        one, other = calculus.label([first]), calculus.label([second])
        assert {*calculus.names(calculus.compose(one, other))} == table[first, second]
        assert calculus.names(calculus.converse(one)) == (converses[first],)


def test_a_coarse_scenario_must_fit_some_order_of_end_points():
    """Closure lets four intervals overlap in a ring, which was counted as a scenario."""
    net = Net("abcd", "six")
    for one, other in ("ab", "bc", "cd"):
        net.constrain(one, "overlaps", other)
    fitting = {scenario_of(spans, "six") for spans in orderings(4)}
    expected = {each for each in fitting if each[0] == each[3] == each[5] == "overlaps"}
    assert net.count() == Count(len(expected), len(expected))
    assert net.count_scenarios(tiu=TIU(intervals=4)) == len(expected)
    assert {scenario_of(each.times.values(), "six") for each in net.scenarios()} == expected
    assert len([*net.scenarios(timed=False)]) == len(expected)


@pytest.mark.parametrize("ending", ["toml", "JSON"])
@pytest.mark.parametrize("definition", [ORDER, BY_RULES, ORDER | BY_RULES])
def test_a_calculus_is_read_from_its_tables_or_its_rules(tmp_path, definition, ending):
    calculus = load_calculus(written(tmp_path, definition, ending))
    assert (calculus.table, calculus.converses) == (POINT.table, POINT.converses)
    assert Calculus(**calculus.definition()) == calculus
    net = Net(4, calculus)
    assert net.count().qualitative == 75  # the weak orders
    net.constrain(0, "lt", 1)
    net.constrain(1, "lt eq", 2)
    assert net.label(2, 0) == ("gt",)
    assert net.solve().relation(0, 2) == net.solve(method="tiu").relation(0, 2) == "lt"


def test_a_wide_calculus_with_no_rules(tmp_path):
    names = [f"r{at}" for at in range(17)]  # the differences of numbers, modulo 17
    sums = {a: {b: names[(i + j) % 17] for j, b in enumerate(names)} for i, a in enumerate(names)}
    converses = {name: names[-at] for at, name in enumerate(names)}
    definition = {"name": "ring", "relations": names, "identity": "r0", "converses": converses}
    calculus = load_calculus(written(tmp_path, definition | {"composition": sums}))
    for chip, whole_labels in ((None, True), (None, False), (TIU(17, intervals=3), True)):
        net = Net(3, calculus, whole_labels=whole_labels)
        net.constrain(0, "r1 r15", 1)
        net.constrain(1, "r16", 2)
        net.constrain(0, calculus.relations[:15], 2)
        assert net.close(chip)
        assert net.label(2, 0) == ("r0", "r3")
        assert net.count(tiu=chip).qualitative == 2
    with pytest.raises(UsageError, match="width 17"):
        net.close(TIU())
    with pytest.raises(UsageError, match="no rules"):
        calculus.timed()


def test_a_wide_calculus_with_rules_in_a_situation(tmp_path):
    written(tmp_path, with_lengths().definition())
    path = tmp_path / "net.sit"
    path.write_text('calculus "calculus.toml"\nintervals a, b: lasts 1..3\na (b< o> o= d) b')
    for options in ([], ["--method", "tiu", "--width", 25]):
        assert ozone("solve", path, "--count", "--json", *options).answer["solutions"] == 4


@pytest.mark.parametrize(
    ("definition", "words"),
    [
        (ORDER | {"converses": {"lt": "gt", "eq": "eq", "gt": "gt"}}, "converse of the converse"),
        (with_entry("lt", "eq", "lt eq"), "lt composed with the identity"),
        (with_entry("lt", "lt", []), "lt then lt must give some relation"),
        (with_entry("lt", "lt", "lt eq"), "must give the converse of gt then gt"),
        (with_entry("lt", "gt", "eq"), "so lt then gt must be able to give"),
        (with_entry("lt", "gt", "le"), "composition.lt.gt: order has no relation 'le'"),
        (ORDER | {"identity": "EQ"}, "identity: order has no relation 'EQ'; did you mean 'eq'"),
        (ORDER | {"converses": {"lt": "gt"}}, "converses has no entry for eq and gt"),
        (ORDER | {"relations": "lt eq lt"}, "'lt' is there twice"),
        (ORDER | {"relations": [f"r{at}" for at in range(29)]}, "1 to 28 relations, not 29"),
        (ORDER | {"aliases": {"lt": "gt"}}, "'lt' is there twice"),
        (ORDER | {"converse": {}}, "did you mean 'converses'"),
        ({"name": "bare", "relations": "eq"}, "needs its identity, converses and composition"),
        (BY_RULES | {"identity": "lt"}, "by the rules, the identity is eq"),
        (BY_RULES | {"converses": {name: name for name in RULES}}, "the converse of lt is gt"),
        (with_entry("lt", "gt", "eq") | BY_RULES, "lt then gt gives {lt, eq, gt}, not {eq}"),
        (BY_RULES | {"rules": RULES | {"lt": "x.start <= y.start"}}, "not lt and eq"),
        (BY_RULES | {"rules": RULES | {"lt": "x.start < y.start and x.start > y.start"}}, "none"),
        (BY_RULES | {"rules": RULES | {"lt": "x.end < y.start"}}, "rules.lt: 'x.end < y.start'"),
        (BY_RULES | {"rules": RULES | {"lt": "x.finish < y.start"}}, "only x.start with y.start"),
        (BY_RULES | {"rules": RULES | {"lt": "x.start < x.start"}}, "must compare x with y"),
        (
            BY_RULES
            | {"relations": "le gt", "rules": {"le": "x.start <= y.start", "gt": RULES["gt"]}},
            "the converse of le is not one relation",
        ),
    ],
)
def test_a_faulty_calculus_is_refused(tmp_path, definition, words):
    with pytest.raises(FileError, match=f"calculus.toml: .*{re.escape(words)}"):
        load_calculus(written(tmp_path, definition))


def test_a_table_that_is_not_associative_needs_its_rules():
    calculus = with_lengths()
    names = calculus.relations
    table = {
        a: dict(zip(names, map(calculus.names, row), strict=True))
        for a, row in zip(names, calculus.table, strict=True)
    }
    converses = {name: names[at] for name, at in zip(names, calculus.converses, strict=True)}
    with pytest.raises(UsageError, match="not associative"):
        Calculus("indu", names, identity="eq", converses=converses, composition=table)
