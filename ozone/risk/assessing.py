"""`Plan.risk`: batches of runs on an executor. A batch depends only on the seed and its number."""

from collections import Counter
from concurrent.futures import Executor
from typing import Any

from conflicts import LimitReached, UsageError
from conflicts.wording import quoted
from ozone.plans.plan import Plan
from ozone.risk.repairing import Repairing
from ozone.risk.result import Chance, Risk
from ozone.risk.shifting import shifting
from ozone.risk.study import prepare
from ozone.scheduling.spreading import spread_over
from ozone.search.limits import Limits
from relations.values import natural

MOST_RUNS = 10_000_000
POLICIES = ("shift", "repair")
WIDEST_SPREAD = 1000


def assess(
    plan: Plan, runs: int, limits: Limits, policy: str, spread: Any, executor: Executor | None
) -> Risk:
    if not 1 <= natural(runs, "the number of runs") <= MOST_RUNS:
        raise UsageError(f"the number of runs must be from 1 to {MOST_RUNS:,}, not {runs}")
    if policy not in POLICIES:
        raise UsageError(f"the policy is 'shift' or 'repair', not {quoted(policy)}")
    notes: list[str] = []
    study, scheduled, baseline = prepare(plan, limits.seed, _checked_spread(spread), notes)
    model = (policy == "shift" and shifting(study, scheduled, baseline)) or Repairing(
        study, scheduled, policy == "shift"
    )
    size = model.batch_size
    batches = [(at // size, min(size, runs - at)) for at in range(0, runs, size)]
    finishes, critical, kept = Counter[int](), [0] * len(study.names), [0] * len(study.limits)
    for tally in spread_over(executor, limits.workers, model.play, batches):
        finishes.update(tally.finishes)
        critical = [*map(sum, zip(critical, tally.critical, strict=True))]
        kept = [*map(sum, zip(kept, tally.kept, strict=True))]
    if not finishes:
        raise LimitReached(f"in none of the {runs:,} runs was a schedule found")
    if failed := runs - finishes.total():
        notes.append(f"The finishes leave out {failed:,} of {runs:,} runs, which had no schedule.")
    shares = {
        name: count / finishes.total() for name, count in zip(study.names, critical, strict=True)
    }
    return Risk(
        runs=runs,
        finishes=dict(sorted(finishes.items())),
        critical={each.name: shares.get(each.name, 0.0) for each in plan},
        chances=[
            Chance(name, kind, time, count / runs)
            for (name, kind, _, time), count in zip(study.limits, kept, strict=True)
        ],
        titles={each.name: each.title for each in plan if each.title},
        summaries={each.name for each in plan if each.children},
        clock=plan.clock,
        notes=notes,
    )


def _checked_spread(spread: Any) -> tuple[float, float] | None:
    match spread:
        case None:
            return None
        case (int() | float() as low, int() | float() as high) if (
            0 <= low <= 1 <= high <= WIDEST_SPREAD
        ):
            return low, high
    raise UsageError(f"a spread is two factors such as (0.9, 1.5), around 1, not {quoted(spread)}")
