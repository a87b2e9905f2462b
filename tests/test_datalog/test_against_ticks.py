"""Both orders of evaluation against a model on explicit ticks."""

from itertools import pairwise

import pytest
from hypothesis import given, note, reject
from hypothesis import strategies as st
from support.checks import one_in
from support.rules import LAST, PREDICATES, World, models

from ozone import FileError, RuleConflict
from ozone.datalog import Program

METHODS = ("resolution", "bottom-up")
SORTS = """probe(i). probe(t).
:- probe(K), p(X, K), q(X, K), r(X, K), s(X, K), link(K, K).
:- time(t) = time(u), begin(i) = begin(j), begin(k) = 0.
"""


def program_of(model):
    note(str(model))
    try:
        return Program(str(model))
    except FileError as error:
        if "but can only be" not in str(error):
            raise
        reject()


def covered(program, name, **options):
    found = program.query(f"probe(I), {name}(X, I)", **options)
    assert found.complete
    for each in found[:2]:
        steps = each.proof.steps
        assert all(0 < used <= at for at, step in enumerate(steps) for used in step.uses)
    return {(each["X"], str(each["I"])) for each in found}


def check_culprits(conflict, model):
    """Alone they conflict, and each is needed."""
    texts = [each.name.partition(": ")[2] for each in conflict.culprits]
    lines = str(model).split("\n")
    for culprit, text in zip(conflict.culprits, texts, strict=True):
        assert text in lines[int(culprit.name.split(":")[0].removeprefix("line ")) - 1]
    assert conflict.minimal
    facts = [each for each in model.facts if str(each) in texts]
    rules = [each for each in model.rules if str(each)[:-1] in texts]
    assert not World(model._replace(facts=facts, rules=rules), True).solutions

    def run(some):
        return Program(SORTS + "".join(f"{each}.\n" for each in some)).query("probe(I)")

    with pytest.raises(RuleConflict):
        run(texts)
    for at in range(len(texts)):
        run(texts[:at] + texts[at + 1 :])


@given(models(dated=True), st.sampled_from(PREDICATES))
def test_with_dates_the_answers_are_the_models(model, name):
    program, world = program_of(model), World(model, True)
    for method in METHODS:
        if world.solutions:
            assert covered(program, name, method=method) == world.answers(name)
        else:
            with pytest.raises(RuleConflict) as caught:
                covered(program, name, method=method)
            check_culprits(caught.value, model)


@one_in(2)
@given(models(dated=False), st.sampled_from(PREDICATES))
def test_without_dates_an_answer_holds_in_every_solution(model, name):
    program, least, most = program_of(model), World(model, False), World(model, True)
    try:
        one, other = (covered(program, name, method=each) for each in METHODS)
    except RuleConflict as conflict:
        check_culprits(conflict, model)
        one = other = None
    assert one == other
    assert one is not None or not most.solutions
    if one is not None:
        assert least.solutions
        assert least.answers(name) <= one
        assert not most.solutions or one <= most.answers(name)


@given(models(dated=True), st.sampled_from(PREDICATES), st.sampled_from(PREDICATES))
def test_a_fused_token_is_answered_once_for_each_longest_stretch(model, one, other):
    program, world = program_of(model), World(model, True)
    if not world.solutions:
        reject()
    found, again = (program.query(f"{one}(a, K), {other}(X, K)", method=each) for each in METHODS)
    assert found == again
    units = {f"[{at}, {at + 1}]" for at in range(LAST)}
    mine = {token for x, token in world.answers(one) if x == "a"} & units
    expected = {(x, token) for x, token in world.answers(other) if token in mine}
    spans = {}
    for each in found:
        if "[" in str(token := each["K"]):
            spans[each["X"], token] = tuple(map(int, token[1:-1].split(",")))
        elif token in world.solutions[0]:
            spans[each["X"], token] = world.solutions[0][token]
    assert {
        (x, f"[{at}, {at + 1}]") for (x, _), span in spans.items() for at in range(*span)
    } == expected
    fused = sorted((x, *span) for (x, token), span in spans.items() if "[" in token)
    assert all(x != y or end <= begin for (x, _, end), (y, begin, _) in pairwise(fused))


def _plain_model(facts, rules):
    for stratum in range(3):
        size = -1
        while size != (size := len(facts)):
            for level, head, body, denied in (each for each in rules if each[0] == stratum):
                rows = [{}]
                for name, *args in body:
                    rows = [
                        row | dict(zip(args, fact[1:], strict=True))
                        for row in rows
                        for fact in facts
                        if fact[0] == name
                        and all(
                            row.get(arg, arg if arg.islower() else value) == value
                            for arg, value in zip(args, fact[1:], strict=True)
                        )
                        and (args[0] != args[1] or fact[1] == fact[2])
                    ]
                for row in rows:
                    if not any(
                        (name, *(row.get(each, each) for each in args)) in facts
                        for name, *args in denied
                    ):
                        facts = facts | {(f"p{level}", *(row.get(each, each) for each in head))}
    return facts


@st.composite
def plain_rules(draw):
    level, terms = draw(st.integers(0, 2)), st.sampled_from([*"XYZXYZ", *"ab"])
    names = ["e", *(f"p{at}" for at in range(level + 1))]
    body = draw(st.lists(st.tuples(st.sampled_from(names), terms, terms), min_size=1, max_size=3))
    known = st.sampled_from([each for atom in body for each in atom[1:]])
    return (
        level,
        draw(st.tuples(known, known)),
        body,
        draw(st.lists(st.tuples(st.sampled_from(names[:-1]), known, known), max_size=1)),
    )


@given(
    st.sets(st.tuples(st.just("e"), *[st.sampled_from("abcd")] * 2), min_size=1),
    st.lists(plain_rules(), min_size=1, max_size=5),
    st.sampled_from(["X", *"abc"]),
    st.sampled_from(["Y", *"ab"]),
)
def test_plain_datalog_with_bound_goals(facts, rules, first, second):
    def spelt(name, *args):
        return f"{name}({', '.join(args)})"

    lines = [f"{spelt(*each)}." for each in sorted(facts)]
    for level, head, body, denied in rules:
        literals = [*(spelt(*each) for each in body), *(f"not {spelt(*each)}" for each in denied)]
        lines.append(f"{spelt(f'p{level}', *head)} :- {', '.join(literals)}.")
    name = f"p{rules[-1][0]}"
    expected = [
        {key: value for key, value in (("X", x), ("Y", y)) if key in (first, second)}
        for own, x, y in sorted(_plain_model(facts, rules))
        if own == name and first in ("X", x) and second in ("Y", y)
    ]
    for method in METHODS:
        assert (
            Program("\n".join(lines)).query(spelt(name, first, second), method=method) == expected
        )
