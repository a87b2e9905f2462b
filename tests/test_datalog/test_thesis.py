"""Schwalb's worked examples, 31 to 40, in this syntax."""

import pytest

from ozone import LimitReached
from ozone.datalog import Program

pytestmark = pytest.mark.parametrize("method", ["resolution", "bottom-up"])

CLOCK = """
active(1, k0).
active(2, next(K)) :- active(1, K).
active(1, next(K)) :- active(2, K).
interval(K) {meets} interval(next(K)).
"""
BY_ARGUMENT = "medicine(0). medicine(T + 8) :- medicine(T), T in [0, 120]."
BY_TOKEN = """
time(k0) = 0.  time(k1) = 8.  time(k2) = 9.
time(next(K)) - time(K) = 8.
medicine(k0).
medicine(next(K)) :- medicine(K), time(K) in [0, 120].
"""
STAYS = """
located(mary, arrowhead, k1).  begin(k1) = 1977.  end(k1) = 1986.
located(john, arrowhead, k2).  begin(k2) = 1980.  end(k2) = 1987.
"""


def ask(text, goal, method, **options):
    return Program(text).query(goal, method=method, **options)


def test_31_an_endless_clock_entails_more_than_it_states(method):
    assert ask(CLOCK, "active(1, next(next(k0)))", method, depth=50) == [{}]
    assert ask(CLOCK, "interval(k0) {before} interval(next(next(k0)))", method, depth=50) == [{}]
    assert ask(CLOCK, "interval(k0) {before} interval(next(k0))", method, depth=50) == []
    with pytest.raises(LimitReached):
        ask(CLOCK, "active(2, k0)", method, depth=50)


def test_32_a_dose_every_8_hours_in_both_languages(method):
    assert ask(BY_ARGUMENT, "medicine(T)", method) == [{"T": each} for each in range(0, 129, 8)]
    assert ask(BY_TOKEN, "medicine(K), T = time(K)", method)[-1] == {
        "K": "next(" * 16 + "k0" + ")" * 16,
        "T": 128,
    }
    for text in (BY_ARGUMENT, BY_TOKEN):
        assert ask(text, "medicine(8)", method) == [{}]
        assert ask(text, "medicine(136)", method) == []


@pytest.mark.parametrize(
    ("time", "is_kept"), [(6, False), (7, True), (8, True), (9, True), (10, False)]
)
def test_33_a_history_keeps_a_guideline(method, time, is_kept):
    found = ask(
        f"given(a, 0). given(b, {time}).", "T2 - T1 in [7, 9], given(b, T2), given(a, T1)", method
    )
    assert found == [{"T2": time, "T1": 0}] * is_kept


def test_34_a_constraint_unifies_with_a_wider_one_and_not_with_a_narrower(method):
    assert ask("t2 - t1 = 8.", "t2 - t1 in [7, 9]", method) == [{}]
    assert ask("t2 - t1 in [7, 9].", "t2 - t1 = 8", method) == []


def test_35_constraints_on_successors(method):
    text = "stage(k). interval(next(K)) {overlaps} interval(K) :- stage(K)."
    text += " begin(gap(K)) - end(K) = 8."
    assert ask(text, "begin(next(k)) < begin(k), end(next(k)) < end(k)", method) == [{}]
    assert ask(text, "begin(gap(k)) - end(next(k)) > 8", method) == [{}]
    assert ask(text, "begin(gap(k)) - end(next(k)) > 9", method) == []


def test_36_a_goal_of_one_constraint_finds_its_tokens(method):
    text = "time(next(k0)) - time(k0) = 8. time(next(j0)) - time(j0) = 20."
    assert ask(text, "time(next(K)) - time(K) in [4, 10]", method) == [{"K": "k0"}]


def test_37_a_label_entails_only_those_that_hold_it(method):
    wide, narrow = (
        "interval(k1) {meets, starts, overlaps} interval(k2)",
        "interval(k1) {meets, overlaps} interval(k2)",
    )
    assert ask(f"{narrow}.", wide, method) == [{}]
    assert ask(f"{wide}.", narrow, method) == []
    assert ask(f"{wide}. begin(k1) < begin(k2).", narrow, method) == [{}]


def test_38_intervals_as_arguments_fuse(method):
    text = """located(mary, arrowhead, i1).  1977 {starts} i1.  1986 {ends} i1.
              located(john, arrowhead, [1980, 1987])."""
    goal = "located(mary, arrowhead, {0}), located(john, arrowhead, {0})"
    assert ask(text, goal.format("I"), method) == [{"I": "[1980, 1986]"}]
    assert ask(text, goal.format("[B, E]"), method) == [{"B": 1980, "E": 1986}]
    assert ask(text, "located(P, arrowhead, [1977, 1980])", method) == [{"P": "mary"}]
    assert ask(text, "located(P, arrowhead, [1986, 1987])", method) == [{"P": "john"}]


def test_39_tokens_fuse(method):
    found = ask(STAYS, "located(mary, X, K), located(john, X, K)", method)
    assert found == [{"X": "arrowhead", "K": "[1980, 1986]"}]
    assert (
        ask(STAYS.replace("1980", "1986"), "located(mary, X, K), located(john, X, K)", method) == []
    )


def test_40_a_point_at_the_same_time_is_as_good(method):
    (answer,) = ask(BY_TOKEN, "medicine(k1)", method)
    assert "medicine(k1): it lies within next(k0)" in str(answer.proof)
    assert ask(BY_TOKEN, "medicine(k2)", method) == []
