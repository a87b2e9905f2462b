"""A program's conflict, in its own facts and rules."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from conflicts import Culprit, LimitReached, RuleConflict
from ozone.datalog.claims import Claim, Difference
from ozone.datalog.evaluation import Derivation, Evaluation
from ozone.datalog.proofs import Prover
from ozone.datalog.support import Support, needed
from ozone.datalog.syntax import Clause, variables
from ozone.datalog.timeline import Contradiction
from ozone.explain.chains import abridged, paragraph
from ozone.explain.report import NOT_MINIMAL
from ozone.network.bisection import least_passing

MOST_RUNS = 2000
MOST_STATEMENTS = 300_000  # in all those runs


def conflict_of(
    failed: Evaluation,
    statements: Sequence[Any],
    failure: Callable[[Sequence[Any]], Evaluation | None],
) -> RuleConflict:
    """`failure` runs some statements alone, and gives the run if they contradict each other."""
    runs = size = 0
    culprits = list(statements)

    def fails(some: list[Any]) -> bool:
        nonlocal runs, size, culprits, failed
        runs, size = runs + 1, size + len(some)
        if runs > MOST_RUNS or size > MOST_STATEMENTS:
            raise LimitReached("too many runs")
        if (run := failure(some)) and len(some) < len(culprits):
            culprits, failed = some, run
        return run is not None

    with suppress(LimitReached, Contradiction):
        fails(Prover(failed).sources([origin for _, origin in _clash(failed)]))
    minimal = False
    with suppress(LimitReached):
        fails(needed(culprits, fails))
        minimal = True
    culprits.sort(key=lambda each: each.place[1:])
    lines = abridged(len(culprits), lambda at: _name(culprits[at]))
    message, shortfall = paragraph("These cannot all hold:", lines), None
    with suppress(LimitReached):
        clash = _clash(failed)
        shortfall = _shortfall(Support(failed.timeline), [claim for claim, _ in clash])
        if any(map(_is_rule, culprits)) and clash:
            verb = f"miss each other by {shortfall}" if shortfall else "clash"
            headline = f"They give constraints that {verb}:"
            message += "\n" + paragraph(
                headline, abridged(len(clash), lambda at: f"{clash[at][0]} ({clash[at][1].title})")
            )
        elif shortfall:
            message = paragraph(f"These miss each other by {shortfall}:", lines)
    blamed = [Culprit("rule" if _is_rule(each) else "fact", _name(each)) for each in culprits]
    return RuleConflict(message + ("" if minimal else NOT_MINIMAL), blamed, shortfall, (), minimal)


def _clash(failed: Evaluation) -> list[tuple[Claim, Derivation]]:
    return [failed.timeline.claims[each] for each in Support(failed.timeline).clash()]


def _shortfall(support: Support, clash: list[Claim]) -> int | None:
    *others, last = clash
    if not isinstance(last, Difference) or not all(
        isinstance(each, Difference) and len(each.ranges) == 1 for each in clash
    ):
        return None
    return least_passing(
        lambda n: not support.entail([*others, last._replace(ranges=last.ranges.widened(n))], None),
        1,
        2**50,
    )


def _is_rule(statement: Any) -> bool:
    return type(statement) is Clause and bool(statement.body or variables(*statement.heads))


def _name(statement: Any) -> str:
    line = statement.place.line
    return f"{f'line {line}' if line else statement.place.file}: {statement.text}"
