"""What programs mean, where they stop, and how they are refused."""

import pickle
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ozone import FileError, LimitReached, OzoneError, RuleConflict, UsageError
from ozone.datalog import Program

DOSES = "dose(k0). time(k0) = 0.\ndose(next(K)), time(next(K)) - time(K) in [7, 9] :- dose(K)."
LOOSE = "p(i). q(j). begin(i) in [0, 3]. begin(j) in [1, 2]. end(i) = 9. end(j) in [5, 7]."


def values(text, goal, **options):
    one, other = (
        Program(text).query(goal, method=each, **options) for each in ("resolution", "bottom-up")
    )
    assert one == other
    return [" ".join(map(str, each.values())) for each in one]


@pytest.mark.parametrize(
    ("text", "goal", "expected"),
    [
        ("p(i). begin(i) = 0. end(i) = 3.", "p(K), time(K) >= 0", ["1", "2"]),
        ("p([0, 5]). p([3, 8]).", "p([1, 7])", [""]),
        ("p([0, 5]). p([5, 8]).", "p([1, 7])", []),
        ("p([0, 5]). p(5). p([5, 8]).", "p([1, 7])", [""]),
        ("p([0, 5]). p([3, 10]). q([1, 8]).", "p(K), q(K)", ["[1, 8]"]),
        ("p([0, 5]). p([5, 10]). q([1, 8]).", "p(K), q(K)", ["[1, 5]", "[5, 8]"]),
        ("p(i). begin(i) = 0. end(i) = 9.", "p(K), begin(K) = 0, end(K) = 9", ["i"]),
        ("p(i). begin(i) = 0. end(i) = 9.", "p(K), interval(K) = [2, 4]", ["[2, 4]"]),
        ("p(i). begin(i) = 0. end(i) = 9.", "p(T), T = 4", ["4"]),
        ("#exact p. p(i). begin(i) = 0. end(i) = 9.", "p([2, 4])", []),
        (LOOSE, "p(K), q(K)", ["[max(begin(i), begin(j)), end(j)]"]),
        (LOOSE, "p(K), q(K), begin(K) in [1, 3]", ["[max(begin(i), begin(j)), end(j)]"]),
        (LOOSE, "p(K), q(K), begin(K) in [1, 2]", []),
        (LOOSE + "begin(K) >= 3 :- p(K), q(K).", "begin(i) = 3", [""]),
        (LOOSE, "p(K), q(K), time(K) > 0", ["4"]),
        ("time(b) - time(a) = 4.", "D = time(b) - time(a)", ["4"]),
        ("time(b) - time(a) in [4, 5].", "D = time(b) - time(a)", []),
        ("time(a) = -50. time(b) - time(a) in [-9, -3].", "time(b) < -52", [""]),
        ("time(a) < time(b).", "time(b) > 0", []),
        (
            "at(t0). at(T + 8) :- at(T), T - t0 < 16.",
            "at(T)",
            ["t0", "time(t0) + 16", "time(t0) + 8"],
        ),
        (
            "gap(x, 2, 3). e(x, a, b). time(B) - time(A) in [L, H] :- e(X, A, B), gap(X, L, H).",
            "time(b) - time(a) in [2, 3]",
            [""],
        ),
        ("n(1). n(10). n(b). n('A b').", "n(X), X > 2", ["10", "A b", "b"]),
        ("n(1). n(b).", "n(X), X != 1", ["b"]),
        ("n(1). n(2). m(Y) :- n(X), Y = X + 10.", "m(Y)", ["11", "12"]),
        ("n(9). n(3).", "n(X + 1)", ["2", "8"]),
        ("r(3). p([X, 1]), q(X) :- r(X).", "q(X), not p(_)", ["3"]),
        ("n(f(1, 2)). n(f(1, 3)). n(g(1, 2)).", "n(f(X, X + 1))", ["1"]),
        ("p(f(a), a). p(f(a), b). time(f(a)) = 0.", "p(f(X), X)", ["a"]),
        ("e(a, b). e(b, c).", "e(X, _), not e(_, X)", ["a"]),
        ("e(a, b). e(b, c).", "e(X, _Y), not (e(_Y, Z), Z != X)", ["b"]),
        ("rain. wet :- rain. check(in). in(or).", "?- wet, check(X), in(Y).", ["in or"]),
        ('größe(jürgen). % a comment.\ngröße("50% off").', "größe(X)", ["50% off", "jürgen"]),
        ("time(a) in [0, 1] or [5, 6]. time(a) > 1. p([4, 7]).", "p(a)", [""]),
        ("end(K) - begin(K) >= 2. begin(i) = 5.", "end(i) >= 7", [""]),
        ("time(a) = 0. time(b) = 3. time(c) = 9.", "time(K) > 2", ["b", "c"]),
        (
            "interval(i) {disjoint} interval(j). begin(i) = 0. end(j) = 9. begin(j) > 0.",
            "end(i) <= begin(j)",
            [""],
        ),
        ("interval(i) {di} time(t). begin(i) = 3.", "time(t) > 3", [""]),
    ],
)
def test_meaning(text, goal, expected):
    assert values(text, goal) == expected


def test_an_endless_program_answers_what_has_a_finite_proof():
    program = Program(DOSES)
    assert program.query("dose(next(next(k0)))", depth=100).complete
    found = program.query("dose(K), time(K) in [10, 20]", depth=100)
    assert (found, found.complete) == ([{"K": "next(next(k0))"}], False)
    for goal in ("dose(5)", "dose(K)", "not dose(5)"):
        with pytest.raises(LimitReached, match="depth of 100"):
            program.query(goal, depth=100)


def test_resolution_finds_a_proof_that_is_too_deep_or_wide_for_bottom_up():
    program = Program("p(z). p(f(X)) :- p(X). p(g(X)) :- p(X). q(a).")
    deep = "p(" + "f(g(" * 400 + "z" + ")" * 801
    assert program.query(deep)[0].proof.steps[-1].reason == "answers the goal"
    assert program.query("p(f(y))") == program.query("q(b)") == []
    with pytest.raises(LimitReached):
        program.query(deep, method="bottom-up", depth=10)


def test_a_time_limit_is_no_proof():
    program = Program("".join(f"n({at})." for at in range(2000)))
    with pytest.raises(LimitReached):
        program.query("n(A), n(B), n(C), A + B + C < 0", time_limit=0.1)


def test_simple_mode_says_when_it_cannot_tell():
    points = [f"t{at}" for at in range(4)]
    apart = "".join(f"time({a}) != time({b})." for a in points for b in points if a < b)
    text = (
        apart
        + "".join(f"time({each}) in [0, 3]." for each in points)
        + "time(t0) < 3. time(t1) < 3. time(t2) < 3."
    )
    assert values(text, "time(t3) = 3") == [""]
    assert values(text, "time(t3) < 4", simple=True) == [""]
    five = "".join(f"time({a}) != time({b})." for a in "abcdef" for b in "abcdef" if a < b)
    five += "".join(f"time({each}) in [0, 4]." for each in "abcde") + "time(f) in [0, 5]."
    assert values(five, "time(f) = 5") == [""]
    for goal in ("time(f) = 5", "not time(f) = 5"):
        with pytest.raises(LimitReached, match="path consistency"):
            Program(five).query(goal, simple=True)


def test_a_proof_leads_from_the_facts():
    (answer,) = Program(DOSES).query("dose(K), time(K) in [7, 9]", depth=10)
    assert str(answer.proof).split("\n") == [
        "1. dose(k0): stated at line 1",
        "2. dose(next(k0)): by the rule at line 2, from 1",
        "3. time(k0) = 0: stated at line 1",
        "4. time(next(k0)) - time(k0) in [7, 9]: by the rule at line 2, from 1",
        "5. time(next(k0)) in [7, 9]: entailed, from 3 and 4",
        "6. K = next(k0): answers the goal, from 2 and 5",
    ]


def test_a_conflict_names_the_lines_that_it_needs_whatever_the_goal():
    text = f"{DOSES[:-1]}, time(K) < 50.\nother(x). time(far) = 3.\ntime(next(next(k0))) <= 10."
    with pytest.raises(RuleConflict, match="miss each other by 4") as caught:
        Program(text).query("other(X)")
    blamed = [(each.kind, each.name[:6]) for each in caught.value.culprits]
    assert blamed == [
        ("fact", "line 1"),
        ("fact", "line 1"),
        ("rule", "line 2"),
        ("fact", "line 4"),
    ]
    assert (caught.value.shortfall, caught.value.minimal) == (4, True)


def test_checks_list_their_violations():
    program = Program(
        """pour(p1). end(p1) = 0. pour(p2). end(p2) = 100. seen(i1). begin(i1) = 30.
        check seen(I), begin(I) - end(P) in [0, 48] :- pour(P).
        :- seen(I), begin(I) > 20."""
    )
    found = program.check()
    assert [*map(str, found)] == ["line 2 fails for P = p2", "line 3 fails for I = i1"]
    assert "seen(I), begin(I) - end(p2) in [0, 48]: does not follow" in str(found[0].proof)
    assert pickle.loads(pickle.dumps(program)).check() == found


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("q(a).\np(X) :- q(Y).", "line 2, column 3", "unsafe: no atom of the body gives X"),
        ("q(a). p(X) :- q(X), X != Y.", "line 1, column 26", "gives Y"),
        ("p(X).", "line 1, column 3", "unsafe"),
        ("p(X) :- not q(X).", "line 1, column 3", "unsafe"),
        ("time(K) < time(L).", "line 1, column 6", "unsafe"),
        ("p(a).\n  p(a, b).", "line 2, column 3", "p has 2 arguments here, and 1 at line 1"),
        (
            "time(k) = 0.\nbegin(k) = 1.",
            "line 2, column 1",
            "k is used as an interval here, and as a point at line 1",
        ),
        (
            "d(k). time(k) = 0.\nx(K) :- d(K), end(K) > 1.",
            "line 2, column 15",
            "K is used as an interval, but can only be a point",
        ),
        (
            "d(k). end(k) = 0.\ntime(K) > 1 :- d(K).",
            "line 2, column 1",
            "K is used as a point, but can only be an interval",
        ),
        ("time(k) {o} interval(j).", "line 1, column 1", "a point is used as an interval"),
        ("interval(k) < 5.", "line 1, column 1", "an interval is used as a point"),
        ("interval(k) {befor} interval(j).", "line 1, column 13", "befor"),
        ("p :- not q. q :- not p.", "line 1, column 6", "its own negation"),
        ("p(k). time(K) > 0 :- p(K), not q(K).", "line 1, column 28", "#exact"),
        ("p(a)\nq(b).", "line 2, column 1", "not 'q"),
        ("p(a). q(b", "line 1, column 10", "not the end"),
        ('p("a).', "line 1, column 3", "never closed"),
        ("time(k) = 1.5.", "line 1, column 11", "no whole number"),
        ("shelf(3a).", "line 1, column 7", "goes in quotes"),
        ("time(k) in [9, 7].", "line 1, column 12", "wrong way round"),
        ("p([5, 5]).", "line 1, column 1", "must begin before it ends"),
        (f"p({10**14}).", "line 1, column 3", "limit of 10\\^13"),
        ("Located(a).", "line 1, column 1", "begins in lower case"),
        ("time(a) + time(b) = 3.", "line 1, column 1", "one time, or the difference of two"),
        ("#exakt p.", "line 1, column 1", "did you mean '#exact'"),
        ("#exact p. #fluent p.", "line 1, column 19", "both exact and"),
        ("q(a). p(" + "f(" * 60 + "X" + ")" * 61 + " :- q(X).", "line 1, column 27", "limit of 50"),
    ],
)
def test_a_bad_program_is_refused_at_its_place(text, place, cause):
    with pytest.raises(FileError, match=cause) as caught:
        Program(text, "bad.tdl")
    assert (caught.value.file, caught.value.place) == ("bad.tdl", place)


@pytest.mark.parametrize(
    ("goal", "options", "cause"),
    [
        ("dose(K), doze(K)", {}, "column 10: there is no predicate 'doze'; did you mean 'dose'"),
        ("dose(K, 1)", {}, "2 arguments"),
        ("dose(K), begin(K) > 0", {}, "can only be a point"),
        ("", {}, "not empty"),
        ("dose(K)", {"method": "sld"}, "the method is"),
        ("dose(K)", {"depth": 0}, "at least 1"),
        ("dose(K)", {"plan": "plan.json"}, "is no plan"),
    ],
)
def test_a_bad_goal_is_refused(goal, options, cause):
    with pytest.raises(UsageError, match=cause):
        Program(DOSES).query(goal, **options)


TERMS = st.recursive(
    st.sampled_from([*"XYKXYK_abk", "0", "3", "-2", "[1, 4]"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "f({})",
                "g({}, {})",
                "time({})",
                "begin({})",
                "end({})",
                "interval({})",
                "{} + 1",
                "{} - {}",
                "[{}, {}]",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=2,
)
SHAPES = [
    *["p({})", "q({}, {})", "r({})"] * 4,
    "{} = {}",
    "{} < {}",
    "{} != {}",
    "{} in [0, {}]",
    "{} {{b, d}} {}",
    "not r({})",
]
LITERALS = st.lists(
    st.builds(str.format, st.sampled_from(SHAPES), TERMS, TERMS), min_size=1, max_size=3
).map(", ".join)


@given(st.lists(st.tuples(LITERALS, LITERALS), max_size=6), LITERALS)
def test_any_program_is_answered_alike_or_refused(clauses, goal):
    text = "p(a). p(3). q(b, 0). r(k). r([0, 5])."
    for head, body in clauses:
        for clause in (f"{head} :- {body}.", f"{head} :- {body}, p(X), q(Y, _), r(K).", f"{head}."):
            with suppress(UsageError):
                text = Program(f"{text}\n{clause}").text
                break
    outcomes = []
    for method in ("resolution", "bottom-up"):
        with suppress(OzoneError):
            found = Program(text).query(goal, method=method, depth=3, time_limit=2)
            assert all(each.proof.steps for each in found[:3])
            outcomes += [found] if found.complete else []
    assert outcomes[:1] == outcomes[-1:]
