"""Temporal rules: a guideline on many timed facts, and transitive closure beside clingo.

python benchmarks/rules.py

Each time is from the text to the answers, parsing included, and is the least of three runs.
"""

from collections.abc import Callable
from functools import partial
from random import Random
from time import perf_counter

from ozone.datalog import Program

GUIDELINE = """
at_risk(P, K) :- fever(P, K), low_count(P, K).
check dose(P, b, B), time(B) - time(A) in [7, 9] :- dose(P, a, A).
check dose(P, c, C), time(C) - begin(K) in [0, 24] :- at_risk(P, K).
"""
CLOSURE = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z)."


def history(facts: int, patients: int) -> tuple[str, int]:
    """Five timed facts a visit, in no order; and the number of doses that are late."""
    random, lines, late = Random(0), [], 0
    for visit in range(facts // 5):
        patient, time = f"p{visit % patients}", 100 * (visit // patients) + random.randrange(20)
        second, third = random.choice([7, 8, 9, 12]), random.choice([10, 20, 25, 40])
        late += (second > 9) + (third > 5 + 24)
        for drug, after in (("a", 0), ("b", second), ("c", third)):
            lines.append(
                f"dose({patient}, {drug}, {drug}{visit}). time({drug}{visit}) = {time + after}."
            )
        for sign, begin, end in (("fever", 0, 10), ("low_count", 5, 15)):
            token = f"{sign[0]}{visit}"
            lines.append(
                f"{sign}({patient}, {token}). "
                f"begin({token}) = {time + begin}. end({token}) = {time + end}."
            )
    random.shuffle(lines)
    return "\n".join(lines), late


def timed(work: Callable[[], int]) -> tuple[float, int]:
    runs = []
    for _ in range(3):
        began, count = perf_counter(), work()
        runs.append((perf_counter() - began, count))
    return min(runs)


def violations(text: str) -> int:
    return len(Program(text + GUIDELINE).check())


def guideline() -> None:
    for patients in (1, 500):
        seconds = []
        for facts in (10_000, 100_000):
            text, late = history(facts, patients)
            taken, found = timed(partial(violations, text))
            if found != late:
                raise SystemExit(f"{found} violations were found, and there are {late}")
            seconds.append(taken)
        small, large = seconds
        print(
            f"patients: {patients}; 10,000 facts {small:.2f} s, "
            f"100,000 {large:.1f} s, {large / small:.1f} times"
        )


def ours(text: str) -> int:
    return len(Program(text).query("path(X, Y)"))


def theirs(text: str) -> int:
    import clingo

    control = clingo.Control()
    control.add("base", [], text)
    control.ground([("base", [])])
    return sum(1 for _ in control.symbolic_atoms.by_signature("path", 2))


def closure() -> None:
    random = Random(0)
    graphs = {
        "a chain of 700": [(at, at + 1) for at in range(699)],
        "500 nodes, 1,500 edges": [
            (random.randrange(500), random.randrange(500)) for _ in range(1500)
        ],
    }
    for name, edges in graphs.items():
        text = "".join(f"edge(n{a}, n{b}).\n" for a, b in edges) + CLOSURE
        (own, paths), (peer, expected) = (timed(partial(each, text)) for each in (ours, theirs))
        if paths != expected:
            raise SystemExit(f"Ozone finds {paths} paths, and clingo {expected}")
        print(
            f"{name}, {paths:,} paths: "
            f"Ozone {own:.2f} s, clingo {peer:.2f} s, {own / peer:.1f} times"
        )


if __name__ == "__main__":
    guideline()
    closure()
